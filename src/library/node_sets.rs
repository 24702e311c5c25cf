//! `union`, `intersect` and `except`. With a few nodes on one side, they do not walk a long list that they have met before.

use std::cmp::Ordering;

use rustc_hash::FxHashMap;

use super::binding::{FromValue, builtins};
use super::nodes::in_document_order;
use super::sequences::splice;
use crate::model::{Item, Node, Result, Sequence};
use crate::runtime::{Builtin, Context, Recurring};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:union($a as node()*, $b as node()*) as node()*"
        [pure, nodes(Transmission), compares_identities, is(Union), phrase("combined with other nodes")] => union,
    "op:union-by-operands($a as node()*, $b as node()*) as node()*" [xslt1, pure, compares_identities] =>
        union_by_operands,
    "op:intersect($a as node()*, $b as node()*) as node()*"
        [pure, nodes(Transmission), compares_identities, is(Restriction), phrase("combined with other nodes")] =>
        intersect,
    "op:except($a as node()*, $b as node()*) as node()*"
        [pure, nodes(Transmission), compares_identities, is(Restriction), phrase("combined with other nodes")] =>
        except,
};

/// Looking up one node costs about as much as passing so many, and adding or removing one as `EDIT`.
const LOOK_UP: usize = 16;
const EDIT: usize = 128;

/// The nodes of a list in document order, without duplicates, so that one is found by a binary search.
#[derive(Clone, Default)]
struct NodeSet(Sequence);

impl NodeSet {
    /// `None` unless the list is so much longer than the other side, and keeps coming.
    fn of(context: &mut Context, list: &Sequence, other: &Sequence, ratio: usize) -> Result<Option<Self>> {
        let is_long = list.len() / ratio > other.len();
        let Some(set) = is_long.then(|| context.state::<Recurring<Self>>().visit(list)).flatten() else {
            return Ok(None);
        };
        if set.0.is_empty() {
            let sorted = sorted(list.clone())?;
            let is_same =
                sorted.len() == list.len() && list.iter().zip(&sorted).all(|(old, new)| old.as_node() == Some(new));
            set.0 = if is_same { list.clone() } else { sorted.into_iter().collect() };
        }
        Ok(Some(set.clone()))
    }

    /// Where a node is, or else where it belongs.
    fn find(&self, node: &Node) -> Result<usize, usize> {
        let (mut low, mut high) = (0, self.0.len());
        while low < high {
            let middle = low.midpoint(high);
            match self.0.item_at(middle).and_then(Item::as_node).cmp(&Some(node)) {
                Ordering::Less => low = middle + 1,
                Ordering::Equal => return Ok(middle),
                Ordering::Greater => high = middle,
            }
        }
        Err(low)
    }

    /// A set that was made by changing a few nodes is likely to be a work list, and so to be edited again.
    fn announced(context: &mut Context, nodes: Sequence, changed: usize) -> Sequence {
        if nodes.len() / EDIT > changed {
            context.state::<Recurring<Self>>().expect(nodes.clone(), Self(nodes.clone()));
        }
        nodes
    }

    /// The set with some nodes added, or else removed.
    fn edited(mut self, context: &mut Context, nodes: Sequence, adds: bool) -> Result<Sequence> {
        let changed = nodes.len();
        for node in nodes.into_iter().filter_map(Item::into_node) {
            self.0 = match (self.find(&node), adds) {
                (Err(place), true) => splice(context, self.0, place..place, node.into())?,
                (Ok(place), false) => splice(context, self.0, place..place + 1, Sequence::EMPTY)?,
                _ => self.0,
            };
        }
        Ok(Self::announced(context, self.0, changed))
    }
}

fn sorted(nodes: Sequence) -> Result<Vec<Node>> {
    Vec::from_value(nodes).map(in_document_order)
}

/// The longer first.
fn by_length(one: Sequence, other: Sequence) -> [Sequence; 2] {
    if one.len() < other.len() { [other, one] } else { [one, other] }
}

/// As in libxml2, trees come in the order in which the operands have them. So `($override | $default)[1]` works.
fn union_by_operands(context: &mut Context, left: Sequence, right: Sequence) -> Result<Sequence> {
    let tree_at = |list: &Sequence, place| Some(list.item_at(place)?.as_node()?.tree().serial());
    let mut ends =
        [&left, &right].into_iter().flat_map(|list| [0, list.len().wrapping_sub(1)].map(|it| tree_at(list, it)));
    if ends.by_ref().flatten().next().is_none_or(|first| ends.flatten().all(|other| other == first)) {
        return union(context, left, right);
    }
    let mut ranks = FxHashMap::default();
    let mut ranked = Vec::from_iter(left.into_iter().chain(right).filter_map(Item::into_node).map(|node| {
        let next = ranks.len();
        (*ranks.entry(node.tree().serial()).or_insert(next), node)
    }));
    ranked.sort();
    ranked.dedup();
    Ok(ranked.into_iter().map(|(_, node)| node).collect())
}

fn union(context: &mut Context, left: Sequence, right: Sequence) -> Result<Sequence> {
    let (longer, shorter) = if left.len() < right.len() { (&right, &left) } else { (&left, &right) };
    if let Some(set) = NodeSet::of(context, longer, shorter, EDIT)? {
        return set.edited(context, shorter.clone(), true);
    }
    let (changed, mut all) = (shorter.len(), Vec::from_value(left)?);
    all.extend(right.into_iter().filter_map(Item::into_node));
    Ok(NodeSet::announced(context, in_document_order(all).into_iter().collect(), changed))
}

fn intersect(context: &mut Context, left: Sequence, right: Sequence) -> Result<Sequence> {
    let [longer, shorter] = by_length(left, right);
    select(context, shorter, longer, true)
}

fn except(context: &mut Context, left: Sequence, right: Sequence) -> Result<Sequence> {
    match NodeSet::of(context, &left, &right, EDIT)? {
        Some(set) => set.edited(context, right, false),
        None => {
            let changed = right.len();
            select(context, left, right, false).map(|nodes| NodeSet::announced(context, nodes, changed))
        }
    }
}

/// Those of `nodes` that are among `others`, or those that are not.
fn select(context: &mut Context, nodes: Sequence, others: Sequence, is_member: bool) -> Result<Sequence> {
    if let Some(set) = NodeSet::of(context, &others, &nodes, LOOK_UP)? {
        return Ok(sorted(nodes)?.into_iter().filter(|node| set.find(node).is_ok() == is_member).collect());
    }
    let mut others = sorted(others)?.into_iter().peekable();
    let is_selected = |node: &Node| {
        while others.next_if(|other| other < node).is_some() {}
        (others.peek() == Some(node)) == is_member
    };
    Ok(sorted(nodes)?.into_iter().filter(is_selected).collect())
}
