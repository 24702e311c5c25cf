//! What all the numeric types can do: promotion, signs and rounding.

use std::borrow::Cow;

use super::{Atomic, AtomicType, Decimal, Rounding, read_double};
use crate::model::{Error, Result, TypeSet};

/// Two numbers, promoted to their common type.
pub(super) enum Promoted<'a> {
    Decimals(Cow<'a, Decimal>, Cow<'a, Decimal>),
    Floats(f32, f32),
    Doubles(f64, f64),
}

impl<'a> Promoted<'a> {
    #[inline]
    pub(super) fn of(left: &'a Atomic, right: &'a Atomic) -> Option<Self> {
        Some(match (left, right) {
            (Atomic::Double(_), _) | (_, Atomic::Double(_)) => Self::Doubles(left.to_double()?, right.to_double()?),
            (Atomic::Float(_), _) | (_, Atomic::Float(_)) => Self::Floats(left.to_float()?, right.to_float()?),
            _ => Self::Decimals(left.as_decimal()?, right.as_decimal()?),
        })
    }
}

/// Both numbers as doubles, if one is a double and the other a double or an integer that fits.
#[inline(always)]
pub(super) fn plain_doubles(left: &Atomic, right: &Atomic) -> Option<(f64, f64)> {
    match (left, right) {
        (Atomic::Double(left), Atomic::Double(right)) => Some((*left, *right)),
        (Atomic::Double(left), Atomic::Integer(right)) => Some((*left, *right as f64)),
        (Atomic::Integer(left), Atomic::Double(right)) => Some((*left as f64, *right)),
        _ => None,
    }
}

impl Atomic {
    #[inline]
    pub fn is_numeric(&self) -> bool {
        TypeSet::exactly(self.atomic_type()).is_subset(TypeSet::NUMERIC)
    }

    /// Whether this is an instance of `xs:integer`, of any size or subtype.
    #[inline]
    pub fn is_integer(&self) -> bool {
        matches!(self, Self::Integer(_) | Self::BigInteger(_) | Self::DerivedInteger(..))
    }

    #[inline]
    pub fn is_nan(&self) -> bool {
        matches!(self, Self::Double(value) if value.is_nan()) || matches!(self, Self::Float(value) if value.is_nan())
    }

    /// The nearest double to a number.
    #[inline]
    pub fn to_double(&self) -> Option<f64> {
        match self {
            Self::Double(value) => Some(*value),
            Self::Integer(value) => Some(*value as f64),
            Self::Float(value) => Some(f64::from(*value)),
            _ => self.held_decimal().map(Decimal::to_f64),
        }
    }

    /// The nearest float to a number.
    pub fn to_float(&self) -> Option<f32> {
        match self {
            Self::Double(value) => Some(*value as f32),
            Self::Float(value) => Some(*value),
            _ => self.to_decimal().map(|value| value.to_f32()),
        }
    }

    /// The value of an instance of `xs:decimal`, which every integer is.
    #[inline]
    pub fn to_decimal(&self) -> Option<Decimal> {
        match self {
            Self::Integer(value) => Some((*value).into()),
            _ => self.held_decimal().cloned(),
        }
    }

    /// As `to_decimal`, borrowing what it can.
    #[inline(always)]
    pub(super) fn as_decimal(&self) -> Option<Cow<'_, Decimal>> {
        match self {
            Self::Integer(value) => Some(Cow::Owned((*value).into())),
            _ => self.held_decimal().map(Cow::Borrowed),
        }
    }

    /// The value of an instance of `xs:integer`, or the nearest that fits: enough for a position or a count.
    #[inline]
    pub fn to_saturated_integer(&self) -> Option<i64> {
        match self {
            Self::Integer(value) => Some(*value),
            _ if let Some(value) = self.held_decimal().filter(|_| self.is_integer()) => {
                value.to_i64().or(Some(if value.is_negative() { i64::MIN } else { i64::MAX }))
            }
            _ => None,
        }
    }

    /// The result of `fn:number`: the value cast to a double, or NaN.
    pub fn number(&self) -> f64 {
        let number = match self {
            Self::Boolean(value) => Some(f64::from(*value)),
            _ if let Some(text) = self.as_lexical_form() => read_double(text),
            _ => self.to_double(),
        };
        number.unwrap_or(f64::NAN)
    }

    /// The value as arithmetic takes it: a double, if it is untyped.
    #[inline]
    pub fn operand(&self) -> Result<Cow<'_, Self>> {
        match self {
            Self::Untyped(text) if let Some(number) = read_double(text) => Ok(Cow::Owned(Self::Double(number))),
            _ if self.is_cast_on_demand() => self.cast(AtomicType::Double, &Default::default()).map(Cow::Owned),
            _ => Ok(Cow::Borrowed(self)),
        }
    }

    /// Unary minus.
    pub fn negate(&self) -> Result<Self> {
        self.map_number(|value| -value, |value| -value)
    }

    /// Unary plus.
    pub fn affirm(&self) -> Result<Self> {
        self.map_number(|value| value, Decimal::clone)
    }

    pub fn abs(&self) -> Result<Self> {
        self.map_number(f64::abs, Decimal::abs)
    }

    /// Rounds a number to `precision` digits after the point, keeping its type and the sign of a zero.
    #[inline]
    pub fn round(&self, rounding: Rounding, precision: i64) -> Result<Self> {
        match self {
            Self::Decimal(value) => Ok(Self::Decimal(value.round(rounding, precision))),
            Self::Double(value) => Ok(Self::Double(round_double(*value, rounding, precision))),
            _ => self.round_rarer(rounding, precision),
        }
    }

    fn round_rarer(&self, rounding: Rounding, precision: i64) -> Result<Self> {
        self.map_number(|value| round_double(value, rounding, precision), |value| value.round(rounding, precision))
    }

    fn map_number(&self, floating: impl Fn(f64) -> f64, exact: impl Fn(&Decimal) -> Decimal) -> Result<Self> {
        Ok(match &*self.operand()? {
            Self::Double(value) => Self::Double(floating(*value)),
            Self::Float(value) => Self::Float(floating(f64::from(*value)) as f32),
            Self::Decimal(value) => Self::Decimal(exact(value)),
            Self::Integer(value) => Self::integer(exact(&(*value).into())),
            other if let Some(value) = other.held_decimal() => Self::integer(exact(value)),
            _ => return Err(Error::dynamic("XPTY0004", format!("expected a number, found {}", self.describe()))),
        })
    }
}

pub fn round_double(value: f64, rounding: Rounding, precision: i64) -> f64 {
    let rounded = match (rounding, precision) {
        (Rounding::Floor, 0) => value.floor(),
        (Rounding::Ceiling, 0) => value.ceil(),
        (Rounding::HalfEven, 0) => value.round_ties_even(),
        (Rounding::HalfUp, 0) if value.fract() == -0.5 => value.ceil(),
        (Rounding::HalfUp, 0) => value.round(),
        (Rounding::HalfUp | Rounding::HalfEven, 1..=9) if let Some(nearest) = clearly_nearest(value, precision) => {
            nearest
        }
        _ => Decimal::exactly(value).map_or(value, |exact| exact.round(rounding, precision).to_f64()),
    };
    rounded.copysign(value)
}

/// The nearest number with so many places, unless it is so close a call that the error of scaling might decide it.
fn clearly_nearest(value: f64, places: i64) -> Option<f64> {
    let unit = 10_i64.pow(places as u32) as f64;
    let scaled = value * unit;
    let nearest = scaled.round();
    (scaled.abs() < 1e12 && (scaled - nearest).abs() < 0.499).then(|| nearest / unit)
}
