//! A stylesheet that can be both timed and counted.

use std::sync::mpsc;
use std::time::{Duration, Instant};

use crate::api::{Input, Settings, Stylesheet, Transform};
use crate::model::Result;
use crate::runtime::{Backend, Profile};

/// Describes one run of a subject's stylesheet.
pub trait Job: Fn(&Stylesheet) -> Result<Transform<'_>> {}

impl<F: Fn(&Stylesheet) -> Result<Transform<'_>>> Job for F {}

/// Compiled twice, since counting makes calls slower.
pub struct Subject {
    pub plain: Stylesheet,
    counting: Stylesheet,
    settings: Settings,
}

impl Subject {
    pub fn compile(input: Input, settings: &Settings) -> Result<Self> {
        Ok(Self {
            plain: Stylesheet::compile(input.clone(), settings)?,
            counting: Stylesheet::compile(input, &settings.clone().on_profile(drop))?,
            settings: settings.clone(),
        })
    }

    /// The answer, and the counts up to the end or to the failure.
    pub fn count(&self, job: impl Job, deadline: Deadline) -> (Result<String>, Profile) {
        let (sender, profiles) = mpsc::channel();
        let settings = deadline.limit(&self.settings).on_profile(move |profile| drop(sender.send(profile)));
        let answer = job(&self.counting).and_then(|run| run.settings(&settings).to_value()?.strings());
        (answer.map(|items| items.join(" ")), profiles.try_iter().last().unwrap_or_default())
    }

    /// Messages are dropped: the counted run has shown them.
    pub fn time(&self, job: impl Job, backend: Option<Backend>, deadline: Deadline) -> Result<Duration> {
        let settings = backend.into_iter().fold(deadline.limit(&self.settings), Settings::backend);
        let run = job(&self.plain)?.settings(&settings.on_message(|_| {}));
        let started = Instant::now();
        run.to_value().map(|_| started.elapsed())
    }
}

#[derive(Clone, Copy)]
pub struct Deadline {
    started: Instant,
    time: Duration,
}

impl Deadline {
    pub fn after(time: Duration) -> Self {
        Self { started: Instant::now(), time }
    }

    pub fn has_passed(self) -> bool {
        self.started.elapsed() >= self.time
    }

    fn limit(self, settings: &Settings) -> Settings {
        let left = self.time.saturating_sub(self.started.elapsed());
        settings.clone().timeout(settings.0.limits.allowance.time.map_or(left, |timeout| timeout.min(left)))
    }
}
