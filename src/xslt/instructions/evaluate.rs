//! `xsl:evaluate`.

use std::sync::Arc;

use super::{joined, variables};
use crate::ir::{Check, Expr, Role, StaticContext};
use crate::library::xslt::boolean;
use crate::model::{ItemType, NodeTest, Occurrence, Result, SequenceType};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::fixed_text;

pub fn evaluate(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (span, xpath) = (element.span, &element.required("xpath")?.value);
    let text = compiler.expression(element, "xpath")?;
    let visible = compiler.public_functions()?;
    let functions = compiler.with_xpath(element, xpath, |xpath| xpath.function_table(visible, span))?;
    let variables = parameters(compiler, element)?;
    let node = SequenceType { item: ItemType::Node(NodeTest::ANY), occurrence: Occurrence::One };
    let namespaces = operand(compiler, element, "namespace-context", node, "XTTE3170")?;
    let base_uri = compiler.optional_value_template(element, "base-uri")?;
    let optional = SequenceType { item: ItemType::Any, occurrence: Occurrence::Optional };
    let item = operand(compiler, element, "context-item", optional, "XTTE3210")?;
    let schema_aware = compiler.optional_value_template(element, "schema-aware")?;
    if schema_aware.as_ref().and_then(fixed_text).is_some_and(|flag| boolean(&flag).is_none()) {
        return Err(element.required("schema-aware")?.invalid("yes or no"));
    }

    let mut arguments = vec![text, functions, variables];
    arguments.extend([namespaces, base_uri, item].map(|operand| operand.unwrap_or_else(|| Expr::empty(span))));
    let mut context = compiler.context(element);
    context.static_context =
        Arc::new(StaticContext { compatible: false, ..StaticContext::clone(&context.static_context) });
    let mut steps =
        Vec::from_iter(schema_aware.map(|flag| context.call("op:schema-aware", vec![flag], span)).transpose()?);
    steps.push(context.call("op:evaluate", arguments, span)?);
    let role = Role::Other("the result of xsl:evaluate");
    Ok(joined(steps, span).converted(Check::new(compiler.declared_type(element)?, "XPTY0004", role)))
}

/// A map of the variables. Those of `with-params` win over the children.
fn parameters(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let children: Vec<_> = element.elements().filter(|child| child.is("with-param")).collect();
    let mut entries = Vec::new();
    for (name, child) in variables::distinct_names(&children, "XTSE0670")?.into_iter().zip(children) {
        variables::forbid_flag(child, "tunnel")?;
        entries.extend([Expr::constant(name, child.span), variables::value(compiler, child, "XTTE0590")?]);
    }
    let listed = compiler.call(element, "op:map", entries)?;
    match compiler.optional_expression(element, "with-params")? {
        Some(computed) => compiler.call(element, "op:with-params", vec![listed, computed]),
        None => Ok(listed),
    }
}

fn operand(
    compiler: &mut Compiler,
    element: &Element,
    attribute: &'static str,
    required: SequenceType,
    code: &'static str,
) -> Result<Option<Expr>> {
    let value = compiler.optional_expression(element, attribute)?;
    Ok(value.map(|value| value.converted(Check::new(required, code, Role::Other(attribute)))))
}
