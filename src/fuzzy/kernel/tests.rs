//! Every kernel, on every instruction set that this processor has, against the textbook algorithm.

use super::*;
use crate::fuzzy::oracle;

pub(super) fn levels() -> Vec<Level> {
    let levels = [
        #[cfg(target_arch = "x86_64")]
        avx512::Avx512::detect().map(Level::Avx512),
        #[cfg(target_arch = "x86_64")]
        avx2::Avx2::detect().map(Level::Avx2),
        Some(Level::Portable),
    ];
    levels.into_iter().flatten().collect()
}

pub(super) const COUNTINGS: [Counting; 3] = [Counting::Levenshtein, Counting::Osa, Counting::Indel];

pub(super) fn textbook(counting: Counting, a: &str, b: &str) -> usize {
    match counting {
        Counting::Levenshtein => oracle::distance(a, b, [1; 3]),
        Counting::Osa => oracle::osa(a, b),
        Counting::Indel => oracle::indel(a, b),
    }
}

/// The cut-offs lie around the distance and around the limits of the band kernel.
fn assert_count(counting: Counting, a: &str, b: &str, expected: usize) {
    for level in levels() {
        let around = [usize::MAX, expected + 1, expected, expected.saturating_sub(1)];
        for max in around.into_iter().chain([0, 1, 2, 6, 7, 8, 30, 31, 32, 62, 63, 64]) {
            let (found, expected) = (counting.distance_at(level, a, b, max), (expected <= max).then_some(expected));
            assert_eq!(found, expected, "{counting:?}, {level:?}, max {max}: {a:?} to {b:?}");
        }
    }
}

fn assert_distance(a: &str, b: &str, expected: usize) {
    assert_count(Counting::Levenshtein, a, b, expected);
}

fn assert_jaro_winkler(a: &str, b: &str) {
    let expected = oracle::jaro_winkler(a, b);
    for level in levels() {
        for floor in [0.0, expected, 0.7, 0.9] {
            let found = level.measure(JaroWinkler { floor: floor - 1e-9 }, a, b);
            let is_right = found.map_or(expected < floor, |found| found == expected);
            assert!(is_right, "{level:?}, floor {floor}: {a:?} to {b:?} is {expected}, not {found:?}");
        }
    }
}

fn assert_textbook(pairs: Vec<(String, String)>) {
    for (a, b) in pairs {
        COUNTINGS.into_iter().for_each(|counting| assert_count(counting, &a, &b, textbook(counting, &a, &b)));
        assert_jaro_winkler(&a, &b);
    }
}

#[test]
fn known_distances_hold_both_ways() {
    let cases = [
        ("XSLT 1.0", "XSLT 2.0", 1),
        ("XSLT", "XQuery", 5),
        ("", "foo", 3),
        ("", "", 0),
        ("chat", "act", 3),
        ("cat", "dog", 3),
        ("cowbell", "crowbar", 4),
        ("é", "e", 1),
        ("😀", "😁", 1),
    ];
    for (a, b, expected) in cases {
        assert_distance(a, b, expected);
        assert_distance(b, a, expected);
    }
}

#[test]
fn short_strings_match_the_textbook() {
    (0..4).for_each(|seed| assert_textbook(oracle::pairs(seed, &[0, 1, 2, 3, 5, 8, 9, 15, 16, 17, 31, 32, 33])));
}

#[test]
fn strings_around_the_word_edges_match_the_textbook() {
    assert_textbook(oracle::pairs(1, &[1, 40, 63, 64, 65, 66, 127, 128, 129, 130]));
}

#[test]
fn strings_of_many_blocks_match_the_textbook() {
    assert_textbook(oracle::pairs(2, &[192, 257, 600]));
}

/// No common end can be dropped, so the kernels see exactly these lengths, and the steepest columns there are.
#[test]
fn extreme_pairs_of_every_length_match_the_textbook() {
    for length in 0..=132 {
        let (run, other) = ("a".repeat(length), "b".repeat(length));
        let others = [other.clone(), format!("{other}{run}b"), format!("b{run}{other}"), format!("b{run}{run}b")];
        assert_textbook(others.map(|other| (run.clone(), other)).into());
    }
}

#[test]
fn one_wide_character_is_noticed_at_any_position() {
    for position in 0..300 {
        let (before, after) = ("a".repeat(position), "a".repeat(299 - position));
        assert_distance(&format!("{before}é{after}"), &"a".repeat(300), 1);
        assert_distance("", &format!("{before}é"), position + 1);
    }
}

/// The path keeps to the outermost diagonal of its band, and the swap may lie across two words or two blocks.
#[test]
fn a_swap_is_one_edit_at_any_position() {
    for (length, shift) in [(20, 2), (70, 3), (140, 15), (300, 40)] {
        let text = Vec::from_iter(('!'..='z').cycle().take(length));
        for position in 0..length - 1 {
            let mut swapped = text.clone();
            swapped.swap(position, position + 1);
            let a = "{".repeat(shift) + &String::from_iter(&text);
            let b = String::from_iter(swapped) + &"}".repeat(shift);
            let expected = oracle::osa(&a, &b);
            assert_count(Counting::Osa, &a, &b, expected);
            assert_count(Counting::Osa, &b, &a, expected);
        }
    }
}

#[test]
fn a_byte_beyond_ascii_is_seen_at_any_position() {
    for length in 0..200 {
        assert!(scan::is_ascii(&vec![0x7F; length]));
        for position in 0..length {
            let bytes = Vec::from_iter((0..length).map(|at| if at == position { 0x80 } else { 0x7F }));
            assert!(!scan::is_ascii(&bytes), "{position} of {length}");
        }
    }
}
