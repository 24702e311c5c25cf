//! What a document has, for the error that it has no record.

use hashbrown::HashMap;

use super::Query;
use crate::model::tree::Axis;
use crate::model::{Error, ErrorKind, Node, NodeKind, NodeTest, QName};

/// How many of a document's element names an error lists.
const LISTED_NAMES: usize = 10;

/// Element names in the order of their first use, with how often each occurs.
#[derive(Default)]
pub struct Census {
    counts: Vec<(QName, usize)>,
    has_others: bool,
}

impl Census {
    /// Leaves out the first `skipped` elements.
    pub fn of(document: &Node, skipped: usize) -> Self {
        let (mut counts, mut places) = (Vec::new(), HashMap::new());
        let test = NodeTest::kind(NodeKind::Element);
        for name in document.axis(Axis::Descendant, &test).skip(skipped).filter_map(|element| element.name().cloned()) {
            let place = *places.entry(name.id()).or_insert(counts.len());
            match counts.get_mut(place) {
                Some((_, count)) => *count += 1,
                None => counts.push((name, 1)),
            }
        }
        Self { counts, has_others: false }
    }

    /// Adds that of a later part of the document.
    pub fn add(&mut self, later: Self) {
        for (name, more) in later.counts {
            match self.counts.iter().position(|(known, _)| *known == name) {
                Some(place) => self.counts[place].1 += more,
                None if self.counts.len() < LISTED_NAMES => self.counts.push((name, more)),
                None => self.has_others = true,
            }
        }
    }

    /// `name` is that of the document, where a run may have two.
    pub fn no_record(&self, query: &Query, name: Option<&str>) -> Error {
        let names = Vec::from_iter(self.counts.iter().take(LISTED_NAMES).map(|(name, count)| match name.uri() {
            "" => format!("{} ({count})", name.lexical()),
            uri => format!("{} in {uri} ({count})", name.lexical()),
        }));
        let rest = if self.has_others || self.counts.len() > LISTED_NAMES { " and others" } else { "" };
        let (Query { selection, option, .. }, names) = (query, names.join(", "));
        let (noun, place) = match name.filter(|_| !query.selects_pairs) {
            Some(name) => ("record", format!(" of {name}")),
            None => ("pair", String::new()),
        };
        let message = format!("{selection} selects no {noun}{place}; the document's elements are {names}{rest}");
        Error::new(ErrorKind::Dynamic, message)
            .with_help(format!("choose the {noun}s with {option}; //*:name matches a name in any namespace"))
    }
}
