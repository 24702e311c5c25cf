//! The recursion laboratory: measures designs of recursion, and reports on them.
//!
//! A design, the user's or a built-in one, is compiled into a *subject*. A *ladder* runs some subjects on ever larger
//! *cases* and checks their answers, and what one subject achieves is its *climb*. `compare` and `depth` differ in
//! the subjects that they put on a ladder, and in what they say of the climbs.

mod answer;
mod cases;
mod climb;
mod climber;
mod clock;
mod compare;
mod depth;
mod designs;
mod figures;
mod findings;
mod growth;
mod ladder;
mod report;
mod strings;
mod subject;
mod terminal;
mod trace;
mod trend;

pub use compare::Comparison;
pub use depth::DepthStudy;
pub use designs::Designs;
pub use findings::Findings;
