//! Atomic values: numbers, strings, names, dates, durations and binaries.

mod arithmetic;
mod atomic_type;
mod binary;
pub mod calendar;
mod cast;
mod clock;
mod comparison;
mod decimal;
mod duration;
mod floating;
mod ietf_date;
mod key;
mod moment;
mod moment_syntax;
mod number;
mod scanner;
#[cfg(test)]
mod tests;
mod xpath1;

use std::fmt;

use triomphe::Arc;

use super::{QName, Text};

pub use arithmetic::Arithmetic;
pub use atomic_type::AtomicType;
pub use binary::Binary;
pub use clock::Clock;
pub use comparison::Comparison;
pub use decimal::{Decimal, Rounding, SmallDecimal};
pub use duration::Duration;
pub use floating::{double_in, parse_double, read_double};
pub use key::Key;
pub use moment::{Moment, Timezone};
pub use number::round_double;
pub use xpath1::read_xpath1;

/// A value with its type. Where a variant serves several types, it carries the one that labels the value.
///
/// The tag fills a word, here and so in `Item` and `Sequence`. With a tag of one byte, the other 23 are moved by
/// overlapping loads, each of which waits for the stores before it. What does not fit in two more words is boxed.
#[repr(u64)]
pub enum Atomic {
    /// Every `xs:integer` that fits.
    Integer(i64),
    Double(f64),
    Float(f32),
    Boolean(bool),
    String(Text),
    Untyped(Text),
    AnyUri(Text),
    QName(QName),
    Decimal(Decimal),
    /// An `xs:integer` that does not fit in an `i64`. Made by `Atomic::integer`.
    BigInteger(Decimal),
    /// An `xs:long`, an `xs:positiveInteger` and so on.
    DerivedInteger(AtomicType, Arc<Decimal>),
    /// An `xs:token`, an `xs:NCName` and so on.
    DerivedString(AtomicType, Arc<Text>),
    /// An `xs:dateTime`, or a part of one: `xs:date`, `xs:time`, `xs:gYear` and so on.
    Moment(AtomicType, Moment),
    Duration(AtomicType, Arc<Duration>),
    Binary(AtomicType, Binary),
}

/// How many characters of a value a message quotes.
const LONGEST_QUOTE: usize = 40;

impl Atomic {
    /// The `xs:integer` for a whole number of any size.
    pub fn integer(whole: Decimal) -> Self {
        whole.to_i64().map_or(Self::BigInteger(whole), Self::Integer)
    }

    #[inline]
    pub fn atomic_type(&self) -> AtomicType {
        use AtomicType::{AnyUri, Boolean, Decimal, Double, Float, Integer, QName, String, Untyped};
        const UNLABELLED: [AtomicType; 10] =
            [Integer, Double, Float, Boolean, String, Untyped, AnyUri, QName, Decimal, Integer];
        // Numbering the variants in order compiles to reading the tag, where a `match` on them would be a jump table.
        let variant: usize = match self {
            Self::Integer(_) => 0,
            Self::Double(_) => 1,
            Self::Float(_) => 2,
            Self::Boolean(_) => 3,
            Self::String(_) => 4,
            Self::Untyped(_) => 5,
            Self::AnyUri(_) => 6,
            Self::QName(_) => 7,
            Self::Decimal(_) => 8,
            Self::BigInteger(_) => 9,
            Self::DerivedInteger(..) => 10,
            Self::DerivedString(..) => 11,
            Self::Moment(..) => 12,
            Self::Duration(..) => 13,
            Self::Binary(..) => 14,
        };
        UNLABELLED.get(variant).copied().unwrap_or_else(|| self.label())
    }

    #[inline(never)]
    fn label(&self) -> AtomicType {
        match self {
            Self::DerivedInteger(label, _)
            | Self::DerivedString(label, _)
            | Self::Moment(label, _)
            | Self::Duration(label, _)
            | Self::Binary(label, _) => *label,
            _ => AtomicType::AnyAtomic,
        }
    }

    #[inline(never)]
    fn clone_other(&self) -> Self {
        match self {
            Self::Untyped(text) => Self::Untyped(text.clone()),
            Self::QName(name) => Self::QName(name.clone()),
            Self::Decimal(value) => Self::Decimal(value.clone()),
            _ => self.clone_rarer(),
        }
    }

    #[inline(never)]
    fn clone_rarer(&self) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(*value),
            Self::Double(value) => Self::Double(*value),
            Self::Float(value) => Self::Float(*value),
            Self::Boolean(value) => Self::Boolean(*value),
            Self::String(text) => Self::String(text.clone()),
            Self::Untyped(text) => Self::Untyped(text.clone()),
            Self::AnyUri(text) => Self::AnyUri(text.clone()),
            Self::QName(name) => Self::QName(name.clone()),
            Self::Decimal(value) => Self::Decimal(value.clone()),
            Self::BigInteger(value) => Self::BigInteger(value.clone()),
            Self::DerivedInteger(label, value) => Self::DerivedInteger(*label, value.clone()),
            Self::DerivedString(label, text) => Self::DerivedString(*label, text.clone()),
            Self::Moment(label, moment) => Self::Moment(*label, *moment),
            Self::Duration(label, duration) => Self::Duration(*label, duration.clone()),
            Self::Binary(label, binary) => Self::Binary(*label, binary.clone()),
        }
    }

    /// About how many bytes an operation on it may have to walk.
    #[inline]
    pub fn bulk(&self) -> usize {
        match self {
            Self::String(text) | Self::Untyped(text) => text.len(),
            Self::BigInteger(number) | Self::Decimal(number) => number.bulk(),
            _ => 0,
        }
    }

    /// The effective boolean value, if the type has one.
    #[inline]
    pub fn truth(&self) -> Option<bool> {
        match self {
            Self::Boolean(value) => Some(*value),
            Self::Integer(value) => Some(*value != 0),
            Self::Double(value) => Some(*value != 0.0 && !value.is_nan()),
            Self::Float(value) => Some(*value != 0.0 && !value.is_nan()),
            _ if let Some(value) = self.held_decimal() => Some(!value.is_zero()),
            _ => self.as_text().map(|text| !text.is_empty()),
        }
    }

    /// Whether this is text that an operator or a function casts to the type that it needs.
    #[inline]
    pub fn is_cast_on_demand(&self) -> bool {
        matches!(self, Self::Untyped(_) | Self::DerivedString(AtomicType::LooseString, _))
    }

    /// The characters of a string, an untyped value or a URI.
    #[inline]
    pub fn as_text(&self) -> Option<&Text> {
        match self {
            Self::String(text) | Self::Untyped(text) | Self::AnyUri(text) => Some(text),
            Self::DerivedString(_, text) => Some(text),
            _ => None,
        }
    }

    /// The same without URIs: the values that are cast by reading their characters.
    #[inline]
    pub fn as_lexical_form(&self) -> Option<&Text> {
        self.as_text().filter(|_| !matches!(self, Self::AnyUri(_)))
    }

    /// The value of any instance of `xs:decimal` but an `Integer`.
    #[inline(always)]
    fn held_decimal(&self) -> Option<&Decimal> {
        match self {
            Self::Decimal(value) | Self::BigInteger(value) => Some(value),
            Self::DerivedInteger(_, value) => Some(value),
            _ => None,
        }
    }

    /// The value cast to `xs:string`.
    #[inline]
    pub fn to_text(&self) -> Text {
        self.as_text().map_or_else(|| self.printed(), Text::clone)
    }

    fn printed(&self) -> Text {
        match self {
            Self::Integer(value) => Text::of_integer(*value),
            Self::Double(value) if let Some(whole) = floating::plain_integer(*value) => Text::of_integer(whole),
            Self::Boolean(value) => if *value { "true" } else { "false" }.into(),
            _ => self.to_string().into(),
        }
    }

    /// As `to_text`, keeping a string's buffer unshared so that it can still grow in place.
    #[inline]
    pub fn into_text(self) -> Text {
        match self {
            Self::String(text) | Self::Untyped(text) | Self::AnyUri(text) => text,
            _ => self.to_text(),
        }
    }

    /// A few words on the value, for messages: `the xs:integer 4`.
    pub fn describe(&self) -> String {
        let text = self.to_text();
        let shown = text.characters(0..LONGEST_QUOTE);
        let cut = if shown.len() < text.len() { "..." } else { "" };
        let quote = if self.as_text().is_some() { "\"" } else { "" };
        let shown = shown.replace(char::is_control, " ");
        format!("the {} {quote}{shown}{cut}{quote}", self.atomic_type())
    }
}

/// The commonest types are few enough to be told apart without a jump table.
impl Clone for Atomic {
    #[inline]
    fn clone(&self) -> Self {
        match self {
            Self::Integer(value) => Self::Integer(*value),
            Self::Double(value) => Self::Double(*value),
            Self::String(text) => Self::String(text.clone()),
            _ => self.clone_other(),
        }
    }
}

/// The value cast to `xs:string`.
impl fmt::Display for Atomic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Integer(value) => value.fmt(out),
            Self::Double(value) => floating::write_double(*value, out),
            Self::Float(value) => floating::write(*value, out),
            Self::Boolean(value) => value.fmt(out),
            Self::String(text) | Self::Untyped(text) | Self::AnyUri(text) => out.write_str(text),
            Self::DerivedString(_, text) => out.write_str(text),
            Self::QName(name) => out.write_str(name.lexical()),
            Self::Decimal(value) | Self::BigInteger(value) => value.fmt(out),
            Self::DerivedInteger(_, value) => value.fmt(out),
            Self::Moment(label, moment) => moment.write(*label, out),
            Self::Duration(label, duration) => duration.write(*label, out),
            Self::Binary(label, binary) => binary.write(*label, out),
        }
    }
}

impl fmt::Debug for Atomic {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&self.describe())
    }
}

macro_rules! atomic_from {
    ($($source:ty => $variant:ident),*) => {$(
        impl From<$source> for Atomic {
            #[inline]
            fn from(value: $source) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

atomic_from!(i64 => Integer, f64 => Double, bool => Boolean, Decimal => Decimal, QName => QName);
atomic_from!(Text => String, String => String, &str => String);

impl From<usize> for Atomic {
    #[inline]
    fn from(value: usize) -> Self {
        i64::try_from(value).map_or_else(|_| Self::BigInteger(Decimal::new(value as i128, 0)), Self::Integer)
    }
}
