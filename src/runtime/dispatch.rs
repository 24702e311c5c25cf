//! Which method does each operation.

use super::{Machine, Services, special};
use crate::eval::{Flow, Output, Runtime};
use crate::model::{Result, Sequence};
use crate::plan::{Action, Computation, Label, Operand, Slot};

impl<'run> Runtime<'run> for Services<'run> {
    /// The two operations that can call routines are kept apart, so that a recursion through them has small frames.
    #[inline(always)]
    fn compute(machine: &mut Machine<'run>, computation: &'run Computation, to: Slot) -> Result<()> {
        match computation {
            Computation::Builtin(call) => machine.call_builtin(call, to),
            Computation::Memoize(memoize) => machine.memoized(memoize, to),
            _ => machine.compute_value(computation, to),
        }
    }

    /// Every arm ends in a jump, so this function leaves no frame on the native stack.
    #[inline(never)]
    fn perform(machine: &mut Machine<'run>, action: &'run Action, out: &mut Output<'_, '_>) -> Result<Flow> {
        match action {
            Action::Apply(apply) => machine.apply(apply, out),
            Action::Element(element) => machine.element(element, out),
            Action::Leaf(leaf) => machine.leaf(leaf, out),
            Action::ShallowCopy(copy) => machine.shallow_copy(copy, out),
            Action::Walk(path, None) => machine.send_nodes(path, out),
            Action::Walk(path, Some(visit)) => machine.visit_nodes(path, visit, out),
            Action::Document { content, base_uri } => machine.document(*content, base_uri, out),
            Action::DeepCopy { source, copy_namespaces, base_uri } => {
                machine.deep_copy(*source, *copy_namespaces, base_uri, out)
            }
            Action::ResultDocument(document) => machine.result_document(document),
            Action::Hoisted(hoisted) => machine.hoisted(hoisted, out),
            Action::OfferLoop(hot) => machine.offer_loop(hot, out),
            Action::Probe(probe) => machine.probe(probe, out),
            Action::Produce(call) => machine.produce(call, out),
            Action::Raise(slot) => machine.raise(*slot),
        }
    }

    #[inline(always)]
    fn run_specialised(
        machine: &mut Machine<'run>,
        first: Label,
        at: &mut Label,
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        special::run(machine, first, at, out).map(|()| Flow::Done)
    }

    #[inline(always)]
    fn tick(machine: &mut Machine<'run>) -> Result<()> {
        machine.tick()
    }

    #[inline(always)]
    fn count_writing(&mut self, value: &Sequence) {
        self.budget.count_writing(value);
    }

    #[inline(always)]
    fn offer_routine(machine: &mut Machine<'run>, out: &mut Output<'_, '_>) -> Result<Option<Flow>> {
        if super::backend::count_call(machine.running, machine.frames.plan.routine) {
            Ok(None)
        } else {
            machine.run_hot_routine(out)
        }
    }

    fn call_returned(&mut self, flow: &Result<Flow>, out: &mut Output<'_, '_>) {
        self.meter.iter_mut().for_each(|meter| meter.leave(flow, out));
    }
}

impl<'run> Machine<'run> {
    #[inline(never)]
    fn compute_value(&mut self, computation: &'run Computation, to: Slot) -> Result<()> {
        let value = match computation {
            Computation::Builtin(call) => return self.call_builtin(call, to),
            Computation::Memoize(memoize) => return self.memoized(memoize, to),
            Computation::Convert(value, check) => check.apply(self.take(*value))?,
            Computation::Concatenate(parts) => self.concatenate(parts)?,
            Computation::Arithmetic { operator, operands, is_compatible } => {
                self.arithmetic(*operator, *operands, *is_compatible)?
            }
            Computation::Compare(operands, comparator, cache) => {
                let [left, right] = operands.map(|operand| self.take(operand));
                self.compare(left, right, comparator, *cache)?
            }
            Computation::CompareToRange(operands, comparator) => self.compare_to_range(*operands, comparator)?,
            Computation::Range(bounds) => {
                let bounds = self.bounds(*bounds);
                self.range(bounds)?
            }
            Computation::InstanceOf(value, required) => self.look_at(*value, |value| required.matches(value)).into(),
            Computation::Cast(value, cast) => super::operators::cast(self.take(*value), cast)?,
            Computation::Castable(value, cast) => {
                super::operators::cast(self.take(*value).atomize()?, cast).is_ok().into()
            }
            Computation::Count(items) => self.look_at(*items, Sequence::len).into(),
            Computation::Exists(items) => self.look_at(*items, |items| !items.is_empty()).into(),
            Computation::Supplied(value) => self.look_at(*value, |value| !value.is_unset()).into(),
            Computation::Present(value) => super::operators::present(self.take(*value))?,
            Computation::Fail(error) => return Err(error.clone()),
            Computation::LastItem(items) => self.look_at(*items, |items| items.get(items.len().wrapping_sub(1))).into(),
            Computation::Pick(operands, selector) => {
                let [items, by] = operands.map(|operand| self.take(operand));
                self.pick(items, by, selector)?
            }
            Computation::Select { index, by, items, selector } => self.select(*index, *by, *items, selector)?,
            Computation::Keeps { predicate, position } => {
                let (predicate, position) = (self.take(*predicate), self.frames.get(Operand::Shared(*position)));
                self.keeps(&predicate, position.as_integer().unwrap_or(0))?.into()
            }
            Computation::DocumentOrder(items) => super::paths::in_document_order(self.take(*items))?,
            Computation::DistinctStep(origins, step) => self.distinct_step(*origins, step)?,
            Computation::CountPath(path, cache) => self.count_nodes(path, *cache)?,
            Computation::Narrow(items, join) => self.narrow(*items, join)?,
        };
        self.frames.current().set(to, value);
        Ok(())
    }

    #[inline(never)]
    fn raise(&mut self, slot: Slot) -> Result<Flow> {
        self.frames.slot(slot).raise_deferred().map(|()| Flow::Done)
    }

    /// Runs a block that leaves a value in a slot, and takes that.
    pub(super) fn value_of_block(&mut self, block: Label, result: Slot) -> Result<Sequence> {
        self.run_block(block, &mut Output::collector())?;
        Ok(self.take(Operand::Last(result)))
    }
}
