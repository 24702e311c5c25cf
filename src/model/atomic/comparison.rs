//! Equality and order of atomic values, and the operators built on them.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::number::{Promoted, plain_doubles};
use super::{Atomic, AtomicType, Clock, Moment};
use crate::model::{Collation, Error, Namespaces, Result};

/// Each is the set of the orders in which it holds: a bit for greater, equal and less.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Comparison {
    Equal = 0b010,
    NotEqual = 0b101,
    Less = 0b001,
    LessOrEqual = 0b011,
    Greater = 0b100,
    GreaterOrEqual = 0b110,
}

/// How one value stands to another.
enum Relation {
    /// `None` where one is NaN.
    Ordered(Option<Ordering>),
    /// The type knows only whether two values are equal.
    Unordered(bool),
    Incomparable,
}

impl Comparison {
    /// Whether it asks which value is the greater, and not whether they are equal.
    #[inline]
    pub fn is_ordering(self) -> bool {
        !matches!(self, Self::Equal | Self::NotEqual)
    }

    #[inline]
    pub fn holds(self, ordering: Ordering) -> bool {
        self as u8 >> (ordering as i8 + 1) & 1 == 1
    }

    /// As `holds`, where `None` is the order of NaN and any number.
    #[inline]
    pub fn holds_partially(self, ordering: Option<Ordering>) -> bool {
        ordering.map_or(self == Self::NotEqual, |ordering| self.holds(ordering))
    }

    /// The same for two doubles, without a branch.
    #[inline(always)]
    pub fn on_doubles(self, left: f64, right: f64) -> bool {
        let order = u8::from(left < right) | u8::from(left > right) << 2;
        if self == Self::NotEqual { left != right } else { self as u8 & (order | u8::from(left == right) << 1) != 0 }
    }

    /// The comparison that gives the same answer when the operands change sides.
    pub fn reversed(self) -> Self {
        match self {
            Self::Equal | Self::NotEqual => self,
            Self::Less => Self::Greater,
            Self::LessOrEqual => Self::GreaterOrEqual,
            Self::Greater => Self::Less,
            Self::GreaterOrEqual => Self::LessOrEqual,
        }
    }

    /// A value comparison, such as `eq`. An untyped value is taken for a string.
    #[inline]
    pub fn values(self, left: &Atomic, right: &Atomic, collation: &Collation, clock: &Clock) -> Result<bool> {
        match (left, right, self) {
            (Atomic::Integer(left), Atomic::Integer(right), _) => Ok(self.holds(left.cmp(right))),
            (Atomic::String(left), Atomic::String(right), Self::Equal | Self::NotEqual) => {
                Ok(collation.equal_texts(left, right) == (self == Self::Equal))
            }
            (Atomic::String(left), Atomic::String(right), _) => Ok(self.holds(collation.compare_texts(left, right))),
            _ if let Some((left, right)) = plain_doubles(left, right) => {
                Ok(self.holds_partially(left.partial_cmp(&right)))
            }
            _ => self.rarer_values(left, right, collation, clock),
        }
    }

    fn rarer_values(self, left: &Atomic, right: &Atomic, collation: &Collation, clock: &Clock) -> Result<bool> {
        match (left, right, self) {
            (Atomic::Decimal(left), Atomic::Decimal(right), _) => Ok(self.holds(left.cmp(right))),
            (Atomic::Decimal(left), Atomic::Integer(right), _) => Ok(self.holds(left.cmp(&(*right).into()))),
            (_, _, Self::Equal | Self::NotEqual) => match left.equals(right, collation, clock) {
                Some(equal) => Ok(equal == (self == Self::Equal)),
                None => Err(incomparable(left, right)),
            },
            _ => left.order(right, collation, clock).map(|ordering| self.holds_partially(ordering)),
        }
    }
}

impl Atomic {
    /// The order that `lt` goes by: `None` if either is NaN, and `XPTY0004` if the types have none.
    pub fn order(&self, other: &Self, collation: &Collation, clock: &Clock) -> Result<Option<Ordering>> {
        match self.relation(other, collation, clock) {
            Relation::Ordered(ordering) => Ok(ordering),
            Relation::Unordered(_) => {
                let message = format!("{} and {} have no order", self.describe(), other.describe());
                Err(Error::dynamic("XPTY0004", message).with_help("they can only be tested for equality"))
            }
            Relation::Incomparable => Err(incomparable(self, other)),
        }
    }

    /// As `order`, but NaN comes before every other number.
    #[inline]
    pub fn sort_order(&self, other: &Self, collation: &Collation, clock: &Clock) -> Result<Ordering> {
        Ok(self.order(other, collation, clock)?.unwrap_or_else(|| other.is_nan().cmp(&self.is_nan())))
    }

    /// The answer of `eq`, or `None` if the types cannot be compared.
    #[inline]
    pub fn equals(&self, other: &Self, collation: &Collation, clock: &Clock) -> Option<bool> {
        if let (Self::Integer(left), Self::Integer(right)) = (self, other) {
            return Some(left == right);
        }
        if let (Some(left), Some(right)) = (self.as_text(), other.as_text()) {
            return Some(collation.equal_texts(left, right));
        }
        match self.relation(other, collation, clock) {
            Relation::Ordered(ordering) => Some(ordering == Some(Ordering::Equal)),
            Relation::Unordered(equal) => Some(equal),
            Relation::Incomparable => None,
        }
    }

    fn relation(&self, other: &Self, collation: &Collation, clock: &Clock) -> Relation {
        if let (Some(left), Some(right)) = (self.as_text(), other.as_text()) {
            return Relation::Ordered(Some(collation.compare_texts(left, right)));
        }
        Relation::Ordered(match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left.partial_cmp(right),
            (Self::Boolean(left), Self::Boolean(right)) => left.partial_cmp(right),
            (Self::QName(left), Self::QName(right)) => return Relation::Unordered(left == right),
            (Self::Binary(label, left), Self::Binary(other, right)) if label == other => {
                left.as_bytes().partial_cmp(right.as_bytes())
            }
            (Self::Duration(label, left), Self::Duration(other, right)) => {
                if label != other || *label == AtomicType::Duration {
                    return Relation::Unordered(left == right);
                }
                left.length(*label).partial_cmp(&right.length(*label))
            }
            (Self::Moment(label, left), Self::Moment(other, right)) if label.primitive() == other.primitive() => {
                let ordering = left.instant(clock.timezone()).cmp(&right.instant(clock.timezone()));
                if !Moment::is_ordered(*label) {
                    return Relation::Unordered(ordering.is_eq());
                }
                Some(ordering)
            }
            _ => match Promoted::of(self, other) {
                Some(Promoted::Doubles(left, right)) => left.partial_cmp(&right),
                Some(Promoted::Floats(left, right)) => left.partial_cmp(&right),
                Some(Promoted::Decimals(left, right)) => left.partial_cmp(&right),
                None => return Relation::Incomparable,
            },
        })
    }

    /// The value as a general comparison with `other` takes it: an untyped value takes the type of the other.
    #[inline]
    pub fn facing(&self, other: &Self, namespaces: &Namespaces) -> Result<Cow<'_, Self>> {
        let target = match (self, other) {
            (_, Self::String(_) | Self::Untyped(_) | Self::DerivedString(..)) => return Ok(Cow::Borrowed(self)),
            (Self::DerivedString(..), Self::AnyUri(_)) => return Ok(Cow::Borrowed(self)),
            _ if !self.is_cast_on_demand() => return Ok(Cow::Borrowed(self)),
            (_, Self::Duration(label, _)) => *label,
            _ if other.is_numeric() => AtomicType::Double,
            _ => other.atomic_type().primitive(),
        };
        self.cast(target, namespaces).map(Cow::Owned)
    }
}

#[cold]
fn incomparable(left: &Atomic, right: &Atomic) -> Error {
    Error::dynamic("XPTY0004", format!("{} cannot be compared with {}", left.describe(), right.describe()))
        .with_help("convert one to the type of the other, for example with number() or string()")
}
