//! An XSLT 3.0 and XPath 3.1 engine in which recursion just works.

mod eval;
pub mod fuzzy;
mod ir;
mod library;
mod model;
mod xml;
mod xpath;
mod xslt;
