//! Attribute and text value templates: `text {expression} text`.

use super::compiler::Compiler;
use super::element::Element;
use super::written::Written;
use super::xslt1::STRING;
use crate::ir::{Expr, Role, Span};
use crate::model::{Error, Result, Text};
use crate::xpath;

pub fn string(text: &str, span: Span) -> Expr {
    Expr::constant(Text::from(text), span)
}

/// The value of a template that has no expressions.
pub fn fixed_text(expr: &Expr) -> Option<Text> {
    expr.as_constant()?.single()?.string_value().ok()
}

impl Compiler<'_> {
    /// One string, from an attribute's value. With XSLT 1.0 behaviour each expression gives only its first item.
    pub fn value_template(&mut self, element: &Element, value: &Written) -> Result<Expr> {
        self.expand(element, value, element.inherited.is_compatible())
    }

    pub fn optional_value_template(&mut self, element: &Element, attribute: &str) -> Result<Option<Expr>> {
        element.attribute(attribute).map(|attribute| self.value_template(element, &attribute.value)).transpose()
    }

    /// One string, from a text child of `parent`.
    pub fn text_value(&mut self, parent: &Element, text: &Written) -> Result<Expr> {
        if parent.inherited.expands_text {
            self.expand(parent, text, false)
        } else {
            Ok(string(&text.text, text.start()))
        }
    }

    fn expand(&mut self, element: &Element, value: &Written, first_only: bool) -> Result<Expr> {
        if !value.text.is_empty() && memchr::memchr2(b'{', b'}', value.text.as_bytes()).is_none() {
            return Ok(string(&value.text, value.start()));
        }
        let parts = self.with_xpath(element, value, |xpath| parts(xpath, &value.text, first_only))?;
        self.concatenation(element, parts)
    }

    /// Joins expressions that each give one string.
    pub fn concatenation(&mut self, element: &Element, mut parts: Vec<Expr>) -> Result<Expr> {
        if parts.len() > 1 {
            return self.call(element, "fn:concat", parts);
        }
        Ok(parts.pop().unwrap_or_else(|| string("", element.span)))
    }
}

fn parts(xpath: &mut xpath::Compiler, text: &str, first_only: bool) -> Result<Vec<Expr>> {
    let (mut parts, mut fixed, mut offset) = (Vec::new(), String::new(), 0);
    while let Some(distance) = text[offset..].find(['{', '}']) {
        let brace = offset + distance;
        fixed.push_str(&text[offset..brace]);
        if text[brace..].starts_with("{{") || text[brace..].starts_with("}}") {
            fixed.push_str(&text[brace..=brace]);
            offset = brace + 2;
            continue;
        }
        if !fixed.is_empty() {
            parts.push(string(&std::mem::take(&mut fixed), xpath.span_of(offset..brace)));
        }
        let enclosed = enclosed(xpath, text, brace, first_only);
        let (part, end) = xpath.context.draft.errors.recover(enclosed)?.unwrap_or_else(|| passed_over(text, brace));
        parts.push(part);
        offset = end;
    }
    fixed.push_str(&text[offset..]);
    parts.extend((!fixed.is_empty()).then(|| string(&fixed, xpath.span_of(offset..text.len()))));
    Ok(parts)
}

/// What stands in for a faulty expression, and where it ends. If that is not plain to see, it takes the rest.
fn passed_over(text: &str, brace: usize) -> (Expr, usize) {
    let start = brace + usize::from(text[brace..].starts_with('{'));
    let closer = text[start..].find(['{', '}', '"', '\'']).filter(|next| text[start + next..].starts_with('}'));
    (Expr::empty(Span::NONE), closer.map_or(text.len(), |closer| start + closer + 1))
}

/// The string that the expression after a brace gives, and the offset after its closing brace.
fn enclosed(xpath: &mut xpath::Compiler, text: &str, brace: usize, first_only: bool) -> Result<(Expr, usize)> {
    let unmatched = match &text[brace..] {
        rest if rest.starts_with('}') => Some(("XTSE0370", "this } closes nothing")),
        rest if !rest.contains('}') => Some(("XTSE0350", "this { is never closed")),
        _ => None,
    };
    if let Some((code, message)) = unmatched {
        let span = xpath.span_of(brace..brace + 1);
        return Err(xpath
            .context
            .located(Error::compile(code, message).with_help("write a literal brace twice"), span));
    }
    let (syntax, end) = xpath.parse_enclosed(text, brace + 1)?;
    let (mut value, span) = (xpath.lower(&syntax)?, xpath.span_of(brace..end));
    if first_only {
        value = xpath.context.call("fn:head", vec![value], span)?;
    }
    if xpath.context.static_context.xslt1 {
        return Ok((xpath.context.convert(value, &STRING, Role::Other("a value")), end));
    }
    Ok((xpath.context.call("op:simple-content", vec![value, string(" ", span)], span)?, end))
}
