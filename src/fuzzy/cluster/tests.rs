//! Clusters against the rule, followed literally.

use std::cmp::Reverse;
use std::num::NonZeroUsize;

use fastrand::Rng;

use super::{Clusters, Threshold};
use crate::fuzzy::{Metric, Options, oracle};

fn clustered(strings: &[impl AsRef<str>], threshold: &str, options: Options) -> Vec<usize> {
    let mut clusters = Clusters::new(threshold.parse().unwrap(), options);
    let texts = Vec::from_iter(strings.iter().map(AsRef::as_ref));
    let together = clusters.clone().threads(NonZeroUsize::new(1 + texts[0].len() % 3).unwrap()).add_all(&texts);
    assert_eq!(Vec::from_iter(texts.iter().map(|text| clusters.add(text))), together);
    together
}

fn by_the_rule(strings: &[String], percent: usize, options: Options) -> Vec<usize> {
    let length = |text: &str| options.comparable(text).chars().count();
    let mut clusters: Vec<(&str, usize)> = Vec::new();
    let mut numbers = Vec::new();
    for text in strings {
        let is_near = |leader| match options.metric {
            Metric::Levenshtein => options
                .distance(text, leader)
                .is_some_and(|cost| 100 * cost <= percent * length(text).max(length(leader))),
            _ if options.comparable(text) == options.comparable(leader) => true,
            _ => options.similarity(text, leader).is_some_and(|it| 100.0 * (1.0 - it) <= percent as f64 + 1e-9),
        };
        let near = clusters.iter().enumerate().filter(|(_, (leader, _))| is_near(leader));
        let winner = near.min_by_key(|&(number, &(leader, size))| (Reverse(size), length(leader), number));
        let number = winner.map_or(clusters.len(), |(number, _)| number);
        if number == clusters.len() {
            clusters.push((text, 0));
        }
        clusters[number].1 += 1;
        numbers.push(number);
    }
    numbers
}

/// New strings, some with a common beginning, and copies of earlier ones with about as many edits as are allowed.
fn strings(random: &mut Rng, alphabet: &[char], percent: usize) -> Vec<String> {
    let longest = [3, 12, 40, 90][random.usize(..4)];
    let mut strings = vec![oracle::text(random, alphabet, longest)];
    for _ in 0..60 {
        let earlier = &strings[random.usize(..strings.len())];
        let (length, edits) = (random.usize(..=longest), random.usize(..=2 + earlier.len() * percent.min(50) / 50));
        strings.push(match random.u8(..4) {
            0 => oracle::text(random, alphabet, length),
            1 => [&strings[0][..longest / 2], &oracle::text(random, alphabet, length / 2)].concat(),
            _ => oracle::edit(random, alphabet, earlier, edits),
        });
    }
    strings.iter().map(String::from_iter).collect()
}

#[test]
fn clusters_equal_brute_force() {
    let plain = Options::new();
    let weighted = [[2, 2, 2], [1, 1, 2], [3, 1, 2], [0, 1, 1]].map(|[a, b, c]| plain.weights(a, b, c));
    let random = &mut Rng::with_seed(1);
    for percent in [0, 3, 10, 15, 20, 25, 29, 33, 50, 75, 99, 100, 250] {
        for alphabet in oracle::alphabets() {
            for options in [plain, plain.max(2), plain.ignore_case(true), weighted[random.usize(..weighted.len())]] {
                let strings = strings(random, &alphabet, percent);
                let numbers = clustered(&strings, &format!("{percent}e-2"), options);
                assert_eq!(numbers, by_the_rule(&strings, percent, options), "{percent}% {options:?} {strings:?}");
            }
        }
    }
}

#[test]
fn clusters_equal_brute_force_by_every_metric() {
    let (random, alphabet) = (&mut Rng::with_seed(2), Vec::from_iter("abcdefghijklmnopqrstuvwxyzé    ".chars()));
    for metric in Metric::all() {
        for percent in [0, 5, 10, 15, 20, 30, 50, 100] {
            let (strings, options) = (strings(random, &alphabet, percent), Options::new().metric(metric));
            let numbers = clustered(&strings, &format!("{percent}e-2"), options);
            assert_eq!(numbers, by_the_rule(&strings, percent, options), "{percent}% {metric} {strings:?}");
        }
    }
}

#[test]
fn leaders_on_several_pages_are_found() {
    let (random, alphabet) = (&mut Rng::with_seed(3), &oracle::alphabets()[1]);
    let leaders = Vec::from_iter((0..1500).map(|number| oracle::text(random, alphabet, 20 + number % 30)));
    let copies = Vec::from_iter(leaders.iter().map(|leader| oracle::edit(random, alphabet, leader, leader.len() / 20)));
    let strings = Vec::from_iter(leaders.iter().chain(&copies).map(String::from_iter));
    assert_eq!(clustered(&strings, "0.1", Options::new()), Vec::from_iter((0..1500).chain(0..1500)));
}

#[test]
fn ties_go_to_the_largest_then_the_shorter_then_the_older() {
    let last = |strings: &[&str]| clustered(strings, "0.25", Options::new()).pop();
    assert_eq!(last(&["abc", "abcde", "abcde", "abcd"]), Some(1));
    assert_eq!(last(&["abcde", "abc", "abcd"]), Some(1));
    assert_eq!(last(&["xbcd", "abcx", "abcd"]), Some(0));
}

#[test]
fn blank_strings_share_a_cluster_under_every_metric() {
    for metric in Metric::all() {
        let options = Options::new().metric(metric).normalize_space(true);
        assert_eq!(clustered(&["", "a", "", " "], "0.1", options), [0, 1, 0, 0], "{metric}");
    }
}

#[test]
fn lengths_are_those_of_the_normal_form() {
    let strings = ["e\u{301}te\u{301}", "\u{c9}T\u{c9}", "e\u{301}ta"];
    assert_eq!(clustered(&strings, "0.3", Options::new().normalize(true).ignore_case(true)), [0, 0, 1]);
}

#[test]
fn places_and_counts_may_overflow() {
    let long = String::from_iter(oracle::text(&mut Rng::with_seed(1), &oracle::alphabets()[1], 65_535));
    let strings = ["a", "b", "c", "d", &long, &format!("xyz{long}")];
    assert_eq!(clustered(&strings, "0.0001", Options::new()), [0, 1, 2, 3, 4, 4]);
}

#[test]
fn thresholds_are_exact() {
    let of_100 = |text: &str| text.parse::<Threshold>().ok().map(|threshold| threshold.of(100));
    let (below, above) = (format!("0.0{}", "9".repeat(60)), format!("0.1{}1", "0".repeat(60)));
    let valid = [("0.29", 29), (" +.5 ", 50), ("3.", 300), ("1.0E-1", 10), (&below, 9), (&above, 10), ("9e-999", 0)];
    for (text, expected) in valid.into_iter().chain([("0e999", 0), ("1e999", usize::MAX)]) {
        assert_eq!(of_100(text), Some(expected), "{text}");
    }
    for text in ["", ".", "-0.1", "0,1", "10%", "NaN", "INF", "1e", "e1", "1.2.3"] {
        assert_eq!(of_100(text), None, "{text}");
    }
}
