//! The options of `tailfold run` for studying recursion.

use std::sync::mpsc;

use clap::Args;
use tailfold::{Settings, Transform};

use super::failure::tell;
use super::options::size;

#[derive(Args)]
#[command(next_help_heading = "Recursion")]
pub struct Switches {
    /// Report calls, depth and time for each function and template
    #[arg(long)]
    profile: bool,
    /// Do not eliminate tail calls, so that every call nests
    #[arg(long)]
    no_tail_calls: bool,
    /// Run on a stack that does not grow, as in 512K or 8M
    #[arg(long, value_name = "SIZE", value_parser = size)]
    fixed_stack: Option<usize>,
}

impl Switches {
    pub fn apply(&self, settings: Settings) -> Settings {
        let settings = self.fixed_stack.into_iter().fold(settings, Settings::fixed_stack);
        let settings = settings.tail_calls(!self.no_tail_calls);
        // Any handler has the counting compiled in. Each run gets one of its own.
        if self.profile { settings.on_profile(drop).profile_time(true) } else { settings }
    }

    /// Has `job` do the run, and then shows its profile if one is wanted, whatever the outcome.
    pub fn profiled<T>(
        &self,
        activity: &str,
        run: Transform,
        settings: &Settings,
        job: impl FnOnce(Transform) -> T,
    ) -> T {
        if !self.profile {
            return job(run);
        }
        let (sender, profiles) = mpsc::channel();
        let outcome = job(run.settings(&settings.clone().on_profile(move |profile| drop(sender.send(profile)))));
        profiles.try_iter().for_each(|profile| tell(format_args!("\n{activity}:\n{}", profile.to_text())));
        outcome
    }
}
