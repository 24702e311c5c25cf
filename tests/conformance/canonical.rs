//! Decides whether two pieces of XML are the same, with a parser that is not the one under test.

use std::collections::BTreeSet;

use roxmltree::{Document, Node};

use crate::Result;

/// Whether two fragments have the same canonical form, or else differ only in prefixes and `prefixes_count` is false.
pub fn same_xml(left: &str, right: &str, prefixes_count: bool) -> Result<bool> {
    let (left, right) = (without_controls(wrapped(left)), without_controls(wrapped(right)));
    let (left, right) = (Document::parse(&left)?, Document::parse(&right)?);
    let (left, right) = (left.descendants(), right.descendants());
    Ok(left.clone().map(content).eq(right.clone().map(content))
        && (!prefixes_count || left.map(prefixes).eq(right.map(prefixes))))
}

/// Makes a document of a fragment. Space around the root of what is a document already means nothing.
fn wrapped(xml: &str) -> String {
    let body = xml.trim_ascii().strip_prefix("<?xml ").and_then(|rest| rest.split_once("?>"));
    let body =
        body.map_or(if Document::parse(xml).is_ok() { xml.trim_ascii() } else { xml }, |(_, body)| body.trim_ascii());
    format!("<fragment>{body}</fragment>")
}

/// The parser knows only XML 1.0, so a reference to a control character of XML 1.1 becomes one of private use.
fn without_controls(xml: String) -> String {
    if !xml.contains("&#") {
        return xml;
    }
    (1..0x20).filter(|code| ![0x9, 0xA, 0xD].contains(code)).fold(xml, |xml, code| {
        let spellings = [format!("&#{code};"), format!("&#x{code:x};"), format!("&#x{code:X};")];
        spellings.iter().fold(xml, |xml, spelling| xml.replace(spelling, &format!("&#{};", 0xF_0000 + code)))
    })
}

/// With the number of children, document order fixes the shape of the tree.
fn content<'a>(node: Node<'a, 'a>) -> impl PartialEq {
    let attributes: BTreeSet<_> = node.attributes().map(|it| (it.namespace(), it.name(), it.value())).collect();
    let name = (node.tag_name().namespace().unwrap_or_default(), node.tag_name().name());
    let text = node.text().filter(|_| !node.is_element());
    (node.node_type(), name, attributes, text, node.pi(), node.children().count())
}

/// The names of an element and its attributes as they are written, and the namespaces in scope.
fn prefixes<'a>(node: Node<'a, 'a>) -> Option<impl PartialEq> {
    let source = node.document().input_text();
    node.is_element().then(|| {
        let name = source[node.range()].split(['/', '>', ' ', '\t', '\r', '\n']).next();
        let attributes: BTreeSet<_> = node.attributes().map(|attribute| &source[attribute.range_qname()]).collect();
        let bound = node.namespaces().filter(|namespace| !namespace.uri().is_empty());
        (name, attributes, bound.map(|namespace| (namespace.name(), namespace.uri())).collect::<BTreeSet<_>>())
    })
}
