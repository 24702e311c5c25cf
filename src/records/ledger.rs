//! What a job remembers of its records: their totals and, where two files are joined, their keys.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::Summary;
use crate::model::{Error, ErrorKind, Result};

/// How many characters of a key an error shows.
const LONGEST_KEY: usize = 100;

/// The right string of each record in the other file, by its key.
pub type Partners = HashMap<Box<str>, Option<Box<str>>>;

/// What one batch adds to the ledger.
#[derive(Default)]
pub struct Entries {
    pub summary: Summary,
    /// Each with the string that is to be kept for it.
    pub keys: Vec<(Box<str>, Option<Box<str>>)>,
}

#[derive(Default)]
pub struct Ledger {
    pub summary: Summary,
    pub keys: Partners,
}

impl Ledger {
    /// Errors call the input `name`.
    pub(super) fn enter(&mut self, name: &str, entries: Entries) -> Result<()> {
        self.summary.add(&entries.summary);
        self.keys.try_reserve(entries.keys.len()).map_err(|_| Error::out_of_memory())?;
        for (key, string) in entries.keys {
            match self.keys.entry(key) {
                Entry::Vacant(new) => new.insert(string),
                Entry::Occupied(known) => return Err(repeated(name, known.key())),
            };
        }
        Ok(())
    }
}

fn repeated(name: &str, key: &str) -> Error {
    let shown = String::from_iter(key.chars().take(LONGEST_KEY));
    Error::new(ErrorKind::Input, format!("the key {shown:?} is repeated in {name}")).with_help(
        "give --key something that tells the records apart; in XML, concat(../@id, '/', @id) joins two parts",
    )
}
