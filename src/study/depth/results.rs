//! What a study of depth has measured, and whether its answers are right.

use super::{ROW, Way, row_pair};
use crate::fuzzy;
use crate::study::ladder::{Climb, Measurement};

pub struct Results {
    /// In order.
    pub depths: Vec<u32>,
    pub fixed_stack: usize,
    /// By shape, and then by way.
    pub series: Vec<Series>,
}

pub struct Series {
    pub shape: &'static str,
    pub(super) way: Way,
    pub climb: Climb,
}

/// What one call costs, or one turn of a loop.
pub struct Cost {
    pub nanoseconds: f64,
    pub bytes: f64,
}

impl Cost {
    pub fn of(run: &Measurement) -> Self {
        let steps = run.counts.steps() as f64;
        Self { nanoseconds: run.median().as_secs_f64() * 1e9 / steps, bytes: run.counts.stack_bytes() as f64 / steps }
    }
}

impl Results {
    pub fn runs<'a>(&self, series: &'a Series) -> impl Iterator<Item = (u32, &'a Measurement)> {
        self.depths.iter().copied().zip(&series.climb.measured)
    }

    /// The greatest depth that was finished, or the calls and turns that a run had made when a limit ended it.
    pub fn reached(&self, series: &Series) -> u64 {
        let finished = self.runs(series).last().map_or(0, |(depth, _)| depth.into());
        series.climb.stop.iter().map(|stop| stop.counts.steps()).fold(finished, u64::max)
    }

    pub fn disagreement(&self) -> Option<String> {
        self.series.iter().find_map(|series| {
            let (depth, run) = self.runs(series).find(|(depth, run)| run.answer != expected(series.shape, *depth))?;
            let (shape, way, right) = (series.shape, series.way.name(), expected(series.shape, depth));
            Some(format!("{shape} with {way} gives {} at a depth of {depth}, and should give {right}", run.answer))
        })
    }
}

fn expected(shape: &str, depth: u32) -> String {
    if shape == ROW {
        let [from, to] = row_pair(depth).strings;
        return fuzzy::distance(&from, &to).to_string();
    }
    (u64::from(depth) * (u64::from(depth) + 1) / 2).to_string()
}
