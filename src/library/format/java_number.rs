//! `format-number` in XSLT 1.0, whose pictures are those of Java's `DecimalFormat`, as far as libxslt follows it.

use super::digits::{DigitPattern, Grouping};
use super::number::decimal_format;
use super::{Flaw, parsed};
use crate::ir::PictureSigns;
use crate::model::{Result, Text};
use crate::runtime::Context;

struct Picture {
    positive: Affixes,
    negative: Option<Affixes>,
    whole: DigitPattern,
    fraction: DigitPattern,
    /// Whether the point is written even if no digit follows, as for `0.`.
    ends_in_point: bool,
}

/// What stands round the digits.
#[derive(Default)]
struct Affixes {
    prefix: String,
    suffix: String,
    /// 100 for a percentage, 1000 for per mille.
    factor: Option<f64>,
}

/// A picture that is not valid gives a warning, and `0.0####` is used.
pub fn format(context: &mut Context, number: f64, text: Text, name: Option<Text>) -> Result<String> {
    let (format, environment) = (decimal_format(context.static_context(), name.as_deref())?, context.environment());
    let minus = String::from_iter((number < 0.0).then_some(format.minus));
    if !number.is_finite() {
        return Ok(minus + if number.is_nan() { &format.nan } else { &format.infinity });
    }
    let picture = parsed(context, (text.clone(), format.signs), || {
        Ok(Picture::parse(&text, format.signs).unwrap_or_else(|flaw| {
            (environment.files.reading.warn)(&format!("the picture \"{text}\" is not valid: {flaw}"));
            Picture::fallback(format.signs)
        }))
    })?;
    let (mut out, affixes) = match &picture.negative {
        Some(negative) if number < 0.0 => (String::new(), negative),
        _ => (minus, &picture.positive),
    };
    out.push_str(&affixes.prefix);
    let factor = affixes.factor.or(picture.positive.factor).unwrap_or(1.0);
    picture.write(number.abs() * factor, format.signs.point, &mut out);
    Ok(out + &affixes.suffix)
}

impl Picture {
    fn fallback(signs: PictureSigns) -> Self {
        let whole = DigitPattern::plain(signs.digits, 1);
        let fraction = DigitPattern { places: 5, ..whole.clone() };
        Self { positive: Affixes::default(), negative: None, whole, fraction, ends_in_point: false }
    }

    fn parse(text: &str, signs: PictureSigns) -> Result<Self, Flaw> {
        let mut rest = text;
        let (positive, digits) = Affixes::read(&mut rest, signs)?;
        let negative = match rest.strip_prefix(signs.pattern_separator) {
            Some(mut rest) => Some(Affixes::read(&mut rest, signs)?.0),
            None => None,
        };
        let (whole_signs, fraction_signs) = digits.split_once(signs.point).unwrap_or((digits, ""));
        if fraction_signs.contains(signs.point) {
            return Err("it has two decimal separators");
        }
        // Only the last grouping separator counts.
        let is_digit = |sign: &char| *sign != signs.grouping;
        let mut whole =
            DigitPattern::read(whole_signs.chars().rev().filter(is_digit), signs.digits, signs.optional_digit)?;
        let mut fraction =
            DigitPattern::read(fraction_signs.chars().filter(is_digit), signs.digits, signs.optional_digit)?;
        if let Some(size @ 1..) = whole_signs.chars().rev().position(|sign| sign == signs.grouping) {
            whole.grouping = Grouping::Regular(size, signs.grouping);
        }
        if whole.places == 0 {
            fraction.least = fraction.least.max(1).min(fraction.places);
        }
        if fraction.least == 0 {
            whole.least = whole.least.max(1);
        }
        let ends_in_point = fraction.places == 0 && digits.contains(signs.point);
        Ok(Self { positive, negative, whole, fraction, ends_in_point })
    }

    /// Rounds half up, and in binary: 1.005 has two places as `1.00`, since the nearest double lies below it.
    fn write(&self, size: f64, point: char, out: &mut String) {
        let places = self.fraction.places.min(f64::MAX_10_EXP as usize);
        let scale = 10_f64.powf(places as f64);
        let scaled = |size: f64| (size * scale + 0.5).floor();
        let rounded = Some(scaled(size) / scale).filter(|rounded| rounded.is_finite()).unwrap_or(size.min(f64::MAX));
        self.whole.write(format!("{:.0}", rounded.trunc()).trim_start_matches('0').as_bytes(), out);
        if self.ends_in_point || self.fraction.least > 0 || rounded.fract() > 0.0 {
            out.push(point);
            self.fraction.write_fraction(format!("{:0places$.0}", scaled(rounded.fract())).as_bytes(), out);
        }
    }
}

impl Affixes {
    /// Takes one sub-picture off the text, and gives the signs for its digits too.
    fn read<'t>(text: &mut &'t str, signs: PictureSigns) -> Result<(Self, &'t str), Flaw> {
        let mut affixes = Self::default();
        affixes.prefix = affixes.read_affix(text, signs)?;
        let digits;
        (digits, *text) = text.split_at(text.find(|sign| !is_active(sign, signs)).unwrap_or(text.len()));
        affixes.suffix = affixes.read_affix(text, signs)?;
        if text.starts_with(|sign| is_active(sign, signs)) {
            return Err("other characters stand among the digits");
        }
        Ok((affixes, digits))
    }

    /// An apostrophe takes the meaning from the character after it.
    fn read_affix(&mut self, text: &mut &str, signs: PictureSigns) -> Result<String, Flaw> {
        let (mut affix, mut rest) = (String::new(), text.chars());
        while let Some(sign) = rest.next().filter(|sign| !is_active(*sign, signs) && *sign != signs.pattern_separator) {
            let factor = [(signs.percent, 100.0), (signs.per_mille, 1000.0)].into_iter().find(|it| it.0 == sign);
            if factor.is_some_and(|(_, factor)| self.factor.replace(factor).is_some()) {
                return Err("it has two percent or per-mille signs");
            }
            affix.push(if sign == '\'' { rest.next().ok_or("it ends in an apostrophe")? } else { sign });
            *text = rest.as_str();
        }
        Ok(affix)
    }
}

fn is_active(sign: char, signs: PictureSigns) -> bool {
    [signs.digits.digit(0), signs.optional_digit, signs.point, signs.grouping].contains(&sign)
}
