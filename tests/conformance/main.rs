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
use std::process::ExitCode;

use driver::Suite;

const SUITES: &[Suite] = &[qt3::SUITE, xslt::SUITE, xml::SUITE];

fn main() -> ExitCode {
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
    status
}

/// Any failure of the runner, or of a case.
type Result<T> = std::result::Result<T, Box<dyn std::error::Error + Send + Sync>>;
