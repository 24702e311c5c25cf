//! Loops. One loop runs all the filters of its source, so that no sequence is made between them.

use std::mem;

use super::loop_items::LoopItem;
use super::operators::comparator;
use super::planner::{Planner, Target};
use super::slot_set::SlotSet;
use super::{Action, Computation, Cursor, Fast, HotLoop, Join, Key, Label, Op, Operand, Probe, Slot, Visit};
use crate::ir::{Expr, Iterate, Kind, Loop, LoopOrigin, StaticType, Variable};
use crate::model::atomic::Arithmetic;
use crate::model::{AtomicType, TypeSet};

/// A loop that runs as machine code warms so many of those round it.
const WARMED_LOOPS: usize = 4;

/// What the outermost loop does with an item.
#[derive(Clone, Copy, PartialEq)]
enum Consumer {
    /// Runs its body.
    Body,
    /// Sends it to the output, if its body holds.
    Emit,
    /// Adds one to a slot, if its body holds.
    Count(Slot),
}

/// A loop, or a filter that has been fused into one.
struct Stage<'e> {
    each: &'e Loop,
    is_filter: bool,
    /// Counts the items that have reached it.
    position: Option<Slot>,
    /// The variables that one iteration hands to the next.
    parameters: &'e [Variable],
}

impl Planner<'_> {
    pub fn for_each(&mut self, each: &Loop) {
        self.repeat(each, Consumer::Body, &[], None);
    }

    pub fn filter(&mut self, each: &Loop) {
        self.repeat(each, Consumer::Emit, &[], None);
    }

    pub fn count_kept(&mut self, filter: &Loop, target: Target) {
        let count = self.allocate();
        let total = self.reading(count);
        self.plan(&total, target);
        self.repeat(filter, Consumer::Count(count), &[], None);
        self.fill(count, &Expr::constant(0_i64, self.span));
    }

    pub fn iterate(&mut self, iterate: &Iterate, target: Target) {
        let Iterate { parameters, each, completion } = iterate;
        let mut breaks = false;
        each.body.walk(&mut |expr| breaks |= matches!(expr.kind, Kind::Break(_)));
        // A fold gives nothing until its end, and so needs no output of its own.
        if target != Target::Output && (breaks || each.body.inferred != StaticType::EMPTY) {
            return self.stream(target, |planner| planner.iterate(iterate, Target::Output));
        }
        let variables = Vec::from_iter(parameters.iter().map(|(variable, _)| *variable));
        let slots = Vec::from_iter(variables.iter().map(|variable| self.bind(*variable)));
        let stop = breaks.then(|| self.allocate());
        match stop {
            Some(stop) => self.choose(
                |planner, otherwise| planner.deliver(Operand::Shared(stop), Target::Branch(otherwise)),
                |planner, has_stopped| _ = (!has_stopped).then(|| planner.plan(completion, target)),
            ),
            None => self.plan(completion, target),
        }
        self.watch_loop(None, None, &variables);
        self.repeat(each, Consumer::Body, &variables, stop);
        stop.into_iter().for_each(|stop| self.fill(stop, &Expr::constant(false, self.span)));
        slots.into_iter().zip(parameters).rev().for_each(|(slot, (_, initial))| self.fill(slot, initial));
    }

    pub fn next_iteration(&mut self, changes: &[(Variable, Expr)]) {
        let changes = Vec::from_iter(changes.iter().map(|(variable, value)| (self.slots[variable], value)));
        self.assign(changes.into_iter());
    }

    /// A `Break` ends the body of its loop, so it need only leave word for the loop to find.
    pub fn break_off(&mut self, operand: &Expr) {
        self.stop.into_iter().for_each(|stop| self.plan(&Expr::constant(true, self.span), Target::Slot(stop)));
        self.plan(operand, Target::Output);
    }

    /// `parameters` are the variables that one iteration hands to the next, and `stop` is the slot that a `Break` sets.
    fn repeat(&mut self, each: &Loop, consumer: Consumer, parameters: &[Variable], stop: Option<Slot>) {
        if consumer == Consumer::Body {
            // A trace learns that what follows is outside the loop.
            self.watch_place(self.span);
        }
        let carried = Vec::from_iter(parameters.iter().map(|variable| self.slots[variable]));
        let mut stages = vec![Stage { each, is_filter: consumer != Consumer::Body, position: None, parameters }];
        let mut innermost = each;
        while let Kind::Filter(filter) = &innermost.source.kind
            && self.specialises
            && innermost.size.or(filter.size).is_none()
        {
            innermost = filter;
            stages.push(Stage { each: innermost, is_filter: true, position: None, parameters: &[] });
        }
        let walks = self.specialises && innermost.size.is_none() && matches!(innermost.source.kind, Kind::Step(_));

        let (outer, last) = (self.top, stages.len() - 1);
        let (items, item) = (self.allocate(), self.allocate());
        for (place, stage) in stages.iter_mut().enumerate() {
            let may_be_index = stage.is_filter && stage.each.body.inferred.items.intersects(TypeSet::NUMERIC);
            let is_read = stage.each.position.is_some() || self.program.is_traced && !stage.is_filter;
            let is_counted = is_read || may_be_index || (place == last && !walks);
            stage.position = is_counted.then(|| self.allocate());
            self.slots.extend(stage.each.position.zip(stage.position).into_iter().chain([(stage.each.item, item)]));
        }
        let size = innermost.size.map(|size| self.bind(size));
        let mut kept = SlotSet::below(self.top);
        // An error must find the item. A walk has no other hold on it, and nor has a loop over a lone group.
        let holds_item = (walks && consumer != Consumer::Emit) || each.origin == LoopOrigin::OverRecords;
        carried.iter().chain((!holds_item).then_some(&item)).for_each(|slot| kept.remove(*slot));
        carried.iter().for_each(|slot| self.live.insert(*slot));
        // Outside this loop, only a handler can have asked for a parameter to be kept.
        kept.add_all(&self.kept);
        let outer_kept = mem::replace(&mut self.kept, kept);
        let outer_stop = mem::replace(&mut self.stop, stop);

        let cursor =
            stages[last].position.filter(|_| !walks).map(|position| Cursor { items, position, item, exit: self.next });
        let visit = match cursor {
            Some(cursor) => {
                let emits = last == 0 && !matches!(consumer, Consumer::Count(_));
                let outer_loops = self.hot_loops.len();
                let heads = self.loop_head(cursor, innermost, emits);
                let again = self.next;
                if let Some(stop) = stop {
                    self.next = cursor.exit;
                    self.deliver(Operand::Shared(stop), Target::Branch(again));
                }
                self.iteration(&stages, consumer, item, again, Some(cursor));
                heads.into_iter().for_each(|head| self.jump_back(head));
                self.next = again;
                if self.hot_loops.len() > outer_loops {
                    self.force_before_loop(&innermost.body, items);
                }
                self.hot_loops.truncate(outer_loops);
                None
            }
            None => {
                let body = self.block(|planner| planner.iteration(&stages, consumer, item, Label::END, None));
                let join = innermost.source.as_sideways_step().and_then(|_| self.join(innermost, item)).map(Box::new);
                let tally = match consumer {
                    Consumer::Count(count) if last == 0 && each.is_all_joins() => Some(count),
                    _ => None,
                };
                Some(Visit { item, body, stop, join, tally })
            }
        };
        (self.kept, self.stop) = (outer_kept, outer_stop);
        (outer..self.top).for_each(|own| self.live.remove(own));
        carried.iter().for_each(|slot| self.live.forget_key(*slot));

        if visit.is_some() {
            self.walk(&innermost.source, visit);
        }
        for position in stages.iter().filter_map(|stage| stage.position) {
            self.plan(&Expr::constant(0_i64, self.span), Target::Slot(position));
        }
        if cursor.is_some() {
            size.into_iter().for_each(|to| self.compute(to, Computation::Count(Operand::Shared(items))));
            if let Some(join) = self.join(innermost, item) {
                self.compute(items, Computation::Narrow(Operand::Last(items), join));
            }
            self.fill(items, &innermost.source);
        }
        self.top = outer;
    }

    /// Writes what starts each iteration, and gives the instructions that must go on with the body.
    fn loop_head(&mut self, cursor: Cursor, each: &Loop, emits: bool) -> Vec<Label> {
        let general = self.emit(Op::Next(cursor));
        if !self.specialises {
            return vec![general];
        }
        let may_be_integers = each.source.inferred.items.intersects(TypeSet::exactly(AtomicType::Integer));
        let cache = (may_be_integers && !self.is_duplicate).then(|| self.program.new_cache_slot());
        if let Some(cache) = cache {
            let enclosing = self.hot_loops.iter().rev().take(WARMED_LOOPS).copied().collect();
            self.perform(Action::OfferLoop(HotLoop { cache, enclosing, cursor, variable: each.item, emits }));
            self.hot_loops.push(cache);
        }
        vec![general, self.guard(Fast::Next(cursor, cache), cursor.item, [Label::END, cursor.exit])]
    }

    /// Writes one iteration. A filter sends it to `again`. A `cursor` sets its own position.
    fn iteration(
        &mut self,
        stages: &[Stage<'_>],
        consumer: Consumer,
        item: Slot,
        again: Label,
        cursor: Option<Cursor>,
    ) {
        let (live_after, first, counted) = (self.live.clone(), self.written(), cursor.map(|cursor| cursor.position));
        match consumer {
            Consumer::Body if stages[0].each.origin == LoopOrigin::Implied => {
                self.plan(&stages[0].each.body, Target::Output)
            }
            Consumer::Body => {
                let Stage { each, position, parameters, .. } = stages[0];
                self.loops += 1;
                self.plan(&each.body, Target::Output);
                self.loops -= 1;
                let item = (each.origin == LoopOrigin::Written).then_some(each.item);
                self.watch_loop(position, item, parameters);
            }
            Consumer::Emit => {
                let item = self.read(item);
                self.deliver(item, Target::Output);
            }
            Consumer::Count(count) => self.increment(count),
        }
        for Stage { each, is_filter, position, .. } in stages {
            self.live.add_all(&live_after);
            match *position {
                _ if !is_filter => {}
                Some(position) if each.body.inferred.items.intersects(TypeSet::NUMERIC) => {
                    let (keeps, outer) = (|[predicate]: [_; 1]| Computation::Keeps { predicate, position }, self.span);
                    self.span = each.body.span;
                    self.operation(Target::Branch(again), [&each.body], keeps, |_| None);
                    self.span = outer;
                }
                _ => self.plan(&each.body, Target::Branch(again)),
            }
            self.probe(Probe::Iteration);
            position.filter(|_| *position != counted).into_iter().for_each(|position| self.increment(position));
        }
        let is_record = stages[0].each.origin != LoopOrigin::Written;
        self.loop_items.push((first..self.written(), LoopItem { slot: item, cursor, is_record }));
    }

    fn increment(&mut self, slot: Slot) {
        let (count, one) = (self.reading(slot), Expr::constant(1_i64, self.span));
        self.plan(&count.arithmetic(Arithmetic::Add, one, false, self.span), Target::Slot(slot));
    }

    /// What a hash index needs in order to rule out the items that the loop's conditions would reject.
    fn join(&mut self, each: &Loop, item: Slot) -> Option<Join> {
        (self.specialises && !self.is_duplicate && !each.joins.is_empty()).then_some(())?;
        // Both sides are planned a second time. The loop's body reads the same variables later.
        let (slots, result) = (self.slots.clone(), self.top);
        self.is_duplicate = true;
        let key = |(compare, own, wanted)| {
            let [own, wanted] =
                [own, wanted].map(|side| self.tentative_block(|planner| planner.plan_apart(side, result)));
            Key { own, comparator: Option::map(compare, comparator), wanted }
        };
        let keys = each.joins.iter().filter_map(|join| each.sides(*join)).map(key).collect();
        (self.slots, self.is_duplicate) = (slots, false);
        self.live.remove(item);
        Some(Join { cache: self.program.new_cache_slot(), keys, item, result })
    }
}
