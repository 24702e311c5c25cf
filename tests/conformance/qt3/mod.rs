//! The XPath cases of the QT3 suite.

mod dependencies;
mod environment;

use std::sync::Arc;

use self::environment::{Environment, Sources};
use crate::Result;
use crate::assertions::Outcome;
use crate::catalog::Case;
use crate::driver::Suite;

pub const SUITE: Suite = Suite {
    name: "w3c/qt3tests",
    variable: "TAILFOLD_QT3",
    cases: crate::catalog::cases,
    known_failures: include_str!("known-failures.txt"),
    applies: dependencies::are_met,
    runner: || {
        let sources = Sources::default();
        Arc::new(move |case| run(case, &sources))
    },
};

fn run(case: &Case, sources: &Sources) -> Result<()> {
    let environment = Environment::of(case, sources)?;
    let expression = case.element.child("test").ok_or("there is no <test>")?.content()?;
    let result = environment.evaluate(&expression, dependencies::needs_compatibility_mode(case));
    Outcome::new(result, &environment.context, &environment.settings).check(case.assertion()?)
}
