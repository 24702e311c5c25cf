//! What one subject has achieved on a ladder.

use std::time::Duration;

use serde_json::{Value, json};

use crate::runtime::Profile;

#[derive(Default)]
pub struct Climb {
    pub name: String,
    /// One for each of the first cases.
    pub measured: Vec<Measurement>,
    /// What ended the case after those. The rest were skipped.
    pub stop: Option<Stop>,
}

pub struct Measurement {
    pub size: f64,
    /// Abridged.
    pub answer: String,
    pub times: Times,
    /// `None` if counting took too long.
    pub counts: Option<Profile>,
    /// The median on the evaluator alone, if that was wanted and there was time for it.
    pub on_evaluator: Option<Duration>,
}

/// In order, and never empty.
pub struct Times(Vec<Duration>);

pub struct Stop {
    pub reason: String,
    /// How far a counted run came.
    pub counts: Profile,
}

impl Climb {
    fn stop_at(&self, case: usize) -> Option<&Stop> {
        self.stop.as_ref().filter(|_| case == self.measured.len())
    }

    /// The end of a table's row: a case's figures, or why it has none. A case that was skipped has no row.
    pub fn cells(&self, case: usize, figures: impl Fn(&Measurement) -> Vec<String>) -> Option<Vec<String>> {
        let cut_off = || self.stop_at(case).map(|stop| vec![format!("cut off: {}", stop.reason)]);
        self.measured.get(case).map(figures).or_else(cut_off)
    }

    /// An object for each case.
    pub fn json(&self, sizes: impl Iterator<Item = Value>) -> Vec<Value> {
        let object = |(index, size): (usize, Value)| match (self.measured.get(index), self.stop_at(index)) {
            (Some(Measurement { answer, times, counts, on_evaluator, .. }), _) => json!({
                "size": size,
                "status": "done",
                "answer": answer,
                "median_seconds": times.median().as_secs_f64(),
                "spread_seconds": times.spread().map(|spread| spread.as_secs_f64()),
                "evaluator_median_seconds": on_evaluator.map(|median| median.as_secs_f64()),
                "samples": times.0.len(),
                "calls": counts.as_ref().map(Profile::calls),
                "tail_calls": counts.as_ref().map(Profile::tail_calls),
                "loop_turns": counts.as_ref().map(Profile::iterations),
                "depth": counts.as_ref().map(Profile::depth),
                "stack_bytes": counts.as_ref().map(Profile::stack_bytes),
                "memory_bytes": counts.as_ref().map(Profile::memory_bytes),
                "routines": Value::from_iter(counts.iter().flat_map(Profile::routines).map(routine)),
            }),
            (_, Some(stop)) => {
                json!({ "size": size, "status": "cut off", "reason": stop.reason, "depth": stop.counts.depth() })
            }
            _ => json!({ "size": size, "status": "skipped" }),
        };
        sizes.enumerate().map(object).collect()
    }
}

fn routine(counts: &Profile) -> Value {
    json!({ "name": counts.name(), "calls": counts.calls(), "tail_calls": counts.tail_calls(), "depth": counts.depth() })
}

impl Times {
    /// The first run pays for memory that the others reuse, so it counts only if it is the only one.
    pub fn new(first: Duration, mut others: Vec<Duration>) -> Self {
        if others.is_empty() {
            others.push(first);
        }
        others.sort();
        Self(others)
    }

    pub fn median(&self) -> Duration {
        (self.0[(self.0.len() - 1) / 2] + self.0[self.0.len() / 2]) / 2
    }

    /// Half the distance between the quartiles. One sample has none.
    pub fn spread(&self) -> Option<Duration> {
        let (last, quarter) = (self.0.len() - 1, self.0.len() / 4);
        (last > 0).then(|| (self.0[last - quarter] - self.0[quarter]) / 2)
    }
}
