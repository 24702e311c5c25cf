//! The part of an expression's static context that is still needed while it runs.

use std::sync::Arc;

use super::DecimalFormats;
use crate::model::{Collation, Namespaces, Text};

#[derive(Clone, Default)]
pub struct Site {
    /// The empty prefix is bound to the default namespace for elements and types.
    pub namespaces: Namespaces,
    pub base_uri: Option<Text>,
    pub collation: Collation,
    pub decimal_formats: Arc<DecimalFormats>,
    /// XPath 1.0 compatibility mode.
    pub compatible: bool,
}
