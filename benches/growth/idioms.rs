//! Reads `idioms.xml`, and makes a stylesheet of each idiom.

use roxmltree::{Document, Node};

const USUAL_SIZE: u64 = 20_000;

pub struct Idiom {
    pub name: String,
    /// It takes the parameter `n`.
    pub stylesheet: String,
    /// A stylesheet that gives the same output in another way.
    pub expectation: String,
    pub size: u64,
    pub is_quadratic: bool,
}

pub fn all() -> Vec<Idiom> {
    let document = Document::parse(include_str!("idioms.xml")).expect("the idioms are well-formed");
    let mut elements = document.root_element().children().filter(Node::is_element);
    let shared = elements.next().map_or("", content);
    let idiom = |idiom: Node| Idiom {
        name: idiom.attribute("name").unwrap_or_default().to_owned(),
        stylesheet: stylesheet(&[shared, content(idiom)].concat(), idiom.attribute("select")),
        expectation: stylesheet("", idiom.attribute("gives")),
        size: idiom.attribute("n").and_then(|size| size.parse().ok()).unwrap_or(USUAL_SIZE),
        is_quadratic: idiom.has_attribute("quadratic"),
    };
    elements.map(idiom).collect()
}

/// The source of an element's children.
fn content<'a>(element: Node<'_, 'a>) -> &'a str {
    let ends = element.first_child().zip(element.last_child());
    ends.map_or("", |(first, last)| &element.document().input_text()[first.range().start..last.range().end])
}

fn stylesheet(declarations: &str, select: Option<&str>) -> String {
    let template = select.map_or(String::new(), |select| {
        let select = select.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;");
        format!(r#"<xsl:template name="xsl:initial-template"><xsl:value-of select="{select}"/></xsl:template>"#)
    });
    format!(
        r##"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f"
  xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:map="http://www.w3.org/2005/xpath-functions/map"
  xmlns:array="http://www.w3.org/2005/xpath-functions/array" xmlns:fuzzy="urn:tailfold:fuzzy"
  exclude-result-prefixes="#all" expand-text="yes">
<xsl:output method="text"/><xsl:param name="n" as="xs:integer" required="yes"/>
{declarations}{template}</xsl:stylesheet>"##
    )
}
