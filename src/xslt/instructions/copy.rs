//! `xsl:copy` and `xsl:copy-of`.

use super::control::without_current_rule;
use super::joined;
use super::nodes::inherits_namespaces;
use crate::ir::{Check, DeepCopy, Expr, Kind, Loop, LoopOrigin, Role, ShallowCopy};
use crate::model::{ItemType, NodeKind, NodeTest, Occurrence, Result, SequenceType};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::tree_functions::with_accumulators;

fn copies_namespaces(element: &Element) -> bool {
    element.flag("copy-namespaces") != Some(false)
}

pub fn shallow(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let Some(select) = compiler.optional_expression(element, "select")? else {
        return context_item(compiler, element);
    };
    let optional = SequenceType { item: ItemType::Any, occurrence: Occurrence::Optional };
    let source = select.converted(Check::new(optional, "XTTE3180", Role::Other("what xsl:copy selects")));
    let focus = compiler.draft.focus();
    let body = compiler.with_focus(Some(focus), |compiler| context_item(compiler, element))?;
    Ok(without_current_rule(Loop::focused(source, focus, body).with_origin(LoopOrigin::Implied, element.span)))
}

fn context_item(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let [item, ..] = compiler.focus_arguments(element.span);
    let one = SequenceType { item: ItemType::Any, occurrence: Occurrence::One };
    // libxslt copies only the namespaces that the element declares itself, or is named in.
    let (is_xslt1, mut parts) = (element.inherited.is_xslt1(), Vec::new());
    if is_xslt1 {
        let [item, ..] = compiler.focus_arguments(element.span);
        parts.push(compiler.call(element, "op:copied-namespaces", vec![item])?);
    }
    parts.push(content(compiler, element)?);
    let copy = ShallowCopy {
        source: item.converted(Check::new(one, "XTTE0945", Role::Other("the context item of xsl:copy"))),
        copy_namespaces: copies_namespaces(element) && !is_xslt1,
        inherit_namespaces: inherits_namespaces(element),
        content: joined(parts, element.span),
    };
    Ok(Expr::new(Kind::ShallowCopy(Box::new(copy)), element.span))
}

/// Attribute sets apply only to the copy of an element.
fn content(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (own, span) = (compiler.content(element)?, element.span);
    if element.attribute("use-attribute-sets").is_none() {
        return Ok(own);
    }
    let [item, ..] = compiler.focus_arguments(span);
    let wanted = SequenceType { item: ItemType::Node(NodeTest::kind(NodeKind::Element)), occurrence: Occurrence::One };
    let is_element = Expr::new(Kind::InstanceOf(Box::new((item, wanted))), span);
    let attributes = compiler.after_attribute_sets(element, Expr::empty(span))?;
    Ok(joined(vec![Expr::conditional(is_element, attributes, Expr::empty(span), span), own], span))
}

pub fn deep(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (mut source, copy_namespaces) = (compiler.expression(element, "select")?, copies_namespaces(element));
    if element.inherited.is_xslt1() {
        source = compiler.call(element, "op:original", vec![source])?;
    }
    with_accumulators(
        element.flag("copy-accumulators") == Some(true),
        &mut compiler.context(element),
        source,
        |context, source| {
            let copy = DeepCopy { source, copy_namespaces, base_uri: context.static_context.base_uri.clone() };
            Ok(Expr::new(Kind::DeepCopy(Box::new(copy)), element.span))
        },
    )
}
