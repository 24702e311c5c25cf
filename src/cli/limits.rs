//! The options that stop a run.

use std::time::Duration;

use clap::Args;
use tailfold::Settings;

use super::interrupt;
use super::options::{seconds, size};

#[derive(Args)]
pub struct Limits {
    /// Stop when the process uses more memory than this, as in 500M or 4G [default: half of what there is]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<usize>,
    /// Stop a run that takes longer than this
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    timeout: Option<Duration>,
    /// Refuse a stylesheet, expression, pattern or regular expression that is nested deeper than this [default: 100000]
    #[arg(long, value_name = "LEVELS")]
    pub max_nesting: Option<usize>,
}

impl Limits {
    pub fn apply(&self, settings: Settings) -> Settings {
        let settings = settings.cancellation(&interrupt::cancellation());
        let settings = self.max_nesting.into_iter().fold(settings, Settings::max_nesting);
        let settings = self.max_memory.into_iter().fold(settings, Settings::max_memory);
        self.timeout.into_iter().fold(settings, Settings::timeout)
    }
}
