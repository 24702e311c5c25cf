//! `xsl:result-document` and `exsl:document`.

use super::joined;
use crate::ir::{DynamicVariable, Expr, Kind, ResultDocument};
use crate::model::{Error, Result};
use crate::xslt::compiler::Compiler;
use crate::xslt::declarations::check_parameter;
use crate::xslt::element::Element;
use crate::xslt::value_template::string;
use crate::xslt::vocabulary;

pub fn result_document(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let span = element.span;
    // That of EXSLT may write a file again, and from anywhere, and takes nothing from xsl:output.
    let is_exclusive = element.is("result-document");
    let mut layers = Vec::from_iter(is_exclusive.then(|| definition(compiler, element)).transpose()?);
    layers.push(overrides(compiler, element)?);
    if let Some(href) = compiler.optional_value_template(element, "parameter-document")? {
        layers.push(compiler.call(element, "op:parameter-document", vec![href])?);
    }
    let document = ResultDocument {
        href: compiler.optional_value_template(element, "href")?.unwrap_or_else(|| Expr::empty(span)),
        parameters: joined(layers, span),
        namespaces: element.node.namespaces().clone(),
        is_exclusive,
        is_xslt1: !is_exclusive,
        content: compiler.content(element)?,
    };
    let document = Expr::new(Kind::ResultDocument(Box::new(document)), span);
    if !is_exclusive {
        return Ok(document);
    }
    let is_final =
        Expr::new(Kind::Supplied(Box::new(Expr::new(Kind::Dynamic(DynamicVariable::FinalOutput), span))), span);
    let refusal = Error::dynamic("XTDE1480", "xsl:result-document cannot run within a variable, a function or a key");
    Ok(Expr::conditional(is_final, document, Expr::new(Kind::Fail(refusal.urgent()), span), span))
}

/// The layers of the output definition that the `format` attribute names.
fn definition(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let Some(format) = compiler.optional_value_template(element, "format")? else {
        return Ok(Expr::constant(compiler.declared.outputs.unnamed.clone(), element.span));
    };
    let definitions = Expr::constant(compiler.declared.outputs.named.clone(), element.span);
    compiler.call(element, "op:output-definition", vec![definitions, format])
}

/// The layer that the instruction's own attributes make.
fn overrides(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let characters = compiler.declared.character_maps.used_by(element)?;
    let mut entries = vec![string("use-character-maps", element.span), Expr::constant(characters, element.span)];
    for known in vocabulary::definition("result-document").into_iter().flat_map(|it| it.own_attributes()) {
        let Some(attribute) = element.attribute(known.name) else { continue };
        let name = match known.name {
            "format" | "href" | "parameter-document" | "use-character-maps" | "validation" => continue,
            "output-version" => "version",
            name => name,
        };
        let is_list = matches!(name, "cdata-section-elements" | "suppress-indentation");
        if !is_list && !attribute.value.text.contains('{') {
            check_parameter(attribute, name)?;
        }
        entries.extend([string(name, element.span), compiler.value_template(element, &attribute.value)?]);
    }
    compiler.call(element, "op:map", entries)
}
