//! `xsl:result-document`, and what stood for it in XSLT 1.0: `exsl:document` and Xalan's `redirect:write`.

use super::joined;
use crate::ir::{DynamicVariable, Expr, Kind, ResultDocument, ResultKind};
use crate::model::{Error, Result, Sequence};
use crate::xslt::compiler::Compiler;
use crate::xslt::declarations::check_parameter;
use crate::xslt::element::Element;
use crate::xslt::exslt::documents::is_libxslt_redirect;
use crate::xslt::value_template::string;
use crate::xslt::vocabulary;

pub fn result_document(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let span = element.span;
    let kind = match element.name.local() {
        "result-document" => ResultKind::Standard,
        "redirect:write" if !is_libxslt_redirect(element) => ResultKind::Redirect,
        "redirect:open" => ResultKind::Open,
        "redirect:close" => ResultKind::Close,
        _ => ResultKind::Exslt,
    };
    let mut layers = vec![definition(compiler, element, kind)?, overrides(compiler, element, kind)?];
    if let Some(href) = compiler.optional_value_template(element, "parameter-document")? {
        layers.push(compiler.call(element, "op:parameter-document", vec![href])?);
    }
    if kind == ResultKind::Standard && element.attribute("href").is_none() {
        // The caller has the last word on the principal result.
        layers.push(Expr::constant(compiler.declared.output_overrides.layers.clone(), span));
    }
    let enclosing = (kind == ResultKind::Exslt).then(|| Expr::new(Kind::Dynamic(DynamicVariable::OutputUri), span));
    let document = ResultDocument {
        href: joined([href(compiler, element)?].into_iter().chain(enclosing).collect(), span),
        parameters: joined(layers, span),
        namespaces: element.node.namespaces().clone(),
        kind,
        content: compiler.content(element)?,
    };
    let document = Expr::new(Kind::ResultDocument(Box::new(document)), span);
    if kind != ResultKind::Standard {
        return Ok(document);
    }
    let is_final =
        Expr::new(Kind::Supplied(Box::new(Expr::new(Kind::Dynamic(DynamicVariable::FinalOutput), span))), span);
    let refusal = Error::dynamic("XTDE1480", "xsl:result-document cannot run within a variable, a function or a key");
    Ok(Expr::conditional(is_final, document, Expr::new(Kind::Fail(refusal.urgent()), span), span))
}

/// Xalan names the file by `select`, and by `file` where that gives nothing.
fn href(compiler: &mut Compiler, element: &Element) -> Result<Expr> {
    let name = if element.attribute("file").is_some() { "file" } else { "href" };
    match (compiler.optional_expression(element, "select")?, compiler.optional_value_template(element, name)?) {
        (None, href) => Ok(href.unwrap_or_else(|| Expr::empty(element.span))),
        (Some(select), file) => {
            let (first, selected) = (compiler.call(element, "fn:head", vec![select])?, compiler.draft.variable());
            let read = || Expr::local(selected, element.span);
            let is_given = compiler.call(element, "fn:boolean", vec![read()])?;
            let chosen = Expr::conditional(is_given, read(), file.unwrap_or_else(read), element.span);
            Ok(Expr::let_in(selected, compiler.call(element, "fn:string", vec![first])?, chosen))
        }
    }
}

/// The layers that are taken from `xsl:output`.
fn definition(compiler: &mut Compiler, element: &Element, kind: ResultKind) -> Result<Expr> {
    let format = compiler.optional_value_template(element, "format")?;
    let outputs = &compiler.declared.outputs;
    let layers = match (kind, format) {
        (ResultKind::Exslt, _) if element.inherited.is_xslt1() => outputs.cdata_elements.clone(),
        (ResultKind::Exslt, _) => Sequence::EMPTY,
        (_, None) => outputs.unnamed.clone(),
        (_, Some(format)) => {
            let definitions = Expr::constant(outputs.named.clone(), element.span);
            return compiler.call(element, "op:output-definition", vec![definitions, format]);
        }
    };
    Ok(Expr::constant(layers, element.span))
}

/// The layer that the instruction's own attributes make.
fn overrides(compiler: &mut Compiler, element: &Element, kind: ResultKind) -> Result<Expr> {
    let characters = compiler.declared.character_maps.used_by(element)?;
    let mut entries = vec![string("use-character-maps", element.span), Expr::constant(characters, element.span)];
    for known in vocabulary::definition(element.name.local()).into_iter().flat_map(|it| it.own_attributes()) {
        let Some(attribute) = element.attribute(known.name) else { continue };
        let name = match known.name {
            "format" | "href" | "parameter-document" | "use-character-maps" | "validation" => continue,
            "file" | "select" | "mkdirs" => continue,
            // libxslt heeds only the list of xsl:output.
            "cdata-section-elements" if element.inherited.is_xslt1() => continue,
            "output-version" => "version",
            name => name,
        };
        let is_list = matches!(name, "cdata-section-elements" | "suppress-indentation");
        // An extension may be there for another processor, and never run.
        if kind == ResultKind::Standard && !is_list && !attribute.value.text.contains('{') {
            compiler.draft.errors.recover(check_parameter(attribute, name))?;
        }
        entries.extend([string(name, element.span), compiler.value_template(element, &attribute.value)?]);
    }
    compiler.call(element, "op:map", entries)
}
