//! The core language that XSLT and XPath lower to, and the passes that make it ready to run.

mod build;
mod check;
mod decimal_format;
mod expr;
mod operands;
mod passes;
mod print;
mod program;
mod rules;
mod shortcut;
mod span;
mod static_context;
mod static_type;
pub mod streaming;

pub use check::{Check, Conversion, Role};
pub use decimal_format::{DecimalFormat, DecimalFormats, PictureSigns};
pub use expr::*;
pub use program::{Draft, Global, GlobalId, Program, Routine, RoutineId, RoutineKind};
pub use rules::{Mode, ModeId, OnMultipleMatch, OnNoMatch, Rule};
pub use shortcut::Shortcut;
pub use span::{SourceMap, Span};
pub use static_context::{Library, StaticContext};
pub use static_type::StaticType;
