//! The namespaces that libxslt declares on a literal result element.

use crate::library::xslt1::nodes::{declared_namespaces, namespaces_outwards};
use crate::model::{Namespaces, ns};
use crate::xslt::element::Element;

/// In their order, and before any alias is applied: the element's own, that of its name, and then those round it.
/// Only a child of a template gets the last, which is why they are missing from what `xsl:for-each` writes.
pub fn of_literal(element: &Element) -> Namespaces {
    let is_copied = |(prefix, uri): &(&str, &str)| element.inherited.result_namespaces.binds(prefix, uri);
    let mut namespaces: Namespaces = declared_namespaces(&element.node).iter().filter(is_copied).collect();
    namespaces.bind(element.name.prefix(), element.name.uri());
    let template = element.node.parent().filter(|parent| parent.name().is_some_and(|it| it.is(ns::XSL, "template")));
    if let Some(template) = template.filter(|_| !element.inherited.result_namespaces.is_empty()) {
        namespaces_outwards(&template).iter().filter(is_copied).for_each(|(prefix, uri)| namespaces.bind(prefix, uri));
    }
    namespaces
}
