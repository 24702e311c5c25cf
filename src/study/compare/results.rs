//! What a comparison has measured, and what follows from it: agreement and growth.

use std::time::Duration;

use crate::study::figures::excerpt;
use crate::study::growth::Growth;
use crate::study::ladder::{Climb, Measurement};
use crate::study::strings::Pair;
use crate::study::terminal::printable;

pub struct Results {
    /// In order of size.
    pub pairs: Vec<Pair>,
    /// Whether the pairs are the user's.
    pub shows_strings: bool,
    pub entries: Vec<Entry>,
    pub budget: Duration,
}

pub struct Entry {
    pub name: String,
    pub source: String,
    pub climb: Climb,
}

/// Something that is measured in every run.
#[derive(Clone, Copy)]
pub struct Quantity {
    pub name: &'static str,
    pub of: fn(&Measurement) -> f64,
}

impl Quantity {
    pub const CALLS: Self = Self { name: "calls", of: |run| run.counts.calls() as f64 };
    pub const TURNS: Self = Self { name: "loop turns", of: |run| run.counts.iterations() as f64 };
    pub const TIME: Self = Self { name: "time", of: |run| run.median().as_secs_f64() };
}

impl Results {
    pub fn points(&self, entry: &Entry, quantity: Quantity) -> impl Iterator<Item = (f64, f64)> {
        self.pairs.iter().map(Pair::size).zip(entry.climb.measured.iter().map(quantity.of))
    }

    /// Fitted from calls or from loop turns, whichever rise more. If neither do, a built-in does the work, which only
    /// time can show.
    pub fn growth(&self, entry: &Entry) -> Option<(Growth, Quantity)> {
        let (first, last) = (entry.climb.measured.first()?, entry.climb.measured.last()?);
        let rise = |quantity: &Quantity| (quantity.of)(last) - (quantity.of)(first);
        let rising = [Quantity::TURNS, Quantity::CALLS].into_iter().filter(|quantity| rise(quantity) > 0.0);
        let quantity = rising.max_by(|a, b| rise(a).total_cmp(&rise(b))).unwrap_or(Quantity::TIME);
        Some((Growth::fit(self.points(entry, quantity))?, quantity))
    }

    /// The name and the answer of each entry that has finished a pair.
    pub fn answers(&self, pair: usize) -> impl Iterator<Item = (&str, &str)> {
        self.entries.iter().filter_map(move |entry| Some((&*entry.name, &*entry.climb.measured.get(pair)?.answer)))
    }

    pub fn agree_on(&self, pair: usize) -> bool {
        self.answers(pair).zip(self.answers(pair).skip(1)).all(|(one, next)| one.1 == next.1)
    }

    /// Describes the smallest pair on which the answers differ.
    pub fn disagreement(&self) -> Option<String> {
        let pair = (0..self.pairs.len()).find(|&pair| !self.agree_on(pair))?;
        let [left, right] = self.pairs[pair].strings.each_ref().map(|string| excerpt(string));
        let answers: Vec<_> =
            self.answers(pair).map(|(name, answer)| format!("{name} gives {}", excerpt(answer))).collect();
        Some(printable(&format!("the answers disagree on \"{left}\" and \"{right}\": {}", answers.join(", "))))
    }
}
