//! Measures one subject on ever larger cases, until a limit stops it.

use std::time::Duration;

use serde_json::{Value, json};

use super::figures;
use super::subject::{Deadline, Job, Subject};
use super::terminal::printable;
use crate::api::{Strategy, Stylesheet, Transform};
use crate::model::{ErrorKind, Result};
use crate::runtime::{Backend, Profile};

/// A case is timed at least this often, unless the budget ends.
const LEAST_SAMPLES: usize = 3;
const MOST_SAMPLES: usize = 101;
/// Samples beyond the least may take one part in so many of the budget.
const SAMPLING_PARTS: f64 = 5.0;

pub struct Ladder<'a> {
    pub name: &'a str,
    pub subject: &'a Subject,
    pub budget: Duration,
    /// Whether each case is also timed on the evaluator alone.
    pub times_evaluator: bool,
}

pub struct Climb {
    /// One for each of the first cases.
    pub measured: Vec<Measurement>,
    /// What ended the case after those. The rest were skipped.
    pub stop: Option<Stop>,
}

pub struct Measurement {
    pub answer: String,
    pub counts: Profile,
    /// In order, and never empty.
    times: Vec<Duration>,
    /// The median on the evaluator alone, if that was wanted and there was time for it.
    pub on_evaluator: Option<Duration>,
}

pub struct Stop {
    pub reason: String,
    /// How far the run had come.
    pub counts: Profile,
}

impl Ladder<'_> {
    pub fn climb<C>(
        &self,
        cases: &[C],
        run: impl for<'s> Fn(&'s Stylesheet, &C) -> Result<Transform<'s>>,
        progress: impl Fn(&str, f64),
    ) -> Result<Climb> {
        let (deadline, mut measured) = (Deadline::after(self.budget), Vec::new());
        let sampling = self.budget.div_f64(SAMPLING_PARTS * cases.len().max(1) as f64);
        let out_of_time = || format!("its budget of {} s is spent", self.budget.as_secs_f64());
        for (index, case) in cases.iter().enumerate() {
            // A short run never looks at the clock.
            if deadline.has_passed() {
                return Ok(Climb { measured, stop: Some(Stop { reason: out_of_time(), counts: Profile::default() }) });
            }
            progress(&printable(&figures::excerpt(self.name)), index as f64 / cases.len() as f64);
            let (answer, counts) = self.subject.count(|stylesheet| run(stylesheet, case), deadline);
            let times = |backend| {
                self.times(|stylesheet| run(stylesheet, case), backend, [deadline, Deadline::after(sampling)])
            };
            match answer.and_then(|answer| Ok((answer, times(None)?))) {
                Ok((answer, own)) => {
                    let on_evaluator = self.times_evaluator.then(|| times(Some(Backend::Evaluator)).ok()).flatten();
                    measured.push(Measurement {
                        answer,
                        counts,
                        times: own,
                        on_evaluator: on_evaluator.as_deref().map(median),
                    });
                }
                Err(error) if error.kind() == ErrorKind::Limit || Strategy::is_refusal(&error) => {
                    let cause = error.message().split(';').next().unwrap_or_default();
                    let reason = if deadline.has_passed() { out_of_time() } else { cause.to_owned() };
                    return Ok(Climb { measured, stop: Some(Stop { reason, counts }) });
                }
                Err(error) => return Err(error.during(format_args!("measuring {}", printable(self.name)))),
            }
        }
        Ok(Climb { measured, stop: None })
    }

    fn times(
        &self,
        job: impl Job,
        backend: Option<Backend>,
        [deadline, sampling]: [Deadline; 2],
    ) -> Result<Vec<Duration>> {
        let mut times = vec![self.subject.time(&job, backend, deadline)?];
        while times.len() < if sampling.has_passed() { LEAST_SAMPLES } else { MOST_SAMPLES } && !deadline.has_passed() {
            // It has succeeded before, so only a limit can stop it.
            let Ok(time) = self.subject.time(&job, backend, deadline) else { break };
            times.push(time);
        }
        times.sort();
        Ok(times)
    }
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

    /// An object for each case, which starts with the member that names it.
    pub fn json(&self, cases: impl Iterator<Item = (&'static str, Value)>) -> Vec<Value> {
        let object =
            |(index, (key, case)): (usize, (&str, Value))| match (self.measured.get(index), self.stop_at(index)) {
                (Some(run), _) => json!({
                    key: case,
                    "status": "done",
                    "answer": run.answer,
                    "median_seconds": run.median().as_secs_f64(),
                    "spread_seconds": run.spread().map(|spread| spread.as_secs_f64()),
                    "evaluator_median_seconds": run.on_evaluator.map(|median| median.as_secs_f64()),
                    "samples": run.times.len(),
                    "calls": run.counts.calls(),
                    "tail_calls": run.counts.tail_calls(),
                    "loop_turns": run.counts.iterations(),
                    "depth": run.counts.depth(),
                    "stack_bytes": run.counts.stack_bytes(),
                    "memory_bytes": run.counts.memory_bytes(),
                    "routines": Value::from_iter(run.counts.routines().iter().map(routine)),
                }),
                (_, Some(stop)) => {
                    json!({ key: case, "status": "cut off", "reason": stop.reason, "depth": stop.counts.depth() })
                }
                _ => json!({ key: case, "status": "skipped" }),
            };
        cases.enumerate().map(object).collect()
    }
}

fn routine(counts: &Profile) -> Value {
    json!({ "name": counts.name(), "calls": counts.calls(), "tail_calls": counts.tail_calls(), "depth": counts.depth() })
}

fn median(times: &[Duration]) -> Duration {
    (times[(times.len() - 1) / 2] + times[times.len() / 2]) / 2
}

impl Measurement {
    pub fn median(&self) -> Duration {
        median(&self.times)
    }

    /// Half the distance between the quartiles. One sample has none.
    pub fn spread(&self) -> Option<Duration> {
        let (last, quarter) = (self.times.len() - 1, self.times.len() / 4);
        (last > 0).then(|| (self.times[last - quarter] - self.times[quarter]) / 2)
    }
}
