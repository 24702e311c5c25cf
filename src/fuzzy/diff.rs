//! The cheapest edits between two sequences, in linear memory (Hirschberg's algorithm).
//!
//! Where the cost is known to be low, only a band of the table is filled: the time is the length times the distance.

use std::hash::Hash;

use super::kernel::{self, Band};
use super::weights::{Row, Weights};
use crate::limits;

/// One step in turning the first string into the second.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Edit<T = char> {
    /// A symbol of the first string and its equal in the second. They differ only in what the options ignore.
    Keep(T, T),
    /// A symbol that only the second string has.
    Add(T),
    /// A symbol that only the first string has.
    Subtract(T),
    /// A symbol of the first string and its replacement.
    Modify(T, T),
}

impl<T: Copy> Edit<T> {
    /// `keep`, `add`, `subtract` or `modify`.
    pub fn name(&self) -> &'static str {
        match self {
            Self::Keep(..) => "keep",
            Self::Add(_) => "add",
            Self::Subtract(_) => "subtract",
            Self::Modify(..) => "modify",
        }
    }

    /// The symbol that this edit takes from the first string.
    pub fn from(&self) -> Option<T> {
        match *self {
            Self::Keep(from, _) | Self::Subtract(from) | Self::Modify(from, _) => Some(from),
            Self::Add(_) => None,
        }
    }

    /// The symbol that this edit gives to the second string.
    pub fn to(&self) -> Option<T> {
        match *self {
            Self::Keep(_, to) | Self::Add(to) | Self::Modify(_, to) => Some(to),
            Self::Subtract(_) => None,
        }
    }
}

/// An edit without its symbols, so that keys can be aligned and the originals shown.
pub(super) type Step = Edit<()>;

/// A way through the table.
#[derive(Clone, Debug, Default)]
pub(super) struct Path {
    pub steps: Vec<Step>,
    /// The first step of each swap, in order. A swap is two modifications for the cost of one.
    pub swaps: Vec<usize>,
}

impl Path {
    pub fn push(&mut self, step: Step, count: usize) {
        self.steps.extend(std::iter::repeat_n(step, count));
    }

    pub fn swap(&mut self) {
        self.swaps.push(self.steps.len());
        self.push(Edit::Modify((), ()), 2);
    }
}

/// Puts the symbols of the aligned sequences into their steps.
pub(super) fn edits<T, I: Iterator<Item = T>>(steps: &[Step], mut from: I, mut to: I) -> impl Iterator<Item = Edit<T>> {
    let fill = move |step: &Step| {
        Some(match step {
            Edit::Keep(..) => Edit::Keep(from.next()?, to.next()?),
            Edit::Add(()) => Edit::Add(to.next()?),
            Edit::Subtract(()) => Edit::Subtract(from.next()?),
            Edit::Modify(..) => Edit::Modify(from.next()?, to.next()?),
        })
    };
    steps.iter().map_while(fill)
}

/// The cheapest path. Between the common ends it is, of all such paths, the leftmost in the table.
pub(super) fn align<T: Copy + Eq + Hash>(from: &[T], to: &[T], weights: Weights) -> Path {
    let prefix = kernel::common_prefix(from, to);
    let (inner_from, inner_to) = kernel::trim(from, to);
    let suffix = from.len() - prefix - inner_from.len();
    let mut aligner =
        Aligner { weights, path: Path { steps: Vec::with_capacity(from.len().max(to.len())), swaps: Vec::new() } };
    aligner.path.push(Edit::Keep((), ()), prefix);
    aligner.split(inner_from, inner_to, aligner.low_cost(inner_from, inner_to));
    aligner.path.push(Edit::Keep((), ()), suffix);
    aligner.path
}

struct Aligner {
    weights: Weights,
    path: Path,
}

impl Aligner {
    /// With fewer rows or columns than this, plain rows beat setting up the bit-parallel kernel.
    const KERNEL_LENGTH: usize = 32;

    /// Up to so many cells, filling the table once beats halving it.
    const TABLE_CELLS: usize = if cfg!(test) { 1 << 6 } else { 1 << 14 };

    /// The kernel fills so many cells while plain rows fill one.
    const KERNEL_SPEED: usize = if cfg!(test) { 2 } else { 32 };

    /// A band must be so many times narrower than the table to be worth while.
    fn narrowness(&self) -> usize {
        if self.weights.counting().is_some() { Self::KERNEL_SPEED } else { 2 }
    }

    /// The cost of the cheapest path, if that lies in a narrow band of a large table.
    fn low_cost<T: Eq>(&self, from: &[T], to: &[T]) -> Option<u64> {
        let (Weights { insert, delete, .. }, breadth) = (self.weights, to.len() / self.narrowness());
        let is_large = from.len().saturating_mul(to.len()) > Self::TABLE_CELLS;
        let max = (breadth as u64 / 4).saturating_mul(insert + delete).try_into().ok()?;
        let is_narrow = self.weights.band(from.len(), to.len(), max as u64).breadth() <= breadth;
        (is_large && is_narrow).then(|| self.weights.distance(from, to, max))?.map(|cost| cost as u64)
    }

    /// Halves `from` at each level, so it nests no deeper than a length has bits.
    fn split<T: Copy + Eq + Hash>(&mut self, from: &[T], to: &[T], cost: Option<u64>) {
        match (from, to) {
            _ if cost == Some(0) && self.weights.cheapest() > 0 => self.path.push(Edit::Keep((), ()), from.len()),
            ([], _) => self.path.push(Edit::Add(()), to.len()),
            (_, []) => self.path.push(Edit::Subtract(()), from.len()),
            ([symbol], _) => self.place(symbol, to),
            _ if from.len().saturating_mul(to.len()) <= Self::TABLE_CELLS => self.walk_table(from, to),
            _ => {
                let (upper, lower) = from.split_at(from.len() / 2);
                let band = cost.map(|cost| self.weights.band(from.len(), to.len(), cost));
                let band = band.filter(|band| band.breadth() <= to.len() / self.narrowness());
                let (column, [before, after]) = self.crossing(upper, lower, to, band);
                self.split(upper, &to[..column], Some(before));
                self.split(lower, &to[column..], Some(after));
            }
        }
    }

    /// Works out what it costs to finish from each cell, and then takes the first step that keeps to that cost.
    fn walk_table<T: Copy + Eq + Hash>(&mut self, from: &[T], to: &[T]) {
        let (Weights { insert, delete, substitute }, width) = (self.weights, to.len() + 1);
        let across = |one: &T, other: &T| if one == other { 0 } else { substitute };
        limits::spend(from.len() * width);
        let mut table = vec![0; (from.len() + 1) * width];
        let (rows, mut below) = table.split_at_mut(from.len() * width);
        below.iter_mut().rev().zip(0..).for_each(|(cell, count)| *cell = count * insert);
        for (row, symbol) in rows.chunks_exact_mut(width).zip(from).rev() {
            let mut cost = below[to.len()] + delete;
            row[to.len()] = cost;
            for ((cell, other), [down, diagonal]) in row.iter_mut().zip(to).zip(below.array_windows()).rev() {
                cost = (down + delete).min(diagonal + across(symbol, other)).min(cost + insert);
                *cell = cost;
            }
            below = row;
        }
        let (mut row, mut column) = (0, 0);
        while row < from.len() && column < to.len() {
            let (here, symbols) = (row * width + column, (&from[row], &to[column]));
            let step = match table[here] {
                cost if cost == table[here + width] + delete => Edit::Subtract(()),
                cost if cost != table[here + width + 1] + across(symbols.0, symbols.1) => Edit::Add(()),
                _ if symbols.0 == symbols.1 => Edit::Keep((), ()),
                _ => Edit::Modify((), ()),
            };
            (row, column) = (row + usize::from(step.from().is_some()), column + usize::from(step.to().is_some()));
            self.path.steps.push(step);
        }
        self.split(&from[row..], &to[column..], None);
    }

    /// The first column at which a cheapest path passes from `upper` to `lower`, and what it costs in each.
    fn crossing<T: Copy + Eq + Hash>(
        &self,
        upper: &[T],
        lower: &[T],
        to: &[T],
        band: Option<Band>,
    ) -> (usize, [u64; 2]) {
        let reversed = |symbols: &[T]| symbols.iter().rev().copied().collect::<Vec<_>>();
        let before = self.last_row(upper, to, band);
        let after = self.last_row(&reversed(lower), &reversed(to), band);
        let costs = before.iter().zip(after.iter().rev()).map(|(before, after)| [*before, *after]);
        costs.enumerate().min_by_key(|(_, [before, after])| before.saturating_add(*after)).unwrap_or_default()
    }

    /// Cells outside the band cost too much to be chosen.
    fn last_row<T: Copy + Eq + Hash>(&self, from: &[T], to: &[T], band: Option<Band>) -> Row {
        if let Some(band) = band {
            let mut row = self.weights.first_row(to.len());
            let advance = |_, index| self.weights.advance_within(band, &mut row, index, from, to);
            let columns = (0..from.len()).fold(0..=to.len(), advance);
            row[..*columns.start()].fill(u64::MAX);
            row[columns.end() + 1..].fill(u64::MAX);
            return row;
        }
        if let Some((counting, weight)) = self.weights.counting()
            && from.len().min(to.len()) >= Self::KERNEL_LENGTH
        {
            let edits = counting.last_row(from, to, Band::new(from.len(), to.len(), usize::MAX));
            return Row::from_vec(edits.into_iter().map(|edits| edits.saturating_mul(weight as u64)).collect());
        }
        let mut row = self.weights.first_row(to.len());
        from.iter().for_each(|symbol| self.weights.advance(&mut row, symbol, to));
        row
    }

    /// Aligns one symbol with `to`, which is not empty.
    fn place<T: Eq>(&mut self, symbol: &T, to: &[T]) {
        let Weights { insert, delete, substitute } = self.weights;
        let (position, step, cost) = match to.iter().position(|other| other == symbol) {
            // A free substitution ties with a match, and comes sooner.
            Some(position) if position == 0 || substitute > 0 => (position, Edit::Keep((), ()), 0),
            _ => (0, Edit::Modify((), ()), substitute),
        };
        if delete + insert <= cost {
            self.path.push(Edit::Subtract(()), 1);
            self.path.push(Edit::Add(()), to.len());
        } else {
            self.path.push(Edit::Add(()), position);
            self.path.push(step, 1);
            self.path.push(Edit::Add(()), to.len() - position - 1);
        }
    }
}
