//! XPath 3.1: text becomes a syntax tree, which is lowered to the core language.

mod builtins;
mod calls;
mod context;
mod lower;
mod parse;
pub mod suggestion;
pub mod syntax;
#[cfg(test)]
mod tests;

#[cfg(test)]
pub use builtins::MORE_PREFIXES;
pub use builtins::{Builtins, is_later_than_xslt1};
pub use context::{Context, EmptyScope, Scope};
pub use lower::Compiler;
pub use parse::expression as parse_expression;
pub use suggestion::suggest;
pub use syntax::Syntax;
