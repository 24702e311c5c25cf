//! The axes that run sideways: along the siblings of a node, or along all that precedes or follows it.
//!
//! From each of many origins, such a walk passes much the same nodes. Once the walks within one parent or tree have cost
//! more than listing those nodes, a *survey* lists them. A count is then a subtraction, and a search uses an index.

use std::ops::Range;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::Machine;
use super::caches::Identity;
use super::index::Indexes;
use super::joins::LONG_BUCKET;
use super::paths::until_stopped;
use super::tallies::Tally;
use crate::eval::Flow;
use crate::model::tree::{Axis, NodeIndex};
use crate::model::{Node, NodeKind, Result};
use crate::plan::{CacheSlot, Join, Slot, Step};

/// A shorter walk is not worth remembering.
const LONG_WALK: usize = 24;
/// A survey and its index cost about as much as so many walks past all the nodes.
const FREE_WALKS: usize = 3;
/// So many parents or trees may take turns.
const PLACES: usize = 8;

/// Those of one step. The most recent is the last.
#[derive(Default)]
pub struct Surveys(Vec<Survey>);

#[derive(Default)]
struct Survey {
    /// The parent or the root.
    scope: Identity,
    steps: usize,
    /// Of all the nodes that the step can find from within the scope, in document order. They keep no tree alive.
    places: Option<Rc<[NodeIndex]>>,
    indexes: Indexes,
    /// By `Candidates::name`.
    tallies: FxHashMap<usize, Tally>,
}

/// The node that holds all which the step can find, and the axis that leads from it to them.
fn scope(origin: &Node, axis: Axis) -> Option<(Node, Axis)> {
    match axis {
        _ if matches!(origin.kind(), NodeKind::Attribute | NodeKind::Namespace) => None,
        Axis::Preceding | Axis::Following => Some((origin.root(), Axis::Descendant)),
        _ => Some((origin.parent()?, Axis::Child)),
    }
}

/// Which of the places lie on the axis. On the preceding axis, the origin's ancestors are among them.
fn reach(places: &[NodeIndex], origin: &Node, axis: Axis) -> Range<usize> {
    let before = |bound| places.partition_point(|place| *place < bound);
    if axis.is_reverse() { 0..before(origin.place()) } else { before(origin.place_after())..places.len() }
}

impl Surveys {
    fn find(&mut self, scope: Identity) -> Option<&mut Survey> {
        let place = self.0.iter().rposition(|survey| survey.scope == scope)?;
        self.0[place..].rotate_left(1);
        self.0.last_mut()
    }

    /// The survey that covers an origin, if it has been made.
    #[inline]
    fn made(&mut self, origin: &Node, axis: Axis) -> Option<(Rc<[NodeIndex]>, &mut Survey)> {
        self.0.iter().find(|survey| survey.places.is_some())?;
        let survey = self.find(scope(origin, axis)?.0.identity())?;
        Some((survey.places.clone()?, survey))
    }

    /// Notes a walk that has passed so many nodes.
    pub fn count_walk(&mut self, origin: &Node, step: &Step, length: usize) {
        let Some((scope, axis)) = (length >= LONG_WALK).then(|| scope(origin, step.axis)).flatten() else { return };
        if self.find(scope.identity()).is_none() {
            self.0.drain(..(self.0.len() + 1).saturating_sub(PLACES));
            self.0.push(Survey { scope: scope.identity(), ..Survey::default() });
        }
        let Some(survey) = self.0.last_mut().filter(|survey| survey.places.is_none()) else { return };
        let has_doubled = (survey.steps + length).ilog2() > survey.steps.max(1).ilog2();
        survey.steps += length;
        if has_doubled && scope.axis(axis, &step.test).nth(survey.steps / FREE_WALKS).is_none() {
            survey.places = Some(scope.axis(axis, &step.test).map(|node| node.place()).collect());
        }
    }

    /// How many nodes a step finds, if a survey can tell.
    pub fn count(&mut self, origin: &Node, step: &Step) -> Option<usize> {
        let (places, _) = self.made(origin, step.axis)?;
        let is_listed = |ancestor: &Node| places.binary_search(&ancestor.place()).is_ok();
        let ancestors =
            (step.axis == Axis::Preceding).then(|| origin.axis(Axis::Ancestor, &step.test).filter(is_listed).count());
        Some(reach(&places, origin, step.axis).len() - ancestors.unwrap_or(0))
    }
}

impl Machine<'_> {
    /// Visits those nodes of a step that may have the wanted keys, in the order of its axis. With a `tally` to count
    /// them in, it may skip those that it has counted before.
    pub(super) fn search_sideways(
        &mut self,
        origin: &Node,
        step: &Step,
        join: &Join,
        tally: Option<Slot>,
        mut visit: impl FnMut(&mut Self, Node) -> Result<Flow>,
    ) -> Result<Flow> {
        let mut visit = |machine: &mut Self, node| machine.tick().and_then(|()| visit(machine, node));
        if let Some((places, survey)) = self.surveys(join.cache).made(origin, step.axis) {
            let (mut indexes, wanted) = (survey.indexes.clone(), self.wanted_by(join)?);
            let all = places.iter().map(|place| origin.at_place(*place).into());
            let found = self.search_by(join, &wanted, &mut indexes, all)?;
            self.with_survey(join, origin, step, |survey| survey.indexes = indexes);
            if let Some((name, bucket)) = found.as_ref().and_then(|found| Some((found.name(), found.only_bucket()?))) {
                let Range { start, end } = reach(&places, origin, step.axis);
                let [start, end] = [start, end].map(|bound| bucket.partition_point(|(_, offset)| *offset < bound));
                let node = |place: usize| origin.at_place(places[bucket[place].1]);
                // On the preceding axis the ancestors leave gaps in the run.
                if let Some(slot) = tally.filter(|_| end - start > LONG_BUCKET && step.axis != Axis::Preceding)
                    && let Some(known) = self.with_survey(join, origin, step, |survey| survey.tallies.remove(&name))
                    && let mut tally = known.unwrap_or_default()
                    && tally.aim_at(&wanted).is_some()
                {
                    let farthest = |place| node(if step.axis.is_reverse() { place } else { end - 1 - place });
                    tally.count(self, slot, end - start, |machine, place| visit(machine, farthest(place)))?;
                    self.with_survey(join, origin, step, |survey| survey.tallies.insert(name, tally));
                    return Ok(Flow::Done);
                }
                let nodes = (start..end).map(node);
                return match step.axis.is_reverse() {
                    true => until_stopped(nodes.rev().filter(|it| !it.contains(origin.place())), |it| visit(self, it)),
                    false => until_stopped(nodes, |node| visit(self, node)),
                };
            }
        }
        let mut length = 0;
        let flow =
            until_stopped(origin.axis(step.axis, &step.test).inspect(|_| length += 1), |node| visit(self, node))?;
        self.surveys(join.cache).count_walk(origin, step, length);
        Ok(flow)
    }

    /// It is looked up each time, as computing a key may lead to another search here.
    fn with_survey<T>(
        &mut self,
        join: &Join,
        origin: &Node,
        step: &Step,
        act: impl FnOnce(&mut Survey) -> T,
    ) -> Option<T> {
        self.surveys(join.cache).made(origin, step.axis).map(|(_, survey)| act(survey))
    }

    fn surveys(&mut self, cache: CacheSlot) -> &mut Surveys {
        self.cache(cache)
    }
}
