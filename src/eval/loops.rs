//! Loops.

use super::Machine;
use super::output::{Flow, Output};
use super::scalar::Scalar;
use crate::ir::{Expr, Iterate, Kind, Loop, Variable};
use crate::model::{Item, Result, Sequence};

/// Runs `turn` on each of `items` until one does not end in `Flow::Done`.
#[inline(always)]
pub fn until_stopped<T>(items: impl IntoIterator<Item = T>, mut turn: impl FnMut(T) -> Result<Flow>) -> Result<Flow> {
    for item in items {
        match turn(item)? {
            Flow::Done => {}
            stopped => return Ok(stopped),
        }
    }
    Ok(Flow::Done)
}

impl<'run> Machine<'run> {
    /// Binds the loop's variables for each item of its source, and runs `turn` with the position.
    #[inline(always)]
    fn each(&mut self, each: &'run Loop, mut turn: impl FnMut(&mut Self, i64) -> Result<Flow>) -> Result<Flow> {
        let mut position = 0;
        let mut visit = |machine: &mut Self| {
            machine.tick()?;
            position += 1;
            if let Some(variable) = each.position {
                machine.slots.set_integer(variable, position);
            }
            turn(machine, position)
        };
        let (source, known) = match &each.source.kind {
            Kind::Remembered(remembered) => (&remembered.body, self.recall(remembered)?),
            _ => (&each.source, None),
        };
        if each.size.is_none() && known.is_none() {
            let mut take = |machine: &mut Self, item| {
                machine.slots.set(each.item, item);
                visit(machine)
            };
            match &source.kind {
                Kind::Step(step) => return self.walk(step, source, |machine, node| take(machine, node.into())),
                // The slot of the filter's size may be one that this loop's body uses.
                Kind::Filter(filter) if filter.size.is_none() => return self.stream(filter, &mut take),
                _ => {}
            }
        }
        let mut source = known.map_or_else(|| self.value(source), Ok)?;
        if let Some(join) = each.join {
            source = self.narrow(each, join, source)?;
        }
        if let Some(variable) = each.size {
            self.slots.set(variable, source.len().into());
        }
        if source.is_packed() {
            return until_stopped((0..).map_while(|index| source.integer_at(index)), |integer| {
                self.slots.set_integer(each.item, integer);
                visit(self)
            });
        }
        until_stopped(source, |item| {
            self.slots.set(each.item, item.into());
            visit(self)
        })
    }

    #[inline(never)]
    pub(super) fn for_each(&mut self, each: &'run Loop, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.each(each, |machine, _| machine.push(&each.body, out))
    }

    #[inline(never)]
    pub(super) fn filter(&mut self, each: &'run Loop, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.each_kept(each, |_, item| out.append(item))
    }

    #[inline(never)]
    pub(super) fn count_kept(&mut self, filter: &'run Loop) -> Scalar {
        let mut count = 0;
        let counted = self.stream(filter, &mut |_, _| {
            count += 1;
            Ok(Flow::Done)
        });
        self.scalar_from(counted.map(|_| Scalar::Integer(count)))
    }

    /// Hands on what a filter keeps as it is found. The taker runs on top of the filter's stack.
    #[inline(never)]
    fn stream(
        &mut self,
        filter: &'run Loop,
        take: &mut dyn FnMut(&mut Self, Sequence) -> Result<Flow>,
    ) -> Result<Flow> {
        self.with_room(|machine| machine.each_kept(filter, take))
    }

    #[inline(always)]
    fn each_kept(
        &mut self,
        each: &'run Loop,
        mut take: impl FnMut(&mut Self, Sequence) -> Result<Flow>,
    ) -> Result<Flow> {
        self.each(each, |machine, position| {
            let keep = match machine.scalar(&each.body) {
                Scalar::True => true,
                Scalar::False => false,
                other => machine.selects(other, position).map_err(|error| machine.placed(error, &each.body))?,
            };
            if !keep {
                return Ok(Flow::Done);
            }
            let item = machine.slots.take(each.item);
            take(machine, item)
        })
    }

    fn selects(&mut self, predicate: Scalar, position: i64) -> Result<bool> {
        let predicate = self.boxed(predicate)?;
        match predicate.single() {
            Some(Item::Atomic(number)) if number.is_numeric() => self.is_position(number, position),
            _ => predicate.truth(),
        }
    }

    #[inline(never)]
    pub(super) fn iterate(&mut self, iterate: &'run Iterate, out: &mut Output<'_, '_>) -> Result<Flow> {
        for (variable, initial) in &iterate.parameters {
            self.store(self.slots.place_of(*variable), initial)?;
        }
        match self.each(&iterate.each, |machine, _| machine.push(&iterate.each.body, out))? {
            Flow::Done => self.push(&iterate.completion, out),
            Flow::Break => Ok(Flow::Done),
            stopped => Ok(stopped),
        }
    }

    #[inline(never)]
    pub(super) fn next_iteration(&mut self, parameters: &'run [(Variable, Expr)]) -> Result<Flow> {
        let Some(((last, last_value), others)) = parameters.split_last() else { return Ok(Flow::Done) };
        for (_, value) in others {
            let place = self.slots.reserve();
            self.store(place, value)?;
        }
        self.store(self.slots.place_of(*last), last_value)?;
        others.iter().rev().for_each(|(variable, _)| self.slots.pop_into(*variable));
        Ok(Flow::Done)
    }
}
