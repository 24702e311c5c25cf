//! `tailfold annotate` on XML.

use tailfold::{Annotator, Input, Strategy};

use crate::support::{Finished, Folder, stylesheet};

const PAIR: &str = "<pair><a>cat</a><b>cart</b></pair>";

fn annotate(document: &str, options: &[&str]) -> Finished {
    let functions = stylesheet(
        r#"<xsl:variable name="root" select="name(/*)"/>
           <xsl:function name="my:join"><xsl:param name="a"/><xsl:param name="b"/>
             <xsl:sequence select="string-join(($root, $a, $b), '+')"/>
           </xsl:function>
           <xsl:function name="my:gap" as="xs:integer"><xsl:param name="a"/><xsl:param name="b"/>
             <xsl:sequence select="string-length($b) - string-length($a)"/>
           </xsl:function>"#,
    );
    Folder::with(&[("in.xml", document), ("my.xsl", &functions)]).tailfold(&[&["annotate", "in.xml"], options].concat())
}

#[test]
fn everything_else_is_kept() {
    let document = r#"<?xml version='1.0' standalone='yes'?>
<!-- before -->
<!DOCTYPE p:list [ <!ATTLIST p:pair kind CDATA "plain"> ]>
<?style sheet?>
<p:list xmlns="urn:default" xmlns:p="urn:p" xmlns:unused="urn:unused">
	<p:pair id="1"> <a>c<!-- inside -->at</a><?pi?>  <b xmlns="">c&amp;t</b> </p:pair>
  <p:other xmlns="" xml:space="preserve"> &lt; </p:other>
</p:list>
<!-- after -->
"#;
    assert_eq!(annotate(document, &[]).output(), document.replace(r#"id="1""#, r#"id="1" distance="1""#));
}

#[test]
fn the_encoding_and_the_byte_order_mark_are_kept() {
    type Encode = fn(&str) -> Vec<u8>;
    let little_endian: Encode = |text| text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    let cases: [(&str, Encode); 5] = [
        ("<?xml version='1.0' encoding='ISO-8859-1'?>\n", |text| text.chars().map(|letter| letter as u8).collect()),
        ("\u{FEFF}", |text| text.into()),
        ("\u{FEFF}", little_endian),
        ("\u{FEFF}<?xml version='1.0' encoding='UTF-16'?>\n", little_endian),
        ("\u{FEFF}", |text| text.encode_utf16().flat_map(u16::to_be_bytes).collect()),
    ];
    let annotator = Annotator::new(Strategy::Native).unwrap();
    for (start, encode) in cases {
        let text = format!("{start}<pair><a>café</a><b>cafe</b></pair>\n");
        let mut output = Vec::new();
        annotator.annotate(Input::bytes(encode(&text)), &mut output).unwrap();
        assert_eq!(output, encode(&text.replace("<pair>", "<pair distance=\"1\">")), "{start:?}");
    }
}

#[test]
fn options_decide_the_start_tag() {
    let cases: &[(&str, &[&str], &str)] = &[
        (PAIR, &["--name", "d", "--weights", "7,1,1"], r#"<pair d="7">"#),
        (PAIR, &["--max", "1"], r#"<pair distance="1">"#),
        (PAIR, &["--max", "0"], "<pair>"),
        (PAIR, &["--left", "'\"}{<'", "--right", "count(*)"], r#"<pair distance="4">"#),
        (PAIR, &["--function", "my.xsl#my:join"], r#"<pair distance="pair+cat+cart">"#),
        (PAIR, &["--function", "my.xsl#Q{urn:my}gap"], r#"<pair distance="1">"#),
        (PAIR, &["--function", "my.xsl#gap", "--max", "0"], "<pair>"),
        ("<pair distance='9' id='x'><a/><b>ab</b></pair>", &[], r#"<pair id='x' distance="2">"#),
        ("<pair distance='9'><a/><b>ab</b></pair>", &["--max", "1"], "<pair>"),
        (
            "<n:w xmlns:n='urn:n' n:was='teh'>the</n:w>",
            &["--select", "/n:w", "--left", "@n:was", "--right", ".", "--name", "n:d"],
            r#"<n:w xmlns:n='urn:n' n:was='teh' n:d="2">"#,
        ),
    ];
    for (document, options, start_tag) in cases {
        assert_eq!(annotate(document, options).output().split_inclusive('>').next(), Some(*start_tag), "{options:?}");
    }
}

#[test]
fn a_missing_string_gives_no_attribute() {
    let output = annotate("<l><pair><a>x</a></pair><pair><a/><b/></pair></l>", &[]).output();
    assert_eq!(output, "<l><pair><a>x</a></pair><pair distance=\"0\"><a/><b/></pair></l>\n");
    annotate(PAIR, &["--left", "typo"]).assert_failure(0, &["warning: no pair has both"]);
}

#[test]
fn mistakes_are_explained() {
    let cases: &[(&[&str], i32, &[&str])] = &[
        (&["--select", "//row"], 1, &["//row selects no pair", "pair (1), a (1), b (1)"]),
        (&["--select", "//text()"], 1, &["XPTY0004", "not an element"]),
        (&["--left", "*"], 1, &["XPTY0004", "--left:1:1"]),
        (&["--right", "a) , (b"], 3, &["XPST0003", "--right:1:2"]),
        (&["--name", "two words"], 2, &["not a name"]),
        (&["--name", "xmlns"], 2, &["reserved"]),
        (&["--strategy", "quick"], 2, &["naive, memo, row"]),
        (&["--function", "my.xsl#my:gap", "--weights", "1,1,2"], 2, &["--weights"]),
        (&["--function", "my.xsl#my:none"], 3, &["no function named my:none", "Q{urn:my}gap"]),
        (&["--function", "absent.xsl#my:gap"], 4, &["absent.xsl"]),
    ];
    for (options, status, mentions) in cases {
        let finished = annotate(PAIR, options);
        finished.assert_failure(*status, mentions);
        assert_eq!(finished.stdout, "");
    }
}

#[test]
fn the_stylesheet_also_runs_by_itself() {
    let folder = Folder::with(&[("sample.xml", include_str!("../../stylesheets/sample.xml"))]);
    let direct = folder.tailfold(&["run", "tailfold:annotate.xsl", "sample.xml"]).output();
    let annotated = folder.tailfold(&["annotate", "sample.xml"]).output();
    assert!(annotated.contains(r#"<pair distance="4"><a>cowbell</a>"#));
    assert_eq!(direct.replace('\n', ""), annotated.replace('\n', ""));
}
