//! JSON as the input of a run.

use super::parser::Parser;
use super::strings::{Strings, escape_forbidden};
use super::{Duplicates, to_value};
use crate::model::setting::{AS_HTML, AS_XML};
use crate::model::{Error, ErrorKind, Location, Result, Sequence, Source, Text, lexical};
use crate::xml::{self, ReadOptions};

/// Every integer of so many digits is a double.
const EXACT_DIGITS: usize = 15;

/// What `fn:parse-json` makes of a text. It warns of what that cannot hold.
pub fn read(text: String, options: &ReadOptions) -> Result<Sequence> {
    Text::check_length(text.len())?;
    let (text, name) = (escape_forbidden(text.into()), options.display_name());
    if lexical::trim(&text).is_empty() {
        return Err(xml::empty().at(Location { source: Source::new(name, ""), offset: 0 }));
    }
    let (strings, mut rounded) = (Strings::plain(&text), None);
    let number = |digits| {
        let value = to_value::number(digits);
        rounded = rounded.or((!is_exact(digits, value)).then_some(digits));
        value
    };
    let parser = Parser::new(&text, &name, false);
    let value =
        to_value::build(parser, Duplicates::UseFirst, |it| strings.value_with(it, Strings::replacement), number);
    let value = value.map_err(|error| if error.kind() == ErrorKind::Dynamic { explained(error) } else { error })?;
    if let Some(digits) = rounded {
        let digits = &digits[..digits.len().min(40)];
        options.warn_of(&format!(
            "numbers are read as xs:double, which cannot hold {digits}; json-to-xml(unparsed-text(...)) keeps all digits"
        ));
    }
    if value.is_empty() {
        options.warn_of("null is the empty sequence, so there is no context item");
    }
    Ok(value)
}

/// Whether a number keeps all that it is expected to: an integer its digits, and any other its size.
fn is_exact(digits: &str, value: f64) -> bool {
    let is_long_integer = digits.len() > EXACT_DIGITS && !digits.contains(['.', 'e', 'E']);
    value.is_finite() && (!is_long_integer || format!("{value:.0}") == digits)
}

/// A fault of the grammar as one of an input, with advice if the text is in another format.
fn explained(error: Error) -> Error {
    let help = error.location().and_then(|place| {
        let (before, rest) = place.source.text.split_at_checked(place.offset)?;
        match lexical::trim(before) {
            "" => rest.starts_with('<').then(|| format!("markup is read with {AS_XML} or {AS_HTML}")),
            first => (!first.contains('\n') && before.trim_end_matches([' ', '\t']).ends_with('\n') && is_value(first))
                .then(|| "this looks like JSON Lines: read it with unparsed-text-lines('FILE') ! parse-json(.)".into()),
        }
    });
    help.into_iter().fold(error.with_kind(ErrorKind::Input), Error::with_help)
}

fn is_value(text: &str) -> bool {
    let mut parser = Parser::new(text, "", false);
    std::iter::from_fn(|| parser.read().transpose()).all(|event| event.is_ok())
}
