//! What an `xi:include` element asks for.

use super::{NAMESPACES, TextRange, fault, is};
use crate::model::{Node, Result, Text, uri};
use crate::xml::{ReadOptions, locate};

pub struct Request {
    pub uri: String,
    /// Whether it names the document in which it stands.
    pub is_own: bool,
    pub parse: Parse,
    pub fallback: Option<Node>,
}

pub enum Parse {
    Xml { pointer: Option<Text> },
    Text { encoding: Option<Text>, range: Option<TextRange> },
}

impl Request {
    /// Every fault in the element is fatal, whether or not it has a fallback.
    pub fn of(include: &Node, options: &ReadOptions) -> Result<Self> {
        let attribute = |name| include.attribute("", name).as_ref().map(Node::string_value);
        for name in ["accept", "accept-language"] {
            if attribute(name).is_some_and(|value| value.contains(|found| !matches!(found, ' '..='~'))) {
                options.tolerate(fault(format!("{name} may hold only printable ASCII")))?;
            }
        }
        let whole = attribute("href").unwrap_or_default();
        let (href, fragment) = whole.split_once('#').map_or((&*whole, None), |(href, fragment)| (href, Some(fragment)));
        if fragment.is_some() {
            let error = fault(format!("href must be a URI without a fragment, not '{whole}'"));
            options.tolerate(error.with_help("put the fragment in the attribute xpointer"))?;
        }
        let uri = locate(href, include.base_uri().as_deref());
        let uri = uri.ok_or_else(|| fault(format!("href must be a URI, not '{href}'")))?;
        let (pointer, fragid) = (attribute("xpointer"), attribute("fragid"));
        let parse = if is_text(attribute("parse").as_deref().unwrap_or("xml"))? {
            let range = fragid.or(pointer).map(|range| TextRange::parse(&range)).transpose();
            let range = range.or_else(|error| options.tolerate(error).map(|()| None))?;
            Parse::Text { encoding: attribute("encoding"), range }
        } else {
            let fragment = fragment.filter(|fragment| !fragment.is_empty()).map(uri::unescape);
            let fragment = fragment.map(|bytes| Text::from(&*String::from_utf8_lossy(&bytes)));
            Parse::Xml { pointer: pointer.or(fragid).or(fragment) }
        };
        let is_own = href.is_empty() || include.root().base_uri().as_deref() == Some(&uri);
        Ok(Self { uri, is_own, parse, fallback: fallback(include, options)? })
    }
}

/// XInclude 1.1 also takes media types.
fn is_text(parse: &str) -> Result<bool> {
    match parse {
        "xml" | "text/xml" | "application/xml" => Ok(false),
        _ if parse.contains('/') && parse.ends_with("+xml") => Ok(false),
        _ if parse == "text" || parse.starts_with("text/") => Ok(true),
        _ => Err(fault(format!("parse must be xml or text, not '{parse}'"))),
    }
}

/// Children from other namespaces mean nothing.
fn fallback(include: &Node, options: &ReadOptions) -> Result<Option<Node>> {
    let mut found = None;
    for child in include.children() {
        let Some(name) = child.name().filter(|name| NAMESPACES.contains(&name.uri())) else { continue };
        let misplaced = |what: &str| fault(format!("xi:include cannot hold {what}")).at(child.location());
        if is(&child, "include") {
            return Err(misplaced("another xi:include, except in its xi:fallback"));
        } else if !is(&child, "fallback") {
            options.tolerate(misplaced(&format!("xi:{}", name.local())))?;
        } else if found.replace(child.clone()).is_some() {
            return Err(misplaced("more than one xi:fallback"));
        }
    }
    Ok(found)
}
