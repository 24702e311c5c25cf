//! Finding one's way in a tree from Rust.

use std::collections::HashSet;
use std::io::Cursor;

use tailfold::{Document, Input, Node, NodeKind, Settings, Stylesheet, Value, XPath};

use crate::support::{Folder, stylesheet};

const SAMPLE: &str = "<?xml version='1.0'?>
<!--first-->
<shop xmlns='urn:shop' xmlns:p='urn:price'
      xml:lang='en'>
  <item id='1'
        p:net='2.50'>Tea &amp;
milk<![CDATA[<hot>]]></item><?sort up?>

  <p:sum><item id='2'/>é</p:sum>
</shop>";

fn select(expression: &str, context: &Node) -> Vec<Node> {
    XPath::compile(expression).unwrap().run().context(context).evaluate().unwrap().nodes().collect()
}

fn every_node(document: &Document) -> Vec<Node> {
    select("/ | //node() | //@* | //namespace::*", &document.root())
}

/// Each element, with where it was written.
fn places(document: &Document) -> Vec<String> {
    let place = |node: Node| {
        let file = node.file().unwrap().rsplit(['/', '\\']).next().unwrap();
        format!("{} {file}:{}", node.name(), node.line().unwrap())
    };
    document.descendants().filter(Node::is_element).map(place).collect()
}

#[test]
fn every_way_from_every_node_is_that_of_xpath() {
    let document = Document::parse(SAMPLE).unwrap();
    for node in every_node(&document) {
        let ways: [(&str, Vec<Node>); 8] = [
            ("..", node.parent().into_iter().collect()),
            ("reverse(ancestor::node())", node.ancestors().collect()),
            ("node()", node.children().collect()),
            ("*", node.child_elements().collect()),
            ("@*", node.attributes().collect()),
            ("descendant::node()", node.descendants().collect()),
            ("following-sibling::node()", node.following_siblings().collect()),
            ("reverse(preceding-sibling::node())", node.preceding_siblings().collect()),
        ];
        for (axis, found) in ways {
            assert_eq!(found, select(axis, &node), "{axis} from {node:?}");
        }
        let facts = XPath::compile("name(), local-name(), namespace-uri(), string()").unwrap();
        assert_eq!(
            facts.run().context(&node).evaluate().unwrap().strings().unwrap(),
            [node.name(), node.local_name(), node.namespace_uri().unwrap_or(""), node.string_value()]
        );
        assert_eq!(node.document().unwrap().root(), document.root());
    }
}

#[test]
fn names_are_matched_as_written_or_expanded() {
    let shop = Document::parse(SAMPLE).unwrap().root_element().unwrap();
    let item = shop.child_elements().next().unwrap();
    assert_eq!([shop.child("item"), shop.child("sum")], [Some(item.clone()), None]);
    let found =
        ["id", "Q{}id", "p:net", "Q{urn:price}net", "net", "Q{urn:shop}id", "Q{", ""].map(|it| item.attribute(it));
    assert_eq!(found, [Some("1"), Some("1"), Some("2.50"), Some("2.50"), None, None, None, None]);
    assert_eq!((shop.attribute("xml:lang"), shop.attribute("xmlns")), (Some("en"), None));
    assert!(item.has_name("item") && item.has_name("Q{urn:shop}item") && !item.has_name("Q{}item"));
    assert_eq!(HashSet::from_iter(item.namespaces()), HashSet::from([("", "urn:shop"), ("p", "urn:price")]));
    let net = item.attributes().last().unwrap();
    assert_eq!((net.kind(), net.prefix(), item.prefix()), (NodeKind::Attribute, Some("p"), None));
    assert_eq!((net.path(), net.serialize().unwrap()), ("/shop/item/@p:net".into(), r#"p:net="2.50""#.into()));
    assert_eq!(item.string_value(), "Tea &\nmilk<hot>");
}

#[test]
fn nodes_are_equal_by_identity_and_ordered_as_in_their_document() {
    let [first, second] = [SAMPLE; 2].map(|text| every_node(&Document::parse(text).unwrap()));
    assert!(first.is_sorted());
    assert_eq!(HashSet::<&Node>::from_iter(first.iter().chain(&first).chain(&second)).len(), 2 * first.len());
}

#[test]
fn a_deep_tree_is_walked_without_recursion() {
    const DEPTH: usize = 100_000;
    let document = Document::parse(&("<a>\n".repeat(DEPTH) + &"</a>".repeat(DEPTH))).unwrap();
    let elements = || document.root().descendants().filter(Node::is_element);
    assert!(elements().map(|node| node.line().unwrap()).eq(1..=DEPTH));
    let deepest = elements().next_back().unwrap();
    assert_eq!((deepest.ancestors().count(), deepest.path()), (DEPTH, "/a".repeat(DEPTH)));
}

#[test]
fn lines_are_those_of_roxmltree_from_any_input() {
    let peer = roxmltree::Document::parse(SAMPLE).unwrap();
    let starts = peer.descendants().flat_map(|node| {
        [node.range().start].into_iter().chain(node.attributes().map(|attribute| attribute.range().start))
    });
    let expected = Vec::from_iter(starts.map(|start| Some(peer.text_pos_at(start).row as usize)));
    let utf16 = Vec::from_iter(format!("\u{FEFF}{SAMPLE}").encode_utf16().flat_map(u16::to_le_bytes));
    let inputs = [
        Input::text(SAMPLE),
        Input::text(SAMPLE.replace('\n', "\r")),
        Input::bytes(SAMPLE.replace('\n', "\r\n")),
        Input::stream(Cursor::new(utf16)),
    ];
    for input in inputs {
        let root = Document::read(input, &Settings::new()).unwrap().root();
        assert_eq!(Vec::from_iter(select("/ | //node() | //@*", &root).iter().map(Node::line)), expected);
    }
}

#[test]
fn lines_outlast_a_change_of_the_file() {
    let folder = Folder::with(&[("a.xml", "<a>\n<b/></a>")]);
    let document = Document::from_file(folder.path("a.xml")).unwrap();
    std::fs::write(folder.path("a.xml"), "\n\n<a>\n<b/></a>").unwrap();
    assert_eq!(places(&document), ["a a.xml:1", "b a.xml:2"]);
    assert!(document.root().base_uri().unwrap().ends_with("/a.xml"));
}

#[test]
fn a_line_is_in_the_entity_or_the_included_file() {
    let main = "<!DOCTYPE a [<!ENTITY far SYSTEM 'far.xml'><!ENTITY near '\n\n<n/>'><!ELEMENT a (n|f|b|i)*>]>
<a xmlns:xi='http://www.w3.org/2001/XInclude'>&#32;
&near;&far;
<b/>&far;<xi:include href='part.xml'/>
<b/></a>";
    let folder = Folder::with(&[("a.xml", main), ("far.xml", "\n<f/>\n"), ("part.xml", "\n\n<i/>")]);
    let settings = Settings::new().load_external(true).xinclude(true);
    assert_eq!(
        places(&Document::read(Input::file(folder.path("a.xml")), &settings).unwrap()),
        ["a a.xml:4", "n a.xml:5", "f far.xml:2", "b a.xml:6", "f far.xml:2", "i part.xml:3", "b a.xml:7"]
    );
}

#[test]
fn an_error_has_the_line_that_its_node_has() {
    let document = Document::parse("<a>\n<b n='1'/>\n<b n='x'/></a>").unwrap();
    let error = XPath::compile("sum(//@n)").unwrap().run().context(document).evaluate().unwrap_err();
    assert_eq!(error.input_node().unwrap().to_string(), "/a/b[2]/@n, <input>:3");
}

#[test]
fn a_default_attribute_is_on_the_line_of_its_tag() {
    let document = Document::parse("<!DOCTYPE a [<!ATTLIST a d CDATA 'x'>]>\n<a\n\nw='1'><b/></a>").unwrap();
    let lines = Vec::from_iter(select("//* | //@*", &document.root()).iter().map(|node| node.line().unwrap()));
    assert_eq!(lines, [2, 4, 2, 4]);
}

#[cfg(feature = "html")]
#[test]
fn the_elements_of_html_have_lines() {
    let page = Input::text("<html>\n<head></head><body>\n<p>one\n\n<p>two").format(tailfold::InputFormat::Html);
    let document = Document::read(page.name("p"), &Settings::new()).unwrap();
    assert_eq!(places(&document), ["html p:1", "head p:2", "body p:2", "p p:3", "p p:5"]);
}

#[test]
fn the_source_of_a_run_has_lines_if_it_is_a_document_or_asks_for_them() {
    let rules = "<xsl:strip-space elements='*'/>
        <xsl:template match='/'><xsl:sequence select='//b'/><made/></xsl:template>";
    let (compiled, text) = (Stylesheet::parse(&stylesheet(rules)).unwrap(), "<a>\n<b/> <b/>&#32;\n\n<b/>\n</a>");
    let lines = |run: tailfold::Transform| Vec::from_iter(run.to_value().unwrap().nodes().map(|node| node.line()));
    let kept = [Some(2), Some(2), Some(4), None];
    assert_eq!(lines(compiled.run().document(&Document::parse(text).unwrap())), kept);
    assert_eq!(lines(compiled.run().input(Input::text(text).lines(true))), kept);
    assert_eq!(lines(compiled.run().input(Input::text(text))), [None; 4]);
    assert_eq!(Document::read(Input::text(text).lines(false), &Settings::new()).unwrap().root().line(), None);
}

#[test]
fn a_node_that_a_run_has_made_may_be_in_no_document() {
    let compiled = Stylesheet::parse(&stylesheet("<xsl:template name='xsl:initial-template'><a/></xsl:template>"));
    let made: Value = compiled.unwrap().run().to_value().unwrap();
    let node = made.get(0).unwrap().as_node().unwrap();
    assert!(node.document().is_none() && node.parent().is_none() && node.file().is_none());
}
