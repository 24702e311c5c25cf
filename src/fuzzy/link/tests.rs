//! Links against the rule, followed literally for every pair.

use std::num::NonZeroUsize;

use fastrand::Rng;

use super::{Criteria, Link, Register};
use crate::fuzzy::{Metric, Options, Rows, Unit, oracle};

type Record = Vec<String>;

fn rows(records: &[Record], fields: usize) -> Rows {
    let mut rows = Rows::new(fields, records[0].len() - fields);
    records.iter().for_each(|record| rows.push(record));
    rows
}

/// Without a left side, those within the right one.
fn links(left: Option<&[Record]>, right: &[Record], fields: usize, criteria: Criteria, threads: usize) -> Vec<Link> {
    let register = Register::new(&rows(right, fields), criteria).threads(NonZeroUsize::new(threads).unwrap());
    let (mut found, mut progress) = (Vec::new(), 0);
    let take = |done, links: &[Link]| {
        assert!(done > progress && links.iter().all(|link| (progress..done).contains(&link.left)));
        progress = done;
        found.extend(links);
        Ok::<(), ()>(())
    };
    match left {
        Some(left) => register.link(&rows(left, fields), take).unwrap(),
        None => register.deduplicate(take).unwrap(),
    }
    assert_eq!(progress, left.unwrap_or(right).len());
    found
}

fn by_the_rule(left: Option<&[Record]>, right: &[Record], fields: usize, criteria: Criteria) -> Vec<Link> {
    let Criteria { options, min_similarity, limit } = criteria;
    let prepared = |records: &[Record]| -> Vec<Record> {
        let cell = |(column, cell): (usize, &String)| match column < fields {
            true => options.comparable(cell).into_owned(),
            false => options.preparation.comparable(cell).into_owned(),
        };
        records.iter().map(|record| record.iter().enumerate().map(cell).collect()).collect()
    };
    let similarity = |a: &Record, b: &Record| {
        let in_one_block = a[fields..] == b[fields..] && !a[fields..].contains(&String::new());
        let shared =
            a[..fields].iter().zip(b).filter(|(a, b)| in_one_block && !a.trim().is_empty() && !b.trim().is_empty());
        let all: Vec<f64> = shared.map(|(a, b)| options.similarities([(&**a, &**b, 0.0)])[0]).collect::<Option<_>>()?;
        Some(all.iter().sum::<f64>() / all.len() as f64).filter(|mean| *mean >= min_similarity - 1e-11)
    };
    let (lefts, rights, mut found) = (prepared(left.unwrap_or(right)), prepared(right), Vec::new());
    for (position, a) in lefts.iter().enumerate() {
        let others = rights.iter().enumerate().skip(if left.is_some() { 0 } else { position + 1 });
        let mut own =
            Vec::from_iter(others.filter_map(|(other, b)| Some(Link::new(position, other, similarity(a, b)?))));
        own.sort_by_key(|link| -(link.similarity * 1e12).round() as i64);
        found.extend(own.into_iter().take(limit));
    }
    found
}

/// New records and edited copies of earlier ones, with swaps, words in another order, and cells that are missing.
fn records(random: &mut Rng, alphabet: &[char], [count, fields, blocks]: [usize; 3], longest: usize) -> Vec<Record> {
    let alphabet = [alphabet, &vec![' '; alphabet.len() / 5], &['A']].concat();
    let mut records: Vec<Record> = Vec::new();
    while records.len() < count {
        let original = (!records.is_empty() && random.bool()).then(|| records[random.usize(..records.len())].clone());
        let mut record = Vec::from_iter((0..fields).map(|field| {
            let length = random.usize(..=longest / (field + 1));
            let Some(original) = original.as_ref().filter(|_| random.u8(..8) > 0) else {
                let length = if random.u8(..8) == 0 { 0 } else { length };
                return String::from_iter(oracle::text(random, &alphabet, length));
            };
            let mut words = Vec::from_iter(original[field].split(' '));
            if random.u8(..6) == 0 {
                random.shuffle(&mut words);
                words.truncate(random.usize(1..=words.len()));
            }
            let mut text = oracle::edit(random, &alphabet, &Vec::from_iter(words.join(" ").chars()), length / 4);
            for place in (1..text.len()).filter(|_| random.u8(..16) == 0) {
                text.swap(place - 1, place);
            }
            String::from_iter(text)
        }));
        record.extend((0..blocks).map(|_| ["x", "x", "x", "X", "y", ""][random.usize(..6)].to_owned()));
        records.push(record);
    }
    records
}

fn options(random: &mut Rng, metric: Metric) -> Options {
    let plain = Options::new().metric(metric);
    let weights = [[2, 2, 2], [1, 1, 2], [3, 1, 2], [0, 1, 1]][random.usize(..4)];
    let choices = [
        plain.ignore_case(true).normalize_space(true),
        plain.unit(Unit::Word),
        plain.unit(Unit::Grapheme),
        plain.max(random.usize(..6)),
        plain.weights(weights[0], weights[1], weights[2]),
    ];
    choices.get(random.usize(..8)).and_then(|options| options.checked().ok()).unwrap_or(plain)
}

fn check(seed: u64, metric: Metric, [lefts, rights]: [usize; 2], longest: usize) -> usize {
    let random = &mut Rng::with_seed(seed);
    let alphabet = &oracle::alphabets()[[0, 1, 1, 1, 2, 3][random.usize(..6)]];
    let (fields, blocks) = ([1, 1, 2, 4][random.usize(..4)], [0, 0, 1, 2][random.usize(..4)]);
    let mut all = records(random, alphabet, [lefts + rights, fields, blocks], longest);
    random.shuffle(&mut all);
    let (left, right) = all.split_at(lefts);
    let left = Some(left).filter(|_| rights > 100 || random.u8(..4) > 0);
    let criteria = Criteria::new(options(random, metric))
        .min_similarity([0.0, 0.5, 0.7, 0.75, 0.8, 0.8, 0.85, 0.85, 0.9, 0.95, 1.0][random.usize(..11)])
        .limit([0, 1, 1, 3].get(random.usize(..12)).copied().unwrap_or(usize::MAX));
    let found = links(left, right, fields, criteria, random.usize(1..4));
    assert_eq!(found, by_the_rule(left, right, fields, criteria), "seed {seed}, {criteria:?}");
    found.len()
}

#[test]
fn links_equal_brute_force() {
    for metric in Metric::all() {
        let found = (0..90).map(|seed| check(seed, metric, [20, 40], [4, 12, 40][seed as usize % 3]));
        assert!(found.filter(|count| *count > 0).count() > 45, "{metric}");
    }
}

#[test]
fn links_equal_brute_force_over_several_pages() {
    for metric in Metric::all() {
        assert!((100..108).map(|seed| check(seed, metric, [12, 1200], 24)).sum::<usize>() > 0, "{metric}");
    }
}

#[test]
fn links_equal_brute_force_where_counts_saturate() {
    for metric in Metric::all() {
        assert!((200..212).map(|seed| check(seed, metric, [5, 12], 900)).sum::<usize>() > 0, "{metric}");
    }
}

#[test]
fn a_pair_at_the_threshold_matches() {
    // Each swap or substitution lies in a gram of its own, and each insertion makes the divisor longer.
    let original = String::from_iter((0..100).map(|code| char::from_u32(0x4E00 + code).unwrap()));
    let edited = |edits: usize, edit: fn(&mut Vec<char>, usize)| {
        let mut text = Vec::from_iter(original.chars());
        (0..edits).rev().for_each(|index| edit(&mut text, 3 * index));
        vec![String::from_iter(text)]
    };
    let unrelated = (0..600).map(|number| vec![format!("{number:0100}")]);
    for edits in 1..=29 {
        let swapped = edited(edits, |text, place| text.swap(place, place + 1));
        let (changed, longer) =
            (edited(edits, |text, at| text[at] = '!'), edited(edits, |text, at| text.insert(at, '!')));
        let share = edits as f64 / 100.0;
        for (metric, record, threshold) in [
            (Metric::Osa, swapped, 1.0 - share),
            (Metric::Levenshtein, changed, 1.0 - share),
            (Metric::Levenshtein, longer.clone(), 1.0 / (1.0 + share)),
            (Metric::Indel, longer, 2.0 / (2.0 + share)),
        ] {
            let right = Vec::from_iter(unrelated.clone().take(if edits % 7 == 0 { 600 } else { 9 }).chain([record]));
            let count = |threshold| {
                let criteria = Criteria::new(Options::new().metric(metric)).min_similarity(threshold);
                links(Some(&[vec![original.clone()]]), &right, 1, criteria, 1).len()
            };
            assert_eq!([count(threshold), count(threshold + 1e-6)], [1, 0], "{metric} with {edits} edits");
        }
    }
}

#[test]
fn odd_criteria_follow_the_rule() {
    let (random, alphabet) = (&mut Rng::with_seed(1), &oracle::alphabets()[1]);
    let all = records(random, alphabet, [40, 2, 0], 12);
    let heavy = [[u32::MAX; 3], [0; 3], [1, u32::MAX, 7]].map(|[a, b, c]| Options::new().weights(a, b, c));
    let unchecked = Metric::all().map(|metric| Options::new().metric(metric).weights(3, 1, 2).max(4));
    for options in unchecked.chain(heavy) {
        for threshold in [f64::NAN, f64::NEG_INFINITY, -1.0, 0.8, 1.5, f64::INFINITY] {
            for limit in [1, usize::MAX - 1, usize::MAX] {
                let criteria = Criteria::new(options).min_similarity(threshold).limit(limit);
                assert_eq!(links(None, &all, 2, criteria, 2), by_the_rule(None, &all, 2, criteria), "{criteria:?}");
            }
        }
    }
}

#[test]
fn what_a_shape_lacks_is_missing() {
    let count = |left: (usize, usize), right: (usize, usize)| {
        let [mut left, mut right] = [left, right].map(|(fields, blocks)| Rows::new(fields, blocks));
        [&mut left, &mut right].into_iter().for_each(|rows| rows.push(["a"; 4]));
        let mut count = 0;
        let take = |_, links: &[Link]| {
            count += links.len();
            Ok::<(), ()>(())
        };
        Register::new(&right, Criteria::new(Options::new())).link(&left, take).unwrap();
        count
    };
    assert_eq!([count((1, 1), (3, 1)), count((3, 1), (1, 1))], [1, 1]);
    assert_eq!([count((2, 0), (1, 1)), count((0, 1), (1, 1)), count((0, 1), (0, 1)), count((1, 0), (0, 0))], [0; 4]);
}

#[test]
fn of_many_equal_records_the_first_are_kept() {
    // The longer ones lie on later pages, but some come first in the list.
    let right = Vec::from_iter((0..1500).map(|row| vec![["a b c", "a b", "a"][row / 2 % 3].to_owned()]));
    let criteria = Criteria::new(Options::new().metric(Metric::TokenSet)).limit(3);
    let found = links(Some(&vec![vec!["a".to_owned()]; 40]), &right, 1, criteria, 1);
    assert_eq!(found, Vec::from_iter((0..120).map(|link| Link::new(link / 3, link % 3, 1.0))));
}

#[test]
fn the_nearest_pair_ignores_the_threshold_and_the_cut_off() {
    let records = ["abcd", "wxyz", "wxab"].map(|text| vec![text.to_owned()]);
    let register = Register::new(&rows(&records, 1), Criteria::new(Options::new().max(1)));
    assert_eq!(register.nearest(None), Some(Link::new(1, 2, 0.5)));
    assert_eq!(register.nearest(Some(&rows(&[vec!["a".to_owned()]], 1))), Some(Link::new(0, 0, 0.25)));
}

#[test]
fn one_to_one_takes_the_best_first() {
    let all = [Link::new(0, 1, 0.9), Link::new(0, 2, 0.9), Link::new(1, 2, 0.95), Link::new(2, 3, 0.85)];
    for (is_one_list, expected) in [(false, &[all[0], all[2], all[3]][..]), (true, &[all[2]])] {
        let mut links = all.to_vec();
        Link::one_to_one(&mut links, is_one_list);
        assert_eq!(links, expected);
    }
}
