//! Literal result elements.

use super::{joined, nodes};
use crate::ir::Expr;
use crate::model::{NodeKind, Result, ns};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;

pub fn element(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let mut content = Vec::with_capacity(element.attributes.len() + 1);
    for attribute in element.attributes.iter().filter(|attribute| attribute.name.uri() != ns::XSL) {
        let name = Expr::constant(compiler.declared.aliases.attribute_name(&attribute.name), attribute.value.start());
        content.push(nodes::leaf(
            NodeKind::Attribute,
            element,
            name,
            compiler.value_template(element, &attribute.value)?,
        ));
    }
    if !element.children.is_empty() {
        content.push(compiler.content(element)?);
    }
    let aliases = &compiler.declared.aliases;
    let (name, namespaces) =
        (Expr::constant(aliases.element_name(&element.name), element.span), aliases.namespaces(element));
    nodes::element_node(compiler, element, name, namespaces, joined(content, element.span))
}
