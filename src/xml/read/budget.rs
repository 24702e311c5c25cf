//! The limit on how far a document may grow beyond the text of its files.

use std::cell::{Cell, RefCell};
use std::collections::HashSet;
use std::hash::{BuildHasher, RandomState};

use super::ReadOptions;
use crate::model::setting::MAX_EXPANSION;
use crate::model::{Error, Result};

/// Without a limit of the user's, a document may grow by this many bytes and by a multiple of its files.
const FREE_EXPANSION: usize = 16 << 20;
const AMPLIFICATION: usize = 10;
/// XInclude copies every node once for each level of inclusion.
const XINCLUDE_AMPLIFICATION: usize = 100;
/// What a node or a reference is charged besides its text, so that empty ones are not free.
pub const ITEM_COST: usize = 20;

/// One serves a document with all that it loads and includes.
#[derive(Clone)]
pub struct Budget {
    limit: Cell<usize>,
    spent: Cell<usize>,
    amplification: usize,
    /// Hashes of the files' contents, since one file has endless URIs.
    files: RefCell<HashSet<u64>>,
    hasher: RandomState,
}

impl Budget {
    pub fn new(options: &ReadOptions, document_length: usize) -> Self {
        let (limit, amplification) = match options.max_expansion {
            Some(limit) => (limit, 0),
            None => (FREE_EXPANSION, if options.xinclude { XINCLUDE_AMPLIFICATION } else { AMPLIFICATION }),
        };
        let (spent, files, hasher) = Default::default();
        let budget = Self { limit: limit.into(), spent, amplification, files, hasher };
        budget.raise(document_length);
        budget
    }

    /// A new file raises the limit. Reading one again is charged.
    pub fn note_file(&self, bytes: &[u8]) -> Result<()> {
        if !self.files.borrow_mut().insert(self.hasher.hash_one(bytes)) {
            return self.spend(bytes.len());
        }
        self.raise(bytes.len());
        Ok(())
    }

    /// Raises the limit for so many more bytes of the document's own.
    pub fn raise(&self, file_length: usize) {
        self.limit.update(|limit| limit.saturating_add(file_length.saturating_mul(self.amplification)));
    }

    /// Runs `job` within the limit, and then forgets what it has spent.
    pub fn refunding<T>(&self, job: impl FnOnce() -> T) -> T {
        let spent = self.spent.replace(0);
        let result = job();
        self.spent.set(spent);
        result
    }

    /// Charges for bytes that the document did not spell out.
    pub fn spend(&self, bytes: usize) -> Result<()> {
        self.spent.update(|spent| spent.saturating_add(bytes));
        let limit = self.limit.get();
        if self.spent.get() <= limit {
            return Ok(());
        }
        Err(Error::limit(format!("entity expansion limit reached: the document grows by more than {limit} bytes"))
            .with_help(format!(
                "entities, default attributes and XInclude count; if you trust the document, raise {MAX_EXPANSION}"
            )))
    }
}
