//! The decimal formats of a static context, which `fn:format-number` reads.

use std::borrow::Cow;

use rustc_hash::FxHashMap;

use crate::model::category::DigitFamily;
use crate::model::{Error, QName, Result};

#[derive(Clone, Default)]
pub struct DecimalFormats {
    /// The unnamed format is under `None`.
    declared: FxHashMap<Option<QName>, DecimalFormat>,
}

#[derive(Clone)]
pub struct DecimalFormat {
    pub signs: PictureSigns,
    pub minus: char,
    pub infinity: Cow<'static, str>,
    pub nan: Cow<'static, str>,
}

/// The characters that have a meaning in a picture. All differ.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct PictureSigns {
    pub point: char,
    pub grouping: char,
    pub exponent: char,
    pub percent: char,
    pub per_mille: char,
    pub optional_digit: char,
    pub pattern_separator: char,
    pub digits: DigitFamily,
}

static STANDARD: DecimalFormat = DecimalFormat {
    signs: PictureSigns {
        point: '.',
        grouping: ',',
        exponent: 'e',
        percent: '%',
        per_mille: '‰',
        optional_digit: '#',
        pattern_separator: ';',
        digits: DigitFamily::ASCII,
    },
    minus: '-',
    infinity: Cow::Borrowed("Infinity"),
    nan: Cow::Borrowed("NaN"),
};

impl DecimalFormats {
    /// Declares a format by the attributes of `xsl:decimal-format`. Those left out have their standard values.
    pub fn declare<'a>(
        &mut self,
        name: Option<QName>,
        properties: impl IntoIterator<Item = (&'a str, &'a str)>,
    ) -> Result<()> {
        let mut format = STANDARD.clone();
        properties.into_iter().try_for_each(|(property, value)| format.set(property, value))?;
        format.signs.check_distinct()?;
        self.declared.insert(name, format);
        Ok(())
    }

    /// The same as libxslt does it: of a sign only the first character counts, and any will do.
    pub fn declare_leniently<'a>(&mut self, name: Option<QName>, properties: impl Iterator<Item = (&'a str, &'a str)>) {
        let mut format = STANDARD.clone();
        for (property, value) in properties {
            match (property, value.chars().next()) {
                ("zero-digit", Some(zero)) => format.signs.digits = DigitFamily::starting_at(zero),
                (_, first) => {
                    _ = format.set(property, value).or_else(|_| format.set(property, &String::from_iter(first)))
                }
            }
        }
        self.declared.insert(name, format);
    }

    /// There is always an unnamed format.
    pub fn get(&self, name: &Option<QName>) -> Option<&DecimalFormat> {
        self.declared.get(name).or(name.is_none().then_some(&STANDARD))
    }
}

impl DecimalFormat {
    fn set(&mut self, property: &str, value: &str) -> Result<()> {
        let refusal = |code, demand| Error::compile(code, format!("{property} must be {demand}, not '{value}'"));
        let character = || value.parse::<char>().map_err(|_| refusal("XTSE0020", "one character"));
        match property {
            "decimal-separator" => self.signs.point = character()?,
            "grouping-separator" => self.signs.grouping = character()?,
            "exponent-separator" => self.signs.exponent = character()?,
            "percent" => self.signs.percent = character()?,
            "per-mille" => self.signs.per_mille = character()?,
            "digit" => self.signs.optional_digit = character()?,
            "pattern-separator" => self.signs.pattern_separator = character()?,
            "minus-sign" => self.minus = character()?,
            "infinity" => self.infinity = value.to_owned().into(),
            "NaN" => self.nan = value.to_owned().into(),
            "zero-digit" => {
                let zero = character()?;
                let family = DigitFamily::of(zero).filter(|family| family.digit(0) == zero);
                self.signs.digits = family.ok_or_else(|| refusal("XTSE1295", "a digit whose value is zero"))?;
            }
            _ => return Err(Error::compile("XTSE0090", format!("a decimal format has no property '{property}'"))),
        }
        Ok(())
    }
}

impl PictureSigns {
    fn check_distinct(self) -> Result<()> {
        let Self { point, grouping, exponent, percent, per_mille, optional_digit, pattern_separator, digits } = self;
        let signs = [point, grouping, exponent, percent, per_mille, optional_digit, pattern_separator];
        match signs.iter().enumerate().find(|(index, sign)| digits.contains(**sign) || signs[..*index].contains(sign)) {
            Some((_, sign)) => Err(Error::compile("XTSE1300", format!("a decimal format gives '{sign}' two meanings"))
                .with_help("to swap the separators, set both decimal-separator and grouping-separator")),
            None => Ok(()),
        }
    }
}
