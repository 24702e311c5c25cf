//! The start of a document, up to its root's start tag: all that its pieces share.

use std::io::Read;
use std::sync::Arc;

use super::Piece;
use super::outline::{self, Stop};
use super::window::Window;
use crate::model::{Node, Result, Source};
use crate::xml::read::{Budget, Part, Prolog, ReadOptions, Texts};
use crate::xml::{Encoding, Resolver};

pub struct Head {
    source: Arc<Source>,
    /// `None` in a document that has a fault before that.
    root_tag_end: Option<usize>,
    texts: Texts,
    pub(super) budget: Budget,
    /// How long the budget takes the document to be.
    pub(super) length: usize,
    pub(super) known: Option<Encoding>,
}

/// Makes trees of pieces, on any thread.
pub struct PieceReader<'a> {
    pub(super) prolog: Prolog<'a>,
    /// Where the root element begins.
    pub(super) start: usize,
    /// A document of nothing but the root element and its attributes.
    pub root: Node,
}

impl Head {
    /// `size` is that of the file, if it is known. A `known` encoding overrules the declaration.
    pub fn read(size: Option<u64>, bytes: impl Read, known: Option<Encoding>, options: &ReadOptions) -> Result<Self> {
        let mut window = Window::open(bytes, known, options)?;
        let root_tag_end = loop {
            match outline::root_tag_end(&window.text) {
                Err(Stop::End) if !window.has_ended => window.fill(2 * window.text.len())?,
                found => break found.ok(),
            }
        };
        window.fill(root_tag_end.unwrap_or_default())?;
        let size = size.filter(|_| !window.has_ended).map(|size| size.try_into().unwrap_or(usize::MAX));
        let (length, source) = (size.unwrap_or(window.text.len()), window.take_source());
        window.claim.version.check_characters(&source)?;
        Ok(Self { source, root_tag_end, texts: Texts::default(), budget: Budget::new(options, length), length, known })
    }

    /// Reads the prolog, with any DTD that it may load.
    pub fn reader<'a>(&'a self, options: &'a ReadOptions<'a>, resolver: &'a Resolver) -> Result<PieceReader<'a>> {
        let (prolog, rest) = Prolog::read(&self.source, &self.texts, options, resolver, &self.budget)?;
        let (length, source) = (self.source.text.len(), self.source.clone());
        let (start, end) = (length - rest.len(), self.root_tag_end.unwrap_or(length));
        let part =
            Part { source, range: start..end.max(start), ancestors: Vec::new(), is_last: self.root_tag_end.is_none() };
        let root = prolog.tree(&part, &self.budget.clone())?;
        Ok(PieceReader { prolog, start, root })
    }
}

impl PieceReader<'_> {
    pub fn tree(&self, piece: &mut Piece) -> Result<Node> {
        let budget = || Budget::new(self.prolog.options, piece.part.source.text.len());
        piece.tree.take().map_or_else(|| self.checked_tree(&piece.part, &budget()), Ok)
    }

    pub(super) fn checked_tree(&self, part: &Part, budget: &Budget) -> Result<Node> {
        self.prolog.version().check_characters(&part.source)?;
        self.prolog.tree(part, budget)
    }
}
