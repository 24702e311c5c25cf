//! The built-in functions by name. A declaration is parsed when it is first needed.

use std::ops::RangeInclusive;
use std::sync::{LazyLock, OnceLock};

use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};
use smallvec::SmallVec;

use super::parse::{self, Declaration};
use super::syntax::SingleType;
use crate::ir::Properties;
use crate::model::{Namespaces, QName, ns};

/// The namespace of the prefix `op`. XML forbids its first character, so no user can write it.
const HIDDEN: &str = "\0op";

/// The prefixes that declarations may use besides `ns::STANDARD`.
pub const MORE_PREFIXES: &[(&str, &str)] = &[
    ("op", HIDDEN),
    ("exsl", ns::EXSL),
    ("crypto", "http://exslt.org/crypto"),
    ("date", "http://exslt.org/dates-and-times"),
    ("exslmath", "http://exslt.org/math"),
    ("regexp", "http://exslt.org/regular-expressions"),
    ("set", "http://exslt.org/sets"),
    ("str", "http://exslt.org/strings"),
    ("libxslt", "http://xmlsoft.org/XSLT/namespace"),
    ("msxsl", "urn:schemas-microsoft-com:xslt"),
    ("saxon6", ns::SAXON6),
    ("xalan", "http://xml.apache.org/xalan"),
    ("xalan1", "http://xml.apache.org/xslt"),
    ("xt", "http://www.jclark.com/xt"),
];

/// The functions in `ns::FN` that the compiler writes out itself, with their arities.
const PRIMITIVES: [(&str, usize); 5] =
    [("false", 0), ("function-lookup", 2), ("last", 0), ("position", 0), ("true", 0)];

/// The functions in `ns::FN` that XPath 1.0 and XSLT 1.0 have.
const XSLT1: &str = "boolean ceiling concat contains count current document element-available false floor format-number \
    function-available generate-id id key lang last local-name name namespace-uri normalize-space not number position \
    round starts-with string string-length substring substring-after substring-before sum system-property translate true \
    unparsed-entity-uri";

/// Whether a function came after XSLT 1.0, so that the dialect does not have it.
pub fn is_later_than_xslt1(name: &QName) -> bool {
    static KNOWN: LazyLock<FxHashSet<&str>> = LazyLock::new(|| XSLT1.split(' ').collect());
    name.uri() == ns::FN && !KNOWN.contains(name.local())
}

pub struct Builtins {
    entries: Vec<Entry>,
    by_local_name: FxHashMap<&'static str, SmallVec<[u32; 4]>>,
    namespaces: Namespaces,
}

struct Entry {
    text: &'static str,
    /// As it is declared: `fn:count`.
    name: &'static str,
    uri: &'static str,
    properties: &'static Properties,
    declaration: OnceLock<Option<Box<Declaration>>>,
}

/// One built-in.
#[derive(Clone, Copy)]
pub(super) struct Found<'a> {
    pub index: u32,
    pub name: &'static str,
    pub properties: &'static Properties,
    pub declaration: &'a Declaration,
}

fn prefixes() -> impl Iterator<Item = (&'static str, &'static str)> {
    MORE_PREFIXES.iter().chain(ns::STANDARD).copied()
}

/// The namespace and local part of a name as declarations write it.
fn expand(name: &str) -> (&'static str, &str) {
    let (prefix, local) = name.split_once(':').unwrap_or(("fn", name));
    (prefixes().find(|(known, _)| *known == prefix).map_or(HIDDEN, |(_, uri)| uri), local)
}

impl Builtins {
    /// Each function is known to the core language by the place of its declaration among these.
    pub fn new(declarations: impl Iterator<Item = (&'static str, &'static Properties)>) -> Self {
        let declarations: Vec<_> = declarations.collect();
        let mut builtins = Self {
            entries: Vec::with_capacity(declarations.len()),
            by_local_name: FxHashMap::with_capacity_and_hasher(declarations.len(), FxBuildHasher),
            namespaces: prefixes().collect(),
        };
        for (index, (text, properties)) in (0..).zip(declarations) {
            let name = &text[..memchr::memchr(b'(', text.as_bytes()).unwrap_or(text.len())];
            let (uri, local) = expand(name);
            builtins.by_local_name.entry(local).or_default().push(index);
            builtins.entries.push(Entry { text, name, uri, properties, declaration: OnceLock::new() });
        }
        builtins
    }

    /// Whether there is such a built-in or constructor function: of this arity, or of any.
    pub fn has(&self, name: &QName, arity: Option<usize>, xslt1: bool) -> bool {
        self.arities(name, xslt1).any(|arities| arity.is_none_or(|arity| arities.contains(&arity)))
    }

    pub(super) fn arities(&self, name: &QName, xslt1: bool) -> impl Iterator<Item = RangeInclusive<usize>> {
        let special = match name.uri() {
            ns::FN => PRIMITIVES.into_iter().find(|(local, _)| *local == name.local()).map(|(_, arity)| arity..=arity),
            ns::XS => SingleType::from_name(name.local()).map(|_| 1..=1),
            _ => None,
        };
        self.overloads(name.uri(), name.local(), xslt1).map(|found| found.declaration.arities()).chain(special)
    }

    pub(super) fn find(&self, uri: &str, local: &str, arity: usize, xslt1: bool) -> Option<Found<'_>> {
        self.overloads(uri, local, xslt1).find(|found| found.declaration.arities().contains(&arity))
    }

    /// Finds a function by the name that its declaration gives it, hidden or not.
    pub(super) fn find_declared(&self, name: &str, arity: usize, xslt1: bool) -> Option<Found<'_>> {
        let (uri, local) = expand(name);
        self.find(uri, local, arity, xslt1)
    }

    /// Every function that users can name.
    pub(super) fn all(&self) -> impl Iterator<Item = (QName, RangeInclusive<usize>)> {
        let visible = (0..).zip(&self.entries).filter(|(_, entry)| entry.uri != HIDDEN && !entry.properties.is_xslt1);
        let declarations = visible.filter_map(|(index, _)| Some(self.get(index)?.declaration));
        let primitives = PRIMITIVES.map(|(local, arity)| (QName::new("fn", ns::FN, local), arity..=arity));
        let constructors = SingleType::names().map(|local| (QName::new("xs", ns::XS, local), 1..=1));
        declarations.map(|declared| (declared.name.clone(), declared.arities())).chain(primitives).chain(constructors)
    }

    fn overloads(&self, uri: &str, local: &str, xslt1: bool) -> impl Iterator<Item = Found<'_>> {
        let indices = self.by_local_name.get(local).into_iter().flatten().copied();
        let indices = indices.filter(move |index| self.entries[*index as usize].uri == uri);
        let is_dialect = |index: u32| self.entries[index as usize].properties.is_xslt1;
        let is_replaced = xslt1 && indices.clone().any(is_dialect);
        indices.filter(move |index| is_dialect(*index) == is_replaced).filter_map(|index| self.get(index))
    }

    pub(super) fn get(&self, index: u32) -> Option<Found<'_>> {
        let entry = &self.entries[index as usize];
        let declaration =
            entry.declaration.get_or_init(|| parse::declaration(entry.text, &self.namespaces).ok().map(Box::new));
        Some(Found { index, name: entry.name, properties: entry.properties, declaration: declaration.as_ref()? })
    }
}
