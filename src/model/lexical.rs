//! The characters, names and white space of XML 1.0, fifth edition.

use std::borrow::Cow;

/// Whether a name without a colon may start with this character.
#[inline]
pub const fn is_name_start(character: char) -> bool {
    matches!(character,
        'a'..='z' | 'A'..='Z' | '_' | '\u{C0}'..='\u{D6}' | '\u{D8}'..='\u{F6}' | '\u{F8}'..='\u{2FF}'
        | '\u{370}'..='\u{37D}' | '\u{37F}'..='\u{1FFF}' | '\u{200C}'..='\u{200D}' | '\u{2070}'..='\u{218F}'
        | '\u{2C00}'..='\u{2FEF}' | '\u{3001}'..='\u{D7FF}' | '\u{F900}'..='\u{FDCF}' | '\u{FDF0}'..='\u{FFFD}'
        | '\u{10000}'..='\u{EFFFF}')
}

/// Whether a name without a colon may hold this character.
#[inline]
pub const fn is_name_char(character: char) -> bool {
    is_name_start(character)
        || matches!(character, '0'..='9' | '-' | '.' | '\u{B7}' | '\u{300}'..='\u{36F}' | '\u{203F}'..='\u{2040}')
}

/// Whether this is a name without a colon.
pub fn is_ncname(text: &str) -> bool {
    text.starts_with(is_name_start) && text.chars().all(is_name_char)
}

#[inline]
pub const fn is_xml_char(character: char) -> bool {
    matches!(character, '\t' | '\n' | '\r' | ' '..='\u{FFFD}' | '\u{10000}'..)
}

/// XML 1.1 adds the control characters.
#[inline]
pub const fn is_xml11_char(character: char) -> bool {
    matches!(character, '\u{1}'..='\u{FFFD}' | '\u{10000}'..)
}

#[inline]
pub const fn is_space(character: char) -> bool {
    matches!(character, ' ' | '\t' | '\n' | '\r')
}

pub fn is_public_id_char(character: char) -> bool {
    character.is_ascii_alphanumeric() || " \r\n-'()+,./:=?;!*#@$_%".contains(character)
}

#[inline]
fn is_space_byte(byte: &u8) -> bool {
    is_space(char::from(*byte))
}

#[inline]
pub fn trim(text: &str) -> &str {
    let text = &text[text.bytes().take_while(is_space_byte).count()..];
    &text[..text.len() - text.bytes().rev().take_while(is_space_byte).count()]
}

/// The pieces between runs of white space.
pub fn tokens(mut text: &str) -> impl Iterator<Item = &str> + Clone {
    std::iter::from_fn(move || {
        let rest = &text[text.bytes().position(|byte| !is_space_byte(&byte))?..];
        let token;
        (token, text) = rest.split_at(rest.bytes().position(|byte| is_space_byte(&byte)).unwrap_or(rest.len()));
        Some(token)
    })
}

/// Trims the text, and makes each inner run of white space one space.
pub fn normalize_space(text: &str) -> Cow<'_, str> {
    let text = trim(text);
    // With no early exit, this looks at many bytes at once.
    let pairs = text.bytes().zip(text.as_bytes().get(1..).unwrap_or_default());
    if pairs.fold(true, |is_normal, (byte, next)| is_normal & (byte >= b' ') & ((byte != b' ') | (*next != b' '))) {
        return Cow::Borrowed(text);
    }
    let mut normal = String::with_capacity(text.len());
    tokens(text).for_each(|token| normal.extend([token, " "]));
    normal.pop();
    Cow::Owned(normal)
}

/// The prefix (empty if there is none) and the local part, if this is a lexical QName.
pub fn split_qname(text: &str) -> Option<(&str, &str)> {
    match text.split_once(':') {
        Some((prefix, local)) => (is_ncname(prefix) && is_ncname(local)).then_some((prefix, local)),
        None => is_ncname(text).then_some(("", text)),
    }
}

/// The character that `&name;` stands for, if it is a character reference or one of the five predefined entities.
pub fn referenced_character(name: &str) -> Option<char> {
    let (digits, radix) = match name {
        "lt" => return Some('<'),
        "gt" => return Some('>'),
        "amp" => return Some('&'),
        "quot" => return Some('"'),
        "apos" => return Some('\''),
        _ => name.strip_prefix("#x").map(|digits| (digits, 16)).or_else(|| Some((name.strip_prefix('#')?, 10)))?,
    };
    let code = u32::from_str_radix(digits, radix).ok().filter(|_| !digits.starts_with('+'))?;
    char::from_u32(code).filter(|character| is_xml11_char(*character))
}

/// Whether a character could steer a terminal, break a line or turn the direction of writing.
pub fn is_harmful(character: char) -> bool {
    character.is_control() || matches!(character, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}')
}

/// Escapes the harmful characters that JSON allows in its strings as they are.
pub fn harmless_json(json: &str) -> String {
    let mut text = String::new();
    for character in json.chars() {
        if character != '\n' && is_harmful(character) {
            text += &format!("\\u{:04x}", u32::from(character));
        } else {
            text.push(character);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_qname_has_at_most_one_colon_between_two_names() {
        assert_eq!(split_qname("é-1"), Some(("", "é-1")));
        assert_eq!(split_qname("a:b.c"), Some(("a", "b.c")));
        for wrong in ["", ":a", "a:", "a:b:c", "1a", "a:-b", "a b", "×"] {
            assert_eq!(split_qname(wrong), None, "{wrong}");
        }
    }

    #[test]
    fn only_the_four_xml_spaces_are_normalized() {
        for (text, normal) in
            [(" a \t b\n", "a b"), ("a\nb", "a b"), ("a  b", "a b"), ("\u{A0}a", "\u{A0}a"), (" ", "")]
        {
            assert_eq!(normalize_space(text), normal);
        }
    }
}
