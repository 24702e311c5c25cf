//! EXSLT's regular expressions module, which lxml and Firefox have and libxslt has not.

use crate::library::binding::builtins;
use crate::library::regex::{self, Flags, Regex};
use crate::model::tree::Builder;
use crate::model::{Namespaces, QName, Receiver, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "regexp:test($input as xs:string?, $pattern as xs:string?, $flags as xs:string? := '') as xs:boolean" [pure] =>
        test,
    "regexp:match($input as xs:string?, $pattern as xs:string?, $flags as xs:string? := '') as element()*" => matches,
    "regexp:replace($input as xs:string?, $pattern as xs:string?, $flags as xs:string?, $replacement as xs:string?) \
        as xs:string" [pure] => replace,
};

fn test(context: &mut Context, text: Text, pattern: Text, flags: Text) -> Result<bool> {
    Regex::compile(context, pattern, Flags::parse_exslt(&flags)?)?.is_match(context, &text)
}

/// A `match` element for the first match and for each of its groups; or, with the flag `g`, for each match.
fn matches(context: &mut Context, text: Text, pattern: Text, flags: Text) -> Result<Sequence> {
    let (regex, is_global) = (Regex::compile(context, pattern, Flags::parse_exslt(&flags)?)?, flags.contains('g'));
    let groups = if is_global { 1 } else { regex.group_count() };
    let (mut matches, mut tree) = (regex.matches(&text, groups), Builder::document(None));
    let label = tree.label(&QName::unqualified("match"), &Namespaces::default());
    while matches.advance(context)?.is_some() {
        for group in 0..groups {
            tree.open(label)?;
            tree.text(&text[matches.group(group).unwrap_or_default()])?;
            tree.end_element()?;
        }
        if !is_global {
            break;
        }
    }
    Ok(tree.finish()?.children().collect())
}

fn replace(context: &mut Context, text: Text, pattern: Text, flags: Text, replacement: Text) -> Result<Text> {
    let regex = Regex::compile(context, pattern, Flags::parse_exslt(&flags)?)?;
    regex::replace(context, &regex, text, &replacement, if flags.contains('g') { usize::MAX } else { 1 })
}
