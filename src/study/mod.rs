//! The recursion laboratory: measures designs of recursion, and reports on them.

mod compare;
mod depth;
mod figures;
mod findings;
mod growth;
mod ladder;
mod report;
mod strings;
mod subject;
mod terminal;
mod trace;

pub use compare::Comparison;
pub use depth::DepthStudy;
pub use findings::Findings;
