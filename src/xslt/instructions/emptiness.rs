//! Content that depends on other content: `xsl:where-populated`, `xsl:on-empty` and `xsl:on-non-empty`.

use super::{Lowered, joined};
use crate::ir::Expr;
use crate::model::Result;
use crate::xslt::compiler::{Compiler, let_all};
use crate::xslt::element::{Child, Element};
use crate::xslt::xslt1::effects;

pub fn where_populated(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let content = compiler.content(element)?;
    compiler.call(element, "op:populated", vec![content])
}

pub fn is_conditional(child: &Child) -> bool {
    child.is("on-empty") || child.is("on-non-empty")
}

/// A sequence constructor with conditional instructions. The results of the others wait in variables, and decide.
pub(super) fn assemble(compiler: &mut Compiler, parent: &Element, children: Vec<(&Child, Lowered)>) -> Result<Expr> {
    let span = parent.span;
    let (mut bindings, mut ordinary, mut all, mut substitute) = (Vec::new(), Vec::new(), Vec::new(), None);
    let mut forcings = Vec::new();
    for (child, lowered) in children {
        match lowered {
            _ if substitute.is_some() => {
                return Err(parent.error("XTSE0010", format!("xsl:on-empty must come last in {}", parent.name)));
            }
            Lowered::Variable(binding) => {
                forcings.extend(effects::force(compiler, parent, &binding)?);
                bindings.push(binding);
            }
            Lowered::Items(items) if child.is("on-empty") => substitute = Some(items),
            Lowered::Items(items) if child.is("on-non-empty") => all.push(items),
            Lowered::Items(items) => {
                let variable = compiler.draft.variable();
                bindings.push((variable, items));
                ordinary.push(variable);
                all.push(Expr::local(variable, span));
            }
        }
    }
    let results = || ordinary.iter().map(|variable| Expr::local(*variable, span)).collect();
    let is_vacuous = compiler.call(parent, "op:is-vacuous", vec![joined(results(), span)])?;
    let substitute = substitute.unwrap_or_else(|| joined(results(), span));
    forcings.push(Expr::conditional(is_vacuous, substitute, joined(all, span), span));
    Ok(let_all(bindings, joined(forcings, span)))
}
