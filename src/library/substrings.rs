//! Finding and taking parts of strings. A part shares the buffer of the whole.

use super::binding::builtins;
use crate::model::{Anchoring, Collation, Item, Result, Sequence, Text, lexical, positions};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:substring($sourceString as xs:string?, $start as xs:double, $length as xs:double := absent) as xs:string"
        [pure, is(Substring)] =>
        |text: Text, start: f64, length: Option<f64>| text.into_characters(positions(start, length)),
    "fn:contains($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:boolean"
        [pure, is(Contains)] =>
        occurs(Anchoring::Anywhere),
    "fn:starts-with($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:boolean"
        [pure, is(StartsWith)] =>
        occurs(Anchoring::Start),
    "fn:ends-with($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:boolean"
        [pure, is(EndsWith)] =>
        occurs(Anchoring::End),
    "fn:substring-before($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:string"
        [pure, is(SubstringBefore)] =>
        substring_before,
    "fn:substring-after($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:string"
        [pure, is(SubstringAfter)] =>
        substring_after,
    "fn:contains-token($input as xs:string*, $token as xs:string, $collation as xs:string := absent) as xs:boolean" =>
        contains_token,
};

/// The function that says whether a text has a part at `place`.
#[inline]
fn occurs(place: Anchoring) -> impl Fn(&mut Context, Text, Text, Collation) -> Result<bool> {
    move |context, text, part, collation| {
        Ok(collation.find_in_text(&text, &part, place, &mut || context.tick())?.is_some())
    }
}

fn substring_before(context: &mut Context, text: Text, part: Text, collation: Collation) -> Result<Text> {
    let found = collation.find_in_text(&text, &part, Anchoring::Anywhere, &mut || context.tick())?;
    Ok(found.map_or(Text::EMPTY, |found| text.into_slice(0..found.start)))
}

fn substring_after(context: &mut Context, text: Text, part: Text, collation: Collation) -> Result<Text> {
    let found = collation.find_in_text(&text, &part, Anchoring::Anywhere, &mut || context.tick())?;
    let end = text.len();
    Ok(found.map_or(Text::EMPTY, |found| text.into_slice(found.end..end)))
}

fn contains_token(input: Sequence, token: Text, collation: Collation) -> bool {
    let wanted = lexical::trim(&token);
    let mut values = input.into_iter().filter_map(Item::into_atomic);
    values.any(|value| lexical::tokens(&value.into_text()).any(|token| collation.equals(token, wanted)))
}
