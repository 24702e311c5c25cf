//! The XSLT 1.0 dialect: where libxslt reads a stylesheet in another way than XSLT 3.0 does.
//!
//! It is all settled here, while the stylesheet is compiled. `repair` cuts each element down to the `vocabulary` of
//! XSLT 1.0, so that the rest of the compiler meets nothing new. A mistake that libxslt passes over gives a warning, and
//! one that it finds only in a run becomes an error that waits until it is reached.

pub mod advice;
pub mod attribute_sets;
pub mod effects;
pub mod namespaces;
pub mod repair;
pub mod vocabulary;

use super::compiler::Compiler;
use super::components::Symbol;
use super::element::Element;
use super::load::Declaration;
use crate::ir::{Check, Expr, Role};
use crate::model::{AtomicType, ErrorKind, Occurrence, Result, SequenceType};

pub const STRING: SequenceType = SequenceType::atomic(AtomicType::String, Occurrence::One);
pub const STRINGS: SequenceType = SequenceType::atomic(AtomicType::String, Occurrence::Any);
pub const NUMBER: SequenceType = SequenceType::atomic(AtomicType::Double, Occurrence::One);

impl Compiler<'_> {
    /// Converts a value as XPath 1.0's `string()` or `number()` does.
    pub fn as_xpath1(&mut self, element: &Element, value: Expr, required: SequenceType) -> Expr {
        self.context(element).convert(value, &required, Role::Other("a value"))
    }

    /// What an instruction selects to process. In XSLT 1.0 that can only be nodes.
    pub fn selected(&mut self, element: &Element, items: Expr) -> Expr {
        let nodes = SequenceType { occurrence: Occurrence::Any, ..SequenceType::NODE };
        match element.inherited.is_xslt1() {
            true => items.converted(Check::new(nodes, "XTTE0520", Role::Other("what is selected"))),
            false => items,
        }
    }

    /// The outcome of a job for an element. In the dialect, a mistake gives a warning and `None`.
    pub fn tolerate<T>(&mut self, element: &Element, outcome: Result<T>) -> Result<Option<T>> {
        match outcome {
            Err(error) if element.inherited.is_xslt1() && error.kind() == ErrorKind::Static => {
                self.draft.warnings.push(repair::ignored(&error));
                Ok(None)
            }
            outcome => outcome.map(Some),
        }
    }

    /// What has been lowered for an element. In the dialect, a mistake waits until it is reached.
    pub fn postpone(&mut self, element: &Element, lowered: Result<Expr>) -> Result<Expr> {
        lowered.or_else(|error| self.context(element).postpone(error, element.span))
    }
}

/// Whether this declares a global parameter again. libxslt keeps the first.
pub fn repeats_parameter(compiler: &mut Compiler, declaration: &Declaration) -> Result<bool> {
    let element = &declaration.element;
    if !element.inherited.is_xslt1() || !element.is("param") {
        return Ok(false);
    }
    let symbol = Symbol::Variable(element.declared_name()?);
    let earlier = compiler.names.components.get(&symbol).and_then(|earlier| earlier.declaration.as_ref());
    let is_repeated = earlier.is_some_and(|earlier| earlier.precedence() == declaration.precedence());
    if is_repeated {
        compiler
            .draft
            .warnings
            .push(repair::ignored(&element.error("XTSE0630", format!("{symbol} is declared again"))));
    }
    Ok(is_repeated)
}
