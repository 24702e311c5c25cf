//! `xsl:template`, and the one template that a simplified stylesheet stands for.

use std::sync::Arc;

use super::context_item;
use super::modes::{self, Membership};
use crate::ir::{Check, Expr, Kind, Role, Routine, RoutineId, RoutineKind, Rule};
use crate::model::{NameId, NodeKind, NodeTest, QName, Result, SequenceType, Signature};
use crate::xslt::compiler::{Compiler, let_all};
use crate::xslt::components::{Symbol, Target, unreserved};
use crate::xslt::element::{Child, Element, leading};
use crate::xslt::instructions::variables::{self, Argument};
use crate::xslt::instructions::{self, joined, tunnel};
use crate::xslt::load::{Declaration, decimal};
use crate::xslt::xslt1::effects;

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    let name = element.attribute("name").map(|_| unreserved(element, element.declared_name()?)).transpose()?;
    let has = |attribute| element.attribute(attribute).is_some();
    let label = match (&name, element.token("match")) {
        (_, None) if has("mode") || has("priority") => {
            return Err(element.error("XTSE0500", "a template with a mode or a priority needs a match attribute"));
        }
        (None, _) if has("visibility") => {
            return Err(element.error("XTSE0500", "only a named template has a visibility"));
        }
        (Some(name), _) => format!("template {name}"),
        (None, Some(pattern)) => format!("template match=\"{pattern}\""),
        (None, None) => return Err(element.error("XTSE0500", "a template needs a match or a name attribute")),
    };
    let (parameters, _) = parts(element);
    let names = variables::distinct_names(&parameters, "XTSE0580")?;
    let ordinary = names.iter().zip(parameters).filter(|(_, parameter)| !tunnel::is_tunnel(parameter));
    let keywords = ordinary.map(|(name, _)| name.id()).collect();
    let result = compiler.declared_type(element)?;
    let routine = add_routine(compiler, element, name.clone(), label, keywords, result);
    if let Some(name) = name {
        compiler.names.components.declare(Symbol::Template(name), Target::Routine(routine), Some(declaration));
    }
    let declaration = declaration.clone();
    compiler.defer(move |compiler| {
        let outcome = add_rules(compiler, &declaration, routine);
        compiler.draft.errors.recover(outcome)?;
        define(compiler, &declaration.element, routine)
    });
    Ok(())
}

pub fn simplified(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let Declaration { element, imports } = declaration.clone();
    let template = add_routine(compiler, &element, None, "template match=\"/\"".into(), Vec::new(), SequenceType::ANY);
    compiler.defer(move |compiler| {
        let test = Some(NodeTest::kind(NodeKind::Document));
        let membership = Membership::Listed(vec![compiler.mode(None)]);
        let rule = Rule { test, guard: None, template, imports, priority: -0.5 };
        compiler.declared.modes.rules.push((membership, vec![rule]));
        let focus = compiler.draft.focus();
        let body = compiler.with_focus(Some(focus), |compiler| instructions::instruction(compiler, &element))?;
        compiler.draft.define(template, focus.variables().into(), body);
        Ok(())
    });
    Ok(())
}

/// The parameters of a template, and the content after them.
fn parts(template: &Element) -> (Vec<&Arc<Element>>, &[Child]) {
    leading(leading(&template.children, "context-item").1, "param")
}

fn add_routine(
    compiler: &mut Compiler,
    element: &Element,
    name: Option<QName>,
    label: String,
    keywords: Vec<NameId>,
    result: SequenceType,
) -> RoutineId {
    let focus = Routine::focus_types(name.is_some());
    let parameters = focus.into_iter().chain(keywords.iter().map(|_| SequenceType::ANY)).collect();
    let mut routine =
        Routine::declared(RoutineKind::Template, name, label, Signature { parameters, result }, element.span);
    routine.keywords = keywords;
    compiler.draft.add_routine(routine)
}

fn add_rules(compiler: &mut Compiler, declaration: &Declaration, template: RoutineId) -> Result<()> {
    let element = &declaration.element;
    let Some(attribute) = element.attribute("match") else { return Ok(()) };
    let priority = element.attribute("priority").map(|priority| {
        decimal(priority.value.trimmed()).ok_or_else(|| priority.invalid("a decimal number").with_code("XTSE0530"))
    });
    let priority = compiler.draft.errors.recover(priority.transpose())?.flatten();
    let pattern = compiler.pattern(element, attribute)?;
    if element.attribute("name").is_none() && pattern.test().is_some() {
        // Its paths then need no checks.
        Arc::make_mut(&mut compiler.draft.routine_mut(template).signature).parameters[0] = SequenceType::NODE;
    }
    // In libxslt, `xsl:apply-imports` reaches all of a lower precedence, whichever module has imported it.
    let first_import = if element.inherited.is_xslt1() { 0 } else { declaration.imports.start };
    let mut rules = Vec::new();
    for branch in pattern.branches(priority) {
        let (guard, imports) = (pattern.guard(compiler, &branch)?, first_import..declaration.precedence());
        rules.push(Rule { test: branch.test, guard, template, imports, priority: branch.priority });
    }
    let membership = modes::membership(compiler, element)?;
    compiler.declared.modes.rules.push((membership, rules));
    Ok(())
}

fn define(compiler: &mut Compiler, element: &Element, routine: RoutineId) -> Result<()> {
    let focus = compiler.draft.focus();
    let mut received = Vec::from(focus.variables());
    let body = context_item::template_body(compiler, element, focus, |compiler| {
        let (parameters, content) = parts(element);
        let (mut bindings, mut demands) = (Vec::new(), Vec::new());
        for parameter in parameters {
            variables::forbid_flag(parameter, "static")?;
            let (variable, is_tunnel) = (compiler.draft.variable(), tunnel::is_tunnel(parameter));
            // A variable that nothing reads is never evaluated, but a required one must still be given.
            if parameter.flag("required") == Some(true) {
                let given =
                    if is_tunnel { tunnel::value(compiler, parameter)? } else { Expr::local(variable, parameter.span) };
                let is_supplied = Expr::new(Kind::Supplied(Box::new(given)), parameter.span);
                demands.push((is_supplied, variables::missing(parameter, "XTDE0700")?));
            }
            match is_tunnel {
                true => bindings.push((variable, tunnel::value(compiler, parameter)?)),
                false => received.push(variable),
            }
            let argument = Argument::in_variable(variable, parameter.span);
            let value = variables::parameter(compiler, parameter, argument, "XTDE0700");
            let value = compiler.recovered(parameter, value)?;
            let name = unreserved(parameter, parameter.declared_name()?)?;
            bindings.push((compiler.declared_local(parameter, name), value));
        }
        let forcings = bindings.iter().filter_map(|binding| effects::force(compiler, element, binding).transpose());
        let mut steps = forcings.collect::<Result<Vec<_>>>()?;
        steps.push(lower_content(compiler, element, content)?);
        let body = let_all(bindings, joined(steps, element.span));
        Ok(demands
            .into_iter()
            .rev()
            .fold(body, |body, (is_met, error)| Expr::conditional(is_met, body, error, element.span)))
    })?;
    let declared = &compiler.draft.program[routine];
    let role = declared.name.clone().map_or(Role::Other("the result of the template rule"), Role::Result);
    let check = Check::new(declared.signature.result.clone(), "XTTE0505", role);
    compiler.draft.define(routine, received, body.converted(check));
    Ok(())
}

/// Lowers what follows the parameters: `content`, or else the body that loading has left unread.
fn lower_content(compiler: &mut Compiler, template: &Element, content: &[Child]) -> Result<Expr> {
    let (Some(bodies), Some(place)) = (&mut compiler.bodies, template.body) else {
        return compiler.sequence_constructor(template, content);
    };
    let ((content, warnings), unread) = (bodies.take(place)?, bodies.unread);
    compiler.draft.warnings.extend(warnings);
    let lowered = compiler.sequence_constructor(template, &content);
    unread.discard(content);
    lowered
}
