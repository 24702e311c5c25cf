//! The text of `xsl:number`: a list of integers in a format such as `A.1 (i)`.

use super::digits::Grouping;
use super::numbering::{Numbering, Style};
use super::parsed;
use crate::library::xslt::{boolean, options};
use crate::limits;
use crate::model::atomic::{Arithmetic, Decimal, Rounding};
use crate::model::category::DigitFamily;
use crate::model::{Array, Atomic, Error, Result, Text, category, lexical};
use crate::runtime::Context;

/// The attributes that say how to write the numbers. Every language falls back to English.
pub const NUMBER_OPTIONS: [&str; 7] =
    ["format", "ordinal", "grouping-separator", "grouping-size", "start-at", "lang", "letter-value"];

struct Format {
    prefix: String,
    /// Each with the separator that comes before it. There is at least one.
    tokens: Vec<(String, Numbering)>,
    suffix: String,
}

pub fn format(context: &mut Context, values: Vec<Atomic>, options: Array) -> Result<String> {
    let [format, ordinal, separator, size, start_at] = options::unpack(&options);
    let is_ordinal = ordinal.is_some_and(|ordinal| !ordinal.is_empty() && boolean(&ordinal) != Some(false));
    let size = size.and_then(|size| size.parse::<usize>().ok()).filter(|size| *size > 0);
    let grouping = size.zip(separator.and_then(|separator| separator.chars().next()));
    let text = format.unwrap_or(Text::EMPTY);
    let is_xslt1 = context.static_context().xslt1;
    if is_xslt1 && values.is_empty() {
        return Ok(String::new());
    }
    let key = (text.clone(), is_ordinal, grouping, is_xslt1);
    let format = parsed(context, key, || Ok(Format::parse(&text, is_ordinal, grouping, is_xslt1)))?;

    let starts: Vec<_> =
        start_at.iter().flat_map(|starts| lexical::tokens(starts)).filter_map(Decimal::parse).collect();
    let (mut out, is_lenient) = (format.prefix.clone(), context.static_context().compatible);
    for (place, value) in values.iter().enumerate() {
        let (separator, numbering) = &format.tokens[place.min(format.tokens.len() - 1)];
        Text::extend(&mut out, if place == 0 { "" } else { separator })?;
        match whole_number(value) {
            Some(number) if is_xslt1 && number.is_negative() => numbering.write(&0_i64.into(), &mut out),
            Some(number) if is_lenient || !number.is_negative() => {
                let start = starts.get(place).or(starts.last());
                Text::extend_with(&mut out, |out| {
                    rebased(context, number, start).map(|number| numbering.write(&number, out))
                })?;
            }
            None if is_xslt1 => Text::extend(&mut out, &value.xpath1_string())?,
            None if is_lenient => Text::extend(&mut out, "NaN")?,
            _ => {
                let message = format!("xsl:number needs a number that is not negative, not {}", value.describe());
                return Err(Error::dynamic("XTDE0980", message));
            }
        }
    }
    Ok(out + &format.suffix)
}

fn whole_number(value: &Atomic) -> Option<Decimal> {
    let exact = value.to_decimal().or_else(|| Decimal::shortest(value.number()))?;
    Some(exact.round(Rounding::HalfUp, 0))
}

fn rebased(context: &Context, number: Decimal, start: Option<&Decimal>) -> Result<Decimal> {
    let Some(start) = start else { return Ok(number) };
    let offset = Arithmetic::Subtract.apply(&Atomic::integer(start.clone()), &1_i64.into(), context.clock())?;
    let sum = Arithmetic::Add.apply(&Atomic::integer(number.clone()), &offset, context.clock())?;
    Ok(sum.to_decimal().unwrap_or(number))
}

impl Format {
    fn parse(text: &str, is_ordinal: bool, grouping: Option<(usize, char)>, is_xslt1: bool) -> Self {
        let numbering = |token| {
            let token = if is_xslt1 { libxslt_token(token) } else { token };
            let mut style = Style::parse(token).ok().flatten().unwrap_or_default();
            if let (Style::Digits(pattern), Some((size, sign))) = (&mut style, grouping) {
                pattern.grouping = Grouping::Regular(size, sign);
            }
            Numbering { style, is_ordinal }
        };
        let (prefix, mut rest) = split_run(text, false);
        let (mut tokens, mut separator) = (Vec::new(), ".");
        while !rest.is_empty() {
            limits::spend(size_of::<(String, Numbering)>());
            let (token, after) = split_run(rest, true);
            tokens.push((separator.to_owned(), numbering(token)));
            (separator, rest) = split_run(after, false);
        }
        if tokens.is_empty() {
            tokens.push((separator.to_owned(), numbering("1")));
            separator = if is_xslt1 { "" } else { prefix };
        }
        Self { prefix: prefix.to_owned(), tokens, suffix: separator.to_owned() }
    }
}

/// libxslt has only Latin letters, Roman numerals, and digits that are written as 1 or 01 is.
fn libxslt_token(token: &str) -> &str {
    let is_digit = |sign, value| DigitFamily::of(sign).is_some_and(|family| family.digit(value) == sign);
    let after_zeros = token.trim_start_matches(|sign| is_digit(sign, 0));
    match after_zeros.strip_prefix(|sign| is_digit(sign, 1)) {
        Some(rest) => &token[..token.len() - rest.len()],
        None if token.starts_with(['a', 'A', 'i', 'I']) => &token[..1],
        None => "1",
    }
}

/// Splits off the leading characters that are alphanumeric, or that are not.
fn split_run(text: &str, is_alphanumeric: bool) -> (&str, &str) {
    text.split_at(text.find(|sign| category::is_alphanumeric(sign) != is_alphanumeric).unwrap_or(text.len()))
}
