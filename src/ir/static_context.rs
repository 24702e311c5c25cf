//! The part of an expression's static context that is still needed while it runs.

use std::sync::Arc;

use super::DecimalFormats;
use super::program::StripsSpace;
use crate::model::{Collation, Namespaces, Nesting, Text};

#[derive(Clone, Default)]
pub struct StaticContext {
    /// The empty prefix is bound to the default namespace for elements and types.
    pub namespaces: Namespaces,
    pub base_uri: Option<Text>,
    pub collation: Collation,
    pub decimal_formats: Arc<DecimalFormats>,
    /// `None` outside library packages.
    pub library: Option<Arc<Library>>,
    /// XPath 1.0 compatibility mode.
    pub compatible: bool,
    /// The XSLT 1.0 dialect: what libxslt does wherever that differs from compatibility mode.
    pub xslt1: bool,
    pub nesting: Nesting,
}

/// What a library package has in place of the program's own.
pub struct Library {
    pub strip_space: Option<Box<StripsSpace>>,
}
