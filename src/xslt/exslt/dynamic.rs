//! Calls of `dyn:evaluate` and `dyn:map`, whose expressions see all the names that the call sees.

use std::sync::Arc;

use crate::ir::{Expr, Kind, Lambda, Memoize, Span, Variable};
use crate::model::{QName, Result, SequenceType, Signature, ns};
use crate::xpath::{Context, Scope};
use crate::xslt::instructions::joined;
use crate::xslt::scope::Names;

const NAMESPACE: &str = "http://exslt.org/dynamic";
/// Each with its namespace, its arity and its built-in. Saxon 6 had `evaluate` first, and libxslt has that too.
const FUNCTIONS: [(&str, &str, usize, &str); 4] = [
    (NAMESPACE, "evaluate", 1, "op:dynamic-evaluate"),
    (NAMESPACE, "map", 2, "op:dynamic-map"),
    (ns::SAXON6, "eval", 1, "op:strict-evaluate"),
    (ns::SAXON6, "evaluate", 1, "op:strict-evaluate"),
];

pub fn names() -> impl Iterator<Item = (QName, usize)> {
    let prefix = |uri| if uri == NAMESPACE { "dyn" } else { "saxon" };
    FUNCTIONS.into_iter().map(move |(uri, local, arity, _)| (QName::new(prefix(uri), uri, local), arity))
}

pub fn builtin(name: &QName, arity: usize) -> Option<&'static str> {
    FUNCTIONS.into_iter().find(|known| name.is(known.0, known.1) && arity == known.2).map(|known| known.3)
}

pub fn call(names: &mut Names, context: &mut Context, builtin: &str, given: Vec<Expr>, span: Span) -> Result<Expr> {
    // A variable is offered as a function, so that only those which the expression uses are evaluated.
    let (mut locals, mut globals) = (Vec::new(), Vec::new());
    for name in names.variable_names() {
        let Some(value) = names.variable(&name, span) else { continue };
        let offered = if value.as_local().is_some() { &mut locals } else { &mut globals };
        offered.push(lambda(name, Vec::new(), value));
    }
    let body = context.call("op:function-table", vec![joined(globals, span)], span)?;
    let globals =
        Expr::new(Kind::Memoize(Box::new(Memoize { keeps_identity: true, arguments: Vec::new(), body })), span);
    let variables = joined(vec![context.call("op:function-table", vec![joined(locals, span)], span)?, globals], span);

    let mut functions = Vec::new();
    for (name, arity) in
        names.function_names().into_iter().filter(|(name, arity)| self::builtin(name, *arity).is_none())
    {
        let parameters: Vec<_> = (0..arity).map(|_| context.draft.variable()).collect();
        let arguments = parameters.iter().map(|parameter| Expr::local(*parameter, span)).collect();
        let body = match (names.function_item(&name, arity), names.function(&name, arity)) {
            (Some(function), _) => {
                functions.push(Expr::constant(function, span));
                continue;
            }
            (_, Some(routine)) => Some(context.call_routine(routine, arguments, span)),
            // One that cannot be called at this place is not offered.
            _ => names.intrinsic(context, &name, arguments, span).ok(),
        };
        functions.extend(body.map(|body| lambda(name, parameters, body)));
    }
    let scope = [variables, joined(functions, span)];
    let arguments = given.into_iter().chain(scope).chain(context.focus_arguments(span)).collect();
    context.call(builtin, arguments, span)
}

fn lambda(name: QName, parameters: Vec<Variable>, body: Expr) -> Expr {
    let (span, types) = (body.span, vec![SequenceType::ANY; parameters.len()]);
    let signature = Arc::new(Signature { parameters: types, result: SequenceType::ANY });
    let lambda = Lambda { name: Some(name), is_user_defined: false, signature, parameters, body };
    Expr::new(Kind::Lambda(Box::new(lambda)), span)
}
