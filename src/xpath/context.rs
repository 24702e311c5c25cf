//! What an expression is compiled in: the program, the static context and the host language's names.
//!
//! A host makes a `Context`, and from it a `Compiler` for each piece of text:
//!
//! ```text
//! Compiler::new(context, &mut scope, &|offset| start.advanced(offset))
//!     .compile(text)                      -> Result<Expr>             parse, then lower
//!     .parse(text)                        -> Result<Syntax>
//!     .parse_enclosed(text, start)        -> Result<(Syntax, usize)>  from after a `{`; gives the offset after its `}`
//!     .sequence_type(text)                -> Result<SequenceType>
//!     .lower(&syntax)                     -> Result<Expr>             any part of a tree
//!     .lower_in(focus, &syntax)           -> Result<Expr>
//!     .filter(source, &predicate)         -> Result<Expr>
//!     .span(&syntax), .span_of(bytes), .context
//! ```

use std::sync::Arc;

use super::Builtins;
use crate::ir::{Draft, Expr, Focus, Kind, RoutineId, Span, StaticContext, Variable, Warning};
use crate::model::{Error, ErrorKind, Function, QName, Result};

/// All that is needed to write core expressions, calls of built-ins among them (`Context::call`).
pub struct Context<'a> {
    pub draft: &'a mut Draft,
    pub builtins: &'static Builtins,
    pub static_context: Arc<StaticContext>,
    /// `None` where the focus is known to be absent.
    pub focus: Option<Focus>,
}

impl Context<'_> {
    pub fn reborrow(&mut self) -> Context<'_> {
        Context {
            draft: self.draft,
            builtins: self.builtins,
            static_context: self.static_context.clone(),
            focus: self.focus,
        }
    }

    /// `.`
    pub fn item(&self, span: Span) -> Expr {
        self.read_focus(|focus| focus.item, span)
    }

    /// The item, position and size as they are passed on: empty if the focus is absent.
    pub fn focus_arguments(&self, span: Span) -> [Expr; 3] {
        Focus::arguments(self.focus, span)
    }

    pub(super) fn read_focus(&self, part: fn(Focus) -> Variable, span: Span) -> Expr {
        let Some(focus) = self.focus else {
            let error = Error::dynamic("XPDY0002", "there is no context item here")
                .with_help("a function has no focus: pass the item as an argument, and start the path from that");
            return Expr::new(Kind::Fail(error), span);
        };
        Expr::present(part(focus), span)
    }

    /// In the XSLT 1.0 dialect, only an expression that cannot be parsed stops the compilation, as in libxslt.
    /// Any other mistake gives a warning, and fails if it is reached, even in a pattern.
    pub fn postpone(&mut self, error: Error, span: Span) -> Result<Expr> {
        if !self.static_context.xslt1 || error.kind() != ErrorKind::Static || error.is_malformed() {
            return Err(error);
        }
        let error = self.located(error, span);
        self.draft.warnings.push(Warning::postponed(error.clone()));
        Ok(Expr::new(Kind::Fail(error.with_kind(ErrorKind::Dynamic).uncatchable()), span))
    }

    /// Reports the error, and gives something to stand where the faulty expression would. It is never run.
    #[cold]
    pub fn stand_in(&self, error: Error, span: Span) -> Result<Expr> {
        self.draft.errors.report(error).map(|()| Expr::empty(span))
    }

    /// Gives the error its place.
    pub fn located(&self, error: Error, span: Span) -> Error {
        error.over(self.draft.program.sources.region(span))
    }
}

/// The names that the host language declares. They come before those of the built-ins.
pub trait Scope {
    /// An expression that reads the variable.
    fn variable(&mut self, _name: &QName, _span: Span) -> Option<Expr> {
        None
    }

    /// A function of the user's. The compiler converts the arguments to the routine's signature.
    fn function(&mut self, _name: &QName, _arity: usize) -> Option<RoutineId> {
        None
    }

    /// The code that a function was declared with, where calls may go elsewhere. Dynamic references find this.
    fn overridable_function(&self, _name: &QName, _arity: usize) -> Option<RoutineId> {
        None
    }

    /// A function that is there already, as a value: one of another program, or one written in Rust.
    fn function_item(&self, _name: &QName, _arity: usize) -> Option<Function> {
        None
    }

    /// Whether this is a function that the host lowers itself, such as `current#0`.
    fn has_intrinsic(&self, _name: &QName, _arity: usize) -> bool {
        false
    }

    /// Lowers a call for which `has_intrinsic` holds. The arguments are not yet converted.
    fn intrinsic(&mut self, _context: &mut Context, name: &QName, _arguments: Vec<Expr>, _span: Span) -> Result<Expr> {
        Err(Error::compile("XPST0017", format!("{name}() cannot be called here")))
    }

    /// What an intrinsic raises when it is called through a function item, if that is not allowed.
    fn intrinsic_reference_error(&self, _name: &QName) -> Option<Error> {
        None
    }

    /// Whether a call of an unknown function fails only if it is reached, as in XSLT 1.0.
    fn defers_unknown_functions(&self) -> bool {
        false
    }

    /// Those of the `function_names` with this name.
    fn function_arities(&self, name: &QName) -> Vec<usize> {
        self.function_names().into_iter().filter(|(known, _)| known == name).map(|(_, arity)| arity).collect()
    }

    /// For suggestions.
    fn variable_names(&self) -> Vec<QName> {
        Vec::new()
    }

    /// The user's functions and the intrinsics, each with its arity: for suggestions and for `fn:function-lookup`.
    fn function_names(&self) -> Vec<(QName, usize)> {
        Vec::new()
    }
}

/// A scope that declares nothing.
pub struct EmptyScope;

impl Scope for EmptyScope {}
