//! Reads a catalog file, in XML or in the older SGML notation.

use roxmltree::{Document, Node, ParsingOptions};

use super::{Action, Catalog, Entry, Space};
use crate::model::{lexical, ns, uri};
use crate::xml::{EncodingHint, decode_plain_text};

const NAMESPACE: &str = "urn:oasis:names:tc:entity:xmlns:xml:catalog";

pub fn read(uri: &str) -> Option<Catalog> {
    let text =
        decode_plain_text(std::fs::read(uri::to_path(uri)?).ok()?, EncodingHint::Unknown { warn: &|_| {} }).ok()?;
    if text.trim_start().starts_with('<') { from_xml(&text, uri) } else { Some(from_sgml(&text, uri)) }
}

fn from_xml(text: &str, uri: &str) -> Option<Catalog> {
    let document = Document::parse_with_options(text, ParsingOptions { allow_dtd: true, ..Default::default() }).ok()?;
    let mut catalog = Catalog::default();
    let mut pending = vec![(document.root_element(), uri.to_owned(), false)];
    while let Some((element, base, prefers_system)) = pending.pop() {
        let base = element.attribute((ns::XML, "base")).and_then(|own| uri::resolve(&base, own)).unwrap_or(base);
        let prefers_system = element.attribute("prefer").map_or(prefers_system, |prefer| prefer == "system");
        match element.tag_name().name() {
            _ if element.tag_name().namespace() != Some(NAMESPACE) => {}
            "catalog" | "group" => {
                let children = element.children().rev().filter(Node::is_element);
                pending.extend(children.map(|child| (child, base.clone(), prefers_system)));
            }
            "nextCatalog" => catalog.next.extend(element.attribute("catalog").and_then(|to| uri::resolve(&base, to))),
            _ => catalog.entries.extend(xml_entry(element, &base, prefers_system)),
        }
    }
    Some(catalog)
}

fn xml_entry(element: Node, base: &str, prefers_system: bool) -> Option<Entry> {
    let (space, action, key, target) = match element.tag_name().name() {
        "public" => (Space::Public, Action::Exact, "publicId", "uri"),
        "delegatePublic" => (Space::Public, Action::Delegate, "publicIdStartString", "catalog"),
        "system" => (Space::System, Action::Exact, "systemId", "uri"),
        "rewriteSystem" => (Space::System, Action::Rewrite, "systemIdStartString", "rewritePrefix"),
        "systemSuffix" => (Space::System, Action::Suffix, "systemIdSuffix", "uri"),
        "delegateSystem" => (Space::System, Action::Delegate, "systemIdStartString", "catalog"),
        "uri" => (Space::Uri, Action::Exact, "name", "uri"),
        "rewriteURI" => (Space::Uri, Action::Rewrite, "uriStartString", "rewritePrefix"),
        "uriSuffix" => (Space::Uri, Action::Suffix, "uriSuffix", "uri"),
        "delegateURI" => (Space::Uri, Action::Delegate, "uriStartString", "catalog"),
        _ => return None,
    };
    let entry = entry(space, action, element.attribute(key)?, element.attribute(target)?, base)?;
    Some(Entry { yields: prefers_system && space == Space::Public, ..entry })
}

fn entry(space: Space, action: Action, key: &str, target: &str, base: &str) -> Option<Entry> {
    let key = if space == Space::Public { lexical::normalize_space(key).into_owned() } else { uri::from_iri(key) };
    Some(Entry { space, action, key, target: uri::resolve(base, target)?, yields: false })
}

fn from_sgml(text: &str, uri: &str) -> Catalog {
    let (mut catalog, mut base, mut words) = (Catalog::default(), uri.to_owned(), sgml_words(text));
    while let Some(keyword) = words.next() {
        let mut pair = |space, action| entry(space, action, words.next()?, words.next()?, &base);
        match keyword.to_ascii_uppercase().as_str() {
            "PUBLIC" => catalog.entries.extend(pair(Space::Public, Action::Exact)),
            "SYSTEM" => catalog.entries.extend(pair(Space::System, Action::Exact)),
            "DELEGATE" => catalog.entries.extend(pair(Space::Public, Action::Delegate)),
            "CATALOG" => catalog.next.extend(words.next().and_then(|next| uri::resolve(&base, next))),
            "BASE" => base = words.next().and_then(|own| uri::resolve(&base, own)).unwrap_or(base),
            _ => {}
        }
    }
    catalog
}

/// The words and quoted literals, without the comments between `--` and `--`.
fn sgml_words(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        while let Some(comment) = rest.trim_start().strip_prefix("--") {
            rest = comment.split_once("--")?.1;
        }
        let text = rest.trim_start();
        let (word, after) = match text.chars().next()? {
            quote @ ('"' | '\'') => text[1..].split_once(quote)?,
            _ => text.split_once(char::is_whitespace).unwrap_or((text, "")),
        };
        rest = after;
        Some(word)
    })
}
