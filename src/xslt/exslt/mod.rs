//! The parts of EXSLT that need the compiler: its elements, and the functions that see a stylesheet's names.

pub mod dynamic;
pub mod functions;

use super::element::Element;
use super::vocabulary;
use crate::model::{QName, ns};

const FUNCTIONS: &str = "http://exslt.org/functions";

/// The name by which the vocabulary knows an element of EXSLT. No element of XSLT has a colon in its local name.
pub fn adopted_name(name: &QName) -> Option<&'static str> {
    match (name.uri(), name.local()) {
        (ns::EXSL, "document") => Some("exsl:document"),
        (FUNCTIONS, "function") => Some("func:function"),
        (FUNCTIONS, "result") => Some("func:result"),
        _ => None,
    }
}

pub fn is_declaration(name: &QName) -> bool {
    name.is(FUNCTIONS, "function")
}

/// Lets an element of EXSLT be read and checked like those of XSLT, unless it is a literal result element.
pub fn adopt(element: &mut Element, is_top_level: bool) {
    let Some(name) = adopted_name(&element.name) else { return };
    if is_top_level || element.inherited.is_extension(element.name.uri()) {
        element.name = QName::new("", ns::XSL, name);
        element.definition = vocabulary::definition(name);
        let versions = element.attributes.iter_mut().filter(|attribute| attribute.name.is("", "version"));
        versions.for_each(|attribute| attribute.name = QName::unqualified("output-version"));
    }
}
