//! Gzip for the outputs whose names ask for it.

use std::io::{self, Write};
use std::path::Path;

use flate2::Compression;
use flate2::write::GzEncoder;

/// A writer that gzips if its file is named `.gz`, and otherwise passes the bytes on.
///
/// ```
/// use std::io::Write;
///
/// let mut out = tailfold::Packed::as_named("scored.csv.gz", Vec::new());
/// out.write_all(b"left,right\n")?;
/// assert!(out.finish()?.starts_with(b"\x1F\x8B"));
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Packed<W: Write>(Packing<W>);

#[derive(Debug)]
enum Packing<W: Write> {
    Plain(W),
    Gzip(Box<GzEncoder<W>>),
}

impl<W: Write> Packed<W> {
    /// Writes to `destination`, which stands for the file at `path`.
    pub fn as_named(path: impl AsRef<Path>, destination: W) -> Self {
        Self(match path.as_ref().extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            true => Packing::Gzip(Box::new(GzEncoder::new(destination, Compression::default()))),
            false => Packing::Plain(destination),
        })
    }

    /// Writes what is left, and gives the destination back.
    pub fn finish(self) -> io::Result<W> {
        match self.0 {
            Packing::Plain(destination) => Ok(destination),
            Packing::Gzip(packer) => packer.finish(),
        }
    }

    fn writer(&mut self) -> &mut dyn Write {
        match &mut self.0 {
            Packing::Plain(destination) => destination,
            Packing::Gzip(packer) => packer,
        }
    }
}

impl<W: Write> Write for Packed<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer().write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer().flush()
    }
}
