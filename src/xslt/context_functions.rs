//! The functions that read the current groups, the captured substrings, and a package's keys and accumulators.

use super::components::Symbol;
use super::instructions::failure;
use super::scope::{Intrinsic, Names};
use super::value_template::{fixed_text, string};
use crate::ir::{Call, Check, DynamicVariable, Expr, Kind, Memoize, Role, RoutineId, Span};
use crate::model::{AtomicType, Error, Occurrence, QName, Result, SequenceType, lexical};
use crate::xpath::Context;

pub const INTRINSICS: &[Intrinsic] = &[
    Intrinsic { name: "accumulator-after", arity: 1, reference_error: None, lower: accumulator::<false> },
    Intrinsic { name: "accumulator-before", arity: 1, reference_error: None, lower: accumulator::<true> },
    Intrinsic { name: "current-group", arity: 0, reference_error: Some("XTDE1061"), lower: current_group },
    Intrinsic { name: "current-grouping-key", arity: 0, reference_error: Some("XTDE1071"), lower: grouping_key },
    Intrinsic { name: "current-merge-group", arity: 0, reference_error: Some("XTDE3480"), lower: merge_group },
    Intrinsic { name: "current-merge-group", arity: 1, reference_error: Some("XTDE3480"), lower: merge_group },
    Intrinsic { name: "current-merge-key", arity: 0, reference_error: Some("XTDE3510"), lower: merge_key },
    Intrinsic { name: "key", arity: 2, reference_error: None, lower: key },
    Intrinsic { name: "key", arity: 3, reference_error: None, lower: key },
    Intrinsic { name: "regex-group", arity: 1, reference_error: None, lower: regex_group },
];

fn current_group(names: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    current(names, DynamicVariable::Group, "group", ["XTSE1060", "XTDE1061"], span)
}

fn grouping_key(names: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    current(names, DynamicVariable::GroupingKey, "grouping key", ["XTSE1070", "XTDE1071"], span)
}

fn merge_group(names: &mut Names, context: &mut Context, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let group = current(names, DynamicVariable::MergeGroup, "merge group", ["XTSE3470", "XTDE3480"], span)?;
    let Some(name) = arguments.pop() else {
        return context.call("array:get", vec![group, Expr::constant(2_i64, span)], span);
    };
    let sources = Expr::constant(names.merge_sources.clone().unwrap_or_default(), span);
    context.call("op:merge-group", vec![group, sources, name], span)
}

fn merge_key(names: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    current(names, DynamicVariable::MergeKey, "merge key", ["XTSE3500", "XTDE3510"], span)
}

/// Reads a dynamic variable. The codes are for a call in a pattern, and for one that finds it unset.
fn current(
    names: &Names,
    dynamic: DynamicVariable,
    noun: &str,
    [in_pattern, absent]: [&str; 2],
    span: Span,
) -> Result<Expr> {
    if names.is_in_pattern {
        return Err(Error::compile(in_pattern, format!("a pattern cannot use the current {noun}")));
    }
    let read = || Expr::new(Kind::Dynamic(dynamic), span);
    let missing = failure(absent, format!("there is no current {noun} here"), span);
    // Unlike the other groups, that of a merge does not reach the templates that its action invokes.
    if matches!(dynamic, DynamicVariable::MergeGroup | DynamicVariable::MergeKey) && names.merge_sources.is_none() {
        return Ok(missing);
    }
    Ok(Expr::conditional(Expr::new(Kind::Supplied(Box::new(read())), span), read(), missing, span))
}

fn regex_group(names: &mut Names, context: &mut Context, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    arguments.push(if names.is_in_pattern {
        Expr::empty(span)
    } else {
        Expr::new(Kind::Dynamic(DynamicVariable::RegexGroups), span)
    });
    context.call("op:regex-group", arguments, span)
}

fn key(names: &mut Names, context: &mut Context, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    arguments[0] = definition(names, context, arguments[0].take(), Symbol::Key, "key", "XTDE1260")?;
    if arguments.len() == 2 {
        let [item, ..] = context.focus_arguments(span);
        let node = item.converted(Check::new(SequenceType::NODE, "XTDE1270", Role::Other("the context item of key()")));
        arguments.push(context.call("fn:root", vec![node], span)?);
    }
    context.call("op:key", arguments, span)
}

fn accumulator<const IS_BEFORE: bool>(
    names: &mut Names,
    context: &mut Context,
    mut arguments: Vec<Expr>,
    span: Span,
) -> Result<Expr> {
    let definition = definition(names, context, arguments[0].take(), Symbol::Accumulator, "accumulator", "XTDE3340")?;
    let [item, ..] = context.focus_arguments(span);
    context.call("op:accumulator", vec![definition, item, Expr::constant(IS_BEFORE, span)], span)
}

/// The routine of the key or accumulator with this name, as a function. If there is none, that is the error `code`.
fn definition(
    names: &Names,
    context: &mut Context,
    name: Expr,
    symbol: fn(QName) -> Symbol,
    kind: &str,
    code: &str,
) -> Result<Expr> {
    let span = name.span;
    let function = |routine: RoutineId| Expr::new(Kind::Closure(Call { routine, arguments: Box::default() }), span);
    let fixed = fixed_text(&name).and_then(|name| context.static_context.namespaces.resolve(lexical::trim(&name)));
    if let Some(routine) = fixed.and_then(|name| names.components.routine(&symbol(name))) {
        return Ok(function(routine));
    }
    let routines = names.components.iter().filter_map(|(known, _)| {
        let routine = names.components.routine(known)?;
        (symbol(context.draft.program[routine].name.clone()?) == *known).then_some(routine)
    });
    let all = Expr::new(Kind::Sequence(routines.map(function).collect()), span);
    let body = context.call("op:function-table", vec![all], span)?;
    let table = Expr::new(Kind::Memoize(Box::new(Memoize { keeps_identity: true, arguments: Vec::new(), body })), span);
    let name = context.convert(name, &SequenceType::atomic(AtomicType::String, Occurrence::One), Role::Other("a name"));
    context.call("op:definition", vec![name, table, string(code, span), string(kind, span)], span)
}
