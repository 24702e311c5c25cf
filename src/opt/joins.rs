//! Finds the loops that want only the items with a certain key, so that an index can serve them.

use smallvec::{SmallVec, smallvec};

use super::purity;
use crate::ir::{Expr, Join, Kind, Variable};
use crate::model::Sequence;
use crate::model::atomic::Comparison;

/// Tells whether the expression is such a loop.
pub fn mark(expr: &mut Expr) -> bool {
    let each = match &mut expr.kind {
        Kind::Filter(each) if !matches!(each.body.kind, Kind::If(_)) => each,
        Kind::For(each) if is_guarded(&each.body) => each,
        _ => return false,
    };
    if each.position.is_some() || each.size.is_some() || !each.source.inferred.allows_many() {
        return false;
    }
    let mut joins = (0..=u8::MAX)
        .take(each.conditions().len())
        .flat_map(|condition| [true, false].map(|key_is_left| Join { condition, key_is_left }));
    each.join = joins.find(|join| {
        each.sides(*join).is_some_and(|(compare, key, wanted)| {
            compare.comparison == Comparison::Equal
                && wanted.as_constant().is_none()
                && !wanted.reads(each.item)
                && is_key(key, each.item)
        })
    });
    each.join.is_some()
}

fn is_guarded(body: &Expr) -> bool {
    matches!(&body.kind, Kind::If(choice) if choice.otherwise.as_constant().is_some_and(Sequence::is_empty))
}

/// Whether it depends on the item, and on nothing else.
fn is_key(key: &Expr, item: Variable) -> bool {
    let (mut known, mut is_key): (SmallVec<[_; 8]>, _) = (smallvec![item], true);
    key.walk(&mut |expr| match &expr.kind {
        Kind::Local(variable) => is_key &= known.contains(variable),
        Kind::Let(binding) => known.push(binding.variable),
        Kind::For(each) | Kind::Filter(each) => known.extend([each.item].into_iter().chain(each.position)),
        _ => is_key &= purity::is_pure(expr),
    });
    is_key && key.reads(item)
}
