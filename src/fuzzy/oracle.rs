//! For tests: the textbook algorithms, and seeded pairs of strings to hold the others against it.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::Metric;

/// The whole table, for the costs of inserting, deleting and substituting.
pub(super) fn table(from: &str, to: &str, weights: [u32; 3]) -> Vec<Vec<u64>> {
    let [insert, delete, substitute] = weights.map(u64::from);
    let (from, to): (Vec<_>, Vec<_>) = (from.chars().collect(), to.chars().collect());
    let mut table = vec![vec![0; to.len() + 1]; from.len() + 1];
    for row in 0..=from.len() {
        for column in 0..=to.len() {
            table[row][column] = if row == 0 || column == 0 {
                row as u64 * delete + column as u64 * insert
            } else {
                let across = table[row - 1][column - 1] + if from[row - 1] == to[column - 1] { 0 } else { substitute };
                across.min(table[row - 1][column] + delete).min(table[row][column - 1] + insert)
            };
        }
    }
    table
}

pub(super) fn distance(from: &str, to: &str, weights: [u32; 3]) -> usize {
    table(from, to, weights)[from.chars().count()][to.chars().count()] as usize
}

/// The whole table, where a swap of neighbours is one edit.
pub(super) fn osa_table(from: &str, to: &str) -> Vec<Vec<u64>> {
    let (a, b): (Vec<_>, Vec<_>) = (from.chars().collect(), to.chars().collect());
    let mut table = Vec::from_iter((0..=a.len()).map(|i| Vec::from_iter((i as u64..).take(b.len() + 1))));
    for i in 1..=a.len() {
        for j in 1..=b.len() {
            let is_swap = i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1];
            let swap = if is_swap { table[i - 2][j - 2] + 1 } else { u64::MAX };
            let across = table[i - 1][j - 1] + u64::from(a[i - 1] != b[j - 1]);
            table[i][j] = swap.min(across).min(table[i - 1][j] + 1).min(table[i][j - 1] + 1);
        }
    }
    table
}

pub(super) fn osa(from: &str, to: &str) -> usize {
    osa_table(from, to)[from.chars().count()][to.chars().count()] as usize
}

pub(super) fn indel(from: &str, to: &str) -> usize {
    distance(from, to, [1, 1, 2])
}

pub(super) fn jaro_winkler(from: &str, to: &str) -> f64 {
    let (a, b): (Vec<_>, Vec<_>) = (from.chars().collect(), to.chars().collect());
    let reach = (a.len().max(b.len()) / 2).saturating_sub(1);
    let (mut in_a, mut in_b) = (Vec::new(), BTreeSet::new());
    for (i, &symbol) in a.iter().enumerate() {
        if let Some(j) = (0..b.len()).find(|&j| b[j] == symbol && i.abs_diff(j) <= reach && !in_b.contains(&j)) {
            in_a.push(symbol);
            in_b.insert(j);
        }
    }
    if in_a.is_empty() {
        return f64::from(a == b);
    }
    let transpositions = in_a.iter().zip(in_b).filter(|&(&symbol, j)| symbol != b[j]).count() / 2;
    let (common, prefix) = (in_a.len(), a.iter().zip(&b).take(4).take_while(|(a, b)| a == b).count());
    let shares = [(common, a.len()), (common, b.len()), (common - transpositions, common)];
    let (sum, whole) =
        shares.into_iter().fold((0, 1), |(sum, whole), (part, of)| (sum * of + part * whole, whole * of));
    let jaro = sum as f64 / (3 * whole) as f64;
    if 10 * sum > 7 * 3 * whole { jaro + prefix as f64 * 0.1 * (1.0 - jaro) } else { jaro }
}

pub(super) fn similarity(metric: Metric, from: &str, to: &str) -> f64 {
    let length = |text: &str| text.chars().count();
    let share = |distance: usize, whole: usize| 1.0 - distance as f64 / whole.max(1) as f64;
    let ratio = |from: &str, to: &str| share(indel(from, to), length(from) + length(to));
    match metric {
        Metric::Levenshtein => share(distance(from, to, [1; 3]), length(from).max(length(to))),
        Metric::Osa => share(osa(from, to), length(from).max(length(to))),
        Metric::Indel => ratio(from, to),
        Metric::JaroWinkler => jaro_winkler(from, to),
        Metric::TokenSort => {
            let mut tokens = [from, to].map(|text| Vec::from_iter(text.split_whitespace()));
            tokens.iter_mut().for_each(|tokens| tokens.sort_unstable());
            ratio(&tokens[0].join(" "), &tokens[1].join(" "))
        }
        Metric::TokenSet => {
            let [a, b] = [from, to].map(|text| BTreeSet::from_iter(text.split_whitespace()));
            let join = |rest: BTreeSet<&str>| Vec::from_iter((&a & &b).into_iter().chain(rest)).join(" ");
            let (common, first, second) = (join(BTreeSet::new()), join(&a - &b), join(&b - &a));
            let best = ratio(&first, &second).max(ratio(&common, &first)).max(ratio(&common, &second));
            if a.is_empty() || b.is_empty() { 0.0 } else { best }
        }
    }
}

/// For each length and each alphabet: an unrelated string of every length, and copies with a few edits and with many.
pub(super) fn pairs(seed: u64, lengths: &[usize]) -> Vec<(String, String)> {
    let mut random = Rng::with_seed(seed);
    let mut pairs = Vec::new();
    for alphabet in alphabets() {
        for &length in lengths {
            let from = text(&mut random, &alphabet, length);
            let mut others: Vec<_> = lengths.iter().map(|&length| text(&mut random, &alphabet, length)).collect();
            others.extend(
                [0, 1, 2, 3, 6, length / 8, length / 3].map(|edits| edit(&mut random, &alphabet, &from, edits)),
            );
            pairs.extend(others.iter().map(|to| (String::from_iter(&from), String::from_iter(to))));
        }
    }
    pairs
}

/// Rich in ties, and holding the byte that pads registers; ordinary; of every UTF-8 length; too large to name in bytes.
pub(super) fn alphabets() -> [Vec<char>; 4] {
    [
        vec!['\0', 'a'],
        ('a'..='z').collect(),
        "ab\0\u{7f}\u{80}éèЖ東杲😀😁\u{10ffff}".chars().collect(),
        ('\u{20000}'..'\u{20200}').collect(),
    ]
}

pub(super) fn text(random: &mut Rng, alphabet: &[char], length: usize) -> Vec<char> {
    (0..length).map(|_| alphabet[random.usize(..alphabet.len())]).collect()
}

/// Each edit replaces up to one symbol with up to one. Two of them may swap neighbours instead.
pub(super) fn edit(random: &mut Rng, alphabet: &[char], original: &[char], edits: usize) -> Vec<char> {
    let mut edited = original.to_vec();
    let mut turns = 0..edits;
    while turns.next().is_some() {
        let start = random.usize(..=edited.len());
        if start + 1 < edited.len() && random.usize(..3) == 0 && turns.next().is_some() {
            edited.swap(start, start + 1);
            continue;
        }
        let (end, added) = (edited.len().min(start + random.usize(..2)), random.usize(..2));
        edited.splice(start..end, text(random, alphabet, added));
    }
    edited
}
