//! `xsl:output`.

use rustc_hash::FxHashMap;

use super::settings::{Settings, canonical};
use crate::model::{ErrorKind, QName, Result, lexical};
use crate::xml::OutputOptions;
use crate::xslt::compiler::Compiler;
use crate::xslt::element::{Attribute, Element};
use crate::xslt::load::Declaration;
use crate::xslt::vocabulary;

/// The serialization parameters of each output definition. `None` is the unnamed one.
#[derive(Default)]
pub struct Outputs(FxHashMap<Option<QName>, Settings>);

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    element.refuse("parameter-document")?;
    let name = element.attribute("name").map(|_| element.declared_name()).transpose()?;
    let settings = compiler.declared.outputs.0.entry(name).or_default();
    for parameter in vocabulary::definition("output").into_iter().flat_map(|output| output.own_attributes()) {
        let Some(attribute) = element.attribute(parameter.name) else { continue };
        let token = attribute.value.trimmed();
        let value = match parameter.name {
            "name" => continue,
            "cdata-section-elements" | "suppress-indentation" => {
                settings.extend(attribute, &element_names(element, attribute)?);
                continue;
            }
            "method" => checked(attribute, parameter.name, "XTSE1570")?,
            "html-version" | "json-node-output-method" => checked(attribute, parameter.name, "XTSE0020")?,
            "doctype-public" | "doctype-system" | "item-separator" => &attribute.value.text,
            _ if parameter.values.is_empty() => token,
            _ => canonical(token),
        };
        settings.set(declaration, attribute, value.to_owned());
    }
    Ok(())
}

/// The value of a parameter for which XSLT has an error of its own.
fn checked<'a>(attribute: &'a Attribute, name: &str, code: &str) -> Result<&'a str> {
    let token = attribute.value.trimmed();
    let outcome = OutputOptions::default().set(name, token);
    outcome
        .map(|()| token)
        .map_err(|error| error.with_code(code).with_kind(ErrorKind::Static).at(attribute.node.location()))
}

/// A list of names as `OutputOptions` takes them.
fn element_names(element: &Element, attribute: &Attribute) -> Result<String> {
    let default = element.node.namespaces().uri("").unwrap_or("");
    let names =
        lexical::tokens(&attribute.value.text).map(|name| element.resolve_with_default(attribute, name, default));
    names.map(|name| name.map(|name| format!("Q{{{}}}{} ", name.uri(), name.local()))).collect()
}

impl Outputs {
    pub fn unnamed(&self, is_compatible: bool) -> Result<OutputOptions> {
        self.0.values().try_for_each(|settings| settings.check_agreed("XTSE1560"))?;
        let mut options = OutputOptions::default();
        options.infers_no_xhtml = is_compatible;
        for (name, setting) in self.0.get(&None).into_iter().flat_map(Settings::iter) {
            if (name, setting.value.as_str()) != ("item-separator", "#absent") {
                let outcome = options.set(name, &setting.value);
                outcome.map_err(|error| error.with_kind(ErrorKind::Static).at(setting.node.location()))?;
            }
        }
        Ok(options)
    }
}
