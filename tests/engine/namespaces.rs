//! Documents and stylesheets with many namespaces.

use tailfold::{Document, Input, Settings, Stylesheet};

use crate::support::{check_on, stylesheet, transform};

fn declarations(count: usize) -> String {
    (0..count).map(|number| format!(r#" xmlns:n{number}="urn:{number}""#)).collect()
}

/// A root with many namespaces, whose children each declare one more.
fn wide(inherited: usize, children: usize) -> String {
    let children: String = (0..children).map(|number| format!(r#"<n0:a xmlns:x="urn:x{number}"/>"#)).collect();
    format!("<r{}>{children}</r>", declarations(inherited))
}

#[test]
fn thousands_are_in_scope_in_the_order_of_their_declaration() {
    check_on(
        &wide(5000, 2),
        &[
            ("count(in-scope-prefixes(/r)), count(/r/*[2]/namespace::*)", "5001 5002"),
            ("/r/*[2]/namespace::*[position() = (1, 2, 4000, last())] ! name()", "xml n0 n3998 x"),
            ("/r/*[2] ! (namespace-uri-for-prefix('n4321', .), string(namespace::x))", "urn:4321 urn:x1"),
        ],
    );
}

#[test]
fn inheriting_them_is_no_expansion() {
    assert!(Document::read(Input::text(wide(100, 100)), &Settings::new().max_expansion(0)).is_ok());
}

#[test]
fn a_copy_declares_each_where_the_original_does() {
    let (opening, closing): (String, String) =
        (0..500).map(|depth| (format!(r#"<d xmlns:d{depth}="urn:d" xmlns:n3="urn:{}">"#, depth % 2), "</d>")).unzip();
    let deep = format!(r#"<r{} xmlns="urn:r">{opening}<e xmlns=""/>{closing}</r>"#, declarations(40));
    for document in [wide(3000, 3000), deep] {
        for copy in ["<xsl:copy-of select='.'/>", "<xsl:apply-templates mode='m'/>"] {
            let rules = format!(
                "<xsl:mode name='m' on-no-match='shallow-copy'/>
                 <xsl:template match='/'>
                   <xsl:variable name='copy'><w xmlns:w='urn:w'>{copy}</w></xsl:variable>
                   <xsl:copy-of select='$copy'/><xsl:value-of select='($copy//*)[last()]/namespace::w'/>
                 </xsl:template>"
            );
            assert!(transform(&rules, Some(&document)) == format!(r#"<w xmlns:w="urn:w">{document}</w>urn:w"#));
        }
    }
}

#[test]
fn html_drops_only_its_own_prefixes() {
    let (many, svg) = (declarations(40), "http://www.w3.org/2000/svg");
    let rules =
        "<xsl:output method='html' indent='no'/><xsl:template match='/'><xsl:copy-of select='.'/></xsl:template>";
    assert_eq!(
        transform(rules, Some(&format!(r#"<p{many}><s:svg xmlns:s="{svg}"><s:g/></s:svg><s:b xmlns:s="urn:s"/></p>"#))),
        format!(r#"<p{many}><svg xmlns="{svg}"><g/></svg><s:b xmlns:s="urn:s"/></p>"#)
    );
}

#[test]
fn a_stylesheet_excludes_thousands() {
    let template = format!(
        "<xsl:template name='xsl:initial-template'{} exclude-result-prefixes='#all'>
           <a xmlns:same='urn:7' xmlns:n1='urn:new'><n2999:b/></a>
         </xsl:template>",
        declarations(3000)
    );
    let result = Stylesheet::parse(&stylesheet(&template)).unwrap().run().to_text().unwrap();
    assert_eq!(result, r#"<a xmlns:n1="urn:new"><n2999:b xmlns:n2999="urn:2999"/></a>"#);
}
