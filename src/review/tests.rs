use std::collections::BTreeSet;

use serde_json::{Value, json};

use super::excerpt::Excerpts;
use super::sample::{SIZE, WORST};
use super::*;
use crate::fuzzy::{Metric, Unit};

fn data<'a>(scale: Scale, options: Options, pairs: impl IntoIterator<Item = (f64, [&'a str; 2])>) -> Value {
    let mut review = Review::new(scale);
    for (index, (score, strings)) in pairs.into_iter().enumerate() {
        let fields = vec![strings.map(Some)];
        review.add(score, || Pair { names: vec![index.to_string()], score: score.to_string(), fields });
    }
    let [title, score, left, right, if_empty] = Default::default();
    let (noun, names, method, option, threshold, fields, totals, rules) = Default::default();
    let sides = [left, right];
    review.into_data(&Subject {
        title,
        noun,
        score,
        sides,
        names,
        fields,
        method,
        options,
        rules,
        totals,
        option,
        threshold,
        if_empty,
    })
}

fn scored(scale: Scale, scores: &[f64]) -> Value {
    data(scale, Options::new(), scores.iter().map(|score| (*score, ["a", "b"])))
}

fn list(value: &Value) -> impl Iterator<Item = &Value> {
    value.as_array().unwrap().iter()
}

/// Each side, with changed words in brackets, changed characters in braces, and what is left out as a count.
fn marked(options: Options, strings: [&str; 2]) -> [String; 2] {
    let piece = |(index, text): (usize, &Value)| match text.as_str().unwrap() {
        text if index % 2 == 1 => format!("{{{text}}}"),
        text => text.to_owned(),
    };
    let part = |part: &Value| match part {
        Value::String(text) => text.clone(),
        Value::Array(pieces) => format!("[{}]", String::from_iter(pieces.iter().enumerate().map(piece))),
        count => format!("<{count}>"),
    };
    let data = data(Scale::Distance, options, [(0.0, strings)]);
    [0, 1].map(|side| list(&data["pairs"][0][3][0][side]).map(part).collect())
}

#[test]
fn words_are_marked_and_the_characters_in_them() {
    let plain = Options::new();
    let loose = plain.ignore_case(true).ignore_accents(true).normalize_space(true);
    let cases = [
        (plain, ["the cat sat", "the cart sat"], ["the [cat] sat", "the [ca{r}t] sat"]),
        (
            plain,
            ["modern clock, nine", "rnodern clock. nine"],
            ["[{m}odern] clock[{,}] nine", "[{rn}odern] clock[{.}] nine"],
        ),
        (plain, ["any one", "anyone"], ["[any{ }one]", "[anyone]"]),
        (plain, ["a b", "a  b "], ["a b", "a [{ }]b[{ }]"]),
        (plain, ["Alle Wechsel hier", "Alle Änderungen hier"], ["Alle [{Wechsel}] hier", "Alle [{Änderungen}] hier"]),
        (plain, ["cafe", "cafe\u{301}"], ["[caf{e}]", "[caf{e\u{301}}]"]),
        (plain, ["Elm Rd", "Elm Roundabout Road"], ["Elm [Rd]", "Elm [R{oundabout Roa}d]"]),
        (plain, ["", "x"], ["", "[{x}]"]),
        (plain.max(0).weights(0, 0, 0), ["cat", "cut"], ["[c{a}t]", "[c{u}t]"]),
        (loose, [" BELA  Bartock", "Béla Bartók"], [" BELA  [Barto{c}k]", "Béla [Bartók]"]),
        (plain.unit(Unit::Word), ["to\tbe", "to  bet"], ["to\t[be]", "to  [be{t}]"]),
        (plain.metric(Metric::TokenSet), ["Smith John", "Jon Smith"], ["Smith [Jo{h}n]", "[Jon] Smith"]),
    ];
    for (options, strings, expected) in cases {
        assert_eq!(marked(options, strings), expected);
    }
}

#[test]
fn marking_loses_no_character() {
    let mut random = fastrand::Rng::with_seed(1);
    let parts = ["a", "b", "A", " ", "\r\n", ",", "é", "\u{301}", "語", "👩‍👧", "\u{202E}", "\0"];
    for _ in 0..2000 {
        let strings =
            [(); 2].map(|()| String::from_iter((0..random.usize(..12)).map(|_| parts[random.usize(..parts.len())])));
        let options = Options::new().ignore_accents(random.bool()).normalize_space(random.bool());
        let options = options.metric(random.choice([Metric::Levenshtein, Metric::TokenSort]).unwrap());
        let shown = marked(options, [&strings[0], &strings[1]]);
        assert_eq!(shown.each_ref().map(|side| side.replace(['[', ']', '{', '}'], "")), strings);
        if options == Options::new() {
            assert_eq!(shown.concat().contains('{'), strings[0] != strings[1], "{shown:?}");
        }
    }
}

#[test]
fn a_long_text_is_shown_from_near_its_first_difference() {
    let [before, after] = ["é ".repeat(100_000), " z".repeat(100_000)];
    let strings = ["cat", "cart"].map(|word| [&before, word, &after].concat());
    let [left, right] = marked(Options::new(), [&strings[0], &strings[1]]);
    assert!(left.starts_with("<197270>é é") && left.contains("é [cat] z") && left.ends_with("z <171331>"), "{left}");
    assert_eq!((right.matches('[').count(), right.contains("[ca{r}t]")), (1, true));
}

#[test]
fn an_excerpt_accounts_for_every_character() {
    let mut random = fastrand::Rng::with_seed(5);
    for _ in 0..5000 {
        // Some of these have their first bytes in common, and some their last.
        let mut text =
            || String::from_iter((0..random.usize(..12)).filter_map(|_| random.choice(['a', 'é', 'è', 'ĩ', '語'])));
        let (start, end) = (text(), text());
        let strings = [text(), text()].map(|middle| [&*start, &middle, &end].concat());
        let mut excerpts = Excerpts::new([Some(&strings[0]), Some(&strings[1])], random.usize(..60));
        let allowance = random.usize(..40);
        excerpts.shorten(allowance);
        for (excerpt, string) in excerpts.sides.iter().flatten().zip(&strings) {
            let shown = string.chars().take(string.chars().count() - excerpt.after).skip(excerpt.before);
            assert!(excerpt.text.len() <= allowance && shown.eq(excerpt.text.chars()));
        }
    }
}

#[test]
fn many_long_texts_share_a_bounded_page() {
    let text = "x".repeat(50_000);
    let data = data(Scale::Distance, Options::new(), (0..1000).map(|_| (0.0, [&*text, &*text])));
    assert!((3 << 20..5 << 20).contains(&data.to_string().len()));
    for pair in list(&data["pairs"]) {
        let [shown, left_out] = [0, 1].map(|part| &pair[3][0][0][part]);
        assert_eq!(shown.as_str().unwrap().len() as u64 + left_out.as_u64().unwrap(), 50_000);
    }
}

#[test]
fn a_score_on_an_edge_is_on_its_better_side() {
    let near = [0.84999, 0.85, (0.8 + 0.9) / 2.0, 1.0 - 0.15, 0.57, 0.85001];
    assert_eq!(scored(Scale::Similarity, &near)["bins"], json!([[5700, 1], [8499, 1], [8500, 4]]));
    let distances = scored(Scale::Distance, &[0.0, 0.07, 0.07001, f64::NAN, f64::INFINITY]);
    assert_eq!((&distances["bins"], &distances["count"]), (&json!([[-701, 1], [-700, 1], [0, 1]]), &json!(5)));
    let huge = scored(Scale::Distance, &[1.0, f64::MAX, -1e300]);
    assert_eq!(list(&huge["bins"]).count(), 3);
}

#[test]
fn the_counts_are_exact_and_the_sample_has_the_worst_and_every_bin() {
    let mut random = fastrand::Rng::with_seed(2);
    // Most are near 1, and some bins have a single pair.
    let mut scores = Vec::from_iter((0..60_000).map(|_| 1.0 - random.f64().powi(40)));
    for is_sorted in [false, true] {
        if is_sorted {
            scores.sort_by(|a, b| b.total_cmp(a));
        }
        let data = scored(Scale::Similarity, &scores);
        assert_eq!(data["exponent"], -3);
        let bins = Vec::from_iter(list(&data["bins"]).map(|bin| (bin[0].as_i64().unwrap(), bin[1].as_u64().unwrap())));
        for threshold in [0, 1, 500, 850, 999] {
            let passing: u64 = bins.iter().filter(|(tick, _)| *tick >= threshold).map(|(_, count)| count).sum();
            assert_eq!(passing, scores.iter().filter(|score| **score >= threshold as f64 / 1000.0).count() as u64);
        }
        let covered = BTreeSet::from_iter(list(&data["pairs"]).map(|pair| pair[0].as_i64().unwrap()));
        assert!(covered.into_iter().eq(bins.iter().map(|(tick, _)| *tick)));
        let shown = Vec::from_iter(list(&data["pairs"]).map(|pair| pair[1].as_str().unwrap().parse().unwrap()));
        assert_eq!(shown.len(), SIZE);
        let [shown, all] = [shown, scores.clone()].map(|mut scores: Vec<f64>| {
            scores.sort_by(f64::total_cmp);
            scores
        });
        assert_eq!(shown[..WORST], all[..WORST]);
    }
}

#[test]
fn equal_scores_are_drawn_from_the_whole_input() {
    let data = scored(Scale::Distance, &[1.0; 100_000]);
    let mut tenths = [0; 10];
    for pair in list(&data["pairs"]).skip(WORST) {
        tenths[pair[2][0].as_str().unwrap().parse::<usize>().unwrap() / 10_000] += 1;
    }
    assert!(tenths.iter().all(|count| (300..500).contains(count)), "{tenths:?}");
}
