//! EXSLT's strings module.

use crate::library::binding::builtins;
use crate::library::strings::extend;
use crate::model::tree::Builder;
use crate::model::{Namespaces, Node, NodeKind, QName, Receiver, Result, Sequence, Text, uri};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "str:tokenize($string as xs:string?, $delimiters as xs:string? := ' \t\r\n') as element()*" =>
        |text: Text, delimiters: Text| match delimiters.as_str() {
            "" => tokens(text.split("")),
            _ => tokens(text.split(|character| delimiters.contains(character))),
        },
    "str:split($string as xs:string?, $pattern as xs:string? := ' ') as element()*" =>
        |text: Text, pattern: Text| tokens(text.split(pattern.as_str())),
    // libxslt's pattern matches ASCII letters of either case.
    "str:split($string as xs:string, $pattern as xs:string := ' ') as element()*" [xslt1] => |text: Text, pattern: Text| {
        let folded = text.to_ascii_lowercase();
        let place = |piece: &str| piece.as_ptr().addr() - folded.as_ptr().addr();
        tokens(folded.split(&pattern.to_ascii_lowercase()).map(|piece| &text[place(piece)..][..piece.len()]))
    },
    "str:concat($values as xs:anyAtomicType*) as xs:string" => |mut parts: Vec<Text>| Text::concat(&mut parts),
    "str:replace($string as xs:string?, $search as xs:anyAtomicType*, $replace as xs:anyAtomicType*) as xs:string" =>
        replace,
    // libxslt follows EXSLT in giving a text node.
    "str:replace($string as xs:string, $search as xs:string*, $replace as xs:string*) as text()" [xslt1] =>
        |context: &mut Context, text: Text, searches: Vec<Text>, replacements: Vec<Text>| {
            replace(context, text, searches, replacements).map(|text| Node::leaf(NodeKind::Text, None, text.into(), None))
        },
    "str:padding($length as xs:double, $pattern as xs:string? := ' ') as xs:string" => padding,
    "str:align($string as xs:string?, $padding as xs:string?, $alignment as xs:string? := 'left') as xs:string" =>
        align,
    "str:encode-uri($string as xs:string?, $escape-reserved as item()*, $encoding as xs:string? := 'UTF-8') \
        as xs:string" => encode_uri,
    "str:decode-uri($string as xs:string?, $encoding as xs:string? := 'UTF-8') as xs:string" =>
        |text: Text, encoding: Text| {
            String::from_utf8(uri::unescape(&text)).ok().filter(|_| is_utf8(&encoding)).unwrap_or_default()
        },
};

/// A `token` element for each piece that is not empty. They are siblings.
fn tokens<'a>(pieces: impl Iterator<Item = &'a str>) -> Result<Sequence> {
    let mut builder = Builder::document(None);
    let label = builder.label(&QName::unqualified("token"), &Namespaces::default());
    for piece in pieces.filter(|piece| !piece.is_empty()) {
        builder.open(label)?;
        builder.text(piece)?;
        builder.end_element()?;
    }
    Ok(builder.finish()?.children().collect())
}

/// The longest search string wins. An empty one stands between any two characters that are kept.
fn replace(context: &mut Context, text: Text, searches: Vec<Text>, replacements: Vec<Text>) -> Result<String> {
    let replacements = replacements.iter().map(Text::as_str).chain(std::iter::repeat(""));
    let mut pairs: Vec<_> = searches.iter().map(Text::as_str).zip(replacements).collect();
    pairs.sort_by_key(|(search, _)| std::cmp::Reverse(search.len()));
    let (mut result, mut rest, mut follows_kept) = (String::new(), text.as_str(), false);
    while let Some(character) = rest.chars().next() {
        context.tick()?;
        let (search, replacement) = pairs.iter().find(|(search, _)| rest.starts_with(search)).unwrap_or(&("", ""));
        if follows_kept || !search.is_empty() {
            extend(context, &mut result, replacement)?;
        }
        follows_kept = search.is_empty();
        result.extend(follows_kept.then_some(character));
        rest = &rest[if follows_kept { character.len_utf8() } else { search.len() }..];
    }
    Ok(result)
}

fn padding(context: &mut Context, length: f64, pattern: Text) -> Result<Text> {
    let (length, pattern) = (length as usize, if pattern.is_empty() { " ".into() } else { pattern });
    let count = length.div_ceil(pattern.character_count());
    Text::check_length(count.saturating_mul(pattern.len()))?;
    context.claim(count * pattern.len())?;
    Ok(Text::from(pattern.repeat(count)).characters(0..length))
}

fn align(text: Text, padding: Text, alignment: Text) -> Result<Text> {
    let (length, width) = (text.character_count(), padding.character_count());
    let Some(spare) = width.checked_sub(length) else { return Ok(text.characters(0..width)) };
    let before = match alignment.as_str() {
        "right" => spare,
        "center" => spare / 2,
        _ => 0,
    };
    Text::concat(&mut [padding.characters(0..before), text, padding.characters(before + length..width)])
}

fn encode_uri(context: &mut Context, text: Text, escapes_reserved: Sequence, encoding: Text) -> Result<String> {
    let reserved: &[u8] = match escapes_reserved.truth()? {
        // libxml2 never escapes it.
        true if context.static_context().xslt1 => b"@",
        true => b"",
        false => b";/?:@&=+$,[]",
    };
    let keep = |byte: u8| byte.is_ascii_alphanumeric() || b"-_.!~*'()".contains(&byte) || reserved.contains(&byte);
    Ok(if is_utf8(&encoding) { uri::escape(text.as_bytes(), keep) } else { String::new() })
}

/// Any other encoding gives an empty string, as EXSLT prescribes for one that is not supported.
fn is_utf8(encoding: &str) -> bool {
    encoding.eq_ignore_ascii_case("UTF-8")
}
