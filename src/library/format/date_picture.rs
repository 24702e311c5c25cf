//! Reads the pictures of `fn:format-dateTime` and its kin.

use super::Flaw;
use super::digits::DigitPattern;
use super::english::Case;
use super::numbering::{Numbering, Style};
use super::timezone::ZoneStyle;
use crate::limits;
use crate::model::category::DigitFamily;
use crate::model::lexical;

pub enum Part {
    Literal(String),
    Marker(Marker),
}

/// What stands between square brackets.
pub struct Marker {
    /// The letter that names the component.
    pub component: char,
    pub presentation: Presentation,
    /// Shorter output is padded with spaces.
    pub least_width: usize,
}

pub enum Presentation {
    /// With the number of digits that a year keeps.
    Number(Numbering, Option<usize>),
    /// With the greatest width.
    Name(Case, Option<usize>),
    Fraction(DigitPattern),
    Zone(ZoneStyle),
}

#[derive(Clone, Copy)]
struct Width {
    least: usize,
    most: Option<usize>,
}

pub fn parse(picture: &str) -> Result<Vec<Part>, Flaw> {
    let (mut parts, mut rest) = (Vec::new(), picture);
    while let Some(bracket) = rest.find(['[', ']']) {
        let is_doubled = matches!(rest.get(bracket..bracket + 2), Some("[[" | "]]"));
        let (literal, marked) = rest.split_at(bracket + usize::from(is_doubled));
        limits::spend(2 * size_of::<Part>());
        parts.push(Part::Literal(literal.into()));
        rest = if is_doubled {
            &marked[1..]
        } else {
            let enclosed = marked.strip_prefix('[').and_then(|marked| marked.split_once(']'));
            let (marker, after) = enclosed.ok_or("a square bracket is neither matched nor doubled")?;
            parts.push(Part::Marker(Marker::parse(&marker.replace(lexical::is_space, ""))?));
            after
        };
    }
    parts.push(Part::Literal(rest.into()));
    Ok(parts)
}

impl Marker {
    fn parse(text: &str) -> Result<Self, Flaw> {
        let mut signs = text.chars();
        let component = signs.next().filter(|letter| "YMDdFWwHhPmsfZzCE".contains(*letter));
        let component = component.ok_or("a marker must start with one of the letters YMDdFWwHhPmsfZzCE")?;
        let (modifiers, width) = match signs.as_str().rsplit_once(',') {
            Some((modifiers, width)) => (modifiers, Some(Width::parse(width)?)),
            None => (signs.as_str(), None),
        };
        let token = modifiers.strip_suffix(['a', 't', 'c', 'o']).filter(|token| !token.is_empty()).unwrap_or(modifiers);
        let second = &modifiers[token.len()..];
        let most = width.and_then(|width| width.most);
        let presentation = match (component, name_case(token)) {
            // Where `+01:00` has no room, whole hours go without their minutes.
            ('Z' | 'z', None) if token.is_empty() && most.is_some_and(|most| most < 5) => {
                Presentation::Zone(ZoneStyle::parse("01", None, false)?)
            }
            ('Z' | 'z', case) => Presentation::Zone(ZoneStyle::parse(token, case, second == "t")?),
            ('f', _) => Presentation::Fraction(fraction(token, width)?),
            ('M' | 'F' | 'P', Some(case)) => Presentation::Name(case, most),
            ('C' | 'E', _) => Presentation::Name(name_case(token).unwrap_or(Case::Title), most),
            _ => match (component, Style::parse(token)?) {
                ('P', _) | ('F', None) => Presentation::Name(Case::Lower, most),
                (_, style) => number(component, style, second == "o", width),
            },
        };
        Ok(Self { component, presentation, least_width: width.map_or(0, |width| width.least) })
    }
}

fn name_case(token: &str) -> Option<Case> {
    match token {
        "n" => Some(Case::Lower),
        "N" => Some(Case::Upper),
        "Nn" => Some(Case::Title),
        _ => None,
    }
}

fn number(component: char, style: Option<Style>, is_ordinal: bool, width: Option<Width>) -> Presentation {
    let usual_digits = if matches!(component, 'm' | 's') { 2 } else { 1 };
    let mut style = style.unwrap_or(Style::Digits(DigitPattern::plain(DigitFamily::ASCII, usual_digits)));
    let mut kept = width.and_then(|width| width.most);
    if let Style::Digits(pattern) = &mut style {
        let least = width.map_or(0, |width| width.least);
        kept = kept.or((pattern.places > 1).then_some(pattern.places.max(least)));
        pattern.least = pattern.least.max(least);
    }
    Presentation::Number(Numbering { style, is_ordinal }, kept.filter(|_| component == 'Y'))
}

/// The pattern for a fraction of a second is that of an integer, backwards.
fn fraction(token: &str, width: Option<Width>) -> Result<DigitPattern, Flaw> {
    let pattern = DigitPattern::parse(&token.chars().rev().collect::<String>())?;
    let mut pattern = pattern.unwrap_or(DigitPattern::plain(DigitFamily::ASCII, 1));
    match width {
        Some(Width { least, most }) => {
            pattern.least = pattern.least.max(least);
            pattern.places = pattern.places.max(most.unwrap_or(usize::MAX));
        }
        None if pattern.places == 1 => pattern.places = usize::MAX,
        None => {}
    }
    Ok(pattern)
}

impl Width {
    fn parse(text: &str) -> Result<Self, Flaw> {
        let bound = |text: &str| match text.parse::<u16>() {
            _ if text == "*" => Ok(None),
            Ok(bound @ 1..) if !text.starts_with('+') => Ok(Some(usize::from(bound))),
            _ => Err("a width must be * or a number from 1 to 65535"),
        };
        let (least, most) = text.split_once('-').unwrap_or((text, "*"));
        match (bound(least)?.unwrap_or(0), bound(most)?) {
            (least, Some(most)) if most < least => Err("a maximum width is less than the minimum"),
            (least, most) => Ok(Self { least, most }),
        }
    }
}
