//! Numbers as linear forms, such as `½ $low + ½ $high + 1`. Rounding is ignored.

use super::bindings::Bindings;
use crate::ir::{Expr, Intrinsic, Kind, Variable};
use crate::model::Item;
use crate::model::atomic::Arithmetic;

#[derive(Clone, Copy, PartialEq)]
pub enum Unknown {
    Value(Variable),
    /// How many items, members or characters a variable has.
    Size(Variable),
    Global(u32),
    /// Any other expression, by its address.
    Other(usize),
}

#[derive(Clone, Default)]
pub struct Linear {
    /// Each unknown once, with its coefficient, which is not zero.
    pub terms: Vec<(Unknown, f64)>,
    pub constant: f64,
}

impl Linear {
    pub fn constant(constant: f64) -> Self {
        Self { terms: Vec::new(), constant }
    }

    pub fn unknown(unknown: Unknown) -> Self {
        Self { terms: vec![(unknown, 1.0)], constant: 0.0 }
    }

    pub fn of<'a>(bindings: &Bindings<'a>, expr: &'a Expr) -> Self {
        let expr = bindings.resolved(expr);
        bindings.step(|| Self::read(bindings, expr)).unwrap_or_else(|| Self::unknown(Unknown::Other(expr.address())))
    }

    pub fn size_of<'a>(bindings: &Bindings<'a>, expr: &'a Expr) -> Self {
        let expr = bindings.resolved(expr);
        Self::unknown(expr.as_local().map_or(Unknown::Other(expr.address()), Unknown::Size))
    }

    fn read<'a>(bindings: &Bindings<'a>, expr: &'a Expr) -> Option<Self> {
        use Intrinsic::{ArraySize, Round, StringLength};
        match &expr.kind {
            Kind::Constant(value) if let Some(Item::Atomic(atomic)) = value.get(0).filter(|_| value.len() == 1) => {
                Some(atomic.number()).filter(|number| number.is_finite()).map(Self::constant)
            }
            Kind::Local(variable) => Some(Self::unknown(Unknown::Value(*variable))),
            Kind::Global(id) => Some(Self::unknown(Unknown::Global(id.0))),
            Kind::Count(items) => Some(Self::size_of(bindings, items)),
            Kind::CallBuiltin(call) => match call.properties.intrinsic? {
                StringLength | ArraySize => Some(Self::size_of(bindings, call.arguments.first()?)),
                Round(_) => Some(Self::of(bindings, call.arguments.first()?)),
                _ => None,
            },
            Kind::Arithmetic(chain) => {
                let apply = |left: Self, (operator, right): &'a _| left.apply(*operator, Self::of(bindings, right));
                chain.rest.iter().try_fold(Self::of(bindings, &chain.first), apply)
            }
            _ => None,
        }
    }

    fn apply(self, operator: Arithmetic, right: Self) -> Option<Self> {
        let scaled = |form: &Self, factor| Self::default().plus(factor, form);
        match operator {
            Arithmetic::Add => Some(self.plus(1.0, &right)),
            Arithmetic::Subtract => Some(self.plus(-1.0, &right)),
            Arithmetic::Multiply if let Some(factor) = self.as_constant() => Some(scaled(&right, factor)),
            Arithmetic::Multiply => Some(scaled(&self, right.as_constant()?)),
            Arithmetic::Divide | Arithmetic::IntegerDivide => Some(scaled(&self, right.as_constant()?.recip())),
            Arithmetic::Modulo => None,
        }
    }

    /// `self + factor × other`
    pub fn plus(mut self, factor: f64, other: &Self) -> Self {
        for (unknown, coefficient) in &other.terms {
            match self.terms.iter_mut().find(|(own, _)| own == unknown) {
                Some((_, own)) => *own += factor * coefficient,
                None => self.terms.push((*unknown, factor * coefficient)),
            }
        }
        // Thirds do not cancel exactly.
        self.terms.retain(|(_, coefficient)| coefficient.abs() > 1e-9);
        self.offset(factor * other.constant)
    }

    pub fn offset(self, by: f64) -> Self {
        Self { constant: self.constant + by, ..self }
    }

    pub fn as_constant(&self) -> Option<f64> {
        self.terms.is_empty().then_some(self.constant)
    }

    /// Whether it is less than the other, whatever the unknowns are.
    pub fn is_below(&self, other: &Self) -> bool {
        other.clone().plus(-1.0, self).as_constant().is_some_and(|gap| gap > 0.0)
    }

    pub fn coefficient(&self, unknown: Unknown) -> f64 {
        self.terms.iter().find(|(own, _)| *own == unknown).map_or(0.0, |(_, coefficient)| *coefficient)
    }
}
