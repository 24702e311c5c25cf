//! Gathers the static errors of a compilation that goes on after them.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Error, ErrorKind, LineCounter, Location, Result};
use crate::limits;

/// A suggestion takes a look at every name, so only the first errors get one.
const MOST_ADVISED: usize = 200;

/// Where a compiler reports its errors. The default one hands each back, which ends the compilation.
///
/// One that recovers keeps them, and leaves out those that may only follow from another. Its clones share what it has.
#[derive(Clone, Default)]
pub struct Collector {
    findings: Option<Arc<Mutex<Findings>>>,
    /// Whether all but syntax errors are handed back even so, for the XSLT 1.0 dialect to postpone.
    pub is_lenient: bool,
}

#[derive(Default)]
struct Findings {
    /// Each with its place, or without if it is excused.
    errors: Vec<(Option<Place>, Error)>,
    /// The rank of each module, by its name and its URI. One that is imported twice is two sources.
    modules: FxHashMap<(String, Option<String>), usize>,
    excused: FxHashSet<Place>,
    /// For each local name, what its faulty declarations may declare. `None` stands for anything.
    doubted: FxHashMap<Box<str>, FxHashSet<Option<SymbolSpace>>>,
    lacks_module: bool,
    has_given_up: bool,
}

/// The rank of a module, and an offset in it.
type Place = (usize, usize);

/// The name that an error concerns.
#[derive(Clone, Debug)]
pub struct Subject {
    pub local: Box<str>,
    /// Whether one more module could put the error right, by declaring the name.
    pub is_importable: bool,
}

/// Things that are called alike have nothing to do with each other unless they share one of these.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum SymbolSpace {
    /// Parameters too.
    Variable,
    Function,
    Template,
    Other,
}

impl SymbolSpace {
    /// That of the name which an error is about, if its code tells.
    fn of(error: &Error) -> Option<Self> {
        match error.code()? {
            "XPST0008" | "XTSE0680" | "XTSE0690" | "XTSE3130" => Some(Self::Variable),
            "XPST0017" => Some(Self::Function),
            "XTSE0650" => Some(Self::Template),
            "XPST0051" | "XTSE0710" | "XTSE1590" | "XTSE3085" | "XTSE3300" => Some(Self::Other),
            _ => None,
        }
    }
}

impl Collector {
    pub fn recovering() -> Self {
        Self { findings: Some(Arc::default()), is_lenient: false }
    }

    #[inline]
    pub fn recovers(&self) -> bool {
        self.findings.is_some()
    }

    /// Keeps the error, or else hands it back. A limit or a cancellation is always handed back.
    #[cold]
    pub fn report(&self, error: Error) -> Result<()> {
        let is_kept = error.kind() == ErrorKind::Static && (!self.is_lenient || error.is_malformed());
        let Some(mut findings) = self.findings().filter(|findings| is_kept && !findings.has_given_up) else {
            return Err(error);
        };
        let place = Some(findings.place(error.location())).filter(|place| !findings.excused.contains(place));
        findings.errors.push((place, error));
        Ok(limits::check()?)
    }

    /// The value, or `None` if there is an error to report in its place.
    #[inline]
    pub fn recover<T>(&self, outcome: Result<T>) -> Result<Option<T>> {
        outcome.map(Some).or_else(|error| self.report(error).map(|()| None))
    }

    /// How many errors have been reported, repeats and excused ones included.
    pub fn count(&self) -> usize {
        self.findings().map_or(0, |findings| findings.errors.len())
    }

    /// Fails with the error that was reported after the first `count`, if there is one.
    pub fn check_since(&self, count: usize) -> Result<()> {
        self.findings().and_then(|findings| findings.errors.get(count).cloned()).map_or(Ok(()), |(_, error)| Err(error))
    }

    pub fn wants_suggestions(&self) -> bool {
        self.count() < MOST_ADVISED
    }

    /// Ranks the module of this place after those that were met before.
    pub fn enter_module(&self, location: Option<Location>) {
        self.update(|findings| _ = findings.place(location.as_ref()));
    }

    /// Leaves out the errors that are reported at this place from now on.
    pub fn excuse(&self, location: Option<Location>) {
        self.update(|findings| {
            let place = findings.place(location.as_ref());
            findings.excused.insert(place);
        });
    }

    pub fn is_excused(&self, location: Option<Location>) -> bool {
        self.findings().is_some_and(|mut findings| {
            let place = findings.place(location.as_ref());
            findings.excused.contains(&place)
        })
    }

    /// Leaves out every error, earlier or later, that is about a name whose declaration is faulty.
    pub fn doubt(&self, local: &str, space: Option<SymbolSpace>) {
        self.update(|findings| _ = findings.doubted.entry(local.into()).or_default().insert(space));
    }

    /// The same for all the names that a module which could not be read may declare.
    pub fn lose_module(&self) {
        self.update(|findings| findings.lacks_module = true);
    }

    /// Lets the next error end the compilation.
    pub fn give_up(&self) {
        self.update(|findings| findings.has_given_up = true);
    }

    /// Gives `first` all the other errors, with the one that ended the compilation if one did.
    pub fn finish(self, first: Error, last: Option<Error>) -> Error {
        let Some(mut findings) = self.findings() else { return first };
        let own = findings.place(first.location());
        let last = last.map(|error| (findings.place(error.location()), error));
        let reported = std::mem::take(&mut findings.errors).into_iter();
        let reported = reported.filter_map(|(place, error)| Some((place?, error)));
        let mut all: Vec<_> = reported.filter(|(_, error)| !findings.may_follow(error)).chain(last).collect();
        let mut seen = FxHashSet::from_iter([(own, first.message().to_owned())]);
        all.retain(|(place, error)| seen.insert((*place, error.message().to_owned())));
        all.sort_by_key(|(place, _)| *place);
        let rank = all.partition_point(|(place, _)| *place < own);
        let (mut lines, mut line) = (LineCounter::default(), None);
        let others = all.into_iter().map(|(_, error)| {
            line = error.location().map(|location| lines.line_of(location, line.as_ref()));
            error.on_line(line.clone())
        });
        first.among(others.collect(), rank)
    }

    fn findings(&self) -> Option<MutexGuard<'_, Findings>> {
        self.findings.as_ref().map(|findings| findings.lock().unwrap_or_else(PoisonError::into_inner))
    }

    fn update(&self, change: impl FnOnce(&mut Findings)) {
        if let Some(mut findings) = self.findings() {
            change(&mut findings);
        }
    }
}

impl Findings {
    /// What has no location comes last.
    fn place(&mut self, location: Option<&Location>) -> Place {
        let Some(Location { source, offset }) = location else { return (usize::MAX, 0) };
        let next = self.modules.len();
        (*self.modules.entry((source.name.clone(), source.uri.clone())).or_insert(next), *offset)
    }

    fn may_follow(&self, error: &Error) -> bool {
        let Some(Subject { local, is_importable }) = error.subject() else { return false };
        let space = SymbolSpace::of(error);
        let has_space = |doubted: &FxHashSet<_>| space.is_none() || doubted.contains(&space) || doubted.contains(&None);
        self.doubted.get(local).is_some_and(has_space) || (*is_importable && self.lacks_module)
    }
}
