//! Matching in linear time, by `regex_automata`.

use std::cell::RefCell;

use regex_automata::{Input, meta};
use regex_syntax::hir::{Capture, Class, Hir, Look, Repetition};

use super::properties::Words;
use super::syntax::{Anchor, Quantifier, Syntax, Term, TermId};
use super::{Slot, captured};

/// The library's compiler recurses with no guard.
const DEEPEST: usize = 32;
const MOST_BYTES: usize = 4 << 20;
const STACK_BYTES: usize = 2 << 20;

pub struct Automaton {
    regex: meta::Regex,
    cache: RefCell<meta::Cache>,
    has_line_anchors: bool,
    /// Whether an end in the pattern is also found before a final newline, which the library cannot say.
    skips_final_newline: bool,
}

impl Automaton {
    /// `None` for a pattern that looks round, refers back, is atomic in part, or is too big.
    pub fn new(syntax: &Syntax) -> Option<Self> {
        if syntax.depth > DEEPEST {
            return None;
        }
        stacker::maybe_grow(STACK_BYTES, STACK_BYTES, || {
            let hir = translate(&syntax.terms, syntax.terms.len() - 1)?;
            let config = meta::Config::new().nfa_size_limit(Some(MOST_BYTES));
            let regex = meta::Builder::new().configure(config).build_from_hir(&hir).ok()?;
            let has_line_anchors = hir.properties().look_set().contains_anchor_line();
            let skips_final_newline = syntax.terms.iter().any(|term| matches!(term, Term::Anchor(Anchor::LastLineEnd)));
            Some(Self { cache: regex.create_cache().into(), regex, has_line_anchors, skips_final_newline })
        })
    }

    /// Whether there is a match at `from` or later.
    ///
    /// `None` if the answer may rest on a final newline, after which the library sees a line and XPath none.
    pub fn search(&self, text: &str, from: usize, slots: &mut [Slot]) -> Option<bool> {
        if self.skips_final_newline && text.ends_with('\n') {
            return None;
        }
        let (input, cache) = (Input::new(text).range(from..), &mut self.cache.borrow_mut());
        let end = if slots.is_empty() {
            self.regex.search_half_with(cache, &input.earliest(true)).map(|found| found.offset())
        } else {
            slots.fill(None);
            self.regex.search_slots_with(cache, &input, slots).and_then(|_| captured(slots, 0)).map(|found| found.end)
        };
        let is_doubtful = self.has_line_anchors && end == Some(text.len()) && text.ends_with('\n');
        (!is_doubtful).then_some(end.is_some())
    }
}

fn translate(terms: &[Term], id: TermId) -> Option<Hir> {
    let all = |ids: &[TermId]| ids.iter().map(|id| translate(terms, *id)).collect::<Option<Vec<_>>>();
    Some(match terms[id] {
        Term::Character(character) => Hir::literal(character.to_string().into_bytes()),
        Term::Set(ref set) => Hir::class(Class::Unicode(set.clone())),
        Term::Anchor(Anchor::Start) => Hir::look(Look::Start),
        Term::Anchor(Anchor::End | Anchor::LastLineEnd) => Hir::look(Look::End),
        Term::Anchor(Anchor::LineStart | Anchor::AnyLineStart) => Hir::look(Look::StartLF),
        Term::Anchor(Anchor::LineEnd | Anchor::AnyLineEnd) => Hir::look(Look::EndLF),
        Term::Anchor(Anchor::WordBoundary { words: Words::Ascii, is_negated: false }) => Hir::look(Look::WordAscii),
        Term::Anchor(_) | Term::BackReference(..) | Term::Atomic(_) | Term::Look(..) => return None,
        Term::Group(0, body) => translate(terms, body)?,
        Term::Group(number, body) => {
            Hir::capture(Capture { index: number.try_into().ok()?, name: None, sub: translate(terms, body)?.into() })
        }
        Term::Repeat(Quantifier { min, max, greedy }, body) => {
            Hir::repetition(Repetition { min, max, greedy, sub: translate(terms, body)?.into() })
        }
        Term::Sequence(ref parts) => Hir::concat(all(parts)?),
        Term::Choice(ref branches) => Hir::alternation(all(branches)?),
    })
}
