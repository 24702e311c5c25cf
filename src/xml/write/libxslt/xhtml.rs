//! What the XML method does for old browsers, under a DOCTYPE of XHTML 1.0. See appendix C of that specification.

use super::html::{is_boolean, is_void_name};
use super::outline::{Element, Node};

const XHTML: &str = "http://www.w3.org/1999/xhtml";

/// The elements whose `name` is repeated as their `id`.
const NAMED: [&str; 9] = ["a", "applet", "div", "form", "frame", "iframe", "img", "map", "p"];

/// Whether it is written as `<br />` when it is empty.
pub fn is_void(Element { name, .. }: &Element) -> bool {
    matches!(name.uri(), "" | XHTML) && is_void_name(name.lexical())
}

/// The names and values to write for an element, after the namespaces that it `declares`, if any.
pub fn attributes(element: &Element, declares: bool) -> impl Iterator<Item = (&str, &str)> {
    let own = element.attributes.iter().map(|attribute| (attribute.name.lexical(), attribute.value.as_str()));
    let value = |wanted| own.clone().find_map(|(name, value)| (name == wanted).then_some(value));
    let repeated = |original, copy| value(original).filter(|_| value(copy).is_none()).map(|value| (copy, value));
    let namespace = (element.name.is("", "html") && !declares).then_some(("xmlns", XHTML));
    let id = repeated("name", "id").filter(|_| NAMED.contains(&element.name.local()));
    let language = repeated("lang", "xml:lang").or_else(|| repeated("xml:lang", "lang"));
    let filled = own.map(|(name, value)| (name, if value.is_empty() && is_boolean(name) { name } else { value }));
    namespace.into_iter().chain(filled).chain(id).chain(language)
}

/// Whether it is the `head` of the page, and has no `meta` that gives the content type.
pub fn lacks_content_type(node: Node) -> bool {
    let is = |node: Node, local| node.element().is_some_and(|element| element.name.local() == local);
    let gives_type = |(child, element): (Node, &Element)| {
        let header = element.attributes.iter().find(|attribute| attribute.name.local() == "http-equiv");
        is(child, "meta") && header.is_some_and(|header| header.value.eq_ignore_ascii_case("Content-Type"))
    };
    let is_head = is(node, "head") && is(node.parent(), "html") && node.parent().parent().element().is_none();
    is_head && !node.elements().any(gives_type)
}
