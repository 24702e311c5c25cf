//! Axis steps, and document order.

use rustc_hash::FxHashSet;

use super::Machine;
use super::caches::Identity;
use super::sideways::Surveys;
use crate::eval::{Flow, Output};
use crate::model::tree::Axis;
use crate::model::{Error, Item, Node, NodeKind, Result, Sequence, TypeSet};
use crate::plan::{CacheSlot, Operand, Path, Step, Visit};

/// What a count along a sideways axis has learnt from earlier ones.
#[derive(Default)]
struct Counted {
    /// The first node of the last count, and how many that found from there on.
    milestone: Option<(Identity, usize)>,
    surveys: Surveys,
}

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
        let each = |machine: &mut Self, node| {
            machine.frames.current().set(visit.item, node);
            flow = machine.run_block(visit.body, out)?;
            let has_stopped =
                visit.stop.is_some_and(|stop| matches!(machine.frames.get(Operand::Shared(stop)).truth(), Ok(true)));
            Ok(if has_stopped { Flow::Satisfied } else { flow })
        };
        match &visit.join {
            Some(join) if let Some(origin) = self.frames.get(path.origins).as_node().cloned() => {
                self.frames.current().release(path.origins);
                self.search_sideways(&origin, &path.steps[0], join, visit.tally, each)?
            }
            _ => self.walk(path, each)?,
        };
        Ok(flow)
    }

    pub(super) fn count_nodes(&mut self, path: &Path, cache: Option<CacheSlot>) -> Result<Sequence> {
        if let Some((cache, origin)) =
            cache.and_then(|cache| Some((cache, self.frames.get(path.origins).as_node()?.clone())))
        {
            self.frames.current().release(path.origins);
            let (count, steps) = self.cache::<Counted>(cache).count(&origin, &path.steps[0]);
            self.runtime.budget.count_steps(steps as u64);
            return Ok(count.into());
        }
        let mut count = 0_i64;
        self.walk(path, |_, _| {
            count += 1;
            Ok(Flow::Done)
        })?;
        Ok(count.into())
    }

    /// A step does not go again where it has been from another origin.
    pub(super) fn distinct_step(&mut self, origins: Operand, step: &Step) -> Result<Sequence> {
        let descends = matches!(step.axis, Axis::Descendant | Axis::DescendantOrSelf);
        let (mut found, mut seen, mut top) = (Sequence::EMPTY, FxHashSet::default(), None::<Node>);
        let mut origins = self.take(origins);
        if step.axis == Axis::Preceding {
            origins = last_of_each_tree(origins);
        }
        for origin in origins {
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

impl Counted {
    /// How many nodes a step finds, and how many it had to pass.
    fn count(&mut self, origin: &Node, step: &Step) -> (usize, usize) {
        if let Some(count) = self.surveys.count(origin, step) {
            return (count, 1);
        }
        let (mut steps, mut rest, mut first) = (0, 0, None);
        for node in origin.axis(step.axis, &step.test) {
            first.get_or_insert_with(|| node.identity());
            if let Some((_, known)) = self.milestone.filter(|(milestone, _)| *milestone == node.identity()) {
                rest = known;
                break;
            }
            steps += 1;
        }
        // On the other axes, what lies beyond a node depends on where the walk began, or it is not passed again.
        if step.axis == Axis::PrecedingSibling {
            self.milestone = first.map(|first| (first, steps + rest)).or(self.milestone);
        }
        self.surveys.count_walk(origin, step, steps);
        (steps + rest, steps)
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

/// All that precedes a node also precedes the later ones of its tree.
fn last_of_each_tree(origins: Sequence) -> Sequence {
    let Some(mut nodes) = origins.iter().map(Item::into_node).collect::<Option<Vec<_>>>() else { return origins };
    nodes.sort();
    let trees = nodes.chunk_by(|one, next| one.tree().serial() == next.tree().serial());
    trees.filter_map(|nodes| nodes.last().cloned()).collect()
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
