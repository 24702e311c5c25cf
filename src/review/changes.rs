//! Which words of two strings differ, and which characters in them.
//!
//! The words are aligned first, and then the characters of each *hunk*: what lies between two words that are kept. The
//! strings stay as they were typed, but what the options ignore is no change.

use std::ops::Range;

use rustc_hash::FxHashSet;
use unicode_segmentation::UnicodeSegmentation;

use crate::fuzzy::{Edit, Metric, Options};

/// A part of a string, in bytes.
pub type Span = Range<usize>;

/// What has changed in one of the two strings. Both lists are in order.
#[derive(Default)]
pub struct Changes {
    pub words: Vec<Span>,
    pub characters: Vec<Span>,
}

/// Some words or characters of each string.
type Tokens = [Vec<Span>; 2];

struct Comparison<'a> {
    texts: [&'a str; 2],
    options: Options,
}

/// If the strings `are_ragged`, their ends differ by chance, and are not marked.
pub fn between(texts: [&str; 2], options: Options, are_ragged: bool) -> [Changes; 2] {
    let mut changes = <[Changes; 2]>::default();
    if texts[0] == texts[1] {
        return changes;
    }
    let comparison = Comparison { texts, options: options.for_marking() };
    let mut hunks = match options.chosen_metric() {
        Metric::TokenSort | Metric::TokenSet => vec![comparison.unshared_words()],
        _ => comparison.hunks(),
    };
    let is_ragged_end =
        |hunk: &mut Tokens| (0..2).all(|side| hunk[side].iter().all(|it| it.start > texts[side].len() * 3 / 4));
    hunks.pop_if(|hunk| are_ragged && is_ragged_end(hunk));
    for hunk in hunks {
        for (side, characters) in comparison.changed_characters(&hunk).into_iter().enumerate() {
            changes[side].words.extend(hunk[side].iter().flat_map(|span| words(texts[side], span)));
            changes[side].characters.extend(characters);
        }
    }
    changes
}

impl Comparison<'_> {
    fn words(&self) -> Tokens {
        self.texts.map(|text| words(text, &(0..text.len())).collect())
    }

    /// One before each word that is kept, and one at the end. Most hold only a space.
    fn hunks(&self) -> Vec<Tokens> {
        let ends = self.texts.map(|text| text.len()..text.len());
        let mut starts = [0; 2];
        let mut gap = |side: usize, kept: &Span| std::mem::replace(&mut starts[side], kept.end)..kept.start;
        let hunk = |[left, right]: [Span; 2]| [vec![gap(0, &left)], vec![gap(1, &right)]];
        self.kept(&self.words()).into_iter().chain([ends]).map(hunk).collect()
    }

    /// For the metrics to which the order of words is nothing.
    fn unshared_words(&self) -> Tokens {
        let words = self.words();
        let key = |side: usize, word: &Span| self.options.prepared(&self.texts[side][word.clone()]);
        [0, 1].map(|side| {
            let others = FxHashSet::from_iter(words[1 - side].iter().map(|word| key(1 - side, word)));
            words[side].iter().filter(|word| !others.contains(&key(side, word))).cloned().collect()
        })
    }

    fn changed_characters(&self, hunk: &Tokens) -> Tokens {
        if self.strings(hunk, 0).eq(self.strings(hunk, 1)) {
            return Tokens::default();
        }
        // Whole graphemes, as a mark between a letter and its accent would show neither.
        let mut characters: Tokens = [0, 1].map(|side| {
            let text = self.texts[side];
            hunk[side].iter().flat_map(|span| spans(span, text[span.clone()].grapheme_indices(true))).collect()
        });
        let is_blank = |side: usize, span: &Span| self.texts[side][span.clone()].trim().is_empty();
        let mut kept = self.kept(&characters);
        // Unrelated words share some letters by chance, and to pick those out would only confuse.
        let letters = [0, 1].map(|side| characters[side].iter().filter(|span| !is_blank(side, span)).count());
        let shared = kept.iter().filter(|[left, _]| !is_blank(0, left)).count();
        let is_abbreviation = letters.contains(&shared);
        if 4 * shared < letters[0] + letters[1] && !is_abbreviation {
            kept.retain(|[left, _]| is_blank(0, left));
        }
        for (side, characters) in characters.iter_mut().enumerate() {
            let mut kept = kept.iter().peekable();
            let is_ignored = |span: &Span| self.options.prepared(&self.texts[side][span.clone()]).is_empty();
            characters.retain(|span| kept.next_if(|pair| pair[side] == *span).is_none() && !is_ignored(span));
        }
        characters
    }

    /// The tokens that an alignment keeps, each with its equal.
    fn kept(&self, tokens: &Tokens) -> Vec<[Span; 2]> {
        let [left, right] = [0, 1].map(|side| Vec::from_iter(self.strings(tokens, side)));
        let [mut lefts, mut rights] = tokens.each_ref().map(|spans| spans.iter().cloned());
        let spans = |edit: Edit<&str>| {
            let (left, right) = (edit.from().and_then(|_| lefts.next()), edit.to().and_then(|_| rights.next()));
            Some([left?, right?]).filter(|_| matches!(edit, Edit::Keep(..)))
        };
        self.options.diff_tokens(&left, &right).into_iter().flatten().filter_map(spans).collect()
    }

    fn strings(&self, tokens: &Tokens, side: usize) -> impl Iterator<Item = &str> {
        tokens[side].iter().map(move |span| &self.texts[side][span.clone()])
    }
}

/// By Unicode's rules, so a comma is a word, and a text without spaces still has many.
fn words(text: &str, within: &Span) -> impl Iterator<Item = Span> {
    spans(within, text[within.clone()].split_word_bound_indices().filter(|(_, word)| !word.trim().is_empty()))
}

fn spans<'a>(within: &Span, parts: impl Iterator<Item = (usize, &'a str)>) -> impl Iterator<Item = Span> {
    parts.map(|(start, part)| within.start + start..within.start + start + part.len())
}
