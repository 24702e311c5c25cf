//! `xsl:accumulator`, and the lists of accumulators in `use-accumulators`.

use std::collections::BTreeSet;

use crate::ir::{Call, Check, Expr, Kind, Role, RoutineId, Variable};
use crate::model::{QName, Result, lexical};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::Element;
use crate::xslt::instructions::failure;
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
    let root = compiler.draft.variable();
    let check = Check::new(compiler.declared_type(element)?, "XPTY0004", Role::Result(name.clone()));
    let initial =
        compiler.with_single_focus(root, element.span, |compiler| compiler.expression(element, "initial-value"))?;
    let (mut parts, mut is_cyclic) = (vec![initial.converted(check.clone())], false);
    for phase in ["start", "end"] {
        let node = compiler.draft.variable();
        let rules = rules(compiler, element, phase, node, &check)?;
        rules.walk(&mut |expr| {
            is_cyclic |= reading(expr, routine, node).is_some_and(|is_before| phase == "start" || !is_before);
        });
        parts.push(rules);
    }
    // A walk stops where it is asked to, and so might never meet the rule.
    let body = match is_cyclic {
        true => failure("XTDE3400", format!("a rule of the accumulator {name} needs its own result"), element.span),
        false => compiler.call(element, "op:array", parts)?,
    };
    compiler.draft.define(routine, vec![root], body);
    Ok(())
}

/// If the expression reads this accumulator at this node: whether it is `accumulator-before`.
fn reading(expr: &Expr, accumulator: RoutineId, node: Variable) -> Option<bool> {
    let Kind::CallBuiltin(call) = &expr.kind else { return None };
    let [definition, item, is_before] = &call.arguments[..] else { return None };
    let is_own = matches!(&definition.unconverted().kind, Kind::Closure(call) if call.routine == accumulator);
    let is_before = is_before.unconverted().as_constant()?.truth().ok()?;
    (is_own && item.unconverted().as_local() == Some(node)).then_some(is_before)
}

/// A function that applies the last of a phase's rules that matches; empty if there are none.
fn rules(compiler: &mut Compiler, element: &Element, phase: &str, node: Variable, check: &Check) -> Result<Expr> {
    let (value, mut body) = (compiler.draft.variable(), None);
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
    pub fn used_accumulators(&mut self, element: &Element) -> Result<String> {
        let Some(attribute) = element.attribute("use-accumulators") else { return Ok(String::new()) };
        if attribute.value.trimmed() == ALL {
            return Ok(ALL.to_owned());
        }
        let (mut tokens, mut names) = (BTreeSet::new(), BTreeSet::new());
        for token in lexical::tokens(&attribute.value.text) {
            let name = element.resolve(attribute, token).map_err(|error| error.with_code("XTSE3300"))?;
            if !tokens.insert(token) {
                return Err(attribute.error("XTSE3300", format!("{name} is listed twice")));
            }
            names.insert(entry(&name));
            let unknown = attribute.error("XTSE3300", format!("there is no accumulator {name}")).for_want_of(&name);
            self.defer(|compiler| compiler.names.components.get(&Symbol::Accumulator(name)).map(drop).ok_or(unknown));
        }
        Ok(names.into_iter().collect())
    }

    /// The items, to whose trees none of the package's accumulators apply but those in a list from `used_accumulators`.
    pub fn using_accumulators(&mut self, element: &Element, list: &str, items: Expr) -> Result<Expr> {
        if !self.names.has_accumulators {
            return Ok(items);
        }
        let is_withheld = |name| list != ALL && !list.contains(&entry(name));
        let withheld = self.names.components.iter().filter_map(|(symbol, component)| {
            let (Symbol::Accumulator(name), &Target::Routine(routine)) = (symbol, &component.target) else {
                return None;
            };
            is_withheld(name)
                .then(|| Expr::new(Kind::Closure(Call { routine, arguments: Box::default() }), element.span))
        });
        let withheld = Expr::new(Kind::Sequence(withheld.collect()), element.span);
        self.call(element, "op:withhold-accumulators", vec![items, withheld])
    }

    /// The document that `xsl:source-document` or `xsl:merge-source` reads.
    pub fn source_document(&mut self, element: &Element, href: Expr) -> Result<Expr> {
        let list = self.used_accumulators(element)?;
        let document = self.call(element, "op:source-document", vec![href])?;
        self.using_accumulators(element, &list, document)
    }
}

const ALL: &str = "#all";

/// A name as it stands in a list. The space keeps it from being the start of another.
fn entry(name: &QName) -> String {
    format!("Q{{{}}}{} ", name.uri(), name.local())
}
