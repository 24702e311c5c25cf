//! Random documents: read beside `roxmltree`, written and read again, and damaged.

use fastrand::Rng;

use super::{options, parse, shown, write};
use crate::model::{Node, NodeKind};
use crate::xml::{ReadOptions, Resolver, read};

const PROLOG: &str = "<?xml version='1.0'?><!DOCTYPE r [<!ENTITY e 'an entity'>]>";
const CHARACTERS: &[&str] =
    &["x", " ", "\n", "\t", "é", "東", "😀", "&lt;", "&amp;", "&#13;", "&#x85;", "]]&gt;", "\"", "&e;"];

fn pick(random: &mut Rng, choices: &[&'static str]) -> &'static str {
    choices[random.usize(..choices.len())]
}

fn element(random: &mut Rng, depth: usize) -> String {
    let characters = |random: &mut Rng| (0..random.usize(..4)).map(|_| pick(random, CHARACTERS)).collect::<String>();
    let name = pick(random, &["a", "b-1", "p:a", "q:c"]);
    let mut text = format!("<{name} {}", pick(random, &["", "", "xmlns='d'", "xmlns=''", "xmlns:p='other'"]));
    for attribute in ["a", "p:a", "xml:lang"] {
        if random.bool() {
            text += &format!(" {attribute}='{}'", characters(random));
        }
    }
    text += ">";
    for _ in 0..random.usize(..5) {
        text += &match random.u8(..4) {
            0 => pick(random, &["<!-- c -->", "<?p d?>", "<![CDATA[<&]]>", "<empty/>"]).to_owned(),
            1 if depth > 0 => element(random, depth - 1),
            _ => characters(random),
        };
    }
    format!("{text}</{name}>")
}

fn document(random: &mut Rng) -> String {
    format!("{PROLOG}<r xmlns:p='p' xmlns:q='q'>{}</r>", element(random, 4))
}

fn outline(node: Node) -> String {
    let name = node.name().map_or(String::new(), |name| format!("{}|{}", name.uri(), name.local()));
    match node.kind() {
        NodeKind::Document | NodeKind::Element => {
            format!("{name}({})", node.attributes().chain(node.children()).map(outline).collect::<String>())
        }
        _ => format!("{name}{:?}", node.as_str()),
    }
}

fn oracle_outline(node: roxmltree::Node) -> String {
    let name = |uri: Option<&str>, local: &str| format!("{}|{local}", uri.unwrap_or(""));
    let attributes =
        node.attributes().map(|given| format!("{}{:?}", name(given.namespace(), given.name()), given.value()));
    let content: String = attributes.chain(node.children().map(oracle_outline)).collect();
    match node.pi() {
        Some(instruction) => format!("|{}{:?}", instruction.target, instruction.value.unwrap_or("")),
        None if node.is_root() => format!("({content})"),
        None if node.is_element() => {
            format!("{}({content})", name(node.tag_name().namespace(), node.tag_name().name()))
        }
        None => format!("{:?}", node.text().unwrap()),
    }
}

#[test]
fn the_reader_agrees_with_roxmltree() {
    let mut random = Rng::with_seed(4);
    for _ in 0..500 {
        let text = document(&mut random);
        let allowing = roxmltree::ParsingOptions { allow_dtd: true, ..Default::default() };
        let oracle = roxmltree::Document::parse_with_options(&text, allowing).unwrap();
        assert_eq!(outline(parse(&text).unwrap()), oracle_outline(oracle.root()), "{text}");
    }
}

#[test]
fn what_is_written_reads_back_the_same() {
    let mut random = Rng::with_seed(5);
    for _ in 0..500 {
        let original = parse(&document(&mut random)).unwrap();
        let encoding = pick(&mut random, &["UTF-8", "UTF-16", "UTF-16LE", "ISO-8859-1", "US-ASCII", "ISO-2022-JP"]);
        let parameters = [("encoding", encoding), ("cdata-section-elements", "a Q{q}c")];
        let bytes = write(&original, &options(&parameters).unwrap()).unwrap();
        let again = read(bytes, &ReadOptions::default(), &Resolver::default()).unwrap();
        assert_eq!(shown(again), shown(original), "{encoding}");
    }
}

#[test]
fn a_damaged_document_is_refused_with_a_place_or_is_still_xml() {
    let mut random = Rng::with_seed(6);
    for _ in 0..5000 {
        let mut text = document(&mut random);
        let start = text.floor_char_boundary(random.usize(..text.len()));
        let damage = pick(&mut random, &["", "<", ">", "/", "&", "'", "-", "?", "!", "[", "]", "%", ":", " ", "é"]);
        text.replace_range(start..text.ceil_char_boundary(start + random.usize(..4)), damage);
        match parse(&text).map(shown) {
            Ok(written) => assert!(roxmltree::Document::parse(&written).is_ok(), "{text}"),
            Err(error) => assert!(error.line().is_some(), "{text}"),
        }
    }
}
