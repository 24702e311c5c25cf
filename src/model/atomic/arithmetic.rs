//! The six arithmetic operators, on numbers, durations and moments.

use super::number::{Promoted, plain_doubles};
use super::{Atomic, AtomicType, Clock, Decimal, Duration, Moment, Rounding};
use crate::model::{Error, Result};

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Arithmetic {
    Add,
    Subtract,
    Multiply,
    Divide,
    IntegerDivide,
    Modulo,
}

impl Arithmetic {
    pub fn symbol(self) -> &'static str {
        match self {
            Self::Add => "+",
            Self::Subtract => "-",
            Self::Multiply => "*",
            Self::Divide => "div",
            Self::IntegerDivide => "idiv",
            Self::Modulo => "mod",
        }
    }

    /// An untyped operand is taken for a double. The timezone of `clock` serves the moments that have no timezone.
    #[inline]
    pub fn apply(self, left: &Atomic, right: &Atomic, clock: &Clock) -> Result<Atomic> {
        match (left, right) {
            (Atomic::Integer(left), Atomic::Integer(right)) if let Some(result) = self.on_integers(*left, *right) => {
                Ok(Atomic::Integer(result))
            }
            _ if self != Self::IntegerDivide
                && let Some((left, right)) = plain_doubles(left, right) =>
            {
                Ok(Atomic::Double(self.on_doubles(left, right)))
            }
            (Atomic::Decimal(left), Atomic::Decimal(right)) => self.on_fractions(left, right),
            (Atomic::Decimal(left), Atomic::Integer(right)) => self.on_fractions(left, &(*right).into()),
            (Atomic::Integer(left), Atomic::Decimal(right)) => self.on_fractions(&(*left).into(), right),
            _ => self.on_any(left, right, clock),
        }
    }

    /// The result, if it is an integer that fits.
    #[inline]
    pub fn on_integers(self, left: i64, right: i64) -> Option<i64> {
        match self {
            _ if self.divides() => match self {
                Self::IntegerDivide => left.checked_div(right),
                Self::Modulo => left.checked_rem(right),
                _ => None,
            },
            Self::Add => left.checked_add(right),
            Self::Subtract => left.checked_sub(right),
            _ => left.checked_mul(right),
        }
    }

    /// Halves the operators, so that neither half is told apart by a jump table.
    #[inline(always)]
    fn divides(self) -> bool {
        self as u8 >= Self::Divide as u8
    }

    /// For `idiv`, the quotient that has yet to be made an integer.
    #[inline]
    pub fn on_doubles(self, left: f64, right: f64) -> f64 {
        match self {
            _ if self.divides() => {
                if self == Self::Modulo {
                    remainder(left, right)
                } else {
                    left / right
                }
            }
            Self::Add => left + right,
            Self::Subtract => left - right,
            _ => left * right,
        }
    }

    /// For two instances of `xs:decimal` that are not both integers.
    #[inline(always)]
    fn on_fractions(self, left: &Decimal, right: &Decimal) -> Result<Atomic> {
        let result = self.on_decimals(left, right)?;
        Ok(if self == Self::IntegerDivide { Atomic::integer(result) } else { result.into() })
    }

    fn on_any(self, left: &Atomic, right: &Atomic, clock: &Clock) -> Result<Atomic> {
        let (left, right) = (&*left.operand()?, &*right.operand()?);
        let (result, divisor) = match Promoted::of(left, right) {
            Some(Promoted::Doubles(left, right)) => (Atomic::Double(self.on_doubles(left, right)), right),
            // A double has so many more digits than a float that rounding twice is as good as rounding once.
            Some(Promoted::Floats(left, right)) => {
                (Atomic::Float(self.on_doubles(left.into(), right.into()) as f32), right.into())
            }
            Some(Promoted::Decimals(first, second)) => {
                let result = self.on_decimals(&first, &second)?;
                let stays_whole = self != Self::Divide && left.is_integer() && right.is_integer();
                let is_integer = stays_whole || self == Self::IntegerDivide;
                return Ok(if is_integer { Atomic::integer(result) } else { result.into() });
            }
            None => return self.on_times(left, right, clock).unwrap_or_else(|| Err(self.mismatch(left, right))),
        };
        if self == Self::IntegerDivide { whole_quotient(&result, divisor) } else { Ok(result) }
    }

    #[inline(always)]
    fn on_decimals(self, left: &Decimal, right: &Decimal) -> Result<Decimal> {
        let result = match self {
            _ if self.divides() => match self {
                Self::IntegerDivide => left.divide_to(right, 0, Rounding::TowardsZero),
                Self::Modulo => left.remainder(right),
                _ => left.divide(right),
            },
            Self::Add => Some(left + right),
            Self::Subtract => Some(left - right),
            _ => Some(left * right),
        };
        match result.ok_or_else(division_by_zero)? {
            result if result.is_oversized() => Err(too_many_digits()),
            result => Ok(result),
        }
    }

    /// `None` if the operator is not defined on these types.
    fn on_times(self, left: &Atomic, right: &Atomic, clock: &Clock) -> Option<Result<Atomic>> {
        use Atomic::{Duration as Span, Moment as Point};
        match (self, left, right) {
            (_, Span(AtomicType::Duration, _), _) | (_, _, Span(AtomicType::Duration, _)) => None,
            (_, Span(label, left), Span(other, right)) if label == other => self.on_durations(*label, **left, **right),
            (Self::Multiply | Self::Divide, Span(label, duration), number)
            | (Self::Multiply, number, Span(label, duration)) => {
                number.is_numeric().then(|| self.scale(*label, **duration, number))
            }
            (Self::Add | Self::Subtract, Point(label, moment), Span(unit, duration))
            | (Self::Add, Span(unit, duration), Point(label, moment)) => {
                let duration = if self == Self::Add { **duration } else { duration.negated() };
                shift(label.primitive(), *moment, *unit, duration)
            }
            (Self::Subtract, Point(label, left), Point(other, right)) => {
                (label.primitive() == other.primitive() && Moment::is_ordered(*label)).then(|| {
                    Duration::of_length(
                        AtomicType::DayTimeDuration,
                        left.instant(clock.timezone()) - right.instant(clock.timezone()),
                    )
                })
            }
            _ => None,
        }
    }

    fn on_durations(self, label: AtomicType, left: Duration, right: Duration) -> Option<Result<Atomic>> {
        let (left, right) = (left.length(label), right.length(label));
        match self {
            Self::Add => Some(Duration::of_length(label, left + right)),
            Self::Subtract => Some(Duration::of_length(label, left - right)),
            Self::Divide => Some(self.on_decimals(&Decimal::new(left, 0), &Decimal::new(right, 0)).map(Atomic::from)),
            _ => None,
        }
    }

    /// Multiplies or divides a duration by a number.
    fn scale(self, label: AtomicType, duration: Duration, number: &Atomic) -> Result<Atomic> {
        if number.is_nan() {
            return Err(Error::dynamic("FOCA0005", "a duration cannot be multiplied or divided by NaN"));
        }
        let length = Decimal::new(duration.length(label), 0);
        let scaled = match number.to_decimal().or_else(|| Decimal::shortest(number.number())) {
            Some(factor) if self == Self::Multiply => Some((&length * &factor).round(Rounding::HalfUp, 0)),
            Some(divisor) => length.divide_to(&divisor, 0, Rounding::HalfUp),
            None => (self == Self::Divide).then_some(Decimal::ZERO),
        };
        Duration::of_length(label, scaled.and_then(|length| length.to_i128()).ok_or_else(Duration::overflow)?)
    }

    #[cold]
    fn mismatch(self, left: &Atomic, right: &Atomic) -> Error {
        let message = format!("'{}' cannot be applied to {} and {}", self.symbol(), left.describe(), right.describe());
        let error = Error::dynamic("XPTY0004", message);
        match left.as_text().or(right.as_text()) {
            Some(_) => error.with_help("convert the string with number(), or join strings with ||"),
            None => error,
        }
    }
}

/// The general remainder is a slow routine, and XSLT 1.0 counts in doubles.
#[inline]
fn remainder(left: f64, right: f64) -> f64 {
    if right >= 1.0 && left as u32 as f64 == left && right as u32 as f64 == right {
        f64::from(left as u32 % right as u32).copysign(left)
    } else {
        left % right
    }
}

fn shift(label: AtomicType, moment: Moment, unit: AtomicType, duration: Duration) -> Option<Result<Atomic>> {
    let shifted = match (label, unit) {
        (AtomicType::DateTime | AtomicType::Date, _) | (AtomicType::Time, AtomicType::DayTimeDuration) => {
            moment.plus(duration, label)
        }
        _ => return None,
    };
    Some(shifted.map(|moment| Atomic::Moment(label, moment)))
}

fn whole_quotient(quotient: &Atomic, divisor: f64) -> Result<Atomic> {
    if divisor == 0.0 {
        return Err(division_by_zero());
    }
    let whole = Decimal::exactly(quotient.number().trunc());
    whole.map(Atomic::integer).ok_or_else(|| Error::dynamic("FOAR0002", format!("'idiv' cannot give {quotient}")))
}

#[cold]
fn division_by_zero() -> Error {
    Error::dynamic("FOAR0001", "division by zero")
}

#[cold]
fn too_many_digits() -> Error {
    Error::dynamic("FOAR0002", "a number has too many digits")
        .with_help("round it as it grows, or compute with xs:double")
}
