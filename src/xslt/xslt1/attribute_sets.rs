//! The order of an attribute set's attributes in libxslt, and which of two with one name it keeps.
//!
//! A set's own attributes come first, then those of the sets that it uses, and then all that again for each lower
//! import precedence. The first of a name stands. So of two sets that are used the first wins, against the standard.

use std::sync::Arc;

use rustc_hash::{FxHashMap, FxHashSet};

use crate::model::{QName, Result, stack};
use crate::xslt::element::Element;
use crate::xslt::load::Declaration;

/// The `xsl:attribute` elements of the sets that have been flattened so far.
pub type Flattened = FxHashMap<QName, Vec<Arc<Element>>>;

/// The `xsl:attribute` elements of one set.
pub fn flatten(
    name: &QName,
    sets: &FxHashMap<QName, Vec<Declaration>>,
    known: &mut Flattened,
) -> Result<Vec<Arc<Element>>> {
    if let Some(attributes) = known.get(name) {
        return Ok(attributes.clone());
    }
    // A set that uses itself is an error, but a survey goes on after that.
    known.insert(name.clone(), Vec::new());
    let levels = sets.get(name).into_iter().flat_map(|parts| parts.chunk_by(|a, b| a.precedence() == b.precedence()));
    let mut attributes = Vec::new();
    for (depth, level) in levels.rev().enumerate() {
        let own = level.iter().flat_map(|part| part.element.elements()).cloned();
        if depth == 0 {
            attributes.extend(own)
        } else {
            add_new(&mut attributes, own)
        }
        for part in level {
            for used in part.element.names_in("use-attribute-sets")? {
                add_new(&mut attributes, stack::guarded(|| flatten(&used, sets, known))?);
            }
        }
    }
    known.insert(name.clone(), attributes.clone());
    Ok(attributes)
}

fn add_new(attributes: &mut Vec<Arc<Element>>, more: impl IntoIterator<Item = Arc<Element>>) {
    let written = |attribute: &Element| ["name", "namespace"].map(|part| attribute.token(part).map(str::to_owned));
    let mut seen: FxHashSet<_> = attributes.iter().map(|attribute| written(attribute)).collect();
    attributes.extend(more.into_iter().filter(|attribute| seen.insert(written(attribute))));
}
