//! What the reader accepts, what it makes of it, and what it refuses.

use std::sync::Arc;

use super::{parse, shown};
use crate::model::tree::{Axis, Builder};
use crate::model::{ErrorKind, Node, NodeTest, QName, Result};
use crate::xml::{ReadOptions, Resolver, read, read_text};

fn with_files(text: &str, load_external: bool) -> Result<Node> {
    let resolver = Resolver::default().with_hook(Arc::new(|uri| {
        let text = match uri {
            "test:/dtd/main.dtd" => {
                "<?xml encoding='UTF-8'?><!ENTITY % on 'INCLUDE'><!ENTITY % name 'kind'><!ENTITY % more SYSTEM 'more'>
                 <![%on;[<!ATTLIST a %name; CDATA 'dtd'><![IGNORE[ <![ junk ]]> ]]>]]> %more;"
            }
            "test:/dtd/more" => "<!ENTITY part SYSTEM 'part.xml'><!ENTITY word 'a %name;'>",
            "test:/dtd/part.xml" => "<?xml version='1.0' encoding='UTF-8'?><p><q xml:base='x/y'>&word;</q></p>",
            _ => return None,
        };
        Some(Ok(text.into()))
    }));
    read_text(text, &ReadOptions { uri: Some("test:/doc"), load_external, ..ReadOptions::default() }, &resolver)
}

fn descendants(root: &Node) -> Vec<Node> {
    root.axis(Axis::Descendant, &NodeTest::ANY).collect()
}

#[test]
fn well_formed_documents_give_their_content() {
    for (text, expected) in [
        ("<?xml version='1.1' standalone='no' ?> <!--c--><a\n/> <?p  d ?>", "<!--c--><a/><?p d ?>"),
        ("<a>x\r\ny\rz&#13;<![CDATA[<&]]>&#x1F600;&apos;]]</a >", "<a>x\ny\nz&#xD;&lt;&amp;😀']]</a>"),
        ("<a b = 'x\t\r\ny&#10;>' c=\"'\"/>", "<a b=\"x  y&#xA;&gt;\" c=\"'\"/>"),
        (
            "<a xmlns='u'><b xmlns='' xmlns:p='u' p:c='' c=''/></a>",
            r#"<a xmlns="u"><b xmlns="" xmlns:p="u" p:c="" c=""/></a>"#,
        ),
        ("<a xmlns:xml='http://www.w3.org/XML/1998/namespace' xmlnsx=''/>", r#"<a xmlnsx=""/>"#),
        ("<!DOCTYPE a [<!ENTITY e '&#60;b/>&f;'><!ENTITY f '&#38;#60;'><!ENTITY f ''>]><a>&e;</a>", "<a><b/>&lt;</a>"),
        (
            "<!DOCTYPE a [<!ENTITY e '&#xFEFF;\"&#10;'>]><a b=\"&e;\">&e;</a>",
            "<a b=\"\u{FEFF}&#34; \">\u{FEFF}\"\n</a>",
        ),
        ("<!DOCTYPE a [<!ENTITY % p '<!ENTITY e \"x\">'>%p;<!--]>'--><?p ]>?>]><a>&e;</a>", "<a>x</a>"),
        (
            "<!DOCTYPE a [<!ATTLIST a b (x|1) ' x ' c ID #IMPLIED d CDATA #FIXED '>'>]><a c=' i '/>",
            r#"<a c="i" b="x" d="&gt;"/>"#,
        ),
        (
            "<!DOCTYPE a [<!ENTITY e '0123456789'><!ENTITY f '&e;&e;&e;&e;&e;'>]><a>é<b>&f;&f;</b>x<b>&f;</b>y</a>",
            &format!("<a>é<b>{}</b>x<b>{}</b>y</a>", "0123456789".repeat(10), "0123456789".repeat(5)),
        ),
        (
            "<a>one<b>t&amp;o</b>]>] ]>\r<!--c-->four<b/>\r\r\n</a>\r",
            "<a>one<b>t&amp;o</b>]&gt;] ]&gt;\n<!--c-->four<b/>\n\n</a>",
        ),
        ("<!DOCTYPE p:a [<!ATTLIST p:a xmlns:p CDATA 'u'>]><p:a/>", r#"<p:a xmlns:p="u"/>"#),
        ("<!DOCTYPE a [<!ELEMENT a ((b|c)+,d?)*><!ELEMENT b (#PCDATA|c)*><!NOTATION n PUBLIC 'n'>]><a/>", "<a/>"),
        ("<!DOCTYPE a [<!ENTITY % p SYSTEM 'p'>%p;<!ATTLIST a b CDATA 'untrusted'>]><a/>", "<a/>"),
    ] {
        assert_eq!(parse(text).map(shown).map_err(|error| error.to_string()).as_deref(), Ok(expected), "{text}");
    }
}

#[test]
fn ill_formed_documents_are_refused_at_the_fault() {
    // A `¦` marks the fault.
    for marked in [
        "¦",
        "<¦a>",
        "<a>¦</b>",
        "<a/>¦</a>",
        "<a/>¦<a/>",
        "<a/> ¦x",
        "¦&#32;<a/>",
        "¦<![CDATA[]]><a/>",
        "¦<1/>",
        "¦<>",
        "¦</>",
        "¦<a",
        "¦<a:b:c/>",
        "¦<p:a/>",
        "<a ¦p:b=''/>",
        "<a b¦/>",
        "<a b=¦c/>",
        "<a b=''¦c=''/>",
        "¦< a=''/>",
        "<a b='' ¦b=''/>",
        "<a b='¦<'/>",
        "<a b='¦&'/>",
        "<a>¦& b</a>",
        "<a>¦&b;</a>",
        "<a>¦&#0;</a>",
        "<a>¦&#+65;</a>",
        "<a>¦&#xD800;</a>",
        "<a>¦\u{1}</a>",
        "<a>¦\u{FFFF}</a>",
        "<a>¦]]></a>",
        "<a><!-- --¦ --></a>",
        "<a><!-- --¦-></a>",
        "<a><?¦XML ?></a>",
        "<a><?¦p:q?></a>",
        " <?¦xml version='1.0'?><a/>",
        "¦<?xml version='2.0'?><a/>",
        "¦<?xml encoding='UTF-8'?><a/>",
        "¦<a xmlns:p=''/>",
        "¦<a xmlns:xml='u'/>",
        "<a ¦xmlns:='u'/>",
        "¦<a xmlns:p='u' xmlns:q='u' p:b='' q:b=''/>",
        "<a/>¦<!DOCTYPE a>",
        "¦<!doctype a><a/>",
        "<!DOCTYPE a [<!ENTITY e '&e;'>]><a>¦&e;</a>",
        "<!DOCTYPE a [<!ENTITY e '&e;'>]><a b='¦&e;'/>",
        "<!DOCTYPE a [<!ENTITY e '<b>'>]><a>¦&e;</b></a>",
        "<!DOCTYPE a [<!ENTITY e '</a>'>]><a>¦&e;",
        "<!DOCTYPE a [<!ENTITY e '&#60;'>]><a b='¦&e;'/>",
        "<!DOCTYPE a [<!ENTITY % p ''><!ENTITY e '¦%p;'>]><a/>",
        "<!DOCTYPE a [<!ENTITY % p '<!ELEMENT a'>%p;¦ ANY>]><a/>",
        "<!DOCTYPE a [<!ELEMENT a (b|c¦,d)>]><a/>",
        "<!DOCTYPE a [<!ELEMENT a (#PCDATA|b)¦>]><a/>",
        "<!DOCTYPE a [<!ATTLIST a b ¦TEXT #IMPLIED>]><a/>",
        "<!DOCTYPE a [<!ENTITY e SYSTEM 'e' NDATA n>]><a>¦&e;</a>",
        "<!DOCTYPE a PUBLIC '¦{' 's'><a/>",
    ] {
        let error = parse(&marked.replace('¦', "")).expect_err(marked);
        let column = marked.chars().position(|character| character == '¦').map(|before| before + 1);
        let found = (error.kind(), error.code(), error.column());
        assert_eq!(found, (ErrorKind::Input, Some("FODC0002"), column), "{marked}: {error}");
    }
}

#[test]
fn encodings_are_detected_and_never_guessed() {
    let utf16 = |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect::<Vec<u8>>();
    let declared = |name: &str, body: &[u8]| {
        [b"<?xml version='1.0' encoding='", name.as_bytes(), b"'?><a>", body, b"</a>"].concat()
    };
    for (bytes, expected) in [
        ("\u{FEFF}<a>é</a>".into(), Some("é")),
        (utf16("\u{FEFF}<a>😀</a>", u16::to_le_bytes), Some("😀")),
        (utf16("<?xml version='1.0' encoding='utf-16'?><a>é</a>", u16::to_be_bytes), Some("é")),
        (declared("ISO-8859-1", b"\xE9\x80"), Some("é\u{80}")),
        (declared("Windows-1252", b"\x80"), Some("€")),
        (declared("Shift_JIS", b"\x93\x8C"), Some("東")),
        (declared("US-ASCII", b"\xE9"), None),
        (declared("UTF-16", b""), None),
        (declared("unheard-of", b""), None),
        (b"<a>\xE9</a>".into(), None),
        (utf16("\u{FEFF}<?xml version='1.0' encoding='UTF-8'?><a/>", u16::to_le_bytes), None),
    ] {
        let document = read(bytes.clone(), &ReadOptions::default(), &Resolver::default());
        assert_eq!(document.as_ref().ok().map(Node::as_str), expected, "{bytes:?}");
    }
}

#[test]
fn external_parts_are_loaded_only_when_allowed() {
    let text = "<!DOCTYPE a SYSTEM 'dtd/main.dtd'><a>&part;</a>";
    let document = with_files(text, true).unwrap();
    let bases: Vec<_> = descendants(&document).iter().map(|node| node.base_uri().unwrap().to_string()).collect();
    assert_eq!(bases, ["test:/doc", "test:/dtd/part.xml", "test:/dtd/x/y", "test:/dtd/x/y"]);
    assert_eq!(shown(document), r#"<a kind="dtd"><p><q xml:base="x/y">a kind</q></p></a>"#);
    for needy in [text, "<!DOCTYPE a [<!ENTITY e SYSTEM 'dtd/part.xml'>]><a>&e;</a>"] {
        assert!(with_files(needy, false).unwrap_err().message().contains("Settings::load_external(true)"));
    }
    let skipping = with_files("<!DOCTYPE a SYSTEM 'dtd/main.dtd'><a/>", false).unwrap();
    assert_eq!(skipping.tree().doctype().unwrap().skipped, ["dtd/main.dtd"]);
    assert!(with_files("<!DOCTYPE a SYSTEM 'urn:elsewhere'><a/>", true).unwrap_err().message().contains("not a local"));
}

#[test]
fn runaway_expansion_reaches_a_limit() {
    let levels: String = (1..10).map(|n| format!("<!ENTITY e{n} '{}'>", format!("&e{};", n - 1).repeat(10))).collect();
    for root in ["<a>&e9;</a>", "<a b='&e9;'/>"] {
        let text = format!("<!DOCTYPE a [<!ENTITY e0 '{}'>{levels}]>{root}", "ha".repeat(500));
        assert_eq!(parse(&text).unwrap_err().kind(), ErrorKind::Limit);
    }
}

#[test]
fn the_dtd_gives_ids_and_unparsed_entities() {
    let dtd = "<!DOCTYPE a [<!ATTLIST b i ID #IMPLIED r IDREFS #IMPLIED><!ENTITY u PUBLIC 'p' 'u.png' NDATA n>]>";
    let document =
        with_files(&format!("{dtd}<a i='0'><b i='1' r='2 3'>x</b><c xml:id=' 2 '>y</c></a>"), false).unwrap();
    let found = ["0", "1", "2"].map(|id| document.element_with_id(id).map(|element| element.string_value()));
    assert_eq!(found, [None, Some("x".into()), Some("y".into())]);
    assert_eq!(document.references_to("3").map(shown).collect::<Vec<_>>(), ["r=\"2 3\""]);
    assert_eq!(document.tree().unparsed_entity("u").unwrap().uri.as_str(), "test:/u.png");
}

#[test]
fn options_strip_space_and_leave_defaults_out() {
    let strips = |name: &QName| name.local() != "keep";
    let options = ReadOptions { strip_space: Some(&strips), attribute_defaults: false, ..ReadOptions::default() };
    let text =
        "<!DOCTYPE a [<!ATTLIST a d CDATA ''>]><a> <keep> </keep> &#120; <b xml:space='preserve'><c> </c></b> </a>";
    let document = read_text(text, &options, &Resolver::default()).unwrap();
    assert_eq!(shown(document), r#"<a><keep> </keep> x <b xml:space="preserve"><c> </c></b></a>"#);
}

#[test]
fn locations_lead_into_values() {
    let options = ReadOptions { name: "f", locations: true, ..ReadOptions::default() };
    let text = "<a>\r\n<b c = '1 &lt;\n&#233;x'>y<![CDATA[&]]>z</b></a>";
    let nodes = descendants(&read_text(text, &options, &Resolver::default()).unwrap());
    let attribute = nodes[2].attribute("", "c").unwrap();
    let within = [(&attribute, 0), (&attribute, 6), (&nodes[3], 1), (&nodes[3], 2)];
    let places = within.map(|(node, offset)| node.location_within(offset).unwrap().to_string());
    assert_eq!(places, ["f:2:9", "f:3:7", "f:3:20", "f:3:24"]);
    assert_eq!([&nodes[2], &attribute].map(|node| node.location().unwrap().to_string()), ["f:2:1", "f:2:4"]);
}

#[test]
fn a_document_a_million_deep_is_read_copied_and_written() {
    let text = ["<a>".repeat(1_000_000), "x".into(), "</a>".repeat(1_000_000)].concat();
    let mut copy = Builder::document(None);
    parse(&text).unwrap().send(&mut copy, false).unwrap();
    assert!(shown(copy.finish().unwrap()) == text);
}
