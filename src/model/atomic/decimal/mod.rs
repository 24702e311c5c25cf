//! Exact decimal numbers of any size, which also hold the integers that outgrow an `i64`.

mod narrow;
mod rounding;
mod small;
#[cfg(test)]
mod tests;

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};
use std::str::FromStr;

use dashu_int::IBig;
use dashu_int::ops::{Abs, BitTest, DivRem};
use triomphe::Arc;

use crate::model::{Footprint, Weigh};

pub use self::rounding::Rounding;
pub use self::small::SmallDecimal;

/// A coefficient, over ten to the power of a scale.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Decimal(Form);

/// Each number has one form: a fraction does not end in zero, and the first variant that fits is the one.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
enum Form {
    Small(i64, u32),
    /// A coefficient of 112 bits, as most quotients have. The parts fill the room that the tag leaves.
    Wide {
        low: u64,
        middle: u16,
        high: i32,
        scale: u8,
    },
    Big(Arc<IBig>, u32),
}

/// The least number of digits after the point to which a quotient is worked out.
const QUOTIENT_DIGITS: i64 = 18;
/// About how many digits a number may have on either side of its point.
const MOST_DIGITS: u32 = 1 << 24;

fn power_of_ten(exponent: u32) -> IBig {
    narrow::power_of_ten(exponent).map_or_else(|| IBig::from(10).pow(exponent as usize), IBig::from)
}

impl Weigh for Decimal {
    fn weigh(&self, footprint: &mut Footprint) {
        if let Form::Big(coefficient, _) = &self.0
            && footprint.is_new::<IBig>(coefficient)
        {
            footprint.bytes += coefficient.bit_len() / 8;
        }
    }
}

impl Decimal {
    pub const ZERO: Self = Self(Form::Small(0, 0));

    /// `coefficient / 10^scale`.
    #[inline]
    pub fn new(coefficient: i128, scale: u32) -> Self {
        i64::try_from(coefficient).map_or_else(|_| Self::wide(coefficient, scale), |small| Self::small(small, scale))
    }

    fn wide(coefficient: i128, scale: u32) -> Self {
        let (coefficient, scale) = narrow::strip_zeros(coefficient, scale);
        Self(match (i64::try_from(coefficient), i32::try_from(coefficient >> 80), u8::try_from(scale)) {
            (Ok(small), ..) => Form::Small(small, scale),
            (_, Ok(high), Ok(scale)) => {
                Form::Wide { low: coefficient as u64, middle: (coefficient >> 64) as u16, high, scale }
            }
            _ => Form::Big(Arc::new(coefficient.into()), scale),
        })
    }

    /// The coefficient, unless it is `Big`.
    #[inline(always)]
    fn narrow(&self) -> Option<i128> {
        match self.0 {
            Form::Small(coefficient, _) => Some(coefficient.into()),
            Form::Wide { low, middle, high, .. } => {
                Some(i128::from(high) << 80 | i128::from(middle) << 64 | i128::from(low))
            }
            Form::Big(..) => None,
        }
    }

    fn coefficient(&self) -> Cow<'_, IBig> {
        match &self.0 {
            Form::Big(coefficient, _) => Cow::Borrowed(coefficient),
            _ => Cow::Owned(self.narrow().unwrap_or_default().into()),
        }
    }

    #[inline]
    fn small(coefficient: i64, scale: u32) -> Self {
        SmallDecimal::new(coefficient, scale).into()
    }

    fn big(mut coefficient: IBig, mut scale: u32) -> Self {
        // Zeros are stripped in runs that double, so that many do not cost a division each.
        let mut run = 1;
        while run > 0 && scale > 0 && i128::try_from(&coefficient).is_err() {
            run = run.min(scale);
            match (&coefficient).div_rem(power_of_ten(run)) {
                (shorter, rest) if rest.is_zero() => (coefficient, scale, run) = (shorter, scale - run, run * 2),
                _ => run /= 2,
            }
        }
        match i128::try_from(&coefficient) {
            Ok(narrow) => Self::new(narrow, scale),
            Err(_) => Self(Form::Big(Arc::new(coefficient), scale)),
        }
    }

    /// Reads the lexical form of an `xs:decimal`, without white space.
    pub fn parse(text: &str) -> Option<Self> {
        let unsigned = text.strip_prefix(['+', '-']).unwrap_or(text);
        let (whole, fraction) = unsigned.split_once('.').unwrap_or((unsigned, ""));
        let digits = || whole.bytes().chain(fraction.bytes());
        let count = whole.len() + fraction.len();
        if count == 0 || count > MOST_DIGITS as usize || !digits().all(|byte| byte.is_ascii_digit()) {
            return None;
        }
        let magnitude = if count <= i64::MAX.ilog10() as usize {
            Self::small(digits().fold(0, |sum, digit| sum * 10 + i64::from(digit - b'0')), fraction.len() as u32)
        } else {
            Self::big([whole, fraction].concat().parse().ok()?, fraction.len() as u32)
        };
        Some(if text.starts_with('-') { -&magnitude } else { magnitude })
    }

    /// The very value of a finite double, however many digits that takes.
    pub fn exactly(value: f64) -> Option<Self> {
        if value == 0.0 || !value.is_finite() {
            return (value == 0.0).then_some(Self::ZERO);
        }
        let (biased, fraction) = ((value.to_bits() >> 52 & 0x7FF) as i32, (value.to_bits() & ((1 << 52) - 1)) as i64);
        let mantissa = if biased == 0 { fraction << 1 } else { fraction | 1 << 52 };
        let exponent = biased - 1075 + mantissa.trailing_zeros() as i32;
        let odd = IBig::from((mantissa >> mantissa.trailing_zeros()) * value.signum() as i64);
        let places = exponent.unsigned_abs();
        Some(match exponent {
            0.. => Self::big(odd << places as usize, 0),
            _ => Self::big(odd * IBig::from(5).pow(places as usize), places),
        })
    }

    /// The number with the fewest digits that is read as this finite double.
    pub fn shortest(value: f64) -> Option<Self> {
        Self::brief(value).or_else(|| Self::parse(&value.to_string()))
    }

    /// As `shortest`, if that has at most nine digits before the point and six after it.
    #[inline]
    pub fn brief(value: f64) -> Option<Self> {
        // No two numbers of 15 digits are read as the same double, and the division rounds as reading does.
        let millionths = (value * 1e6 + 0.5_f64.copysign(value)) as i64;
        (value.abs() < 1e9 && millionths as f64 / 1e6 == value).then(|| Self::small(millionths, 6))
    }

    /// How many digits follow the point.
    #[inline]
    pub fn scale(&self) -> u32 {
        match self.0 {
            Form::Small(_, scale) | Form::Big(_, scale) => scale,
            Form::Wide { scale, .. } => scale.into(),
        }
    }

    /// The coefficient that this number has at a scale no less than its own.
    fn coefficient_at(&self, scale: u32) -> IBig {
        power_of_ten(scale - self.scale()) * &*self.coefficient()
    }

    /// Both coefficients at their common scale, and that scale.
    fn align(&self, other: &Self) -> (IBig, IBig, u32) {
        let scale = self.scale().max(other.scale());
        (self.coefficient_at(scale), other.coefficient_at(scale), scale)
    }

    /// As `align`, if both fit in 128 bits.
    #[inline(always)]
    fn align_narrow(&self, other: &Self) -> Option<(i128, i128, u32)> {
        let (left, right, scale) = (self.narrow()?, other.narrow()?, self.scale().max(other.scale()));
        Some((narrow::shift(left, scale - self.scale())?, narrow::shift(right, scale - other.scale())?, scale))
    }

    /// As `align`, if both fit in 64 bits.
    #[inline(always)]
    fn align_small(&self, other: &Self) -> Option<(i64, i64, u32)> {
        self.as_small()?.align(other.as_small()?)
    }

    /// The sum or the difference, where it takes more than 64 bits.
    #[inline(never)]
    fn add_wide(&self, other: &Self, subtracts: bool) -> Self {
        if let Some((left, right, scale)) = self.align_narrow(other)
            && let Some(result) = if subtracts { left.checked_sub(right) } else { left.checked_add(right) }
        {
            return Self::new(result, scale);
        }
        let (left, right, scale) = self.align(other);
        Self::big(if subtracts { left - right } else { left + right }, scale)
    }

    #[inline(never)]
    fn multiply_wide(&self, other: &Self, scale: u32) -> Self {
        match self.narrow().zip(other.narrow()).and_then(|(left, right)| left.checked_mul(right)) {
            Some(product) => Self::new(product, scale),
            None => Self::big(&*self.coefficient() * &*other.coefficient(), scale),
        }
    }

    #[inline(never)]
    fn cmp_wide(&self, other: &Self) -> Ordering {
        if let Some((left, right, _)) = self.align_narrow(other) {
            return left.cmp(&right);
        }
        let (left, right, _) = self.align(other);
        left.cmp(&right)
    }

    /// Whether it owns no memory, and so needs no destructor.
    #[inline(always)]
    pub fn is_inline(&self) -> bool {
        !matches!(self.0, Form::Big(..))
    }

    /// The number, if its coefficient fits in 64 bits.
    #[inline(always)]
    pub fn as_small(&self) -> Option<SmallDecimal> {
        if let Form::Small(coefficient, scale) = self.0 { Some(SmallDecimal { coefficient, scale }) } else { None }
    }

    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Form::Small(0, _))
    }

    pub fn is_negative(&self) -> bool {
        match &self.0 {
            Form::Small(coefficient, _) => *coefficient < 0,
            Form::Wide { high, .. } => *high < 0,
            Form::Big(coefficient, _) => **coefficient < IBig::ZERO,
        }
    }

    /// Multiplying and printing walk the digits many times over, so each bit counts for several bytes.
    pub(super) fn bulk(&self) -> usize {
        let bits = if let Form::Big(coefficient, _) = &self.0 { coefficient.bit_len() } else { 0 };
        8 * (bits + self.scale() as usize)
    }

    /// Whether the number has outgrown what is worth computing with. Arithmetic asks after each step.
    #[inline]
    pub(super) fn is_oversized(&self) -> bool {
        self.scale() > MOST_DIGITS
            || matches!(&self.0, Form::Big(coefficient, _) if coefficient.bit_len() > MOST_DIGITS as usize * 10 / 3)
    }

    /// The value, if it is whole and fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        if let Form::Small(value, 0) = self.0 { Some(value) } else { None }
    }

    /// The value, if it is whole and fits.
    pub fn to_i128(&self) -> Option<i128> {
        match &self.0 {
            Form::Big(value, 0) => i128::try_from(&**value).ok(),
            _ => self.narrow().filter(|_| self.scale() == 0),
        }
    }

    /// The nearest double.
    pub fn to_f64(&self) -> f64 {
        match self.0 {
            // Both operands are exact, so the one division rounds correctly.
            Form::Small(coefficient, scale @ ..=18) if coefficient.unsigned_abs() < 1 << 53 => {
                coefficient as f64 / 10_i64.pow(scale) as f64
            }
            _ => self.reread(),
        }
    }

    /// The nearest float.
    pub fn to_f32(&self) -> f32 {
        self.to_i64().map_or_else(|| self.reread(), |value| value as f32)
    }

    fn reread<T: FromStr + Default>(&self) -> T {
        self.to_string().parse().unwrap_or_default()
    }

    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// Rounds to `precision` digits after the point or, if that is negative, to a multiple of a power of ten.
    pub fn round(&self, rounding: Rounding, precision: i64) -> Self {
        if precision >= i64::from(self.scale()) {
            return self.clone();
        }
        if let (Some(coefficient), Ok(scale)) = (self.narrow(), u32::try_from(precision))
            && let Some(unit) = narrow::power_of_ten(self.scale() - scale)
        {
            return Self::new(rounding.divide_narrow(coefficient, unit), scale);
        }
        let coefficient = self.coefficient().into_owned();
        // A unit far larger than the number rounds it to zero, as any other such unit does.
        let precision = precision.max(-(coefficient.bit_len() as i64) - 2);
        let rounded = rounding.divide(coefficient, &power_of_ten((i64::from(self.scale()) - precision) as u32));
        match u32::try_from(precision) {
            Ok(scale) => Self::big(rounded, scale),
            Err(_) => Self::big(rounded * power_of_ten(precision.unsigned_abs() as u32), 0),
        }
    }

    /// The quotient, unless the divisor is zero.
    ///
    /// It has the places that Saxon gives it: 18, and as many more as the dividend has over the divisor. Where those
    /// would be mostly leading zeros, it has 18 significant digits instead.
    pub fn divide(&self, divisor: &Self) -> Option<Self> {
        let usual = QUOTIENT_DIGITS + i64::from(self.scale().saturating_sub(divisor.scale()));
        // A divisor of up to ten digits cannot make so many zeros.
        let is_short = divisor.as_small().is_some_and(|small| i32::try_from(small.coefficient).is_ok());
        let leading_zeros = if is_short { 0 } else { divisor.exponent() - self.exponent() };
        let scale = if usual - leading_zeros < QUOTIENT_DIGITS / 2 { QUOTIENT_DIGITS + leading_zeros } else { usual };
        self.divide_to(divisor, scale as u32, Rounding::HalfTowardsZero)
    }

    /// The power of ten of the first digit.
    #[inline]
    fn exponent(&self) -> i64 {
        let of_coefficient = match &self.0 {
            Form::Small(coefficient, _) => coefficient.unsigned_abs().checked_ilog10().unwrap_or(0).into(),
            _ => self.coefficient().ilog(&10_u8.into()) as i64,
        };
        of_coefficient - i64::from(self.scale())
    }

    /// The quotient rounded to `scale` places, unless the divisor is zero.
    pub fn divide_to(&self, divisor: &Self, scale: u32, rounding: Rounding) -> Option<Self> {
        if divisor.is_zero() {
            return None;
        }
        if let Some((top, bottom)) = self.narrow_fraction(divisor, scale) {
            return Some(Self::new(rounding.divide_narrow(top, bottom), scale));
        }
        let (top, bottom, _) = self.align(divisor);
        let top = top * power_of_ten(scale) * bottom.signum();
        Some(Self::big(rounding.divide(top, &bottom.abs()), scale))
    }

    /// A fraction with a positive denominator that is the quotient's coefficient at `scale`, if it fits in 128 bits.
    #[inline]
    fn narrow_fraction(&self, divisor: &Self, scale: u32) -> Option<(i128, i128)> {
        let (top, bottom) = (self.narrow()?, divisor.narrow()?);
        let (top, bottom) = if bottom < 0 { (-top, -bottom) } else { (top, bottom) };
        let (up, down) = (scale.checked_add(divisor.scale())?, self.scale());
        Some((narrow::shift(top, up.saturating_sub(down))?, narrow::shift(bottom, down.saturating_sub(up))?))
    }

    /// What truncating division leaves, unless the divisor is zero.
    pub fn remainder(&self, divisor: &Self) -> Option<Self> {
        if let Some((top, bottom, scale)) = self.align_narrow(divisor) {
            return top.checked_rem(bottom).map(|rest| Self::new(rest, scale));
        }
        let (top, bottom, scale) = (!divisor.is_zero()).then(|| self.align(divisor))?;
        Some(Self::big(top % bottom, scale))
    }
}

impl From<i64> for Decimal {
    #[inline]
    fn from(value: i64) -> Self {
        Self(Form::Small(value, 0))
    }
}

impl From<SmallDecimal> for Decimal {
    #[inline(always)]
    fn from(SmallDecimal { coefficient, scale }: SmallDecimal) -> Self {
        Self(Form::Small(coefficient, scale))
    }
}

impl Add for &Decimal {
    type Output = Decimal;

    #[inline]
    fn add(self, other: Self) -> Decimal {
        match self.align_small(other) {
            Some((left, right, scale)) if let Some(sum) = left.checked_add(right) => Decimal::small(sum, scale),
            _ => self.add_wide(other, false),
        }
    }
}

impl Sub for &Decimal {
    type Output = Decimal;

    #[inline]
    fn sub(self, other: Self) -> Decimal {
        match self.align_small(other) {
            Some((left, right, scale)) if let Some(rest) = left.checked_sub(right) => Decimal::small(rest, scale),
            _ => self.add_wide(other, true),
        }
    }
}

impl Mul for &Decimal {
    type Output = Decimal;

    #[inline]
    fn mul(self, other: Self) -> Decimal {
        let scale = self.scale().saturating_add(other.scale());
        match (&self.0, &other.0) {
            (Form::Small(left, _), Form::Small(right, _)) => {
                Decimal::new(i128::from(*left) * i128::from(*right), scale)
            }
            _ => self.multiply_wide(other, scale),
        }
    }
}

impl Neg for &Decimal {
    type Output = Decimal;

    fn neg(self) -> Decimal {
        match self.narrow() {
            Some(coefficient) => Decimal::new(-coefficient, self.scale()),
            None => Decimal::big(-&*self.coefficient(), self.scale()),
        }
    }
}

impl Ord for Decimal {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        self.align_small(other).map_or_else(|| self.cmp_wide(other), |(left, right, _)| left.cmp(&right))
    }
}

impl PartialOrd for Decimal {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

/// The canonical form: no exponent, and no point in a whole number.
impl fmt::Display for Decimal {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut buffer = itoa::Buffer::new();
        let signed = match &self.0 {
            Form::Small(coefficient, _) => buffer.format(*coefficient),
            Form::Wide { .. } => buffer.format(self.narrow().unwrap_or_default()),
            Form::Big(coefficient, _) => &coefficient.to_string(),
        };
        let (sign, digits) = signed.split_at(usize::from(self.is_negative()));
        let scale = self.scale() as usize;
        match digits.len().checked_sub(scale) {
            _ if scale == 0 => out.write_str(signed),
            Some(whole @ 1..) => {
                [sign, &digits[..whole], ".", &digits[whole..]].iter().try_for_each(|part| out.write_str(part))
            }
            _ => write!(out, "{sign}0.{}{digits}", "0".repeat(scale - digits.len())),
        }
    }
}
