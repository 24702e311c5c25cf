//! Casting from one atomic type to another.

use super::{Atomic, AtomicType, Binary, Decimal, Duration, Moment, Rounding, floating};
use crate::model::{Error, Namespaces, QName, Result, Text, lexical};

impl Atomic {
    /// `cast as`. The namespaces serve a cast to `xs:QName`, in which no prefix means the default namespace.
    pub fn cast(&self, target: AtomicType, namespaces: &Namespaces) -> Result<Self> {
        match (self, target) {
            (Self::String(text) | Self::Untyped(text), AtomicType::Integer)
                if let Some(number) = text.short_number() =>
            {
                Ok(Self::Integer(number.into()))
            }
            (Self::String(text) | Self::Untyped(text), AtomicType::Double)
                if let Some(number) = floating::read_double(text) =>
            {
                Ok(Self::Double(number))
            }
            (Self::Integer(value), AtomicType::Double) => Ok(Self::Double(*value as f64)),
            (Self::Integer(value), AtomicType::Decimal) => Ok(Self::Decimal((*value).into())),
            (Self::Double(value), AtomicType::Integer) if value.abs() < 1e18 => Ok(Self::Integer(*value as i64)),
            _ => self.cast_by_table(target, namespaces).map_err(|error| error.of_value(self)),
        }
    }

    fn cast_by_table(&self, target: AtomicType, namespaces: &Namespaces) -> Result<Self> {
        let cast = match (self, target) {
            _ if self.atomic_type() == target => Some(self.clone()),
            (_, AtomicType::String) => Some(Self::String(self.to_text())),
            (_, AtomicType::Untyped) => Some(Self::Untyped(self.to_text())),
            (_, AtomicType::Numeric) if self.is_numeric() => Some(self.clone()),
            (_, AtomicType::Numeric) => return self.cast(AtomicType::Double, namespaces),
            (_, AtomicType::Error) => None,
            (_, AtomicType::AnyAtomic | AtomicType::Notation) => {
                return Err(Error::compile("XPST0080", format!("nothing can be cast to {target}")));
            }
            _ if let Some(text) = self.as_lexical_form() => parse(text, target, namespaces).transpose()?,
            _ if target.derives_from(AtomicType::String) => restrict_string(&self.to_text(), target),
            _ => self.recast(target)?,
        };
        cast.ok_or_else(|| Error::dynamic("FORG0001", format!("{} is not a valid {target}", self.describe())))
    }

    /// A cast in which no string takes part. `None` if the value lies outside the target.
    fn recast(&self, target: AtomicType) -> Result<Option<Self>> {
        use AtomicType::{Base64Binary, Boolean, Date, DateTime, Double, Float, HexBinary, Numeric, Time};
        Ok(match (self, target.primitive()) {
            (Self::Boolean(value), _) if target.derives_from(Numeric) => {
                Self::Integer((*value).into()).recast(target)?
            }
            (_, Boolean) if self.is_numeric() => self.truth().map(Self::Boolean),
            (_, Double) if self.is_numeric() => self.to_double().map(Self::Double),
            (_, Float) if self.is_numeric() => self.to_float().map(Self::Float),
            (_, AtomicType::Decimal) if self.is_numeric() => restrict_decimal(self.to_exact(target)?, target),
            (Self::Duration(_, value), AtomicType::Duration) => {
                Some(Self::Duration(target, value.project(target).into()))
            }
            (Self::Binary(_, bytes), HexBinary | Base64Binary) => Some(Self::Binary(target, bytes.clone())),
            (Self::Moment(source, moment), _)
                if is_moment(target) && (source.derives_from(DateTime) || (*source == Date && target != Time)) =>
            {
                restrict_moment(moment.project(target), target)
            }
            _ => return Err(Error::dynamic("XPTY0004", format!("{} cannot be cast to {target}", self.describe()))),
        })
    }

    /// The value of a number, less its fraction unless the target is `xs:decimal` itself.
    fn to_exact(&self, target: AtomicType) -> Result<Decimal> {
        let keeps_fraction = target == AtomicType::Decimal;
        let exact = match self.to_decimal() {
            Some(value) if keeps_fraction => Some(value),
            Some(value) => Some(value.round(Rounding::TowardsZero, 0)),
            None => Decimal::exactly(if keeps_fraction { self.number() } else { self.number().trunc() }),
        };
        exact.ok_or_else(|| Error::dynamic("FOCA0002", format!("{} cannot be cast to {target}", self.describe())))
    }
}

fn is_moment(label: AtomicType) -> bool {
    use AtomicType::{GDay, GMonth, GMonthDay, GYear, GYearMonth};
    Moment::is_ordered(label) || matches!(label, GYearMonth | GYear | GMonthDay | GMonth | GDay)
}

/// `None` if the text is no lexical form of the target.
fn parse(text: &Text, target: AtomicType, namespaces: &Namespaces) -> Option<Result<Atomic>> {
    let trimmed = lexical::trim(text);
    let value = match target.primitive() {
        AtomicType::Double => Atomic::Double(floating::parse(trimmed)?),
        AtomicType::Float => Atomic::Float(floating::parse(trimmed)?),
        AtomicType::Decimal if target != AtomicType::Decimal && trimmed.contains('.') => return None,
        AtomicType::Decimal => restrict_decimal(Decimal::parse(trimmed)?, target)?,
        AtomicType::String => restrict_string(text, target)?,
        AtomicType::AnyUri => Atomic::AnyUri(text.share(&lexical::normalize_space(text))),
        AtomicType::Boolean => match trimmed {
            "true" | "1" => Atomic::Boolean(true),
            "false" | "0" => Atomic::Boolean(false),
            _ => return None,
        },
        AtomicType::HexBinary | AtomicType::Base64Binary => Atomic::Binary(target, Binary::parse(trimmed, target)?),
        AtomicType::QName => return lexical::split_qname(trimmed).map(|name| resolve(name, namespaces)),
        AtomicType::Duration => {
            return Some(Duration::parse(trimmed, target)?.map(|duration| Atomic::Duration(target, duration.into())));
        }
        _ => return Moment::parse(trimmed, target)?.map(|moment| restrict_moment(moment, target)).transpose(),
    };
    Some(Ok(value))
}

fn resolve((prefix, local): (&str, &str), namespaces: &Namespaces) -> Result<Atomic> {
    match namespaces.uri(prefix) {
        None if !prefix.is_empty() => Err(Error::dynamic("FONS0004", format!("the prefix '{prefix}' is not declared"))),
        uri => Ok(QName::new(prefix, uri.unwrap_or(""), local).into()),
    }
}

fn restrict_moment(moment: Moment, target: AtomicType) -> Option<Atomic> {
    (target != AtomicType::DateTimeStamp || moment.timezone().is_some()).then_some(Atomic::Moment(target, moment))
}

/// The value is whole, unless the target is `xs:decimal` itself.
fn restrict_decimal(value: Decimal, target: AtomicType) -> Option<Atomic> {
    let signed = |bits: u32| -(1 << (bits - 1))..=(1 << (bits - 1)) - 1;
    let unsigned = |bits: u32| 0..=(1 << bits) - 1;
    let range = match target {
        AtomicType::NonPositiveInteger => i128::MIN..=0,
        AtomicType::NegativeInteger => i128::MIN..=-1,
        AtomicType::NonNegativeInteger => 0..=i128::MAX,
        AtomicType::PositiveInteger => 1..=i128::MAX,
        AtomicType::Long => signed(64),
        AtomicType::Int => signed(32),
        AtomicType::Short => signed(16),
        AtomicType::Byte => signed(8),
        AtomicType::UnsignedLong => unsigned(64),
        AtomicType::UnsignedInt => unsigned(32),
        AtomicType::UnsignedShort => unsigned(16),
        AtomicType::UnsignedByte => unsigned(8),
        AtomicType::Integer => return Some(Atomic::integer(value)),
        _ => return Some(Atomic::Decimal(value)),
    };
    let saturated = value.to_i128().unwrap_or(if value.is_negative() { i128::MIN } else { i128::MAX });
    range.contains(&saturated).then(|| Atomic::DerivedInteger(target, value.into()))
}

fn restrict_string(text: &Text, target: AtomicType) -> Option<Atomic> {
    let text = match target {
        AtomicType::NormalizedString => text.replace(lexical::is_space, " ").into(),
        _ => text.share(&lexical::normalize_space(text)),
    };
    let is_token = || !text.is_empty() && text.chars().all(|next| next == ':' || lexical::is_name_char(next));
    let is_valid = match target {
        AtomicType::NormalizedString | AtomicType::Token => true,
        AtomicType::Language => is_language(&text),
        AtomicType::NmToken => is_token(),
        AtomicType::Name => is_token() && text.starts_with(|first| first == ':' || lexical::is_name_start(first)),
        _ => lexical::is_ncname(&text),
    };
    is_valid.then(|| Atomic::DerivedString(target, text.into()))
}

fn is_language(text: &str) -> bool {
    text.split('-').enumerate().all(|(index, part)| {
        let is_allowed = |byte: u8| byte.is_ascii_alphabetic() || (index > 0 && byte.is_ascii_digit());
        (1..=8).contains(&part.len()) && part.bytes().all(is_allowed)
    })
}
