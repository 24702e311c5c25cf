//! A matcher for any pattern. It can take exponential time, so it ticks, and it keeps its choices on the heap.
//!
//! The `regexml` crate has the same semantics, but `--timeout` could not interrupt it.

use std::cell::Cell;

use regex_automata::util::primitives::NonMaxUsize;
use smallvec::{SmallVec, smallvec};

use super::flags::{Case, Dialect};
use super::program::Instruction;
use super::syntax::{Length, Quantifier, Term, TermId};
use super::{Regex, Slot, captured, sets};
use crate::model::{Error, Result};
use crate::runtime::Context;

/// Whether there is a match at `from` or later, or `None` if the fuel ran out first.
pub fn search(
    context: &mut Context,
    regex: &Regex,
    text: &str,
    from: usize,
    slots: &mut [Slot],
    fuel: &Cell<usize>,
) -> Result<Option<bool>> {
    let registers = smallvec![None; regex.program.registers];
    let mut search = Search { regex, text, fuel, address: 0, at: from, registers, trail: SmallVec::new() };
    search.trail.push(Trace::Start(from));
    while let Some(instruction) = regex.program.instructions.get(search.address) {
        search.spend(context)?;
        if fuel.get() == 0 {
            return Ok(None);
        }
        search.address += 1;
        if !search.execute(context, *instruction)? && !search.backtrack() {
            return Ok(Some(false));
        }
    }
    slots.copy_from_slice(&search.registers[..slots.len()]);
    Ok(Some(true))
}

struct Search<'a> {
    regex: &'a Regex,
    text: &'a str,
    fuel: &'a Cell<usize>,
    address: usize,
    at: usize,
    registers: SmallVec<[Slot; 16]>,
    trail: SmallVec<[Trace; 16]>,
}

/// What to undo, or to try instead, after a failure.
enum Trace {
    /// The place where this attempt started.
    Start(usize),
    /// The value that a register had.
    Register(usize, Slot),
    /// Go on from `address`: at `at`, and then at each character before it down to `floor`.
    Choice { address: usize, at: usize, floor: usize },
}

impl Search<'_> {
    fn spend(&mut self, context: &mut Context) -> Result<()> {
        self.fuel.set(self.fuel.get().saturating_sub(1));
        // No step leaves more traces than this.
        self.trail.try_reserve(2).map_err(|_| Error::out_of_memory())?;
        context.tick()
    }

    /// Whether the instruction succeeds.
    fn execute(&mut self, context: &mut Context, instruction: Instruction) -> Result<bool> {
        match instruction {
            Instruction::One(term) => return Ok(self.take(term)),
            Instruction::Run(quantifier, term) => return self.run(context, quantifier, term),
            Instruction::Anchor(anchor) => return Ok(anchor.holds(&self.text[..self.at], &self.text[self.at..])),
            Instruction::BackReference(group, case) => return self.take_again(context, group, case),
            Instruction::Restore(register) => self.at = self.value(register),
            Instruction::IsAt(register) => return Ok(self.at == self.value(register)),
            Instruction::StepBack(term) => return self.step_back(context, self.regex.syntax.lengths[term]),
            Instruction::Mark(register) => self.set(register, NonMaxUsize::new(self.trail.len())),
            Instruction::Cut(register) => self.cut(self.value(register)),
            Instruction::Fail => return Ok(false),
            Instruction::Save(register) => self.set(register, NonMaxUsize::new(self.at)),
            Instruction::Clear(register) => self.set(register, None),
            Instruction::Count(register) => self.set(register, NonMaxUsize::new(self.value(register) + 1)),
            Instruction::Fork(other) => self.fork(self.address, other),
            Instruction::Jump(address) => self.address = address,
            Instruction::Loop { quantifier, turns, exit } => self.choose_turn(quantifier, turns, exit),
        }
        Ok(true)
    }

    /// Returns to the latest choice, if there is one.
    fn backtrack(&mut self) -> bool {
        while let Some(trace) = self.trail.pop() {
            match trace {
                Trace::Register(register, value) => self.registers[register] = value,
                Trace::Start(start) if start == self.text.len() => break,
                Trace::Start(start) => {
                    (self.address, self.at) = (0, self.text.ceil_char_boundary(start + 1));
                    self.trail.push(Trace::Start(self.at));
                    return true;
                }
                Trace::Choice { address, at, floor } => {
                    (self.address, self.at) = (address, at);
                    self.offer_to_give_back(floor);
                    return true;
                }
            }
        }
        false
    }

    fn offer_to_give_back(&mut self, floor: usize) {
        if self.at > floor {
            let at = self.text.floor_char_boundary(self.at - 1);
            self.trail.push(Trace::Choice { address: self.address, at, floor });
        }
    }

    fn fork(&mut self, first: usize, second: usize) {
        self.trail.push(Trace::Choice { address: second, at: self.at, floor: self.at });
        self.address = first;
    }

    /// Drops the choices from this place in the trail on. What undoes changes to registers stays.
    fn cut(&mut self, mark: usize) {
        let mut kept = mark;
        for place in mark..self.trail.len() {
            if matches!(self.trail[place], Trace::Register(..)) {
                self.trail.swap(kept, place);
                kept += 1;
            }
        }
        self.trail.truncate(kept);
    }

    fn step_back(&mut self, context: &mut Context, Length { min, max }: Length) -> Result<bool> {
        let (mut taken, mut floor) = (0, self.at);
        // A body of any length may start anywhere, so there is no need to count that far.
        while floor > 0 && taken < if max == usize::MAX { min } else { max } {
            self.spend(context)?;
            (taken, floor) = (taken + 1, self.text.floor_char_boundary(floor - 1));
            if taken <= min {
                self.at = floor;
            }
        }
        if taken >= min {
            self.offer_to_give_back(if max == usize::MAX { 0 } else { floor });
        }
        Ok(taken >= min)
    }

    fn set(&mut self, register: usize, value: Slot) {
        self.trail.push(Trace::Register(register, std::mem::replace(&mut self.registers[register], value)));
    }

    fn value(&self, register: usize) -> usize {
        self.registers[register].map_or(0, NonMaxUsize::get)
    }

    fn take_if(&mut self, fits: impl FnOnce(&char) -> bool) -> bool {
        self.text[self.at..].chars().next().filter(fits).inspect(|taken| self.at += taken.len_utf8()).is_some()
    }

    fn take(&mut self, term: TermId) -> bool {
        match &self.regex.syntax.terms[term] {
            Term::Character(wanted) => self.take_if(|next| next == wanted),
            Term::Set(set) => self.take_if(|next| sets::contains(set, *next)),
            _ => false,
        }
    }

    fn run(&mut self, context: &mut Context, Quantifier { min, max, .. }: Quantifier, term: TermId) -> Result<bool> {
        let (mut taken, mut floor) = (0, self.at);
        while Some(taken) != max && self.take(term) {
            self.spend(context)?;
            taken += 1;
            if taken <= min {
                floor = self.at;
            }
        }
        self.offer_to_give_back(floor);
        Ok(taken >= min)
    }

    /// A group that took no part counts as empty in XPath, and matches nothing elsewhere.
    fn take_again(&mut self, context: &mut Context, group: usize, case: Case) -> Result<bool> {
        let Some(bytes) = captured(&self.registers, group) else {
            return Ok(self.regex.syntax.flags.dialect == Dialect::XPath);
        };
        for wanted in self.text[bytes].chars() {
            self.spend(context)?;
            if !self.take_if(|next| sets::are_alike(*next, wanted, case)) {
                return Ok(false);
            }
        }
        Ok(true)
    }

    fn choose_turn(&mut self, Quantifier { min, max, greedy }: Quantifier, turns: usize, exit: usize) {
        let (taken, last_was_empty) = (self.value(turns), self.registers[turns + 1] == NonMaxUsize::new(self.at));
        if taken < min as usize {
            return;
        }
        if last_was_empty || max.is_some_and(|max| taken == max as usize) {
            self.address = exit;
        } else if greedy {
            self.fork(self.address, exit);
        } else {
            self.fork(exit, self.address);
        }
    }
}
