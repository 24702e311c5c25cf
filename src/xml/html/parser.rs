//! Drives html5ever over a page, a piece at a time.

use html5ever::TokenizerResult;
use html5ever::buffer_queue::BufferQueue;
use html5ever::tokenizer::{Tokenizer, TokenizerOpts};
use html5ever::tree_builder::{TreeBuilder, TreeBuilderOpts};

use super::dom::{Dom, Sink};
use super::tokens::Tokens;
use crate::limits;

/// A byte can cost a search of all the open elements, so it counts for more than one that is merely copied.
const WORK_PER_BYTE: usize = 64;

pub struct Parser {
    tokenizer: Tokenizer<Tokens>,
    queue: BufferQueue,
}

impl Parser {
    pub fn new(as_libxml2: bool) -> Self {
        // With no scripts to run, `noscript` holds markup.
        let options = TreeBuilderOpts { scripting_enabled: false, ..TreeBuilderOpts::default() };
        let builder = TreeBuilder::new(Sink::default(), options);
        // It would take U+FEFF for a byte-order mark at the start of every piece.
        let options = TokenizerOpts { discard_bom: false, ..TokenizerOpts::default() };
        Self { tokenizer: Tokenizer::new(Tokens::new(builder, as_libxml2), options), queue: BufferQueue::default() }
    }

    /// Parses the piece that stands at `offset`, and gives the names of the encodings that its `meta` elements declare.
    pub fn feed(&self, piece: &str, offset: usize) -> Vec<String> {
        limits::spend(piece.len() * WORK_PER_BYTE);
        self.sink().move_to(offset, offset + piece.find('>').map_or(0, |end| end + 1));
        self.queue.push_back(piece.into());
        let mut labels = Vec::new();
        loop {
            match self.tokenizer.feed(&self.queue) {
                TokenizerResult::Done => return labels,
                TokenizerResult::Script(_) => {}
                TokenizerResult::EncodingIndicator(label) => labels.push(label.into()),
            }
        }
    }

    /// How deep the elements are nested so far, and the offset of the deepest.
    pub fn depth(&self) -> (usize, usize) {
        self.sink().depth()
    }

    /// The name of the first element that was written like `<script/>`, and has taken the markup after it for text.
    pub fn runaway(&self) -> Option<&str> {
        self.tokenizer.sink.runaway.get().map(|name| &**name)
    }

    pub fn finish(self) -> Dom {
        self.tokenizer.end();
        self.tokenizer.sink.finish()
    }

    fn sink(&self) -> &Sink {
        &self.tokenizer.sink.builder.sink
    }
}
