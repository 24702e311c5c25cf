//! Reads the pictures of `fn:format-number`.

use super::Flaw;
use super::digits::DigitPattern;
use crate::ir::PictureSigns;

pub struct NumberPicture {
    pub positive: SubPicture,
    pub negative: Option<SubPicture>,
}

pub struct SubPicture {
    pub prefix: String,
    pub whole: DigitPattern,
    pub fraction: DigitPattern,
    pub exponent: Option<Exponent>,
    pub suffix: String,
    /// 100 for a percentage, 1000 for per mille.
    pub factor: Option<i64>,
}

pub struct Exponent {
    pub digits: DigitPattern,
    /// How many digits the mantissa has in front of its point.
    pub scaling: usize,
}

impl NumberPicture {
    pub fn parse(picture: &str, signs: PictureSigns) -> Result<Self, Flaw> {
        let mut parts = picture.split(signs.pattern_separator).map(|part| SubPicture::parse(part, signs));
        match (parts.next(), parts.next(), parts.next()) {
            (Some(positive), negative, None) => Ok(Self { positive: positive?, negative: negative.transpose()? }),
            _ => Err("it has more than two sub-pictures"),
        }
    }
}

impl SubPicture {
    fn parse(text: &str, signs: PictureSigns) -> Result<Self, Flaw> {
        let is_digit = |sign| signs.digits.contains(sign) || sign == signs.optional_digit;
        let is_active = |sign| is_digit(sign) || sign == signs.point || sign == signs.grouping;
        let (prefix, rest) = text.split_at(text.find(is_active).unwrap_or(0));
        let (body, suffix) = rest.split_at(rest.trim_end_matches(|sign| !is_active(sign)).len());
        let (mantissa, exponent) = body.split_once(signs.exponent).map_or((body, None), |(m, e)| (m, Some(e)));
        let (whole, fraction) = mantissa.split_once(signs.point).unwrap_or((mantissa, ""));
        let mut scales = text.chars().filter(|sign| [signs.percent, signs.per_mille].contains(sign));
        let factor = scales.next().map(|sign| if sign == signs.percent { 100 } else { 1000 });

        let flaws = [
            (!mantissa.contains(is_digit), "it has no digit, such as 0 or #"),
            (!mantissa.chars().all(is_active), "other characters stand among the digits"),
            (fraction.contains(signs.point), "it has two decimal separators"),
            (scales.next().is_some(), "it has two percent or per-mille signs"),
            (factor.is_some() && exponent.is_some(), "it has both an exponent and a percent or per-mille sign"),
            (
                exponent.is_some_and(|digits| !digits.chars().all(|sign| signs.digits.contains(sign))),
                "its exponent has more than mandatory digits",
            ),
        ];
        if let Some((_, flaw)) = flaws.into_iter().find(|(applies, _)| *applies) {
            return Err(flaw);
        }

        let whole = DigitPattern::read(whole.chars().rev(), signs.digits, signs.optional_digit)?;
        let fraction = DigitPattern::read(fraction.chars(), signs.digits, signs.optional_digit)?;
        let exponent = exponent.map(|digits| Exponent {
            digits: DigitPattern::plain(signs.digits, digits.chars().count()),
            scaling: whole.least,
        });
        Ok(Self { prefix: prefix.into(), whole, fraction, exponent, suffix: suffix.into(), factor }.showing_a_digit())
    }

    /// Makes a digit mandatory where a number could otherwise be written with none.
    fn showing_a_digit(mut self) -> Self {
        let Self { whole, fraction, exponent, .. } = &mut self;
        if whole.least == 0 && fraction.places == 0 {
            match exponent {
                Some(_) => *fraction = DigitPattern::plain(fraction.family, 1),
                None => whole.least = 1,
            }
        }
        if whole.least == 0 && whole.places > 0 && exponent.is_some() {
            whole.least = 1;
        }
        if whole.least == 0 && fraction.least == 0 {
            fraction.least = 1;
        }
        self
    }
}
