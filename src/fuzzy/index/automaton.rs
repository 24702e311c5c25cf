//! A bit-parallel automaton for the strings within `LEVELS - 1` edits of a word (Wu and Manber, 1992).

/// A longer word is followed only this far, and whatever comes after that is accepted.
const LONGEST: usize = u64::BITS as usize - 1;

#[derive(Clone, Copy)]
pub struct State<const LEVELS: usize, const SWAPS: usize> {
    /// Bit `n` of level `e` says that what has been read is within `e` edits of the word's first `n` symbols.
    reached: [u64; LEVELS],
    /// The same but for a swap, of which the first half has been read. The second leads to bit `n + 1`.
    swapping: [u64; SWAPS],
}

/// `SWAPS` is `LEVELS` if a swap of neighbours is one edit, and else 0.
pub struct Automaton<const LEVELS: usize, const SWAPS: usize> {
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

impl<const LEVELS: usize, const SWAPS: usize> Automaton<LEVELS, SWAPS> {
    /// At most `early_edits` may fall within the first `head` symbols. An insertion just after them is not within them,
    /// nor is a swap with the symbol after them.
    pub fn new(word: &[u8], head: usize, early_edits: usize) -> Self {
        let mut matches = [0; 256];
        for (index, &symbol) in word.iter().take(LONGEST).enumerate() {
            matches[usize::from(symbol)] |= 2 << index;
        }
        let editable =
            std::array::from_fn(|level| u64::MAX << if level <= early_edits { 0 } else { head.min(LONGEST - 1) });
        let last = 1 << word.len().min(LONGEST);
        Self { length: word.len(), matches, editable, last, sticky: if word.len() > LONGEST { last } else { 0 } }
    }

    pub fn start(&self) -> State<LEVELS, SWAPS> {
        let mut state = [1; LEVELS];
        for level in 1..LEVELS {
            state[level] = self.with_deletions(state[level - 1], level);
        }
        State { reached: state, swapping: [0; SWAPS] }
    }

    /// The state after `symbol`, unless nothing that begins so can be accepted.
    #[inline(always)]
    pub fn step(&self, state: &State<LEVELS, SWAPS>, symbol: u8) -> Option<State<LEVELS, SWAPS>> {
        let (mut reached, mut swapping) = (state.reached.map(|bits| self.matched(bits, symbol)), [0; SWAPS]);
        let matches = self.matches[usize::from(symbol)];
        for level in 1..LEVELS {
            let inserted = state.reached[level - 1] & self.editable[level];
            reached[level] |= inserted | self.advanced(inserted) | self.with_deletions(reached[level - 1], level);
            if level < SWAPS {
                reached[level] |= (state.swapping[level] & matches) << 1;
                swapping[level] = self.swap_starts(state, level) & matches >> 1;
            }
        }
        swapping.into_iter().chain([reached[LEVELS - 1]]).any(|bits| bits != 0).then_some(State { reached, swapping })
    }

    /// A quick test that every symbol passes for which `step` gives a state. Most states have no edit to spare.
    #[inline(always)]
    pub fn admits(&self, state: &State<LEVELS, SWAPS>) -> impl Fn(u8) -> bool {
        let spare = (1..LEVELS).fold(0, |spare, level| spare | state.reached[level - 1] & self.editable[level]);
        let swaps =
            (1..SWAPS).fold(0, |bits, level| bits | state.swapping[level] | self.swap_starts(state, level) << 1);
        let reached = state.reached[LEVELS - 1];
        move |symbol| spare | self.matched(reached, symbol) | swaps & self.matches[usize::from(symbol)] != 0
    }

    /// Whether `word` is accepted, if its first `read` symbols have led to `state`.
    #[inline]
    pub fn accepts(&self, state: &State<LEVELS, SWAPS>, word: &[u8], read: usize) -> bool {
        let end = || word[read..].iter().try_fold(*state, |state, &symbol| self.step(&state, symbol));
        word.len().abs_diff(self.length) < LEVELS && end().is_some_and(|end| end.reached[LEVELS - 1] & self.last != 0)
    }

    #[inline(always)]
    fn matched(&self, bits: u64, symbol: u8) -> u64 {
        bits << 1 & self.matches[usize::from(symbol)] | bits & self.sticky
    }

    /// Where `swapping` may come to have a bit.
    #[inline(always)]
    fn swap_starts(&self, state: &State<LEVELS, SWAPS>, level: usize) -> u64 {
        state.reached[level - 1] << 1 & self.editable[level]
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
