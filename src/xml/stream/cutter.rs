//! Cuts a document into pieces.

use std::io::Read;
use std::mem;
use std::sync::Arc;

use super::outline::{Outline, Stop};
use super::window::Window;
use super::{Head, Piece, PieceReader};
use crate::model::{Location, Node, Result, Source};
use crate::xml::read::{Budget, Part};

/// Each piece reads its ancestors' start tags again, so it is made longer by this much for each of them.
const BYTES_PER_ANCESTOR: usize = 16;

pub struct Stream<'a, R> {
    reader: &'a PieceReader<'a>,
    window: Window<'a, R>,
    outline: Outline,
    /// Where the next piece begins in the window, and the elements that are open there.
    start: usize,
    ancestors: Vec<Location>,
    budget: Budget,
    /// How long the budget takes the document to be.
    length: u64,
    is_done: bool,
}

impl<'a, R: Read> Stream<'a, R> {
    /// `bytes` are those that `head` was read from, again from their start.
    pub fn open(bytes: R, head: &Head, reader: &'a PieceReader<'a>) -> Result<Self> {
        let window = Window::open(bytes, head.known, reader.prolog.options)?;
        let (start, budget, length) = (reader.start, head.budget.clone(), head.length as u64);
        Ok(Self {
            reader,
            window,
            outline: Outline::at(start),
            start,
            ancestors: Vec::new(),
            budget,
            length,
            is_done: false,
        })
    }

    /// The next piece, of about `size` bytes unless a record is longer. There is none after an error.
    ///
    /// `outermost_record` is shown a document of the elements that are open where a cut is due, with their attributes.
    /// It gives the first of them that must stay whole.
    pub fn next(
        &mut self,
        size: usize,
        outermost_record: impl Fn(&Node) -> Result<Option<Node>>,
    ) -> Option<Result<Piece>> {
        if self.is_done {
            return None;
        }
        let piece = self.cut(size, outermost_record).and_then(|piece| self.read_in_turn(piece));
        self.is_done = !piece.as_ref().is_ok_and(|piece| !piece.part.is_last);
        Some(piece)
    }

    fn cut(&mut self, size: usize, outermost_record: impl Fn(&Node) -> Result<Option<Node>>) -> Result<Piece> {
        let mut size = size.max(1).saturating_add(self.ancestors.len() * BYTES_PER_ANCESTOR);
        loop {
            let end = self.start.saturating_add(size).max(self.outline.scanned);
            self.window.fill(end)?;
            let text = &self.window.text;
            if end >= text.len() || self.outline.scan(&text[..text.floor_char_boundary(end)]) == Stop::Fault {
                let source = self.window.take_source();
                return Ok(self.piece(source.text.len(), source, true));
            }
            let source = self.window.source(self.outline.scanned);
            if let Some(end) = self.last_place_to_cut(&source, &outermost_record)?.filter(|end| *end > self.start) {
                let piece = self.piece(end, source, false);
                let dropped = self.window.advance(end);
                (self.start, self.ancestors) = (end - dropped, self.outline.cut(&piece.part.source, end, dropped));
                return Ok(piece);
            }
            // Doubling keeps the work on a long record linear.
            size = (end - self.start).saturating_mul(2);
        }
    }

    /// What follows the root element stays with its end.
    fn last_place_to_cut(
        &self,
        source: &Arc<Source>,
        outermost_record: impl Fn(&Node) -> Result<Option<Node>>,
    ) -> Result<Option<usize>> {
        let open =
            Part { source: source.clone(), range: 0..0, ancestors: self.outline.open_tags(source), is_last: false };
        if open.ancestors.is_empty() {
            return Ok(None);
        }
        // The piece that has a faulty tag will report it, or something before it.
        let Ok(document) = self.reader.prolog.tree(&open, &self.budget) else { return Ok(Some(self.outline.scanned)) };
        Ok(match outermost_record(&document)? {
            Some(record) => {
                let ancestors = std::iter::successors(record.parent(), Node::parent);
                ancestors.count().checked_sub(1).and_then(|depth| self.outline.start_of(depth))
            }
            None => Some(self.outline.scanned),
        })
    }

    fn piece(&mut self, end: usize, source: Arc<Source>, is_last: bool) -> Piece {
        // A file may have shrunk since its head was read.
        let range = source.text.floor_char_boundary(self.start)..end;
        Piece::new(Part { source, range, ancestors: mem::take(&mut self.ancestors), is_last }, &mut self.window)
    }

    /// One budget serves the whole document, so pieces that can draw on it are read here, in their order.
    fn read_in_turn(&mut self, mut piece: Piece) -> Result<Piece> {
        if self.reader.prolog.expands() {
            let length = self.length.max(piece.position + piece.text().len() as u64);
            self.budget.raise((length - mem::replace(&mut self.length, length)) as usize);
            piece.tree = Some(self.reader.checked_tree(&piece.part, &self.budget)?);
        }
        Ok(piece)
    }
}
