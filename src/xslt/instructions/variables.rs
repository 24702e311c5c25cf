//! The values of `xsl:variable`, `xsl:param` and `xsl:with-param`.

use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::{failure, nodes};
use crate::ir::{Check, DynamicVariable, Expr, Kind, Role, Span, Variable};
use crate::model::{QName, Result, Sequence, SequenceType};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::string;
use crate::xslt::xslt1::effects;

/// What a caller may have given for a parameter.
pub struct Argument {
    pub is_supplied: Expr,
    pub value: Expr,
}

impl Argument {
    /// One that arrives in a variable, which is otherwise `Sequence::UNSET`.
    pub fn in_variable(variable: Variable, span: Span) -> Self {
        let is_supplied = Expr::new(Kind::Supplied(Box::new(Expr::local(variable, span))), span);
        Self { is_supplied, value: Expr::local(variable, span) }
    }
}

pub fn has_value(element: &Element) -> bool {
    element.attribute("select").is_some() || !element.children.is_empty()
}

/// The value that the element gives, converted to its type; a mismatch is the error `code`.
pub fn value(compiler: &mut Compiler, element: &Element, code: &'static str) -> Result<Expr> {
    let value = untyped_value(compiler, element)?;
    Ok(value.converted(check(element, compiler.declared_type(element)?, code)?))
}

/// The same before any conversion.
pub fn untyped_value(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let mut value = compiler.select_or_content(element, "XTSE0620")?;
    let is_typed = element.attribute("as").is_some();
    if element.attribute("select").is_none() {
        value = match (element.children.is_empty(), is_typed) {
            (true, false) => string("", element.span),
            (true, true) => value,
            (false, false) if element.inherited.is_xslt1() => effects::result_tree_fragment(element, value),
            (false, false) => temporary(nodes::document_node(element, value)),
            (false, true) => temporary(value),
        };
    }
    Ok(value)
}

/// Evaluates the content in temporary output state.
pub fn temporary(content: Expr) -> Expr {
    Expr::bind(DynamicVariable::FinalOutput, Expr::constant(Sequence::UNSET, content.span), content)
}

pub fn check(element: &Element, required: SequenceType, code: &'static str) -> Result<Check> {
    Ok(Check::new(required, code, Role::Variable(element.declared_name()?)))
}

pub fn local_value(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    match element.attribute("visibility").or(element.attribute("static")) {
        Some(attribute) => Err(attribute.error("XTSE0090", format!("a local variable cannot have {}", attribute.name))),
        None => value(compiler, element, "XTTE0570"),
    }
}

/// The argument or else the default. If neither will do, the error is `missing_code`.
pub fn parameter(compiler: &mut Compiler, element: &Element, argument: Argument, missing_code: &str) -> Result<Expr> {
    let required = compiler.declared_type(element)?;
    let is_required = element.flag("required") == Some(true);
    let default = match has_value(element) {
        true if is_required => return Err(element.error("XTSE0010", "a required parameter cannot have a default")),
        false if is_required || !required.occurrence.allows_zero() => missing(element, missing_code)?,
        _ => value(compiler, element, "XTTE0600")?,
    };
    let supplied = argument.value.converted(check(element, required, "XTTE0590")?);
    Ok(Expr::conditional(argument.is_supplied, supplied, default, element.span))
}

/// Raises the error `code` for a parameter that was given no value.
pub fn missing(element: &Element, code: &str) -> Result<Expr> {
    Ok(failure(code, format!("the parameter ${} needs a value", element.declared_name()?), element.span))
}

/// The names of parameters, which must differ on pain of the error `code`.
pub fn distinct_names(parameters: &[&Arc<Element>], code: &str) -> Result<Vec<QName>> {
    let mut seen = FxHashSet::default();
    let name_of = |parameter: &&Arc<Element>| match parameter.declared_name()? {
        name if seen.insert(name.id()) => Ok(name),
        name => Err(parameter.error(code, format!("there is already a parameter ${name}"))),
    };
    parameters.iter().map(name_of).collect()
}

/// Fails if a boolean attribute is true where that has no meaning.
pub fn forbid_flag(element: &Element, name: &str) -> Result<()> {
    element.attribute(name).filter(|flag| flag.is_true()).map_or(Ok(()), |flag| Err(flag.invalid("no here")))
}
