//! `fn:format-number`. It rounds the digits that it is about to write, so it is exact for every type.

use super::number_picture::{NumberPicture, SubPicture};
use super::{flawed, parsed};
use crate::ir::{DecimalFormat, StaticContext};
use crate::model::atomic::{Arithmetic, Decimal};
use crate::model::{Atomic, Error, Result, Text, lexical};
use crate::runtime::Context;

pub fn format(context: &mut Context, number: Option<Atomic>, picture: Text, name: Option<Text>) -> Result<String> {
    let format = decimal_format(context.static_context(), name.as_deref())?;
    let parse = || NumberPicture::parse(&picture, format.signs).map_err(|flaw| flawed("FODF1310", &picture, flaw));
    let picture = parsed(context, (picture.clone(), format.signs), parse)?;
    let Some(mut number) = number.filter(|number| !number.is_nan()) else { return Ok(format.nan.to_string()) };

    let mut out = String::with_capacity(USUAL_LENGTH);
    let picture = match (is_negative(&number), &picture.negative) {
        (false, _) => &picture.positive,
        (true, Some(negative)) => negative,
        (true, None) => {
            out.push(format.minus);
            &picture.positive
        }
    };
    if let Some(factor) = picture.factor {
        number = Arithmetic::Multiply.apply(&number, &factor.into(), context.clock())?;
    }
    out.push_str(&picture.prefix);
    match Digits::of(&number) {
        Some(digits) => digits.write(picture, format, &mut out),
        None => out.push_str(&format.infinity),
    }
    out.push_str(&picture.suffix);
    Ok(out)
}

/// Room for most results, in bytes.
const USUAL_LENGTH: usize = 24;

pub fn decimal_format<'a>(static_context: &'a StaticContext, name: Option<&str>) -> Result<&'a DecimalFormat> {
    let unknown = || Error::dynamic("FODF1280", format!("no decimal format is named '{}'", name.unwrap_or_default()));
    let name =
        name.map(|name| static_context.namespaces.resolve(lexical::trim(name)).ok_or_else(unknown)).transpose()?;
    static_context.decimal_formats.get(&name).ok_or_else(unknown)
}

/// Negative zero counts.
fn is_negative(number: &Atomic) -> bool {
    number.to_decimal().map_or_else(|| number.number().is_sign_negative(), |exact| exact.is_negative())
}

/// The size of a number.
struct Digits {
    /// ASCII. The first is not zero.
    digits: Vec<u8>,
    /// How many digits precede the point. It may lie beyond either end.
    point: isize,
}

impl Digits {
    /// The fewest digits that identify a number, if it is finite.
    fn of(number: &Atomic) -> Option<Self> {
        let mut digits = match number {
            Atomic::Double(value) if let Some(brief) = Decimal::brief(*value) => brief.to_string(),
            Atomic::Double(value) => value.is_finite().then(|| value.to_string())?,
            Atomic::Float(value) => value.is_finite().then(|| value.to_string())?,
            exact => exact.to_string(),
        }
        .into_bytes();
        let fraction = digits.iter().rev().position(|sign| *sign == b'.').unwrap_or(0);
        digits.retain(u8::is_ascii_digit);
        digits.drain(..digits.iter().take_while(|digit| **digit == b'0').count());
        Some(Self { point: digits.len() as isize - fraction as isize, digits })
    }

    fn write(mut self, picture: &SubPicture, format: &DecimalFormat, out: &mut String) {
        let mut power = 0;
        if let Some(exponent) = picture.exponent.as_ref().filter(|_| !self.digits.is_empty()) {
            power = self.point - exponent.scaling as isize;
            self.point -= power;
        }
        self.round(picture.fraction.places);
        let (whole, fraction) = self.split();
        picture.whole.write(whole, out);
        if picture.fraction.least > 0 || fraction.iter().any(|digit| *digit != b'0') {
            out.push(format.signs.point);
            picture.fraction.write_fraction(fraction, out);
        }
        if let Some(exponent) = &picture.exponent {
            out.push(format.signs.exponent);
            out.extend((power < 0).then_some(format.minus));
            exponent.digits.write(power.unsigned_abs().to_string().as_bytes(), out);
        }
    }

    /// Rounds half to even, to so many places after the point.
    fn round(&mut self, places: usize) {
        let Ok(count) = usize::try_from(self.point + places as isize) else {
            *self = Self { digits: Vec::new(), point: 0 };
            return;
        };
        let Some((kept, [first, rest @ ..])) = self.digits.split_at_checked(count) else { return };
        let is_odd = kept.last().is_some_and(|digit| digit % 2 == 1);
        let goes_up = *first > b'5' || (*first == b'5' && (is_odd || rest.iter().any(|digit| *digit != b'0')));
        self.digits.truncate(count);
        if goes_up {
            while self.digits.pop_if(|digit| *digit == b'9').is_some() {}
            match self.digits.last_mut() {
                Some(last) => *last += 1,
                None => *self = Self { digits: vec![b'1'], point: self.point + 1 },
            }
        }
    }

    /// The digits on either side of the point, with the zeros between it and them.
    fn split(&mut self) -> (&[u8], &[u8]) {
        let whole = self.point.max(0) as usize;
        self.digits.splice(..0, (self.point..0).map(|_| b'0'));
        self.digits.resize(self.digits.len().max(whole), b'0');
        self.digits.split_at(whole)
    }
}
