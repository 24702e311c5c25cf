//! `xsl:decimal-format`.

use std::mem;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::settings::Settings;
use crate::ir::DecimalFormats;
use crate::model::{QName, Result};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::unreserved;
use crate::xslt::element::Element;
use crate::xslt::load::Declaration;
use crate::xslt::vocabulary;

/// The properties of each format, with its first declaration. The unnamed one is under `None`.
pub type Formats = FxHashMap<Option<QName>, (Arc<Element>, Settings)>;

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    let name = element.attribute("name").map(|_| unreserved(element, element.declared_name()?)).transpose()?;
    if element.inherited.is_xslt1() && name.is_some() && compiler.declared.decimal_formats.contains_key(&name) {
        return Err(element.error("XTSE1290", "there is already a decimal format of this name"));
    }
    let (_, settings) = compiler.declared.decimal_formats.entry(name).or_insert((element.clone(), Settings::default()));
    let properties = vocabulary::definition("decimal-format").into_iter().flat_map(|format| format.own_attributes());
    for attribute in properties.filter(|known| known.name != "name").filter_map(|known| element.attribute(known.name)) {
        settings.set(declaration, attribute, attribute.value.text.to_string());
    }
    Ok(())
}

/// Puts the formats into the static context of the expressions that are still to be compiled.
pub fn finish(compiler: &mut Compiler) -> Result<()> {
    let mut formats = DecimalFormats::default();
    let mut declared = Vec::from_iter(mem::take(&mut compiler.declared.decimal_formats));
    declared.sort_by_key(|(_, (element, _))| element.span);
    for (name, (element, settings)) in &declared {
        let properties = settings.iter().map(|(property, setting)| (property, setting.value.as_str()));
        if element.inherited.is_xslt1() {
            formats.declare_leniently(name.clone(), properties);
            continue;
        }
        settings.check_agreed("XTSE1290", &compiler.draft.errors)?;
        let outcome = formats.declare(name.clone(), properties).map_err(|error| error.over(element.node.region()));
        compiler.draft.errors.recover(outcome)?;
    }
    compiler.names.decimal_formats = (!declared.is_empty()).then(|| Arc::new(formats));
    Ok(())
}
