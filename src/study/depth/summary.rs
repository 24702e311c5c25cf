//! What a study of depth has found, in a few sentences.

use std::collections::BTreeMap;

use super::results::{Results, Series};
use crate::study::figures::{bytes, count, listed};
use crate::study::growth::Order;
use crate::study::trend::{self, Quantity};

impl Results {
    pub fn summary(&self) -> Vec<String> {
        let sentences =
            [Some(self.verdict()), self.on_fixed_stack(), self.with_growth(), self.on_speed(), self.with_tail_calls()];
        let work = trend::sentences(self.designs().map(|[.., both]| (both.name, both.climb)));
        sentences.into_iter().flatten().chain(work).collect()
    }

    fn verdict(&self) -> String {
        match self.disagreement() {
            Some(disagreement) => format!("Failed: {disagreement}."),
            None if self.trials.iter().any(|trial| trial.ascent.checked() > 0) => "The answers agree.".to_owned(),
            None => "No size has two answers to compare.".to_owned(),
        }
    }

    fn on_fixed_stack(&self) -> Option<String> {
        let (full, others): (Vec<_>, Vec<_>) = self.designs().map(|[fixed, ..]| fixed).partition(Series::overflows);
        let depths = full.iter().map(Series::reached);
        let overflow = depths.clone().min().zip(depths.max()).map(|(least, most)| {
            let depth = if least == most { count(least) } else { format!("{} to {}", count(least), count(most)) };
            format!("overflows in {}, at a depth of {depth} calls", names(&full))
        });
        let enough = reach(others).map(|reach| format!("is enough for {reach}"));
        let clauses = Vec::from_iter(overflow.into_iter().chain(enough));
        let size = bytes(self.fixed_stack);
        (!clauses.is_empty()).then(|| format!("A fixed stack of {size} {}.", clauses.join(". It ")))
    }

    fn with_growth(&self) -> Option<String> {
        let saved = Vec::from_iter(self.designs().filter(|[fixed, ..]| fixed.overflows()).map(|[_, growth, _]| growth));
        let stacks = saved
            .iter()
            .flat_map(|series| &series.climb.measured)
            .filter_map(|run| Some(run.counts.as_ref()?.stack_bytes()));
        let most = bytes(stacks.max()?);
        Some(format!("A stack that grows, to as much as {most}, runs {}.", reach(saved)?))
    }

    /// At the largest size that both stacks have finished.
    fn on_speed(&self) -> Option<String> {
        let ratios = self.designs().filter_map(|[fixed, growth, _]| {
            let (fixed, growth) = fixed.climb.measured.iter().zip(&growth.climb.measured).next_back()?;
            Some(fixed.times.median().div_duration_f64(growth.times.median())).filter(|ratio| ratio.is_finite())
        });
        let ratios = Vec::from_iter(ratios);
        let [least, most] =
            [f64::min, f64::max].map(|pick| Some(format!("{:.1}", ratios.iter().copied().reduce(pick)?)));
        let ratio = if least == most { most? } else { format!("{} to {}", least?, most?) };
        Some(format!("At equal sizes, the fixed stack takes {ratio} times as long as the growing one."))
    }

    fn with_tail_calls(&self) -> Option<String> {
        let deepens = |series: &Series| {
            let by_fit = trend::nesting(series.climb).map(|growth| growth.order != Order::Constant);
            by_fit.unwrap_or_else(|| Quantity::DEPTH.rise(series.climb) > 0.0)
        };
        let nesting = self.designs().filter(|[_, growth, both]| deepens(growth) && both.climb.measured.len() > 1);
        let (nested, flat): (Vec<_>, Vec<_>) = nesting.map(|[.., both]| both).partition(deepens);
        match (names(&flat), names(&nested)) {
            _ if flat.is_empty() && nested.is_empty() => None,
            (names, _) if nested.is_empty() => Some(format!("Tail calls keep the depth constant in {names}.")),
            (_, names) if flat.is_empty() => Some(format!("Even with tail calls, the depth grows in {names}.")),
            (flat, nested) => Some(format!("Tail calls keep the depth constant in {flat}, but not in {nested}.")),
        }
    }
}

impl Series<'_> {
    pub fn overflows(&self) -> bool {
        self.climb.stop.as_ref().is_some_and(|stop| stop.reason.contains("the fixed stack of"))
    }
}

fn names(series: &[Series]) -> String {
    listed(&Vec::from_iter(series.iter().map(|series| series.name)))
}

/// As in `a and b up to n = 1,000; c up to n = 20`.
fn reach(all: Vec<Series>) -> Option<String> {
    let mut groups = BTreeMap::<_, Vec<_>>::new();
    for series in all {
        series.largest().into_iter().for_each(|n| groups.entry(n).or_default().push(series));
    }
    let parts =
        Vec::from_iter(groups.iter().rev().map(|(n, group)| format!("{} up to n = {}", names(group), count(*n))));
    (!parts.is_empty()).then(|| parts.join(", and "))
}
