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

/// A loop, with all that it takes to run its turns elsewhere.
#[derive(Clone, Copy)]
#[cfg_attr(not(feature = "native"), expect(dead_code))]
pub struct Repetition<'run> {
    pub each: &'run Loop,
    pub parameters: &'run [(Variable, Expr)],
    pub is_filter: bool,
    /// Whether all its items are wanted, so that they may be computed ahead.
    pub collects: bool,
}

/// What native code has made of a loop.
pub struct Progress {
    /// How many turns lie behind.
    pub done: usize,
    pub output: Sequence,
    /// For how many steps the evaluator is to go on.
    pub rest: u64,
}

enum Turn {
    /// The loop's variables are bound for the item at this position.
    At(i64),
    /// Native code has run some turns, which gave these items.
    Gave(Sequence),
}

/// How many more steps make a loop hot, once it has run.
#[derive(Default)]
struct Patience(Option<u64>);

impl<'run> Machine<'run> {
    /// Runs `turn` for each item of a loop's source.
    #[inline(always)]
    fn each(
        &mut self,
        repetition: Repetition<'run>,
        mut turn: impl FnMut(&mut Self, Turn) -> Result<Flow>,
    ) -> Result<Flow> {
        let (each, mut position) = (repetition.each, 0);
        let mut visit = |machine: &mut Self| {
            position += 1;
            machine.start_turn(each, position)?;
            turn(machine, Turn::At(position))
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
            return self.each_integer(repetition, &source, turn);
        }
        until_stopped(source, |item| {
            self.slots.set(each.item, item.into());
            visit(self)
        })
    }

    #[inline(always)]
    fn start_turn(&mut self, each: &Loop, position: i64) -> Result<()> {
        if let Some(variable) = each.position {
            self.slots.set_integer(variable, position);
        }
        self.tick()
    }

    /// A loop over integers is hot when it has taken enough steps, those of its body and of its earlier runs included.
    #[inline(never)]
    fn each_integer(
        &mut self,
        repetition: Repetition<'run>,
        source: &Sequence,
        mut turn: impl FnMut(&mut Self, Turn) -> Result<Flow>,
    ) -> Result<Flow> {
        let (each, mut done, mut flow) = (repetition.each, 0, Flow::Done);
        let patience = self.note::<Patience>(each).0.unwrap_or(self.patience);
        let mut due = self.budget.clock().saturating_add(patience);
        while flow == Flow::Done
            && let Some(integer) = source.integer_at(done)
        {
            flow = if self.budget.clock() < due {
                done += 1;
                self.slots.set_integer(each.item, integer);
                self.start_turn(each, done as i64)?;
                turn(self, Turn::At(done as i64))?
            } else {
                let progress = self.turn_natively(repetition, source, done)?;
                (done, due) = (progress.done, self.budget.clock().saturating_add(progress.rest));
                if progress.output.is_empty() { Flow::Done } else { turn(self, Turn::Gave(progress.output))? }
            };
        }
        *self.note(each) = Patience(Some(due.saturating_sub(self.budget.clock())));
        Ok(flow)
    }

    /// Pushes the body of a loop for each item.
    #[inline(always)]
    fn repeat(
        &mut self,
        each: &'run Loop,
        parameters: &'run [(Variable, Expr)],
        out: &mut Output<'_, '_>,
    ) -> Result<Flow> {
        let repetition = Repetition { each, parameters, is_filter: false, collects: out.collected().is_some() };
        self.each(repetition, |machine, turn| match turn {
            Turn::At(_) => machine.push(&each.body, out),
            Turn::Gave(items) => out.append(items),
        })
    }

    #[inline(never)]
    pub(super) fn for_each(&mut self, each: &'run Loop, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.repeat(each, &[], out)
    }

    #[inline(never)]
    pub(super) fn filter(&mut self, each: &'run Loop, out: &mut Output<'_, '_>) -> Result<Flow> {
        self.each_kept(each, out.collected().is_some(), |_, items| out.append(items))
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
        self.with_room(|machine| machine.each_kept(filter, false, take))
    }

    #[inline(always)]
    fn each_kept(
        &mut self,
        each: &'run Loop,
        collects: bool,
        mut take: impl FnMut(&mut Self, Sequence) -> Result<Flow>,
    ) -> Result<Flow> {
        self.each(Repetition { each, parameters: &[], is_filter: true, collects }, |machine, turn| {
            let position = match turn {
                Turn::At(position) => position,
                Turn::Gave(items) => return take(machine, items),
            };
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
        match self.repeat(&iterate.each, &iterate.parameters, out)? {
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
