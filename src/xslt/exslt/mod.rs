//! The parts of EXSLT that need the compiler: its elements, and the functions that see a stylesheet's names.

pub mod documents;
pub mod dynamic;
pub mod functions;

use super::element::Element;
use super::vocabulary;
use crate::model::{QName, ns};

const FUNCTIONS: &str = "http://exslt.org/functions";

/// The name by which the vocabulary knows an element of EXSLT. No element of XSLT has a colon in its local name.
pub fn adopted_name(name: &QName) -> Option<&'static str> {
    match (name.uri(), name.local()) {
        (FUNCTIONS, "function") => Some("func:function"),
        (FUNCTIONS, "result") => Some("func:result"),
        _ => documents::adopted_name(name),
    }
}

pub fn is_declaration(name: &QName) -> bool {
    name.is(FUNCTIONS, "function")
}

/// Lets an element of EXSLT be read and checked like those of XSLT, unless it is a literal result element.
pub fn adopt(element: &mut Element, is_top_level: bool) {
    let Some(name) = adopted_name(&element.name) else { return };
    // In the XSLT 1.0 dialect it may be written `xsl:document`, which needs no declaration.
    let is_extension = element.inherited.is_extension(element.name.uri())
        || element.node.name().is_some_and(|written| written.uri() == ns::XSL);
    if let Some(definition) = vocabulary::definition(name).filter(|_| is_top_level || is_extension)
        && (element.name.uri() == FUNCTIONS || documents::adopt_attributes(element, definition))
    {
        // Standard attributes, such as `xsl:extension-element-prefixes`, have had their effect.
        let is_standard = |name: &QName| name.uri() == ns::XSL && definition.attribute(name.local()).is_some();
        element.attributes.retain(|attribute| !is_standard(&attribute.name));
        (element.name, element.definition) = (QName::new("", ns::XSL, name), Some(definition));
    }
}
