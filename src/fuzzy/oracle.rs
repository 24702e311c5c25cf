//! For tests: the textbook algorithm, and seeded pairs of strings to hold the others against it.

use fastrand::Rng;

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

/// Each edit replaces up to one symbol with up to one.
pub(super) fn edit(random: &mut Rng, alphabet: &[char], original: &[char], edits: usize) -> Vec<char> {
    let mut edited = original.to_vec();
    for _ in 0..edits {
        let start = random.usize(..=edited.len());
        let (end, added) = (edited.len().min(start + random.usize(..2)), random.usize(..2));
        edited.splice(start..end, text(random, alphabet, added));
    }
    edited
}
