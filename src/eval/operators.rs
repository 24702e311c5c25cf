//! The operators that work on whole values.

use super::Machine;
use crate::ir::{Cast, Expr};
use crate::model::atomic::Arithmetic;
use crate::model::{Atomic, Error, Item, Node, Result, Sequence, TypeSet};

/// Atomizes an operand that may have no more than one value.
pub fn at_most_one(value: Sequence, role: &str) -> Result<Option<Atomic>> {
    let value = value.atomize()?;
    if value.len() > 1 {
        return Err(Error::dynamic("XPTY0004", format!("{role} must be one value, not {}", value.describe())));
    }
    Ok(value.into_first().and_then(Item::into_atomic))
}

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn present(&mut self, operand: &'run Expr) -> Result<Sequence> {
        let value = self.value(operand)?;
        if value.is_empty() {
            let error = Error::dynamic("XPDY0002", "there is no context item here")
                .with_help("supply an input document, or start the path from a variable");
            return Err(self.placed(error, operand));
        }
        Ok(value)
    }

    /// Leaves the result in a new top slot.
    ///
    /// Evaluates every operand before it joins any. In `($row, f($row))` the variable has then had its last use,
    /// and the row grows in place.
    #[inline(never)]
    pub(super) fn push_concatenation(&mut self, operands: &'run [Expr], expr: &Expr) -> Result<()> {
        let first = self.push_arguments(operands)?;
        if operands.is_empty() {
            self.slots.push(Sequence::EMPTY);
        }
        for place in first + 1..self.slots.top() {
            match self.slots.at(place).as_integer() {
                Some(integer) if self.slots.at(first).as_range().is_none() => {
                    self.slots.at_mut(first).push_integer(integer)
                }
                _ => {
                    let more = self.slots.take_at(place);
                    let claimed = self.budget.claim(self.slots.at(first).cost_of_appending(&more));
                    claimed.and_then(|()| self.slots.at_mut(first).append(more))
                }
            }
            .map_err(|error| self.placed(error, expr))?;
        }
        self.slots.truncate(first + 1);
        Ok(())
    }

    pub(super) fn operate_on_values(
        &mut self,
        left: Sequence,
        operator: Arithmetic,
        right: Sequence,
        expr: &Expr,
    ) -> Result<Sequence> {
        self.budget.handle(&left);
        let operand = |value| at_most_one(value, "an operand of arithmetic");
        let result = operand(left).and_then(|left| match (left, operand(right)?) {
            (Some(left), Some(right)) => operator.apply(&left, &right, self.clock).map(Sequence::from),
            _ => Ok(Sequence::EMPTY),
        });
        result.map_err(|error| self.placed(error, expr))
    }

    #[inline(never)]
    pub(super) fn range(&mut self, bounds: &'run [Expr; 2], expr: &Expr) -> Result<Sequence> {
        let Some((first, last)) = self.bounds(bounds)? else { return Ok(Sequence::EMPTY) };
        self.integers_between(&first, &last).map_err(|error| self.placed(error, expr))
    }

    /// The operands of `to`, unless one is empty.
    #[inline]
    pub(super) fn bounds(&mut self, [first, last]: &'run [Expr; 2]) -> Result<Option<(Atomic, Atomic)>> {
        let mut bound = |expr| self.value(expr).map(|value| value.into_first().and_then(Item::into_atomic));
        Ok(bound(first)?.zip(bound(last)?))
    }

    fn integers_between(&mut self, first: &Atomic, last: &Atomic) -> Result<Sequence> {
        let clock = self.clock;
        let add = |number, step: i64| Arithmetic::Add.apply(number, &step.into(), clock);
        let count = match Arithmetic::Subtract.apply(last, first, self.clock)? {
            Atomic::Integer(distance) if distance < i64::MAX => distance.max(-1) + 1,
            distance if distance.to_double().is_some_and(|distance| distance < 0.0) => 0,
            _ => return Err(Error::dynamic("XPDY0130", format!("the range from {first} to {last} is too long"))),
        };
        if let (Atomic::Integer(first), Atomic::Integer(_)) = (add(first, 0)?, add(last, 0)?) {
            return Ok(Sequence::range(first, count as usize));
        }
        Sequence::range(0, count as usize).check_copyable()?;
        self.budget.claim(count as usize * 2 * size_of::<Item>())?;
        (0..count).map(|step| self.tick().and_then(|()| add(first, step))).collect()
    }

    #[inline(never)]
    pub(super) fn cast(&mut self, cast: &'run Cast, expr: &Expr) -> Result<Sequence> {
        cast_value(self.value(&cast.value)?, cast).map_err(|error| self.placed(error, expr))
    }

    #[inline(never)]
    pub(super) fn castable(&mut self, cast: &'run Cast, expr: &Expr) -> Result<Sequence> {
        let value = self.value(&cast.value)?.atomize().map_err(|error| self.placed(error, expr))?;
        Ok(cast_value(value, cast).is_ok().into())
    }

    #[inline(never)]
    pub(super) fn document_order(&mut self, operand: &'run Expr, expr: &Expr) -> Result<Sequence> {
        let items = self.value_to_sort(operand)?;
        if items.len() < 2 || !items.types().intersects(TypeSet::NODES) {
            return Ok(items);
        }
        let mut nodes: Vec<Node> = items.iter().filter_map(Item::into_node).collect();
        if nodes.is_empty() || (nodes.len() == items.len() && nodes.is_sorted_by(|a, b| a < b)) {
            return Ok(items);
        }
        if nodes.len() < items.len() {
            return Err(self.placed(Error::dynamic("XPTY0018", "the path gives both nodes and other items"), expr));
        }
        nodes.sort();
        nodes.dedup();
        Ok(nodes.into_iter().collect())
    }
}

fn cast_value(value: Sequence, cast: &Cast) -> Result<Sequence> {
    match at_most_one(value, "what is cast")? {
        Some(value) => value.cast(cast.target, &cast.static_context.namespaces).map(Sequence::from),
        None if cast.allows_empty => Ok(Sequence::EMPTY),
        None => Err(Error::dynamic("XPTY0004", format!("an empty sequence cannot be cast to {}", cast.target))),
    }
}
