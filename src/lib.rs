//! An XSLT 3.0 and XPath 3.1 engine in which recursion just works.

mod eval;
pub mod fuzzy;
mod ir;
mod model;
mod xml;
