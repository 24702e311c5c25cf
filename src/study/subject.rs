//! A design that is compiled, and can be both timed and counted.

use std::sync::mpsc;
use std::time::Duration;

use super::clock::{Deadline, timed};
use crate::api::{Document, Input, Settings, Stylesheet, Transform, Value};
use crate::model::setting::{DESIGN, DESIGN_INPUT, DESIGN_TEMPLATE};
use crate::model::{Error, ErrorKind, Result};
use crate::runtime::Profile;

/// The names under which a design gets its [`Arguments`].
pub const N: &str = "n";
pub const INPUT: &str = "input";

#[derive(Default)]
pub struct Arguments {
    pub n: i64,
    pub input: Option<Value>,
    pub context: Option<Document>,
}

pub enum Start {
    Expression,
    Template(String),
    /// One that takes the two strings of `$input`. It need not be public.
    Function(String),
}

/// What a subject computes. Only answers to the same question are checked against each other.
#[derive(Clone, Copy, PartialEq)]
pub enum Question {
    Distance,
    Other,
}

/// Compiled twice, since counting makes calls slower.
pub struct Subject {
    pub name: String,
    pub start: Start,
    pub question: Question,
    /// The global parameters other than `$n` and `$input`.
    pub parameters: Vec<(String, Value)>,
    pub settings: Settings,
    plain: Stylesheet,
    counting: Stylesheet,
}

impl Subject {
    pub fn compile(
        name: &str,
        start: Start,
        settings: &Settings,
        compile: impl Fn(&Settings) -> Result<Stylesheet>,
    ) -> Result<Self> {
        // A design runs hundreds of times, and is not meant to replace any file.
        let settings = &settings.clone().on_result_document(|_, _| Ok(()));
        Ok(Self {
            name: name.to_owned(),
            question: if matches!(start, Start::Function(_)) { Question::Distance } else { Question::Other },
            start,
            parameters: Vec::new(),
            settings: settings.clone(),
            plain: compile(settings)?,
            counting: compile(&settings.clone().on_profile(drop))?,
        })
    }

    pub fn of_stylesheet(name: &str, start: Start, stylesheet: &Input, settings: &Settings) -> Result<Self> {
        Self::compile(name, start, settings, |settings| Stylesheet::compile(stylesheet.clone(), settings))
    }

    /// The text of the module that declares a function of two strings.
    pub fn source_of(&self, function: &str) -> Result<String> {
        Ok(self.plain.source(self.plain.function(function, 2)?))
    }

    pub fn reads_input(&self) -> bool {
        match &self.start {
            Start::Expression => self.plain.reads(None, INPUT),
            Start::Template(name) => self.plain.reads(Some(name), INPUT),
            Start::Function(_) => true,
        }
    }

    /// The result, and the processor time from the first call to its return.
    pub fn time(&self, arguments: &Arguments, settings: &Settings) -> Result<(Value, Duration)> {
        timed(self.run(&self.plain, arguments)?.settings(settings))
    }

    /// The processor time, and the counts up to the end or to the failure.
    pub fn count(&self, arguments: &Arguments, deadline: Deadline) -> (Result<Duration>, Profile) {
        let (sender, profiles) = mpsc::channel();
        let settings = self.again(deadline).on_profile(move |profile| drop(sender.send(profile)));
        let outcome = self.run(&self.counting, arguments).and_then(|run| timed(run.settings(&settings)));
        (outcome.map(|(_, time)| time), profiles.try_iter().last().unwrap_or_default())
    }

    /// The settings for a run that repeats another, which has shown the messages.
    pub fn again(&self, deadline: Deadline) -> Settings {
        deadline.limit(&self.settings).on_message(|_| {})
    }

    fn run<'s>(&self, stylesheet: &'s Stylesheet, arguments: &Arguments) -> Result<Transform<'s>> {
        let Arguments { n, input, context } = arguments;
        let run = context.iter().fold(stylesheet.run(), Transform::context);
        let run = self.parameters.iter().fold(run, |run, (name, value)| run.parameter(name, value));
        let passing = |run| {
            let variables = [(N, Value::from(*n))].into_iter().chain(input.clone().map(|input| (INPUT, input)));
            variables.fold(run, |run: Transform<'s>, (name, value)| {
                run.parameter(name, &value).template_parameter(name, value)
            })
        };
        Ok(match &self.start {
            Start::Expression => passing(run),
            Start::Template(name) => passing(run).template(name),
            Start::Function(name) => {
                let strings = input.as_ref().filter(|input| input.len() == 2).ok_or_else(not_two_strings)?.strings()?;
                run.routine(stylesheet.function(name, 2)?, strings.into_iter().map(Value::from))
            }
        })
    }
}

fn not_two_strings() -> Error {
    Error::new(ErrorKind::Usage, "a function of Levenshtein distance needs two strings as $input").with_help(format!(
        "make two with {DESIGN_INPUT}, or leave it out; to measure something else, add {DESIGN} or {DESIGN_TEMPLATE}"
    ))
}
