//! Runs the W3C's test suites through the public API. `docs/conformance.md` explains how.

mod assertions;
mod canonical;
mod catalog;
mod driver;
mod known;
mod qt3;
mod report;
mod xml;
mod xslt;

use std::env;
use std::path::Path;
use std::process::{Command, ExitCode};

use driver::Suite;

const SUITES: &[Suite] = &[qt3::SUITE, xslt::SUITE, xml::SUITE];

/// The environment variables that cases of QT3 expect to find.
const VARIABLES: [(&str, &str); 3] = [("QTTEST", "42"), ("QTTEST2", "other"), ("QTTESTEMPTY", "")];

fn main() -> Result<ExitCode> {
    // A process cannot safely set variables of its own, so the runner starts itself again with them.
    if env::var_os(VARIABLES[0].0).is_none() {
        let status = Command::new(env::current_exe()?).args(env::args_os().skip(1)).envs(VARIABLES).status()?;
        return if status.success() {
            Ok(ExitCode::SUCCESS)
        } else {
            Err(format!("the runner ended with {status}").into())
        };
    }
    println!("backend: {:?}", driver::backend()?);
    // Cargo passes on the options that are meant for the standard harness.
    let prefixes: Vec<String> = env::args().skip(1).filter(|argument| !argument.starts_with('-')).collect();
    let mut status = ExitCode::SUCCESS;
    for suite in SUITES {
        let Some(folder) = env::var_os(suite.variable) else {
            println!("skipped {}: set {} to a checkout of it", suite.name, suite.variable);
            continue;
        };
        match driver::run(suite, Path::new(&folder), &prefixes) {
            Ok(true) => {}
            Ok(false) => status = ExitCode::FAILURE,
            Err(error) => {
                println!("cannot run {}: {error}", suite.name);
                status = ExitCode::FAILURE;
            }
        }
    }
    Ok(status)
}

/// Any failure of the runner, or of a case.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
