//! The bytes of an input, unpacked if they are gzipped. Their start can be read more than once, even from a pipe.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};

use flate2::read::MultiGzDecoder;
use tempfile::SpooledTempFile;

use super::unreadable;
use crate::limits;
use crate::model::setting::DEFAULT_NAMESPACE;
use crate::model::{Error, ErrorKind, Result};

const GZIP_MARK: &[u8] = b"\x1F\x8B";
/// So much of a file shows its format.
const HEAD: u64 = 4096;
/// Of a pipe that will be read again, more than this is kept in a temporary file.
const KEPT_IN_MEMORY: usize = 8 << 20;

pub struct Source<'a> {
    /// What errors call it.
    pub name: String,
    origin: Origin<'a>,
    /// How many bytes have been read, before unpacking.
    count: Arc<AtomicU64>,
}

enum Origin<'a> {
    File(File),
    Memory(Vec<u8>),
    Pipe(Pipe<'a>),
}

/// Reads `copy` first, and then the rest.
struct Pipe<'a> {
    copy: SpooledTempFile,
    rest: Box<dyn Read + Send + 'a>,
    is_copying: bool,
}

/// One reading of a source, within a run's limits. An error of a limit comes wrapped in an `io::Error`.
pub struct Reader<'a> {
    bytes: Box<dyn Read + Send + 'a>,
    is_packed: bool,
    /// How many bytes it will give, if that is known.
    pub size: Option<u64>,
}

impl<'a> Source<'a> {
    fn new(name: String, origin: Origin<'a>) -> Self {
        Self { name, origin, count: Arc::default() }
    }

    pub fn file(name: String, file: File) -> Self {
        match file.metadata() {
            Ok(metadata) if metadata.is_file() => Self::new(name, Origin::File(file)),
            _ => Self::pipe(name, Box::new(file)),
        }
    }

    pub fn memory(name: String, bytes: Vec<u8>) -> Self {
        Self::new(name, Origin::Memory(bytes))
    }

    pub fn pipe(name: String, rest: Box<dyn Read + Send + 'a>) -> Self {
        Self::new(name, Origin::Pipe(Pipe { copy: SpooledTempFile::new(KEPT_IN_MEMORY), rest, is_copying: true }))
    }

    /// Reads from the start, so that this can be done again.
    pub fn peek(&mut self) -> Result<Reader<'_>> {
        self.open(true)
    }

    /// Reads from the start for the last time.
    pub fn read(&mut self) -> Result<Reader<'_>> {
        self.open(false)
    }

    /// The first few thousand bytes.
    pub fn head(&mut self) -> Result<Vec<u8>> {
        let mut head = Vec::new();
        let read = self.peek()?.take(HEAD).read_to_end(&mut head);
        read.map(|_| head).map_err(|error| self.failure(error))
    }

    /// Tells at any time which share has been read, if that is known.
    pub fn gauge(&self) -> impl Fn() -> Option<f64> + Sync + use<> {
        let (count, size) = (self.count.clone(), self.size());
        move || size.map(|size| count.load(Ordering::Relaxed) as f64 / size as f64)
    }

    /// A file that can be read in any order: the source itself, or else a temporary copy.
    #[cfg(feature = "parquet")]
    pub fn into_file(mut self) -> Result<File> {
        if !self.peek()?.is_packed
            && let Origin::File(file) = self.origin
        {
            return Ok(file);
        }
        let mut reader = self.read()?;
        let copy = tempfile::tempfile().and_then(|mut copy| io::copy(&mut reader, &mut copy).map(|_| copy));
        drop(reader);
        copy.map_err(|error| self.failure(error))
    }

    fn size(&self) -> Option<u64> {
        match &self.origin {
            Origin::File(file) => file.metadata().ok().map(|metadata| metadata.len()),
            Origin::Memory(bytes) => Some(bytes.len() as u64),
            Origin::Pipe(_) => None,
        }
    }

    fn open(&mut self, will_return: bool) -> Result<Reader<'_>> {
        let (size, name) = (self.size(), &self.name);
        self.count.store(0, Ordering::Relaxed);
        let bytes = self.origin.rewound(will_return).map_err(|error| unreadable(name, error))?;
        let (mut bytes, mut mark) = (Counted(bytes, &self.count), Vec::new());
        bytes.by_ref().take(GZIP_MARK.len() as u64).read_to_end(&mut mark).map_err(|error| unreadable(name, error))?;
        let (is_packed, bytes) = (mark == GZIP_MARK, io::Cursor::new(mark).chain(bytes));
        let bytes: Box<dyn Read + Send> =
            if is_packed { Box::new(MultiGzDecoder::new(bytes)) } else { Box::new(bytes) };
        Ok(Reader { bytes, is_packed, size: size.filter(|_| !is_packed) })
    }

    fn failure(&self, error: io::Error) -> Error {
        error.downcast().unwrap_or_else(|error| unreadable(&self.name, error))
    }
}

/// As much as can be unpacked from the first bytes of a file, if they are gzipped.
pub fn unpacked_head(head: &[u8]) -> Vec<u8> {
    if !head.starts_with(GZIP_MARK) {
        return head.to_vec();
    }
    let mut unpacked = Vec::new();
    // The stream is bound to end too early.
    let _ = MultiGzDecoder::new(head).take(HEAD).read_to_end(&mut unpacked);
    unpacked
}

impl Origin<'_> {
    fn rewound(&mut self, will_return: bool) -> io::Result<Box<dyn Read + Send + '_>> {
        Ok(match self {
            Self::File(file) => file.rewind().map(|()| Box::new(file))?,
            Self::Memory(bytes) => Box::new(&bytes[..]),
            Self::Pipe(pipe) => {
                pipe.is_copying = will_return;
                pipe.copy.rewind().map(|()| Box::new(pipe))?
            }
        })
    }
}

impl Read for Pipe<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let copied = self.copy.read(buffer)?;
        if copied > 0 {
            return Ok(copied);
        }
        let count = self.rest.read(buffer)?;
        if self.is_copying {
            let failure = |error| {
                let reason = format!("cannot keep a copy of the input in the temporary folder: {error}");
                let help = format!(
                    "name a file instead of a pipe, or say with {DEFAULT_NAMESPACE} which namespace plain names are in"
                );
                io::Error::other(Error::new(ErrorKind::Input, reason).with_help(help))
            };
            self.copy.write_all(&buffer[..count]).map_err(failure)?;
        }
        Ok(count)
    }
}

impl Read for Reader<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        limits::check().map_err(|breach| io::Error::other(Error::from(breach)))?;
        self.bytes.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::InvalidInput | io::ErrorKind::UnexpectedEof if self.is_packed => {
                io::Error::other(format!("it is damaged or cut off, and so not text that gzip can unpack ({error})"))
            }
            _ => error,
        })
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
