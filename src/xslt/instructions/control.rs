//! `xsl:sequence`, the conditionals and `xsl:for-each`.

use super::sort::{Body, sorted};
use crate::ir::{DynamicVariable, Expr, Loop, LoopOrigin};
use crate::model::{Result, Sequence};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::{Child, Element, leading};

pub fn sequence(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    compiler.select_or_content(element, "XTSE3185")
}

pub fn conditional(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (test, then) = branch(compiler, element)?;
    Ok(Expr::conditional(test, then, Expr::empty(element.span), element.span))
}

fn branch(compiler: &mut Compiler, element: &Element) -> Result<(Expr, Expr)> {
    Ok((compiler.expression(element, "test")?, compiler.content(element)?))
}

pub fn choose(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (whens, rest) = leading(&element.children, "when");
    if whens.is_empty() || rest.len() > 1 {
        return Err(element.error("XTSE0010", "xsl:choose takes one or more xsl:when, then at most one xsl:otherwise"));
    }
    let branches = whens.iter().map(|when| branch(compiler, when)).collect::<Result<Vec<_>>>()?;
    let otherwise = match rest {
        [Child::Element(otherwise)] => compiler.content(otherwise)?,
        _ => Expr::empty(element.span),
    };
    Ok(branches.into_iter().rev().fold(otherwise, |otherwise, (test, then)| {
        let span = test.span;
        Expr::conditional(test, then, otherwise, span)
    }))
}

pub fn for_each(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (items, (sorts, content)) = (compiler.expression(element, "select")?, leading(&element.children, "sort"));
    let items = compiler.selected(element, items);
    let items = sorted(compiler, element, &sorts, items, each_item)?;
    focused_loop(
        compiler,
        element,
        items,
        &|compiler| compiler.sequence_constructor(element, content),
        LoopOrigin::Written,
    )
}

/// A loop that an instruction implies, whose body has each of the items as its focus.
pub fn each_item(compiler: &mut Compiler, element: &Element, items: Expr, body: Body) -> Result<Expr> {
    focused_loop(compiler, element, items, body, LoopOrigin::Implied)
}

fn focused_loop(
    compiler: &mut Compiler,
    element: &Element,
    items: Expr,
    body: Body,
    origin: LoopOrigin,
) -> Result<Expr> {
    let focus = compiler.draft.focus();
    let body = compiler.with_focus(Some(focus), body)?;
    Ok(without_current_rule(Loop::focused(items, focus, body).with_origin(origin, element.span)))
}

/// The document is read into memory, whether or not it could be streamed.
pub fn source_document(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let href = compiler.value_template(element, &element.required("href")?.value)?;
    let (document, outer) = (compiler.source_document(element, href)?, compiler.is_streamable);
    compiler.is_streamable |= element.flag("streamable") == Some(true);
    let lowered = each_item(compiler, element, document, &|compiler| compiler.content(element));
    compiler.is_streamable = outer;
    lowered
}

/// With the input in memory, the prongs simply run in turn.
pub fn fork(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let prongs: Vec<_> = element.elements().filter(|child| !child.is("fallback")).collect();
    if prongs.len() > 1 && !prongs.iter().all(|prong| prong.is("sequence")) {
        return Err(element.error("XTSE0010", "xsl:fork takes any number of xsl:sequence, or one xsl:for-each-group"));
    }
    compiler.content(element)
}

/// An instruction that changes the focus leaves no current template rule.
pub fn without_current_rule(instruction: Expr) -> Expr {
    Expr::bind(DynamicVariable::Rule, Expr::constant(Sequence::UNSET, instruction.span), instruction)
}
