//! Axis steps, and document order.

use rustc_hash::FxHashSet;

use super::Machine;
use super::caches::Identity;
use crate::eval::{Flow, Output};
use crate::model::tree::Axis;
use crate::model::{Error, Item, Node, NodeKind, Result, Sequence, TypeSet};
use crate::plan::{CacheSlot, Operand, Path, Step, Visit};

/// A sibling that a count has passed, and how many it found from there on.
#[derive(Default)]
struct Milestone(Option<(Identity, i64)>);

/// Runs `each` on the items until one does not end in `Flow::Done`.
#[inline(always)]
pub fn until_stopped<T>(items: impl IntoIterator<Item = T>, mut each: impl FnMut(T) -> Result<Flow>) -> Result<Flow> {
    for item in items {
        match each(item)? {
            Flow::Done => {}
            stopped => return Ok(stopped),
        }
    }
    Ok(Flow::Done)
}

impl<'run> Machine<'run> {
    /// Visits the nodes of a path as they are found.
    #[inline(always)]
    fn walk(&mut self, path: &Path, mut visit: impl FnMut(&mut Self, Node) -> Result<Flow>) -> Result<Flow> {
        until_stopped(self.take(path.origins), |origin| {
            let origin = as_origin(origin, &path.steps[0])?;
            self.walk_from(&origin, &path.steps, &mut visit)
        })
    }

    fn walk_from(
        &mut self,
        origin: &Node,
        steps: &[Step],
        visit: &mut impl FnMut(&mut Self, Node) -> Result<Flow>,
    ) -> Result<Flow> {
        let (step, later) = (&steps[0], &steps[1..]);
        until_stopped(origin.axis(step.axis, &step.test), |node| {
            self.tick()?;
            if later.is_empty() { visit(self, node) } else { self.walk_from(&node, later, visit) }
        })
    }

    #[inline(never)]
    pub(super) fn send_nodes(&mut self, path: &Path, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.walk(path, |_, node| out.push(node.into()))
    }

    #[inline(never)]
    pub(super) fn visit_nodes(&mut self, path: &Path, visit: &Visit, out: &mut Output<'_, '_>) -> Result<Flow> {
        let mut flow = Flow::Done;
        self.walk(path, |machine, node| {
            machine.frames.current().set(visit.item, node);
            flow = machine.run_block(visit.body, out)?;
            let has_stopped =
                visit.stop.is_some_and(|stop| matches!(machine.frames.get(Operand::Shared(stop)).truth(), Ok(true)));
            Ok(if has_stopped { Flow::Satisfied } else { flow })
        })?;
        Ok(flow)
    }

    pub(super) fn count_nodes(&mut self, path: &Path, cache: Option<CacheSlot>) -> Result<Sequence> {
        let known = cache.and_then(|cache| self.cache::<Milestone>(cache).0);
        let (mut count, mut first) = (0, None);
        self.walk(path, |_, node| {
            first.get_or_insert_with(|| node.identity());
            let rest = known.filter(|(milestone, _)| *milestone == node.identity());
            count += rest.map_or(1, |(_, rest)| rest);
            Ok(if rest.is_some() { Flow::Satisfied } else { Flow::Done })
        })?;
        if let Some((cache, first)) = cache.zip(first) {
            *self.cache(cache) = Milestone(Some((first, count)));
        }
        Ok(count.into())
    }

    /// A step does not go again where it has been from another origin.
    pub(super) fn distinct_step(&mut self, origins: Operand, step: &Step) -> Result<Sequence> {
        let descends = matches!(step.axis, Axis::Descendant | Axis::DescendantOrSelf);
        let (mut found, mut seen, mut top) = (Sequence::EMPTY, FxHashSet::default(), None::<Node>);
        for origin in self.take(origins) {
            self.tick()?;
            let origin = as_origin(origin, step)?;
            let mut nodes = origin.axis(step.axis, &step.test);
            if !descends {
                nodes.take_while(|node| seen.insert(node.identity())).try_for_each(|node| found.append(node.into()))?;
            } else if !top.as_ref().is_some_and(|top| is_descendant(&origin, top)) {
                nodes.try_for_each(|node| found.append(node.into()))?;
                top = Some(origin.clone());
            }
        }
        Ok(found)
    }
}

pub fn in_document_order(items: Sequence) -> Result<Sequence> {
    if items.len() < 2 || !items.types().intersects(TypeSet::NODES) {
        return Ok(items);
    }
    let mut nodes: Vec<Node> = items.iter().filter_map(Item::into_node).collect();
    if nodes.is_empty() || (nodes.len() == items.len() && nodes.is_sorted_by(|a, b| a < b)) {
        return Ok(items);
    }
    if nodes.len() < items.len() {
        return Err(Error::dynamic("XPTY0018", "the path gives both nodes and other items"));
    }
    nodes.sort();
    nodes.dedup();
    Ok(nodes.into_iter().collect())
}

fn is_descendant(node: &Node, top: &Node) -> bool {
    let is_child = !matches!(node.kind(), NodeKind::Attribute | NodeKind::Namespace);
    is_child && node.tree().serial() == top.tree().serial() && top.contains(node.place())
}

#[inline(always)]
fn as_origin(item: Item, step: &Step) -> Result<Node> {
    match item {
        Item::Node(node) => Ok(node),
        other => Err(not_a_node(&other, step)),
    }
}

#[cold]
fn not_a_node(item: &Item, step: &Step) -> Error {
    Error::dynamic("XPTY0020", format!("the {} axis starts from a node, not {}", step.axis.name(), item.describe()))
}
