//! A part of a document, with what is needed to write it again.

use std::io::Read;

use super::window::Window;
use crate::model::{Node, Result};
use crate::xml::read::{self, Part, ReadOptions, Version};
use crate::xml::{Encoding, Resolver};

pub struct Piece {
    pub(super) part: Part,
    /// How many bytes of text stand before its source.
    pub(super) position: u64,
    /// All that was read since the piece before, which may reach beyond this one. `None` if it equals the source.
    pub(super) bytes: Option<Vec<u8>>,
    pub(super) encoding: Encoding,
    pub(super) version: Version,
    pub(super) mark_length: usize,
    /// What to add if the document ends here without a line end.
    pub(super) missing_line_end: &'static str,
    /// Its tree, where that had to be read in turn.
    pub(super) tree: Option<Node>,
}

impl Piece {
    /// A whole document as one piece, with its tree. `size` is a guess at its length.
    pub fn whole(
        size: Option<u64>,
        bytes: impl Read,
        known: Option<Encoding>,
        options: &ReadOptions,
        resolver: &Resolver,
    ) -> Result<(Self, Node)> {
        let mut window = Window::open(bytes, known, options)?;
        let bytes = window.read_whole(size.and_then(|size| size.try_into().ok()).unwrap_or_default())?;
        let source = window.take_source();
        let part = Part { range: 0..source.text.len(), source, ancestors: Vec::new(), is_last: true };
        let piece = Self { bytes, ..Self::new(part, &mut window) };
        piece.version.check_characters(&piece.part.source)?;
        let tree = read::parse(piece.part.source.clone(), options, resolver)?;
        Ok((piece, tree))
    }

    pub(super) fn new(part: Part, window: &mut Window<impl Read>) -> Self {
        Self {
            position: window.position,
            bytes: Some(std::mem::take(&mut window.bytes)),
            encoding: window.claim.encoding,
            version: window.claim.version,
            mark_length: window.claim.mark_length,
            missing_line_end: window.missing_line_end(&part.source.text),
            tree: None,
            part,
        }
    }

    /// How many elements were open where it begins. They come first in its tree.
    pub fn depth(&self) -> usize {
        self.part.ancestors.len()
    }

    /// Whether an element of its tree is written in the document itself, rather than in the text of an entity.
    pub fn has_tag_of(&self, element: &Node) -> bool {
        self.tag_of(element).is_some()
    }

    /// Where an element's start tag begins, and the text from there on.
    #[inline]
    pub(super) fn tag_of(&self, element: &Node) -> Option<(usize, &str)> {
        let start = element.source_offset()?;
        Some((start, self.text().get(start..).filter(|text| text.starts_with('<'))?))
    }

    #[inline]
    pub(super) fn text(&self) -> &str {
        &self.part.source.text
    }

    pub(super) fn bytes(&self) -> &[u8] {
        self.bytes.as_deref().unwrap_or(self.text().as_bytes())
    }
}
