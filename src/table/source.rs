//! Where a table comes from, and which format it is in.

use std::fs::File;
use std::io::{self, Read, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::sync::atomic::{AtomicU64, Ordering};
use std::{fmt, thread};

use encoding_rs::{Encoding, UTF_8};

use super::job::{Job, Progress};
use super::text::{self, TextReader, unreadable};
use super::{Columns, Measure, csv};
use crate::model::{Error, ErrorKind, Result};

pub(super) const PARQUET_MARK: &[u8] = b"PAR1";

/// A CSV, TSV or Parquet file, not yet read, for [`Annotator::annotate_table`](crate::Annotator::annotate_table).
///
/// Its content shows the format, the encoding and the separator. The extension of its name settles a doubt.
#[must_use]
pub struct Table<'a> {
    name: String,
    source: Source<'a>,
    separator: Option<u8>,
    encoding: Option<&'static Encoding>,
    threads: Option<NonZeroUsize>,
    progress: Box<Progress<'a>>,
}

enum Source<'a> {
    File(File),
    Stream(Box<dyn Read + Send + 'a>),
}

impl<'a> Table<'a> {
    fn new(name: String, source: Source<'a>) -> Self {
        Self { name, source, separator: None, encoding: None, threads: None, progress: Box::new(|_, _| ()) }
    }

    /// A regular file, from its start. Errors call it `name`.
    pub fn file(name: impl Into<String>, file: File) -> Self {
        Self::new(name.into(), Source::File(file))
    }

    /// Bytes that can be read only once. Parquet, which is read from its end, is first copied to a temporary file.
    pub fn stream(name: impl Into<String>, bytes: impl Read + Send + 'a) -> Self {
        Self::new(name.into(), Source::Stream(Box::new(bytes)))
    }

    /// Tells whether a file is a table rather than XML, from its name and its first kilobyte or so.
    pub fn recognises(name: &str, head: &[u8]) -> bool {
        let (text, ..) = text::evident_encoding(head).unwrap_or(UTF_8).decode(head);
        let text = text.trim_start();
        match extension(name).as_str() {
            _ if head.starts_with(PARQUET_MARK) => true,
            "csv" | "tsv" | "tab" | "parquet" => !text.starts_with("<?xml"),
            "xml" => false,
            _ => !text.is_empty() && !text.starts_with('<'),
        }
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
        Self { progress: Box::new(handler), ..self }
    }

    pub(crate) fn annotate(self, columns: Columns, measure: &Measure, out: &mut (dyn Write + Send)) -> Result<()> {
        let Self { name, mut source, separator, encoding, threads, progress } = self;
        let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, NonZeroUsize::get);
        let job = Job { name: &name, columns, measure, threads, progress: &progress };
        let failure = |error| unreadable(&name, error);
        let size = source.rewind().map_err(failure)?;
        let mut head = Vec::new();
        source.reader().take(PARQUET_MARK.len() as u64 + 1).read_to_end(&mut head).map_err(failure)?;
        // What follows the mark is binary, unless PAR1 is the name of a column.
        let is_marked = head.strip_prefix(PARQUET_MARK).is_some_and(|rest| !rest.iter().any(|&it| is_text(it)));
        if is_marked || extension(&name) == "parquet" {
            if separator.is_some() || encoding.is_some() {
                return Err(Error::new(ErrorKind::Usage, "--separator and --encoding do not apply to Parquet"));
            }
            #[cfg(feature = "parquet")]
            return super::parquet::annotate(&job, source.into_file(&head).map_err(failure)?, out);
            #[cfg(not(feature = "parquet"))]
            return Err(unreadable(&name, "Tailfold was built without the feature 'parquet'"));
        }
        let count = AtomicU64::new(0);
        let mut reader = TextReader::new(name.clone(), Counted(head.chain(source.reader()), &count));
        reader.named = encoding;
        let share = || size.map(|size| count.load(Ordering::Relaxed) as f64 / size as f64);
        csv::annotate(&job, reader, separator, &share, out)
    }
}

impl Source<'_> {
    /// Goes to the start of a file, and gives its size.
    fn rewind(&mut self) -> io::Result<Option<u64>> {
        let Self::File(file) = self else { return Ok(None) };
        io::Seek::rewind(file)?;
        Ok(Some(file.metadata()?.len()))
    }

    fn reader(&mut self) -> &mut (dyn Read + Send) {
        match self {
            Self::File(file) => file,
            Self::Stream(stream) => stream,
        }
    }

    #[cfg(feature = "parquet")]
    fn into_file(self, head: &[u8]) -> io::Result<File> {
        match self {
            Self::File(file) => Ok(file),
            Self::Stream(rest) => {
                let mut copy = tempfile::tempfile()?;
                io::copy(&mut head.chain(rest), &mut copy).map(|_| copy)
            }
        }
    }
}

struct Counted<'a, R>(R, &'a AtomicU64);

impl<R: Read> Read for Counted<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.0.read(buffer)?;
        self.1.fetch_add(count as u64, Ordering::Relaxed);
        Ok(count)
    }
}

fn is_text(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || csv::can_separate(byte)
}

pub(super) fn extension(name: &str) -> String {
    Path::new(name).extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

impl fmt::Debug for Table<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Table").field("name", &self.name).finish_non_exhaustive()
    }
}
