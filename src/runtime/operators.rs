//! Concatenation, arithmetic, ranges and casts, on any values.

use super::Machine;
use crate::model::atomic::Arithmetic;
use crate::model::{Atomic, AtomicType, Error, Item, Occurrence, Result, Sequence, SequenceType, TypeSet};
use crate::plan::{Cast, Operand};

const OPERAND: &str = "an operand of arithmetic";

impl Machine<'_> {
    pub(super) fn concatenate(&mut self, parts: &[Operand]) -> Result<Sequence> {
        let mut whole = Sequence::EMPTY;
        for part in parts {
            let part = self.take(*part);
            self.runtime.budget.claim(whole.cost_of_appending(&part))?;
            whole.append(part)?;
        }
        Ok(whole)
    }

    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        operands: [Operand; 2],
        is_compatible: bool,
    ) -> Result<Sequence> {
        let [mut left, mut right] = operands.map(|operand| self.take(operand));
        self.runtime.budget.count(&left);
        let operand = |value: &mut Sequence| match is_compatible {
            true => number_unless_temporal(value.take()).map(Some),
            false => value.take_optional_atomic(OPERAND),
        };
        let (Some(one), Some(other)) = (operand(&mut left)?, operand(&mut right)?) else { return Ok(Sequence::EMPTY) };
        operator
            .apply(&one, &other, self.runtime.clock)
            .map(Sequence::from)
            .map_err(|it| it.of_operands(&[&left, &right]))
    }

    /// The operands of `to`, unless one is empty.
    pub(super) fn bounds(&mut self, bounds: [Operand; 2]) -> Option<(Atomic, Atomic)> {
        let [first, last] = bounds.map(|bound| self.take(bound).into_first().and_then(Item::into_atomic));
        first.zip(last)
    }

    pub(super) fn range(&mut self, bounds: Option<(Atomic, Atomic)>) -> Result<Sequence> {
        let (Some((first, last)), clock) = (&bounds, self.runtime.clock) else { return Ok(Sequence::EMPTY) };
        let add = |number, step: i64| Arithmetic::Add.apply(number, &step.into(), clock);
        let count = match Arithmetic::Subtract.apply(last, first, clock)? {
            Atomic::Integer(distance) if distance < i64::MAX => distance.max(-1) + 1,
            distance if distance.to_double().is_some_and(|distance| distance < 0.0) => 0,
            _ => return Err(Error::dynamic("XPDY0130", format!("the range from {first} to {last} is too long"))),
        };
        if let (Atomic::Integer(first), Atomic::Integer(_)) = (add(first, 0)?, add(last, 0)?) {
            return Ok(Sequence::range(first, count as usize));
        }
        Sequence::range(0, count as usize).check_copyable()?;
        self.runtime.budget.claim(count as usize * 2 * size_of::<Item>())?;
        (0..count).map(|step| self.tick().and_then(|()| add(first, step))).collect()
    }
}

/// An operand of arithmetic in XPath 1.0 compatibility mode.
fn number_unless_temporal(value: Sequence) -> Result<Atomic> {
    let first = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::Optional).convert_compatibly(value);
    Ok(match first.map_err(|error| error.during(OPERAND))?.into_first().and_then(Item::into_atomic) {
        Some(value) if TypeSet::exactly(value.atomic_type()).is_subset(TypeSet::TEMPORAL) => value,
        other => other.map_or(f64::NAN, |value| value.number()).into(),
    })
}

/// A part of the focus.
pub fn present(value: Sequence) -> Result<Sequence> {
    if value.is_empty() {
        return Err(Error::dynamic("XPDY0002", "there is no context item here")
            .with_help("supply an input document, or start the path from a variable"));
    }
    Ok(value)
}

pub fn cast(mut operand: Sequence, cast: &Cast) -> Result<Sequence> {
    match operand.take_optional_atomic("what is cast")? {
        Some(value) => {
            let result = value.cast(cast.target, &cast.static_context.namespaces);
            result.map(Sequence::from).map_err(|error| error.of_operands(&[&operand]))
        }
        None if cast.allows_empty => Ok(Sequence::EMPTY),
        None => Err(Error::dynamic("XPTY0004", format!("an empty sequence cannot be cast to {}", cast.target))),
    }
}
