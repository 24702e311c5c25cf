//! Matching, replacing and splitting by a pattern. A part of the input shares its buffer.

use std::rc::Rc;

use super::{Flags, Regex, analysis, replacement};
use crate::library::binding::builtins;
use crate::library::sequences::collect;
use crate::model::{Error, Node, Result, Sequence, Text, lexical};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:matches($input as xs:string?, $pattern as xs:string, $flags as xs:string := absent) as xs:boolean" [pure] =>
        matches,
    "fn:replace($input as xs:string?, $pattern as xs:string, $replacement as xs:string, \
        $flags as xs:string := absent) as xs:string" [pure] => replace,
    "fn:tokenize($input as xs:string?, $pattern as xs:string := absent, $flags as xs:string := absent) \
        as xs:string*" [pure, cost(High), stops_early, portion(Portion::Pieces)] => tokenize,
    "fn:analyze-string($input as xs:string?, $pattern as xs:string, $flags as xs:string := absent) \
        as element(fn:analyze-string-result)" => analyze_string,
};

/// Compiles a pattern that is to divide a text, and so must take a character at least.
fn divider(context: &mut Context, pattern: Text, flags: &str) -> Result<Rc<Regex>> {
    let regex = Regex::compile(context, pattern, Flags::parse(flags)?)?;
    if regex.matches_empty(context)? {
        return Err(Error::dynamic("FORX0003", "the regular expression matches the empty string")
            .with_help("make it take at least one character, as with + in place of *"));
    }
    Ok(regex)
}

fn matches(context: &mut Context, text: Text, pattern: Text, flags: Text) -> Result<bool> {
    Regex::compile(context, pattern, Flags::parse(&flags)?)?.is_match(context, &text)
}

fn replace(context: &mut Context, text: Text, pattern: Text, replacement: Text, flags: Text) -> Result<Text> {
    let regex = divider(context, pattern, &flags)?;
    replacement::replace(context, &regex, text, &replacement, usize::MAX)
}

fn tokenize(context: &mut Context, text: Text, pattern: Option<Text>, flags: Text) -> Result<Sequence> {
    let wanted = context.wanted();
    let Some(pattern) = pattern else {
        return collect(context, lexical::tokens(&text).take(wanted).map(|token| text.share(token)));
    };
    let regex = divider(context, pattern, &flags)?;
    let (mut separators, mut tokens, mut start) = (regex.matches(&text, 1), Sequence::EMPTY, 0);
    while let Some(separator) = separators.advance(context)? {
        tokens.append(text.slice(start..separator.start).into())?;
        start = separator.end;
        if tokens.len() >= wanted {
            return Ok(tokens);
        }
    }
    if !text.is_empty() {
        tokens.append(text.slice(start..text.len()).into())?;
    }
    Ok(tokens)
}

fn analyze_string(context: &mut Context, text: Text, pattern: Text, flags: Text) -> Result<Node> {
    let regex = divider(context, pattern, &flags)?;
    analysis::analyze(context, &regex, &text)
}
