//! Where a table comes from, and which format it is in.

use std::fmt;
use std::fs::File;
use std::io::{Read, Write};
use std::num::NonZeroUsize;

use super::text::{self, TextReader};
use super::{csv, json_lines};
use crate::model::setting::{SEPARATOR, TABLE_ENCODING};
use crate::model::{Error, ErrorKind, Result};
use crate::records::{self, Format, Job, Progress, Source};
use crate::xml::Encoding;

/// A CSV, TSV, JSON Lines or Parquet file, not yet read, as [`Records`](crate::Records). It may be gzipped.
///
/// Its content shows the format, the encoding and the separator. The extension of its name settles a doubt.
#[must_use]
pub struct Table<'a> {
    source: Source<'a>,
    separator: Option<u8>,
    encoding: Option<Encoding>,
    pub(crate) threads: Option<NonZeroUsize>,
    pub(crate) progress: Option<Box<Progress<'a>>>,
}

impl<'a> Table<'a> {
    fn new(source: Source<'a>) -> Self {
        Self { source, separator: None, encoding: None, threads: None, progress: None }
    }

    /// A regular file, from its start. Errors call it `name`.
    pub fn file(name: impl Into<String>, file: File) -> Self {
        Self::new(Source::file(name.into(), file))
    }

    /// Bytes that can be read only once. Parquet, which is read from its end, is first copied to a temporary file.
    pub fn stream(name: impl Into<String>, bytes: impl Read + Send + 'a) -> Self {
        Self::new(Source::pipe(name.into(), Box::new(bytes)))
    }

    /// Tells whether a file is a table rather than XML, from its name and its first kilobyte or so.
    pub fn recognises(name: &str, head: &[u8]) -> bool {
        Format::is_table(name, &records::unpacked_head(head))
    }

    /// Sets what stands between the cells of a text table: a tab, a space or ASCII punctuation.
    pub fn separator(self, separator: char) -> Result<Self> {
        let unfit = || Error::new(ErrorKind::Usage, format!("{separator:?} cannot separate cells"));
        let separator = u8::try_from(separator).ok().filter(|byte| csv::can_separate(*byte)).ok_or_else(unfit)?;
        Ok(Self { separator: Some(separator), ..self })
    }

    /// Names the encoding of a text table, as in `windows-1250`. A byte-order mark overrules it.
    pub fn encoding(self, label: &str) -> Result<Self> {
        Ok(Self { encoding: Some(text::encoding_named(label)?), ..self })
    }

    /// Measures rows on this many threads, in place of one for each core.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Tells `handler` after each batch how many rows are done, and which share of the table that is, if it is known.
    pub fn on_progress(self, handler: impl Fn(u64, Option<f64>) + Sync + 'a) -> Self {
        Self { progress: Some(Box::new(handler)), ..self }
    }

    pub(crate) fn name(&self) -> &str {
        &self.source.name
    }

    /// Where two tables are given one separator or encoding, and only one of them can use it, it is about that one.
    pub(crate) fn share_options(&mut self, other: &mut Self, verb: &str) -> Result<()> {
        let format =
            |table: &mut Self| table.source.head().and_then(|head| Format::of_table(verb, table.name(), &head));
        let formats = [format(self)?, format(other)?];
        let separates = formats.contains(&Format::Csv) && self.separator == other.separator;
        let decodes = formats != [Format::Parquet; 2] && self.encoding == other.encoding;
        for (table, format) in [self, other].into_iter().zip(formats) {
            table.separator.take_if(|_| separates && format != Format::Csv);
            table.encoding.take_if(|_| decodes && format == Format::Parquet);
        }
        Ok(())
    }

    /// `None` for Parquet.
    pub(crate) fn into_text(mut self) -> Result<Option<String>> {
        let (name, mut text) = (self.name().to_owned(), String::new());
        if Format::of_table("read", &name, &self.source.head()?)? == Format::Parquet {
            return Ok(None);
        }
        let mut reader = TextReader::new(name, self.source.read()?);
        reader.named = self.encoding;
        while reader.append_to(&mut text)? {}
        text.drain(..text.len() - text.trim_start_matches(text::BYTE_ORDER_MARK).len());
        Ok(Some(text))
    }

    /// Does the job on each row. Without a destination, the table is only read.
    pub(crate) fn annotate(self, job: &Job, out: Option<&mut (dyn Write + Send)>) -> Result<()> {
        let Self { mut source, separator, encoding, .. } = self;
        let format = Format::of_table(job.verb, job.name, &source.head()?)?;
        let refusal = |message| Err(Error::new(ErrorKind::Usage, message));
        match format {
            Format::Parquet if separator.is_some() || encoding.is_some() => {
                refusal(format!("{SEPARATOR} and {TABLE_ENCODING} do not apply to Parquet"))
            }
            #[cfg(feature = "parquet")]
            Format::Parquet => super::parquet::annotate(job, source.into_file()?, out),
            #[cfg(not(feature = "parquet"))]
            Format::Parquet => Err(records::unreadable(job.name, "Tailfold was built without the feature 'parquet'")),
            Format::JsonLines if separator.is_some() => refusal(format!("{SEPARATOR} does not apply to JSON Lines")),
            Format::JsonLines | Format::Csv => {
                let (share, mut nowhere) = (source.gauge(), std::io::sink());
                let (mut reader, out) =
                    (TextReader::new(job.name.to_owned(), source.read()?), out.unwrap_or(&mut nowhere));
                reader.named = encoding;
                reader.keep_original();
                match format {
                    Format::Csv => csv::annotate(job, reader, separator, &share, out),
                    _ => json_lines::annotate(job, reader, &share, out),
                }
            }
        }
    }
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Table").field("name", &self.name()).finish_non_exhaustive()
    }
}
