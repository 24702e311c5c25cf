//! What the review page says of an annotator's run.

use super::Annotator;
use crate::api::records::counted;
use crate::model::setting::MAX;
use crate::records::{Ledger, Measure, Reviewer, Summary};
use crate::review::Subject;

impl Annotator {
    /// The score is the first measure that is a number.
    pub(super) fn reviewer(&self) -> Reviewer {
        let first = self.chosen_measures().iter().find(|measure| **measure != Measure::Diff);
        Reviewer::new(*first.unwrap_or(self.own_measure()))
    }

    /// `other` is the input that the right strings are from, if they have one of their own.
    pub(super) fn review_page(&self, reviewer: Reviewer, name: &str, other: Option<&str>, ledger: &Ledger) -> String {
        let Ledger { summary, columns, .. } = ledger;
        let position = self.chosen_measures().iter().position(|measure| *measure == reviewer.measure);
        let own_name = self.names.as_ref().zip(position).and_then(|(names, position)| names.get(position));
        let left = self.selectors.left.as_ref().or(columns.first()).map_or("left", String::as_str);
        // After a join, the second column is the key.
        let right = self.selectors.right.as_ref().or(columns.get(1).filter(|_| other.is_none()));
        let right = right.map_or("right", String::as_str);
        let sides = match other {
            Some(other) => [format!("{left} in {name}"), format!("{right} in {other}")],
            None => [left, right].map(str::to_owned),
        };
        let subject = Subject {
            title: format!("Pairs of {name}{}", other.map(|other| format!(" and {other}")).unwrap_or_default()),
            noun: "pair",
            score: own_name.cloned().unwrap_or_else(|| reviewer.measure.to_string()),
            sides,
            names: if other.is_some() { "key" } else { "place" },
            fields: vec![if left == right { left.to_owned() } else { format!("{left} and {right}") }],
            options: self.options,
            rules: Vec::new(),
            method: if self.strategy.is_some() {
                self.options.chosen_metric().name()
            } else {
                "your function, taken as a distance"
            },
            totals: totals(summary, other.is_some()),
            option: (reviewer.measure == Measure::Distance).then_some(MAX),
            threshold: None,
            if_empty: match summary.pairs {
                0 => "There are no pairs to review.".to_owned(),
                pairs => format!(
                    "There is nothing to review: {} no score. A pair gets none if it lacks a string or a partner, or is \
                     above {MAX}.",
                    counted(pairs, "pair has", "pairs have")
                ),
            },
        };
        reviewer.finish().into_html(&subject)
    }
}

fn totals(summary: &Summary, is_joined: bool) -> Vec<(&'static str, f64)> {
    let counts = [("Pairs", summary.pairs), ("Measured", summary.measured), ("Skipped", summary.skipped)];
    let counts = counts.into_iter().chain(is_joined.then_some(("Unmatched", summary.unmatched)));
    let sums = |rate| [("Edits", summary.edits), ("Length", summary.length as f64), ("Error rate", rate)];
    counts.map(|(name, count)| (name, count as f64)).chain(summary.error_rate().into_iter().flat_map(sums)).collect()
}
