//! Legacy encodings: what is written in them, which bytes a table keeps, and who says what an input is in.

use std::fs;
use std::num::NonZeroUsize;

use tailfold::{Annotator, Error, Input, Measure, Strategy, Stylesheet, Table};

use crate::support::{Folder, stylesheet};

/// What a template writes, with `\xNN` for the bytes outside ASCII; or the code of its error.
fn written(encoding: &str, method: &str, body: &str) -> String {
    let declarations = format!(
        "<xsl:output encoding='{encoding}' method='{method}' indent='no'/>
         <xsl:template name='xsl:initial-template'>{body}</xsl:template>"
    );
    let mut bytes = Vec::new();
    match Stylesheet::parse(&stylesheet(&declarations)).unwrap().run().write_to(&mut bytes) {
        Ok(_) => bytes.escape_ascii().to_string(),
        Err(error) => error.code().unwrap().to_owned(),
    }
}

#[test]
fn only_the_name_of_a_superset_gives_its_codes() {
    for (character, standard, superset, code) in [
        ('①', "Shift_JIS", "windows-31j", r"\x87@"),
        ('髙', "sjis", "MS932", r"\xfb\xfc"),
        ('똠', "EUC-KR", "windows-949", r"\x8cc"),
        ('镕', "GB2312", "GBK", r"\xe9F"),
        ('ǹ', "GBK", "GB18030", r"\xa8\xbf"),
        ('①', "Big5", "Big5-HKSCS", r"\xc6\xa1"),
        ('ў', "KOI8-U", "KOI8-RU", r"\xae"),
        ('€', "ISO-8859-11", "windows-874", r"\x80"),
        ('\u{A0}', "TIS-620", "ISO-8859-11", r"\xa0"),
        ('€', "latin5", "cp1254", r"\x80"),
    ] {
        let (body, reference) = (format!("&#{};", u32::from(character)), format!("&#x{:x};", u32::from(character)));
        assert_eq!(written(standard, "xml", &body), reference, "{standard}");
        assert_eq!(written(standard, "text", &body), "SERE0008", "{standard}");
        assert_eq!(written(superset, "xml", &body), code, "{superset}");
    }
    assert_eq!(written("EUC-JP", "xml", "東①"), r"\xc5\xec&#x2460;");
    assert_eq!(written("ISO-2022-JP", "xml", "東①"), r"\x1b$BEl\x1b(B&#x2460;");
    assert_eq!(written("Shift_JIS", "json", "①"), r#"\"\\u2460\""#);
    assert_eq!(written("Shift_JIS", "xml", "<xsl:comment>①</xsl:comment>"), "SERE0008");
    assert_eq!(written("windows-1252", "text", "&#x81;"), "SERE0008");
}

#[test]
fn a_disputed_code_is_written_only_where_no_reference_can_stand() {
    for (encoding, look_alikes, references, codes) in [
        ("Shift_JIS", "&#x301C;&#xFF5E;", "&#x301c;&#xff5e;", r"\x81`\x81`"),
        ("EUC-JP", "£&#xFFE1;", "&#xa3;&#xffe1;", r"\xa1\xf2\xa1\xf2"),
        ("GB2312", "&#x2014;&#x2015;", "&#x2014;&#x2015;", r"\xa1\xaa\xa1\xaa"),
    ] {
        assert_eq!(written(encoding, "xml", look_alikes), references);
        assert_eq!(written(encoding, "text", look_alikes), codes);
    }
}

#[test]
fn escaping_is_not_disabled_for_a_character_that_the_encoding_lacks() {
    let body = "<p><xsl:text disable-output-escaping='yes'>&lt;i>é€😀&lt;/i></xsl:text></p>";
    for method in ["xml", "html", "xhtml"] {
        assert_eq!(written("ISO-8859-1", method, body), r"<p><i>\xe9&#x20ac;&#x1f600;</i></p>");
    }
    assert_eq!(written("ISO-8859-1", "text", body), "SERE0008");
}

fn table(name: &str, encoding: &str, measure: Measure, bytes: &[u8]) -> Result<Vec<u8>, Error> {
    let (annotator, mut output) = (Annotator::new(Strategy::Native)?.measures([measure]).name("n"), Vec::new());
    let run = annotator.run(Table::stream(name, bytes).encoding(encoding)?);
    run.batch_bytes(NonZeroUsize::new(40).unwrap()).write(&mut output).map(|_| output)
}

/// `parts` joined by nothing must become `parts` joined by `added`.
#[track_caller]
fn assert_keeps(name: &str, encoding: &str, parts: &[&[u8]], added: impl Fn(usize) -> &'static [u8]) {
    let (last, rows) = parts.split_last().unwrap();
    let expected = rows.iter().enumerate().flat_map(|(row, part)| [*part, added(row)]).chain([*last]);
    let output = table(name, encoding, Measure::Distance, &parts.concat()).unwrap();
    assert!(output == Vec::from_iter(expected).concat(), "{encoding}: {}", output.escape_ascii());
}

#[test]
fn a_table_keeps_codes_that_an_encoder_would_not_choose() {
    let codes: [(_, &[u8]); 6] = [
        ("shift_jis", b"\xED\x40"),
        ("shift_jis", b"\xF0\x5C"),
        ("euc-jp", b"\x8F\xB0\xA1"),
        ("big5", b"\x87\x7C"),
        ("gbk", b"\xA2\xE3"),
        ("iso-2022-jp", b"\x1B$@El\x1B(J"),
    ];
    for (encoding, code) in codes {
        for (end, last) in [("\n", "\n"), ("\r\n", ""), ("\r", "\r\r")] {
            let (head, row) = ([b"a,", code].concat(), [end.as_bytes(), b"\"\n\",", code].concat());
            let parts = [vec![&*head], vec![&*row; 20], vec![last.as_bytes()]].concat();
            assert_keeps("t.csv", encoding, &parts, |row| if row == 0 { b",n" } else { b",1" });
        }
        let members = [b"{\"a\":\"}\",\"b\":\"", code, b"\""].concat();
        let parts = [&*members, &[b" } \r\n\n", &*members].concat(), b"}"];
        assert_keeps("t.jsonl", encoding, &parts, |_| b",\"n\":1");
    }
}

#[test]
fn a_table_keeps_its_bytes_across_blocks() {
    let parts = [vec![&b"a,b"[..]], vec![b"\r\n\xED\x40,\xFA\x5C"; 50_000], vec![b"\r\n"]].concat();
    assert_keeps("t.csv", "shift_jis", &parts, |row| if row == 0 { b",n" } else { b",0" });
}

#[test]
fn a_new_cell_has_the_characters_of_its_encoding_and_of_its_row() {
    let cases: [(_, &[u8], &[u8]); 5] = [
        ("euc-jp", b",\x8F\xB0\xA1\n", b",\x8F\xB0\xA1,{+\x8F\xB0\xA1+}\n"),
        ("shift_jis", b",\x87\x40\n", b",\x87\x40,{+\x87\x40+}\n"),
        ("latin1", b",\x80\n", b",\x80,{+\x80+}\n"),
        // The yen sign of the next row needs the Roman set to go on holding.
        (
            "iso-2022-jp",
            b",\x1B$BEl\x1B(J\n\\,\\\n\x1B(B",
            b",\x1B$BEl\x1B(J,{+\x1B$BEl\x1B(B+}\x1B(J\n\\,\\,\x1B(J\\\x1B(J\n\x1B(B",
        ),
        ("iso-2022-jp", b",\x1B$BEl", b",\x1B$BEl\x1B(B,{+\x1B$BEl\x1B(B+}"),
    ];
    for (encoding, rows, expected) in cases {
        let output = table("t.csv", encoding, Measure::Diff, &[b"a,b\n", rows].concat()).unwrap();
        assert_eq!(output.escape_ascii().to_string(), format!("a,b,n\\n{}", expected.escape_ascii()));
    }
    let folder = Folder::with(&[("t.csv", "a,b\nx,y\n")]);
    let run = folder.tailfold(&["annotate", "t.csv", "--encoding", "shift_jis", "--name", "①"]);
    assert!(run.status != 0 && run.stderr.contains("'①'"), "{run:?}");
}

fn mislabelled(label: &str) -> Folder {
    let document = format!("<?xml version='1.0' encoding='{label}'?><pair><a>ééé</a><b/></pair>\n");
    let counting = stylesheet("<xsl:template match='/'><xsl:value-of select='string-length(.)'/></xsl:template>");
    Folder::with(&[("a.xml", &document), ("s.xsl", &counting)])
}

/// Each with the text before the length of the string in its output.
const READERS: [(&[&str], &str); 4] = [
    (&["run", "s.xsl", "a.xml"], ""),
    (&["xpath", "string-length(.)", "a.xml"], ""),
    (&["annotate", "a.xml"], "distance=\""),
    (&["annotate", "a.xml", "--select", "(//pair)[1]"], "distance=\""),
];

#[test]
fn a_declaration_is_believed_with_one_warning() {
    for (label, length) in [("ISO-8859-1", 6), ("windows-1251", 6), ("Shift_JIS", 6), ("GBK", 3)] {
        let folder = mislabelled(label);
        let as_text = ["xpath", "string-length(parse-xml(unparsed-text('a.xml')))"];
        for (arguments, before) in READERS.into_iter().chain([(&as_text[..], "")]) {
            let run = folder.tailfold(arguments);
            run.assert_failure(0, &["warning: ", "a.xml", "look like UTF-8", label]);
            assert!(run.stdout.contains(&format!("{before}{length}")) && run.stderr.lines().count() == 1, "{run:?}");
        }
    }
}

#[test]
fn a_named_encoding_overrules_the_declaration() {
    for label in ["ISO-8859-1", "UTF-16", "unknown"] {
        for (arguments, before) in READERS {
            let output = mislabelled(label).tailfold(&[arguments, &["--encoding", "utf-8"]].concat()).output();
            assert!(output.contains(&format!("{before}3")), "{output}");
        }
    }
    let folder = mislabelled("UTF-8");
    folder.tailfold(&["xpath", ".", "a.xml", "--encoding", "ascii"]).assert_failure(4, &["not US-ASCII"]);
    folder.tailfold(&["xpath", ".", "a.xml", "--encoding", "klingon"]).assert_failure(2, &["klingon"]);
    folder.tailfold(&["xpath", "1", "--encoding", "utf-8"]).assert_failure(2, &["--encoding"]);
    folder.tailfold(&["run", "s.xsl", "--encoding", "utf-8"]).assert_failure(2, &["--encoding"]);
    let marked = folder.tailfold_reading("\u{FEFF}<a>é</a>", &["xpath", "string(.)", "-", "--encoding", "latin1"]);
    assert_eq!(marked.output(), "é\n");
    assert!(Input::text("<a/>").encoding("utf-8").is_err());
}

#[test]
fn a_named_encoding_is_not_that_of_other_files() {
    let folder = mislabelled("UTF-8");
    let include = b"<r>\xE9<include xmlns='http://www.w3.org/2001/XInclude' href='a.xml'/></r>";
    fs::write(folder.path("r.xml"), include).unwrap();
    assert_eq!(folder.tailfold(&["run", "s.xsl", "r.xml", "--xinclude", "--encoding", "latin1"]).output(), "4");
    fs::write(folder.path("t.csv"), b"id,a\npair,\xE9\xE9\n").unwrap();
    fs::write(folder.path("a.xml"), "<pair id='pair'><a>ééé</a></pair>").unwrap();
    let join = ["annotate", "a.xml", "--with", "t.csv", "--key", "@id", "--right", "a", "--encoding", "latin1"];
    assert_eq!(folder.tailfold(&join).output(), "<pair id='pair' distance=\"1\"><a>ééé</a></pair>\n");
}
