//! The namespaces that libxslt declares on a new element.

use crate::ir::Expr;
use crate::library::xslt1::namespaces::{declared, outwards, with_name};
use crate::model::{Atomic, Item, Namespaces, Result, Sequence, ns};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::instructions::{element_node, joined};

/// In their order, and before any alias is applied: the element's own, that of its name, and then those round it.
/// Only a child of a template gets the last, which is why they are missing from what `xsl:for-each` writes.
pub fn of_literal(element: &Element) -> Namespaces {
    let is_copied = |(prefix, uri): &(&str, &str)| element.inherited.result_namespaces.binds(prefix, uri);
    let mut namespaces = with_name(declared(&element.node).iter().filter(is_copied).collect(), Some(&element.name));
    let template = element.node.parent().filter(|parent| parent.name().is_some_and(|it| it.is(ns::XSL, "template")));
    let outer = template.map(|template| outwards(&template)).unwrap_or_default();
    for (prefix, uri) in outer.iter().filter(|(_, uri)| !element.inherited.is_excluded_by_level(uri)) {
        if namespaces.uri(prefix).is_none() && element.node.namespaces().binds(prefix, uri) {
            namespaces.bind(prefix, uri);
        }
    }
    namespaces
}

/// What `xsl:element` makes. The namespace of its name comes before those in its content.
pub fn computed_element(compiler: &mut Compiler, element: &Element, name: Expr, content: Expr) -> Result<Expr> {
    let (variable, span) = (compiler.draft.variable(), element.span);
    if let Some(Item::Atomic(Atomic::QName(fixed))) = name.as_constant().and_then(Sequence::single) {
        let namespaces = with_name(Namespaces::default(), Some(fixed));
        return element_node(compiler, element, name, namespaces, content);
    }
    let content =
        joined(vec![compiler.call(element, "op:namespace-of", vec![Expr::local(variable, span)])?, content], span);
    let node = element_node(compiler, element, Expr::local(variable, span), Namespaces::default(), content)?;
    Ok(Expr::let_in(variable, name, node))
}
