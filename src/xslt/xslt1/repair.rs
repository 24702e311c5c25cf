//! Takes out of an element what libxslt passes over, and notes a warning for each such mistake.

use super::vocabulary::{self, is_listed};
use crate::ir::Warning;
use crate::model::{Error, QName, ns};
use crate::xslt::element::{Attribute, Child, Element};
use crate::xslt::load::decimal;
use crate::xslt::vocabulary::Definition;

/// The warning for a mistake that has no consequence.
pub fn ignored(mistake: &Error) -> Warning {
    Warning { mistake: mistake.clone(), consequence: "it is ignored" }
}

/// Leaves only the attributes of XSLT 1.0. An XSLT element of a later version loses its definition.
pub fn start_tag(element: &mut Element, warnings: &mut Vec<Warning>) {
    if element.name.is(ns::XSL, "document") {
        // XSLT 1.1 was never finished, but libxslt has this instruction of it.
        element.name = QName::new("exsl", ns::EXSL, "document");
        return;
    }
    let known = match element.is_xslt() {
        true => vocabulary::attributes(element.name.local()),
        false => Some(vocabulary::LITERAL_ATTRIBUTES),
    };
    let Some(known) = known else {
        element.definition = None;
        return element.attributes.clear();
    };
    if (element.is("stylesheet") || element.is("transform")) && element.attribute("version").is_none() {
        let mistake = element.error("XTSE0010", format!("{} has no version", element.name));
        warnings.push(Warning { mistake, consequence: "1.0 is assumed" });
    }
    let flaws = element.attributes.iter().enumerate();
    let flaws: Vec<_> = flaws.filter_map(|(place, it)| Some((place, flaw(element, it, known)?))).collect();
    for (removed, (place, flaw)) in flaws.into_iter().enumerate() {
        let attribute = element.attributes.remove(place - removed);
        warnings.push(ignored(&attribute.error("XTSE0090", flaw)));
    }
}

/// Why an attribute has no effect.
fn flaw(element: &Element, attribute: &Attribute, known: &str) -> Option<String> {
    let (name, value) = (&attribute.name, attribute.value.trimmed());
    if !element.defines(attribute) && name.uri() != ns::XSL {
        return None;
    }
    if !element.defines(attribute) || !is_listed(name.local(), known) {
        return Some(format!("in XSLT 1.0, {} has no attribute {name}", element.name));
    }
    let has = |other| element.attribute(other).is_some();
    match (element.name.local(), name.local()) {
        (_, "disable-output-escaping") if !is_listed(value, "yes no") => Some(format!("{name} must be yes or no")),
        ("number", "level") if !is_listed(value, "single multiple any") => Some(format!("'{value}' is not a level")),
        ("number", "level" | "count" | "from") if has("value") => Some(format!("{name} means nothing beside value")),
        ("template", "mode" | "priority") if !has("match") => Some(format!("{name} means nothing without match")),
        ("template", "priority") if decimal(value).is_none() => Some(format!("the priority '{value}' is no number")),
        _ => None,
    }
}

/// Whether libxslt compiles an element that does not belong in its parent.
pub fn may_be_misplaced(element: &Element, parent: &Element) -> bool {
    match parent.definition {
        Some(outer) if outer.holds_declarations() => element.definition.is_none() && parent.inherited.is_forwards(),
        _ if parent.is("text") => false,
        _ => element.definition.is_none_or(Definition::is_instruction) || element.is("param"),
    }
}

/// Leaves only the children that have an effect.
pub fn children(element: &mut Element, warnings: &mut Vec<Warning>) {
    let mut rest = std::mem::take(&mut element.children);
    // Without them, a variable that has no other content is a string and not a tree.
    rest.retain(|child| !child.as_element().is_some_and(|child| child.is("text") && child.children.is_empty()));
    let (count, mut rest) = (effective_count(element, &rest), rest.into_iter());
    for place in 0.. {
        let Some(child) = rest.next() else { break };
        let belongs = match (&child, element.definition) {
            (_, None) => true,
            (Child::Text(_), Some(outer)) => outer.holds_text(),
            (Child::Element(own), Some(outer)) => {
                outer.holds_instructions() || (admits(outer, own) && !is_overridden(own, rest.as_slice()))
            }
        };
        if belongs && place < count {
            element.children.push(child);
            continue;
        }
        let (name, culprit) = child.as_element().map_or(("text", &*element), |child| (child.name.lexical(), child));
        warnings.push(ignored(&culprit.error("XTSE0010", format!("this {name} is out of place in {}", element.name))));
    }
}

/// Of two values for one parameter, the later counts.
fn is_overridden(child: &Element, later: &[Child]) -> bool {
    let has_its_name = |other: &Element| other.is("with-param") && other.token("name") == child.token("name");
    child.is("with-param") && later.iter().filter_map(Child::as_element).any(|other| has_its_name(other))
}

fn admits(outer: &Definition, child: &Element) -> bool {
    child.definition.is_some_and(|own| outer.admits(own))
}

/// How many of an element's first children are looked at.
fn effective_count(element: &Element, children: &[Child]) -> usize {
    match element.name.local() {
        _ if !element.is_xslt() => children.len(),
        "param" | "with-param" if element.attribute("select").is_some() => 0,
        "value-of" | "sort" | "key" | "apply-imports" => 0,
        "choose" => {
            let whens = children.iter().take_while(|child| child.is("when")).count();
            whens + usize::from(children.get(whens).is_some_and(|next| next.is("otherwise")))
        }
        _ => children.len(),
    }
}
