//! `func:function`, `func:result`, and calls of such functions.

use crate::ir::{Call, Expr, Intrinsic, Kind, Routine, RoutineId, RoutineKind, Span};
use crate::model::{Result, Sequence, SequenceType, Signature, stack};
use crate::xpath::Context;
use crate::xslt::compiler::{Compiler, let_all};
use crate::xslt::element::{Element, leading};
use crate::xslt::instructions::variables::{self, Argument};
use crate::xslt::load::Declaration;
use crate::xslt::value_template::string;

/// A `func:function`. Like a template it has its caller's focus, and its parameters may be left out.
#[derive(Clone, Copy)]
pub struct Function {
    routine: RoutineId,
    pub parameter_count: usize,
    precedence: u32,
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let (element, precedence) = (declaration.element.clone(), declaration.precedence());
    let name = element.declared_name()?;
    if name.uri().is_empty() {
        return Err(element.required("name")?.error("XTSE0740", format!("the function {name} must be in a namespace")));
    }
    let parameter_count = leading(&element.children, "param").0.len();
    let signature = Signature { parameters: vec![SequenceType::ANY; 3 + parameter_count], result: SequenceType::ANY };
    let label = format!("{name}#{parameter_count}");
    let routine = Routine::declared(RoutineKind::Function, Some(name.clone()), label, signature, element.span);
    let routine = compiler.draft.add_routine(routine);
    let hidden = compiler.names.exslt_functions.insert(name.clone(), Function { routine, parameter_count, precedence });
    if hidden.is_some_and(|hidden| hidden.precedence == precedence) {
        return Err(element.error("XTSE0770", format!("there is already a function {name}")));
    }
    compiler.defer(move |compiler| define(compiler, &element, routine));
    Ok(())
}

fn define(compiler: &mut Compiler, element: &Element, routine: RoutineId) -> Result<()> {
    let focus = compiler.draft.focus();
    let mut received = Vec::from(focus.variables());
    let mut body = compiler.with_focus(Some(focus), |compiler| {
        let (parameters, content) = leading(&element.children, "param");
        let mut bindings = Vec::new();
        for (name, parameter) in variables::distinct_names(&parameters, "XTSE0580")?.into_iter().zip(parameters) {
            let variable = compiler.draft.variable();
            received.push(variable);
            let argument = Argument::in_variable(variable, parameter.span);
            let value = variables::parameter(compiler, parameter, argument, "XTDE0700")?;
            bindings.push((compiler.declared_local(parameter, name), value));
        }
        compiler.sequence_constructor(element, content).map(|content| let_all(bindings, content))
    })?;
    unwrap_result(&mut compiler.context(element), &mut body)?;
    compiler.draft.define(routine, received, body);
    Ok(())
}

pub fn result(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let value = variables::untyped_value(compiler, element)?;
    compiler.call(element, "op:wrap-result", vec![value])
}

/// Makes a body give the value of its `func:result`. In tail position the wrapping is dropped, so tail calls remain.
fn unwrap_result(context: &mut Context, body: &mut Expr) -> Result<()> {
    let span = body.span;
    let mut descend = |part: &mut Expr| stack::guarded(|| unwrap_result(context, part));
    match &mut body.kind {
        Kind::CallBuiltin(call) if call.is(Intrinsic::WrapResult) => *body = call.arguments[0].take(),
        Kind::If(branches) => [&mut branches.then, &mut branches.otherwise].into_iter().try_for_each(descend)?,
        Kind::Let(binding) => descend(&mut binding.body)?,
        Kind::Sequence(parts) if !parts.iter().rev().skip(1).any(has_result) => {
            let Some((last, effects)) = parts.split_last_mut() else { return Ok(()) };
            descend(last)?;
            for effect in effects {
                *effect = context.call("op:unwrap-result", vec![effect.take(), Expr::empty(span)], span)?;
            }
        }
        _ => *body = context.call("op:unwrap-result", vec![body.take(), string("", span)], span)?,
    }
    Ok(())
}

fn has_result(expr: &Expr) -> bool {
    let mut is_found = false;
    expr.walk(&mut |part| is_found |= part.as_call_of(Intrinsic::WrapResult).is_some());
    is_found
}

impl Function {
    pub fn call(self, context: &Context, arguments: Vec<Expr>, span: Span) -> Expr {
        let omitted = (arguments.len()..self.parameter_count).map(|_| Expr::constant(Sequence::UNSET, span));
        let arguments = context.focus_arguments(span).into_iter().chain(arguments).chain(omitted).collect();
        Expr::new(Kind::Call(Call { routine: self.routine, arguments }), span)
    }
}
