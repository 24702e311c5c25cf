//! Counts nodes for `xsl:number` and for positions in patterns.
//!
//! A count walks backwards and leaves milestones. It stops at the first that it meets, so that numbering all the
//! nodes of a tree, in any order, takes linear time.

use std::iter::{once, successors};

use rustc_hash::FxHashMap;

use super::per_tree::{FunctionId, about};
use crate::library::binding::builtins;
use crate::model::tree::{Axis, NodeIndex};
use crate::model::{Atomic, AtomicType, Function, Item, NameId, Node, NodeKind, NodeTest, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // The patterns are functions from a node to a boolean.
    "op:place-marker($node as node(), $level as xs:string, $count as item()?, $from as item()?) as xs:integer*" =>
        place_marker,
    "op:count-siblings($node as node(), $preceding as xs:boolean, $count as item()) as xs:integer" => count_siblings,
};

/// How many nodes lie between milestones.
const STRIDE: usize = 8;

/// The count that starts at each of some nodes.
type Milestones = FxHashMap<NodeIndex, i64>;

/// Milestones for each of the last few sets of values that the patterns' variables have had.
type Variants = Vec<(Vec<Captured>, Milestones)>;

const MOST_VARIANTS: usize = 64;
const MOST_CAPTURED_ITEMS: usize = 16;

/// Part of the value of a pattern's variable, in a form that keeps no tree alive.
#[derive(PartialEq)]
enum Captured {
    Length(usize),
    Node((u64, u32, u32)),
    Value(AtomicType, Text),
}

impl Captured {
    fn of(item: Item) -> Option<Self> {
        match item {
            Item::Node(node) => Some(Self::Node(node.identity())),
            Item::Atomic(Atomic::QName(_)) => None,
            Item::Atomic(value) => Some(Self::Value(value.atomic_type(), value.into_text())),
            _ => None,
        }
    }
}

enum Test {
    Pattern(Item),
    Like(NodeKind, Option<NameId>),
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum TestId {
    Pattern(FunctionId),
    Like(NodeKind, Option<NameId>),
}

impl Test {
    fn pattern(function: Function) -> Self {
        Self::Pattern(function.into())
    }

    fn matches(&self, context: &mut Context, node: &Node) -> Result<bool> {
        match self {
            Self::Pattern(function) => context.call(function, [node.clone().into()])?.truth(),
            Self::Like(kind, name) => Ok(node.kind() == *kind && node.name().map(|name| name.id()) == *name),
        }
    }

    /// `None` unless this, with what it adds to `captured`, settles what it matches.
    fn id(&self, captured: &mut Vec<Captured>) -> Option<TestId> {
        match self {
            Self::Pattern(Item::Function(function)) => {
                let (id, values) = FunctionId::with_captures(function)?;
                for value in values {
                    captured.push((value.len() <= MOST_CAPTURED_ITEMS).then(|| Captured::Length(value.len()))?);
                    value.iter().try_for_each(|item| Captured::of(item).map(|item| captured.push(item)))?;
                }
                Some(TestId::Pattern(id))
            }
            Self::Pattern(_) => None,
            Self::Like(kind, name) => Some(TestId::Like(*kind, *name)),
        }
    }
}

fn place_marker(
    context: &mut Context,
    node: Node,
    level: Text,
    count: Option<Function>,
    from: Option<Function>,
) -> Result<Sequence> {
    let count = count.map_or_else(|| Test::Like(node.kind(), node.name().map(|name| name.id())), Test::pattern);
    let from = from.map(Test::pattern);
    // libxslt writes a count of 0, and does not count an ancestor that `from` matches.
    let is_xslt1 = context.static_context().xslt1;
    if level.as_str() == "any" {
        let nodes = once(node.clone()).chain(node.all_before());
        let number = tally(context, &node, Axis::Preceding, nodes, &count, from.as_ref())?;
        return Ok((number > 0 || is_xslt1).then_some(number).into());
    }
    let mut numbers = Vec::new();
    for ancestor in successors(Some(node), Node::parent) {
        context.tick()?;
        let is_start = from.as_ref().map_or(Ok(false), |from| from.matches(context, &ancestor))?;
        if !(is_xslt1 && (is_start || ancestor.kind() == NodeKind::Document)) && count.matches(context, &ancestor)? {
            numbers.push(1 + siblings(context, &ancestor, Axis::PrecedingSibling, &count)?);
            if level.as_str() == "single" {
                break;
            }
        }
        if is_start {
            break;
        }
    }
    Ok(numbers.into_iter().rev().collect())
}

fn count_siblings(context: &mut Context, node: Node, preceding: bool, count: Function) -> Result<i64> {
    let axis = if preceding { Axis::PrecedingSibling } else { Axis::FollowingSibling };
    siblings(context, &node, axis, &Test::pattern(count))
}

fn siblings(context: &mut Context, node: &Node, axis: Axis, count: &Test) -> Result<i64> {
    tally(context, node, axis, node.axis(axis, &NodeTest::ANY), count, None)
}

/// How many of the nodes, which run along an axis in the tree of `origin`, are counted up to the first `from`.
fn tally(
    context: &mut Context,
    origin: &Node,
    axis: Axis,
    nodes: impl Iterator<Item = Node>,
    count: &Test,
    from: Option<&Test>,
) -> Result<i64> {
    let mut captured = Vec::new();
    let tests = count.id(&mut captured).zip(from.map_or(Some(None), |from| from.id(&mut captured).map(Some)));
    let topic = tests.map(|tests| (axis, tests));
    let known = topic.and_then(|topic| {
        let variants: &mut Variants = about(context, origin, topic);
        variants.iter().rposition(|(values, _)| *values == captured).map(|place| variants.remove(place).1)
    });
    let mut known = known.unwrap_or_default();
    let (mut total, mut passed) = (0, Vec::new());
    for (distance, node) in (1..).zip(nodes) {
        context.tick()?;
        if let Some(rest) = known.get(&node.place()) {
            total += rest;
            break;
        }
        if distance % STRIDE == 1 {
            passed.push((node.place(), total));
        }
        total += i64::from(count.matches(context, &node)?);
        if from.map_or(Ok(false), |from| from.matches(context, &node))? {
            break;
        }
    }
    if let Some(topic) = topic {
        known.extend(passed.into_iter().map(|(place, before)| (place, total - before)));
        let variants: &mut Variants = about(context, origin, topic);
        variants.drain(..variants.len().saturating_sub(MOST_VARIANTS));
        variants.push((captured, known));
    }
    Ok(total)
}
