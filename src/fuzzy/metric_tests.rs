//! Every metric, through the options, the edits and the dictionary, against the textbook algorithms.

use fastrand::Rng;

use super::tests::related_words;
use super::{Dictionary, Edit, InvalidOptions, Metric, Options, Unit, oracle};

/// Words that are reordered, repeated, misspelt and dropped, with all kinds of white space between.
fn phrases(seed: u64) -> Vec<(String, String)> {
    let mut random = Rng::with_seed(seed);
    let words = ["a", "ab", "abc", "b", "ba", "a\u{1}", "Zoe", "zoë", "東京", "😀", "street", "straet", "12", "121"];
    let phrase = |random: &mut Rng, words: &[&str], count: usize| -> String {
        let spaces = [" ", " ", " ", "  ", "\t", "\u{a0}", "\u{2003}"];
        (0..count).flat_map(|_| [words[random.usize(..words.len())], spaces[random.usize(..spaces.len())]]).collect()
    };
    let mut pairs = Vec::new();
    for count in [0, 1, 2, 3, 5, 8, 40].repeat(4) {
        let from = phrase(&mut random, &words, count);
        for count in [0, 1, 2, 3, 4, 30] {
            pairs.push((from.clone(), phrase(&mut random, &words, count)));
            pairs.push((from.clone(), phrase(&mut random, &["stret", "13", "zoe", "cab"], count)));
        }
    }
    pairs
}

fn pairs(seed: u64) -> Vec<(String, String)> {
    [oracle::pairs(seed, &[0, 1, 2, 5, 12, 40, 70]), phrases(seed)].concat()
}

fn distance(metric: Metric, from: &str, to: &str) -> Option<usize> {
    match metric {
        Metric::Levenshtein => Some(oracle::distance(from, to, [1; 3])),
        Metric::Osa => Some(oracle::osa(from, to)),
        Metric::Indel => Some(oracle::indel(from, to)),
        _ => None,
    }
}

fn is_near(found: f64, expected: f64) -> bool {
    (found - expected).abs() < 1e-12
}

#[test]
fn distances_match_the_textbook_alone_and_in_batches() {
    for (metric, seed) in Metric::all().zip(0..) {
        let pairs = pairs(seed);
        let textbook = Vec::from_iter(pairs.iter().map(|(from, to)| distance(metric, from, to)));
        let shouted = Vec::from_iter(pairs.iter().map(|(from, to)| (from.replace('b', "B"), to)));
        for max in [usize::MAX, 0, 1, 4, 25] {
            let options = Options::new().metric(metric).max(max);
            let expected = Vec::from_iter(textbook.iter().map(|distance| distance.filter(|it| *it <= max)));
            assert_eq!(Vec::from_iter(pairs.iter().map(|(from, to)| options.distance(from, to))), expected);
            assert_eq!(options.distances(pairs.iter().map(|(from, to)| (&**from, &**to))), expected);
            let folded = options.ignore_case(true);
            let alone = Vec::from_iter(pairs.iter().map(|(from, to)| folded.distance(from, to)));
            assert_eq!(folded.distances(shouted.iter().map(|(from, to)| (&**from, &***to))), alone);
        }
    }
}

#[test]
fn similarities_match_the_textbook_and_none_at_its_floor_is_lost() {
    for (metric, seed) in Metric::all().zip(10..) {
        let (options, pairs) = (Options::new().metric(metric), pairs(seed));
        let textbook = Vec::from_iter(pairs.iter().map(|(from, to)| oracle::similarity(metric, from, to)));
        for ((from, to), &expected) in pairs.iter().zip(&textbook) {
            let found = options.similarity(from, to);
            assert!(is_near(found.unwrap(), expected), "{metric}: {from:?} to {to:?} is {expected}, not {found:?}");
        }
        let texts = Vec::from_iter(pairs.iter().map(|(from, to)| [from, to].map(|text| options.comparable(text))));
        for floor in [0.0, 0.3, 0.6, 0.85, 1.0].map(Some).into_iter().chain([None]) {
            let input = texts.iter().zip(&textbook).map(|([from, to], &own)| (&**from, &**to, floor.unwrap_or(own)));
            let found = options.similarities(input.clone());
            assert_eq!(found.len(), pairs.len());
            for ((found, &expected), pair) in found.into_iter().zip(&textbook).zip(input) {
                let is_right = found.map_or(expected < pair.2, |found| is_near(found, expected));
                assert!(is_right, "{metric}: {pair:?} is {expected}, not {found:?}");
            }
        }
    }
}

#[test]
fn a_weighted_similarity_is_a_share_of_the_greatest_distance() {
    let pairs = [("cat", "cart", 0.0), ("cat", "dog", 0.0), ("", "", 0.0), ("cart", "cat", 0.0)];
    assert_eq!(Options::new().weights(2, 1, 2).similarities(pairs), [0.75, 0.0, 1.0, 1.0 - 1.0 / 7.0].map(Some));
    assert_eq!(
        Options::new().weights(2, 1, 2).max(1).similarities(pairs),
        [None, None, Some(1.0), Some(1.0 - 1.0 / 7.0)]
    );
}

#[test]
fn a_larger_unit_is_measured_like_a_letter() {
    for (from, to) in oracle::pairs(3, &[0, 1, 6, 30]).into_iter().filter(|(from, to)| (from.clone() + to).is_ascii()) {
        let [from, to] = [from, to].map(|text| text.replace('\0', "b"));
        for (unit, ending) in [(Unit::Grapheme, "\u{301}\u{323}"), (Unit::Word, "xy ")] {
            let [long_from, long_to] =
                [&from, &to].map(|text| String::from_iter(text.chars().map(|letter| format!("{letter}{ending}"))));
            for metric in [Metric::Osa, Metric::Indel, Metric::JaroWinkler] {
                let options = Options::new().metric(metric).unit(unit);
                assert_eq!(options.distance(&long_from, &long_to), distance(metric, &from, &to));
                assert_eq!(options.similarity(&long_from, &long_to), Some(oracle::similarity(metric, &from, &to)));
            }
        }
    }
    let words = |metric| Options::new().metric(metric).unit(Unit::Word).similarity("red big old car", "car new big");
    assert!(is_near(words(Metric::TokenSort).unwrap(), 4.0 / 7.0));
    assert!(is_near(words(Metric::TokenSet).unwrap(), 4.0 / 5.0));
    let graphemes = Options::new().metric(Metric::TokenSet).unit(Unit::Grapheme);
    assert_eq!(graphemes.similarity("e\u{301}e\u{301} ab", "ab e\u{301}x"), Some(0.8));
}

#[test]
fn edits_cost_exactly_the_distance_and_the_matrix_is_the_textbook_table() {
    for metric in [Metric::Osa, Metric::Indel] {
        let options = Options::new().metric(metric);
        for (from, to) in [oracle::pairs(4, &[0, 1, 2, 3, 9, 20, 41]), oracle::pairs(5, &[300])].concat() {
            let alignment = options.align(&from, &to).unwrap();
            assert_eq!(String::from_iter(alignment.edits().filter_map(|edit| edit.from())), from);
            assert_eq!(String::from_iter(alignment.edits().filter_map(|edit| edit.to())), to);
            let cost = alignment.edits().filter(|edit| match *edit {
                Edit::Keep(from, to) => from != to,
                Edit::Modify(from, to) => {
                    let is_swap = from.chars().count() == 2 && from.chars().rev().eq(to.chars());
                    assert!(metric == Metric::Osa && (is_swap || from.chars().count() == 1), "{edit:?}");
                    true
                }
                _ => true,
            });
            assert_eq!(Some(cost.count()), distance(metric, &from, &to), "{metric}: {from:?} to {to:?}");
            let table = match metric {
                Metric::Osa => oracle::osa_table(&from, &to),
                _ => oracle::table(&from, &to, [1, 1, 2]),
            };
            assert_eq!(Vec::from_iter(options.matrix(&from, &to).unwrap().rows()), table);
        }
    }
}

#[test]
fn a_swap_is_one_edit_of_text_and_two_of_symbols() {
    let options = Options::new().metric(Metric::Osa);
    assert_eq!(options.align("recieve", "receive").unwrap().to_string(), "rec[-ie-]{+ei+}ve");
    let words = options.unit(Unit::Word).align("to boldly  go", "to go boldly").unwrap();
    assert_eq!(Vec::from_iter(words.edits()), [Edit::Keep("to", "to"), Edit::Modify("boldly go", "go boldly")]);
    assert_eq!(options.max(1).diff("ie", "ei"), Some(vec![Edit::Modify('i', 'e'), Edit::Modify('e', 'i')]));
    assert_eq!(options.max(1).diff_tokens(&["a", "b"], &["b", "a"]).map(|edits| edits.len()), Some(2));
}

#[test]
fn suggestions_equal_a_scan() {
    for (metric, seed) in Metric::all().chain([Metric::Osa; 4]).zip(0..) {
        let mut random = Rng::with_seed(seed);
        let words = Vec::from_iter(related_words(&mut random, 150).iter().map(|word| word.replace('B', " ")));
        let (queries, words) = words.split_at(30);
        let dictionary = Dictionary::new(words.iter().map(String::as_str));
        let options = Options::new().metric(metric);
        for query in queries {
            let distinct = (0..words.len()).filter(|&index| !words[..index].contains(&words[index]));
            let loss = |word| {
                let distance = options.distance(query, word).map(|distance| distance as f64);
                distance.unwrap_or_else(|| -options.similarity(query, word).unwrap())
            };
            let mut all = Vec::from_iter(distinct.map(|index| (loss(&words[index]), index)));
            all.sort_by(|one, other| one.0.total_cmp(&other.0));
            for max in [0, 1, 2, 3, 4, 5, usize::MAX] {
                let limit = [None, None, Some(0), Some(1), Some(3), Some(20)][random.usize(..6)];
                let near = all.iter().filter(|(loss, _)| *loss <= max as f64).take(limit.unwrap_or(usize::MAX));
                let found = dictionary.closest(query, &options.max(max), limit);
                assert_eq!(
                    Vec::from_iter(found.iter().map(|found| (found.word, found.index))),
                    Vec::from_iter(near.map(|&(_, index)| (&*words[index], index))),
                    "{query:?}, {metric}, max {max}, limit {limit:?}"
                );
            }
        }
    }
}

/// Also across the middle of the word, where the index halves it, and where the automaton stops following it.
#[test]
fn the_index_finds_swaps_at_any_two_positions() {
    for length in [2, 5, 8, 64, 65, 126, 127] {
        let word = Vec::from_iter(('!'..='z').cycle().take(length));
        let mut others = std::collections::BTreeSet::new();
        for (first, second) in (0..length - 1).flat_map(|first| [0, first, length - 2].map(|second| (first, second))) {
            let mut other = word.clone();
            other.swap(first, first + 1);
            others.insert(String::from_iter(&other));
            other.swap(second, second + 1);
            others.insert(String::from_iter(&other));
        }
        let (word, dictionary) = (String::from_iter(word), Dictionary::new(others.iter().map(String::as_str)));
        // The first searches scan.
        for max in [1, 2].repeat(6) {
            let options = Options::new().metric(Metric::Osa).max(max);
            let expected = others.iter().filter_map(|other| options.distance(&word, other)).count();
            assert_eq!(dictionary.closest(&word, &options, None).len(), expected, "length {length}, max {max}");
        }
    }
}

#[test]
fn options_that_a_metric_has_no_use_for_are_refused() {
    for metric in Metric::all() {
        let options = Options::new().metric(metric.name().parse().unwrap());
        let weights = (metric != Metric::Levenshtein).then_some(InvalidOptions::Weights(metric));
        assert_eq!(options.weights(1, 1, 2).checked().err(), weights);
        assert_eq!(options.max(1).checked().err(), (!metric.has_distance()).then_some(InvalidOptions::Max(metric)));
    }
}
