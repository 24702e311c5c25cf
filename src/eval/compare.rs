//! Value and general comparisons.

use super::Machine;
use super::operators::at_most_one;
use super::pairs::Pairs;
use super::scalar::Scalar;
use crate::ir::{Compare, CompareStyle, Expr};
use crate::model::{Atomic, Item, Result, Sequence};

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn compare(&mut self, compare: &'run Compare, expr: &Expr) -> Scalar {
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
            let right = self.value(&compare.right)?;
            self.compare_values(left, right, compare)
        });
        self.unboxed(result.map_err(|error| self.placed(error, expr)))
    }

    pub(super) fn compare_values(&mut self, left: Sequence, right: Sequence, compare: &Compare) -> Result<Sequence> {
        let is_boolean = |value: &Sequence| matches!(value.single(), Some(Item::Atomic(Atomic::Boolean(_))));
        match compare.style {
            CompareStyle::Value => {
                let operand = |value| at_most_one(value, "an operand of a value comparison");
                let (Some(left), Some(right)) = (operand(left)?, operand(right)?) else { return Ok(Sequence::EMPTY) };
                let (collation, clock) = (&compare.site.collation, self.clock);
                compare.comparison.values(&left, &right, collation, clock).map(Sequence::from)
            }
            CompareStyle::Compatible if is_boolean(&left) || is_boolean(&right) => {
                Ok(compare.comparison.holds(left.truth()?.cmp(&right.truth()?)).into())
            }
            _ => self.any_pair(&left.atomize()?, &right.atomize()?, compare).map(Sequence::from),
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
