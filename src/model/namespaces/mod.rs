//! In-scope namespaces. A set shares what it inherits, so it costs only what its element declares.

#[cfg(test)]
mod tests;
mod trie;

use std::ops::Range;
use std::sync::{LazyLock, OnceLock};

use triomphe::Arc;

pub use self::trie::Binding;
use self::trie::{Entries, Entry, LEAF, Trie, is_same};
use super::{QName, lexical, ns};

/// All the bindings in scope somewhere, in the order of their declaration; shared, so cheap to clone.
///
/// The empty prefix is the default namespace. `xml` is always bound, and never listed.
#[derive(Clone, Debug, Default)]
pub struct Namespaces(Option<Arc<Set>>);

#[derive(Debug)]
struct Set {
    trie: Trie,
    len: usize,
    /// Holds the rank of every entry.
    ranks: Range<i64>,
    /// The bindings of a branched trie in order, once the namespace axis has asked for them.
    listed: OnceLock<Box<[Arc<Binding>]>>,
}

impl Namespaces {
    pub fn is_empty(&self) -> bool {
        self.0.is_none()
    }

    pub fn len(&self) -> usize {
        self.0.as_ref().map_or(0, |set| set.len)
    }

    /// Each prefix with its URI.
    pub fn iter(&self) -> impl ExactSizeIterator<Item = (&str, &str)> + Clone {
        self.entries(None, |_| true).into_iter().map(parts)
    }

    /// The binding at a position of the namespace axis, which starts with that of `xml`.
    pub fn on_axis(&self, position: usize) -> Option<&Binding> {
        static XML: LazyLock<Arc<Binding>> = LazyLock::new(|| Binding::new("xml", ns::XML));
        let Some(position) = position.checked_sub(1) else { return Some(&XML) };
        let set = self.0.as_ref()?;
        let list = || self.entries(None, |_| true).into_iter().map(|entry| entry.binding.clone()).collect();
        Some(match &set.trie {
            Trie::Leaf(entries) => &entries.get(position)?.binding,
            Trie::Branch(_) => set.listed.get_or_init(list).get(position)?,
        })
    }

    #[inline]
    pub fn uri(&self, prefix: &str) -> Option<&str> {
        if prefix == "xml" {
            return Some(ns::XML);
        }
        Some(&self.trie()?.get(prefix)?.uri)
    }

    /// Whether `prefix` stands for `uri`, or for nothing if that is empty.
    #[inline]
    pub fn binds(&self, prefix: &str, uri: &str) -> bool {
        is_same(self.uri(prefix).unwrap_or(""), uri)
    }

    /// Reads `local`, which is in no namespace, `prefix:local` or `Q{uri}local`.
    pub fn resolve(&self, name: &str) -> Option<QName> {
        if let Some(braced) = name.strip_prefix("Q{") {
            let (uri, local) = braced.split_once('}')?;
            let is_valid = !uri.contains('{') && lexical::is_ncname(local);
            return is_valid.then(|| QName::new("", &lexical::normalize_space(uri), local));
        }
        let (prefix, local) = lexical::split_qname(name)?;
        Some(QName::new(prefix, if prefix.is_empty() { "" } else { self.uri(prefix)? }, local))
    }

    /// Binds `prefix` to `uri`; an empty URI unbinds it. The set stays shared if that changes nothing.
    pub fn bind(&mut self, prefix: &str, uri: &str) {
        if prefix != "xml" && !self.binds(prefix, uri) {
            let binding = (!uri.is_empty()).then(|| Binding::new(prefix, uri));
            self.replace(prefix, binding.map(|binding| Entry { rank: self.ranks().end, binding }));
        }
    }

    /// What `bind` must be given to turn `outer` into this set: first the prefixes to unbind, then the new bindings.
    ///
    /// If one set was made from the other, the time follows the number of changes.
    pub fn changes_from<'a>(&'a self, outer: &'a Self) -> impl Iterator<Item = (&'a str, &'a str)> {
        let unbound = outer.unbound_in(self).into_iter().map(|entry| (parts(entry).0, ""));
        unbound.chain(self.new_to(outer).into_iter().map(parts))
    }

    /// These namespaces, and those of `outer` that they do not override.
    pub fn inheriting(&self, outer: &Self) -> Self {
        // A large set is shared rather than copied. So are the sets made from it, which keeps their differences short.
        let is_large = self.len() > LEAF.max(outer.len() / 2);
        let (mut merged, added) =
            if is_large { (self.clone(), outer.unbound_in(self)) } else { (outer.clone(), self.new_to(outer)) };
        let first = if is_large { merged.ranks().start - added.len() as i64 } else { merged.ranks().end };
        for (rank, Entry { binding, .. }) in (first..).zip(added) {
            merged.replace(&binding.prefix, Some(Entry { rank, binding: binding.clone() }));
        }
        merged
    }

    /// Equal for two handles on one shared set, while it lives: a quick, sufficient test of equality.
    #[inline]
    pub fn identity(&self) -> usize {
        self.0.as_ref().map_or(0, |set| Arc::as_ptr(set).addr())
    }

    #[inline]
    fn trie(&self) -> Option<&Trie> {
        self.0.as_ref().map(|set| &set.trie)
    }

    fn ranks(&self) -> Range<i64> {
        self.0.as_ref().map_or(0..0, |set| set.ranks.clone())
    }

    /// The entries whose prefixes `other` does not bind.
    fn unbound_in(&self, other: &Self) -> Entries<'_> {
        self.entries(other.trie(), |binding| other.uri(&binding.prefix).is_none())
    }

    /// The entries whose prefixes `other` does not bind to the same URI.
    fn new_to(&self, other: &Self) -> Entries<'_> {
        self.entries(other.trie(), |binding| !other.binds(&binding.prefix, &binding.uri))
    }

    /// The wanted entries in order. None that `skipped` has may be wanted.
    fn entries(&self, skipped: Option<&Trie>, is_wanted: impl Fn(&Binding) -> bool) -> Entries<'_> {
        let mut entries = Entries::new();
        self.trie().inspect(|trie| trie.unshared(skipped, &mut entries));
        entries.retain(|entry| is_wanted(&entry.binding));
        entries.sort_unstable_by_key(|entry| entry.rank);
        entries
    }

    /// Takes out the entry for `prefix`, if there is one, and puts in the new one.
    fn replace(&mut self, prefix: &str, new: Option<Entry>) {
        let (mut len, mut ranks) = (self.len(), self.ranks());
        let owned = |set| Arc::try_unwrap(set).map_or_else(|shared: Arc<Set>| shared.trie.clone(), |set| set.trie);
        let mut trie = self.0.take().map_or(Trie::Leaf(Vec::new()), owned);
        trie.edit(prefix, |leaf| {
            len -= leaf.extract_if(.., |entry| is_same(&entry.binding.prefix, prefix)).count();
            if let Some(new) = new {
                (len, ranks) = (len + 1, ranks.start.min(new.rank)..ranks.end.max(new.rank + 1));
                leaf.reserve_exact(1);
                leaf.insert(leaf.partition_point(|entry| entry.rank < new.rank), new);
            }
        });
        self.0 = (len > 0).then(|| Arc::new(Set { trie, len, ranks, listed: OnceLock::new() }));
    }
}

fn parts(entry: &Entry) -> (&str, &str) {
    (&entry.binding.prefix, &entry.binding.uri)
}

/// Sets are equal if they were declared alike. The same bindings, reached by another way, may count as different.
impl PartialEq for Namespaces {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.identity() == other.identity() || self.trie() == other.trie()
    }
}

impl<'a> FromIterator<(&'a str, &'a str)> for Namespaces {
    fn from_iter<I: IntoIterator<Item = (&'a str, &'a str)>>(bindings: I) -> Self {
        let mut namespaces = Self::default();
        bindings.into_iter().for_each(|(prefix, uri)| namespaces.bind(prefix, uri));
        namespaces
    }
}
