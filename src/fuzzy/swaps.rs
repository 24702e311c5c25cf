//! The table and the cheapest edits where a swap of neighbours is one edit.

use std::hash::Hash;

use super::diff::{Edit, Path};
use super::kernel::{self, Band, Counting};
use crate::limits;

/// Up to so many cells, filling the table once beats halving it.
const TABLE_CELLS: usize = if cfg!(test) { 1 << 6 } else { 1 << 12 };

/// The distances between all prefixes, row after row.
pub(super) fn table<T: Eq>(from: &[T], to: &[T]) -> Vec<u64> {
    let width = to.len() + 1;
    limits::claim((from.len() + 1) * width * size_of::<u64>());
    let mut cells = Vec::with_capacity((from.len() + 1) * width);
    cells.extend(0..width as u64);
    for row in 1..=from.len() {
        limits::spend(width);
        cells.push(row as u64);
        for column in 1..width {
            let here = cells.len();
            let across = cells[here - width - 1] + u64::from(from[row - 1] != to[column - 1]);
            let mut cost = across.min(cells[here - width] + 1).min(cells[here - 1] + 1);
            if end_swapped(&from[..row], &to[..column]) {
                cost = cost.min(cells[here - 2 * width - 2] + 1);
            }
            cells.push(cost);
        }
    }
    cells
}

fn end_swapped<T: Eq>(from: &[T], to: &[T]) -> bool {
    matches!((from, to), ([.., a, b], [.., c, d]) if a == d && b == c)
}

/// A cheapest path, in linear memory (Hirschberg's algorithm).
pub(super) fn align<T: Copy + Eq + Hash>(from: &[T], to: &[T]) -> Path {
    let mut path = Path::default();
    split(&mut path, from, to, None);
    path
}

/// Keeps the common ends. Halves `from` at each level, so it nests no deeper than a length has bits.
fn split<T: Copy + Eq + Hash>(path: &mut Path, from: &[T], to: &[T], cost: Option<usize>) {
    let (prefix, length) = (kernel::common_prefix(from, to), from.len());
    let (from, to) = kernel::trim(from, to);
    path.push(Edit::Keep((), ()), prefix);
    if from.len().min(to.len()) <= 2 || from.len().saturating_mul(to.len()) <= TABLE_CELLS {
        walk_table(path, from, to);
    } else {
        let cost = cost.or_else(|| Counting::Osa.distance_of_symbols(from, to, usize::MAX)).unwrap_or(usize::MAX);
        let Crossing { row, column, swapped, costs: [before, after] } = crossing(from, to, cost);
        split(path, &from[..row], &to[..column], Some(before as usize));
        if swapped > 0 {
            path.swap();
        }
        split(path, &from[row + swapped..], &to[column + swapped..], Some(after as usize));
    }
    path.push(Edit::Keep((), ()), length - prefix - from.len());
}

/// Where a path reaches the middle row, or starts the swap that jumps over it.
#[derive(Default)]
struct Crossing {
    row: usize,
    column: usize,
    /// How many symbols: 0 or 2.
    swapped: usize,
    /// What the path costs before, and after any swap.
    costs: [u64; 2],
}

fn crossing<T: Copy + Eq + Hash>(from: &[T], to: &[T], cost: usize) -> Crossing {
    let band = Band::new(from.len(), to.len(), Counting::Osa.detours([from.len(), to.len()], cost));
    let (middle, backwards) = (from.len() / 2, reversed(to));
    let cheapest = |swapped: usize| {
        let row = middle - swapped / 2;
        let before = Counting::Osa.last_row(&from[..row], to, band);
        let after = Counting::Osa.last_row(&reversed(&from[row + swapped..]), &backwards, band);
        (0..=to.len() - swapped)
            .filter(|column| swapped == 0 || end_swapped(&from[..row + 2], &to[..column + 2]))
            .map(|column| Crossing {
                row,
                column,
                swapped,
                costs: [before[column], after[to.len() - swapped - column]],
            })
            .find(|Crossing { costs, .. }| costs[0].saturating_add(costs[1]) == (cost - swapped / 2) as u64)
    };
    cheapest(0).or_else(|| cheapest(2)).unwrap_or_default()
}

/// The table of the reversed sequences says what it costs to finish. Takes the first step that keeps to that cost.
fn walk_table<T: Copy + Eq>(path: &mut Path, from: &[T], to: &[T]) {
    let (from, to, width) = (reversed(from), reversed(to), to.len() + 1);
    let (cells, mut row, mut column) = (table(&from, &to), from.len(), to.len());
    while row > 0 && column > 0 {
        let leaves = |rows: usize, columns: usize, cost: u64| {
            cells[(row - rows) * width + column - columns] + cost == cells[row * width + column]
        };
        let step = if leaves(1, 0, 1) {
            Edit::Subtract(())
        } else if from[row - 1] == to[column - 1] {
            Edit::Keep((), ())
        } else if end_swapped(&from[..row], &to[..column]) && leaves(2, 2, 1) {
            path.swap();
            (row, column) = (row - 2, column - 2);
            continue;
        } else if leaves(1, 1, 1) {
            Edit::Modify((), ())
        } else {
            Edit::Add(())
        };
        (row, column) = (row - usize::from(step.from().is_some()), column - usize::from(step.to().is_some()));
        path.push(step, 1);
    }
    path.push(Edit::Subtract(()), row);
    path.push(Edit::Add(()), column);
}

fn reversed<T: Copy>(symbols: &[T]) -> Vec<T> {
    limits::claim(size_of_val(symbols));
    symbols.iter().rev().copied().collect()
}
