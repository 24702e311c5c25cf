//! What a file shows of how it was saved and its tree does not, so that it can be written again the same way.

use std::io::{self, Write};

use super::OutputOptions;
use super::encoding::unicode_form;
use crate::model::Result;

pub struct SavedForm {
    /// With the length of its byte-order mark.
    unicode: Option<(&'static str, usize)>,
    /// Encoded, as is the line end.
    line_feed: &'static [u8],
    line_end: Vec<u8>,
}

impl SavedForm {
    /// The first line end stands for all.
    pub fn of(bytes: &[u8]) -> Self {
        let unicode = unicode_form(bytes);
        let [carriage_return, line_feed]: [&[u8]; 2] = match unicode {
            Some(("UTF-16LE", _)) => [b"\r\0", b"\n\0"],
            Some(("UTF-16BE", _)) => [b"\0\r", b"\0\n"],
            _ => [b"\r", b"\n"],
        };
        let mut rest = bytes.chunks(line_feed.len()).skip_while(|unit| ![carriage_return, line_feed].contains(unit));
        let line_end = match (rest.next() == Some(carriage_return), rest.next() == Some(line_feed)) {
            (true, true) => [carriage_return, line_feed].concat(),
            (true, false) => carriage_return.to_vec(),
            (false, _) => line_feed.to_vec(),
        };
        Self { unicode, line_feed, line_end }
    }

    pub fn set_encoding(&self, output: &mut OutputOptions) -> Result<()> {
        let Some((encoding, mark_length)) = self.unicode else { return Ok(()) };
        output.set("encoding", encoding)?;
        output.set("byte-order-mark", if mark_length > 0 { "yes" } else { "no" })
    }

    /// A writer that turns line feeds into the file's line ends.
    pub fn line_ends(self, destination: impl Write) -> impl Write {
        LineEnds { form: self, destination, pending: Vec::new() }
    }
}

struct LineEnds<W> {
    form: SavedForm,
    destination: W,
    /// Between writes, at most half a unit of UTF-16.
    pending: Vec<u8>,
}

impl<W: Write> Write for LineEnds<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let SavedForm { line_feed, ref line_end, .. } = self.form;
        if line_end == line_feed {
            return self.destination.write(bytes);
        }
        self.pending.extend_from_slice(bytes);
        let units = self.pending.chunks_exact(line_feed.len());
        let (remainder, mut converted) = (units.remainder().to_vec(), Vec::with_capacity(bytes.len()));
        units.for_each(|unit| converted.extend_from_slice(if unit == line_feed { line_end } else { unit }));
        self.pending = remainder;
        self.destination.write_all(&converted).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.destination.flush()
    }
}
