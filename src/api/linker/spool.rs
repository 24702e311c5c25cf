//! Left records that wait for the end of the search, in a temporary file once they are many.

use std::io::{self, BufRead, BufReader, BufWriter, Read, Seek, Write};

use tempfile::SpooledTempFile;

use super::batch::Record;
use super::side::Side;
use crate::limits;
use crate::model::setting::ONE_TO_ONE;
use crate::model::{Error, ErrorKind, Result};

const KEPT_IN_MEMORY: usize = 8 << 20;

/// Each record is its number, and then each cell after its length.
pub struct Spool<'a> {
    side: &'a Side,
    file: BufWriter<SpooledTempFile>,
}

impl<'a> Spool<'a> {
    pub fn new(side: &'a Side) -> Self {
        Self { side, file: BufWriter::with_capacity(1 << 16, SpooledTempFile::new(KEPT_IN_MEMORY)) }
    }

    pub fn push(&mut self, record: Record) -> Result<()> {
        self.file.write_all(&record.number().to_ne_bytes()).map_err(failure)?;
        let mut parts = record.cells(self.side.blocks.len()).map(|cell| (cell.len().to_ne_bytes(), cell.as_bytes()));
        parts
            .try_for_each(|(length, cell)| self.file.write_all(&length).and(self.file.write_all(cell)))
            .map_err(failure)
    }

    /// Gives `take` each record again.
    pub fn replay(self, mut take: impl FnMut(Record) -> Result<()>) -> Result<()> {
        let Self { side, file } = self;
        let mut file = BufReader::new(file.into_inner().map_err(|error| failure(error.into_error()))?);
        file.rewind().map_err(failure)?;
        let mut batch = side.batch();
        let mut cells = vec![Vec::new(); side.fields.len() + side.blocks.len() + side.id.iter().len()];
        while !file.fill_buf().map_err(failure)?.is_empty() {
            batch.advance();
            batch.offset = number(&mut file)? - 1;
            for cell in &mut cells {
                cell.resize(number(&mut file)?, 0);
                file.read_exact(cell).map_err(failure)?;
            }
            batch.push(cells.iter().map(|cell| String::from_utf8_lossy(cell)));
            limits::spend(batch.bytes);
            take(batch.record(0))?;
        }
        Ok(())
    }
}

fn number(file: &mut impl Read) -> Result<usize> {
    let mut bytes = [0; size_of::<usize>()];
    file.read_exact(&mut bytes).map(|()| usize::from_ne_bytes(bytes)).map_err(failure)
}

fn failure(error: io::Error) -> Error {
    Error::new(ErrorKind::Output, format!("cannot keep records in the temporary folder for {ONE_TO_ONE}: {error}"))
}
