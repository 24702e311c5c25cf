//! A matcher for patterns that never give a character back, such as `\s+`, `, ` and `^(\d{4})-(\d\d)$`.
//!
//! Most patterns in stylesheets are of this kind, and most texts too short to repay the entry into an automaton.

use std::cell::Cell;

use regex_automata::util::primitives::NonMaxUsize;

use super::Slot;
use super::program::{Instruction, Program};
use super::sets::{self, Set};
use super::syntax::{Anchor, Syntax, Term, TermId};

const MOST_LINKS: usize = 64;
/// An attempt that fails within so many bytes burns no fuel, as such attempts add up to linear time.
const SHORT_ATTEMPT: usize = 32;

pub struct Chain {
    links: Vec<Link>,
    /// The first link that is not a `Save`.
    leader: usize,
}

enum Link {
    Run(Box<Run>),
    Anchor(Anchor),
    Save(usize),
}

/// As many characters of a set as there are, within bounds.
struct Run {
    set: Set,
    /// The same set, to be asked quickly.
    ascii: [bool; 128],
    min: usize,
    max: usize,
}

impl Chain {
    /// `None` for a pattern that may have to go back on a choice.
    pub fn new(syntax: &Syntax, program: &Program) -> Option<Self> {
        if program.instructions.len() > MOST_LINKS {
            return None;
        }
        let run = |term: TermId, min, max| Some(Link::Run(Run::new(&syntax.terms[term], min, max)?.into()));
        let links = program.instructions.iter().map(|instruction| match *instruction {
            Instruction::One(term) => run(term, 1, Some(1)),
            Instruction::Run(quantifier, term) => run(term, quantifier.min, quantifier.max),
            Instruction::Anchor(anchor) => Some(Link::Anchor(anchor)),
            Instruction::Save(slot) => Some(Link::Save(slot)),
            _ => None,
        });
        let links: Vec<_> = links.collect::<Option<_>>()?;
        let is_final = |(index, link): (usize, &Link)| match link {
            Link::Run(run) => run.min == run.max || run.leaves_nothing_for(&links[index + 1..]),
            _ => true,
        };
        let leader = links.iter().position(|link| !matches!(link, Link::Save(_)))?;
        links.iter().enumerate().all(is_final).then_some(Self { links, leader })
    }

    /// Whether there is a match at `from` or later, or `None` if the fuel ran out first.
    #[inline]
    pub fn search(&self, text: &str, mut from: usize, slots: &mut [Slot], fuel: &Cell<usize>) -> Option<bool> {
        loop {
            let start = match &self.links[self.leader] {
                Link::Run(run) if run.min > 0 => run.find(text, from),
                Link::Anchor(Anchor::Start) if from > 0 => None,
                _ => Some(from),
            };
            let Some(start) = start else { return Some(false) };
            let Err(reached) = self.attempt(text, start, slots) else { return Some(true) };
            if start == text.len() {
                return Some(false);
            }
            fuel.set(fuel.get().saturating_sub((reached - start).saturating_sub(SHORT_ATTEMPT)));
            if fuel.get() == 0 {
                return None;
            }
            from = text.ceil_char_boundary(start + 1);
        }
    }

    /// Matches at `at`, or tells how far it came.
    #[inline]
    fn attempt(&self, text: &str, mut at: usize, slots: &mut [Slot]) -> Result<(), usize> {
        for link in &self.links {
            match link {
                Link::Run(run) => at = run.take(text, at)?,
                Link::Anchor(anchor) if anchor.holds(&text[..at], &text[at..]) => {}
                Link::Anchor(_) => return Err(at),
                Link::Save(slot) => slots.get_mut(*slot).into_iter().for_each(|slot| *slot = NonMaxUsize::new(at)),
            }
        }
        Ok(())
    }
}

impl Run {
    fn new(term: &Term, min: u32, max: Option<u32>) -> Option<Self> {
        let set = match term {
            Term::Character(character) => sets::of([*character]),
            Term::Set(set) => set.clone(),
            _ => return None,
        };
        let mut ascii = [false; 128];
        let members = set.iter().flat_map(|range| range.start()..=range.end());
        members.take_while(char::is_ascii).for_each(|member| ascii[member as usize] = true);
        Some(Self { set, ascii, min: min as usize, max: max.map_or(usize::MAX, |max| max as usize) })
    }

    /// Whether no character that this run could give back would help the links after it.
    fn leaves_nothing_for(&self, rest: &[Link]) -> bool {
        for link in rest {
            match link {
                Link::Run(next) if sets::overlap(&self.set, &next.set) => return false,
                Link::Run(next) if next.min > 0 => break,
                Link::Anchor(Anchor::End) => break,
                Link::Anchor(_) => return false,
                Link::Run(_) | Link::Save(_) => {}
            }
        }
        true
    }

    /// Whether the character at `at` is in the set, and its length. `None` at the end.
    #[inline(always)]
    fn look(&self, text: &str, at: usize) -> Option<(bool, usize)> {
        match self.ascii.get(usize::from(*text.as_bytes().get(at)?)) {
            Some(fits) => Some((*fits, 1)),
            None => text[at..].chars().next().map(|next| (sets::contains(&self.set, next), next.len_utf8())),
        }
    }

    /// The first character of the set at `at` or later.
    #[inline]
    fn find(&self, text: &str, mut at: usize) -> Option<usize> {
        if let [only] = self.set.ranges()
            && only.start() == only.end()
            && only.start().is_ascii()
        {
            return memchr::memchr(only.start() as u8, &text.as_bytes()[at..]).map(|offset| at + offset);
        }
        while let (false, length) = self.look(text, at)? {
            at += length;
        }
        Some(at)
    }

    /// Where the run from `at` ends, as an error if it is too short.
    #[inline]
    fn take(&self, text: &str, mut at: usize) -> Result<usize, usize> {
        let mut taken = 0;
        while taken < self.max
            && let Some((true, length)) = self.look(text, at)
        {
            (taken, at) = (taken + 1, at + length);
        }
        if taken >= self.min { Ok(at) } else { Err(at) }
    }
}

#[cfg(test)]
mod tests {
    use super::super::{Automaton, Flags, Regex, parser};
    use crate::model::Nesting;

    #[test]
    fn a_chain_finds_what_an_automaton_finds() {
        let (mut random, mut chains) = (fastrand::Rng::with_seed(1), 0);
        for _ in 0..600 {
            let mut piece = |_| {
                let atom = ["a", "b", "é", "[ab]", "[^a]", "[bé]"][random.usize(..6)];
                let run = atom.to_owned() + ["", "", "+", "*", "?", "{2}", "{1,2}"][random.usize(..7)];
                ["^", "$", &format!("({run})"), &run, &run, &run][random.usize(..6)].to_owned()
            };
            let pattern: String = (0..3).map(&mut piece).collect();
            let regex = Regex::new(parser::parse(&pattern, Flags::default(), Nesting(9)).unwrap());
            let Some(chain) = &regex.chain else { continue };
            let automaton = Automaton::new(&regex.syntax).unwrap();
            chains += 1;
            for _ in 0..30 {
                let text: String = (0..random.usize(..7)).map(|_| ['a', 'b', 'é', '東'][random.usize(..4)]).collect();
                let from = text.floor_char_boundary(random.usize(..3));
                let [mut ours, mut theirs] = [(); 2].map(|()| vec![None; 2 * regex.group_count()]);
                let found = chain.search(&text, from, &mut ours, &regex.fuel);
                assert_eq!(found, automaton.search(&text, from, &mut theirs), "{pattern} in {text} from {from}");
                assert!(found == Some(false) || ours == theirs, "{pattern} in {text} from {from}");
            }
        }
        assert!(chains > 200, "{chains}");
    }

    #[test]
    fn a_chain_gives_up_before_it_turns_quadratic() {
        let regex = Regex::new(parser::parse("a+b", Flags::default(), Nesting(9)).unwrap());
        assert_eq!(regex.chain.unwrap().search(&"a".repeat(9999), 0, &mut [], &regex.fuel), None);
    }
}
