//! The bit-parallel step of each distance, and the kernels for patterns that fit in one or two words.

use super::Counting;
use super::matcher::Matcher;

/// 64 cells of a column of the table. Each distance has its own way to get from one column to the next.
pub(super) trait Column: Copy {
    const COUNTING: Counting;

    /// A column whose cells are `rises`. The others stand for rows above the table, which no path can use.
    fn starting(rises: u64) -> Self;

    /// Moves this column one to the right. The top bits of `above` belong to the row above the word.
    fn advance(&mut self, matches: u64, above: Across) -> Across;

    /// Moves this column one to the right and one down. Gives the rows, before the move, whose diagonal has risen.
    fn slide(&mut self, matches: u64) -> u64;

    /// How each cell differs from the one above it.
    fn deltas(self) -> Deltas;

    /// The distance for a pattern of 1 to 64 symbols.
    #[inline(always)]
    fn one_word<T: Copy + Eq, M: Matcher<T>>(matcher: M, pattern: &[T], text: &[T]) -> usize {
        one_word::<Self, T, M>(matcher, pattern, text)
    }
}

/// What a step hands down to the rows below.
#[derive(Clone, Copy)]
pub(super) struct Across {
    /// How each cell differs from the one on its left.
    pub deltas: Deltas,
    /// The rows that a swap may start in.
    pub swaps: u64,
}

impl Across {
    pub const FIRST_ROW: Self = Self { deltas: Deltas::RISING, swaps: 0 };
}

/// How cells differ from their neighbours, a bit for each row. Neighbours differ by at most one.
#[derive(Clone, Copy)]
pub(super) struct Deltas {
    pub rises: u64,
    pub falls: u64,
}

impl Deltas {
    /// The first column, and the first row: each cell is one more than the last.
    pub const RISING: Self = Self { rises: u64::MAX, falls: 0 };

    /// The cell `rows` (1 to 64) below one that holds `top`.
    #[inline(always)]
    pub fn descend(self, top: usize, rows: usize) -> usize {
        let count = |bits: u64| (bits << (64 - rows)).count_ones() as usize;
        top + count(self.rises) - count(self.falls)
    }
}

#[derive(Clone, Copy)]
pub(super) struct Levenshtein(pub Deltas);

impl Levenshtein {
    /// Gives how each cell differs from the one on its left, and the rows whose diagonal has not risen. `free` has more
    /// rows that count as matches. None of them rises, so the sum need not wait for them.
    #[inline(always)]
    fn step(&mut self, matches: u64, free: u64, above: Deltas) -> (Deltas, u64) {
        let Deltas { rises, falls } = self.0;
        // A fall starts at a match and runs down through rising cells, just as a carry runs through ones.
        let sum = (matches & rises).wrapping_add(rises).wrapping_add(above.falls >> 63);
        let falls_above = sum ^ (rises & !matches);
        let not_rising = (sum | rises | matches | free) & !falls;
        let not_rising_above = not_rising << 1 | !above.rises >> 63;
        let level = matches | free | falls;
        self.0 = Deltas { rises: falls_above | (not_rising_above & !level), falls: level & !not_rising_above };
        (Deltas { rises: !not_rising, falls: rises & (matches | falls_above) }, level | falls_above)
    }
}

impl Column for Levenshtein {
    const COUNTING: Counting = Counting::Levenshtein;

    #[inline(always)]
    fn starting(rises: u64) -> Self {
        Self(Deltas { rises, falls: 0 })
    }

    #[inline(always)]
    fn advance(&mut self, matches: u64, above: Across) -> Across {
        Across { deltas: self.step(matches, 0, above.deltas).0, swaps: 0 }
    }

    #[inline(always)]
    fn slide(&mut self, matches: u64) -> u64 {
        let Deltas { rises, falls } = self.0;
        let flat = ((matches & rises).wrapping_add(rises) ^ rises) | matches | falls;
        let (rises_across, falls_across) = (falls | !(flat | rises), flat & rises);
        self.0 = Deltas { rises: falls_across | !(flat >> 1 | rises_across), falls: flat >> 1 & rises_across };
        !flat
    }

    #[inline(always)]
    fn deltas(self) -> Deltas {
        self.0
    }

    #[inline(always)]
    fn one_word<T: Copy + Eq, M: Matcher<T>>(matcher: M, pattern: &[T], text: &[T]) -> usize {
        matcher.one_word(pattern, text)
    }
}

/// A swap is a substitution that makes the next one on its diagonal free, so the second counts as a match.
#[derive(Clone, Copy)]
pub(super) struct Osa {
    column: Levenshtein,
    /// Those of the last step.
    matches: u64,
    /// The rows whose diagonal rose in the last step.
    risen: u64,
}

impl Column for Osa {
    const COUNTING: Counting = Counting::Osa;

    #[inline(always)]
    fn starting(rises: u64) -> Self {
        Self { column: Levenshtein::starting(rises), matches: 0, risen: 0 }
    }

    #[inline(always)]
    fn advance(&mut self, matches: u64, above: Across) -> Across {
        let swaps = self.risen & matches;
        let (deltas, flat) = self.column.step(matches, (swaps << 1 | above.swaps >> 63) & self.matches, above.deltas);
        (self.matches, self.risen) = (matches, !flat);
        Across { deltas, swaps }
    }

    #[inline(always)]
    fn slide(&mut self, matches: u64) -> u64 {
        self.risen = self.column.slide(matches | self.risen & matches << 1 & self.matches >> 1);
        self.matches = matches;
        self.risen
    }

    #[inline(always)]
    fn deltas(self) -> Deltas {
        self.column.0
    }
}

/// Without substitutions no neighbours are equal, so a cell that does not rise falls (Allison and Dix, 1986).
#[derive(Clone, Copy)]
pub(super) struct Indel {
    rises: u64,
}

impl Column for Indel {
    const COUNTING: Counting = Counting::Indel;

    #[inline(always)]
    fn starting(rises: u64) -> Self {
        Self { rises }
    }

    #[inline(always)]
    fn advance(&mut self, matches: u64, above: Across) -> Across {
        let rises = self.rises;
        let sum = (matches & rises).wrapping_add(rises).wrapping_add(above.deltas.falls >> 63);
        self.rises = sum | (rises & !matches);
        let falls = rises & (matches | !sum);
        Across { deltas: Deltas { rises: !falls, falls }, swaps: 0 }
    }

    #[inline(always)]
    fn slide(&mut self, matches: u64) -> u64 {
        let risen = self.rises & self.advance(matches, Across::FIRST_ROW).deltas.rises;
        self.rises = self.rises >> 1 | 1 << 63;
        risen
    }

    #[inline(always)]
    fn deltas(self) -> Deltas {
        Deltas { rises: self.rises, falls: !self.rises }
    }
}

/// The distance for a pattern of 1 to 64 symbols.
#[inline(always)]
pub(super) fn one_word<C: Column, T: Copy + Eq, M: Matcher<T>>(matcher: M, pattern: &[T], text: &[T]) -> usize {
    let loaded = matcher.load(pattern);
    let mut column = C::starting(u64::MAX);
    for &symbol in text {
        column.advance(matcher.matches(&loaded, symbol), Across::FIRST_ROW);
    }
    column.deltas().descend(text.len(), pattern.len())
}

/// The distance for a pattern of 65 to 128 symbols.
#[inline(always)]
pub(super) fn two_words<C: Column, T: Copy + Eq, M: Matcher<T>>(matcher: M, pattern: &[T], text: &[T]) -> usize {
    let (upper_pattern, lower_pattern) = (matcher.load(pattern), matcher.load(&pattern[64..]));
    let [mut upper, mut lower] = [C::starting(u64::MAX); 2];
    for &symbol in text {
        let between = upper.advance(matcher.matches(&upper_pattern, symbol), Across::FIRST_ROW);
        lower.advance(matcher.matches(&lower_pattern, symbol), between);
    }
    lower.deltas().descend(upper.deltas().descend(text.len(), 64), pattern.len() - 64)
}
