//! Reads serialization parameters from an `output:serialization-parameters` element.

use rustc_hash::FxHashSet;

use super::OutputOptions;
use crate::model::{Error, Node, NodeKind, QName, Result, lexical};

const OUTPUT: &str = "http://www.w3.org/2010/xslt-xquery-serialization";

pub fn is_parameter_element(node: &Node) -> bool {
    node.kind() == NodeKind::Element && node.name().is_some_and(|name| name.is(OUTPUT, "serialization-parameters"))
}

impl OutputOptions {
    /// Sets each parameter that `element` gives. Those in other namespaces belong to other processors.
    pub fn read_parameters(&mut self, element: &Node) -> Result<()> {
        if !is_parameter_element(element) {
            return Err(invalid(element, "is not output:serialization-parameters"));
        }
        let [] = attributes(element, [])?;
        let mut seen = FxHashSet::default();
        for (name, child) in children(element)? {
            if !seen.insert(name.id()) {
                return Err(Error::dynamic("SEPM0019", format!("the parameter {name} is given twice")));
            }
            let outcome = match (name.uri(), name.local()) {
                ("", _) | (OUTPUT, "build-tree") => Err(invalid(&child, "is not a serialization parameter")),
                (OUTPUT, "use-character-maps") => self.read_character_map(&child),
                (OUTPUT, parameter) => {
                    let [value] = attributes(&child, ["value"])?;
                    self.set_in_scope(parameter, &value, child.namespaces())
                }
                _ => Ok(()),
            };
            // A bad value makes the element itself invalid.
            let recode =
                |error: Error| if error.code() == Some("SEPM0016") { error.with_code("SEPM0017") } else { error };
            outcome.map_err(recode)?;
        }
        Ok(())
    }

    fn read_character_map(&mut self, element: &Node) -> Result<()> {
        let [] = attributes(element, [])?;
        let mut seen = FxHashSet::default();
        for (name, child) in children(element)?.into_iter().filter(|(name, _)| is_ours(name)) {
            if !name.is(OUTPUT, "character-map") {
                return Err(invalid(&child, "is not output:character-map"));
            }
            let [character, replacement] = attributes(&child, ["character", "map-string"])?;
            self.map_character(&character, &replacement)?;
            if let Some(character) = seen.replace(character) {
                return Err(Error::dynamic("SEPM0018", format!("the character {character:?} is mapped twice")));
            }
        }
        Ok(())
    }
}

fn is_ours(name: &QName) -> bool {
    matches!(name.uri(), "" | OUTPUT)
}

fn children(element: &Node) -> Result<Vec<(QName, Node)>> {
    if element.children().any(|child| child.kind() == NodeKind::Text && !lexical::trim(child.as_str()).is_empty()) {
        return Err(invalid(element, "cannot hold text"));
    }
    let elements = element.children().filter(|child| child.kind() == NodeKind::Element);
    Ok(elements.filter_map(|child| Some((child.name()?.clone(), child))).collect())
}

/// The values of the attributes with these names, which must be all that the element has.
fn attributes<const N: usize>(element: &Node, names: [&str; N]) -> Result<[String; N]> {
    let is_unknown = |name: &QName| is_ours(name) && !names.contains(&name.lexical());
    if let Some(name) = element.attributes().filter_map(|attribute| attribute.name().cloned()).find(is_unknown) {
        return Err(invalid(element, &format!("cannot have the attribute {name}")));
    }
    if let Some(name) = names.iter().find(|name| element.attribute("", name).is_none()) {
        return Err(invalid(element, &format!("needs the attribute {name}")));
    }
    Ok(names.map(|name| element.attribute("", name).map(|value| value.as_str().to_owned()).unwrap_or_default()))
}

fn invalid(element: &Node, fault: &str) -> Error {
    Error::dynamic("SEPM0017", format!("<{}> {fault}", element.name().map_or("", QName::lexical)))
}
