//! What a comparison has found, in a few sentences.

use super::results::{Results, Scale};
use crate::study::climb::Climb;
use crate::study::figures::{count, excerpt, listed, time};
use crate::study::growth::Order;
use crate::study::trend::{self, Quantity};

/// Times that differ by less than this factor are not told apart.
const TIE: f64 = 1.25;

impl Results {
    pub fn summary(&self) -> Vec<String> {
        let climbs = &self.ascent.climbs;
        let mut sentences = vec![self.verdict()];
        sentences.extend(trend::sentences(climbs.iter().map(|climb| (&*climb.name, climb))));
        sentences.extend(self.races().into_iter().chain(self.nesting()));
        let stopped = climbs.iter().filter(|climb| climb.measured.is_empty());
        sentences.extend(stopped.filter_map(|climb| {
            let (name, reason) = (excerpt(&climb.name), &climb.stop.as_ref()?.reason);
            Some(format!("At the smallest {}, {name} was cut off: {reason}.", self.scale.noun()))
        }));
        sentences
    }

    fn verdict(&self) -> String {
        let noun = self.scale.noun();
        let verdict = match (self.ascent.disagreement(), self.ascent.checked()) {
            (Some(disagreement), _) => format!("Failed: {disagreement}."),
            (None, 0) => format!("No {noun} has two answers to compare."),
            (None, 1) => format!("The answers agree on the one {noun} that has two or more."),
            (None, checked) => {
                format!("The answers agree on all {} {noun}s that have two or more.", count(checked as u64))
            }
        };
        let caveat = " The designs are not checked against the strategies, since not all of them read $input.";
        verdict + if self.is_one_question { "" } else { caveat }
    }

    /// On the largest case that all have finished, and on the largest that two have.
    fn races(&self) -> Vec<String> {
        let lengths = self.ascent.climbs.iter().map(|climb| climb.measured.len());
        let mut last = Vec::from_iter(lengths.filter_map(|length| length.checked_sub(1)));
        last.sort_unstable();
        let [.., second_furthest, _] = last[..] else { return Vec::new() };
        let mut cases = vec![last[0], second_furthest];
        cases.dedup();
        cases.into_iter().filter(|_| self.is_one_question).filter_map(|case| self.race(case)).collect()
    }

    fn race(&self, case: usize) -> Option<String> {
        let finish = |climb: &Climb| Some((climb.measured.get(case)?.times.median(), excerpt(&climb.name)));
        let mut times = Vec::from_iter(self.ascent.climbs.iter().filter_map(finish));
        times.sort();
        let ((least, fastest), (most, slowest)) = (times.first()?, times.last()?);
        let place = match self.scale {
            Scale::Size => format!("At n = {}", self.label(case)),
            Scale::Length => format!("At length {}", self.label(case)),
            Scale::Pair => format!("On pair {}", self.label(case)),
        };
        let (ratio, least) = (most.as_secs_f64() / least.as_secs_f64().max(1e-9), time(*least));
        if ratio < TIE {
            let names = listed(&Vec::from_iter(times.iter().map(|(_, name)| name)));
            return Some(format!("{place}, {names} are about equally fast, at {least}."));
        }
        // Two significant digits are all that a ratio of times has.
        let unit = 10_f64.powf(ratio.log10().floor() - 1.0);
        let ratio = if ratio < 9.95 { format!("{ratio:.1}") } else { count(((ratio / unit).round() * unit) as u64) };
        Some(format!("{place}, {fastest} is the fastest, at {least}, and {slowest} takes {ratio} times as long."))
    }

    fn nesting(&self) -> Option<String> {
        let (mut deepening, mut flat) = (Vec::new(), Vec::new());
        for climb in &self.ascent.climbs {
            let depths = Quantity::DEPTH.points(climb);
            match trend::nesting(climb).zip(depths.last()) {
                Some((growth, _)) if growth.order == Order::Constant => flat.push(&climb.name),
                Some((_, (_, depth))) => {
                    deepening.push(format!("to {} in {}", count(*depth as u64), excerpt(&climb.name)));
                }
                None => {}
            }
        }
        match (deepening.join(", and "), listed(&flat)) {
            (deepening, _) if deepening.is_empty() => None,
            (deepening, flat) if flat.is_empty() => Some(format!("Calls nest ever deeper: {deepening}.")),
            (deepening, flat) => Some(format!("Calls nest ever deeper, {deepening}, but not in {flat}.")),
        }
    }
}
