//! Measures one subject on one case after another, within its budget.

use std::time::Duration;

use super::answer::Answer;
use super::climb::{Climb, Measurement, Stop, Times};
use super::clock::{Budget, Deadline};
use super::growth::Recent;
use super::subject::{Arguments, Subject};
use crate::api::{Settings, Strategy};
use crate::model::{Error, ErrorKind, Result};
use crate::runtime::{Backend, Profile};

/// A case is timed at least this often, unless the budget ends.
const LEAST_SAMPLES: usize = 3;
const MOST_SAMPLES: usize = 101;
/// Counting is slow, and has time of its own: twice the budget, and at least this.
const LEAST_COUNTING: Duration = Duration::from_secs(5);
/// The run on the evaluator adds about half to the time of the counted one.
const WITH_EVALUATOR: f64 = 1.5;
/// A run that a limit has ended is counted for at least so long, to see how deep it goes.
const GLIMPSE: Duration = Duration::from_millis(100);

pub struct Climber<'a> {
    pub subject: &'a Subject,
    pub climb: Climb,
    timing: Budget,
    counting: Budget,
    /// How the cost has lately grown: the seconds of a timed run and of a counted one, and the steps.
    timed: Recent,
    counted: Recent,
    steps: Recent,
}

/// How each case is measured.
#[derive(Clone, Copy)]
pub struct Method {
    /// The time for samples beyond the least.
    pub sampling: Duration,
    /// Whether it is also timed on the evaluator alone.
    pub on_evaluator: bool,
    /// Whether it is left out if, by the last two, it would take too long. One that the user has chosen is always tried.
    pub looks_ahead: bool,
    /// Whether a case that cannot be counted ends the climb. Otherwise it is worth its time alone.
    pub needs_counts: bool,
}

impl<'a> Climber<'a> {
    pub fn new(subject: &'a Subject, budget: Duration) -> Self {
        let climb = Climb { name: subject.name.clone(), ..Climb::default() };
        let (timing, counting) = (Budget::of(budget), Budget::of(budget.saturating_mul(2).max(LEAST_COUNTING)));
        let (timed, counted, steps) = Default::default();
        Self { subject, climb, timing, counting, timed, counted, steps }
    }

    pub fn is_running(&self) -> bool {
        self.climb.stop.is_none()
    }

    pub fn stop(&mut self, reason: String) {
        self.climb.stop = Some(Stop { reason, counts: Profile::default() });
    }

    /// How steeply its work has lately grown. Time also shows what built-in functions do, but noise and machine code
    /// make steps in it, so it is believed only as far as the timed and the counted runs agree.
    pub fn degree(&self) -> f64 {
        self.steps.degree().max(self.timed.degree().min(self.counted.degree()))
    }

    /// Stops before a size that it cannot afford.
    pub fn look_ahead(&mut self, size: f64, method: Method) {
        if method.looks_ahead && self.timed.forecast(size) > self.timing.left().as_secs_f64() {
            self.stop(format!("it would pass its budget of {} s", self.timing.total.as_secs_f64()));
        } else if method.needs_counts && !self.can_count(size, method) {
            self.stop("it would take too long to count".to_owned());
        }
    }

    fn can_count(&self, size: f64, method: Method) -> bool {
        let needed = WITH_EVALUATOR * self.counted.forecast(size) + self.counting.spent.as_secs_f64();
        !method.looks_ahead || needed <= self.timing.total.as_secs_f64()
    }

    /// Measures a case, and lends its answer to `check`. A limit ends the climb, and is no error.
    pub fn measure(
        &mut self,
        (size, arguments): (f64, &Arguments),
        method: Method,
        check: impl FnOnce(Answer, &Settings) -> Result<()>,
    ) -> Result<()> {
        let (subject, left) = (self.subject, self.timing.left());
        // A short run never looks at the clock.
        if left.is_zero() {
            self.stop(self.out_of_time());
            return Ok(());
        }
        let outcome = self.timing.spend(|deadline| {
            let settings = deadline.limit(&subject.settings);
            let (value, first) = subject.time(arguments, &settings)?;
            let shown = settings.enforce(|| {
                let answer = Answer::new(value, &subject.start)?;
                let shown = answer.shown()?;
                check(answer, &settings).map(|()| shown)
            })?;
            let again = || Some(subject.time(arguments, &subject.again(deadline)).ok()?.1);
            Ok((shown, sample(first, again, LEAST_SAMPLES, [deadline, Deadline::after(method.sampling)])))
        });
        match outcome {
            Ok((answer, times)) => {
                self.timed.push(size, times.median().as_secs_f64());
                let counted = self.can_count(size, method).then(|| self.count(size, arguments)).transpose()?;
                if let (Some(Err(cause)), true) = (&counted, method.needs_counts) {
                    self.stop(format!("counting it: {cause}"));
                    return Ok(());
                }
                let counts = counted.and_then(Result::ok);
                let is_wanted = method.on_evaluator && counts.is_some();
                let on_evaluator = is_wanted.then(|| self.time_evaluator(arguments, method)).flatten();
                self.climb.measured.push(Measurement { size, answer, times, counts, on_evaluator });
            }
            Err(error) => {
                let cause = limit_in(error)?;
                let (reason, glimpse) = match self.timing.left() {
                    Duration::ZERO => (self.out_of_time(), GLIMPSE),
                    now => (cause, (left - now).saturating_mul(5).clamp(GLIMPSE, self.timing.total.max(GLIMPSE))),
                };
                let (_, counts) = subject.count(arguments, Deadline::after(glimpse));
                self.climb.stop = Some(Stop { reason, counts });
            }
        }
        Ok(())
    }

    fn out_of_time(&self) -> String {
        format!("its budget of {} s is spent", self.timing.total.as_secs_f64())
    }

    /// The counts, or else the limit that was reached.
    fn count(&mut self, size: f64, arguments: &Arguments) -> Result<Result<Profile, String>> {
        match self.counting.spend(|deadline| self.subject.count(arguments, deadline)) {
            (Ok(time), counts) => {
                self.counted.push(size, time.as_secs_f64());
                self.steps.push(size, counts.steps().max(1) as f64);
                Ok(Ok(counts))
            }
            (Err(error), _) => limit_in(error).map(Err),
        }
    }

    /// Like the counts this is a side figure, so it must not shorten the climb.
    fn time_evaluator(&mut self, arguments: &Arguments, method: Method) -> Option<Duration> {
        let subject = self.subject;
        self.counting.spend(|deadline| {
            let run = || Some(subject.time(arguments, &subject.again(deadline).backend(Backend::Evaluator)).ok()?.1);
            let enough = Deadline::after(method.sampling);
            Some(sample(run()?, run, 0, [deadline, enough]).median())
        })
    }
}

/// Repeats a run that has succeeded once, so that only a limit can make it fail.
fn sample(first: Duration, run: impl Fn() -> Option<Duration>, least: usize, [end, enough]: [Deadline; 2]) -> Times {
    let mut others = Vec::new();
    while others.len() < if enough.has_passed() { least } else { MOST_SAMPLES }
        && end.left() > first
        && let Some(time) = run()
    {
        others.push(time);
    }
    Times::new(first, others)
}

/// The limit that an error tells of, or else the error. The two codes are for numbers and sequences that are too large.
pub fn limit_in(error: Error) -> Result<String> {
    let is_too_large = matches!(error.code(), Some("FOAR0002" | "XPDY0130"));
    if error.kind() == ErrorKind::Limit || is_too_large || Strategy::is_refusal(&error) {
        return Ok(error.message().split(';').next().unwrap_or_default().to_owned());
    }
    Err(error)
}
