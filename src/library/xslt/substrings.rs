//! The substrings of `xsl:analyze-string`.

use super::parcels::{field, record};
use crate::library::binding::builtins;
use crate::library::regex::{Flags, Regex};
use crate::model::{Item, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // A match is an array of its groups; what lies between matches is a string.
    "op:substrings($input as xs:string?, $regex as xs:string, $flags as xs:string?) as item()*"
        [portion(Portion::Pieces)] => substrings,
    "op:regex-group($number as xs:integer, $match as item()*) as xs:string" [portion(Portion::Pieces)] => regex_group,
};

fn substrings(context: &mut Context, text: Text, pattern: Text, flags: Text) -> Result<Sequence> {
    let regex = Flags::parse(&flags).and_then(|flags| Regex::compile(context, pattern, flags));
    let regex = regex.map_err(|error| match error.code() {
        Some("FORX0001") => error.with_code("XTDE1145"),
        Some("FORX0002") => error.with_code("XTDE1140"),
        _ => error,
    })?;
    let (mut matches, mut parts, mut done) = (regex.matches(&text, regex.group_count()), Sequence::EMPTY, 0);
    while let Some(found) = matches.advance(context)? {
        if done < found.start {
            parts.push(text.slice(done..found.start).into());
        }
        let group = |number| matches.group(number).map_or(Text::EMPTY, |bytes| text.slice(bytes)).into();
        parts.push(record((0..regex.group_count()).map(group)));
        done = found.end;
    }
    if done < text.len() {
        parts.push(text.slice(done..text.len()).into());
    }
    Ok(parts)
}

fn regex_group(number: i64, found: Sequence) -> Sequence {
    match (found.single(), usize::try_from(number)) {
        (Some(Item::Array(groups)), Ok(number)) if number < groups.len() => field(groups, number),
        _ => Text::EMPTY.into(),
    }
}
