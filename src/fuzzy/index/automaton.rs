//! A bit-parallel automaton for the strings within `LEVELS - 1` edits of a word (Wu and Manber, 1992).

/// A longer word is followed only this far, and whatever comes after that is accepted.
const LONGEST: usize = u64::BITS as usize - 1;

/// Bit `n` of level `e` says that what has been read is within `e` edits of the word's first `n` symbols.
pub type State<const LEVELS: usize> = [u64; LEVELS];

pub struct Automaton<const LEVELS: usize> {
    length: usize,
    /// For each symbol, the bits that reading it can lead to without an edit.
    matches: [u64; 256],
    /// The bits from which an edit may lead into each level.
    editable: [u64; LEVELS],
    /// The bit for the whole word.
    last: u64,
    /// The same bit if the word was cut short: once set, it stays.
    sticky: u64,
}

impl<const LEVELS: usize> Automaton<LEVELS> {
    /// At most `early_edits` may fall within the first `head` symbols. An insertion just after them is not within them.
    pub fn new(word: &[u8], head: usize, early_edits: usize) -> Self {
        let mut matches = [0; 256];
        for (index, &symbol) in word.iter().take(LONGEST).enumerate() {
            matches[usize::from(symbol)] |= 2 << index;
        }
        let editable =
            std::array::from_fn(|level| u64::MAX << if level <= early_edits { 0 } else { head.min(LONGEST) });
        let last = 1 << word.len().min(LONGEST);
        Self { length: word.len(), matches, editable, last, sticky: if word.len() > LONGEST { last } else { 0 } }
    }

    pub fn start(&self) -> State<LEVELS> {
        let mut state = [1; LEVELS];
        for level in 1..LEVELS {
            state[level] = self.with_deletions(state[level - 1], level);
        }
        state
    }

    /// The state after `symbol`, unless nothing that begins so can be accepted.
    #[inline(always)]
    pub fn step(&self, state: &State<LEVELS>, symbol: u8) -> Option<State<LEVELS>> {
        let mut next = state.map(|bits| self.matched(bits, symbol));
        for level in 1..LEVELS {
            let inserted = state[level - 1] & self.editable[level];
            next[level] |= inserted | self.advanced(inserted) | self.with_deletions(next[level - 1], level);
        }
        (next[LEVELS - 1] != 0).then_some(next)
    }

    /// A quick test that every symbol passes for which `step` gives a state. Most states have no edit to spare.
    #[inline(always)]
    pub fn admits(&self, state: &State<LEVELS>) -> impl Fn(u8) -> bool {
        let spare = (1..LEVELS).fold(0, |spare, level| spare | state[level - 1] & self.editable[level]);
        let reached = state[LEVELS - 1];
        move |symbol| spare | self.matched(reached, symbol) != 0
    }

    /// Whether `word` is accepted, if its first `read` symbols have led to `state`.
    #[inline]
    pub fn accepts(&self, state: &State<LEVELS>, word: &[u8], read: usize) -> bool {
        let end = || word[read..].iter().try_fold(*state, |state, &symbol| self.step(&state, symbol));
        word.len().abs_diff(self.length) < LEVELS && end().is_some_and(|end| end[LEVELS - 1] & self.last != 0)
    }

    #[inline(always)]
    fn matched(&self, bits: u64, symbol: u8) -> u64 {
        bits << 1 & self.matches[usize::from(symbol)] | bits & self.sticky
    }

    /// What the bits of the level below give to `level` with nothing read.
    #[inline(always)]
    fn with_deletions(&self, below: u64, level: usize) -> u64 {
        below | self.advanced(below & self.editable[level])
    }

    /// One symbol further in the word, where it has one.
    #[inline(always)]
    fn advanced(&self, bits: u64) -> u64 {
        (bits & !self.last) << 1
    }
}
