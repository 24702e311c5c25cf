//! Dividing whole numbers to a whole number, in each of the ways to round.

use std::cmp::Ordering;

use dashu_int::IBig;
use dashu_int::ops::{BitTest, DivRemEuclid};

/// Which of its two neighbours a number is rounded to.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Rounding {
    Floor,
    Ceiling,
    TowardsZero,
    /// The nearer; from halfway, towards positive infinity.
    HalfUp,
    /// The nearer; from halfway, the even one.
    HalfEven,
    /// The nearer; from halfway, towards zero.
    HalfTowardsZero,
}

impl Rounding {
    /// `dividend / divisor` as a whole number. The divisor is positive.
    pub(super) fn divide(self, dividend: IBig, divisor: &IBig) -> IBig {
        let (floor, remainder) = dividend.div_rem_euclid(divisor);
        let goes_up = !remainder.is_zero()
            && self.goes_up(IBig::from(remainder << 1).cmp(divisor), floor < IBig::ZERO, floor.bit(0));
        if goes_up { floor + IBig::ONE } else { floor }
    }

    /// The same in 128 bits.
    #[inline]
    pub(super) fn divide_narrow(self, dividend: i128, divisor: i128) -> i128 {
        let (magnitude, unit) = (dividend.unsigned_abs(), divisor as u128);
        let whole = match u64::try_from(magnitude | unit) {
            Ok(_) => i128::from(magnitude as u64 / unit as u64),
            Err(_) => (magnitude / unit) as i128,
        };
        let truncated = if dividend < 0 { whole.wrapping_neg() } else { whole };
        let (floor, remainder) = match dividend - truncated * divisor {
            0 => return truncated,
            rest @ ..0 => (truncated - 1, rest + divisor),
            rest => (truncated, rest),
        };
        floor + i128::from(self.goes_up(remainder.cmp(&(divisor - remainder)), floor < 0, floor & 1 == 1))
    }

    /// Whether a number that is not whole goes to the neighbour above, given its fraction and the neighbour below.
    #[inline]
    fn goes_up(self, against_half: Ordering, is_negative: bool, is_odd: bool) -> bool {
        // A bit for each variant, since a `match` would be a jump table.
        let when = |holds: bool, rounding: Self| u8::from(holds) << rounding as u8;
        let nearest = |from_halfway: bool| against_half.is_gt() | (against_half.is_eq() & from_halfway);
        let all = when(true, Self::Ceiling)
            | when(is_negative, Self::TowardsZero)
            | when(nearest(true), Self::HalfUp)
            | when(nearest(is_odd), Self::HalfEven)
            | when(nearest(is_negative), Self::HalfTowardsZero);
        all & when(true, self) != 0
    }
}
