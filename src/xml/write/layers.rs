//! Serialization parameters as a value, which is how a program holds an output definition.
//!
//! It is a sequence of layers, each overriding those before it. A layer is an `output:serialization-parameters`
//! element, or a map from the names of parameters to strings, in which `use-character-maps` has a map of characters.
//! Lists and character maps add to those before them, unless a layer has emptied them with an empty sequence.

use super::OutputOptions;
use crate::model::{Item, Map, Namespaces, Node, Result, Sequence};
use crate::xml::{ReadOptions, Resolver, read};

impl OutputOptions {
    /// The names in lists are resolved with `namespaces`.
    pub fn apply_layers(&mut self, layers: &Sequence, namespaces: &Namespaces) -> Result<()> {
        layers.iter().try_for_each(|layer| match layer {
            Item::Node(element) => self.read_parameters(&element),
            Item::Map(parameters) => self.apply_layer(&parameters, namespaces),
            _ => Ok(()),
        })
    }

    fn apply_layer(&mut self, parameters: &Map, namespaces: &Namespaces) -> Result<()> {
        for (name, value) in parameters.iter().map(|(name, value)| (name.to_text(), value.get(0))) {
            match value {
                None => self.empty_list(&name),
                Some(Item::Map(characters)) => characters.iter().try_for_each(|(character, replacement)| {
                    replacement.iter().try_for_each(|it| self.map_character(&character.to_text(), &it.string_value()?))
                })?,
                Some(value) => match (name.as_str(), value.string_value()?.as_str()) {
                    ("item-separator", "#absent") => self.item_separator = None,
                    ("append", value) => self.appends = matches!(value, "yes" | "true"),
                    (name, value) => self.set_in_scope(name, value, namespaces)?,
                },
            }
        }
        Ok(())
    }

    fn empty_list(&mut self, name: &str) {
        match name {
            "cdata-section-elements" => self.cdata_elements.clear(),
            "suppress-indentation" => self.suppress_indentation.clear(),
            "use-character-maps" => self.character_map = None,
            _ => {}
        }
    }
}

/// The layer in a parameter document. As XSLT prescribes, there is none if the document cannot be found.
pub fn parameter_document(uri: &str, resolver: &Resolver) -> Result<Option<Node>> {
    let Ok(bytes) = resolver.read(uri) else { return Ok(None) };
    let document = read(bytes, &ReadOptions { uri: Some(uri), ..ReadOptions::default() }, resolver);
    Ok(document.map_err(|error| error.with_code("SEPM0017"))?.document_element())
}
