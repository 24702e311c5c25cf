//! Recovery while modules are read: makes of a faulty element what its author is likely to have meant.

use crate::model::{Collector, Error, Node, NodeKind, QName, Result, SymbolSpace, lexical, ns};
use crate::xpath::suggestion::slips;
use crate::xslt::element::{self, Attribute, Child, Element};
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

/// Gives an unknown element the nearest name that `fits` and suits its content, and tells whether there is one.
pub fn respell(element: &mut Element, fits: impl Fn(&Definition) -> bool) -> bool {
    if element.definition.is_some() || element.inherited.is_xslt1() {
        return false;
    }
    let has_text =
        element.node.children().any(|it| it.kind() == NodeKind::Text && !lexical::trim(it.as_str()).is_empty());
    let children = || {
        element
            .node
            .children()
            .filter_map(|child| element::definition(child.name().filter(|_| child.kind() == NodeKind::Element)?))
    };
    let suits = |known: &Definition| {
        let mut own = element.attributes.iter().filter(|attribute| element.defines(attribute));
        own.all(|attribute| known.attribute(attribute.name.local()).is_some())
            && known.attributes.iter().all(|it| !it.is_required || element.attribute(it.name).is_some())
            && (known.holds_text() || !has_text)
            && children().all(|child| known.admits(child))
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
    // It may hold the name that the element lacks, or have been meant to change what is declared.
    if free().any(|known| known.name == "name") {
        errors.doubt(local_part(&attribute.value.text), Some(symbol_space(definition)));
    }
    if is_known && (!definition.is_instruction() || element.is("variable")) {
        doubt(errors, &element.node);
    }
    if is_known && element.is("with-param") {
        errors.excuse(element.node.parent().and_then(|call| call.location()));
    }
    errors.excuse(element.node.location());
}

/// Of the elements that must come first in `parent` and do not, a run is one mistake, or none after a faulty element.
#[cold]
pub fn late_headers(errors: &Collector, parent: &Element) {
    let first_of_body = parent.children.iter().take_while(|child| child.is_header()).count();
    for pair in parent.children[first_of_body..].windows(2).filter(|pair| pair[1].is_header()) {
        if let [Child::Element(before), Child::Element(late)] = pair
            && (pair[0].is_header() || errors.is_excused(before.node.location()))
        {
            errors.excuse(late.node.location());
        }
    }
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

/// Excuses the uses of what a faulty element may declare. A parameter also decides the arity of its function.
#[cold]
pub fn doubt(errors: &Collector, node: &Node) {
    let Some(name) = node.attribute("", "name") else { return };
    let definition = node.name().and_then(element::definition);
    // An element of another namespace may be a declaration that has lost its prefix.
    let is_xslt = node.name().is_some_and(|name| name.uri() == ns::XSL);
    errors.doubt(local_part(name.as_str()), definition.filter(|_| is_xslt).map(symbol_space));
    let is = |node: &Node, locals: &[&str]| node.name().is_some_and(|name| locals.contains(&name.local()));
    if let Some(function) = node.parent().filter(|parent| is(parent, &["function"]))
        && (definition.is_none() || is(node, &["param", "with-param"]))
    {
        doubt(errors, &function);
    }
}

/// That of the `name` of such an element.
fn symbol_space(definition: &Definition) -> SymbolSpace {
    match definition.name {
        "variable" | "param" | "with-param" => SymbolSpace::Variable,
        "function" | "func:function" => SymbolSpace::Function,
        "template" => SymbolSpace::Template,
        _ => SymbolSpace::Other,
    }
}

/// That of a name that may be faulty, as `$total` is in a declaration.
fn local_part(name: &str) -> &str {
    name.rsplit([':', '}']).next().unwrap_or(name).trim_matches(|character| !lexical::is_name_char(character))
}
