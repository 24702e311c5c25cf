//! Finds the few words that may be within some edits of another, in a forward and a backward trie (Mihov and Schulz,
//! 2004).
//!
//! A trie branches most at its root, so edits at the start of a word are the dear ones to allow. But of `k` edits,
//! either the first half of the word has at most `k / 2`, or the second half has fewer than the rest. Each trie is
//! searched for one of these cases, and begins with the half that has few edits. A swap across the middle
//! belongs to neither half.
//!
//! The index is only a filter. It counts edits without their weights and knows code points by their lowest byte: both
//! can let in a word too many, and neither can lose one.

mod automaton;
mod trie;

use automaton::Automaton;
use trie::Trie;

#[derive(Debug)]
pub(super) struct Index {
    forward: Trie,
    backward: Trie,
}

impl Index {
    /// With more edits than this, a search visits so much of the tries that a scan is quicker.
    pub const MOST_EDITS: usize = 4;

    /// Gives `None` if the words are too many for 32-bit offsets.
    pub fn new(words: impl Iterator<Item = impl AsRef<[char]>>) -> Option<Self> {
        let (mut symbols, mut bounds) = (Vec::new(), vec![0]);
        for word in words {
            symbols.extend(word.as_ref().iter().map(symbol));
            bounds.push(symbols.len() as u32);
        }
        u32::try_from(symbols.len() + bounds.len()).ok()?;
        let mut reversed = symbols.clone();
        bounds.windows(2).for_each(|word| reversed[word[0] as usize..word[1] as usize].reverse());
        Some(Self { forward: Trie::new(symbols, bounds.clone()), backward: Trie::new(reversed, bounds) })
    }

    /// The positions, in ascending order, of all words within `edits` of `word`, and perhaps of a few others.
    /// `edits` is at most `MOST_EDITS`. With `swaps`, a swap of neighbours is one edit.
    pub fn candidates(&self, word: &[char], edits: usize, swaps: bool) -> Vec<usize> {
        let word = word.iter().map(symbol).collect();
        match edits {
            0 => self.search::<1>(word, swaps),
            1 => self.search::<2>(word, swaps),
            2 => self.search::<3>(word, swaps),
            3 => self.search::<4>(word, swaps),
            _ => self.search::<{ Self::MOST_EDITS + 1 }>(word, swaps),
        }
    }

    fn search<const LEVELS: usize>(&self, word: Vec<u8>, swaps: bool) -> Vec<usize> {
        if swaps { self.search_both::<LEVELS, LEVELS>(word) } else { self.search_both::<LEVELS, 0>(word) }
    }

    fn search_both<const LEVELS: usize, const SWAPS: usize>(&self, mut word: Vec<u8>) -> Vec<usize> {
        let (edits, half) = (LEVELS - 1, word.len() / 2);
        let mut found = Vec::new();
        self.forward.search(&Automaton::<LEVELS, SWAPS>::new(&word, word.len() - half, edits / 2), &mut found);
        if let Some(early_edits) = (edits - edits / 2).checked_sub(1) {
            word.reverse();
            self.backward.search(&Automaton::<LEVELS, SWAPS>::new(&word, half, early_edits), &mut found);
        }
        found.sort_unstable();
        found.dedup();
        found
    }
}

fn symbol(character: &char) -> u8 {
    *character as u8
}
