//! Stable sorting by a comparison that can fail.

use std::cmp::Ordering;

use super::comparer::Comparer;
use crate::model::{Item, Result, Sequence, memory};
use crate::runtime::Context;

/// Sorts values as `fn:sort` does: by the result of `key` or, without one, by their typed values.
pub fn sort_by_key<Values: Iterator<Item = Sequence>>(
    context: &mut Context,
    values: Values,
    comparer: &Comparer,
    key: Option<&Item>,
) -> Result<impl Iterator<Item = Sequence> + use<Values>> {
    let mut keyed = Vec::new();
    for value in values {
        context.tick()?;
        let key = match key {
            Some(key) => context.call(key, [value.clone()]).map_err(|error| error.of_item(value.single().cloned()))?,
            None => value.clone().atomize()?,
        };
        memory::push(&mut keyed, (key, value))?;
    }
    // For the indexes, and for the result.
    context.claim(keyed.len() * 3 * size_of::<Sequence>())?;
    let indexes = sorted_indexes(keyed.len(), |left, right| {
        context.tick()?;
        order_of_keys(comparer, &keyed[left].0, &keyed[right].0)
    })?;
    Ok(indexes.into_iter().map(move |index| std::mem::take(&mut keyed[index].1)))
}

/// The first pair of values that differ decides, and then the length.
fn order_of_keys(comparer: &Comparer, left: &Sequence, right: &Sequence) -> Result<Ordering> {
    if let (Some(Item::Atomic(left)), Some(Item::Atomic(right))) = (left.single(), right.single()) {
        return comparer
            .order(left, right)
            .or_else(|error| comparer.same(left, right).then_some(Ordering::Equal).ok_or(error));
    }
    let values = |key: &Sequence| key.iter().filter_map(Item::into_atomic);
    match values(left).zip(values(right)).find(|(left, right)| !comparer.same(left, right)) {
        Some((left, right)) => comparer.order(&left, &right),
        None => Ok(left.len().cmp(&right.len())),
    }
}

/// The numbers below `count`, in the order that `compare` gives them.
///
/// The standard library's sort may panic on an order that is not transitive, as that of mixed numeric types is not.
pub fn sorted_indexes(count: usize, mut compare: impl FnMut(usize, usize) -> Result<Ordering>) -> Result<Vec<usize>> {
    let mut indexes: Vec<usize> = (0..count).collect();
    let mut merged = Vec::with_capacity(count);
    let mut width = 1;
    while width < count {
        for runs in indexes.chunks(2 * width) {
            let (mut left, mut right) = runs.split_at(width.min(runs.len()));
            while let (Some(&one), Some(&other)) = (left.first(), right.first()) {
                let run = if compare(one, other)?.is_le() { &mut left } else { &mut right };
                merged.extend(run.split_off_first());
            }
            merged.extend(left.iter().chain(right));
        }
        std::mem::swap(&mut indexes, &mut merged);
        merged.clear();
        width *= 2;
    }
    Ok(indexes)
}
