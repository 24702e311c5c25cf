//! Tells what a text is that was given as XML and is not.

use super::ill_formed;
use crate::model::setting::{ANY_WAY_AS_HTML, AS_JSON, READERS_OF_ANY_FORMAT};
use crate::model::{Error, ErrorKind, lexical};

/// For a text of nothing but white space.
pub fn empty() -> Error {
    ill_formed("the input is empty")
}

/// The fault of a whole text that does not start with markup, if there is more to say than that.
#[cold]
pub fn instead_of_xml(text: &str) -> Option<Error> {
    let json = || {
        ill_formed("this is JSON, not XML")
            .with_help(format!("{READERS_OF_ANY_FORMAT} read it with {AS_JSON}, and an expression with json-doc()"))
    };
    match lexical::trim(text) {
        "" => Some(empty()),
        text => looks_like_json(text).then(json),
    }
}

fn looks_like_json(text: &str) -> bool {
    let inside = |bracket| text.strip_prefix(bracket).map(lexical::trim);
    let starts_value = |text: &str| {
        text.starts_with(|first: char| first.is_ascii_digit() || "\"-[]{".contains(first))
            || ["true", "false", "null"].iter().any(|word| text.starts_with(word))
    };
    inside('{').is_some_and(|rest| rest.starts_with(['"', '}']))
        || inside('[').is_some_and(starts_value)
        || text.strip_prefix('"').is_some_and(|rest| rest.ends_with('"'))
        || matches!(text, "true" | "false" | "null")
        || text.parse().is_ok_and(f64::is_finite)
}

/// Whether the first character that is not white space opens a tag, in any encoding that XML is read in.
pub fn starts_like_xml(bytes: &[u8]) -> bool {
    bytes.iter().find(|byte| byte.is_ascii_graphic()) == Some(&b'<')
}

/// Adds the option that reads HTML to the fault of a text that seems to be HTML.
#[cold]
pub fn suggest_html(fault: Error) -> Error {
    let is_html = fault.location().is_some_and(|place| looks_like_html(&place.source.name, &place.source.text));
    if !is_html || fault.kind() != ErrorKind::Input {
        return fault;
    }
    let advice = format!("this looks like HTML, which {READERS_OF_ANY_FORMAT} read with {ANY_WAY_AS_HTML}");
    let help = fault.help().map(|own| format!("{advice}; otherwise, {own}")).unwrap_or(advice);
    fault.with_help(help)
}

/// By its name, its DOCTYPE or its first tag.
fn looks_like_html(name: &str, text: &str) -> bool {
    const FIRST_TAGS: [&str; 12] =
        ["html", "head", "body", "meta", "link", "script", "div", "p", "h1", "ul", "br", "img"];
    let mut tags = text.split('<').skip(1).map(|tag| {
        let mut words = tag.split(|it| lexical::is_space(it) || matches!(it, '>' | '/'));
        let first = words.next().unwrap_or_default();
        if first.eq_ignore_ascii_case("!doctype") { words.next().unwrap_or_default() } else { first }
    });
    let is_among = |word: &str, list: &[&str]| list.iter().any(|known| known.eq_ignore_ascii_case(word));
    let is_named = name.rsplit_once('.').is_some_and(|(_, extension)| is_among(extension, &["html", "htm"]));
    tags.find(|tag| !tag.starts_with(['?', '!'])).is_some_and(|tag| is_named || is_among(tag, &FIRST_TAGS))
}
