//! The batch kernel against the textbook algorithm: on this processor's registers, and on arrays as wide as any.

use super::*;
use crate::fuzzy::kernel::tests::{COUNTINGS, levels, textbook};
use crate::fuzzy::oracle;

fn assert_textbook(pairs: &[(String, String)], cut_offs: &[usize]) {
    COUNTINGS.into_iter().for_each(|counting| assert_counts(counting, pairs, cut_offs));
}

/// With each cut-off for all pairs, and then with each pair's own distance for its cut-off.
fn assert_counts(counting: Counting, pairs: &[(String, String)], cut_offs: &[usize]) {
    let textbook: Vec<_> = pairs.iter().map(|(a, b)| textbook(counting, a, b)).collect();
    for max in cut_offs.iter().copied().map(Some).chain([None]) {
        let batch = Batch { counting, ignore_case: false, alone: &|a, b, max| counting.distance(a, b, max) };
        let input = || pairs.iter().zip(&textbook).map(|((a, b), &own)| (a.as_str(), b.as_str(), max.unwrap_or(own)));
        let native = levels().into_iter().map(|level| (format!("{level:?}"), batch.distances_at(level, &mut input())));
        for (name, distances) in native.chain([("64 lanes".into(), batch.distances_in(Arrays::<64>, &mut input()))]) {
            assert_eq!(distances.len(), pairs.len());
            for ((distance, &expected), pair) in distances.into_iter().zip(&textbook).zip(pairs) {
                let expected = max.is_none_or(|max| expected <= max).then_some(expected);
                assert_eq!(distance, expected, "{counting:?}, {name}, max {max:?}: {pair:?}");
            }
        }
    }
}

#[test]
fn mixed_batches_match_the_textbook() {
    let mut pairs = oracle::pairs(1, &[0, 1, 2, 7, 8, 9, 15, 16, 17, 24, 31, 33, 64, 65]);
    fastrand::Rng::with_seed(1).shuffle(&mut pairs);
    assert_textbook(&pairs, &[usize::MAX, 0, 1, 2, 3, 4, 7, 8, 9, 20, 45]);
}

#[test]
fn batches_around_the_width_of_a_register_match_the_textbook() {
    // No common end can be dropped, so all of these fall in one bin.
    let pairs = (0..20).flat_map(|seed| oracle::pairs(seed, &[10])).filter(|(a, b)| a.is_ascii() && b.len() == 10);
    let pairs: Vec<_> = pairs.map(|(a, b)| (format!("<{a}>"), format!("[{b}]"))).collect();
    for count in [0, 1, 15, 16, 17, 31, 32, 33, 63, 64, 65, 129] {
        assert_textbook(&pairs[..count], &[usize::MAX, 5]);
    }
}

#[test]
fn lengths_and_distances_around_the_limit_of_a_byte_match_the_textbook() {
    let alike = (0..3).flat_map(|seed| oracle::pairs(seed, &[253])).filter(|(a, _)| a.is_ascii());
    let mut pairs: Vec<_> = alike.map(|(a, b)| (format!("<{a}>"), format!("[{b}]"))).collect();
    for length in [1, 128, 255, 256] {
        let (run, shifted) = ("a".repeat(length), "b".repeat(255 - length / 2) + &"a".repeat(length / 2));
        // Enough copies to be given lanes.
        pairs.extend(
            [(run.clone(), "b".repeat(255)), (run[1..].to_owned() + "c", shifted)].into_iter().cycle().take(16),
        );
    }
    assert_textbook(&pairs, &[usize::MAX, 254, 30]);
}
