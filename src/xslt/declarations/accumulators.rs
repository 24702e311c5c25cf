//! `xsl:accumulator`, and the lists of accumulators in `use-accumulators`.

use std::collections::BTreeSet;

use crate::ir::{Check, Expr, Role, RoutineId};
use crate::model::{QName, Result, lexical};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::Element;
use crate::xslt::load::Declaration;

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = declaration.element.clone();
    if element.children.is_empty() {
        return Err(element.error("XTSE0010", "xsl:accumulator needs an xsl:accumulator-rule"));
    }
    let name = unreserved(&element, element.declared_name()?)?;
    let symbol = Symbol::Accumulator(name.clone());
    let routine = super::keys::add_definition(compiler, &element, name.clone(), &symbol);
    compiler.names.components.declare(symbol, Target::Routine(routine), Some(declaration));
    compiler.names.has_accumulators = true;
    compiler.defer(move |compiler| define(compiler, &element, name, routine));
    Ok(())
}

fn define(compiler: &mut Compiler, element: &Element, name: QName, routine: RoutineId) -> Result<()> {
    let (root, check) =
        (compiler.draft.variable(), Check::new(compiler.declared_type(element)?, "XPTY0004", Role::Result(name)));
    let initial =
        compiler.with_single_focus(root, element.span, |compiler| compiler.expression(element, "initial-value"))?;
    let mut parts = vec![initial.converted(check.clone())];
    for phase in ["start", "end"] {
        parts.push(rules(compiler, element, phase, &check)?);
    }
    let body = compiler.call(element, "op:array", parts)?;
    compiler.draft.define(routine, vec![root], body);
    Ok(())
}

/// A function that applies the last of a phase's rules that matches; empty if there are none.
fn rules(compiler: &mut Compiler, element: &Element, phase: &str, check: &Check) -> Result<Expr> {
    let (node, value) = (compiler.draft.variable(), compiler.draft.variable());
    let mut body = None;
    for rule in element.elements().filter(|rule| rule.token("phase").unwrap_or("start") == phase) {
        let matches = compiler.pattern(rule, rule.required("match")?)?.matches(compiler, node)?;
        let result = compiler.scoped(|compiler| {
            compiler.names.bind(QName::unqualified("value"), value);
            compiler.with_single_focus(node, rule.span, |compiler| compiler.select_or_content(rule, "XTSE0010"))
        })?;
        let result = compiler.call(rule, "op:array", vec![result.converted(check.clone())])?;
        body = Some(Expr::conditional(matches, result, body.unwrap_or_else(|| Expr::empty(rule.span)), rule.span));
    }
    Ok(body.map_or_else(|| Expr::empty(element.span), |body| Expr::lambda(vec![node, value], body)))
}

impl Compiler<'_> {
    /// Checks a `use-accumulators` list, and gives it in its one spelling.
    ///
    /// Accumulators run only when asked, so all apply to every tree, as the specification allows.
    pub fn used_accumulators(&mut self, element: &Element) -> Result<String> {
        let Some(attribute) = element.attribute("use-accumulators") else { return Ok(String::new()) };
        if attribute.value.trimmed() == "#all" {
            return Ok("#all".to_owned());
        }
        let mut names = BTreeSet::new();
        for token in lexical::tokens(&attribute.value.text) {
            let name = element.resolve(attribute, token).map_err(|error| error.with_code("XTSE3300"))?;
            if !names.insert(format!("Q{{{}}}{}", name.uri(), name.local())) {
                return Err(attribute.error("XTSE3300", format!("{name} is listed twice")));
            }
            let unknown = attribute.error("XTSE3300", format!("there is no accumulator {name}"));
            self.defer(|compiler| compiler.names.components.get(&Symbol::Accumulator(name)).map(drop).ok_or(unknown));
        }
        Ok(names.into_iter().collect())
    }
}
