//! Runs the cases of any suite on every core, and survives those that panic or hang.

use std::path::Path;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::sync::{Arc, OnceLock};
use std::time::Duration;
use std::{fmt, thread};

use tailfold::{Backend, Settings};

use crate::catalog::Case;
use crate::known::KnownFailures;
use crate::{Result, report};

/// The engine's own limit for a case. One that takes twice as long has ignored it, and is abandoned.
const TIME_LIMIT: Duration = Duration::from_secs(30);

/// What compiles and runs every case.
pub fn backend() -> Result<Backend> {
    match std::env::var_os("TAILFOLD_BACKEND").unwrap_or_default().to_str() {
        Some("" | "auto") => Ok(Backend::Auto),
        Some("plain") => Ok(Backend::Plain),
        Some("evaluator") => Ok(Backend::Evaluator),
        Some("native") => Ok(Backend::Native),
        _ => Err("TAILFOLD_BACKEND must be auto, plain, evaluator or native".into()),
    }
}

/// What every case starts from.
pub fn settings() -> Result<Settings> {
    Ok(Settings::new().timeout(TIME_LIMIT).load_external(true).backend(backend()?))
}

/// What differs from one suite to the next.
pub struct Suite {
    pub name: &'static str,
    /// The environment variable that names its folder.
    pub variable: &'static str,
    /// Every case in its folder.
    pub cases: fn(&Path) -> Result<Vec<Case>>,
    /// The text of its list of known failures.
    pub known_failures: &'static str,
    /// Whether the engine meets every dependency that the case declares.
    pub applies: fn(&Case) -> Result<bool>,
    /// Makes what runs a case and checks its result. It may keep what cases share.
    pub runner: fn() -> Runner,
}

pub type Runner = Arc<dyn Fn(&Case) -> Result<()> + Send + Sync>;

/// A case needs a file that this copy of its suite lacks, so what it gives says nothing.
#[derive(Debug)]
pub struct MissingInput;

impl fmt::Display for MissingInput {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an input is missing")
    }
}

impl std::error::Error for MissingInput {}

pub enum Verdict {
    Passed,
    Skipped,
    /// It applies, but has `MissingInput`.
    NotRun,
    Failed(String),
    /// A panic or a hang, which no list can excuse.
    Crashed(String),
}

/// Runs the sets and cases whose names start with one of `prefixes`, or all. Tells whether each went as expected.
pub fn run(suite: &Suite, folder: &Path, prefixes: &[String]) -> Result<bool> {
    let mut cases = (suite.cases)(folder)?;
    let known = KnownFailures::parse(suite.known_failures, &cases)?;
    let is_selected = |name: &str| prefixes.is_empty() || prefixes.iter().any(|prefix| name.starts_with(prefix));
    cases.retain(|case| is_selected(case.set_name) || is_selected(case.name));
    Ok(report::print(&cases, &verdicts(suite, &cases)?, &known))
}

fn verdicts(suite: &Suite, cases: &[Case]) -> Result<Vec<Verdict>> {
    let (runner, next) = ((suite.runner)(), AtomicUsize::new(0));
    let verdicts: Vec<_> = cases.iter().map(|_| OnceLock::new()).collect();
    let work = || {
        while let index = next.fetch_add(1, Ordering::Relaxed)
            && let Some(case) = cases.get(index)
        {
            verdicts[index].get_or_init(|| match (suite.applies)(case) {
                Ok(true) => isolated(runner.clone(), *case),
                Ok(false) => Verdict::Skipped,
                Err(error) => Verdict::Failed(error.to_string()),
            });
        }
    };
    let cores = thread::available_parallelism()?.get();
    thread::scope(|scope| (0..cores).for_each(|_| drop(scope.spawn(work))));
    Ok(verdicts.into_iter().filter_map(OnceLock::into_inner).collect())
}

/// Runs a case in a thread of its own. The thread's name puts the case into the message of a panic.
fn isolated(runner: Runner, case: Case) -> Verdict {
    let (sender, receiver) = mpsc::channel();
    let thread = thread::Builder::new().name(case.name.to_owned());
    thread.spawn(move || sender.send(runner(&case))).expect("a thread can be started");
    match receiver.recv_timeout(2 * TIME_LIMIT) {
        Ok(Ok(())) => Verdict::Passed,
        Ok(Err(error)) if error.is::<MissingInput>() => Verdict::NotRun,
        Ok(Err(error)) => Verdict::Failed(error.to_string()),
        Err(RecvTimeoutError::Disconnected) => Verdict::Crashed("panicked".to_owned()),
        Err(RecvTimeoutError::Timeout) => Verdict::Crashed("hung".to_owned()),
    }
}
