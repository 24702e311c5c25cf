//! HTML's names as XML's.

use std::borrow::Cow;
use std::fmt::Write;

use html5ever::{Attribute, QualName};

use crate::model::{Namespaces, QName, lexical, ns};

/// The prefixes that HTML knows without a declaration, besides `xml`.
pub fn predeclared() -> Namespaces {
    Namespaces::from_iter([("xlink", "http://www.w3.org/1999/xlink")])
}

/// The name as the page has it. html5ever splits a few names in SVG and MathML, and leaves all others whole.
pub fn written(name: &QualName) -> Cow<'_, str> {
    match name.prefix.as_deref() {
        None | Some("") => Cow::Borrowed(&name.local),
        Some(prefix) => format!("{prefix}:{}", name.local).into(),
    }
}

/// The prefix that an attribute declares, with its URI, if XML allows that.
pub fn declaration(attribute: &Attribute) -> Option<(String, &str)> {
    let (name, uri) = (written(&attribute.name), &*attribute.value);
    let prefix = name.strip_prefix("xmlns:")?;
    let is_reserved = matches!(prefix, "xml" | "xmlns") || matches!(uri, "" | ns::XML | ns::XMLNS);
    (lexical::is_ncname(prefix) && !is_reserved).then(|| (prefix.to_owned(), uri))
}

/// The name in its prefix's namespace, if it has a prefix that is in scope.
pub fn qualified(name: &str, scope: &Namespaces) -> Option<QName> {
    let (prefix, local) = lexical::split_qname(name).filter(|(prefix, _)| !prefix.is_empty())?;
    Some(QName::new(prefix, scope.uri(prefix)?, local))
}

/// The name in no namespace. A character that cannot stand in it is written as the HTML standard suggests:
/// `@click` is `U000040click`. HTML's names have no capital U of their own, so different names stay different.
pub fn unqualified(name: &str, keeps_colons: bool) -> QName {
    let mut local = String::with_capacity(name.len());
    for character in name.chars() {
        let is_allowed = if local.is_empty() { lexical::is_name_start } else { lexical::is_name_char };
        if is_allowed(character) || (keeps_colons && character == ':') {
            local.push(character);
        } else {
            _ = write!(local, "U{:06X}", u32::from(character));
        }
    }
    QName::unqualified(&local)
}
