//! Finding and taking parts of strings. A part shares the buffer of the whole.

use std::ops::Range;

use super::binding::builtins;
use super::sequences::{collect, positions};
use crate::eval::{Builtin, Context};
use crate::model::{Collation, Item, Sequence, Text, lexical};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:substring($sourceString as xs:string?, $start as xs:double, $length as xs:double := absent) as xs:string" =>
        |text: Text, start: f64, length: Option<f64>| text.characters(positions(start, length)),
    "fn:contains($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:boolean" =>
        |text: Text, part: Text, collation: Collation| collation.fold(&text).contains(&*collation.fold(&part)),
    "fn:starts-with($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:boolean" =>
        |text: Text, part: Text, collation: Collation| collation.fold(&text).starts_with(&*collation.fold(&part)),
    "fn:ends-with($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:boolean" =>
        |text: Text, part: Text, collation: Collation| collation.fold(&text).ends_with(&*collation.fold(&part)),
    "fn:substring-before($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:string" =>
        substring_before,
    "fn:substring-after($arg1 as xs:string?, $arg2 as xs:string?, $collation as xs:string := absent) as xs:string" =>
        substring_after,
    "fn:contains-token($input as xs:string*, $token as xs:string, $collation as xs:string := absent) as xs:boolean" =>
        contains_token,
    "fn:tokenize($input as xs:string?) as xs:string*" =>
        |context: &mut Context, text: Text| collect(context, lexical::tokens(&text).map(|token| text.share(token))),
};

/// The bytes of the first occurrence of `part`.
fn find(text: &str, part: &str, collation: &Collation) -> Option<Range<usize>> {
    let (text, part) = (collation.fold(text), collation.fold(part));
    // Setting up a search for a string costs more than finding a delimiter nearby.
    let start = match part.as_bytes() {
        [byte] => memchr::memchr(*byte, text.as_bytes()),
        bytes => memchr::memmem::find(text.as_bytes(), bytes),
    }?;
    Some(start..start + part.len())
}

fn substring_before(text: Text, part: Text, collation: Collation) -> Text {
    find(&text, &part, &collation).map_or(Text::EMPTY, |found| text.slice(0..found.start))
}

fn substring_after(text: Text, part: Text, collation: Collation) -> Text {
    find(&text, &part, &collation).map_or(Text::EMPTY, |found| text.slice(found.end..text.len()))
}

fn contains_token(input: Sequence, token: Text, collation: Collation) -> bool {
    let wanted = lexical::trim(&token);
    let mut values = input.into_iter().filter_map(Item::into_atomic);
    values.any(|value| lexical::tokens(&value.into_text()).any(|token| collation.equals(token, wanted)))
}
