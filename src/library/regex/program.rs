//! The instructions of the backtracker. Repetitions are counted, not unrolled, so a program is as small as its pattern.

use super::flags::Case;
use super::syntax::{Anchor, Look, Quantifier, Syntax, Term, TermId};
use crate::model::stack;

#[derive(Clone, Copy)]
pub enum Instruction {
    /// Takes a character that fits the term.
    One(TermId),
    /// Takes as many as it may of the characters that fit the term, and gives them back one at a time.
    Run(Quantifier, TermId),
    Anchor(Anchor),
    BackReference(usize, Case),
    /// Notes the position in a register.
    Save(usize),
    /// Goes back to the position in a register.
    Restore(usize),
    /// Fails anywhere but at the position in a register.
    IsAt(usize),
    /// Goes back by the least length of the term, and on failure further, up to its greatest.
    StepBack(TermId),
    /// Notes in a register which choices are open.
    Mark(usize),
    /// Drops the choices that were opened since the `Mark` of this register.
    Cut(usize),
    Fail,
    Clear(usize),
    /// Adds one to a register.
    Count(usize),
    /// Goes on, and on failure tries this address.
    Fork(usize),
    Jump(usize),
    /// Chooses between another turn and `exit`. The register after `turns` holds the start of the last turn.
    Loop {
        quantifier: Quantifier,
        turns: usize,
        exit: usize,
    },
}

/// A match has been found when control passes the last instruction.
pub struct Program {
    pub instructions: Vec<Instruction>,
    /// The slots of the groups come first.
    pub registers: usize,
}

impl Program {
    pub fn new(syntax: &Syntax) -> Self {
        let mut program = Self { instructions: Vec::new(), registers: 2 * syntax.last_inner_group.len() };
        program.term(&syntax.terms, syntax.terms.len() - 1);
        program
    }

    fn emit(&mut self, instruction: Instruction) {
        self.instructions.push(instruction);
    }

    /// Keeps a place for an instruction that needs a later address.
    fn reserve(&mut self) -> usize {
        self.emit(Instruction::Jump(0));
        self.instructions.len() - 1
    }

    /// Gives the first of them.
    fn new_registers(&mut self, count: usize) -> usize {
        self.registers += count;
        self.registers - count
    }

    fn term(&mut self, terms: &[Term], id: TermId) {
        stack::guarded(|| match terms[id] {
            Term::Character(_) | Term::Set(_) => self.emit(Instruction::One(id)),
            Term::Anchor(anchor) => self.emit(Instruction::Anchor(anchor)),
            Term::BackReference(group, case) => self.emit(Instruction::BackReference(group, case)),
            Term::Atomic(body) => self.atomic(|program| program.term(terms, body)),
            Term::Look(look, body) => self.look(terms, look, body),
            Term::Group(number, body) => {
                self.emit(Instruction::Save(2 * number));
                self.term(terms, body);
                self.emit(Instruction::Save(2 * number + 1));
            }
            Term::Repeat(quantifier, body) => self.repeat(terms, quantifier, body),
            Term::Sequence(ref parts) => parts.iter().for_each(|part| self.term(terms, *part)),
            Term::Choice(ref branches) => self.choice(terms, branches),
        });
    }

    fn atomic(&mut self, body: impl FnOnce(&mut Self)) {
        let mark = self.new_registers(1);
        self.emit(Instruction::Mark(mark));
        body(self);
        self.emit(Instruction::Cut(mark));
    }

    /// A look behind matches forward too, from each place where its body could start.
    fn look(&mut self, terms: &[Term], Look { is_behind, is_negated }: Look, body: TermId) {
        let (here, mut fork) = (self.new_registers(1), None);
        self.emit(Instruction::Save(here));
        self.atomic(|program| {
            fork = is_negated.then(|| program.reserve());
            program.instructions.extend(is_behind.then_some(Instruction::StepBack(body)));
            program.term(terms, body);
            program.emit(if is_behind { Instruction::IsAt(here) } else { Instruction::Restore(here) });
        });
        // If the body matches, the cut takes away the way round this failure.
        if let Some(fork) = fork {
            self.emit(Instruction::Fail);
            self.instructions[fork] = Instruction::Fork(self.instructions.len());
        }
    }

    fn repeat(&mut self, terms: &[Term], quantifier: Quantifier, body: TermId) {
        if quantifier.greedy && matches!(terms[body], Term::Character(_) | Term::Set(_)) {
            return self.emit(Instruction::Run(quantifier, body));
        }
        let turns = self.new_registers(2);
        self.instructions.extend([Instruction::Clear(turns), Instruction::Clear(turns + 1)]);
        let head = self.reserve();
        self.instructions.extend([Instruction::Count(turns), Instruction::Save(turns + 1)]);
        self.term(terms, body);
        self.emit(Instruction::Jump(head));
        self.instructions[head] = Instruction::Loop { quantifier, turns, exit: self.instructions.len() };
    }

    fn choice(&mut self, terms: &[Term], branches: &[TermId]) {
        let Some((last, others)) = branches.split_last() else { return };
        let mut exits = Vec::new();
        for branch in others {
            let fork = self.reserve();
            self.term(terms, *branch);
            exits.push(self.reserve());
            self.instructions[fork] = Instruction::Fork(self.instructions.len());
        }
        self.term(terms, *last);
        for exit in exits {
            self.instructions[exit] = Instruction::Jump(self.instructions.len());
        }
    }
}
