//! Decimals whose coefficient fits in 64 bits, as those of prices and measurements do. One travels in two registers.

use std::cmp::Ordering;

use super::{MOST_DIGITS, narrow};
use crate::model::atomic::Arithmetic;

/// A fraction does not end in zero.
#[derive(Clone, Copy)]
pub struct SmallDecimal {
    pub(super) coefficient: i64,
    pub(super) scale: u32,
}

impl SmallDecimal {
    /// `coefficient / 10^scale`.
    #[inline(always)]
    pub fn new(mut coefficient: i64, mut scale: u32) -> Self {
        if coefficient == 0 {
            scale = 0;
        }
        while scale > 0 && coefficient % 10 == 0 {
            (coefficient, scale) = (coefficient / 10, scale - 1);
        }
        Self { coefficient, scale }
    }

    /// Both coefficients at their common scale, and that scale, if they fit.
    #[inline(always)]
    pub(super) fn align(self, other: Self) -> Option<(i64, i64, u32)> {
        Some(match self.scale.checked_sub(other.scale) {
            Some(0) => (self.coefficient, other.coefficient, self.scale),
            Some(more) => (self.coefficient, narrow::shift_small(other.coefficient, more)?, self.scale),
            None => (narrow::shift_small(self.coefficient, other.scale - self.scale)?, other.coefficient, other.scale),
        })
    }

    /// A sum, a difference or a product, if it is small too.
    #[inline(always)]
    pub fn apply(self, operator: Arithmetic, other: Self) -> Option<Self> {
        let (coefficient, scale) = match operator {
            Arithmetic::Multiply => {
                let scale = self.scale.checked_add(other.scale).filter(|scale| *scale <= MOST_DIGITS)?;
                (self.coefficient.checked_mul(other.coefficient)?, scale)
            }
            Arithmetic::Add | Arithmetic::Subtract => {
                let (left, right, scale) = self.align(other)?;
                (if operator == Arithmetic::Add { left.checked_add(right) } else { left.checked_sub(right) }?, scale)
            }
            _ => return None,
        };
        Some(Self::new(coefficient, scale))
    }

    /// The order, unless finding it takes more than 64 bits.
    #[inline(always)]
    pub fn compare(self, other: Self) -> Option<Ordering> {
        self.align(other).map(|(left, right, _)| left.cmp(&right))
    }
}
