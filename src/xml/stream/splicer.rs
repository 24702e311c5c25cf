//! Writes a document again from its own bytes, with changes spliced in.

use std::borrow::Cow;
use std::io::Write;

use super::decoder::Decoder;
use super::{Piece, Splices};
use crate::model::Result;
use crate::xml::write::failure;

const BUFFER: usize = 128 << 10;

/// Changes are placed in the text, but the bytes are copied. A second decoder follows the first to tell which bytes
/// each stretch of text came from, so nothing that is kept is ever encoded anew.
pub struct Splicer<'a, W> {
    destination: W,
    /// Little output reaches the destination before `finish`, so a small job that fails has written nothing.
    buffer: Vec<u8>,
    /// Made for the first piece.
    decoder: Option<Decoder>,
    /// The bytes that have been given, and how many of them are done.
    bytes: Cow<'a, [u8]>,
    done: usize,
    /// How many bytes of text those that are done have made.
    position: u64,
}

impl<'a, W: Write> Splicer<'a, W> {
    pub fn new(destination: W) -> Self {
        Self { destination, buffer: Vec::new(), decoder: None, bytes: Cow::default(), done: 0, position: 0 }
    }

    /// Starts on a whole document.
    pub fn begin(&mut self, piece: &'a Piece) -> Result<()> {
        self.bytes = piece.bytes().into();
        self.start(piece)
    }

    /// Writes the next piece of a stream.
    pub fn write(&mut self, piece: &Piece, splices: &Splices) -> Result<()> {
        if !piece.bytes().is_empty() {
            let bytes = self.bytes.to_mut();
            bytes.drain(..std::mem::take(&mut self.done));
            bytes.extend_from_slice(piece.bytes());
        }
        self.start(piece)?;
        self.splice(piece, splices)?;
        self.end(piece)
    }

    fn start(&mut self, piece: &Piece) -> Result<()> {
        if self.decoder.is_some() {
            return Ok(());
        }
        self.decoder = Some(Decoder::new(piece.encoding, piece.version));
        self.copy(piece.mark_length)
    }

    /// Writes the current piece as far as the last of these changes.
    pub fn splice(&mut self, piece: &Piece, splices: &Splices) -> Result<()> {
        for (old, new) in splices.iter() {
            let kept = self.bytes_before(piece, old.start);
            self.copy(kept)?;
            self.done += self.bytes_before(piece, old.end);
            self.buffer.extend_from_slice(&piece.encoding.encode(new));
        }
        Ok(())
    }

    /// Writes the rest of the current piece.
    pub fn end(&mut self, piece: &Piece) -> Result<()> {
        if !piece.part.is_last {
            let kept = self.bytes_before(piece, piece.part.range.end);
            return self.copy(kept);
        }
        self.copy(self.bytes.len() - self.done)?;
        self.buffer.extend_from_slice(&piece.encoding.encode(piece.missing_line_end));
        Ok(())
    }

    pub fn finish(mut self) -> Result<()> {
        self.destination.write_all(&self.buffer).and_then(|()| self.destination.flush()).map_err(failure)
    }

    /// Goes on to `offset` in the piece's source, and tells how many bytes lead there.
    #[inline]
    fn bytes_before(&mut self, piece: &Piece, offset: usize) -> usize {
        let end = piece.position + offset as u64;
        let length = (end - std::mem::replace(&mut self.position, end)) as usize;
        let decoder = self.decoder.as_mut().filter(|_| length > 0);
        decoder.map_or(0, |decoder| decoder.skip(&self.bytes[self.done..], length))
    }

    #[inline]
    fn copy(&mut self, count: usize) -> Result<()> {
        for part in self.bytes[self.done..][..count].chunks(BUFFER) {
            self.buffer.extend_from_slice(part);
            if self.buffer.len() >= BUFFER {
                self.destination.write_all(&self.buffer).map_err(failure)?;
                self.buffer.clear();
            }
        }
        self.done += count;
        Ok(())
    }
}
