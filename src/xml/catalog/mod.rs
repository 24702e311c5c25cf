//! OASIS catalogs, which map public identifiers and URIs to local copies. A file is read when a look-up reaches it.

mod files;

use std::cmp::Reverse;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use rustc_hash::{FxHashMap, FxHashSet};

use crate::limits;
use crate::model::{lexical, uri};

/// Windows has none, and any of its users could make a folder `\etc`.
const SYSTEM_CATALOG: Option<&str> = if cfg!(windows) { None } else { Some("file:///etc/xml/catalog") };
const PUBLIC_URN: &str = "urn:publicid:";

/// The kinds of identifier.
#[derive(Clone, Copy, PartialEq)]
enum Space {
    Public,
    System,
    Uri,
}

/// What an entry does, in the order in which entries are tried.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Action {
    Exact,
    Rewrite,
    Suffix,
    Delegate,
}

struct Entry {
    space: Space,
    action: Action,
    key: String,
    /// An absolute URI.
    target: String,
    /// Whether it gives way to any system identifier, as a public entry does under `prefer="system"`.
    yields: bool,
}

/// One file.
#[derive(Default)]
struct Catalog {
    entries: Vec<Entry>,
    next: Vec<String>,
}

pub struct Catalogs {
    roots: Vec<String>,
    loaded: Mutex<FxHashMap<String, Arc<Catalog>>>,
}

impl Default for Catalogs {
    /// Those that `XML_CATALOG_FILES` lists, or else the system's.
    fn default() -> Self {
        let named = |listed: String| {
            let names = uri::PathStyle::NATIVE.members(&listed, |name| Path::new(name).exists());
            names.into_iter().map(uri::from_name).collect()
        };
        // Each `Settings` starts with these, so the usual case does not look at the disk.
        let roots =
            std::env::var("XML_CATALOG_FILES").map_or_else(|_| Vec::from_iter(SYSTEM_CATALOG.map(From::from)), named);
        Self { roots, loaded: Mutex::default() }
    }
}

impl Catalogs {
    /// These catalogs, and then the one at `uri`.
    pub fn and(&self, uri: String) -> Self {
        Self { roots: self.roots.iter().cloned().chain([uri]).collect(), loaded: Mutex::default() }
    }

    /// The catalog at `uri`, and then these.
    pub fn behind(&self, uri: String) -> Self {
        Self { roots: [uri].into_iter().chain(self.roots.iter().cloned()).collect(), loaded: Mutex::default() }
    }

    /// The copy of a DTD or an external entity.
    pub fn entity(&self, public_id: Option<&str>, system_id: &str) -> Option<String> {
        let public = public_id.map(|id| unwrap_urn(id).unwrap_or_else(|| id.to_owned()));
        match unwrap_urn(system_id) {
            Some(unwrapped) => self.public(&public.unwrap_or(unwrapped)),
            None => {
                let public = public.map(|id| (Space::Public, lexical::normalize_space(&id).into_owned()));
                self.search([(Space::System, uri::from_iri(system_id))].into_iter().chain(public).collect())
            }
        }
    }

    /// The copy of what a public identifier names, whatever the catalogs prefer.
    pub fn public(&self, public_id: &str) -> Option<String> {
        self.search(vec![(Space::Public, lexical::normalize_space(public_id).into_owned())])
    }

    /// The copy of what an absolute URI names. Many catalogs list URIs as system identifiers, and files by their paths.
    pub fn resource(&self, uri: &str) -> Option<String> {
        spellings(uri)
            .into_iter()
            .find_map(|name| self.search(vec![(Space::Uri, uri::from_iri(&name))]).or_else(|| self.entity(None, &name)))
    }

    fn search(&self, mut identifiers: Vec<(Space, String)>) -> Option<String> {
        let mut pending: Vec<String> = self.roots.iter().rev().cloned().collect();
        let mut visited = FxHashSet::default();
        'catalogs: while let Some(file) = pending.pop() {
            let catalog = self.load(&file);
            if !visited.insert((file, identifiers.len())) {
                continue;
            }
            for (space, identifier) in &identifiers {
                let matches = catalog.matches(*space, identifier, identifiers.len() > 1);
                match matches.first() {
                    None => {}
                    Some(best) if best.action != Action::Delegate => return best.apply(identifier),
                    Some(_) => {
                        pending = matches.iter().rev().map(|delegate| delegate.target.clone()).collect();
                        identifiers = vec![(*space, identifier.clone())];
                        continue 'catalogs;
                    }
                }
            }
            pending.extend(catalog.next.iter().rev().cloned());
        }
        None
    }

    /// A catalog that cannot be read counts as empty, as the standard requires.
    fn load(&self, uri: &str) -> Arc<Catalog> {
        let mut loaded = self.loaded.lock().unwrap_or_else(PoisonError::into_inner);
        // Other runs share it, so one run's limits may not make it look empty.
        let read = || Arc::new(limits::suspended(|| files::read(uri)).unwrap_or_default());
        loaded.entry(uri.to_owned()).or_insert_with(read).clone()
    }
}

/// A URI and, if it is a file's, the path from the root and that from the working directory.
fn spellings(uri: &str) -> Vec<String> {
    let path = uri.strip_prefix("file://").filter(|path| path.starts_with('/'));
    let paths = path.map(|path| [path.to_owned(), uri::relative(&uri::from_path(Path::new(".")), uri)]);
    [uri.to_owned()].into_iter().chain(paths.into_iter().flatten()).collect()
}

/// The public identifier that a `urn:publicid:` stands for, by RFC 3151.
fn unwrap_urn(uri: &str) -> Option<String> {
    let (_, name) =
        uri.split_at_checked(PUBLIC_URN.len()).filter(|(start, _)| start.eq_ignore_ascii_case(PUBLIC_URN))?;
    let escaped = name.replace('+', " ").replace(':', "//").replace(';', "::");
    Some(String::from_utf8_lossy(&uri::unescape(&escaped)).into_owned())
}

impl Catalog {
    /// The entries that fit, best first.
    fn matches(&self, space: Space, identifier: &str, has_system_id: bool) -> Vec<&Entry> {
        let fits = |entry: &&Entry| match entry.action {
            _ if entry.space != space || (entry.yields && has_system_id) => false,
            Action::Exact => identifier == entry.key,
            Action::Rewrite | Action::Delegate => identifier.starts_with(&entry.key),
            Action::Suffix => identifier.ends_with(&entry.key),
        };
        let mut matches: Vec<_> = self.entries.iter().filter(fits).collect();
        matches.sort_by_key(|entry| (entry.action, Reverse(entry.key.len())));
        matches
    }
}

impl Entry {
    fn apply(&self, identifier: &str) -> Option<String> {
        let rest = if self.action == Action::Rewrite { &identifier[self.key.len()..] } else { "" };
        // What a catalog maps is trusted, so an identifier must not climb out of the folder that it is mapped to.
        let climbs = uri::unescape(rest).split(|byte| b"/\\".contains(byte)).any(|segment| segment == b"..");
        (!climbs).then(|| format!("{}{rest}", self.target))
    }
}
