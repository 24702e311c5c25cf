//! `xsl:iterate`, with `xsl:next-iteration`, `xsl:break` and `xsl:on-completion`.

use std::rc::Rc;
use std::sync::Arc;

use rustc_hash::FxHashSet;

use super::control::without_current_rule;
use super::{emptiness, variables};
use crate::ir::{Expr, Iterate, Kind, Loop, Variable};
use crate::model::{QName, Result, SequenceType};
use crate::xslt::compiler::{Binding, Compiler};
use crate::xslt::element::{Child, Element, leading};

/// What the body of an `xsl:iterate` needs to know of it.
pub struct Iteration {
    parameters: Vec<(QName, Variable, SequenceType)>,
    /// The instructions that are in tail position.
    last: FxHashSet<*const Element>,
}

pub fn iterate(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let source = compiler.expression(element, "select")?;
    let (declared, rest) = leading(&element.children, "param");
    let (completion, content) = match rest {
        [Child::Element(first), content @ ..] if first.is("on-completion") => (Some(first), content),
        _ => (None, rest),
    };
    compiler.scoped(|compiler| {
        let mut iteration = Iteration { parameters: Vec::new(), last: in_tail_position(content) };
        let mut parameters = Vec::new();
        for (name, parameter) in variables::distinct_names(&declared, "XTSE0580")?.into_iter().zip(declared) {
            parameters.push(first_value(compiler, parameter, name, &mut iteration)?);
        }
        let completion = match completion {
            Some(element) => compiler.with_focus(None, |compiler| compiler.select_or_content(element, "XTSE3125"))?,
            None => Expr::empty(element.span),
        };
        let (focus, outer) = (compiler.draft.focus(), compiler.iteration.replace(Rc::new(iteration)));
        let body = compiler.with_focus(Some(focus), |compiler| compiler.sequence_constructor(element, content))?;
        compiler.iteration = outer;
        let iterate = Iterate { parameters, each: Loop::focused(source, focus, body), completion };
        Ok(without_current_rule(Expr::new(Kind::Iterate(Box::new(iterate)), element.span)))
    })
}

fn first_value(
    compiler: &mut Compiler,
    parameter: &Element,
    name: QName,
    iteration: &mut Iteration,
) -> Result<Binding> {
    ["tunnel", "required", "static"].into_iter().try_for_each(|flag| variables::forbid_flag(parameter, flag))?;
    let required = compiler.declared_type(parameter)?;
    if !variables::has_value(parameter) && !required.occurrence.allows_zero() {
        return Err(parameter.error("XTSE3520", format!("${name} needs a first value")));
    }
    let value = variables::value(compiler, parameter, "XTTE0600")?;
    let variable = compiler.declared_local(parameter, name.clone());
    iteration.parameters.push((name, variable, required));
    Ok((variable, value))
}

fn in_tail_position(body: &[Child]) -> FxHashSet<*const Element> {
    let (mut found, mut constructors) = (FxHashSet::default(), vec![body]);
    while let Some(children) = constructors.pop() {
        let last = children.iter().rfind(|child| !child.is("fallback") && !child.is("catch"));
        let Some(Child::Element(last)) = last else { continue };
        if children.iter().any(emptiness::is_conditional) {
            continue;
        }
        found.insert(Arc::as_ptr(last));
        if last.is("if") || last.is("try") {
            constructors.push(&last.children);
        }
        let branches = last.elements().filter(|child| last.is("choose") || child.is("catch"));
        constructors.extend(branches.map(|branch| branch.children.as_slice()));
    }
    found
}

/// The iteration whose body this instruction ends.
fn ended_by(compiler: &Compiler, element: &Element) -> Result<Rc<Iteration>> {
    match &compiler.iteration {
        Some(iteration) if iteration.last.contains(&std::ptr::from_ref(element)) => Ok(iteration.clone()),
        Some(_) => {
            Err(element.error("XTSE3120", format!("{} must be the last thing that xsl:iterate does", element.name)))
        }
        None => Err(element.error("XTSE0010", format!("{} must be in the body of xsl:iterate", element.name))),
    }
}

pub fn next_iteration(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let iteration = ended_by(compiler, element)?;
    let children: Vec<_> = element.elements().collect();
    let mut values = Vec::new();
    for (name, child) in variables::distinct_names(&children, "XTSE0670")?.into_iter().zip(children) {
        variables::forbid_flag(child, "tunnel")?;
        let Some((_, variable, required)) = iteration.parameters.iter().find(|(declared, ..)| *declared == name) else {
            return Err(child.error("XTSE3130", format!("xsl:iterate has no parameter ${name}")).about(&name));
        };
        let check = variables::check(child, required.clone(), "XTTE0590")?;
        values.push((*variable, variables::value(compiler, child, "XTTE0570")?.converted(check)));
    }
    Ok(Expr::new(Kind::NextIteration(values), element.span))
}

pub fn leave(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    ended_by(compiler, element)?;
    Ok(Expr::new(Kind::Break(Box::new(compiler.select_or_content(element, "XTSE3125")?)), element.span))
}
