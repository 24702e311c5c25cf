//! Checks elements against the vocabulary.

use super::{Inherited, mend};
use crate::model::{Collector, Result, ns};
use crate::xslt::element::{Attribute, Child, Element};
use crate::xslt::vocabulary::{self, Definition};
use crate::xslt::xslt1::repair;

/// Whether XSLT 3.0 allows the element here. If not, that is an error unless a later version might.
pub fn is_in_place(element: &Element, parent: &Element) -> Result<bool> {
    let (own, outer) = (element.definition, parent.definition.unwrap_or(&vocabulary::LITERAL));
    let name = &element.name;
    match own {
        Some(own) if outer.admits(own) => Ok(true),
        _ if element.inherited.is_xslt1() && repair::may_be_misplaced(element, parent) => Ok(false),
        None if element.inherited.is_xslt1() => {
            Err(element.error("XTSE0010", format!("XSLT 1.0 has no element {name}")))
        }
        _ if element.inherited.is_forwards() && (outer.holds_instructions() || outer.holds_declarations()) => Ok(false),
        None => Err(element.error("XTSE0010", format!("XSLT 3.0 has no element {name}"))),
        _ if outer.is_empty() => Err(element.error("XTSE0260", format!("{} must be empty", parent.name))),
        Some(own) => {
            let code = match own.name {
                "include" => "XTSE0170",
                "import" => "XTSE0190",
                _ => "XTSE0010",
            };
            Err(element.error(code, format!("{name} cannot be a child of {}", parent.name)))
        }
    }
}

/// A faulty attribute is mended, so that the compiler meets only what the vocabulary allows.
pub fn attributes(element: &mut Element, errors: &Collector) -> Result<()> {
    let Some(definition) = element.definition else { return Ok(()) };
    let (mut place, mut is_mended) = (0, false);
    while let Some(attribute) = element.attributes.get(place) {
        if errors.recover(check_attribute(element, definition, attribute))?.is_some() {
            place += 1;
        } else {
            mend::attribute(errors, element, definition, place);
            is_mended = true;
        }
    }
    if is_mended {
        element.inherited = Inherited::of(element, &element.inherited, errors)?;
    }
    let strict = |name| element.attribute(name).filter(|attribute| attribute.value.trimmed() == "strict");
    if let Some(attribute) = element.attribute("type").or(strict("validation")).or(strict("default-validation")) {
        errors
            .report(attribute.error("XTSE1660", "validation needs a schema-aware processor, which Tailfold is not"))?;
    }
    // libxslt does without a version.
    let is_excused = |name| name == "version" && element.inherited.is_xslt1();
    let mut required = definition.attributes.iter().filter(|it| it.is_required && !is_excused(it.name));
    required.try_for_each(|attribute| errors.recover(element.required(attribute.name)).map(drop))
}

fn check_attribute(element: &Element, definition: &Definition, attribute: &Attribute) -> Result<()> {
    let name = &attribute.name;
    let is_defined_here = element.defines(attribute);
    if !is_defined_here && name.uri() != ns::XSL {
        return Ok(());
    }
    match definition.attribute(name.local()).filter(|_| is_defined_here) {
        Some(known) if known.admits(attribute.value.trimmed()) => Ok(()),
        Some(known) => Err(attribute.invalid(&format!("one of {}", known.values.replace('|', ", ")))),
        None if element.inherited.is_forwards() => Ok(()),
        None => {
            let code = if element.is_xslt() { "XTSE0090" } else { "XTSE0805" };
            Err(attribute.error(code, format!("{} cannot have an attribute {name}", element.name)))
        }
    }
}

pub fn text(element: &mut Element, errors: &Collector) -> Result<()> {
    match element.definition {
        Some(own) if !own.holds_text() && element.children.iter().any(|child| matches!(child, Child::Text(_))) => {
            let code = if own.is_empty() { "XTSE0260" } else { "XTSE0010" };
            element.children.retain(|child| child.as_element().is_some());
            errors.report(element.error(code, format!("{} cannot contain text", element.name)))?;
            errors.excuse(element.node.location());
            Ok(())
        }
        _ => Ok(()),
    }
}
