//! `xsl:character-map`.

use rustc_hash::FxHashMap;

use super::cycles;
use crate::model::{Collector, Map, QName, Result, SymbolSpace, Text};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::unreserved;
use crate::xslt::element::Element;
use crate::xslt::load::Declaration;

const USES: &str = "use-character-maps";

#[derive(Default)]
pub struct CharacterMaps {
    /// For each name, those with the highest import precedence.
    declarations: FxHashMap<QName, Vec<Declaration>>,
    /// From characters to their replacements, with those of the maps that each uses.
    expanded: FxHashMap<QName, Map>,
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let name = unreserved(&declaration.element, declaration.element.declared_name()?)?;
    let peers = compiler.declared.character_maps.declarations.entry(name).or_default();
    peers.retain(|earlier| earlier.precedence() == declaration.precedence());
    peers.push(declaration.clone());
    Ok(())
}

/// The character of an `xsl:output-character`, and its replacement.
fn mapping(entry: &Element) -> Result<(Text, Text)> {
    let (character, replacement) = (entry.required("character")?, entry.required("string")?);
    if character.value.text.parse::<char>().is_err() {
        return Err(character.invalid("one character"));
    }
    Ok((Text::from(&*character.value.text), Text::from(&*replacement.value.text)))
}

impl CharacterMaps {
    /// To be called once all are declared.
    pub(super) fn expand(&mut self, errors: &Collector) -> Result<()> {
        let mut uses = FxHashMap::default();
        for (name, peers) in &self.declarations {
            for rival in &peers[1..] {
                errors
                    .report(rival.element.error("XTSE1580", format!("the character map {name} is declared twice")))?;
            }
            uses.insert(name.clone(), errors.recover(peers[0].element.names_in(USES))?.unwrap_or_default());
        }
        let element = |name: &QName| &self.declarations[name][0].element;
        let circular = |name| element(name).error("XTSE1600", format!("the character map {name} uses itself"));
        let Some(order) = errors.recover(cycles::dependency_order(&uses).map_err(circular))? else {
            uses.keys().for_each(|name| errors.doubt(name.local(), Some(SymbolSpace::Other)));
            return Ok(());
        };
        for name in order {
            let mut map = errors.recover(self.used_by(element(name)))?.unwrap_or_default();
            for entry in element(name).elements() {
                if let Some((character, replacement)) = errors.recover(mapping(entry))? {
                    map.insert(character.into(), replacement.into());
                }
            }
            self.expanded.insert(name.clone(), map);
        }
        Ok(())
    }

    pub fn named(&self, name: &QName) -> Option<Map> {
        self.expanded.get(name).cloned()
    }

    /// The maps that an element uses, merged so that the later ones win.
    pub fn used_by(&self, element: &Element) -> Result<Map> {
        let mut merged = Map::new();
        for name in element.names_in(USES)? {
            let Some(map) = self.expanded.get(&name) else {
                let message = format!("there is no character map {name}");
                return Err(element.required(USES)?.error("XTSE1590", message).for_want_of(&name));
            };
            for (character, replacement) in map.iter() {
                merged.insert(character.clone(), replacement.clone());
            }
        }
        Ok(merged)
    }
}
