//! Mistakes that do not stop a compilation.

use crate::model::Error;

pub struct Warning {
    pub mistake: Error,
    /// What comes of it.
    pub consequence: &'static str,
}

impl Warning {
    pub fn postponed(mistake: Error) -> Self {
        Self { mistake, consequence: "the run fails if it gets here" }
    }
}
