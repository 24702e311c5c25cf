//! What is read from one of the two files.

use super::batch::Batch;
use super::ids::Ids;
use crate::api::records::{Blemishes, Opened, Reader, quoted};
use crate::api::selectors::Selection;
use crate::fuzzy::Options;
use crate::model::Result;
use crate::model::setting::{BLOCK, ID, ON};
use crate::records::Field;

/// As the user wrote them.
#[derive(Clone, Debug, Default)]
pub struct Side {
    pub select: Option<String>,
    pub fields: Vec<String>,
    pub blocks: Vec<String>,
    pub id: Option<String>,
}

impl Side {
    pub fn has_names_of(&self, other: &Self) -> bool {
        (&self.fields, &self.blocks, &self.id) == (&other.fields, &other.blocks, &other.id)
    }

    pub fn batch(&self) -> Batch {
        Batch::new(self.fields.len(), self.blocks.len(), self.id.is_some())
    }

    /// Adds each record to a batch, which `grown` may then empty. Gives what is left in it.
    pub fn read(
        &self,
        reader: &Reader,
        file: Opened,
        selection: Selection,
        options: &Options,
        mut grown: impl FnMut(&mut Batch) -> Result<()> + Send,
    ) -> Result<Batch> {
        let named = [(ON, &self.fields[..]), (BLOCK, &self.blocks), (ID, self.id.as_slice())];
        let fields = named.iter().flat_map(|(option, names)| names.iter().map(|name| Field::scalar(*option, name)));
        let (fields, name) = (Vec::from_iter(fields), file.name.clone());
        let (mut batch, mut ids) = (self.batch(), Ids::default());
        let mut blemishes = vec![Blemishes::default(); self.fields.len() + self.blocks.len()];
        reader.visit(file, selection, &fields, None, &mut |strings| {
            for cells in strings.chunks(fields.len()) {
                batch.push(cells.iter().map(|cell| cell.filter(|it| !it.trim_start().is_empty()).unwrap_or_default()));
                let record = batch.record(batch.len() - 1);
                blemishes.iter_mut().zip(record.cells(self.blocks.len())).for_each(|(field, cell)| field.note(cell));
                ids.note(record)?;
            }
            grown(&mut batch).map(|()| Vec::new())
        })?;
        for (field, blemishes) in fields.iter().zip(blemishes).filter(|_| batch.offset + batch.len() > 0) {
            let mut warnings = blemishes.warnings(field.expression, options);
            warnings
                .extend(blemishes.is_empty().then(|| format!("{} is empty in every record", quoted(field.expression))));
            warnings.iter().for_each(|warning| reader.warn(&format!("{name}: {warning}")));
        }
        if batch.offset + batch.len() == 0 {
            reader.warn(&format!("{name} has no records"));
        }
        ids.warnings(&name).for_each(|warning| reader.warn(&warning));
        Ok(batch)
    }
}
