//! The trees that go into a run and come out of it.

use tailfold::{Document, Input, Stylesheet, Value, XPath};

use crate::support::{stylesheet, transform};

fn select(document: &Document, path: &str) -> Value {
    XPath::compile(path).unwrap().run().context(document.clone()).evaluate().unwrap()
}

#[test]
fn the_documents_of_selected_nodes_are_stripped() {
    let document = Document::parse("<r xmlns:p='urn:p'> <a k='v'> </a> <b>text</b> </r>").unwrap();
    let compiled = Stylesheet::parse(&stylesheet(
        r#"<xsl:strip-space elements="*"/><xsl:variable name="start" select="."/>
           <xsl:template match="." expand-text="yes">[{name()}{.} {count(root()//text())} {root() is root($start)}]</xsl:template>
           <xsl:template name="main"><xsl:value-of select="name($start)"/></xsl:template>"#,
    ))
    .unwrap();
    let selection = select(&document, "//b/namespace::p, //@k, //text()");
    let result = compiled.run().document(&document).selection(selection).to_text();
    assert_eq!(result.unwrap(), "[purn:p 1 true][kv 1 true][text 1 true]");

    let start_at = |path| compiled.run().context(select(&document, path).get(0).unwrap()).template("main").to_text();
    assert_eq!(start_at("//b").unwrap(), "b");
    assert_eq!(start_at("//a/text()").unwrap_err().code(), Some("XPDY0002"));
}

#[test]
fn a_shallow_copy_of_a_document_keeps_its_unparsed_entities() {
    let source = "<!DOCTYPE r [<!NOTATION n SYSTEM 'n'><!ENTITY u PUBLIC 'id' 'urn:u' NDATA n>]><r/>";
    let rule = r#"<xsl:template match="/"><xsl:variable name="copy" as="document-node()"><xsl:copy><new/></xsl:copy></xsl:variable>
        <xsl:value-of select="$copy ! (name(*), unparsed-entity-uri('u'), unparsed-entity-public-id('u'))"/></xsl:template>"#;
    assert_eq!(transform(rule, Some(source)), "new urn:u id");
}

#[test]
fn secondary_results_can_be_had_as_trees() {
    let compiled = Stylesheet::parse(&stylesheet(
        r#"<xsl:template match="/"><index/><xsl:result-document href="page.html" method="html" indent="yes">
             <html><head/><body><br/></body></html></xsl:result-document></xsl:template>"#,
    ))
    .unwrap();
    let folder = tempfile::tempdir().unwrap();
    let run = compiled.run().input(Input::text("<r/>")).base_output_path(folder.path().join("index.xml"));
    let (principal, secondary) = run.to_documents().unwrap();
    assert_eq!(select(&principal, "name(*)").strings().unwrap(), ["index"]);
    let [(uri, page)] = &secondary[..] else { panic!("{secondary:?}") };
    assert!(uri.ends_with("/page.html"), "{uri}");
    assert_eq!(select(page, "//node() ! name()").strings().unwrap(), ["html", "head", "body", "br"]);
    assert_eq!(folder.path().read_dir().unwrap().count(), 0);
}
