//! CSV and TSV: each row is written back as it was, with more cells.

mod batches;
mod header;
mod record;
mod sheet;

use std::io::{Read, Write};

use super::text::{self, TextReader};
use super::unwritable;
use crate::model::Result;
use crate::records::{Job, Place, Scorer};
use batches::{Batch, Batches};
pub use sheet::Sheet;

pub fn can_separate(byte: u8) -> bool {
    matches!(byte, b'\t' | b' ') || byte.is_ascii_punctuation() && byte != b'"'
}

/// `share` tells how much of the file has been read.
pub fn annotate(
    job: &Job,
    reader: TextReader<impl Read + Send>,
    separator: Option<u8>,
    share: &dyn Fn() -> Option<f64>,
    out: &mut dyn Write,
) -> Result<()> {
    let (mut batches, head) = Batches::open(job, reader, separator)?;
    out.write_all(&head).map_err(unwritable)?;
    let separator = batches.separator;
    text::write_batches(job, &mut batches, |batch, scorer| annotated(job, &batch, separator, scorer), share, out)?;
    text::finish(job, &batches.reader, out)
}

fn annotated(job: &Job, batch: &Batch, separator: u8, scorer: &mut Scorer) -> Result<Vec<u8>> {
    let Batch { passage, rows, fields } = batch;
    let values = Vec::from_iter(fields.iter().map(|cell| cell.clone().map(|cell| record::value(&passage.text[cell]))));
    let strings = Vec::from_iter(values.iter().map(Option::as_deref));
    let cells = scorer.score(&strings, job.fields.len(), |index| Place::Line(rows[index].line, job.name))?;
    if job.added.is_empty() {
        return Ok(Vec::new());
    }
    let (mut splicer, mut cells, mut added) = (passage.splicer(), cells.into_iter(), String::new());
    for row in rows {
        added.clear();
        for cell in cells.by_ref().take(job.added.len()) {
            record::append(&mut added, separator, cell.map(|value| value.into_text()).as_deref().unwrap_or(""));
        }
        splicer.insert(row.end, &added)?;
    }
    Ok(splicer.finish())
}
