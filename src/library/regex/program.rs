//! The instructions of the backtracker. Repetitions are counted, not unrolled, so a program is as small as its pattern.

use super::syntax::{Anchor, Quantifier, Syntax, Term, TermId};
use crate::model::stack;

#[derive(Clone, Copy)]
pub enum Instruction {
    /// Takes a character that fits the term.
    One(TermId),
    /// Takes as many as it may of the characters that fit the term, and gives them back one at a time.
    Run(Quantifier, TermId),
    Anchor(Anchor),
    BackReference(usize),
    /// Notes the position in a register.
    Save(usize),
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

    fn term(&mut self, terms: &[Term], id: TermId) {
        stack::guarded(|| match terms[id] {
            Term::Character(_) | Term::Set(_) => self.emit(Instruction::One(id)),
            Term::Anchor(anchor) => self.emit(Instruction::Anchor(anchor)),
            Term::BackReference(group) => self.emit(Instruction::BackReference(group)),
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

    fn repeat(&mut self, terms: &[Term], quantifier: Quantifier, body: TermId) {
        if quantifier.greedy && matches!(terms[body], Term::Character(_) | Term::Set(_)) {
            return self.emit(Instruction::Run(quantifier, body));
        }
        let turns = self.registers;
        self.registers += 2;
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
