//! The options that stop a run.

use std::time::Duration;

use clap::Args;
use tailfold::Settings;

use super::failure::{Failure, Outcome};
use super::options::{seconds, size};
use super::watchdog::Watch;
use super::{interrupt, process};

#[derive(Args)]
pub struct Limits {
    /// Stop when the process uses more memory than this, as in 500M or 4G [default: half of what there is]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
    /// Stop a run that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
}

impl Limits {
    pub fn apply(&self, settings: Settings) -> Settings {
        let settings = settings.cancellation(&interrupt::cancellation());
        let settings = self.max_memory.into_iter().fold(settings, Settings::max_process_memory);
        self.timeout.into_iter().fold(settings, Settings::timeout)
    }

    /// Does `job` as one run, under the eye of the watchdog.
    pub fn enforce<T>(&self, job: impl FnOnce() -> Outcome<T>) -> Outcome<T> {
        let is_limited = self.timeout.is_some() || self.max_memory.is_some();
        let watch =
            (is_limited && process::affordable_threads() > 0).then(|| Watch::start(self.timeout, self.max_memory));
        let _watch = watch.transpose().map_err(Failure::no_thread)?;
        self.apply(Settings::new()).within_limits(job)
    }
}
