//! Borrowed paths, such as `@id` or `../title[1]`. No node on the way gets a handle.

use super::comparisons::{Comparable, is_scanned, with_any_of};
use super::finish;
use crate::eval::{Frame, Running};
use crate::ir::CompareStyle;
use crate::model::atomic::Comparison;
use crate::model::tree::NodeRef;
use crate::model::{AtomicType, Sequence};
use crate::plan::{BorrowedPath, CacheSlot, Choice, Comparand, Hop, Operand, Slot};
use crate::runtime::caches::{Caches, Identity};

const LARGE_COUNT: i64 = 32;

/// Visits the nodes of a path until `visit` gives true, and tells whether it did.
#[inline(always)]
fn any<'a>(
    frame: &'a Frame<'_>,
    path: &'a BorrowedPath,
    mut visit: impl FnMut(NodeRef<'a>) -> Option<bool>,
) -> Option<bool> {
    any_from(frame, frame.get(Operand::Shared(path.origin)).as_node()?.borrowed()?, &path.hops, &mut visit)
}

fn any_from<'a>(
    frame: &Frame<'_>,
    mut node: NodeRef<'a>,
    mut hops: &'a [Hop],
    visit: &mut impl FnMut(NodeRef<'a>) -> Option<bool>,
) -> Option<bool> {
    while let [hop, later @ ..] = hops {
        let mut nodes = node.step(&hop.step);
        if hop.choice == Choice::All {
            for node in nodes {
                if if later.is_empty() { visit(node)? } else { any_from(frame, node, later, visit)? } {
                    return Some(true);
                }
            }
            return Some(false);
        }
        let chosen = if hop.choice == Choice::Nth(0) { nodes.next() } else { choose(frame, node, hop)? };
        match chosen {
            Some(chosen) => (node, hops) = (chosen, later),
            None => return Some(false),
        }
    }
    visit(node)
}

/// The node that a hop chooses by its position.
#[inline(never)]
fn choose<'a>(frame: &Frame<'_>, origin: NodeRef<'a>, hop: &'a Hop) -> Option<Option<NodeRef<'a>>> {
    let index = match hop.choice {
        Choice::Nth(index) => index,
        Choice::At(slot) => usize::try_from(frame.get(Operand::Shared(slot)).as_integer()?).ok()?.checked_sub(1)?,
        Choice::All | Choice::Last => return Some(origin.step(&hop.step).last()),
    };
    Some(origin.step(&hop.step).enumerate().find_map(|(place, node)| (place == index).then_some(node)))
}

/// The one node of a path, or none. It declines if there are more.
#[inline(always)]
fn lone<'a>(frame: &'a Frame<'_>, path: &'a BorrowedPath) -> Option<Option<NodeRef<'a>>> {
    let mut found = None;
    any(frame, path, |node| found.replace(node).is_none().then_some(false))?;
    Some(found)
}

#[inline(never)]
pub fn exists(frame: &Frame<'_>, path: &BorrowedPath) -> Option<bool> {
    any(frame, path, |_| Some(true))
}

#[inline(never)]
pub fn nodes(frame: &mut Frame<'_>, path: &BorrowedPath, to: Slot) -> Option<()> {
    if path.is_single {
        return match lone(frame, path)?.map(NodeRef::to_node) {
            Some(node) => finish(frame, [], to, node),
            None => finish(frame, [], to, Sequence::EMPTY),
        };
    }
    let mut nodes = Sequence::EMPTY;
    any(frame, path, |node| {
        nodes.push(node.to_node().into());
        Some(false)
    })?;
    finish(frame, [], to, nodes)
}

/// A loop over positions asks for the same count at each turn, so a large one is remembered.
#[inline(never)]
pub fn count(
    frame: &mut Frame<'_>,
    (path, cache): &(BorrowedPath, Option<CacheSlot>),
    caches: &mut Caches,
    running: &Running,
    to: Slot,
) -> Option<()> {
    let origin = frame.get(Operand::Shared(path.origin)).as_node()?;
    if let Some(&mut (node, count)) = cache.and_then(|cache| caches.find::<(Identity, i64)>(running, cache))
        && node == origin.identity()
    {
        return finish(frame, [], to, count);
    }
    let mut count = 0_i64;
    any(frame, path, |_| {
        count += 1;
        Some(false)
    })?;
    if let (Some(cache), LARGE_COUNT..) = (cache, count) {
        *caches.get(running, *cache) = (origin.identity(), count);
    }
    finish(frame, [], to, count)
}

#[inline(never)]
pub fn value(frame: &mut Frame<'_>, path: &BorrowedPath, target: AtomicType, to: Slot) -> Option<()> {
    let value = target.convert_node(lone(frame, path)??)?;
    finish(frame, [], to, value)
}

#[inline(never)]
pub fn compare(
    frame: &Frame<'_>,
    (path, other): &(BorrowedPath, Comparand),
    comparison: Comparison,
    style: CompareStyle,
) -> Option<bool> {
    let right = match other {
        Comparand::Value(value) if frame.get(*value).single().is_none() => {
            let value = frame.get(*value);
            return is_scanned(value, style)
                .then(|| any(frame, path, |node| with_any_of(Comparable::of_node(node), comparison, style, value)))?;
        }
        Comparand::Value(value) => Comparable::at(frame.get(*value), 0)?,
        Comparand::Path(other) => match lone(frame, other)? {
            Some(node) => Comparable::of_node(node),
            None => return (style != CompareStyle::Value).then(|| exists(frame, path).map(|_| false))?,
        },
    };
    let holds = |node| Comparable::of_node(node).holds(comparison, style, right);
    if style == CompareStyle::Value { holds(lone(frame, path)??) } else { any(frame, path, holds) }
}
