//! `xsl:sort` and `xsl:perform-sort`.

use std::sync::Arc;

use super::control::each_item;
use super::variables::temporary;
use crate::ir::Expr;
use crate::library::xslt::{SORT_OPTIONS, option};
use crate::model::{Error, ErrorKind, Item, Result, Sequence};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::{Element, leading};
use crate::xslt::value_template::{fixed_text, string};
use crate::xslt::xslt1::{NUMBER, STRING};

/// Lowers an expression under the focus that it is given.
pub type Body<'a> = &'a dyn Fn(&mut Compiler) -> Result<Expr>;

/// Makes a loop, on behalf of an element, that evaluates a body for each item of a source.
pub type Visit = fn(&mut Compiler, &Element, Expr, Body) -> Result<Expr>;

pub fn perform_sort(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (sorts, content) = leading(&element.children, "sort");
    if sorts.is_empty() {
        return Err(element.error("XTSE0010", "xsl:perform-sort must start with an xsl:sort"));
    }
    let items = match compiler.optional_expression(element, "select")? {
        Some(_) if !content.iter().all(|child| child.is("fallback")) => {
            return Err(element.error("XTSE1040", "xsl:perform-sort cannot have both a select attribute and content"));
        }
        Some(select) => select,
        None => compiler.sequence_constructor(element, content)?,
    };
    sorted(compiler, element, &sorts, items, each_item)
}

/// The items in the order of the keys, if there are any. `visit` gives the keys their context.
pub fn sorted(
    compiler: &mut Compiler,
    parent: &Element,
    sorts: &[&Arc<Element>],
    items: Expr,
    visit: Visit,
) -> Result<Expr> {
    let Some((first, later)) = sorts.split_first() else { return Ok(items) };
    if let Some(stable) = later.iter().find_map(|sort| sort.attribute("stable")) {
        return Err(stable.error("XTSE1017", "only the first xsl:sort can have a stable attribute"));
    }
    let variable = compiler.draft.variable();
    let mut arguments = vec![Expr::local(variable, parent.span)];
    for sort in sorts {
        arguments.push(options(compiler, sort, &SORT_OPTIONS)?);
        let key = |compiler: &mut Compiler| key(compiler, sort, "XTSE1015");
        arguments.push(visit(compiler, parent, Expr::local(variable, sort.span), &key)?);
    }
    Ok(Expr::let_in(variable, items, compiler.call(first, "op:sort", arguments)?))
}

/// The parcel of a sort key or a merge key. To have both a `select` attribute and content is the error `code`.
pub fn key(compiler: &mut Compiler, element: &Element, code: &str) -> Result<Expr> {
    let mut value = if element.attribute("select").is_none() && element.children.is_empty() {
        compiler.context(element).item(element.span)
    } else {
        temporary(compiler.select_or_content(element, code)?)
    };
    if element.inherited.is_compatible() {
        value = compiler.call(element, "fn:head", vec![value])?;
    }
    // XSLT 1.0 sorts even numbers as text, unless it is told otherwise.
    match element.token("data-type") {
        Some(data_type) if data_type.contains('{') => {}
        Some("number") if element.inherited.is_xslt1() => value = compiler.as_xpath1(element, value, NUMBER),
        _ if element.inherited.is_xslt1() => value = compiler.as_xpath1(element, value, STRING),
        _ => {}
    }
    compiler.call(element, "op:parcel", vec![value])
}

/// An array with a member for each of these attribute value templates, checked now if it is fixed.
pub fn options(compiler: &mut Compiler, element: &Element, names: &[&str]) -> Result<Expr> {
    let (mut members, span) = (Vec::new(), element.span);
    for name in names {
        let value = compiler.optional_value_template(element, name)?;
        members.push(match (value.as_ref().and_then(fixed_text), value) {
            (Some(text), _) => {
                let place = element.required(name)?.node.region();
                let invalid = |error: Error| error.with_kind(ErrorKind::Static).with_code("XTSE0020").over(place);
                let value = compiler.tolerate(element, option(name, text).map_err(invalid));
                Expr::constant(Sequence::from(compiler.draft.errors.recover(value)?.flatten()), span)
            }
            (None, Some(value)) => compiler.call(element, "op:option", vec![string(name, span), value])?,
            (None, None) => Expr::empty(span),
        });
    }
    match members.iter().map(|member| member.as_constant().cloned()).collect() {
        Some(fixed) => Ok(Expr::constant(Item::Array(fixed), span)),
        None => compiler.call(element, "op:array", members),
    }
}
