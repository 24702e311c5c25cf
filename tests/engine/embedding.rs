//! The library as a program that embeds it meets it, where several of its parts come together.

use std::error::Error as _;
use std::io::{self, Read};
use std::sync::Arc;
use std::sync::atomic::{AtomicI64, Ordering};
use std::time::Duration;

use tailfold::{Backend, Document, ErrorKind, Function, Input, Item, Settings, Stylesheet, Value};

use crate::support::{Folder, stylesheet};

fn starting_with(declarations: &str, body: &str) -> Input {
    Input::text(stylesheet(&format!("{declarations}<xsl:template name='xsl:initial-template'>{body}</xsl:template>")))
}

#[test]
fn the_text_of_a_result_loses_only_the_mark_that_was_added() {
    for output in ["", "byte-order-mark='yes'", "encoding='UTF-16'", "encoding='UTF-16' byte-order-mark='no'"] {
        for input in [
            starting_with(&format!("<xsl:output method='text' {output}/>"), "&#xFEFF;é"),
            starting_with("", &format!("<xsl:result-document method='text' {output}>&#xFEFF;é</xsl:result-document>")),
        ] {
            let result = Stylesheet::compile(input, &Settings::new()).unwrap().run().to_bytes().unwrap();
            assert_eq!(result.to_text().unwrap(), "\u{FEFF}é", "{output}");
        }
    }
}

/// Gives a byte at a time, is interrupted before each, and is cut off at a `!`.
struct Connection {
    left: &'static [u8],
    is_interrupted: bool,
}

fn connection(text: &'static str) -> Connection {
    Connection { left: text.as_bytes(), is_interrupted: false }
}

impl Read for Connection {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.is_interrupted = !self.is_interrupted;
        match self.left {
            _ if self.is_interrupted => Err(io::ErrorKind::Interrupted.into()),
            [b'!', ..] => Err(io::Error::new(io::ErrorKind::ConnectionReset, "cut off")),
            _ => self.left.by_ref().take(1).read(buffer),
        }
    }
}

#[test]
fn a_reader_is_asked_again_after_an_interruption_and_its_failure_is_kept() {
    let settings = Settings::new();
    let both_ways =
        |text| [Document::from_reader(connection(text)), Document::read(Input::stream(connection(text)), &settings)];
    assert_eq!(both_ways("<a>é</a>").map(|read| read.unwrap().root().string_value().to_owned()), ["é", "é"]);
    for error in both_ways("<a/>!").map(Result::unwrap_err) {
        assert_eq!((error.kind(), error.message()), (ErrorKind::Input, "cannot read <input>: cut off"));
        let cause = error.source().and_then(|cause| cause.downcast_ref::<io::Error>());
        assert_eq!(cause.map(io::Error::kind), Some(io::ErrorKind::ConnectionReset));
    }
}

#[test]
fn lines_are_the_same_whatever_ends_them_and_in_any_encoding() {
    let text = "<!DOCTYPE r [<!ENTITY e '<x/>\n<y/>'>]>\n<r a='1\n2'\n b=''>&#10;<![CDATA[\n]]>\n&e;\n<z/></r>";
    for end in ["\n", "\r\n", "\r"] {
        let text = text.replace('\n', end);
        let wide = Vec::from_iter(format!("\u{FEFF}{text}").encode_utf16().flat_map(u16::to_be_bytes));
        for bytes in [text.as_bytes(), &wide] {
            let root = Document::from_reader(bytes).unwrap().root_element().unwrap();
            let lines = root.attributes().chain(root.child_elements()).map(|node| node.line().unwrap());
            assert_eq!(Vec::from_iter(lines), [3, 5, 7, 7, 8], "{end:?}");
        }
    }
}

#[test]
fn space_around_a_lexical_form_is_dropped_as_in_a_cast() {
    for (type_name, text) in [("xs:QName", "a"), ("xs:NCName", "a"), ("xs:date", "2024-02-29"), ("xs:byte", "1")] {
        assert_eq!(Item::atomic(type_name, &format!(" {text}\n")).unwrap().string_value().unwrap(), text);
    }
}

#[test]
fn the_keys_of_a_map_are_compared_as_xpath_compares_them() {
    let keys = [f64::NAN.into(), (-0.0).into(), Item::untyped("a"), Item::decimal("0.1").unwrap(), 0.1.into()];
    let map = Item::map(keys.into_iter().zip(1..)).unwrap();
    let found = |key: Item| map.entry(key)?.get(0)?.as_integer();
    assert_eq!([f64::NAN.into(), 0.into(), "a".into(), 0.1.into()].map(found), [1, 2, 3, 5].map(Some));
    assert_eq!(found(Item::array([0])), None);
}

#[test]
fn a_function_item_keeps_to_the_sandbox_under_the_settings_of_its_stylesheet() {
    let folder = Folder::with(&[("site/in.txt", "in"), ("out.txt", "out")]);
    let input = starting_with("", "<xsl:sequence select='function($name) { unparsed-text($name) }'/>");
    let settings = Settings::new().sandbox(folder.path("site")).unwrap();
    let compiled = Stylesheet::compile(input.base_path(folder.path("site/a.xsl")), &settings).unwrap();
    let read = compiled.run().timeout(Duration::from_secs(60)).to_value().unwrap().get(0).unwrap();
    assert_eq!(read.call(["in.txt".into()], compiled.settings()).unwrap().strings().unwrap(), ["in"]);
    assert!(read.call(["../out.txt".into()], compiled.settings()).unwrap_err().message().contains("sandbox"));
}

#[test]
fn no_effect_is_lost_in_hot_code_or_in_keys_for_sorting_and_grouping() {
    let countdown = "<xsl:function name='my:down' as='xs:integer'><xsl:param name='n' as='xs:integer'/>
        <xsl:variable name='unread' select='my:tick()'/><xsl:sequence select='if ($n = 1) then 0 else my:down($n - 1)'/>
        </xsl:function>";
    for (body, calls) in [
        ("<xsl:sequence select='my:down(20000)'/>", 20000),
        ("<xsl:sequence select='count(for $n in 1 to 5000 return my:tick())'/>", 5000),
        ("<xsl:sequence select='let $f := my:tick#0 return head((1 to 3) ! $f())'/>", 3),
        ("<xsl:sequence select='(7, 8, 9)[position() = my:tick()]'/>", 3),
        ("<xsl:for-each select='1 to 3'><xsl:sort select='my:tick()'/></xsl:for-each>", 3),
        ("<xsl:for-each-group select='1 to 3' group-by='my:tick()'/>", 3),
    ] {
        for backend in [Backend::Auto, Backend::Evaluator, Backend::Native, Backend::Plain] {
            let count = Arc::new(AtomicI64::new(0));
            let shared = count.clone();
            let tick = move |_: &[Value]| Ok(shared.fetch_add(1, Ordering::Relaxed).into());
            let tick = Function::new("Q{urn:my}tick", "function() as xs:integer", tick).unwrap().with_effects();
            let settings = Settings::new().backend(backend).function(&tick);
            Stylesheet::compile(starting_with(countdown, body), &settings).unwrap().run().to_value().unwrap();
            assert_eq!(count.load(Ordering::Relaxed), calls, "{backend:?}: {body}");
        }
    }
}
