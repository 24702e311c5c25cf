//! The options that stop a run.

use std::io::Write;
use std::path::Path;
use std::time::Duration;

use clap::Args;
use tailfold::Settings;

use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::job::JOB;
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

    /// As `destination::write`, with all but the commit as one run.
    pub fn write(&self, path: Option<&Path>, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome) -> Outcome {
        destination::commit(self.enforce(|| {
            let mut output = Destination::output(path)?;
            output.write(job).and_then(|()| output.join(JOB.fork()))
        })?)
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
