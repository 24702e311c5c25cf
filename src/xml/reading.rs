//! How the documents of a run are read.

use std::sync::Arc;

use super::ReadOptions;
use super::xinclude::XPathEvaluator;

type Handler = Arc<dyn Fn(&str) + Send + Sync>;

/// The choices that hold for every document of a run. `ReadOptions` explains each.
#[derive(Clone)]
pub struct Reading {
    pub load_external: bool,
    pub external_subset: bool,
    pub attribute_defaults: bool,
    pub xinclude: bool,
    pub xinclude_in_modules: bool,
    pub xpath: Option<XPathEvaluator>,
    pub leading_space: bool,
    pub max_expansion: Option<usize>,
    pub warn: Handler,
    /// Whether that is a handler of the caller's.
    pub has_listener: bool,
}

impl Reading {
    pub fn options(&self) -> ReadOptions<'_> {
        let Self { load_external, external_subset, attribute_defaults, xinclude, .. } = *self;
        ReadOptions { load_external, external_subset, attribute_defaults, xinclude, ..self.common_options() }
    }

    /// The options that hold for stylesheets too.
    pub fn common_options(&self) -> ReadOptions<'_> {
        let Self { xpath, leading_space, max_expansion, .. } = *self;
        ReadOptions { xpath, leading_space, max_expansion, warn: &*self.warn, ..ReadOptions::default() }
    }
}

impl Default for Reading {
    fn default() -> Self {
        let ReadOptions { load_external, external_subset, xinclude, leading_space, max_expansion, .. } =
            ReadOptions::default();
        Self {
            load_external,
            external_subset,
            attribute_defaults: true,
            xinclude,
            xinclude_in_modules: false,
            xpath: None,
            leading_space,
            max_expansion,
            warn: Arc::new(|_| {}),
            has_listener: false,
        }
    }
}
