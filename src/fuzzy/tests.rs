//! The options, the edits, the matrix and the dictionary, against the textbook algorithm.

use fastrand::Rng;

use super::{Clusters, Dictionary, Edit, Options, Unit, oracle};

const WEIGHTS: [[u32; 3]; 9] =
    [[1, 1, 1], [3, 3, 3], [1, 1, 2], [1, 4, 2], [5, 2, 9], [0, 1, 1], [2, 0, 3], [1, 1, 0], [0, 0, 0]];

/// Every set of weights with pairs of its own.
fn cases() -> impl Iterator<Item = ([u32; 3], Options, String, String)> {
    WEIGHTS.into_iter().zip(0..).flat_map(|(weights @ [insert, delete, substitute], seed)| {
        let options = Options::new().weights(insert, delete, substitute);
        let longest = if substitute == insert { 140 } else { 40 };
        oracle::pairs(seed, &[0, 1, 4, 11, longest]).into_iter().map(move |(from, to)| (weights, options, from, to))
    })
}

/// The documented rule for ties, followed literally.
fn edits_by_the_rule(from: &str, to: &str, weights: [u32; 3]) -> Vec<Edit> {
    let [_, delete, substitute] = weights.map(u64::from);
    let (mut from, mut to): (Vec<_>, Vec<_>) = (from.chars().collect(), to.chars().collect());
    let (mut edits, mut ending) = (Vec::new(), Vec::new());
    while !from.is_empty() && from.first() == to.first() {
        edits.push(Edit::Keep(from.remove(0), to.remove(0)));
    }
    from.reverse();
    to.reverse();
    while !from.is_empty() && from.first() == to.first() {
        ending.insert(0, Edit::Keep(from.remove(0), to.remove(0)));
    }
    let remaining = oracle::table(&String::from_iter(&from), &String::from_iter(&to), weights);
    loop {
        let (row, column) = (from.len(), to.len());
        let cost = remaining[row][column];
        let edit = match (from.last(), to.last()) {
            (Some(&a), _) if remaining[row - 1][column] + delete == cost => Edit::Subtract(a),
            (Some(&a), Some(&b)) if a == b && remaining[row - 1][column - 1] == cost => Edit::Keep(a, b),
            (Some(&a), Some(&b)) if remaining[row - 1][column - 1] + substitute == cost => Edit::Modify(a, b),
            (_, Some(&b)) => Edit::Add(b),
            _ => return [edits, ending].concat(),
        };
        from.truncate(row - usize::from(edit.from().is_some()));
        to.truncate(column - usize::from(edit.to().is_some()));
        edits.push(edit);
    }
}

fn cost(edit: &Edit, [insert, delete, substitute]: [u32; 3]) -> u64 {
    u64::from(match edit {
        Edit::Keep(..) => 0,
        Edit::Add(_) => insert,
        Edit::Subtract(_) => delete,
        Edit::Modify(..) => substitute,
    })
}

#[test]
fn weights_and_cut_offs_match_the_textbook() {
    for (weights, options, from, to) in cases() {
        let expected = oracle::distance(&from, &to, weights);
        for max in [usize::MAX, expected + 1, expected, expected.saturating_sub(1), expected / 2, 0] {
            let expected = (expected <= max).then_some(expected);
            assert_eq!(options.max(max).distance(&from, &to), expected, "{weights:?}, max {max}: {from:?} to {to:?}");
        }
    }
}

#[test]
fn batches_match_the_textbook_with_every_option() {
    // Every third code point is a capital, and `é` is decomposed on one side.
    let capitals = |text: &str, offset| -> String {
        text.chars().zip(offset..).map(|(c, place)| if place % 3 == 0 { c.to_ascii_uppercase() } else { c }).collect()
    };
    for (weights @ [insert, delete, substitute], seed) in WEIGHTS.into_iter().zip(0..) {
        let plain = oracle::pairs(seed, &[0, 1, 9, 30]);
        let textbook: Vec<_> = plain.iter().map(|(from, to)| oracle::distance(from, to, weights)).collect();
        for (ignore_case, normalize) in [(false, false), (true, false), (false, true), (true, true)] {
            let disguise = |text: &str, side: usize| {
                let text = if ignore_case { capitals(text, side) } else { text.to_owned() };
                if normalize && side == 0 { text.replace('é', "e\u{301}") } else { text }
            };
            let pairs: Vec<_> = plain.iter().map(|(from, to)| (disguise(from, 0), disguise(to, 1))).collect();
            let pairs: Vec<_> = pairs.iter().map(|(from, to)| (from.as_str(), to.as_str())).collect();
            let options =
                Options::new().weights(insert, delete, substitute).ignore_case(ignore_case).normalize(normalize);
            for max in [usize::MAX, 0, 7, 25] {
                let expected: Vec<_> = textbook.iter().map(|&cost| (cost <= max).then_some(cost)).collect();
                // Equal weights use lanes, if there are enough pairs.
                let copies = if weights == [insert; 3] { 8 } else { 1 };
                let distances = options.max(max).distances(pairs.repeat(copies));
                assert_eq!(distances, expected.repeat(copies), "{options:?}, max {max}");
            }
        }
    }
}

#[test]
fn edits_follow_the_rule_for_ties() {
    for (weights, options, from, to) in cases() {
        let expected = edits_by_the_rule(&from, &to, weights);
        assert_eq!(options.diff(&from, &to), Some(expected), "{weights:?}: {from:?} to {to:?}");
    }
}

#[test]
fn long_strings_with_few_edits_get_the_same_edits_from_a_band() {
    let mut random = Rng::with_seed(3);
    for weights @ [insert, delete, substitute] in WEIGHTS.repeat(6) {
        // Few letters make many ties.
        let from = Vec::from_iter((0..150).map(|_| random.char('a'..='c')));
        let mut to = from.clone();
        for _ in 0..random.usize(1..8) {
            let start = random.usize(..to.len() - 2);
            to.splice(start..start + random.usize(..3), vec![random.char('a'..='d'); random.usize(..3)]);
        }
        let (from, to) = (String::from_iter(from), String::from_iter(to));
        let options = Options::new().weights(insert, delete, substitute);
        assert_eq!(options.distance(&from, &to), Some(oracle::distance(&from, &to, weights)));
        assert_eq!(
            options.diff(&from, &to),
            Some(edits_by_the_rule(&from, &to, weights)),
            "{weights:?}: {from} to {to}"
        );
    }
}

#[test]
fn the_matrix_is_the_textbook_table_and_its_path_pays_for_each_edit() {
    for (weights, options, from, to) in cases() {
        let (matrix, table) = (options.matrix(&from, &to).unwrap(), oracle::table(&from, &to, weights));
        assert_eq!(matrix.rows().collect::<Vec<_>>(), table);
        assert_eq!(matrix.edits().iter().filter_map(Edit::from).collect::<String>(), from);
        assert_eq!(matrix.edits().iter().filter_map(Edit::to).collect::<String>(), to);
        let mut paid = 0;
        for (edit, &(row, column)) in matrix.edits().iter().zip(&matrix.path()[1..]) {
            paid += cost(edit, weights);
            assert_eq!(table[row][column], paid, "{weights:?}: {from:?} to {to:?}");
        }
        assert_eq!(matrix.distance(), paid);
    }
}

#[test]
fn tokens_are_aligned_as_characters_are() {
    for (_, options, from, to) in cases().filter(|(_, _, from, to)| from.len() + to.len() < 100) {
        let [from_tokens, to_tokens] = [&from, &to].map(|text| text.split_inclusive(|_| true).collect::<Vec<_>>());
        let distance = options.distance(&from, &to).unwrap();
        for options in [options.max(distance), options.max(distance.saturating_sub(1))] {
            let names =
                options.diff_tokens(&from_tokens, &to_tokens).map(|edits| edits.iter().map(Edit::name).collect());
            assert_eq!(names, options.diff(&from, &to).map(|edits| edits.iter().map(Edit::name).collect::<Vec<_>>()));
        }
    }
}

/// Families of similar words, some of them longer than the automaton follows. `š` has the same lowest byte as `a`.
pub(super) fn related_words(random: &mut Rng, count: usize) -> Vec<String> {
    let alphabet: Vec<_> = "aabcABšeé\u{301}".chars().collect();
    let stems = [0, 2, 4, 5, 8, 13, 20, 62, 64, 70].map(|length| oracle::text(random, &alphabet, length));
    let word = |index: usize| {
        let edits = random.usize(..5);
        String::from_iter(oracle::edit(random, &alphabet, &stems[index % stems.len()], edits))
    };
    (0..count).map(word).collect()
}

#[test]
fn suggestions_equal_brute_force() {
    for ([insert, delete, substitute], seed) in WEIGHTS.into_iter().zip(0..) {
        let mut random = Rng::with_seed(seed);
        let words = related_words(&mut random, 110);
        let (queries, words) = words.split_at(20);
        let dictionary = Dictionary::new(words.iter().map(String::as_str));
        let distinct = words.iter().enumerate().filter(|(place, word)| !words[..*place].contains(word));
        let distinct: Vec<_> = distinct.map(|(_, word)| word.as_str()).collect();
        for query in queries {
            let options = Options::new().weights(insert, delete, substitute);
            let options = options.ignore_case(random.bool()).normalize(random.bool());
            let mut all: Vec<_> = distinct.iter().map(|&word| (word, options.distance(query, word).unwrap())).collect();
            all.sort_by_key(|&(_, distance)| distance);
            for max in [0, 1, 2, 3, 4, 5, 7, 13].map(Some).into_iter().chain([None]) {
                let limit = [None, None, Some(0), Some(1), Some(3), Some(20)][random.usize(..6)];
                let options = max.map_or(options, |max| options.max(max));
                let near = all.iter().copied().filter(|&(_, distance)| max.is_none_or(|max| distance <= max));
                let expected: Vec<_> = near.take(limit.unwrap_or(usize::MAX)).collect();
                let found = dictionary.closest(query, &options, limit);
                let found: Vec<_> = found.iter().map(|found| (found.word, found.distance)).collect();
                assert_eq!(found, expected, "{query:?}, {options:?}, limit {limit:?}");
            }
        }
    }
}

#[test]
fn case_and_normal_form_count_unless_they_are_ignored() {
    // Exact, ignoring case, normalized, both.
    let cases = [
        ("XSLT", "xslt", [4, 0, 4, 0]),
        ("ΟΔΟΣ", "οδος", [4, 0, 4, 0]),
        ("𐐀", "𐐨", [1, 0, 1, 0]),
        ("ẞ", "ß", [1, 0, 1, 0]),
        ("ß", "ss", [2, 2, 2, 2]),
        ("ı", "I", [1, 1, 1, 1]),
        ("\u{e9}", "e\u{301}", [2, 2, 0, 0]),
        ("\u{c9}", "e\u{301}", [2, 2, 1, 0]),
    ];
    for (from, to, expected) in cases {
        let distances = [(false, false), (true, false), (false, true), (true, true)]
            .map(|(case, form)| Options::new().ignore_case(case).normalize(form).distance(from, to));
        assert_eq!(distances, expected.map(Some), "{from} to {to}");
    }
}

#[test]
fn edits_show_the_original_case_and_respect_the_cut_off() {
    let options = Options::new().ignore_case(true).max(1);
    assert_eq!(options.diff("Ab", "aC"), Some(vec![Edit::Keep('A', 'a'), Edit::Modify('b', 'C')]));
    assert_eq!(options.diff("Ab", "cd"), None);
}

#[test]
fn the_largest_weights_do_not_overflow() {
    let matrix = Options::new().weights(u32::MAX, u32::MAX - 1, u32::MAX).matrix("abc", "wxyz").unwrap();
    assert_eq!(matrix.distance(), 4 * u64::from(u32::MAX));
}

#[test]
fn an_oversized_matrix_is_refused() {
    let text = "a".repeat(5000);
    let message = Options::new().matrix(&text, &text).unwrap_err().to_string();
    assert!(message.contains("5001 by 5001"), "{message}");
}

#[test]
fn a_larger_unit_behaves_like_a_letter() {
    let words = ["a", "bb", "ccc", "東", "😀", "e\u{301}"];
    let graphemes = ["a", "\r\n", "🇩🇪", "東", "👩‍👧", "e\u{301}"];
    let mut random = fastrand::Rng::with_seed(1);
    let letters =
        Vec::from_iter((0..600).map(|_| String::from_iter((0..random.usize(..9)).map(|_| random.char('0'..'6')))));
    for (unit, units, gap) in [(Unit::Word, words, " \n"), (Unit::Grapheme, graphemes, "")] {
        let spell =
            |text: &String| String::from_iter(text.bytes().flat_map(|digit| [units[usize::from(digit - b'0')], gap]));
        let spelled = Vec::from_iter(letters.iter().map(spell));
        for plain in [Options::new(), Options::new().max(2), Options::new().weights(1, 2, 4).max(4)] {
            let answers = |texts: &[String], options: Options| {
                let pairs = || texts.array_windows().map(|[from, to]| (&**from, &**to));
                let names =
                    |(from, to)| options.diff(from, to).map(|edits| Vec::from_iter(edits.iter().map(Edit::name)));
                let dictionary = Dictionary::new(texts[50..].iter().map(String::as_str));
                let near = |text: &String| {
                    Vec::from_iter(dictionary.closest(text, &options, Some(9)).iter().map(|it| it.distance))
                };
                let mut clusters = Clusters::new("0.3".parse().unwrap(), options);
                (
                    options.distances(pairs()),
                    Vec::from_iter(pairs().map(|(from, to)| options.similarity(from, to))),
                    Vec::from_iter(pairs().map(names)),
                    Vec::from_iter(texts[..50].iter().map(near)),
                    Vec::from_iter(texts.iter().map(|text| clusters.add(text))),
                )
            };
            assert_eq!(answers(&spelled, plain.unit(unit)), answers(&letters, plain), "{unit:?}, {plain:?}");
        }
    }
}

#[test]
fn more_words_than_code_points_are_still_told_apart() {
    let from = String::from_iter((0..1_100_000).map(|number| format!("{number} ")));
    let options = Options::new().unit(Unit::Word);
    assert_eq!(options.distances([(&*from, &*from.replacen(" 1099998 ", " 11 ", 1))]), [Some(1)]);
}

#[test]
fn accents_are_the_marks_with_a_combining_class() {
    let options = Options::new().ignore_accents(true);
    for (from, to, distance) in
        [("Việt", "Viet", 0), ("e\u{301}", "è", 0), ("שָׁלוֹם", "שלום", 0), ("한", "하", 1), ("कु", "कू", 1), ("ø", "o", 1)]
    {
        assert_eq!(options.distance(from, to), Some(distance), "{from}");
    }
}
