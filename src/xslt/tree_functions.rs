//! The functions on trees that XSLT adds to those of XPath.

use super::scope::{Intrinsic, Names};
use crate::ir::{DeepCopy, Expr, Fluid, Kind, Span};
use crate::model::Result;
use crate::xpath::Context;

type Lower = fn(&mut Names, &mut Context, Vec<Expr>, Span) -> Result<Expr>;

const ENTITY_URI: Lower = |_, context, arguments, span| context.call("op:unparsed-entity-uri", arguments, span);
const ENTITY_ID: Lower = |_, context, arguments, span| context.call("op:unparsed-entity-public-id", arguments, span);

pub const INTRINSICS: &[Intrinsic] = &[
    Intrinsic { name: "copy-of", arity: 0, reference_error: None, lower: copy_of },
    Intrinsic { name: "copy-of", arity: 1, reference_error: None, lower: copy_of },
    Intrinsic { name: "current-output-uri", arity: 0, reference_error: None, lower: current_output_uri },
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
        let copy = DeepCopy { source, copy_namespaces: true, base_uri: context.site.base_uri.clone() };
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

fn current_output_uri(names: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    if names.is_in_pattern {
        return Ok(Expr::empty(span));
    }
    let fluid = || Expr::new(Kind::Fluid(Fluid::OutputUri), span);
    Ok(Expr::conditional(Expr::new(Kind::Supplied(Box::new(fluid())), span), fluid(), Expr::empty(span), span))
}
