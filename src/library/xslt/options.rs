//! The attributes of `xsl:sort`, `xsl:merge-key` and `xsl:number`, which may be computed.

use super::boolean;
use crate::library::binding::builtins;
use crate::model::{Array, Atomic, AtomicType, Error, Item, Result, Text, lexical};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:option($name as xs:string, $value as xs:string) as xs:string" => |name: Text, value: Text| option(&name, value),
    // libxslt does without an option that is not valid.
    "op:option($name as xs:string, $value as xs:string) as xs:string?" [xslt1] =>
        |name: Text, value: Text| option(&name, value).ok(),
};

/// The value of an attribute in its one spelling, or XTDE0030.
pub fn option(name: &str, value: Text) -> Result<Text> {
    let token = lexical::trim(&value);
    let is = |atomic, text: &str| Atomic::from(Text::from(text)).cast(atomic, &Default::default()).is_ok();
    let (is_valid, expected) = match name {
        "order" => (matches!(token, "ascending" | "descending"), "ascending or descending"),
        "case-order" => (matches!(token, "upper-first" | "lower-first"), "upper-first or lower-first"),
        "data-type" => (matches!(token, "text" | "number") || token.contains(':'), "text or number"),
        "letter-value" => (matches!(token, "alphabetic" | "traditional"), "alphabetic or traditional"),
        "stable" => (boolean(token).is_some(), "yes or no"),
        "lang" => (token.is_empty() || is(AtomicType::Language, token), "a language code such as en-GB"),
        "grouping-size" => (is(AtomicType::Integer, token), "an integer"),
        "start-at" => {
            let is_integer = |number: &str| !number.starts_with('+') && is(AtomicType::Integer, number);
            (!token.is_empty() && lexical::tokens(token).all(is_integer), "a list of integers")
        }
        "grouping-separator" if value.character_count() > 1 => (false, "one character"),
        "format" | "grouping-separator" => return Ok(value),
        _ => (true, ""),
    };
    if !is_valid {
        return Err(Error::dynamic("XTDE0030", format!("{name} must be {expected}, not '{value}'")));
    }
    Ok(value.share(token))
}

/// The members of an array that has a string for each attribute that is present.
pub fn unpack<const COUNT: usize>(options: &Array) -> [Option<Text>; COUNT] {
    std::array::from_fn(|place| options.get(place)?.get(0).and_then(Item::into_atomic).map(Atomic::into_text))
}
