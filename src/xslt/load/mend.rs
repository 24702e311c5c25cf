//! Recovery while modules are read: makes of a faulty element what its author is likely to have meant.

use crate::model::{Collector, Error, Node, QName, Result, ns};
use crate::xpath::suggestion::slips;
use crate::xslt::element::{self, Attribute, Element};
use crate::xslt::vocabulary::{self, Definition};

/// Reports an element that is unknown or out of place. Unless it is misspelt it stays as it is, to be salvaged.
#[cold]
pub fn misplaced(errors: &Collector, error: Error, element: &mut Element, parent: &Element) -> Result<()> {
    // An element that is unknown might hold anything.
    if parent.definition.is_some() || element.definition.is_none() || !errors.recovers() {
        errors.report(error)?;
    }
    if !respell(element, |known| parent.definition.is_none_or(|outer| outer.admits(known))) {
        errors.excuse(element.node.location());
        lose(errors, &element.node, parent);
    }
    Ok(())
}

/// Gives an unknown element the nearest name that `fits` and suits its attributes, and tells whether there is one.
pub fn respell(element: &mut Element, fits: impl Fn(&Definition) -> bool) -> bool {
    if element.definition.is_some() || element.inherited.is_xslt1() {
        return false;
    }
    let suits = |known: &Definition| {
        let mut own = element.attributes.iter().filter(|attribute| element.defines(attribute));
        own.all(|attribute| known.attribute(attribute.name.local()).is_some())
            && known.attributes.iter().all(|it| !it.is_required || element.attribute(it.name).is_some())
    };
    let near = vocabulary::definitions().filter_map(|known| Some((slips(element.name.local(), known.name)?, known)));
    let Some((_, known)) = near.filter(|(_, known)| fits(known) && suits(known)).min_by_key(|(slips, _)| *slips) else {
        return false;
    };
    (element.name, element.definition) = (QName::new(element.name.prefix(), ns::XSL, known.name), Some(known));
    true
}

/// Gives an attribute that has been reported the name that was meant, or else takes it away.
#[cold]
pub fn attribute(errors: &Collector, element: &mut Element, definition: &Definition, place: usize) {
    let attribute = element.attributes.remove(place);
    let written = attribute.name.local();
    let is_known = element.defines(&attribute) && definition.attribute(written).is_some();
    let free = || definition.attributes.iter().filter(|known| !is_known && element.attribute(known.name).is_none());
    let nearest = free().filter_map(|known| Some((slips(written, known.name)?, known.name))).min();
    if let Some((_, meant)) = nearest {
        let uri = if element.is_xslt() { "" } else { ns::XSL };
        return element.attributes.insert(place, Attribute { name: QName::new("", uri, meant), ..attribute });
    }
    if free().any(|known| known.name == "name" && known.is_required || element.is("template") && known.name == "name") {
        errors.doubt(local_part(attribute.value.trimmed()));
    }
    if is_known && !definition.is_instruction() || written == "static" {
        doubt(errors, &element.node);
    }
    if is_known && element.is("with-param") {
        errors.excuse(element.node.parent().and_then(|call| call.location()));
    }
    errors.excuse(element.node.location());
}

/// Excuses what follows from the want of a child of `parent`, which has been reported and cannot be used.
#[cold]
pub fn lose(errors: &Collector, node: &Node, parent: &Element) {
    doubt(errors, node);
    let is_reference = |name: &QName| match name.local() {
        "include" | "import" | "use-package" => true,
        _ => element::definition(name).is_none() && node.attribute("", "href").is_some(),
    };
    if node.name().is_some_and(is_reference) {
        errors.lose_module();
    }
    // The other errors of these are not about their children.
    if !parent.is("template") && !parent.is("function") {
        errors.excuse(parent.node.location());
    }
}

/// Excuses the uses of what a faulty element may declare. A parameter also decides how its routine is called.
#[cold]
pub fn doubt(errors: &Collector, node: &Node) {
    let Some(name) = node.attribute("", "name") else { return };
    errors.doubt(local_part(name.as_str()));
    let is = |node: &Node, locals: [&str; 2]| node.name().is_some_and(|name| locals.contains(&name.local()));
    let is_unknown = node.name().is_some_and(|name| element::definition(name).is_none());
    if let Some(routine) = node.parent().filter(|parent| is(parent, ["template", "function"]))
        && (is_unknown || is(node, ["param", "with-param"]))
    {
        doubt(errors, &routine);
    }
}

/// That of a name that may be faulty, as `$total` is in a declaration.
fn local_part(name: &str) -> &str {
    name.rsplit([':', '}', '$']).next().unwrap_or(name).trim()
}
