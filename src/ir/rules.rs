//! Modes: template rules, ranked and indexed so that a node meets only those that could match it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::RoutineId;
use crate::model::{Item, NameId, NameTest, NodeKind, NodeTest, QName, TypeSet};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModeId(pub u32);

#[derive(Default)]
pub struct Mode {
    pub name: Option<QName>,
    /// In the order of their declaration, until the program is finished; then the best first.
    pub rules: Vec<Rule>,
    pub on_no_match: OnNoMatch,
    pub warns_on_no_match: bool,
    pub on_multiple_match: OnMultipleMatch,
    /// What the initial selection passes through if this is the initial mode.
    pub admission: Option<RoutineId>,
    by_name: [FxHashMap<NameId, Vec<u32>>; NODE_KINDS.len()],
    /// For the nodes whose name no rule mentions.
    by_kind: [Vec<u32>; NODE_KINDS.len()],
    for_other_items: Vec<u32>,
}

/// One branch of a template's pattern.
#[derive(Clone)]
pub struct Rule {
    /// What any matching item passes; `None` if it need not be a node.
    pub test: Option<NodeTest>,
    /// The rest of the pattern: takes the item, and gives a boolean. An error counts as no match.
    pub guard: Option<RoutineId>,
    pub template: RoutineId,
    /// The import precedences of the modules that the rule's own imports. Its own precedence is the range's end.
    pub imports: Range<u32>,
    pub priority: f64,
}

/// The built-in rule.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnNoMatch {
    #[default]
    TextOnlyCopy,
    ShallowCopy,
    DeepCopy,
    ShallowSkip,
    DeepSkip,
    Fail,
}

/// What happens when two templates of the same rank match.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum OnMultipleMatch {
    #[default]
    UseLast,
    /// The last is used after a warning.
    Warn,
    Fail,
}

const NODE_KINDS: [NodeKind; 7] = {
    use NodeKind::*;
    [Document, Element, Attribute, Text, Comment, ProcessingInstruction, Namespace]
};

impl Rule {
    pub fn precedence(&self) -> u32 {
        self.imports.end
    }

    /// Whether an item passes the test, given that the rule is among its `Mode::candidates`.
    #[inline]
    pub fn admits(&self, candidate: &Item) -> bool {
        match &self.test {
            None | Some(NodeTest::Kinds(_) | NodeTest::Named(_, NameTest::Name(_))) => true,
            Some(test) => candidate.as_node().is_some_and(|node| test.matches(node)),
        }
    }

    pub fn has_rank_of(&self, other: &Self) -> bool {
        self.precedence() == other.precedence() && self.priority == other.priority
    }
}

impl Mode {
    pub fn new(name: Option<QName>) -> Self {
        Self { name, ..Self::default() }
    }

    /// The places in `rules`, in ascending order, of all that might match `item`.
    #[inline]
    pub fn candidates(&self, item: &Item) -> &[u32] {
        let Item::Node(node) = item else { return &self.for_other_items };
        let (by_name, others) = (&self.by_name[node.kind() as usize], &self.by_kind[node.kind() as usize]);
        if by_name.is_empty() { others } else { node.name().and_then(|name| by_name.get(&name.id())).unwrap_or(others) }
    }

    /// Ranks the rules, once all are there.
    pub fn index(&mut self) {
        // Of two rules with one rank, the later wins.
        self.rules.reverse();
        self.rules.sort_by(|a, b| b.precedence().cmp(&a.precedence()).then(b.priority.total_cmp(&a.priority)));
        for (place, rule) in (0..).zip(&self.rules) {
            if let Some(NodeTest::Named(kind, NameTest::Name(name))) = &rule.test {
                self.by_name[*kind as usize].entry(name.id()).or_default().push(place);
                continue;
            }
            let kinds = rule.test.as_ref().map_or(TypeSet::NODES, NodeTest::kinds);
            for kind in NODE_KINDS.into_iter().filter(|kind| kinds.intersects(TypeSet::node(*kind))) {
                self.by_kind[kind as usize].push(place);
            }
            if rule.test.is_none() {
                self.for_other_items.push(place);
            }
        }
        for (by_name, others) in self.by_name.iter_mut().zip(&self.by_kind) {
            for places in by_name.values_mut() {
                places.extend(others);
                places.sort_unstable();
            }
        }
    }
}
