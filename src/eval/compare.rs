//! Value and general comparisons.

use super::Machine;
use super::dispatch::is_never_scalar;
use super::joins::WORTH_INDEXING;
use super::operators::at_most_one;
use super::pairs::Pairs;
use super::scalar::Scalar;
use crate::ir::{Compare, CompareStyle, Expr, Kind, Shortcut};
use crate::model::atomic::{Comparison, parse_double};
use crate::model::{Atomic, AtomicType, Item, Result, Sequence, Text};

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn compare(&mut self, compare: &'run Compare, expr: &Expr) -> Scalar {
        if let Shortcut::CompareTexts = expr.shortcut
            && let Some(holds) = self.compare_at_a_glance(compare)
        {
            return holds.into();
        }
        if is_never_scalar(&compare.left) {
            return self.compare_in_slots(compare, expr);
        }
        let left = self.scalar(&compare.left);
        if left == Scalar::Escaped {
            return self.compare_escaped(compare, expr);
        }
        match (left, self.scalar(&compare.right)) {
            (Scalar::Integer(left), Scalar::Integer(right)) => compare.comparison.holds(left.cmp(&right)).into(),
            (left, right) => self.compare_scalars(left, right, compare, expr),
        }
    }

    #[inline(never)]
    fn compare_in_slots(&mut self, compare: &'run Compare, expr: &Expr) -> Scalar {
        let (left, right) = (self.slots.reserve(), self.slots.reserve());
        let outcome = match self.store(left, &compare.left).and_then(|()| self.store(right, &compare.right)) {
            Ok(()) if let Some(holds) = compare_plainly(self.slots.at(left), self.slots.at(right), compare) => {
                holds.into()
            }
            Ok(()) => {
                let (left, right) = (self.slots.take_at(left), self.slots.take_at(right));
                let result = self.compare_values(left, right, compare);
                self.unboxed(result.map_err(|error| self.placed(error, expr)))
            }
            Err(error) => self.fail(error),
        };
        self.slots.truncate(left);
        outcome
    }

    #[inline(never)]
    fn compare_scalars(&mut self, left: Scalar, right: Scalar, compare: &Compare, expr: &Expr) -> Scalar {
        if let (Some(left), Some(right)) = (left.as_double(), right.as_double()) {
            return compare.comparison.holds_partially(left.partial_cmp(&right)).into();
        }
        let (left, right) = (self.boxed(left), self.boxed(right));
        let result = left.and_then(|left| self.compare_values(left, right?, compare));
        self.unboxed(result.map_err(|error| self.placed(error, expr)))
    }

    #[inline(never)]
    fn compare_escaped(&mut self, compare: &'run Compare, expr: &Expr) -> Scalar {
        let result = self.boxed(Scalar::Escaped).and_then(|left| {
            let right = match (left.single(), &compare.right.kind, compare.style) {
                (Some(Item::Atomic(number)), Kind::Range(bounds), CompareStyle::General)
                    if number.atomic_type() == AtomicType::Integer =>
                {
                    self.deciding_members(bounds, number, compare)?
                }
                _ => self.value(&compare.right)?,
            };
            self.compare_values(left, right, compare)
        });
        self.unboxed(result.map_err(|error| self.placed(error, expr)))
    }

    /// The members of a range that decide any general comparison with an integer: its ends, and that integer.
    /// A range beyond 64 bits would otherwise be spelled out.
    fn deciding_members(&mut self, bounds: &'run [Expr; 2], integer: &Atomic, compare: &Compare) -> Result<Sequence> {
        let Some((first, last)) = self.bounds(bounds)? else { return Ok(Sequence::EMPTY) };
        let ascend =
            |low, high| Comparison::LessOrEqual.values(low, high, &compare.static_context.collation, self.clock);
        let mut members = Sequence::EMPTY;
        for candidate in [&first, integer, &last] {
            if ascend(&first, candidate)? && ascend(candidate, &last)? {
                members.push(candidate.clone().into());
            }
        }
        Ok(members)
    }

    pub(super) fn compare_values(&mut self, left: Sequence, right: Sequence, compare: &Compare) -> Result<Sequence> {
        let is_boolean = |value: &Sequence| matches!(value.single(), Some(Item::Atomic(Atomic::Boolean(_))));
        if let Some(holds) = compare_plainly(&left, &right, compare) {
            return Ok(holds.into());
        }
        match compare.style {
            CompareStyle::Value => {
                let operand = |value| at_most_one(value, "an operand of a value comparison");
                let (Some(left), Some(right)) = (operand(left)?, operand(right)?) else { return Ok(Sequence::EMPTY) };
                let (collation, clock) = (&compare.static_context.collation, self.clock);
                compare.comparison.values(&left, &right, collation, clock).map(Sequence::from)
            }
            CompareStyle::Compatible if is_boolean(&left) || is_boolean(&right) => {
                Ok(compare.comparison.holds(left.truth()?.cmp(&right.truth()?)).into())
            }
            _ => {
                let (left, right) = self.rivals(left, right, compare)?;
                self.any_pair(&left, &right, compare).map(Sequence::from)
            }
        }
    }

    /// The atomized operands of a general comparison, less what an index of the longer one rules out.
    #[inline]
    fn rivals(&mut self, left: Sequence, right: Sequence, compare: &Compare) -> Result<(Sequence, Sequence)> {
        if compare.comparison != Comparison::Equal || left.len().max(right.len()) < WORTH_INDEXING {
            Ok((left.atomize()?, right.atomize()?))
        } else if left.len() > right.len() {
            let right = right.atomize()?;
            Ok((self.narrow_side(compare, left, &right)?.atomize()?, right))
        } else {
            let left = left.atomize()?;
            let right = self.narrow_side(compare, right, &left)?.atomize()?;
            Ok((left, right))
        }
    }

    fn any_pair(&mut self, left: &Sequence, right: &Sequence, compare: &Compare) -> Result<bool> {
        let pairs = Pairs::new(compare, self.clock);
        match (left.single(), right.single()) {
            (Some(Item::Atomic(left)), Some(Item::Atomic(right))) => pairs.holds(left, right),
            _ => pairs.any(left, right, || self.tick()),
        }
    }
}

/// The commonest comparisons, with no value made: of two texts for equality, and of a few nodes with a number.
#[inline]
fn compare_plainly(left: &Sequence, right: &Sequence, compare: &Compare) -> Option<bool> {
    let Some(number) = Scalar::of(right).and_then(Scalar::as_double) else {
        return texts_compare(text_of(left)?, text_of(right)?, compare);
    };
    if compare.style == CompareStyle::Value || left.len() >= WORTH_INDEXING {
        return None;
    }
    for index in 0..left.len() {
        let node = left.node_at(index)?.borrowed().filter(|node| node.is_untyped())?;
        if compare.comparison.holds_partially(parse_double(node.as_str())?.partial_cmp(&number)) {
            return Some(true);
        }
    }
    Some(false)
}

/// `None` unless the comparison is for equality or inequality.
#[inline]
pub fn texts_compare(left: &str, right: &str, compare: &Compare) -> Option<bool> {
    let is_equality = matches!(compare.comparison, Comparison::Equal | Comparison::NotEqual);
    is_equality
        .then(|| compare.static_context.collation.equals(left, right) == (compare.comparison == Comparison::Equal))
}

/// The text of one node or one string.
#[inline]
pub fn text_of(value: &Sequence) -> Option<&str> {
    match value.single()? {
        Item::Node(node) => Some(node.as_str()),
        Item::Atomic(value) => plain_text(value).map(Text::as_str),
        _ => None,
    }
}

/// Not a URI: an untyped value is cast to meet one, and loses white space.
#[inline]
pub fn plain_text(value: &Atomic) -> Option<&Text> {
    value.as_text().filter(|_| !matches!(value, Atomic::AnyUri(_)))
}
