//! The record stream: when it is used, and that it gives what the tree gives.

mod documents;

use std::io::{self, Read};
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use fastrand::Rng;
use tailfold::{Annotator, Document, Error, ErrorKind, Input, Measure, Settings, Strategy, Stylesheet, XPath};

use crate::support::stylesheet;
use documents::{DEFAULTS, FORMS, document};

/// `--select`, `--left` and `--right`.
type Expressions = [&'static str; 3];

const STREAMED: &[Expressions] = &[
    ["//*:pair", "*[1]", "*[2]"],
    ["//pair", "a[1]", "(.//b)[last()]"],
    ["/r/g/pair", ".", "../@k"],
    ["/*/*", "string-join(ancestor-or-self::*/@k)", "/*/@k"],
    ["//pair[a]", "name(..)", "a[1]/following-sibling::*[1]"],
    ["//*[@k = '1']", "normalize-space()", "string(count(ancestor::*))"],
    ["//*[local-name() = 'pair' and *]", "*[1]/../@k", "serialize(.)"],
    ["//g[a or pair]/pair", "text()[1] || 'x'", "in-scope-prefixes(.) => sort() => string-join()"],
    ["//g/pair[1]", "lang('en', .)", "upper-case(.)"],
    ["//pair[not(ancestor::pair)] | //p:pair[b]", "for $a in a[1] return string($a)", "'text'"],
    ["(//a, //pair, //a)", "@*[1]", "."],
    ["//pair except //a//pair", "if (a) then a[1] else @k", "position() + last()"],
    ["let $one := '1' return //pair[../@k = $one]", "base-uri(.) || @k", "."],
    ["//pair/@k/..", ".", "head(*)"],
];

const ON_THE_TREE: &[Expressions] = &[
    ["//pair[1]", ".", "@k"],
    ["//pair[count(*) - 1]", ".", "@k"],
    ["/r/g[last()]/pair", ".", "@k"],
    ["(//pair)[last()]", ".", "@k"],
    ["//*[a and b]", ".", "@k"],
    ["//a/..", "name()", "@k"],
    ["//pair[following::a or a]", ".", "@k"],
    ["//pair[@k = //g/@k]", ".", "@k"],
    ["head(//pair)", ".", "name()"],
    ["/*", ".", "@k"],
    ["//pair", "..", "@k"],
    ["//pair", "../*[1]", "@k"],
    ["//pair", "preceding-sibling::*[1]", "@k"],
    ["//pair", "count(//a)", "@k"],
    ["//pair", "/r/*[1]/name()", "@k"],
    ["//pair", "path()", "@k"],
    ["//pair", "function($node) { $node/../a[1] }(.)", "@k"],
    ["//pair", "(.. ! string#0)()", "@k"],
    ["//pair", "map { 'up': .. }?up", "@k"],
];

fn annotator(base: &Annotator, [select, left, right]: [&str; 3]) -> Annotator {
    base.clone().select(select).left(left).right(right)
}

fn native() -> Annotator {
    Annotator::new(Strategy::Native).unwrap()
}

fn annotate(annotator: &Annotator, bytes: &[u8], batch_bytes: usize) -> Result<Vec<u8>, Error> {
    let (input, mut output) = (Input::stream(io::Cursor::new(bytes.to_vec())), Vec::new());
    annotator.run(input).batch_bytes(NonZeroUsize::new(batch_bytes).unwrap()).write(&mut output).map(|_| output)
}

/// Whether records were done before the end of a long document was read.
fn streams(annotator: &Annotator) -> bool {
    struct End(Arc<AtomicBool>);
    impl Read for End {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            self.0.store(true, Ordering::Relaxed);
            Ok(0)
        }
    }
    let group = format!("<g k='1'><pair k='1'><a>x</a><b>y</b></pair><!--{}--></g>", " ".repeat(8000));
    let text = format!("<r xmlns:p='urn:p' k='root'>{}</r>", group.repeat(30));
    let (has_ended, was_early) = (Arc::new(AtomicBool::new(false)), AtomicBool::new(false));
    let run = annotator.run(Input::stream(io::Cursor::new(text).chain(End(has_ended.clone()))));
    let run = run.on_progress(|done, _| {
        _ = was_early.fetch_or(done > 0 && !has_ended.load(Ordering::Relaxed), Ordering::Relaxed)
    });
    run.threads(NonZeroUsize::MIN).batch_bytes(NonZeroUsize::MIN).write(io::sink()).unwrap();
    was_early.into_inner()
}

#[test]
fn the_expressions_decide_between_the_stream_and_the_tree() {
    let native = native();
    for (cases, expected) in [(STREAMED, true), (ON_THE_TREE, false)] {
        for expressions in cases {
            assert_eq!(streams(&annotator(&native, *expressions)), expected, "{expressions:?}");
        }
    }
}

#[test]
fn every_strategy_streams_and_so_does_a_function_that_ignores_the_document() {
    for strategy in Strategy::all() {
        assert!(streams(&Annotator::new(strategy).unwrap()), "{strategy}");
    }
    for (global, expected) in [("'+'", true), ("name(/*)", false)] {
        let functions = stylesheet(&format!(
            r#"<xsl:variable name="glue" select="{global}"/>
               <xsl:function name="my:join"><xsl:param name="a"/><xsl:param name="b"/>
                 <xsl:sequence select="$a || $glue || $b"/></xsl:function>"#
        ));
        assert_eq!(
            streams(&Annotator::with_function(&Stylesheet::parse(&functions).unwrap(), "join").unwrap()),
            expected
        );
    }
}

/// Takes out each ` name="..."`.
fn without(mut bytes: Vec<u8>, name: &str, encode: fn(&str) -> Vec<u8>) -> Vec<u8> {
    let (opening, quote) = (encode(&format!(" {name}=\"")), encode("\""));
    let find =
        |bytes: &[u8], part: &[u8]| (0..bytes.len()).step_by(quote.len()).find(|at| bytes[*at..].starts_with(part));
    let mut start = 0;
    while let Some(skipped) = find(&bytes[start..], &opening) {
        start += skipped;
        let value = start + opening.len();
        bytes.drain(start..value + find(&bytes[value..], &quote).unwrap() + quote.len());
    }
    bytes
}

#[test]
fn the_stream_gives_the_bytes_of_the_tree_and_only_adds_attributes() {
    let native = native().measures([Measure::Distance, Measure::Diff]);
    for seed in 0..1000 {
        let (random, form) = (&mut Rng::with_seed(seed), &FORMS[seed as usize % FORMS.len()]);
        let (text, expressions) = (document(random, form), STREAMED[random.usize(..STREAMED.len())]);
        // Bytes are read 64 KiB at a time, and that boundary may part a character or a line end.
        let padding = if seed % 4 == 0 { (65_536 - random.usize(..600)) / (form.encode)("x").len() } else { 0 };
        let padded = text.replacen("k='root'>", &format!("k='root'><!--{}-->", " ".repeat(padding)), 1);
        let (input, [select, left, right]) = ((form.encode)(&padded), expressions);
        let size = [1, 30, 200, 100_000][random.usize(..4)];
        let streamed = annotate(&annotator(&native, expressions), &input, size).unwrap();
        let on_tree = annotator(&native, [&format!("({select})[position() > 0]"), left, right]);
        assert!(streamed == annotate(&on_tree, &input, size).unwrap(), "seed {seed}: {expressions:?} on {text}");
        let stripped = ["distance", "diff"].iter().fold(streamed, |bytes, name| without(bytes, name, form.encode));
        assert!(stripped == input, "seed {seed}: {expressions:?} on {text}");
    }
}

#[test]
fn each_pair_gets_the_distance_that_xpath_computes() {
    let native = native();
    for seed in 0..600 {
        let (random, form) = (&mut Rng::with_seed(seed), &FORMS[seed as usize % FORMS.len()]);
        let all = [STREAMED, ON_THE_TREE].concat();
        let (text, expressions @ [select, left, right]) = (document(random, form), all[random.usize(..all.len())]);
        // Only to annotate are the attributes of a DTD invisible.
        let input = (form.encode)(&text.replace(DEFAULTS, ""));
        let output = annotate(&annotator(&native, expressions), &input, random.usize(1..100));
        let strings = |expression: &str, bytes: Vec<u8>| {
            let document = Document::read(Input::bytes(bytes), &Settings::new()).unwrap();
            let compiled = XPath::builder().namespace("p", "urn:p").compile(expression).unwrap();
            compiled.run().context(document).evaluate().unwrap().strings().unwrap()
        };
        let distance =
            format!("for $l in . ! ({left}), $r in . ! ({right}) return fuzzy:distance(string($l), string($r))");
        let expected = strings(&format!("(({select})/.) ! (. ! ({distance})) ! string()"), input.clone());
        if !expected.is_empty() {
            assert_eq!(strings("//@distance", output.unwrap()), expected, "seed {seed}: {expressions:?} on {text}");
        }
    }
}

/// All that the command shows of an error.
fn shown(error: &Error) -> String {
    let (before, after) = error.source_line_parts().unwrap_or_default();
    let near: [String; 2] = [before.chars().rev().take(71).collect(), after.chars().take(71).collect()];
    format!("{:?} {error} {:?} {near:?}", error.kind(), error.help())
}

/// The error of reading a tree, which must be that of annotating too, as must the warnings.
#[track_caller]
fn common_error(bytes: &[u8], settings: &Settings, batch_bytes: usize) -> Option<Error> {
    let warnings = Arc::new(Mutex::new(Vec::new()));
    let heard = warnings.clone();
    let settings = settings.clone().on_warning(move |text| heard.lock().unwrap().push(text.to_owned()));
    let expected = Document::read(Input::bytes(bytes), &settings).err();
    let expected_warnings = std::mem::take(&mut *warnings.lock().unwrap());
    let found = annotate(&annotator(&native().settings(&settings), ["//*:pair", ".", "."]), bytes, batch_bytes).err();
    let found = found.filter(|error| !error.message().contains("selects no pair"));
    let start = String::from_utf8_lossy(&bytes[..bytes.len().min(3000)]);
    assert_eq!(found.as_ref().map(shown), expected.as_ref().map(shown), "in batches of {batch_bytes}: {start}");
    assert_eq!(*warnings.lock().unwrap(), expected_warnings);
    found
}

#[test]
fn a_damaged_document_gives_the_error_of_the_tree_reader() {
    const DAMAGE: &[&str] =
        &["<", ">", "&", "/", "</pair>", "<pair>", "<!", "<!--", "<?", "]]>", "\u{1}", " k='2'", "q:"];
    let mut refused = 0;
    for seed in 0..1500 {
        let (random, form) = (&mut Rng::with_seed(seed), &FORMS[seed as usize % FORMS.len()]);
        // Annotating adds no default attributes, and so finds no fault with them.
        let mut text = document(random, form).replace(DEFAULTS, "");
        let place = text.floor_char_boundary(random.usize(..text.len()));
        match random.u8(..4) {
            0 => text.truncate(place),
            1 => _ = text.remove(place),
            _ => text.insert_str(place, DAMAGE[random.usize(..DAMAGE.len())]),
        }
        refused += usize::from(common_error(&(form.encode)(&text), &Settings::new(), random.usize(1..200)).is_some());
    }
    assert!((700..1400).contains(&refused), "{refused}");
}

#[test]
fn a_fault_far_into_a_document_has_its_place() {
    let faults: [&[u8]; 8] =
        [b"<a></b>", b"\xE9", b"\x01", b"&e;", b"<q:a/>", b"</g></r><r>", b"<pair><a></pair>", b"<!-- -- -->"];
    for line_end in ["\n", "\r\n", "\r", ""] {
        let pairs = format!("<pair><a>é</a><b>e</b></pair>{line_end}").repeat(5000);
        let start = format!("<r>{line_end}<g>{pairs}");
        for fault in faults {
            let bytes = [start.as_bytes(), fault, pairs.as_bytes(), b"</g></r>"].concat();
            let error = common_error(&bytes, &Settings::new(), 10_000).unwrap();
            assert_eq!(error.line(), Some(if line_end.is_empty() { 1 } else { 5002 }));
        }
        assert_eq!(common_error(start.as_bytes(), &Settings::new(), 10_000).unwrap().message(), "<g> is never closed");
    }
}

#[test]
fn an_encoding_is_judged_by_the_whole_stream() {
    let ascii = "<pair><a>x</a><b>y</b></pair>\n".repeat(5000);
    let cases: [(&str, &[u8], _); 6] = [
        ("ISO-8859-1", "é".as_bytes(), None),
        ("ISO-8859-1", b"\xC3\xA9 \xE9", None),
        ("ISO-8859-1", b"\x93quoted\x94", None),
        ("US-ASCII", b"\xE9", Some("not US-ASCII")),
        ("EUC-JP", "東京".as_bytes(), Some("look like UTF-8")),
        ("UTF-16", b"", Some("look like UTF-8")),
    ];
    for (label, letters, problem) in cases {
        let start = format!("<?xml version='1.0' encoding='{label}'?><r>{ascii}");
        let error =
            common_error(&[start.as_bytes(), letters, ascii.as_bytes(), b"</r>"].concat(), &Settings::new(), 9000);
        assert_eq!(error.map(|error| error.message().contains(problem.unwrap())), problem.map(|_| true), "{label}");
    }
}

#[test]
fn the_pieces_share_one_limit_of_expansion_and_the_rules_of_trust() {
    let doctype = format!("<!DOCTYPE r [<!ENTITY e '{}'><!ENTITY x SYSTEM 'urn:x'>]>", "x".repeat(80));
    let text = format!("{doctype}<r k='&e;'>{}<pair>&x;</pair></r>", "\n<pair>&e;</pair>".repeat(1000));
    let error = |settings: Settings| common_error(text.as_bytes(), &settings, 100);
    let limit = error(Settings::new().max_expansion(50_000)).unwrap();
    assert_eq!((limit.kind(), limit.line()), (ErrorKind::Limit, Some(501)));
    assert!(error(Settings::new()).unwrap().message().contains("Settings::load_external(true)"));
    let trusting = Settings::new().load_external(true).resolver(|_| Some(Ok(b"<a>external</a>".into())));
    assert!(error(trusting.max_expansion(101_000)).is_none());
}

#[test]
fn depth_and_long_records_are_no_obstacle() {
    let pair = "<pair><a>cat</a><b>cart</b></pair>";
    let deep = format!("{}{pair}{}\n", "<g>".repeat(30_000), "</g>".repeat(30_000));
    let long = format!("<r>{pair}<pair><a>{}</a><b/></pair>{pair}</r>\n", "x".repeat(300_000));
    for (text, long_distance) in [(deep, None), (long, Some(" distance=\"300000\""))] {
        let expected = text.replace("<pair><a>c", "<pair distance=\"1\"><a>c");
        let expected = expected.replace("<pair><a>x", &format!("<pair{}><a>x", long_distance.unwrap_or_default()));
        assert!(annotate(&native(), text.as_bytes(), 1000).unwrap() == expected.as_bytes());
    }
}
