//! The instructions with which processors of XSLT 1.0 write more than one file.

use crate::model::{QName, ns};
use crate::xslt::element::Element;
use crate::xslt::vocabulary::Definition;

const SAXON_6: &str = "http://icl.com/saxon";
const XT: &str = "http://www.jclark.com/xt";
const REDIRECT: &str = "http://xml.apache.org/xalan/redirect";
/// Older names of that namespace, after its Java class. libxslt knows the first.
const REDIRECT_CLASSES: [&str; 2] = ["org.apache.xalan.xslt.extensions.Redirect", "org.apache.xalan.lib.Redirect"];

/// The name by which the vocabulary knows one of them.
pub fn adopted_name(name: &QName) -> Option<&'static str> {
    let is_redirect = name.uri() == REDIRECT || REDIRECT_CLASSES.contains(&name.uri());
    match (name.uri(), name.local()) {
        (ns::EXSL | XT, "document") | (SAXON_6, "output") => Some("exsl:document"),
        (_, "write") if is_redirect => Some("redirect:write"),
        (_, "open") if is_redirect => Some("redirect:open"),
        (_, "close") if is_redirect => Some("redirect:close"),
        _ => None,
    }
}

/// Whether it is libxslt's `xalan:write`, which is `exsl:document` with other names for the file.
pub fn is_libxslt_redirect(element: &Element) -> bool {
    element.inherited.is_xslt1() && element.node.name().is_some_and(|name| name.is(REDIRECT_CLASSES[0], "write"))
}

/// Gives the attributes the names that `definition` has for them. Where one asks for what Tailfold cannot do, it
/// changes nothing and gives `false`: another vendor's instruction then stays unknown, and so has its fallback.
pub fn adopt_attributes(element: &mut Element, definition: &Definition) -> bool {
    let has = |local| element.attributes.iter().any(|attribute| attribute.name.is("", local));
    if element.name.uri() != ns::EXSL && !["href", "file", "select"].into_iter().any(has) {
        return false;
    }
    let is_saxon = element.name.uri() == SAXON_6 && !has("href");
    let respelled = |name: &QName| match name.lexical() {
        "version" => QName::unqualified("output-version"),
        "file" if is_saxon => QName::unqualified("href"),
        _ => name.clone(),
    };
    let is_known = |name: &QName| !name.uri().is_empty() || definition.attribute(name.local()).is_some();
    if element.inherited.is_xslt1() {
        element.attributes.retain(|attribute| is_known(&respelled(&attribute.name)));
    } else if element.name.uri() != ns::EXSL && !element.attributes.iter().all(|it| is_known(&respelled(&it.name))) {
        return false;
    }
    element.attributes.iter_mut().for_each(|attribute| attribute.name = respelled(&attribute.name));
    true
}
