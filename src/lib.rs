//! An XSLT 3.0 and XPath 3.1 engine in which recursion just works.

pub mod fuzzy;
mod model;
mod xml;
