//! The files of one run, and what they may not replace.

use std::collections::{BTreeMap, HashMap, HashSet};
use std::fs::{self, File, OpenOptions};
use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::{fmt, mem};

use super::WholeFile;
use super::draft::{Draft, Transaction};
use super::place::{self, Identity};
use crate::model::setting::OUTPUT;
use crate::model::{Error, ErrorKind, Result};

/// Files that take their places together or not at all, and never that of an input.
///
/// ```no_run
/// use tailfold::{Input, Stylesheet, WholeFile};
///
/// let (chapters, mut index) = (Stylesheet::from_file("chapters.xsl")?, WholeFile::create("site/index.html")?);
/// let run = chapters.run().input(Input::file("book.xml")).base_output_path("site/index.html");
/// let mut files = run.stage(&mut index)?;
/// files.add(index)?;
/// files.commit()?;
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Default)]
#[must_use]
pub struct FileSet {
    /// By their targets.
    entries: BTreeMap<PathBuf, Entry>,
    ledger: Arc<Mutex<Ledger>>,
}

struct Entry {
    draft: Draft,
    may_replace: Replaceable,
}

/// What a file may take the place of, besides a file that the job has nothing to do with.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Replaceable {
    Nothing,
    /// A file that a run has read on its way, such as a table of cross-references that it keeps up to date.
    Consulted,
    Input,
}

/// What sets that are forks of each other have in common.
#[derive(Default)]
struct Ledger {
    /// Inputs that have not been looked up on the disk, with what it takes to replace each. Only a set that has files
    /// needs to look.
    named: HashMap<PathBuf, Replaceable>,
    inputs: HashMap<Identity, Replaceable>,
    results: HashSet<Identity>,
    drafts: Vec<PathBuf>,
    is_abandoned: bool,
}

impl FileSet {
    /// One with no files.
    pub fn new() -> Self {
        Self::default()
    }

    /// An empty set for another run of the same job. Neither changes the other's inputs, or touches its results.
    pub fn fork(&self) -> Self {
        Self { entries: BTreeMap::new(), ledger: self.ledger.clone() }
    }

    /// Marks a file as an input, under all its names.
    pub fn protect(&self, input: impl Into<PathBuf>) {
        self.ledger().named.insert(input.into(), Replaceable::Input);
    }

    /// The same for a file that a run has read. That is an error if an earlier run has put its result there.
    pub(crate) fn note_read(&self, input: PathBuf) -> Result<()> {
        let mut ledger = self.ledger();
        if !ledger.results.is_empty() && ledger.results.contains(&Identity::of(&input)) {
            return Err(Error::dynamic("XTDE1500", format!("{} is both read and written", input.display())));
        }
        ledger.named.entry(input).or_insert(Replaceable::Consulted);
        Ok(())
    }

    /// As [`WholeFile::create`], for a file whose draft [`abandon`](Self::abandon) must find.
    pub fn create(&self, path: impl AsRef<Path>) -> Result<WholeFile> {
        let file = WholeFile::create(&path).map_err(|error| unwritable(path.as_ref().display(), error))?;
        self.ledger().drafts.extend(file.draft.as_ref().map(|draft| draft.path.to_path_buf()));
        Ok(file)
    }

    /// Keeps a file that is written until the commit. It is an error if the set has one for the same place.
    pub fn add(&mut self, file: WholeFile) -> Result<()> {
        self.insert(file, Replaceable::Nothing)
    }

    /// The same for a file that the user has named, and that may therefore replace an input.
    pub fn add_over_input(&mut self, file: WholeFile) -> Result<()> {
        self.insert(file, Replaceable::Input)
    }

    /// As `add`, but in place of any earlier file for the same place.
    pub(crate) fn add_again(&mut self, file: WholeFile, may_replace: Replaceable) -> Result<()> {
        file.draft.iter().for_each(|draft| drop(self.entries.remove(&draft.target)));
        self.insert(file, may_replace)
    }

    /// What the file that waits for this place holds, if one does.
    pub(crate) fn waiting(&self, path: &Path) -> Option<io::Result<Vec<u8>>> {
        let target = (!self.is_empty()).then(|| place::resolve(path))?.ok()?;
        Some(fs::read(&self.entries.get(&target)?.draft.path))
    }

    /// Adds to the file that waits for this place. If none does, it starts with what is there.
    pub(crate) fn append(&mut self, path: &Path, bytes: &[u8]) -> Result<()> {
        let failure = |error| unwritable(path.display(), error);
        if let Some(Entry { draft, .. }) = self.entries.get(&place::resolve(path).map_err(failure)?) {
            let file = OpenOptions::new().append(true).open(&draft.path);
            return file.and_then(|mut file| file.write_all(bytes)).map_err(failure);
        }
        let mut file = self.create(path)?;
        if file.is_draft() && path.exists() {
            File::open(path).and_then(|mut earlier| io::copy(&mut earlier, &mut file)).map_err(failure)?;
        }
        file.write_all(bytes).map_err(failure)?;
        self.add(file)
    }

    fn insert(&mut self, file: WholeFile, may_replace: Replaceable) -> Result<()> {
        let Some(name) = file.draft.as_ref().map(|draft| draft.name.clone()) else { return Ok(()) };
        let Some(draft) = file.close().map_err(|error| unwritable(name.display(), error))? else { return Ok(()) };
        if self.entries.contains_key(&draft.target) {
            return Err(written_twice(&name));
        }
        self.entries.insert(draft.target.clone(), Entry { draft, may_replace });
        Ok(())
    }

    /// Whether no file is waiting.
    pub fn is_empty(&self) -> bool {
        self.entries.is_empty()
    }

    /// The paths of the files that are waiting, as they were given.
    pub fn paths(&self) -> impl Iterator<Item = &Path> {
        self.entries.values().map(|entry| entry.draft.name.as_path())
    }

    /// Puts the files in their places. If one fails, the others are put back as they were.
    pub fn commit(mut self) -> Result<()> {
        if self.is_empty() {
            return Ok(());
        }
        let entries = mem::take(&mut self.entries);
        let mut ledger = self.ledger();
        let mut drafts = ledger.admit(entries.into_values())?.into_iter().peekable();
        let (mut transaction, mut installed) = (Transaction::default(), HashSet::new());
        while let Some(draft) = drafts.next() {
            let (name, target) = (draft.name.clone(), draft.target.clone());
            // Hard links, or names that differ only in case, show that they are one file once it is written.
            if installed.contains(&Identity::of(&target)) {
                return Err(written_twice(&name));
            }
            transaction.install(draft, drafts.peek().is_none()).map_err(|error| unwritable(name.display(), error))?;
            installed.insert(Identity::of(&target));
        }
        transaction.finish();
        ledger.results.extend(installed);
        Ok(())
    }

    /// For a process that is about to end without running destructors: waits for any commit that is under way, deletes
    /// the drafts of this set and its forks, and makes later commits fail.
    pub fn abandon(&self) {
        let mut ledger = self.ledger();
        ledger.is_abandoned = true;
        ledger.drafts.drain(..).for_each(|draft| drop(fs::remove_file(draft)));
    }

    /// What has been protected since the last commit.
    pub(crate) fn into_inputs(self) -> impl Iterator<Item = PathBuf> {
        mem::take(&mut self.ledger().named).into_keys()
    }

    fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

impl Ledger {
    /// The drafts that have to be installed, unless one would change what it may not.
    fn admit(&mut self, entries: impl Iterator<Item = Entry>) -> Result<Vec<Draft>> {
        if self.is_abandoned {
            return Err(Error::new(ErrorKind::Cancelled, "the run was interrupted"));
        }
        for (input, needed) in self.named.drain().filter(|(input, _)| input.exists()) {
            let known = self.inputs.entry(Identity::of(&input)).or_insert(needed);
            *known = needed.max(*known);
        }
        let mut admitted = Vec::new();
        for Entry { draft, may_replace } in entries {
            match self.objection(&draft, may_replace) {
                None => admitted.push(draft),
                Some(_) if draft.changes_nothing().unwrap_or(false) => {}
                Some(error) => return Err(error),
            }
        }
        Ok(admitted)
    }

    fn objection(&self, draft: &Draft, may_replace: Replaceable) -> Option<Error> {
        let identity = Identity::of(&draft.target);
        if self.results.contains(&identity) {
            return Some(written_twice(&draft.name).with_help("it holds another result: give each a name of its own"));
        }
        self.inputs.get(&identity).is_some_and(|needed| may_replace < *needed).then(|| {
            unwritable(draft.name.display(), "it is an input").with_help(format!(
                "write it elsewhere: only a main result may replace an input, and only one that {OUTPUT} names"
            ))
        })
    }
}

impl fmt::Debug for FileSet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_set().entries(self.entries.keys()).finish()
    }
}

fn written_twice(name: &Path) -> Error {
    Error::dynamic("XTDE1490", format!("{} is written twice", name.display()))
}

pub fn unwritable(name: impl fmt::Display, reason: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write {name}: {reason}"))
}
