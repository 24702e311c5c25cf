//! Value and general comparisons.

use super::Machine;
use super::joins::WORTH_INDEXING;
use super::operators::at_most_one;
use super::pairs::Pairs;
use super::scalar::Scalar;
use crate::ir::{Compare, CompareStyle, Expr};
use crate::model::atomic::Comparison;
use crate::model::{Atomic, Item, Result, Sequence, Text};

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
        let is_equality = matches!(compare.comparison, Comparison::Equal | Comparison::NotEqual);
        if is_equality && let (Some(left), Some(right)) = (text_of(&left), text_of(&right)) {
            let are_equal = compare.site.collation.equals(left, right);
            return Ok((are_equal == (compare.comparison == Comparison::Equal)).into());
        }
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

/// The text of one node or one string.
#[inline]
fn text_of(value: &Sequence) -> Option<&str> {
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
