//! Notices what lowers similarities without being seen in a file: padding, or the spelling of accents.

use icu_normalizer::ComposingNormalizerBorrowed;

use super::{counted, quoted};
use crate::fuzzy::Options;
use crate::model::setting::{NORMALIZE, NORMALIZE_SPACE};

/// A space at the end of fewer values than one in so many is a typing error like any other.
const PADDED_ONE_IN: u64 = 10;

/// Counts the values of one field.
#[derive(Clone, Default)]
pub struct Blemishes {
    filled: u64,
    padded: u64,
    /// With white space beyond ASCII, such as a no-break space.
    oddly_spaced: u64,
    decomposed: u64,
}

impl Blemishes {
    /// Whether no value has been filled.
    pub fn is_empty(&self) -> bool {
        self.filled == 0
    }

    pub fn note(&mut self, value: &str) {
        self.filled += u64::from(!value.is_empty());
        self.padded += u64::from(value.trim_ascii().len() < value.len());
        if !value.is_ascii() {
            self.oddly_spaced += u64::from(value.contains(|it: char| it.is_whitespace() && !it.is_ascii()));
            self.decomposed += u64::from(!ComposingNormalizerBorrowed::new_nfc().is_normalized(value));
        }
    }

    /// About those that make a difference under `options`.
    pub fn warnings(&self, field: &str, options: &Options) -> Vec<String> {
        let (field, padded) = (quoted(field), if self.padded * PADDED_ONE_IN >= self.filled { self.padded } else { 0 });
        let kinds = [
            (padded, [" a", "a"], "white space at an end", NORMALIZE_SPACE),
            (self.oddly_spaced, ["a\u{A0}b", "a b"], "a no-break or other special space", NORMALIZE_SPACE),
            (self.decomposed, ["e\u{301}", "\u{E9}"], "an accent or a letter encoded in parts", NORMALIZE),
        ];
        let counting = kinds.iter().filter(|(count, [a, b], ..)| *count > 0 && options.similarity(a, b) != Some(1.0));
        Vec::from_iter(counting.map(|(count, _, blemish, option)| {
            let records = counted(*count, "record has", "records have");
            format!("{records} {blemish} in {field}, which counts as a difference without {option}")
        }))
    }
}
