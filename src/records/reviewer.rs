//! Shows measured pairs to a review.

use std::sync::{Mutex, PoisonError};

use super::{Measure, Place};
use crate::model::{Atomic, LineCounter};
use crate::review::{Pair, Review, Scale};

/// An element that starts further into its line needs its column too, as a document may be all one line.
const FAR_COLUMN: usize = 100;

pub struct Reviewer {
    /// The one that scores the pairs.
    pub measure: Measure,
    state: Mutex<(Review, LineCounter)>,
}

/// A pair with its score.
pub(super) struct Scored<'a> {
    pub score: Atomic,
    pub strings: [&'a str; 2],
    pub key: Option<&'a str>,
    pub place: Place<'a>,
}

impl Reviewer {
    pub fn new(measure: Measure) -> Self {
        let scale = if measure == Measure::Similarity { Scale::Similarity } else { Scale::Distance };
        Self { measure, state: Mutex::new((Review::new(scale), LineCounter::default())) }
    }

    /// Batches must come in their order, so that the sample does not depend on the threads.
    pub(super) fn add(&self, batch: &[Scored]) {
        let (review, lines) = &mut *self.state.lock().unwrap_or_else(PoisonError::into_inner);
        for Scored { score, strings, key, place } in batch {
            review.add(score.number(), || Pair {
                names: key.map(str::to_owned).into_iter().chain(brief(*place, lines)).collect(),
                score: score.clone().into_text().to_string(),
                fields: vec![strings.map(Some)],
            });
        }
    }

    pub fn finish(self) -> Review {
        self.state.into_inner().unwrap_or_else(PoisonError::into_inner).0
    }
}

/// Without the name of the input.
fn brief(place: Place, lines: &mut LineCounter) -> Option<String> {
    Some(match place {
        Place::Line(line, _) => format!("line {line}"),
        Place::Row(row, _) => format!("row {row}"),
        Place::Element(node) => match lines.count_to(node.location()?) {
            (line, ..=FAR_COLUMN) => format!("line {line}"),
            (line, column) => format!("line {line}, column {column}"),
        },
    })
}
