//! The core language that XSLT and XPath lower to. `expr` has its forms.

mod build;
mod census;
mod check;
mod decimal_format;
mod expr;
mod notes;
mod operands;
mod print;
mod program;
pub mod properties;
mod rules;
mod span;
mod static_context;
mod static_type;
mod warning;

pub use check::{Check, Conversion, Role};
pub use decimal_format::{DecimalFormat, DecimalFormats, PictureSigns};
pub use expr::*;
pub use notes::Notes;
pub use program::{Draft, Global, GlobalId, Program, Routine, RoutineId, RoutineKind};
pub use properties::{Intrinsic, Properties};
pub use rules::{Mode, ModeId, OnMultipleMatch, OnNoMatch, Rule};
pub use span::{SourceMap, Span};
pub use static_context::{Library, StaticContext};
pub use static_type::StaticType;
pub use warning::Warning;
