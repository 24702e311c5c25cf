//! Building, comparing and converting strings.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::binding::{FromValue, Rest, builtins};
use super::translate::translate;
use crate::model::{Atomic, AtomicType, Collation, Error, Result, Sequence, Text, check_length, lexical};
use crate::runtime::{Builtin, Context};
use crate::xml::NormalizationForm;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:codepoints-to-string($arg as xs:integer*) as xs:string" => codepoints_to_string,
    "fn:string-to-codepoints($arg as xs:string?) as xs:integer*"
        [pure, cost(High), stops_early, jit(JitResult::Integers)] => string_to_codepoints,
    "fn:compare($comparand1 as xs:string?, $comparand2 as xs:string?, $collation as xs:string := absent) \
        as xs:integer?" =>
        |left: Option<Text>, right: Option<Text>, collation: Collation| Some(collation.compare(&left?, &right?) as i64),
    "fn:codepoint-equal($comparand1 as xs:string?, $comparand2 as xs:string?) as xs:boolean?" =>
        |left: Option<Text>, right: Option<Text>| Some(left? == right?),
    "fn:collation-key($key as xs:string, $collation as xs:string := absent) as xs:base64Binary" => collation_key,
    "fn:default-collation() as xs:string" => |context: &mut Context| Text::from(context.static_context().collation.uri()),

    "fn:concat($arg1 as xs:anyAtomicType?, $arg2 as xs:anyAtomicType?, $more as xs:anyAtomicType? ...) as xs:string"
        [pure, grows(usize::MAX), is(Concat)] =>
        |context: &mut Context, Rest(mut parts): Rest<Text>| concat(context, &mut parts),
    "fn:string-join($arg1 as xs:anyAtomicType*, $arg2 as xs:string := absent) as xs:string" [pure] => string_join,
    "fn:string-length($arg as xs:string? := fn:string(.)) as xs:integer"
        [pure, jit(JitResult::Integer), is(StringLength)] => |text: Text| text.character_count(),
    "fn:normalize-space($arg as xs:string? := fn:string(.)) as xs:string" [pure] =>
        |text: Text| revised(&text, lexical::normalize_space(&text)),
    "fn:normalize-unicode($arg as xs:string?, $normalizationForm as xs:string := 'NFC') as xs:string" =>
        normalize_unicode,
    "fn:upper-case($arg as xs:string?) as xs:string" [pure] =>
        |context: &mut Context, text: Text| recased(context, &text, str::to_ascii_uppercase, str::to_uppercase),
    "fn:lower-case($arg as xs:string?) as xs:string" [pure] =>
        |context: &mut Context, text: Text| recased(context, &text, str::to_ascii_lowercase, str::to_lowercase),
    "fn:translate($arg as xs:string?, $mapString as xs:string, $transString as xs:string) as xs:string" [pure] =>
        translate,
};

/// How many values are still few enough to be joined round the longest, which may be an accumulator.
const FEW_PARTS: usize = 4;

/// The room, in bytes, that saves most strings from moving while they are built.
pub const USUAL_LENGTH: usize = 128;

/// A string that may have outgrown the one it was made from.
pub fn checked(text: String) -> Result<Text> {
    Text::check_length(text.len())?;
    Ok(text.into())
}

/// Adds to a string that is being built, within the limits of the run.
#[inline]
pub fn extend(context: &mut Context, whole: &mut String, part: &str) -> Result<()> {
    context.claim(part.len())?;
    Text::extend(whole, part)
}

/// Makes a new string from `text`. One that comes out longer has its buffer doubled on the way.
pub fn rewritten(context: &mut Context, text: &str, rewrite: impl FnOnce(&str) -> String) -> Result<Text> {
    context.claim(2 * text.len())?;
    checked(rewrite(text))
}

fn recased(
    context: &mut Context,
    text: &str,
    ascii: impl Fn(&str) -> String,
    any: impl Fn(&str) -> String,
) -> Result<Text> {
    rewritten(context, text, |text| if text.is_ascii() { ascii(text) } else { any(text) })
}

/// The result of an operation that may have left `original`, or a part of it, as it was.
fn revised(original: &Text, result: Cow<'_, str>) -> Result<Text> {
    match result {
        Cow::Borrowed(part) => Ok(original.share(part)),
        Cow::Owned(text) => checked(text),
    }
}

fn codepoints_to_string(codepoints: Sequence) -> Result<Text> {
    let character = |codepoint: Atomic| {
        let character = codepoint.to_saturated_integer().and_then(|number| char::from_u32(number.try_into().ok()?));
        character.filter(|character| lexical::is_xml_char(*character)).ok_or_else(|| {
            Error::dynamic("FOCH0001", format!("{codepoint} is not the code point of a character that XML allows"))
        })
    };
    if let Some(codepoint) = codepoints.as_integer() {
        return Ok(Text::from(&*character(codepoint.into())?.encode_utf8(&mut [0; 4])));
    }
    checked(codepoints.into_iter().map(|item| character(Atomic::from_value(item.into())?)).collect::<Result<_>>()?)
}

fn string_to_codepoints(context: &mut Context, text: Text) -> Result<Sequence> {
    let text = text.into_characters(0..context.wanted());
    let count = text.character_count();
    check_length(count)?;
    context.claim(3 * count * size_of::<i64>())?;
    Ok(text.chars().map(|character| i64::from(u32::from(character))).collect())
}

fn collation_key(text: Text, collation: Collation) -> Atomic {
    Atomic::Binary(AtomicType::Base64Binary, collation.key(&text).as_bytes().into())
}

/// The longest part may grow in place, so only the others are sure to be copied. Growing can take as much again.
pub fn concat(context: &mut Context, parts: &mut [Text]) -> Result<Text> {
    let lengths = parts.iter().map(|part| part.len());
    context.claim(2 * (lengths.clone().sum::<usize>() - lengths.max().unwrap_or(0)))?;
    Text::concat(parts)
}

fn string_join(context: &mut Context, values: Sequence, separator: Text) -> Result<Text> {
    let count = values.len();
    let texts = values.into_iter().filter_map(|item| item.into_atomic().map(Atomic::into_text));
    if count <= FEW_PARTS {
        let mut parts: SmallVec<[Text; 2 * FEW_PARTS]> =
            texts.flat_map(|text| [separator.clone(), text]).skip(1).collect();
        return concat(context, &mut parts);
    }
    let mut joined = String::with_capacity(USUAL_LENGTH);
    for (index, text) in texts.enumerate() {
        context.tick()?;
        context.claim(separator.len() + text.len())?;
        if index > 0 {
            separator.append_to(&mut joined)?;
        }
        text.append_to(&mut joined)?;
    }
    Ok(joined.into())
}

fn normalize_unicode(context: &mut Context, text: Text, form: Text) -> Result<Text> {
    let name = lexical::trim(&form).to_uppercase();
    if name.is_empty() {
        return Ok(text);
    }
    let known = NormalizationForm::named(&name).ok_or_else(|| {
        Error::dynamic("FOCH0003", format!("the normalization form {form:?} is not supported"))
            .with_help("use NFC, NFD, NFKC or NFKD")
    })?;
    context.claim(2 * text.len())?;
    revised(&text, known.apply(&text)?)
}
