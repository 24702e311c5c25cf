//! `xsl:number`.

use super::{sort, text};
use crate::ir::{Check, Expr, Role};
use crate::library::NUMBER_OPTIONS;
use crate::model::{Result, SequenceType};
use crate::xslt::compiler::Compiler;
use crate::xslt::element::Element;
use crate::xslt::value_template::string;

pub fn number(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let numbers = match compiler.optional_expression(element, "value")? {
        Some(value) => given(compiler, element, value)?,
        None => counted(compiler, element)?,
    };
    let options = sort::options(compiler, element, &NUMBER_OPTIONS)?;
    Ok(text::node(compiler.call(element, "op:format-number-list", vec![numbers, options])?, false))
}

fn given(compiler: &mut Compiler, element: &Element, value: Expr) -> Result<Expr> {
    if let Some(other) = ["select", "level", "count", "from"].iter().find_map(|name| element.attribute(name)) {
        return Err(other.error("XTSE0975", format!("xsl:number cannot have both value and {}", other.name)));
    }
    if !element.inherited.is_compatible() {
        return Ok(value);
    }
    let first = compiler.call(element, "fn:head", vec![value])?;
    compiler.call(element, "fn:number", vec![first])
}

fn counted(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let (node, code) = match compiler.optional_expression(element, "select")? {
        Some(select) => (select, "XTTE1000"),
        None => {
            let [item, ..] = compiler.focus_arguments(element.span);
            (item, "XTTE0990")
        }
    };
    let node = node.converted(Check::new(SequenceType::NODE, code, Role::Other("what xsl:number numbers")));
    let mut arguments = vec![node, string(element.token("level").unwrap_or("single"), element.span)];
    for name in ["count", "from"] {
        arguments.push(match element.attribute(name) {
            Some(attribute) => {
                let item = compiler.draft.variable();
                Expr::lambda(vec![item], compiler.pattern(element, attribute)?.matches(compiler, item)?)
            }
            None => Expr::empty(element.span),
        });
    }
    compiler.call(element, "op:place-marker", arguments)
}
