//! Cuts text into tokens. Keywords are names like any other: only the parser knows which is meant.

use super::{Fault, Parsed};
use crate::model::lexical::{is_name_char, is_name_start, is_space, is_xml11_char};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Token<'t> {
    Name(Qualifier<'t>, &'t str),
    /// `prefix:*` or `Q{uri}*`
    AnyLocal(Qualifier<'t>),
    /// `*:local`
    AnyNamespace(&'t str),
    Number(&'t str),
    /// With its quotes.
    String(&'t str),
    Symbol(&'t str),
    End,
}

/// What stands before a local name.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Qualifier<'t> {
    None,
    Prefix(&'t str),
    Uri(&'t str),
}

/// The offset of the next token, after any white space and comments.
pub fn skip_blanks(text: &str, mut offset: usize) -> Parsed<usize> {
    loop {
        match text.as_bytes().get(offset..).unwrap_or_default() {
            [b'(', b':', ..] => offset = skip_comment(text, offset)?,
            [byte, ..] if is_space(char::from(*byte)) => offset += 1,
            _ => return Ok(offset),
        }
    }
}

fn skip_comment(text: &str, start: usize) -> Parsed<usize> {
    let (mut offset, mut depth) = (start + 2, 1_usize);
    while depth > 0 {
        match text.as_bytes()[offset..] {
            [b'(', b':', ..] => (offset, depth) = (offset + 2, depth + 1),
            [b':', b')', ..] => (offset, depth) = (offset + 2, depth - 1),
            [] => return Err(Fault::syntax("this comment is never closed with `:)`", start)),
            _ => offset += 1,
        }
    }
    Ok(offset)
}

/// The token that starts at `offset`, and its length.
pub fn token_at(text: &str, offset: usize) -> Parsed<(Token<'_>, usize)> {
    let rest = text.get(offset..).unwrap_or_default();
    let symbol = |length: usize| Ok((Token::Symbol(&rest[..length]), length));
    match rest.as_bytes() {
        [] => Ok((Token::End, 0)),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => Ok(number(rest)),
        [quote @ (b'"' | b'\''), ..] => string(rest, *quote, offset),
        [b'Q', b'{', ..] => expanded_name(rest, offset),
        [b'*', b':', ..] => match leading_name(&rest[2..]) {
            "" => symbol(1),
            local => Ok((Token::AnyNamespace(local), 2 + local.len())),
        },
        [b'!' | b'<' | b'>' | b':', b'=', ..] | [b'=', b'>', ..] => symbol(2),
        [first @ (b'/' | b'.' | b':' | b'<' | b'>' | b'|'), second, ..] if first == second => symbol(2),
        [b'(' | b')' | b'[' | b']' | b'{' | b'}' | b',' | b'$' | b'@' | b'#' | b'?' | b'!' | b':' | b'.', ..]
        | [b'/' | b'|' | b'+' | b'-' | b'*' | b'=' | b'<' | b'>', ..] => symbol(1),
        _ => lexical_name(rest, offset),
    }
}

/// The name without a colon that the text starts with; empty if there is none.
fn leading_name(text: &str) -> &str {
    if !text.starts_with(is_name_start) {
        return "";
    }
    let is_plain = |byte: &u8| byte.is_ascii_alphanumeric() || *byte == b'-';
    let plain = text.bytes().take_while(is_plain).count();
    &text[..text[plain..].find(|character| !is_name_char(character)).map_or(text.len(), |rest| plain + rest)]
}

fn lexical_name(rest: &str, offset: usize) -> Parsed<(Token<'_>, usize)> {
    let first = leading_name(rest);
    if first.is_empty() {
        let character = rest.chars().next().unwrap_or_default();
        let fault = Fault::syntax(format!("the character {character:?} has no meaning in XPath"), offset);
        return Err(match character {
            '&' => fault.with_help("write `and` for a conjunction, and `||` to join strings"),
            '%' => fault.with_help("write `mod` for a remainder"),
            '‘' | '’' | '“' | '”' | '`' => fault.with_help("put a string between straight quotes"),
            _ => fault,
        });
    }
    let qualified = rest[first.len()..].strip_prefix(':').and_then(|after| local_part(Qualifier::Prefix(first), after));
    Ok(match qualified {
        Some((token, length)) => (token, first.len() + 1 + length),
        None => (Token::Name(Qualifier::None, first), first.len()),
    })
}

fn expanded_name(rest: &str, offset: usize) -> Parsed<(Token<'_>, usize)> {
    let name = rest[2..].split_once('}').and_then(|(uri, after)| {
        let is_allowed = uri.chars().all(|character| character != '{' && is_xml11_char(character));
        let (token, length) = local_part(Qualifier::Uri(uri), after).filter(|_| is_allowed)?;
        Some((token, uri.len() + 3 + length))
    });
    name.ok_or_else(|| Fault::syntax("expected a name of the form Q{uri}local", offset))
}

fn local_part<'t>(qualifier: Qualifier<'t>, text: &'t str) -> Option<(Token<'t>, usize)> {
    match leading_name(text) {
        "" => text.starts_with('*').then_some((Token::AnyLocal(qualifier), 1)),
        local => Some((Token::Name(qualifier, local), local.len())),
    }
}

fn number(rest: &str) -> (Token<'_>, usize) {
    let bytes = rest.as_bytes();
    let after_digits = |start: usize| start + bytes[start..].iter().take_while(|byte| byte.is_ascii_digit()).count();
    let mut end = after_digits(0);
    if bytes.get(end) == Some(&b'.') {
        end = after_digits(end + 1);
    }
    end = match bytes[end..] {
        [b'e' | b'E', b'0'..=b'9', ..] => after_digits(end + 1),
        [b'e' | b'E', b'+' | b'-', b'0'..=b'9', ..] => after_digits(end + 2),
        _ => end,
    };
    (Token::Number(&rest[..end]), end)
}

fn string(rest: &str, quote: u8, offset: usize) -> Parsed<(Token<'_>, usize)> {
    let mut end = 0;
    // A doubled quote reads as one string that ends and another that begins at once.
    while rest.as_bytes().get(end) == Some(&quote) {
        let length = memchr::memchr(quote, &rest.as_bytes()[end + 1..]);
        end += 2 + length.ok_or_else(|| Fault::syntax("this string is never closed", offset))?;
    }
    match rest[..end].find(|character| !is_xml11_char(character)) {
        Some(place) => Err(Fault::syntax("XML does not allow this character", offset + place)),
        None => Ok((Token::String(&rest[..end]), end)),
    }
}

/// The characters that a `Token::String` stands for.
pub fn string_value(quoted: &str) -> String {
    let content = &quoted[1..quoted.len() - 1];
    if quoted.starts_with('"') { content.replace("\"\"", "\"") } else { content.replace("''", "'") }
}
