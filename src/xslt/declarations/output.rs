//! `xsl:output`. A definition becomes the layers that `OutputOptions::apply_layers` takes.

use rustc_hash::FxHashMap;

use super::settings::{Settings, canonical};
use crate::model::{Error, ErrorKind, Item, Map, Namespaces, QName, Result, Sequence, Text, lexical, uri};
use crate::xml::{self, OutputOptions};
use crate::xslt::compiler::Compiler;
use crate::xslt::components::unreserved;
use crate::xslt::element::{Attribute, Element};
use crate::xslt::load::{Declaration, Package};
use crate::xslt::vocabulary;
use crate::xslt::xslt1::repair;

#[derive(Default)]
pub struct Outputs {
    declarations: Vec<Declaration>,
    pub unnamed: Sequence,
    /// By name.
    pub named: Map,
    /// What the unnamed definition comes to.
    pub principal: OutputOptions,
    /// In the XSLT 1.0 dialect, the layers with the lists of CDATA elements, which hold for every result.
    pub cdata_elements: Sequence,
}

pub fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    compiler.declared.outputs.declarations.push(declaration.clone());
    Ok(())
}

/// Makes the definitions, once all of them and all character maps are declared.
pub fn define(compiler: &mut Compiler, package: &Package) -> Result<()> {
    compiler.declared.outputs.principal.has_1_0_defaults = package.root.inherited.is_compatible();
    if package.root.inherited.is_xslt1() {
        let outcome = define_as_libxslt(compiler, package);
        return compiler.draft.errors.recover(outcome).map(drop);
    }
    let errors = compiler.draft.errors.clone();
    compiler.declared.character_maps.expand(&errors)?;
    let mut settings = FxHashMap::default();
    for declaration in std::mem::take(&mut compiler.declared.outputs.declarations) {
        errors.recover(add(compiler, &declaration, &mut settings))?;
    }
    settings.values().try_for_each(|settings| settings.check_agreed("XTSE1560", &errors))
}

/// Adds a declaration to the definition of its name.
fn add(
    compiler: &mut Compiler,
    declaration: &Declaration,
    settings: &mut FxHashMap<Option<QName>, Settings>,
) -> Result<()> {
    let element = &declaration.element;
    let name = element.attribute("name").map(|_| unreserved(element, element.declared_name()?)).transpose()?;
    let placed = |error: Error| error.with_kind(ErrorKind::Static).over(element.node.region());
    let layers = layers(compiler, declaration, settings.entry(name.clone()).or_default()).map_err(placed)?;
    let Outputs { unnamed, named, principal, .. } = &mut compiler.declared.outputs;
    if let Some(name) = name.map(Into::into) {
        let mut all = named.remove(&name).unwrap_or_default();
        all.append(layers)?;
        named.insert(name, all);
        return Ok(());
    }
    principal.apply_layers(&layers, &Namespaces::default()).map_err(placed)?;
    unnamed.append(layers)
}

/// The last value of a parameter counts, and a method that is unknown does not.
fn define_as_libxslt(compiler: &mut Compiler, package: &Package) -> Result<()> {
    let Outputs { declarations, unnamed, principal, cdata_elements, .. } = &mut compiler.declared.outputs;
    principal.as_libxslt = true;
    let mut methods = declarations.iter().filter_map(|declaration| declaration.element.token("method"));
    let is_xml = methods.rfind(|method| matches!(*method, "xml" | "html" | "text")) == Some("xml");
    for declaration in std::mem::take(declarations) {
        let (element, is_imported) = (&declaration.element, declaration.precedence() < package.precedence);
        for attribute in element.attributes.iter().filter(|attribute| attribute.name.uri().is_empty()) {
            let (name, value) = match (attribute.name.local(), &*attribute.value.text) {
                // libxslt forgets to look for these in the modules that are imported.
                ("cdata-section-elements", _) if is_imported => continue,
                ("version", _) if is_imported && is_xml => continue,
                (name @ "cdata-section-elements", _) => (name, element_names(element, attribute)?),
                ("method", method) if method.contains(':') => {
                    return Err(attribute.error("XTSE1570", format!("there is no output method {method}")));
                }
                ("method", method) if !matches!(method, "xml" | "html" | "text") => {
                    compiler.draft.warnings.push(repair::ignored(&attribute.invalid("xml, html or text")));
                    continue;
                }
                (name, value) => (name, value.to_owned()),
            };
            let placed = |error: Error| error.with_kind(ErrorKind::Static).over(attribute.node.region());
            principal.set(name, &value).map_err(placed)?;
            let mut layer = Map::new();
            layer.insert(Text::from(name).into(), Text::from(value).into());
            if name == "cdata-section-elements" {
                cdata_elements.append(Item::Map(layer.clone()).into())?;
            }
            unnamed.append(Item::Map(layer).into())?;
        }
    }
    Ok(())
}

/// The attributes of one declaration, and then its parameter document.
fn layers(compiler: &Compiler, declaration: &Declaration, settings: &mut Settings) -> Result<Sequence> {
    let (element, mut parameters, mut document) = (&declaration.element, Map::new(), None);
    for parameter in vocabulary::definition("output").into_iter().flat_map(|output| output.own_attributes()) {
        let Some(attribute) = element.attribute(parameter.name) else { continue };
        let value = match parameter.name {
            "name" => continue,
            "parameter-document" => {
                let base = element.inherited.static_context.base_uri.as_deref().unwrap_or("");
                let uri = uri::resolve(base, attribute.value.trimmed()).ok_or_else(|| attribute.invalid("a URI"))?;
                document = xml::parameter_document(&uri, &compiler.environment.files.resolver)?;
                continue;
            }
            "use-character-maps" => compiler.declared.character_maps.used_by(element).map(Item::Map),
            "cdata-section-elements" | "suppress-indentation" => {
                element_names(element, attribute).map(|names| Text::from(names).into())
            }
            name => check_parameter(attribute, name).map(|()| {
                let text = match name {
                    "doctype-public" | "doctype-system" | "item-separator" => &attribute.value.text,
                    _ if parameter.values.is_empty() => attribute.value.trimmed(),
                    _ => canonical(attribute.value.trimmed()),
                };
                settings.set(declaration, attribute, text.to_owned());
                Text::from(text).into()
            }),
        };
        if let Some(value) = compiler.draft.errors.recover(value)? {
            parameters.insert(Text::from(parameter.name).into(), value.into());
        }
    }
    Ok([Item::Map(parameters)].into_iter().chain(document.map(Item::from)).collect())
}

/// Fails if the text of the attribute is no value of the parameter. One that is only unsupported fails when it is used.
pub fn check_parameter(attribute: &Attribute, name: &str) -> Result<()> {
    match OutputOptions::default().set(name, &attribute.value.text) {
        Err(error) if error.code() == Some("SEPM0016") => {
            let code = if name == "method" { "XTSE1570" } else { "XTSE0020" };
            Err(error.with_code(code).with_kind(ErrorKind::Static).over(attribute.node.region()))
        }
        _ => Ok(()),
    }
}

/// A list of names as `OutputOptions` takes them.
fn element_names(element: &Element, attribute: &Attribute) -> Result<String> {
    let default = element.node.namespaces().uri("").unwrap_or("");
    let names =
        lexical::tokens(&attribute.value.text).map(|name| element.resolve_with_default(attribute, name, default));
    names.map(|name| name.map(|name| format!("Q{{{}}}{} ", name.uri(), name.local()))).collect()
}
