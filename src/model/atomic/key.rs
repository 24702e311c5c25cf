//! Atomic values as keys: `op:same-key`, and a hash that agrees with it.

use std::hash::{Hash, Hasher};

use super::{Atomic, AtomicType, Clock, Decimal, Timezone};

/// A value that is compared, and hashed, as the key of a map is.
#[derive(Clone, Debug)]
pub struct Key(pub Atomic);

/// Finds a `Key` without cloning the value.
pub struct BorrowedKey<'a>(&'a Atomic);

/// One form for each number, whatever its type.
#[derive(PartialEq, Hash)]
enum ExactNumber {
    Integer(i64),
    /// The bits of any other number that a double holds exactly.
    Double(u64),
    Decimal(Decimal),
}

impl ExactNumber {
    fn of(value: &Atomic) -> Option<Self> {
        match value {
            Atomic::Integer(value) => Some(Self::Integer(*value)),
            Atomic::Double(_) | Atomic::Float(_) => value.to_double().map(Self::of_double),
            _ => value.to_decimal().map(Self::of_decimal),
        }
    }

    fn of_double(value: f64) -> Self {
        if value as i64 as i128 == value as i128 && value.fract() == 0.0 {
            Self::Integer(value as i64)
        } else {
            Self::Double(if value.is_nan() { f64::NAN } else { value }.to_bits())
        }
    }

    fn of_decimal(value: Decimal) -> Self {
        if let Some(integer) = value.to_i64() {
            return Self::Integer(integer);
        }
        let nearest = value.to_f64();
        if Decimal::exactly(nearest).as_ref() == Some(&value) { Self::of_double(nearest) } else { Self::Decimal(value) }
    }
}

impl Atomic {
    pub fn as_key(&self) -> BorrowedKey<'_> {
        BorrowedKey(self)
    }

    /// `op:same-key`: an equality that needs no context, never fails and is transitive.
    #[inline]
    pub fn is_same_key(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Integer(left), Self::Integer(right)) => left == right,
            (Self::String(left), Self::String(right)) => left == right,
            (Self::QName(left), Self::QName(right)) => left == right,
            _ => self.is_same_rarer_key(other),
        }
    }

    #[inline(never)]
    fn is_same_rarer_key(&self, other: &Self) -> bool {
        match (self, other) {
            _ if let Some(text) = self.as_text() => other.as_text() == Some(text),
            (Self::Moment(_, left), Self::Moment(_, right))
                if left.timezone().is_some() != right.timezone().is_some() =>
            {
                false
            }
            _ if self.is_numeric() => other.is_numeric() && ExactNumber::of(self) == ExactNumber::of(other),
            _ => self.equals(other, &Default::default(), &Clock::new(None, Some(Timezone::UTC))) == Some(true),
        }
    }
}

impl Hash for BorrowedKey<'_> {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        match self.0 {
            Atomic::Integer(value) => ExactNumber::Integer(*value).hash(state),
            Atomic::String(text) => text.hash(state),
            _ => self.hash_rarer(state),
        }
    }
}

impl BorrowedKey<'_> {
    #[inline(never)]
    fn hash_rarer<H: Hasher>(&self, state: &mut H) {
        match self.0 {
            Atomic::Boolean(value) => value.hash(state),
            Atomic::QName(name) => name.hash(state),
            Atomic::Moment(label, moment) => (label.primitive(), moment.instant(Timezone::UTC)).hash(state),
            Atomic::Duration(_, duration) => (AtomicType::Duration, duration).hash(state),
            Atomic::Binary(_, binary) => binary.as_bytes().hash(state),
            value => match value.as_text() {
                Some(text) => text.hash(state),
                None => ExactNumber::of(value).into_iter().for_each(|number| number.hash(state)),
            },
        }
    }
}

impl hashbrown::Equivalent<Key> for BorrowedKey<'_> {
    #[inline]
    fn equivalent(&self, key: &Key) -> bool {
        self.0.is_same_key(&key.0)
    }
}

impl Hash for Key {
    #[inline]
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.as_key().hash(state);
    }
}

impl PartialEq for Key {
    #[inline]
    fn eq(&self, other: &Self) -> bool {
        self.0.is_same_key(&other.0)
    }
}

impl Eq for Key {}
