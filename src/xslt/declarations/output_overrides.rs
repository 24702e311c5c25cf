//! The serialization parameters that the caller gives, which rank above the unnamed `xsl:output`.

use std::mem;
use std::path::Path;

use crate::model::{Error, ErrorKind, Item, Map, Namespaces, QName, Receiver, Result, Sequence, Text, lexical, uri};
use crate::xml::{self, OutputOptions, ReadOptions, Serializer};
use crate::xpath::suggest;
use crate::xslt::compiler::Compiler;
use crate::xslt::load::Package;
use crate::xslt::vocabulary::{self, AttributeDefinition};

/// Those that the serializer of the XSLT 1.0 dialect has.
const OF_XSLT_1: &str = "cdata-section-elements doctype-public doctype-system encoding indent media-type method \
    omit-xml-declaration standalone version";

#[derive(Default)]
pub struct OutputOverrides {
    /// Names and values. Of two with one name, the later counts.
    pub given: Vec<(String, String)>,
    /// What they come to, as `OutputOptions::apply_layers` takes it.
    pub layers: Sequence,
}

/// To be called once the output definitions are made.
pub fn apply(compiler: &mut Compiler, package: &Package) -> Result<()> {
    let given = mem::take(&mut compiler.declared.output_overrides.given);
    let was_usable = !given.is_empty() && check_usable(&compiler.declared.outputs.principal).is_ok();
    for (name, value) in given {
        let parameter = parameter(&name, package.root.inherited.is_xslt1())?;
        let wrong = |error| wrong_value(error, parameter, &value);
        let layers = layers(compiler, &name, &value, package.root.node.namespaces()).map_err(wrong)?;
        let outputs = &mut compiler.declared.outputs;
        outputs.principal.apply_layers(&layers, &Namespaces::default()).map_err(wrong)?;
        if name == "cdata-section-elements" {
            outputs.cdata_elements.append(layers.clone())?;
        }
        outputs.unnamed.append(layers.clone())?;
        compiler.declared.output_overrides.layers.append(layers)?;
    }
    if was_usable { check_usable(&compiler.declared.outputs.principal) } else { Ok(()) }
}

/// Some values are wrong only beside others, which shows when something is written. The root may yet decide the method.
fn check_usable(options: &OutputOptions) -> Result<()> {
    let write = |root| {
        Serializer::to_text(options, |out| {
            out.start_element(&QName::unqualified(root), &Namespaces::default(), &[]).and_then(|()| out.end_element())
        })
    };
    write("html").or_else(|_| write("xml")).map(drop).map_err(|error| callers(error, "with these output parameters"))
}

fn parameter(name: &str, is_xslt1: bool) -> Result<&'static AttributeDefinition> {
    let attributes = vocabulary::definition("output").into_iter().flat_map(|output| output.own_attributes());
    let all = Vec::from_iter(attributes.filter(|attribute| attribute.name != "name"));
    let is_usable = |name: &&str| !is_xslt1 || OF_XSLT_1.split_whitespace().any(|known| known == *name);
    let problem = match all.iter().find(|parameter| parameter.name == name) {
        Some(parameter) if is_usable(&name) => return Ok(parameter),
        Some(_) => format!("XSLT 1.0 has no output parameter '{name}'"),
        None => format!("there is no output parameter '{name}'"),
    };
    let names = Vec::from_iter(all.iter().map(|parameter| parameter.name).filter(is_usable));
    let error = Error::new(ErrorKind::Usage, problem).with_help(format!("there are {}", names.join(", ")));
    Err(with_nearest(error, name, &names))
}

/// Lists add up from layer to layer, so one that empties the list comes first.
fn layers(compiler: &Compiler, name: &str, value: &str, namespaces: &Namespaces) -> Result<Sequence> {
    let layer = |value: Sequence| Item::Map(Map::from_iter([(Text::from(name).into(), value)]));
    let unknown = |what, name| Error::dynamic("SEPM0016", format!("'{name}' is not the name of {what}"));
    let mut layers = vec![layer(Sequence::EMPTY)];
    match name {
        "parameter-document" => {
            let resolver = compiler.environment.files.resolver.unconfined();
            let document = xml::load(&uri::from_path(Path::new(value)), &ReadOptions::default(), &resolver)?;
            layers.extend(document.document_element().map(Item::from));
        }
        "use-character-maps" => {
            for name in lexical::tokens(value) {
                let map = namespaces.resolve(name).and_then(|name| compiler.declared.character_maps.named(&name));
                layers.push(layer(map.ok_or_else(|| unknown("a character map of the stylesheet", name))?.into()));
            }
        }
        "cdata-section-elements" | "suppress-indentation" => {
            for name in lexical::tokens(value) {
                let known = namespaces.resolve(name).ok_or_else(|| unknown("an element, with a known prefix", name))?;
                let uri = if name.contains([':', '{']) { known.uri() } else { namespaces.uri("").unwrap_or("") };
                layers.push(layer(Text::from(format!("Q{{{uri}}}{}", known.local())).into()));
            }
        }
        _ => layers.push(layer(Text::from(value).into())),
    }
    Ok(layers.into_iter().collect())
}

fn wrong_value(error: Error, parameter: &AttributeDefinition, value: &str) -> Error {
    let choices = match parameter.name {
        "method" => "xml|html|xhtml|text|json|adaptive",
        "json-node-output-method" => "xml|html|xhtml|text",
        _ => parameter.values,
    };
    let choices = Vec::from_iter(choices.split_terminator('|').filter(|choice| *choice != value));
    let error = match error.help() {
        None if !choices.is_empty() => error.with_help(format!("it may be {}", choices.join(", "))),
        _ => error,
    };
    with_nearest(callers(error, &format!("output parameter {}", parameter.name)), value, &choices)
}

/// The mistake is the caller's, and has no place in the stylesheet.
fn callers(error: Error, subject: &str) -> Error {
    if error.kind() != ErrorKind::Dynamic { error } else { error.with_kind(ErrorKind::Usage).during(subject) }
}

fn with_nearest(error: Error, word: &str, choices: &[&str]) -> Error {
    suggest(error, &QName::unqualified(&word.to_lowercase()), choices.iter().map(|it| (*it, (*it).to_owned())))
}
