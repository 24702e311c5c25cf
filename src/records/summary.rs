//! What a run adds up to.

use serde_json::{Value, json};

use super::measure::rounded;

/// The totals of an [`Annotation`](crate::Annotation). Each pair is measured, skipped or unmatched.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Summary {
    /// How many elements were selected, or how many rows the table has.
    pub pairs: u64,
    /// Those that got a distance or a similarity.
    pub measured: u64,
    /// Those that lack a string, are further apart than the cut-off, or stand in the text of an entity.
    pub skipped: u64,
    /// Those whose key the other file does not have.
    pub unmatched: u64,
    /// The sum of the distances. It is NaN if the metric has none, or a function has given something other than numbers.
    pub edits: f64,
    /// The sum of the lengths of the left strings that were measured.
    pub length: u64,
}

impl Summary {
    /// The edits over the length, or over 1 if that is 0. `None` if nothing was measured in numbers.
    pub fn error_rate(&self) -> Option<f64> {
        Some(self.edits / self.length.max(1) as f64).filter(|rate| self.measured > 0 && rate.is_finite())
    }

    /// One object of the fields and `error_rate`, whose fractions have at most four decimals.
    pub fn to_json(&self) -> String {
        let Self { pairs, measured, skipped, unmatched, edits, length } = *self;
        let number =
            |value: f64| if value as i64 as f64 == value { json!(value as i64) } else { json!(rounded(value)) };
        let summary = json!({
            "pairs": pairs,
            "measured": measured,
            "skipped": skipped,
            "unmatched": unmatched,
            "edits": number(edits),
            "length": length,
            "error_rate": self.error_rate().map_or(Value::Null, number),
        });
        format!("{summary:#}\n")
    }

    pub(super) fn add(&mut self, other: &Self) {
        self.pairs += other.pairs;
        self.measured += other.measured;
        self.skipped += other.skipped;
        self.unmatched += other.unmatched;
        self.edits += other.edits;
        self.length += other.length;
    }
}
