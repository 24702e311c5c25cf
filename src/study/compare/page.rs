//! A comparison as tables, plots and listings.

use super::results::{Results, Scale};
use crate::study::Designs;
use crate::study::climb::{Climb, Measurement};
use crate::study::figures::{abridged, bytes, count, excerpt, or_dash, time};
use crate::study::growth::Point;
use crate::study::report::{Axis, Block, Page, Plot, Section, Series, Table, Unit};
use crate::study::strings::Pair;
use crate::study::terminal::printable;
use crate::study::trend::{Quantity, Trend};

const PLOTS: [(&str, Quantity, Unit); 4] = [
    ("Time", Quantity::TIME, Unit::Seconds),
    ("Depth", Quantity::DEPTH, Unit::Count),
    ("Work", Quantity::STEPS, Unit::Count),
    ("Memory", Quantity::MEMORY, Unit::Bytes),
];
/// How many characters of an answer a row has room for.
const ANSWER: usize = 16;
const FIGURES: [&str; 10] = [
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

const KEY: &str = "Time is the median processor time, and spread half the distance between the quartiles. Evaluator \
    is the median without native code. Depth, stack and memory are the evaluator's peaks. \
    Memory is an estimate from below: the stack, variables and caches.";

impl Results {
    pub fn page(&self, designs: &Designs, sources: Vec<Block>) -> Page {
        let who = if designs.is_empty() { "strategy" } else { "design" };
        let strings = (self.scale == Scale::Pair).then(|| self.strings());
        let sections = vec![
            Section::new("Findings", [Block::List(self.summary())]),
            Section::new("Plots", PLOTS.map(|(title, quantity, unit)| self.plot(title, quantity, unit))),
            Section::new("Growth", [self.growth(who)]),
            Section::new("Measurements", strings.into_iter().chain([self.runs(who), Block::Prose(KEY.to_owned())])),
            Section::new("Sources", designs.table().into_iter().chain(sources)),
        ];
        let names = Vec::from_iter(self.ascent.climbs.iter().map(|climb| climb.name.as_str()));
        let title = match names[..] {
            _ if designs.is_empty() => "Designs of Levenshtein distance, compared".to_owned(),
            [_] => format!("Measuring {}", designs.topic(&names)),
            _ => format!("Comparing {}", designs.topic(&names)),
        };
        Page { title, sections }
    }

    fn plot(&self, title: &str, quantity: Quantity, unit: Unit) -> Block {
        let series = self.ascent.climbs.iter().map(|climb| Series {
            name: climb.name.clone(),
            points: mean_by_size(&quantity.points(climb)),
            cut_off: climb.stop.is_some(),
        });
        let size = match self.scale {
            Scale::Size => "size n",
            Scale::Length => "length of the strings",
            Scale::Pair => "geometric mean of the two lengths",
        };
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
        let pairs = self.ascent.cases.iter().flat_map(|case| &case.pair);
        Table::block(&[">pair", ">lengths", "left", "right"], pairs.enumerate().map(row))
    }

    fn runs(&self, who: &str) -> Block {
        let rows = (0..self.ascent.cases.len()).flat_map(|case| {
            self.ascent.climbs.iter().filter_map(move |climb| {
                let figures = climb.cells(case, cells)?;
                Some([self.label(case), excerpt(&climb.name)].into_iter().chain(figures).collect())
            })
        });
        Table::block(&[&[&format!(">{}", self.scale.noun()), who][..], &FIGURES].concat(), rows)
    }

    fn growth(&self, who: &str) -> Block {
        let row = |climb: &Climb| {
            let (finished, trend) = (climb.measured.len(), Trend::of(climb));
            vec![
                excerpt(&climb.name),
                trend.as_ref().map_or("too few sizes".to_owned(), |trend| trend.work.to_string()),
                or_dash(trend.map(|trend| trend.fitted_from.to_owned())),
                or_dash(finished.checked_sub(1).map(|case| self.label(case))),
                or_dash(climb.stop.as_ref().map(|_| self.label(finished))),
            ]
        };
        let reached = match self.scale {
            Scale::Size => ">largest done",
            Scale::Length => ">longest done",
            Scale::Pair => ">pairs done",
        };
        Table::block(&[who, "growth", "fitted from", reached, ">cut off at"], self.ascent.climbs.iter().map(row))
    }
}

/// A document may have thousands of pairs of one size.
fn mean_by_size(points: &[Point]) -> Vec<Point> {
    let mean = |equal: &[Point]| (equal[0].0, equal.iter().map(|point| point.1).sum::<f64>() / equal.len() as f64);
    points.chunk_by(|a, b| a.0 == b.0).map(mean).collect()
}

fn cells(Measurement { answer, times, counts, on_evaluator, .. }: &Measurement) -> Vec<String> {
    let share = times.spread().map(|spread| spread.div_duration_f64(times.median())).filter(|share| share.is_finite());
    let spread = or_dash(share.map(|share| format!("±{:.0}%", 100.0 * share)));
    let mut cells =
        vec![printable(&abridged(answer, ANSWER)), time(times.median()), spread, or_dash(on_evaluator.map(time))];
    match counts {
        Some(counts) => {
            cells.extend([counts.calls(), counts.tail_calls(), counts.iterations(), counts.depth() as u64].map(count));
            cells.extend([counts.stack_bytes(), counts.memory_bytes()].map(bytes));
        }
        None => cells.push("too large to count".to_owned()),
    }
    cells
}
