//! Numbers, dates and times as text, by pictures.

mod date;
mod date_picture;
mod digits;
mod english;
mod java_number;
mod language;
mod number;
mod number_list;
mod number_picture;
mod numbering;
mod timezone;

use std::hash::Hash;
use std::rc::Rc;

use rustc_hash::FxHashMap;

pub use number_list::NUMBER_OPTIONS;

use super::binding::builtins;
use crate::model::{Atomic, AtomicType, Error, Result, Text};
use crate::runtime::{Builtin, Context};
use numbering::Numbering;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:default-language() as xs:language" => || Atomic::DerivedString(AtomicType::Language, Text::from(english::CODE).into()),
    "fn:format-integer($value as xs:integer?, $picture as xs:string, $lang as xs:string? := ()) as xs:string" =>
        format_integer,
    "fn:format-number($value as xs:numeric?, $picture as xs:string, $decimal-format-name as xs:string? := ()) \
        as xs:string" => number::format,
    "fn:format-number($value as xs:double, $picture as xs:string, $decimal-format-name as xs:string := absent) \
        as xs:string" [xslt1] => java_number::format,
    "op:format-number-list($numbers as xs:anyAtomicType*, $options as array(*)) as xs:string" => number_list::format,

    "fn:format-dateTime($value as xs:dateTime?, $picture as xs:string) as xs:string?" => date::format,
    "fn:format-date($value as xs:date?, $picture as xs:string) as xs:string?" => date::format,
    "fn:format-time($value as xs:time?, $picture as xs:string) as xs:string?" => date::format,
    "fn:format-dateTime($value as xs:dateTime?, $picture as xs:string, \
        $language as xs:string?, $calendar as xs:string?, $place as xs:string?) as xs:string?" => date::format,
    "fn:format-date($value as xs:date?, $picture as xs:string, \
        $language as xs:string?, $calendar as xs:string?, $place as xs:string?) as xs:string?" => date::format,
    "fn:format-time($value as xs:time?, $picture as xs:string, \
        $language as xs:string?, $calendar as xs:string?, $place as xs:string?) as xs:string?" => date::format,
};

/// What is wrong with a picture.
type Flaw = &'static str;

/// Every language falls back to English.
fn format_integer(context: &mut Context, value: Option<Atomic>, picture: Text) -> Result<String> {
    let mut out = String::new();
    if let Some(value) = value.as_ref().and_then(Atomic::to_decimal) {
        let parse = || Numbering::from_picture(&picture).map_err(|flaw| flawed("FODF1310", &picture, flaw));
        parsed(context, picture.clone(), parse)?.write(&value, &mut out);
    }
    Ok(out)
}

fn flawed(code: &str, picture: &str, flaw: Flaw) -> Error {
    Error::dynamic(code, format!("the picture \"{picture}\" is not valid: {flaw}"))
}

/// How many pictures of one kind a run keeps.
const MOST_PICTURES: usize = 1024;

/// The picture that this run has under `key`, which is parsed if it is new.
fn parsed<Key: Hash + Eq + 'static, Picture: 'static>(
    context: &mut Context,
    key: Key,
    parse: impl FnOnce() -> Result<Picture>,
) -> Result<Rc<Picture>> {
    let known = context.state::<FxHashMap<Key, Rc<Picture>>>();
    if let Some(picture) = known.get(&key) {
        return Ok(picture.clone());
    }
    if known.len() == MOST_PICTURES {
        known.clear();
    }
    Ok(known.entry(key).or_insert(Rc::new(parse()?)).clone())
}
