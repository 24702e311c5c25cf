//! The instructions that make one node with a computed name or content.

use std::sync::Arc;

use super::text::simple_content;
use crate::ir::{self, Document, Expr, Kind, Leaf, StaticContext};
use crate::library::xslt::constructed_name;
use crate::model::{Namespaces, NodeKind, Result};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::fixed_text;
use crate::xslt::xslt1;

pub fn document_node(element: &Element, content: Expr) -> Expr {
    let base_uri = element.inherited.static_context.base_uri.clone();
    Expr::new(Kind::Document(Box::new(Document { content, base_uri })), element.span)
}

pub fn element_node(
    compiler: &mut Compiler,
    element: &Element,
    name: Expr,
    namespaces: Namespaces,
    content: Expr,
) -> Result<Expr> {
    let content = compiler.after_attribute_sets(element, content)?;
    let (inherit_namespaces, base_uri) =
        (inherits_namespaces(element), element.inherited.static_context.base_uri.clone());
    let node = ir::Element { name, namespaces, inherit_namespaces, content, base_uri };
    Ok(Expr::new(Kind::Element(Box::new(node)), element.span))
}

pub fn inherits_namespaces(element: &Element) -> bool {
    element.flag("inherit-namespaces") != Some(false)
}

pub fn leaf(kind: NodeKind, element: &Element, name: Expr, value: Expr) -> Expr {
    let base_uri =
        element.inherited.static_context.base_uri.as_ref().filter(|_| kind == NodeKind::ProcessingInstruction).cloned();
    Expr::new(Kind::Leaf(Box::new(Leaf { kind, name, value, unescaped: false, base_uri })), element.span)
}

pub fn document(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    Ok(document_node(element, compiler.content(element)?))
}

pub fn element(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let name = computed_name(compiler, element, NodeKind::Element, "op:element-name")?;
    let content = compiler.content(element)?;
    if element.inherited.is_xslt1() {
        return xslt1::namespaces::computed_element(compiler, element, name, content);
    }
    element_node(compiler, element, name, Namespaces::default(), content)
}

pub fn attribute(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let name = computed_name(compiler, element, NodeKind::Attribute, "op:attribute-name")?;
    Ok(leaf(NodeKind::Attribute, element, name, simple_content(compiler, element, "XTSE0840")?))
}

pub fn comment(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let content = simple_content(compiler, element, "XTSE0940")?;
    let value = compiler.call(element, "op:comment-value", vec![content])?;
    Ok(leaf(NodeKind::Comment, element, Expr::empty(element.span), value))
}

pub fn processing_instruction(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let name = computed_name(compiler, element, NodeKind::ProcessingInstruction, "op:instruction-name")?;
    let content = simple_content(compiler, element, "XTSE0880")?;
    let value = compiler.call(element, "op:instruction-value", vec![content])?;
    Ok(leaf(NodeKind::ProcessingInstruction, element, name, value))
}

pub fn namespace(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (prefix, span) = (compiler.value_template(element, &element.required("name")?.value)?, element.span);
    let (name, uri) = (compiler.draft.variable(), simple_content(compiler, element, "XTSE0910")?);
    let value = compiler.call(element, "op:namespace-value", vec![Expr::local(name, span), uri])?;
    let node = leaf(NodeKind::Namespace, element, Expr::local(name, span), value);
    Ok(Expr::let_in(name, compiler.call(element, "op:namespace-name", vec![prefix])?, node))
}

/// The name that the `name` and `namespace` attributes give: now if they are fixed, or else by calling `function`.
fn computed_name(compiler: &mut Compiler, element: &Element, kind: NodeKind, function: &str) -> Result<Expr> {
    let name = compiler.value_template(element, &element.required("name")?.value)?;
    let uri = compiler.optional_value_template(element, "namespace")?;
    let fixed_uri = uri.as_ref().and_then(fixed_text);
    // Here the default namespace is that of XML, not that of XPath.
    let (namespaces, xslt1) = (element.node.namespaces().clone(), element.inherited.is_xslt1());
    let static_context = StaticContext { namespaces, xslt1, ..StaticContext::default() };
    if let Some(fixed) = fixed_text(&name).filter(|_| uri.is_some() == fixed_uri.is_some()) {
        let name = constructed_name(kind, &fixed, fixed_uri.as_deref(), &static_context);
        return Ok(Expr::new(name.map_or_else(Kind::Fail, |name| Kind::Constant(name.into())), element.span));
    }
    let mut context = compiler.context(element);
    context.static_context = Arc::new(static_context);
    context.call(function, [name].into_iter().chain(uri).collect(), element.span)
}
