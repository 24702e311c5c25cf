//! Finds the loops that want only the items with certain keys, so that an index can serve them.

use super::purity;
use crate::ir::{Expr, Join, Kind, Loop, StaticType, Variable};
use crate::model::Sequence;

/// Tells whether the expression is such a loop. `varies` tells the variables that differ from one search to the next.
pub fn mark(expr: &mut Expr, varies: impl Fn(Variable) -> bool) -> bool {
    let each = match &mut expr.kind {
        Kind::Filter(each) if !matches!(each.body.kind, Kind::If(_)) => each,
        Kind::For(each) if is_guarded(&each.body) => each,
        _ => return false,
    };
    if each.position.is_some() || each.size.is_some() || !each.source.inferred.allows_many() {
        return false;
    }
    // The ancestors differ for each node, and the nearest that suits may end the search.
    if matches!(&each.source.kind, Kind::Step(step) if step.axis.climbs() && !step.origin.inferred.allows_many()) {
        return false;
    }
    each.joins = joins(each);
    if !each.joins.is_empty() {
        while absorb_filter(each, &varies) {}
        each.joins = joins(each);
    }
    !each.joins.is_empty()
}

/// All but the first are pure, as the conditions before them may never let them be reached.
fn joins(each: &Loop) -> Vec<Join> {
    let (mut joins, mut has_variable) = (Vec::new(), false);
    for condition in (0..=u8::MAX).take(each.conditions().len()) {
        for join in [true, false].map(|key_is_left| Join { condition, key_is_left }) {
            if let Some((_, key, wanted)) = each.sides(join)
                && !wanted.reads(each.item)
                && key.free_variables() == [each.item]
                && purity::is_wholly_pure(key)
                && (!has_variable || purity::is_wholly_pure(wanted))
            {
                has_variable |= wanted.as_constant().is_none();
                joins.push(join);
            }
        }
    }
    if has_variable { joins } else { Vec::new() }
}

/// `$items[a][b]` becomes `$items[a and b]`, unless `$items[a]` is the same for each search and so can be indexed itself.
fn absorb_filter(each: &mut Loop, varies: &impl Fn(Variable) -> bool) -> bool {
    let mut origin = &each.source;
    while let Kind::Filter(filter) = &origin.kind {
        origin = &filter.source;
    }
    let goes_sideways = origin.as_sideways_step().is_some();
    let Kind::Filter(filter) = &mut each.source.kind else { return false };
    let is_varying = || filter.body.free_variables().into_iter().any(|read| read != filter.item && varies(read));
    if !filter.ignores_positions() || !(goes_sideways || is_varying()) {
        return false;
    }
    filter.body.rename(filter.item, each.item);
    let own = if let Kind::If(choice) = &mut each.body.kind { &mut choice.condition } else { &mut each.body };
    let conditions = [&mut filter.body, &mut *own].into_iter().flat_map(|whole| match &mut whole.kind {
        Kind::And(operands) => std::mem::take(operands),
        _ => vec![whole.take()],
    });
    own.kind = Kind::And(conditions.collect());
    own.inferred = StaticType::BOOLEAN;
    each.source = filter.source.take();
    true
}

fn is_guarded(body: &Expr) -> bool {
    matches!(&body.kind, Kind::If(choice) if choice.otherwise.as_constant().is_some_and(Sequence::is_empty))
}
