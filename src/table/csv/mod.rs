//! CSV and TSV: each row is written back as it was, with more cells.

mod batches;
mod header;
mod record;

use std::io::{Read, Write};

use super::text::{self, TextReader, encoded};
use super::unwritable;
use crate::model::Result;
use crate::records::{Job, Scorer};
use batches::{Batch, Batches};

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
    out.write_all(&encoded(head, batches.reader.encoding())?).map_err(unwritable)?;
    let separator = batches.separator;
    text::write_batches(job, &mut batches, |batch, scorer| annotated(job, &batch, separator, scorer), share, out)?;
    batches.reader.warning().inspect(|warning| job.warn(warning));
    Ok(())
}

fn annotated(job: &Job, batch: &Batch, separator: u8, scorer: &mut Scorer) -> Result<Vec<u8>> {
    let Batch { text, encoding, rows } = batch;
    let values = |cells: [_; 2]| cells.map(|cell| record::value(&text[cell]));
    let values: Vec<_> = rows.iter().map(|row| row.pair.clone().map(values)).collect();
    let fields =
        values.iter().map(|pair| pair.as_ref().map_or([None; 2], |pair| pair.each_ref().map(|it| Some(&**it))));
    let cells = scorer.score(&Vec::from_iter(fields), |index| format!("line {} of {}", rows[index].line, job.name))?;
    let (mut out, mut copied) = (String::with_capacity(text.len() + 4 * cells.len()), 0);
    let mut cells = cells.into_iter();
    for row in rows {
        out.push_str(&text[copied..row.end]);
        for cell in cells.by_ref().take(job.added.len()) {
            record::append(&mut out, separator, cell.map(|value| value.into_text()).as_deref().unwrap_or(""));
        }
        copied = row.end;
    }
    encoded(out + &text[copied..], encoding)
}
