//! Regular expressions, and the functions of XPath that use them.
//!
//! The `parser` reads XPath's dialect, Java's or that of scripts, and gives one `syntax` for all.
//! There are three matchers. A pattern starts as a `chain` if it is that simple, or else in our `backtracker`, which
//! takes any. Both cost next to nothing to set up. A pattern that has kept them busy moves to an `automaton`, which is
//! slow to build and takes linear time.

mod analysis;
mod automaton;
mod backtracker;
mod chain;
mod flags;
mod functions;
mod parser;
mod program;
mod properties;
mod replacement;
mod sets;
mod syntax;

use std::cell::{Cell, OnceCell};
use std::ops::Range;
use std::rc::Rc;

use regex_automata::util::primitives::NonMaxUsize;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

pub use flags::Flags;
pub use functions::FUNCTIONS;
pub use replacement::replace;

use crate::model::{Result, Text};
use crate::runtime::Context;
use automaton::Automaton;
use chain::Chain;
use program::Program;
use syntax::Syntax;

/// The backtracker takes about as long for so many steps as an automaton takes to build.
const STEPS_BEFORE_AUTOMATON: usize = 20_000;
/// About what the terms and the instructions of a pattern take.
const BYTES_PER_PATTERN_BYTE: usize = 256;
const MOST_CACHED: usize = 1024;

/// Where a group starts or ends, if it took part. Group `n` has the slots `2n` and `2n + 1`.
type Slot = Option<NonMaxUsize>;

pub struct Regex {
    syntax: Syntax,
    program: Program,
    chain: Option<Chain>,
    /// The steps left to the chain or the backtracker.
    fuel: Cell<usize>,
    /// `None` inside for a pattern that no automaton can match.
    automaton: OnceCell<Option<Automaton>>,
    matches_empty: OnceCell<bool>,
}

#[derive(Default)]
struct Cache(FxHashMap<(Text, Flags), Rc<Regex>>);

impl Regex {
    /// Compiles a pattern, unless this run has done so lately.
    pub fn compile(context: &mut Context, pattern: Text, flags: Flags) -> Result<Rc<Self>> {
        let nesting = context.environment().limits.nesting;
        let (key, Cache(cache)) = ((pattern, flags), context.state());
        if let Some(regex) = cache.get(&key) {
            return Ok(regex.clone());
        }
        let pattern = key.0.as_str();
        context.claim(pattern.len() * BYTES_PER_PATTERN_BYTE)?;
        let regex = Rc::new(Self::new(parser::parse(pattern, flags, nesting)?));
        let Cache(cache) = context.state();
        if cache.len() == MOST_CACHED {
            cache.clear();
        }
        // A copy, since a slice would keep a whole document alive.
        cache.insert((pattern.into(), flags), regex.clone());
        Ok(regex)
    }

    fn new(syntax: Syntax) -> Self {
        // The matchers differ on a repetition that matches nothing, and an answer must not change during a run.
        let fuel = Cell::new(if syntax.repeats_empty() { 0 } else { STEPS_BEFORE_AUTOMATON });
        let program = Program::new(&syntax);
        let chain = Chain::new(&syntax, &program);
        Self { syntax, program, chain, fuel, automaton: OnceCell::new(), matches_empty: OnceCell::new() }
    }

    /// The number of groups, counting the whole match as group 0.
    pub fn group_count(&self) -> usize {
        self.syntax.last_inner_group.len()
    }

    pub fn is_match(&self, context: &mut Context, text: &str) -> Result<bool> {
        self.search(context, text, 0, &mut [])
    }

    fn matches_empty(&self, context: &mut Context) -> Result<bool> {
        match self.matches_empty.get() {
            Some(known) => Ok(*known),
            None => self.is_match(context, "").map(|found| *self.matches_empty.get_or_init(|| found)),
        }
    }

    /// The matches in `text`, each with its first `groups` groups. Group 0 alone is quickest.
    pub fn matches<'a>(&'a self, text: &'a str, groups: usize) -> Matches<'a> {
        Matches { regex: self, text, from: 0, slots: smallvec![None; 2 * groups.max(1)] }
    }

    /// Looks for the first match that starts at `from` or later.
    #[inline]
    fn search(&self, context: &mut Context, text: &str, from: usize, slots: &mut [Slot]) -> Result<bool> {
        let chain = self.chain.as_ref().filter(|_| self.fuel.get() > 0);
        match chain.and_then(|chain| chain.search(text, from, slots, &self.fuel)) {
            Some(found) => Ok(found),
            None => self.search_generally(context, text, from, slots),
        }
    }

    #[inline(never)]
    fn search_generally(&self, context: &mut Context, text: &str, from: usize, slots: &mut [Slot]) -> Result<bool> {
        if self.fuel.get() > 0
            && let Some(found) = backtracker::search(context, self, text, from, slots, &self.fuel)?
        {
            return Ok(found);
        }
        let automaton = self.automaton.get_or_init(|| Automaton::new(&self.syntax));
        if let Some(found) = automaton.as_ref().and_then(|automaton| automaton.search(text, from, slots)) {
            return Ok(found);
        }
        Ok(backtracker::search(context, self, text, from, slots, &Cell::new(usize::MAX))? == Some(true))
    }
}

/// A cursor over the matches in a text, which do not overlap.
pub struct Matches<'a> {
    regex: &'a Regex,
    text: &'a str,
    from: usize,
    slots: SmallVec<[Slot; 8]>,
}

impl Matches<'_> {
    /// Moves to the next match, and gives its bytes. After an empty one the search skips a character, as in XSLT.
    #[inline]
    pub fn advance(&mut self, context: &mut Context) -> Result<Option<Range<usize>>> {
        context.tick()?;
        if self.from > self.text.len() || !self.regex.search(context, self.text, self.from, &mut self.slots)? {
            return Ok(None);
        }
        Ok(self.group(0).inspect(|found| {
            let skipped = || self.text[found.end..].chars().next().map_or(1, char::len_utf8);
            self.from = found.end + if found.is_empty() { skipped() } else { 0 };
        }))
    }

    /// The bytes that a group captured in the current match.
    pub fn group(&self, number: usize) -> Option<Range<usize>> {
        captured(&self.slots, number)
    }
}

fn captured(slots: &[Slot], group: usize) -> Option<Range<usize>> {
    let [start, end] = slots.as_chunks().0.get(group)?;
    Some(start.as_ref()?.get()..end.as_ref()?.get())
}
