//! What the library promises beyond its doc tests.

use std::sync::{Arc, Mutex};

use tailfold::{Document, ErrorKind, ItemKind, Settings, Stylesheet, XPath};

use crate::support::{stylesheet, xpath, xpath_on};

#[test]
fn one_stylesheet_and_one_document_serve_many_threads() {
    let text =
        stylesheet(r#"<xsl:param name="n"/><xsl:template match="a"><xsl:value-of select=". * $n"/></xsl:template>"#);
    let (compiled, document) = (&Stylesheet::parse(&text).unwrap(), &Document::parse("<a>7</a>").unwrap());
    let results = std::thread::scope(|scope| {
        let threads =
            [1, 2, 3].map(|n| scope.spawn(move || compiled.run().document(document).parameter("n", n).to_text()));
        threads.map(|thread| thread.join().unwrap().unwrap())
    });
    assert_eq!(results, ["7", "14", "21"]);
}

#[test]
fn a_document_that_is_already_read_is_stripped_in_a_copy() {
    let text = stylesheet(
        r#"<xsl:strip-space elements="*"/><xsl:template match="/"><xsl:copy-of select="."/></xsl:template>"#,
    );
    let document =
        Document::parse(r#"<a> <b xml:space="preserve"> <c> </c></b> <!--d--> <e f="g"> h </e> </a>"#).unwrap();
    let stripped = Stylesheet::parse(&text).unwrap().run().document(&document).to_text().unwrap();
    assert_eq!(stripped, r#"<a><b xml:space="preserve"> <c> </c></b><!--d--><e f="g"> h </e></a>"#);
}

#[test]
fn messages_reach_the_handler_and_a_raw_result_keeps_its_items() {
    let messages = Arc::new(Mutex::new(Vec::new()));
    let seen = messages.clone();
    let settings = Settings::new().on_message(move |text| seen.lock().unwrap().push(text.to_owned()));
    let text = stylesheet(
        r#"<xsl:template name="go">
             <xsl:message>hello</xsl:message><e/><xsl:sequence select="1, map {}"/>
           </xsl:template>"#,
    );
    let result = Stylesheet::parse(&text).unwrap().run().template("go").settings(&settings).to_value().unwrap();
    assert_eq!(
        result.iter().map(|item| item.kind()).collect::<Vec<_>>(),
        [ItemKind::Node, ItemKind::Atomic, ItemKind::Map]
    );
    assert_eq!(*messages.lock().unwrap(), ["hello"]);
}

#[test]
fn variables_are_declared_and_then_given() {
    let expression = XPath::builder().namespace("p", "urn:p").variable("p:x").compile("$p:x + 1").unwrap();
    for name in ["p:x", "Q{urn:p}x"] {
        assert_eq!(expression.run().variable(name, 1).evaluate().unwrap().get(0).unwrap().as_integer(), Some(2));
    }
    assert_eq!(expression.run().evaluate().unwrap_err().code(), Some("XPDY0002"));
    assert_eq!(expression.run().variable("x", 1).evaluate().unwrap_err().kind(), ErrorKind::Usage);
}

#[test]
fn the_context_item_starts_absent() {
    assert_eq!(xpath("."), "error XPDY0002");
    assert_eq!(xpath_on("<a/>", "., position(), last()"), "<a/> 1 1");
}
