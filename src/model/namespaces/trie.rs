//! Bindings by prefix, in a persistent hash trie: a changed copy shares all but one path with its original.
//!
//! The maps of `imbl` copy kilobytes for each change, and cannot list what two of them do not share.

use std::hash::Hasher;
use std::sync::OnceLock;

use siphasher::sip::SipHasher13;
use smallvec::SmallVec;
use triomphe::Arc;

use crate::model::QName;

/// The most entries in a leaf. Nearly every document has fewer namespaces, and so never computes a hash.
pub const LEAF: usize = 16;

#[derive(Debug)]
pub struct Binding {
    pub prefix: Box<str>,
    pub uri: Box<str>,
    name: OnceLock<QName>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Entry {
    /// Ascends in the order of declaration.
    pub rank: i64,
    pub binding: Arc<Binding>,
}

pub type Entries<'a> = SmallVec<[&'a Entry; LEAF]>;

#[derive(Clone, Debug, PartialEq)]
pub enum Trie {
    /// In the order of their ranks.
    Leaf(Vec<Entry>),
    /// Parted by the next bit of the prefix's hash.
    Branch([Arc<Trie>; 2]),
}

impl Binding {
    pub fn new(prefix: &str, uri: &str) -> Arc<Self> {
        Arc::new(Self { prefix: prefix.into(), uri: uri.into(), name: OnceLock::new() })
    }

    /// The name of its namespace node. That of the default namespace has none.
    pub fn name(&self) -> Option<&QName> {
        (!self.prefix.is_empty()).then(|| self.name.get_or_init(|| QName::unqualified(&self.prefix)))
    }
}

impl PartialEq for Binding {
    fn eq(&self, other: &Self) -> bool {
        is_same(&self.prefix, &other.prefix) && self.uri == other.uri
    }
}

impl Trie {
    #[inline]
    pub fn get(&self, prefix: &str) -> Option<&Binding> {
        let entries = match self {
            Self::Leaf(entries) => entries,
            Self::Branch(_) => self.leaf(hash(prefix)),
        };
        entries.iter().map(|entry| &*entry.binding).find(|binding| is_same(&binding.prefix, prefix))
    }

    fn leaf(&self, bits: u64) -> &[Entry] {
        match self {
            Self::Leaf(entries) => entries,
            Self::Branch(halves) => halves[side(bits)].leaf(bits >> 1),
        }
    }

    /// Lets `change` edit the leaf in which `prefix` belongs. Whatever is shared on the way there is copied first.
    pub fn edit(&mut self, prefix: &str, change: impl FnOnce(&mut Vec<Entry>)) {
        let (mut node, mut depth, mut bits) = (self, 0, None);
        while let Self::Branch(halves) = node {
            node = Arc::make_mut(&mut halves[side(*bits.get_or_insert_with(|| hash(prefix)) >> depth)]);
            depth += 1;
        }
        let Self::Leaf(entries) = node else { return };
        change(entries);
        if entries.len() > LEAF && depth < u64::BITS {
            let (low, high) = entries.drain(..).partition(|entry| side(hash(&entry.binding.prefix) >> depth) == 0);
            *node = Self::Branch([low, high].map(|half| Arc::new(Self::Leaf(half))));
        }
    }

    /// Adds to `found` every entry that `other` lacks, and some that it has. What the two share is never visited.
    pub fn unshared<'a>(&'a self, other: Option<&Self>, found: &mut Entries<'a>) {
        match (self, other) {
            (_, Some(other)) if std::ptr::eq(self, other) => {}
            (Self::Leaf(ours), Some(Self::Leaf(theirs))) => {
                let shared = ours.iter().zip(theirs).take_while(|(our, their)| our.binding == their.binding).count();
                found.extend(&ours[shared..]);
            }
            (Self::Leaf(ours), _) => found.extend(ours),
            (Self::Branch(ours), Some(Self::Branch(theirs))) => {
                ours.iter().zip(theirs).for_each(|(our, their)| our.unshared(Some(their), found));
            }
            (Self::Branch(ours), _) => ours.iter().for_each(|half| half.unshared(None, found)),
        }
    }
}

fn hash(prefix: &str) -> u64 {
    let mut hasher = SipHasher13::new();
    hasher.write(prefix.as_bytes());
    hasher.finish()
}

fn side(bits: u64) -> usize {
    usize::from(bits & 1 == 1)
}

/// An empty string points nowhere, and `memcmp` takes a hundred cycles to read none of that.
#[inline]
pub fn is_same(one: &str, other: &str) -> bool {
    one.len() == other.len() && (one.is_empty() || one == other)
}
