//! The functions on trees that XSLT adds to those of XPath.

use super::scope::{Intrinsic, Names};
use crate::ir::{Check, DeepCopy, DynamicVariable, Expr, Kind, Role, Span};
use crate::model::{ItemType, NodeTest, Occurrence, Result, SequenceType};
use crate::xpath::Context;

type Lower = fn(&mut Names, &mut Context, Vec<Expr>, Span) -> Result<Expr>;

const DOCUMENT: Lower = |_, context, arguments, span| context.call("op:document", arguments, span);
const ENTITY_URI: Lower =
    |_, context, arguments, span| entity(context, "op:unparsed-entity-uri", "XTDE1370", arguments, span);
const ENTITY_ID: Lower =
    |_, context, arguments, span| entity(context, "op:unparsed-entity-public-id", "XTDE1380", arguments, span);

pub const INTRINSICS: &[Intrinsic] = &[
    Intrinsic { name: "copy-of", arity: 0, reference_error: None, lower: copy_of },
    Intrinsic { name: "copy-of", arity: 1, reference_error: None, lower: copy_of },
    Intrinsic { name: "current-output-uri", arity: 0, reference_error: None, lower: current_output_uri },
    Intrinsic { name: "document", arity: 1, reference_error: None, lower: DOCUMENT },
    Intrinsic { name: "document", arity: 2, reference_error: None, lower: DOCUMENT },
    Intrinsic { name: "snapshot", arity: 0, reference_error: None, lower: snapshot },
    Intrinsic { name: "snapshot", arity: 1, reference_error: None, lower: snapshot },
    Intrinsic { name: "unparsed-entity-public-id", arity: 1, reference_error: None, lower: ENTITY_ID },
    Intrinsic { name: "unparsed-entity-public-id", arity: 2, reference_error: None, lower: ENTITY_ID },
    Intrinsic { name: "unparsed-entity-uri", arity: 1, reference_error: None, lower: ENTITY_URI },
    Intrinsic { name: "unparsed-entity-uri", arity: 2, reference_error: None, lower: ENTITY_URI },
];

fn copy_of(names: &mut Names, context: &mut Context, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let source = arguments.pop().unwrap_or_else(|| context.item(span));
    with_accumulators(names.has_accumulators, context, source, |context, source| {
        let copy = DeepCopy { source, copy_namespaces: true, base_uri: context.static_context.base_uri.clone() };
        Ok(Expr::new(Kind::DeepCopy(Box::new(copy)), span))
    })
}

fn snapshot(names: &mut Names, context: &mut Context, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    let source = arguments.pop().unwrap_or_else(|| context.item(span));
    snapshot_of(names.has_accumulators, context, source)
}

pub fn snapshot_of(has_accumulators: bool, context: &mut Context, source: Expr) -> Result<Expr> {
    let span = source.span;
    with_accumulators(has_accumulators, context, source, |context, source| {
        context.call("op:snapshot", vec![source], span)
    })
}

/// Copies that have the accumulator values of their originals, if that `is_needed`.
pub fn with_accumulators(
    is_needed: bool,
    context: &mut Context,
    source: Expr,
    copy: impl FnOnce(&mut Context, Expr) -> Result<Expr>,
) -> Result<Expr> {
    if !is_needed {
        return copy(context, source);
    }
    let (originals, span) = (context.draft.variable(), source.span);
    let arguments = vec![copy(context, Expr::local(originals, span))?, Expr::local(originals, span)];
    Ok(Expr::let_in(originals, source, context.call("op:copy-accumulators", arguments, span)?))
}

/// With one argument the document is that of the context node, and to have none is the error `code`.
fn entity(context: &mut Context, name: &str, code: &'static str, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    if arguments.len() == 1 {
        let [item, ..] = context.focus_arguments(span);
        let node = SequenceType { item: ItemType::Node(NodeTest::ANY), occurrence: Occurrence::One };
        arguments.push(item.converted(Check::new(node, code, Role::Other("the context item"))));
    }
    context.call(name, arguments, span)
}

fn current_output_uri(names: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    if names.is_in_pattern {
        return Ok(Expr::empty(span));
    }
    let dynamic = || Expr::new(Kind::Dynamic(DynamicVariable::OutputUri), span);
    Ok(Expr::conditional(Expr::new(Kind::Supplied(Box::new(dynamic())), span), dynamic(), Expr::empty(span), span))
}
