//! CSV and TSV: each row is written back as it was, with one more cell.

mod batches;
mod header;
mod record;

use std::io::{Read, Write};

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE};

use super::job::{Job, unwritable};
use super::measure::Scorer;
use super::text::TextReader;
use crate::model::Result;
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
    let (separator, mut rows) = (batches.separator, 0);
    job.in_order(
        &mut batches,
        |batch, (): &mut (), scorer| Ok((batch.rows.len(), annotated(job, &batch, separator, scorer)?)),
        |results| {
            for result in results {
                let (count, bytes) = result?;
                out.write_all(&bytes).map_err(unwritable)?;
                rows += count as u64;
                (job.progress)(rows, share());
            }
            out.flush().map_err(unwritable)
        },
    )?;
    if let Some(warning) = batches.reader.warning() {
        (job.measure.environment.reading.warn)(&warning);
    }
    Ok(())
}

fn annotated(job: &Job, batch: &Batch, separator: u8, scorer: &mut Scorer) -> Result<Vec<u8>> {
    let Batch { text, encoding, rows } = batch;
    let values = |cells: [_; 2]| cells.map(|cell| record::value(&text[cell]));
    let values: Vec<_> = rows.iter().map(|row| row.pair.clone().map(values)).collect();
    let pairs: Vec<_> = values.iter().map(|pair| pair.as_ref().map(|[left, right]| (&**left, &**right))).collect();
    let cells = scorer.score(&pairs, |index| format!("line {} of {}", rows[index].line, job.name))?;
    let (mut out, mut copied) = (String::with_capacity(text.len() + 4 * rows.len()), 0);
    for (row, cell) in rows.iter().zip(cells) {
        out.push_str(&text[copied..row.end]);
        record::append(&mut out, separator, cell.map(|value| value.into_text()).as_deref().unwrap_or(""));
        copied = row.end;
    }
    encoded(out + &text[copied..], encoding)
}

fn encoded(text: String, encoding: &'static Encoding) -> Result<Vec<u8>> {
    if encoding == UTF_8 {
        return Ok(text.into_bytes());
    }
    if encoding == UTF_16LE || encoding == UTF_16BE {
        let bytes = if encoding == UTF_16LE { u16::to_le_bytes } else { u16::to_be_bytes };
        return Ok(text.encode_utf16().flat_map(bytes).collect());
    }
    match encoding.encode(&text) {
        (bytes, _, false) => Ok(bytes.into_owned()),
        _ => Err(unwritable(format_args!("the new column has a character that {} lacks", encoding.name()))
            .with_help("save the table as UTF-8 first")),
    }
}
