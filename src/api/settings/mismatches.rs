//! Warnings for the settings of a run that do not go with what it runs.

use super::Settings;
use crate::api::Stylesheet;
use crate::runtime::{Environment, FunctionTable};

impl Settings {
    /// Warns if a run with these settings loses the sandbox of one of its `stages`, or asks for something that none of
    /// them was compiled with. A run that has no handler for warnings uses that of the first stage.
    pub(in crate::api) fn check_against<'a>(&self, stages: impl Iterator<Item = &'a Stylesheet> + Clone) {
        let (run, compiled) = (&self.0, || stages.clone().map(|stage| &stage.settings.0));
        let Some(listener) = [run].into_iter().chain(compiled()).find(|it| it.files.reading.has_listener) else {
            return;
        };
        let warn = &*listener.files.reading.warn;
        let is_confined = |environment: &Environment| environment.files.resolver.is_confined();
        if let Some(stage) = stages.clone().find(|stage| !is_confined(run) && is_confined(&stage.settings.0)) {
            warn(&format!(
                "{}: the stylesheet was compiled with a sandbox, but the settings of this run have none, so it can \
                 reach any file; to keep the sandbox, start from the stylesheet's own settings",
                stage.name
            ));
        }
        let ignored = |subject: &str| {
            warn(&format!("{subject} has no effect on this run; give it when the stylesheet is compiled"));
        };
        for (subject, is_unmet) in COMPILE_TIME {
            if compiled().all(|compiled| is_unmet(run, compiled)) {
                ignored(subject);
            }
        }
        let functions = &run.compile.functions;
        if compiled().all(|compiled| compiled.compile.functions.0.address() != functions.0.address()) {
            let tables = || compiled().map(|compiled| &compiled.compile.functions);
            let unknown = functions.all().filter(|function| !tables().any(|table| table.has(function)));
            unknown.for_each(|function| ignored(&function.to_string()));
        }
    }

    /// Warns of what an expression that was compiled with these functions does not heed. Other functions are no fault,
    /// since it could not have been compiled if it called them.
    pub(in crate::api) fn check_against_expression(&self, compiled: &FunctionTable) {
        let Environment { compile, profiles, tracing, files, .. } = self.environment();
        let ignored = |subject: &str| {
            (files.reading.warn)(&format!("{subject} has no effect on an expression that was compiled on its own"));
        };
        let asked = [
            (TAIL_CALLS, compile.tail_calls == Some(false)),
            (PROFILE, profiles.is_some()),
            (TRACE, tracing.is_some()),
        ];
        asked.into_iter().filter(|(_, is_asked)| *is_asked).for_each(|(subject, _)| ignored(subject));
        if !compile.functions.0.is_empty() {
            let offered = compiled.all().filter_map(|own| compile.functions.find(own.name()?, own.arity()));
            offered.filter(|function| !compiled.has(function)).for_each(|function| ignored(&function.to_string()));
        }
    }
}

const TAIL_CALLS: &str = "the setting for tail calls";
const PROFILE: &str = "the request for a profile";
const TRACE: &str = "the request for a trace";

/// Whether the settings of a run ask for something that those of the compilation did not.
type IsUnmet = fn(&Environment, &Environment) -> bool;

const COMPILE_TIME: [(&str, IsUnmet); 5] = [
    (TAIL_CALLS, |run, compiled| run.compile.tail_calls.is_some_and(|on| on != compiled.compile.has_tail_calls())),
    ("the setting for assertions", |run, compiled| {
        run.compile.assertions.is_some_and(|on| on != compiled.compile.has_assertions())
    }),
    ("the setting for XInclude in stylesheets", |run, compiled| {
        run.files.reading.xinclude_in_modules && !compiled.files.reading.xinclude_in_modules
    }),
    (PROFILE, |run, compiled| run.profiles.is_some() && !compiled.is_profiled()),
    (TRACE, |run, compiled| run.tracing.is_some() && compiled.tracing.is_none()),
];
