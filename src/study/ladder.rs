//! Measures some subjects on ever larger cases, and checks their answers against each other.
//!
//! All take their turns on one case before any starts on the next. So an input is made once, and neither inputs nor
//! answers are kept, however large they are.

use std::time::Duration;

use super::answer::Answer;
use super::cases::{Case, Cases};
use super::climb::Climb;
use super::climber::{Climber, Method, limit_in};
use super::clock::Budget;
use super::figures::excerpt;
use super::growth::Recent;
use super::subject::{Arguments, Question, Subject};
use super::terminal::printable;
use crate::api::{Document, Settings, Value};
use crate::model::{Error, ErrorKind, Result};

/// Samples beyond the least may take one part in so many of the budget.
const SAMPLING_PARTS: f64 = 5.0;
/// All runs start on one stack of a main thread's size, whichever thread calls.
const STACK: usize = 8 << 20;

pub struct Ladder<'a> {
    pub subjects: &'a [Subject],
    pub cases: &'a Cases,
    /// Makes `$input`.
    pub input: Option<&'a Subject>,
    pub context: Option<&'a Document>,
    /// For each subject, and for making the inputs.
    pub budget: Duration,
    /// Whether each case is also timed on the evaluator alone.
    pub times_evaluator: bool,
    /// Whether a size is of no use without its counts, unless the user has chosen it.
    pub needs_counts: bool,
}

pub struct Ascent {
    pub cases: Vec<Case>,
    /// One for each case.
    pub verdicts: Vec<Verdict>,
    /// One for each subject.
    pub climbs: Vec<Climb>,
}

#[derive(Default, PartialEq)]
pub enum Verdict {
    /// There were no two answers to compare.
    #[default]
    Unchecked,
    Agree,
    /// With the message.
    Disagree(String),
}

impl Ascent {
    /// Describes the smallest case on which the answers differ.
    pub fn disagreement(&self) -> Option<String> {
        self.verdicts.iter().find_map(|verdict| match verdict {
            Verdict::Disagree(message) => Some(message.clone()),
            _ => None,
        })
    }

    /// On how many cases answers were compared.
    pub fn checked(&self) -> usize {
        self.verdicts.iter().filter(|verdict| **verdict != Verdict::Unchecked).count()
    }
}

impl Ladder<'_> {
    pub fn climb(&self, progress: impl Fn(&str, f64)) -> Result<Ascent> {
        stacker::grow(STACK, || self.climb_here(&progress))
    }

    fn climb_here(&self, progress: &dyn Fn(&str, f64)) -> Result<Ascent> {
        let mut climbers = Vec::from_iter(self.subjects.iter().map(|subject| Climber::new(subject, self.budget)));
        let (mut cases, mut verdicts, expected) = (Vec::new(), Vec::new(), self.cases.expected().max(1) as f64);
        let mut supply = Supply { budget: Budget::of(self.budget), recent: Recent::default() };
        let method = Method {
            sampling: self.budget.div_f64(SAMPLING_PARTS * expected),
            on_evaluator: self.times_evaluator,
            looks_ahead: self.looks_ahead(),
            needs_counts: self.needs_counts && self.looks_ahead(),
        };
        let degree = |all: &[Climber]| all.iter().filter(|it| it.is_running()).map(Climber::degree).reduce(f64::max);
        while let Some(case) = self.cases.next(&cases, degree(&climbers).map(|it| it.max(supply.recent.degree()))) {
            let mut check = Check::default();
            running(&mut climbers).for_each(|climber| climber.look_ahead(case.size, method));
            if climbers.iter().any(Climber::is_running) {
                match self.arguments(&case, &mut supply) {
                    Ok(arguments) => running(&mut climbers).try_for_each(|climber| {
                        let (subject, name) = (climber.subject, printable(&excerpt(&climber.subject.name)));
                        progress(&name, (cases.len() as f64 / expected).min(1.0));
                        let add = |answer, settings: &Settings| check.add(subject, answer, &case, settings);
                        let measured = climber.measure((case.size, &arguments), method, add);
                        measured.map_err(|error| error.during(format!("measuring {name} {}", printable(&case.place()))))
                    })?,
                    Err(error) => {
                        let cause =
                            limit_in(error).map_err(|it| it.during(format!("making $input {}", case.place())))?;
                        running(&mut climbers).for_each(|climber| climber.stop(format!("making $input: {cause}")));
                    }
                }
            }
            verdicts.push(check.verdict);
            cases.push(case);
        }
        Ok(Ascent { cases, verdicts, climbs: climbers.into_iter().map(|climber| climber.climb).collect() })
    }

    fn looks_ahead(&self) -> bool {
        !matches!(self.cases, Cases::Chosen(_))
    }

    fn arguments(&self, case: &Case, Supply { budget, recent }: &mut Supply) -> Result<Arguments> {
        let n = i64::try_from(case.n).map_err(|_| Error::new(ErrorKind::Usage, "a size must be below 2^63"))?;
        let strings = case.pair.as_ref().map(|pair| Value::from_iter(pair.strings.clone()));
        let mut arguments = Arguments { n, input: strings, context: self.context.cloned() };
        let Some(maker) = self.input else { return Ok(arguments) };
        let too_slow = || Error::limit(format!("it needs more than the budget of {} s", self.budget.as_secs_f64()));
        if self.looks_ahead() && recent.forecast(case.size) > budget.left().as_secs_f64() {
            return Err(too_slow());
        }
        let (input, time) =
            budget.spend(|deadline| maker.time(&arguments, &deadline.limit(&maker.settings))).map_err(|error| {
                if budget.left().is_zero() && error.kind() == ErrorKind::Limit { too_slow() } else { error }
            })?;
        recent.push(case.size, time.as_secs_f64());
        arguments.input = Some(input);
        Ok(arguments)
    }
}

fn running<'a, 's>(climbers: &'a mut [Climber<'s>]) -> impl Iterator<Item = &'a mut Climber<'s>> {
    climbers.iter_mut().filter(|climber| climber.is_running())
}

/// The time that making inputs has taken.
struct Supply {
    budget: Budget,
    recent: Recent,
}

/// Compares the answers to one case as they come.
#[derive(Default)]
struct Check {
    /// One answer to each question, with the name of its subject.
    references: Vec<(Question, String, Answer)>,
    verdict: Verdict,
}

impl Check {
    fn add(&mut self, subject: &Subject, answer: Answer, case: &Case, settings: &Settings) -> Result<()> {
        let name = excerpt(&subject.name);
        let Some((_, first, reference)) = self.references.iter_mut().find(|known| known.0 == subject.question) else {
            self.references.push((subject.question, name, answer));
            return Ok(());
        };
        if matches!(self.verdict, Verdict::Disagree(_)) {
            return Ok(());
        }
        match reference.agrees_with(&answer, settings)? {
            Some(true) => self.verdict = Verdict::Agree,
            Some(false) => {
                let [one, two] = [reference.shown()?, answer.shown()?].map(|shown| excerpt(&shown));
                let mut message =
                    format!("the answers disagree {}: {first} gives {one}, {name} gives {two}", case.place());
                if one == two {
                    message += &format!("; they differ {}", reference.difference(&answer)?);
                }
                self.verdict = Verdict::Disagree(printable(&message));
            }
            None => {}
        }
        // Text agrees with values that differ from each other, such as 1 and '1', so it is the weaker reference.
        if reference.is_text {
            (*first, *reference) = (name, answer);
        }
        Ok(())
    }
}
