//! The options of `tailfold run` that ask for a profile or a trace.

use std::path::{Path, PathBuf};
use std::sync::mpsc;

use clap::Args;
use tailfold::{Profile, Settings, Trace, Transform};

use super::destination;
use super::failure::{Failure, Outcome, tell};
use super::options::is_standard_stream;
use super::recursion::TRACE_LIMIT;

#[derive(Args)]
#[command(next_help_heading = "Profiles and traces")]
pub struct Reports {
    /// Report calls, depth and time for each function and template
    #[arg(long)]
    profile: bool,
    /// Write that profile as JSON
    #[arg(long, value_name = "FILE")]
    profile_json: Option<PathBuf>,
    /// Write it as folded stacks, for a flame graph
    #[arg(long, value_name = "FILE")]
    profile_folded: Option<PathBuf>,
    /// Write every call: as a page to FILE.html, as JSON to FILE.json, and otherwise as a tree; may be repeated
    #[arg(long, value_name = "FILE")]
    trace: Vec<PathBuf>,
    /// Stop recording after N calls. The run goes on
    #[arg(long, value_name = "N", default_value_t = TRACE_LIMIT, requires = "trace", visible_alias = "limit")]
    trace_limit: usize,
}

impl Reports {
    fn is_profiled(&self) -> bool {
        self.profile || self.profile_json.is_some() || self.profile_folded.is_some()
    }

    /// `runs` is how many the command has.
    pub fn apply(&self, settings: Settings, runs: usize) -> Outcome<Settings> {
        if runs > 1 && (self.profile_json.is_some() || self.profile_folded.is_some() || !self.trace.is_empty()) {
            return Err(Failure::usage(
                "--trace, --profile-json and --profile-folded are for one input and one stylesheet at a time",
            ));
        }
        // Any handler has the probes compiled in. Each run gets one of its own.
        Ok(self.with_handlers(settings, drop, drop))
    }

    fn with_handlers(
        &self,
        mut settings: Settings,
        take_profile: impl Fn(Profile) + Send + Sync + 'static,
        take_trace: impl Fn(Trace) + Send + Sync + 'static,
    ) -> Settings {
        if self.is_profiled() {
            settings = settings.on_profile(take_profile).profile_time(true);
        }
        if self.trace.is_empty() { settings } else { settings.on_trace(self.trace_limit, take_trace) }
    }

    /// Has `job` do the run, and then writes the reports that are wanted, whatever the outcome.
    pub fn around<T>(
        &self,
        [activity, title]: [&str; 2],
        run: Transform,
        settings: &Settings,
        job: impl FnOnce(Transform) -> Outcome<T>,
    ) -> Outcome<T> {
        if !self.is_profiled() && self.trace.is_empty() {
            return job(run);
        }
        let ((to_profiles, profiles), (to_traces, traces)) = (mpsc::channel(), mpsc::channel());
        let take_profile = move |profile| drop(to_profiles.send(profile));
        let settings = self.with_handlers(settings.clone(), take_profile, move |trace| drop(to_traces.send(trace)));
        let outcome = job(run.settings(&settings));
        let profiled = profiles.try_iter().enumerate().try_for_each(|(index, profile)| match index {
            0 => self.write_profile(activity, &profile),
            _ => self.write_profile(&format!("{activity}, stage {}", index + 1), &profile),
        });
        let traced = traces.try_iter().try_for_each(|trace| self.write_trace(&trace.title(title)));
        outcome.and_then(|result| profiled.and(traced).map(|()| result))
    }

    fn write_profile(&self, activity: &str, profile: &Profile) -> Outcome {
        if self.profile {
            tell(format_args!("\n{activity}:\n{}", profile.to_text()));
        }
        self.profile_json.iter().try_for_each(|path| write(path, profile.to_json()))?;
        self.profile_folded.iter().try_for_each(|path| write(path, profile.to_folded()))
    }

    fn write_trace(&self, trace: &Trace) -> Outcome {
        self.trace.iter().try_for_each(|path| {
            let text = match path.extension().unwrap_or_default().to_ascii_lowercase().to_str() {
                Some("html" | "htm") => trace.to_html(),
                Some("json") => trace.to_json(),
                _ => trace.to_text(),
            };
            write(path, text)
        })
    }
}

/// Standard output has the run's result, so `-` is standard error.
fn write(path: &Path, text: String) -> Outcome {
    if is_standard_stream(path) {
        tell(text);
        return Ok(());
    }
    destination::report(Some(path), || text)
}
