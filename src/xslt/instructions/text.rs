//! Text nodes, and the simple content that other leaves are made of.

use super::nodes::document_node;
use crate::ir::{Expr, Kind, Leaf};
use crate::model::{NodeKind, Result};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::{Child, Element};
use crate::xslt::value_template::{fixed_text, string};
use crate::xslt::xslt1::STRING;

/// A text node, whose value is one string.
pub fn node(value: Expr, unescaped: bool) -> Expr {
    let span = value.span;
    let leaf = Leaf { kind: NodeKind::Text, name: Expr::empty(span), value, unescaped, base_uri: None };
    Expr::new(Kind::Leaf(Box::new(leaf)), span)
}

fn is_unescaped(element: &Element) -> bool {
    element.flag("disable-output-escaping") == Some(true)
}

pub fn text(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let value = match element.children.first() {
        Some(Child::Text(text)) => compiler.text_value(element, text)?,
        _ => string("", element.span),
    };
    Ok(node(value, is_unescaped(element)))
}

pub fn value_of(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    if element.inherited.is_xslt1() {
        element.required("select")?;
    }
    Ok(node(simple_content(compiler, element, "XTSE0870")?, is_unescaped(element)))
}

/// One string, from the `select` attribute or the content. To have both is the error `code`.
pub fn simple_content(compiler: &mut Compiler, element: &Element, code: &str) -> Result<Expr> {
    let mut content = compiler.select_or_content(element, code)?;
    let has_select = element.attribute("select").is_some();
    let separator = compiler.optional_value_template(element, "separator")?;
    if separator.as_ref().is_none_or(|separator| fixed_text(separator).is_some())
        && let Some(strings) = take_text_values(&mut content)
    {
        return compiler.concatenation(element, strings);
    }
    if has_select && separator.is_none() && element.is("value-of") && element.inherited.is_compatible() {
        content = compiler.call(element, "fn:head", vec![content])?;
    }
    if element.inherited.is_xslt1() {
        let value = if has_select { content } else { document_node(element, content) };
        return Ok(compiler.as_xpath1(element, value, STRING));
    }
    let is_spaced = has_select || !(element.is("value-of") || element.is("attribute"));
    let separator = separator.unwrap_or_else(|| string(if is_spaced { " " } else { "" }, element.span));
    compiler.call(element, "op:simple-content", vec![content, separator])
}

/// The strings of content that is nothing but new text nodes, which then need never be built.
fn take_text_values(content: &mut Expr) -> Option<Vec<Expr>> {
    let operands = match content {
        Expr { kind: Kind::Sequence(operands), .. } => operands.as_mut_slice(),
        single => std::slice::from_mut(single),
    };
    let values = operands.iter_mut().map(|operand| match &mut operand.kind {
        Kind::Leaf(leaf) if leaf.kind == NodeKind::Text => Some(&mut leaf.value),
        _ => None,
    });
    Some(values.collect::<Option<Vec<_>>>()?.into_iter().map(Expr::take).collect())
}
