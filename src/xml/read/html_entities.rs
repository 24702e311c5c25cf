//! The entities of HTML, XHTML and MathML, which are known by their public identifiers without their DTDs.

use crate::model::lexical;

/// How the identifiers start, after `-//`.
const CLASSIC: [&str; 14] = [
    "W3C//DTD XHTML",
    "W3C//DTD HTML ",
    "W3C//DTD MathML 2.0",
    "W3C//ENTITIES Latin 1 for XHTML",
    "W3C//ENTITIES Special for XHTML",
    "W3C//ENTITIES Symbols for XHTML",
    "W3C//ENTITIES Latin1//EN//HTML",
    "W3C//ENTITIES Latin 1//EN//HTML",
    "W3C//ENTITIES Special//EN//HTML",
    "W3C//ENTITIES Symbols//EN//HTML",
    "WAPFORUM//DTD XHTML Mobile",
    "OMA//DTD XHTML Mobile",
    "IETF//DTD HTML",
    "W3C//DTD HTML+",
];
const CURRENT: [&str; 2] = ["W3C//DTD MathML 3.0", "W3C//ENTITIES HTML MathML Set"];

/// Each has all the names of today's HTML, as it does in browsers.
#[derive(Clone, Copy, PartialEq)]
pub enum HtmlEntities {
    /// From before the angle brackets were moved.
    Classic,
    Current,
}

impl HtmlEntities {
    pub fn identified_by(public_id: &str) -> Option<Self> {
        let public_id = lexical::normalize_space(public_id);
        let name = public_id.strip_prefix("-//")?;
        let is_among = |starts: &[&str]| starts.iter().any(|start| name.starts_with(start));
        is_among(&CLASSIC).then_some(Self::Classic).or(is_among(&CURRENT).then_some(Self::Current))
    }

    /// An entity's replacement text.
    pub fn text(self, name: &str) -> Option<String> {
        let reference = format!("&{name};");
        let characters = match (self, name) {
            (Self::Classic, "lang") => "\u{2329}",
            (Self::Classic, "rang") => "\u{232A}",
            _ => entities::ENTITIES.iter().find(|known| known.entity == reference)?.characters,
        };
        Some(characters.replace('&', "&amp;").replace('<', "&lt;"))
    }
}
