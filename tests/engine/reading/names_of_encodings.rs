//! The names that other programs have for encodings, and the code pages of DOS.

use std::fs;

use crate::support::{Folder, stylesheet};

const SAMPLES: [(&str, &str, &[u8]); 13] = [
    ("ISO8859_1", "ö", b"\xF6"),
    ("latin-1", "ö", b"\xF6"),
    ("ISO8859_15_FDIS", "€", b"\xA4"),
    ("Latin-9", "€", b"\xA4"),
    ("MS1251", "ж", b"\xE6"),
    ("cp932", "①", b"\x87\x40"),
    ("CP936", "镕", b"\xE9\x46"),
    ("cp949", "똠", b"\x8C\x63"),
    ("x-windows-950", "碁", b"\xF9\xD6"),
    ("EUC_JP", "あ", b"\xA4\xA2"),
    ("IBM437", "¢═", b"\x9B\xCD"),
    ("cp850", "ø═", b"\x9B\xCD"),
    ("IBM00858", "€", b"\xD5"),
];

#[test]
fn documents_and_texts_are_read_and_written_under_them() {
    for (name, text, bytes) in SAMPLES {
        let style = stylesheet(&format!(
            "<xsl:template match='/'>
               <xsl:value-of select='., unparsed-text(\"in.txt\", \"{name}\")'/>
               <xsl:result-document href='out.txt' method='text' encoding='{name}'>{text}</xsl:result-document>
             </xsl:template>"
        ));
        let folder = Folder::with(&[("style.xsl", &style)]);
        let start = format!("<?xml version='1.0' encoding='{name}'?><a>");
        fs::write(folder.path("in.xml"), [start.as_bytes(), bytes, b"</a>"].concat()).unwrap();
        fs::write(folder.path("in.txt"), bytes).unwrap();
        assert_eq!(folder.tailfold(&["run", "style.xsl", "in.xml"]).output().trim_end(), format!("{text} {text}"));
        assert_eq!(fs::read(folder.path("out.txt")).unwrap(), bytes, "{name}");
    }
}

#[test]
fn utf16_has_its_mark_under_any_name() {
    for (name, bytes) in [("UTF16", &b"\xFE\xFF\0a"[..]), ("UnicodeLittle", b"\xFF\xFEa\0"), ("UTF_16LE", b"a\0")] {
        let body = format!("<xsl:result-document href='out' method='text' encoding='{name}'>a</xsl:result-document>");
        let folder = Folder::with(&[("a.xsl", &stylesheet(&format!("<xsl:template match='/'>{body}</xsl:template>")))]);
        folder.tailfold(&["run", "a.xsl", "a.xsl"]).output();
        assert_eq!(fs::read(folder.path("out")).unwrap(), bytes, "{name}");
    }
}

#[test]
fn annotating_keeps_the_bytes_of_a_code_page() {
    let folder = Folder::with(&[]);
    let xml = |attribute: &[u8]| {
        let record = [b"\xCD\xCD\r\n<r a='S\x81d' b='S\x9Bd'", attribute, b"/>"].concat().repeat(9000);
        [b"<?xml version='1.0' encoding='cp850'?><l>", &*record, b"</l>\n"].concat()
    };
    fs::write(folder.path("in.xml"), xml(b"")).unwrap();
    let arguments = ["annotate", "in.xml", "--select", "//r", "--left", "@a", "--right", "@b", "-o", "out.xml"];
    assert_eq!(folder.tailfold(&arguments).status, 0);
    assert!(fs::read(folder.path("out.xml")).unwrap() == xml(b" distance=\"1\""));

    fs::write(folder.path("in.csv"), b"a,b\nS\x81d,s\x9Ad\n").unwrap();
    let columns = ["--left", "a", "--right", "b", "--ignore-case", "--name", "Größe"];
    let arguments = [&["annotate", "in.csv", "--encoding", "cp850", "-o", "out.csv"][..], &columns].concat();
    assert_eq!(folder.tailfold(&arguments).status, 0);
    assert_eq!(fs::read(folder.path("out.csv")).unwrap(), b"a,b,Gr\x94\xE1e\nS\x81d,s\x9Ad,0\n");
}
