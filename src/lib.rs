//! An XSLT 3.0 and XPath 3.1 engine in which recursion just works.
//!
//! Tail calls take no stack, and every other call grows the stack until memory runs out, which is an [`Error`] like
//! any other. Compile a [`Stylesheet`] or an [`XPath`] once, and run it many times, from any thread. [`Settings`] hold
//! the limits. The library never prints, never exits and never uses the network.
//!
//! ```
//! let sum = tailfold::XPath::compile(
//!     "let $sum := function($sum, $n) { if ($n = 0) then 0 else $n + $sum($sum, $n - 1) }
//!      return $sum($sum, 100000)",
//! )?;
//! assert_eq!(sum.run().evaluate()?.strings()?, ["5000050000"]);
//! # Ok::<(), tailfold::Error>(())
//! ```
//!
//! A [`Document`] is walked by its [`Node`]s, a [`Value`] holds what goes into a run or comes out of it, and a
//! [`Function`] of your own can be called from one.
//!
//! [`fuzzy`] measures the distance between strings, and an [`Annotator`] adds such distances to a document or
//! a [`Table`]. A [`Linker`] finds the records of such files that match.

// The command is written as any other program would be, against the public names.
#[cfg(feature = "cli")]
extern crate self as tailfold;

mod api;
mod check;
#[cfg(feature = "cli")]
mod cli;
mod eval;
mod explain;
mod files;
pub mod fuzzy;
mod ir;
#[cfg(feature = "native")]
mod jit;
mod library;
mod limits;
mod model;
mod opt;
mod page;
mod plan;
mod records;
mod review;
mod runtime;
mod study;
mod table;
mod xml;
mod xpath;
mod xslt;

pub use api::{
    Annotation, Annotator, Document, Evaluation, Function, Input, InputFormat, Item, ItemKind, Records, Settings,
    Strategy, Stylesheet,
};
pub use api::{Clustering, StylesheetBuilder, Transform, Value, XPath, XPathBuilder};
pub use api::{Found, Items, Node, Serialized, Walk};
pub use api::{LinkSummary, Linkage, Linker, Match, Record};
pub use check::Diagnostic;
#[cfg(feature = "cli")]
pub use cli::command;
pub use explain::Explanation;
pub use files::{FileSet, Packed, WholeFile};
pub use limits::Cancellation;
pub use model::{Error, ErrorKind, InputNode, Interface, NodeKind};
pub use records::{Measure, Summary};
pub use runtime::{Backend, Profile, Trace};
pub use study::{Comparison, DepthStudy, Designs, Findings};
pub use table::{Table, TextLines};

#[cfg(doctest)]
#[doc = include_str!("../docs/rust.md")]
struct Manual;
