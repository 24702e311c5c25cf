//! A comparison as tables, plots and listings.

use super::results::{Entry, Quantity, Results};
use crate::study::figures::{bytes, count, excerpt, time};
use crate::study::ladder::Measurement;
use crate::study::report::{Axis, Block, Page, Plot, Section, Series, Table, Unit};
use crate::study::strings::Pair;

const PLOTS: [(&str, Quantity, Unit); 4] = [
    ("Time", Quantity::TIME, Unit::Seconds),
    ("Depth", Quantity { name: "deepest nesting", of: |run| run.counts.depth() as f64 }, Unit::Count),
    ("Work", Quantity { name: "calls and loop turns", of: |run| run.counts.steps() as f64 }, Unit::Count),
    ("Memory", Quantity { name: "peak memory", of: |run| run.counts.memory_bytes() as f64 }, Unit::Bytes),
];

const KEY: &str = "Time is the median, and spread half the distance between the quartiles. Evaluator is the median \
    without native code. Depth, stack and memory are the evaluator's peaks. \
    Memory is an estimate from below: the stack, variables and caches.";

impl Results {
    pub fn page(&self) -> Page {
        let listing = |entry: &Entry| Block::Listing { title: entry.name.clone(), source: entry.source.clone() };
        let sections = vec![
            Section::new("Plots", PLOTS.map(|(title, quantity, unit)| self.plot(title, quantity, unit))),
            Section::new(
                "Measurements",
                self.shows_strings
                    .then(|| self.strings())
                    .into_iter()
                    .chain([self.runs(), Block::Prose(KEY.to_owned())]),
            ),
            Section::new("Growth", [self.summary(), Block::Prose(self.verdict())]),
            Section::new("Sources", self.entries.iter().map(listing)),
        ];
        Page { title: "Designs of Levenshtein distance, compared".to_owned(), sections }
    }

    fn plot(&self, title: &str, quantity: Quantity, unit: Unit) -> Block {
        let series = self.entries.iter().map(|entry| Series {
            name: entry.name.clone(),
            points: mean_by_size(&Vec::from_iter(self.points(entry, quantity))),
            cut_off: entry.climb.stop.is_some(),
        });
        let size = if self.shows_strings { "geometric mean of the two lengths" } else { "length of the strings" };
        Block::Plot(Plot {
            title: title.to_owned(),
            x: Axis { title: size.to_owned(), unit: Unit::Count },
            y: Axis { title: quantity.name.to_owned(), unit },
            series: series.collect(),
        })
    }

    fn strings(&self) -> Block {
        let row = |(index, Pair { strings: [left, right], lengths: [m, n] }): (usize, &Pair)| {
            vec![self.label(index), format!("{m} x {n}"), excerpt(left), excerpt(right)]
        };
        Table::block(&[">pair", ">lengths", "left", "right"], self.pairs.iter().enumerate().map(row))
    }

    /// A pair's number, or the length of strings that are made up.
    fn label(&self, pair: usize) -> String {
        count(if self.shows_strings { pair + 1 } else { self.pairs[pair].lengths[0] } as u64)
    }

    fn runs(&self) -> Block {
        let rows = (0..self.pairs.len()).flat_map(|pair| {
            self.entries.iter().filter_map(move |entry| {
                let figures = entry.climb.cells(pair, cells)?;
                Some([self.label(pair), entry.name.clone()].into_iter().chain(figures).collect())
            })
        });
        let size = if self.shows_strings { ">pair" } else { ">length" };
        let figures = [
            ">answer",
            ">time",
            ">spread",
            ">evaluator",
            ">calls",
            ">tail calls",
            ">loop turns",
            ">depth",
            ">stack",
            ">memory",
        ];
        Table::block(&[&[size, "strategy"][..], &figures].concat(), rows)
    }

    fn summary(&self) -> Block {
        let row = |entry: &Entry| {
            let finished = entry.climb.measured.len();
            let (growth, from) = self
                .growth(entry)
                .map_or(("too few sizes".to_owned(), "-"), |(growth, from)| (growth.to_string(), from.name));
            let reached = finished.checked_sub(1).map_or("-".to_owned(), |pair| self.label(pair));
            let cut_off = if entry.climb.stop.is_some() { self.label(finished) } else { "-".to_owned() };
            vec![entry.name.clone(), growth, from.to_owned(), reached, cut_off]
        };
        let reached = if self.shows_strings { ">pairs done" } else { ">longest done" };
        Table::block(&["strategy", "growth", "fitted from", reached, ">cut off at"], self.entries.iter().map(row))
    }

    fn verdict(&self) -> String {
        let compared = (0..self.pairs.len()).filter(|&pair| self.answers(pair).nth(1).is_some()).count();
        match self.disagreement() {
            Some(disagreement) => format!("Failed: {disagreement}."),
            None if compared == 0 => "No pair has two answers to compare.".to_owned(),
            None => format!("The answers agree. Pairs with two or more: {compared} of {}.", self.pairs.len()),
        }
    }
}

/// A document may have thousands of pairs of one size.
fn mean_by_size(points: &[(f64, f64)]) -> Vec<(f64, f64)> {
    let mean = |equal: &[(f64, f64)]| (equal[0].0, equal.iter().map(|point| point.1).sum::<f64>() / equal.len() as f64);
    points.chunk_by(|a, b| a.0 == b.0).map(mean).collect()
}

fn cells(run: &Measurement) -> Vec<String> {
    let counts = &run.counts;
    let spread =
        run.spread().map_or("-".to_owned(), |spread| format!("±{:.0}%", 100.0 * spread.div_duration_f64(run.median())));
    let mut cells =
        vec![excerpt(&run.answer), time(run.median()), spread, run.on_evaluator.map_or("-".to_owned(), time)];
    cells.extend([counts.calls(), counts.tail_calls(), counts.iterations(), counts.depth() as u64].map(count));
    cells.extend([counts.stack_bytes(), counts.memory_bytes()].map(bytes));
    cells
}
