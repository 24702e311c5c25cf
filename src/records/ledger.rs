//! What a job remembers of its records: their totals and, where two files are joined, their keys.

use hashbrown::HashMap;
use hashbrown::hash_map::Entry;

use super::Summary;
use crate::model::setting::KEY;
use crate::model::{Error, ErrorKind, Result};

/// How many characters of a key an error shows.
const LONGEST_KEY: usize = 100;

/// The right string of each record in the other file, by its key.
pub type Partners = HashMap<Box<str>, Option<Box<str>>>;

/// What one batch adds to the ledger.
#[derive(Default)]
pub struct Entries {
    pub summary: Summary,
    pub keys: Vec<Keyed>,
}

/// A record that has a key.
pub struct Keyed {
    /// Its place in its batch.
    pub index: u64,
    pub key: Box<str>,
    /// What is to be kept for the key.
    pub string: Option<Box<str>>,
}

#[derive(Default)]
pub struct Ledger {
    pub summary: Summary,
    /// In a table, the name of the column that was found for each field.
    pub columns: Vec<String>,
    pub keys: Partners,
}

impl Ledger {
    /// Errors call the input `name`.
    pub(super) fn enter(&mut self, name: &str, entries: Entries) -> Result<()> {
        let before = self.summary.pairs;
        self.summary.add(&entries.summary);
        self.keys.try_reserve(entries.keys.len()).map_err(|_| Error::out_of_memory())?;
        for Keyed { index, key, string } in entries.keys {
            match self.keys.entry(key) {
                Entry::Vacant(new) => new.insert(string),
                Entry::Occupied(known) => return Err(repeated(name, known.key(), before + index + 1)),
            };
        }
        Ok(())
    }
}

fn repeated(name: &str, key: &str, number: u64) -> Error {
    let shown = String::from_iter(key.chars().take(LONGEST_KEY));
    Error::new(ErrorKind::Input, format!("the key {shown:?} is repeated in {name}, by record {number}")).with_help(
        format!("give {KEY} something that tells the records apart; in XML, concat(../@id, '/', @id) joins two parts"),
    )
}
