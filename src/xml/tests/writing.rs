//! The bytes that the serialization parameters give.

use super::{options, parse, shown, write};
use crate::model::tree::Builder;
use crate::model::{Array, Atomic, Item, Map, QName, Sequence};
use crate::xml::{OutputOptions, ReadOptions, Resolver, Serializer, adaptive, read};

const BARE: (&str, &str) = ("omit-xml-declaration", "yes");
const INDENT: (&str, &str) = ("indent", "yes");
const ASCII: (&str, &str) = ("encoding", "us-ascii");

#[test]
fn parameters_shape_the_output() {
    let cases: &[(&[_], &str, &[u8])] = &[
        (&[], "<a/>", br#"<?xml version="1.0" encoding="UTF-8"?><a/>"#),
        (&[("method", "text")], "<a b='c'>&lt;<!--d--><e>f</e></a>", b"<f"),
        (&[BARE, ASCII], "<a b='é&#9;'>😀&#133;</a>", b"<a b=\"&#xe9;&#x9;\">&#x1f600;&#x85;</a>"),
        (&[BARE, ("encoding", "iso-8859-1")], "<é>€</é>", b"<\xE9>&#x20ac;</\xE9>"),
        (&[BARE, ("encoding", "iso-8859-9")], "<a>ğ€</a>", b"<a>\xF0&#x20ac;</a>"),
        (&[BARE, ("encoding", "Shift_JIS")], "<a>東¥</a>", b"<a>\x93\x8C&#xa5;</a>"),
        (&[BARE, ("encoding", "UTF-16")], "<a/>", b"\xFE\xFF\0<\0a\0/\0>"),
        (
            &[BARE, ("doctype-system", "s"), ("doctype-public", "p")],
            "<a/>",
            b"<!DOCTYPE a\n  PUBLIC \"p\" \"s\">\n<a/>",
        ),
        (
            &[BARE, ASCII, ("cdata-section-elements", "Q{}a")],
            "<a>]]&gt;é<b>c</b></a>",
            b"<a><![CDATA[]]]]><![CDATA[>]]>&#xe9;<b>c</b></a>",
        ),
        (
            &[INDENT, ("standalone", "yes")],
            "<!--c--><a><b/><?p?><c> </c></a>",
            b"<?xml version=\"1.0\" encoding=\"UTF-8\" standalone=\"yes\"?>\n\
              <!--c-->\n<a>\n   <b/>\n   <?p?>\n   <c> </c>\n</a>\n",
        ),
        (&[BARE, INDENT], "<a>t<b><c/></b> <d/>u</a>", b"<a>t<b>\n      <c/>\n   </b>\n   <d/>u</a>\n"),
        (&[BARE, INDENT], "<a xml:space='preserve'><b/> <c/></a>", b"<a xml:space=\"preserve\"><b/> <c/></a>\n"),
    ];
    for (parameters, text, expected) in cases {
        let bytes = write(&parse(text).unwrap(), &options(parameters).unwrap()).unwrap();
        assert_eq!(bytes.escape_ascii().to_string(), expected.escape_ascii().to_string());
    }
}

#[test]
fn what_cannot_be_written_is_refused() {
    let cases: &[(&[_], &str, &str)] = &[
        (&[("method", "pdf")], "<a/>", "SEPM0016"),
        (&[("indent", "maybe")], "<a/>", "SEPM0016"),
        (&[("encoding", "unheard-of")], "<a/>", "SESU0007"),
        (&[("version", "1.2")], "<a/>", "SESU0013"),
        (&[BARE, ("standalone", "no")], "<a/>", "SEPM0009"),
        (&[ASCII], "<é/>", "SERE0008"),
        (&[ASCII], "<a><!--é--></a>", "SERE0008"),
        (&[ASCII, ("method", "text")], "<a>é</a>", "SERE0008"),
    ];
    for (parameters, text, code) in cases {
        let error = options(parameters).and_then(|options| write(&parse(text)?, &options)).unwrap_err();
        assert_eq!(error.code(), Some(*code), "{parameters:?}");
    }
}

#[test]
fn a_document_is_written_back_with_its_prolog() {
    let original =
        b"<?xml version='1.0' encoding='latin1'?>\n<!--c-->\n<!DOCTYPE a [<!--\xE9-->]>\n<?p?>\n<a> \xE9</a>\n";
    let document = read(original.into(), &ReadOptions::default(), &Resolver::default()).unwrap();
    assert_eq!(write(&document, &OutputOptions::like(document.tree())).unwrap(), original);
}

#[test]
fn a_copy_can_leave_unused_namespaces_behind() {
    let document = parse("<a xmlns='d' xmlns:p='p' xmlns:q='q'><b xmlns='' p:c=''/></a>").unwrap();
    let mut copy = Builder::element(None);
    document.send(&mut copy, false).unwrap();
    assert_eq!(shown(copy.finish().unwrap()), r#"<a xmlns="d"><b xmlns="" xmlns:p="p" p:c=""/></a>"#);
}

#[test]
fn items_are_separated() {
    let items = [Atomic::Integer(1).into(), Atomic::Integer(2).into(), Item::Node(parse("<a/>").unwrap())];
    for (parameters, expected) in [(&[BARE][..], "1 2<a/>"), (&[BARE, ("item-separator", "|")], "1|2|<a/>")] {
        let mut bytes = Vec::new();
        let mut serializer = Serializer::new(&mut bytes, &options(parameters).unwrap()).unwrap();
        items.iter().for_each(|item| serializer.item(item).unwrap());
        serializer.finish().unwrap();
        assert_eq!(bytes, expected.as_bytes());
    }
}

#[test]
fn every_item_has_an_adaptive_form() {
    let (array, mut map) = (Array::from(vec![Sequence::range(1, 2), Sequence::EMPTY]), Map::new());
    map.insert(Atomic::Boolean(true), Item::Array(array).into());
    for (item, expected) in [
        (Item::Map(map), "map{true():[(1,2),()]}"),
        (Atomic::String("a\"<".into()).into(), "\"a\"\"<\""),
        (Atomic::Double(100.0).into(), "1.0e2"),
        (Atomic::Float(1.5).into(), "xs:float(\"1.5\")"),
        (Atomic::QName(QName::new("p", "u", "l")).into(), "Q{u}l"),
    ] {
        assert_eq!(adaptive(&item).unwrap(), expected);
    }
}
