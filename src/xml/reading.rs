//! How the documents of a run are read.

use super::ReadOptions;

/// The choices that hold for every document of a run. `ReadOptions` explains each.
#[derive(Clone)]
pub struct Reading {
    pub load_external: bool,
    pub external_subset: bool,
    pub xinclude: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions<'_> {
        let Self { load_external, external_subset, xinclude } = *self;
        ReadOptions { load_external, external_subset, xinclude, ..ReadOptions::default() }
    }
}

impl Default for Reading {
    fn default() -> Self {
        Self { load_external: false, external_subset: true, xinclude: false }
    }
}
