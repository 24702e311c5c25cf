//! Literal result elements.

use super::{joined, nodes};
use crate::ir::Expr;
use crate::model::{NodeKind, Result, ns};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;

pub fn element(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let mut content = Vec::new();
    for attribute in element.attributes.iter().filter(|attribute| attribute.name.uri() != ns::XSL) {
        let name = Expr::constant(attribute.name.clone(), attribute.value.start());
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
    let name = Expr::constant(element.name.clone(), element.span);
    nodes::element_node(element, name, element.inherited.result_namespaces.clone(), joined(content, element.span))
}
