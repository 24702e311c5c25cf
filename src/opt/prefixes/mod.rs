//! Where only the first few items of a sequence are read, only those are computed.
//!
//! An output can tell its producer to stop, so a form that makes its items one after another needs no help. These two
//! passes carry that demand to where it would not get by itself: through a variable, and through a form that takes its
//! operand whole.

pub mod streams;
pub mod variables;

use std::sync::Arc;

use crate::ir::{Compare, CompareStyle, Expr, Intrinsic, Kind, StaticType};
use crate::model::atomic::Comparison;
use crate::model::{ItemType, TypeSet, positions};

/// How much of a sequence is read.
#[derive(Clone, Copy, PartialEq)]
enum Wanted {
    /// At most so many items, and at least one.
    First(usize),
    /// A number of items that only the run will tell.
    Some,
    /// As much as the routine's caller wants.
    Result,
    All,
}

impl Wanted {
    fn first(count: usize) -> Self {
        // A position is an `i64`.
        if count < 1 << 62 { Self::First(count.max(1)) } else { Self::All }
    }

    fn may_stop(self) -> bool {
        matches!(self, Self::First(_) | Self::Some)
    }

    /// What serves both.
    fn or(self, other: Self) -> Self {
        match (self, other) {
            (Self::First(one), Self::First(other)) => Self::First(one.max(other)),
            _ => Self::All,
        }
    }

    /// What it takes to get this after skipping some items.
    fn after(self, skipped: usize) -> Self {
        if let Self::First(count) = self { Self::first(count.saturating_add(skipped)) } else { Self::All }
    }

    /// How much a form of which this is read reads of its operand at a place.
    fn of_operand(self, expr: &Expr, place: usize) -> Self {
        match (&expr.kind, place) {
            (Kind::Exists(_), _) => Self::First(1),
            (Kind::ItemAt(operands), 1) => highest(&operands[1]).map_or(Self::Some, Self::first),
            (Kind::Window(window), 1) => match (window.comparison, highest(&window.left)) {
                (Comparison::NotEqual, _) => self.after(1),
                (Comparison::Less | Comparison::LessOrEqual, bound) => bound.map_or(Self::All, |it| self.after(it)),
                (_, bound) => bound.map_or(Self::Some, Self::first),
            },
            (Kind::CallBuiltin(call), 0) if call.is(Intrinsic::Tail) => self.after(1),
            (Kind::CallBuiltin(call), 0) if call.is(Intrinsic::Subsequence) => {
                match Vec::from_iter(call.arguments[1..].iter().map(|it| it.as_constant()?.as_double()))[..] {
                    [Some(start)] => self.after(positions(start, None).start),
                    [Some(start), length @ Some(_)] => Self::first(positions(start, length).end),
                    [_, _] => Self::Some,
                    _ => Self::All,
                }
            }
            (Kind::Convert(_), _) if self == Self::Result || converts_each_item(expr) => self,
            (Kind::If(_) | Kind::Let(_) | Kind::Bind(_), 1..) | (Kind::Sequence(_), _) => self,
            (Kind::For(each) | Kind::Filter(each), 0) if self.may_stop() && each.size.is_none() => Self::Some,
            (Kind::For(_), 1) if self.may_stop() => self,
            _ => Self::All,
        }
    }
}

/// Whether all of its own items may take only some of an operand's.
fn takes_few(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::Exists(_) | Kind::ItemAt(_) | Kind::Window(_))
        || expr.as_call_of(Intrinsic::Subsequence).is_some()
}

/// The greatest of some numbers that are written out, rounded up.
fn highest(bound: &Expr) -> Option<usize> {
    let numbers = if let Kind::Range(bounds) = &bound.kind { &bounds[1] } else { bound }.as_constant()?;
    (0..numbers.len())
        .try_fold(0, |most, place| Some((numbers.get(place)?.into_atomic()?.to_double()?.ceil() as usize).max(most)))
}

/// Whether it is a conversion that gives one item for each, however many there are.
fn converts_each_item(expr: &Expr) -> bool {
    let Kind::Convert(convert) = &expr.kind else { return false };
    let (check, may_hold_arrays) = (&convert.check, convert.value.inferred.items.intersects(TypeSet::ARRAY));
    check.required.occurrence.allows_many()
        && !check.conversion.is_compatible()
        && !(may_hold_arrays && matches!(check.required.item, ItemType::Atomic(_)))
}

/// Whether it takes less time when fewer of its items are wanted, or will after `streams`.
fn is_producer(mut expr: &Expr) -> bool {
    loop {
        expr = match &expr.kind {
            Kind::Window(window) => &window.right,
            Kind::Convert(convert) if converts_each_item(expr) => &convert.value,
            Kind::CallBuiltin(call) if call.is(Intrinsic::Tail) || call.is(Intrinsic::Subsequence) => {
                &call.arguments[0]
            }
            _ => return expr.can_stop_early(),
        };
    }
}

/// Cuts a sequence off after so many items.
fn limit(items: &mut Expr, count: usize) {
    let mut bound = Expr::constant(count as i64, items.span);
    bound.inferred = StaticType::INTEGER;
    match count {
        1 => items.wrap(|items| Expr::new(Kind::ItemAt(Box::new([items, bound.clone()])), bound.span)),
        _ => limit_by(items, bound),
    }
}

fn limit_by(items: &mut Expr, left: Expr) {
    let (comparison, style, span) = (Comparison::GreaterOrEqual, CompareStyle::Value, items.span);
    let window = |right| Compare { left, comparison, right, style, static_context: Arc::default() };
    items.wrap(|right| Expr::new(Kind::Window(Box::new(window(right))), span));
}
