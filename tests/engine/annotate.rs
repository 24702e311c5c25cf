//! `tailfold annotate` on XML.

use tailfold::{Annotator, Input, Settings, Strategy};

use crate::support::{Finished, Folder, stylesheet, xpath_on};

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
fn the_spelling_of_markup_is_kept() {
    let text = |added| {
        format!(
            "<!DOCTYPE l [<!ENTITY c 'c'>]>\r\n<l>\r<pair\n  id = '&#49;'{added} ><a>&c;<![CDATA[a]]>t</a>\r\n\
             <b>&#x63;art<e></e></b></pair\n></l>"
        )
    };
    assert_eq!(annotate(&text(""), &[]).output(), text(" distance=\"1\"") + "\r\n");
    let by_attributes = ["--left", "@a", "--right", "@b"];
    assert_eq!(annotate("<pair a='>' b='/'/>", &by_attributes).output(), "<pair a='>' b='/' distance=\"1\"/>\n");
}

#[test]
fn pairs_may_nest() {
    let output = annotate(&format!("<pair><a>{PAIR}</a><b>cat</b></pair>"), &[]).output();
    assert_eq!(
        output,
        "<pair distance=\"4\"><a><pair distance=\"1\"><a>cat</a><b>cart</b></pair></a><b>cat</b></pair>\n"
    );
}

#[test]
fn a_value_stays_text_in_any_encoding() {
    let annotator = Annotator::new(Strategy::Native).unwrap().measures([tailfold::Measure::Diff]);
    let text = |added| {
        format!("<?xml version='1.0' encoding='latin1'?><pair{added}><a/><b>&lt;&amp;\"\n&#xE9;&#x20AC;</b></pair>\n")
    };
    let mut output = Vec::new();
    annotator.annotate(Input::bytes(text("")), &mut output).unwrap();
    let expected = text(" diff=\"{+&lt;&amp;&#34;&#xA;é&#x20AC;+}\"");
    assert_eq!(output, Vec::from_iter(expected.chars().map(|letter| letter as u8)));
    let error = annotator.name("東").annotate(Input::bytes(text("")), Vec::new()).unwrap_err();
    assert_eq!(error.code(), Some("SERE0008"));
}

#[test]
fn a_decoded_text_is_written_in_the_encoding_that_it_declares() {
    let annotated = |letters: &str| {
        let (start, mut output) = ("<?xml version='1.0' encoding='ISO-8859-1'?>\n", Vec::new());
        let input = Input::text(format!("{start}<pair><a>{letters}</a><b/></pair>"));
        Annotator::new(Strategy::Native).unwrap().annotate(input, &mut output).unwrap();
        output.split_off(start.len())
    };
    assert_eq!(annotated("Ã©"), b"<pair distance=\"2\"><a>\xC3\xA9</a><b/></pair>\n");
    assert_eq!(annotated("é€"), b"<pair distance=\"2\"><a>\xE9&#x20ac;</a><b/></pair>\n");
}

#[test]
fn what_is_included_is_annotated_too() {
    let settings = Settings::new().xinclude(true).resolver(|_| Some(Ok(PAIR.into())));
    let input =
        Input::text("<l><include xmlns='http://www.w3.org/2001/XInclude' href='p.xml'/></l>").base_uri("memory:/l.xml");
    let mut output = Vec::new();
    Annotator::new(Strategy::Native).unwrap().settings(&settings).annotate(input, &mut output).unwrap();
    assert_eq!(String::from_utf8(output).unwrap(), "<l><pair distance=\"1\"><a>cat</a><b>cart</b></pair></l>\n");
}

#[test]
fn a_name_in_a_namespace_gets_a_prefix_that_holds_at_the_pair() {
    let document = "<l xmlns:p='urn:p'><pair xmlns:p='urn:q' xmlns:o='urn:z' o:d='old'><a/><b/></pair></l>";
    for (options, attributes) in [
        (&["--name", "p:d"][..], r#" o:d='old' xmlns:p_1="urn:p" p_1:d="0""#),
        (&["--name", "Q{urn:z}d"], r#" xmlns:ns0="urn:z" ns0:d="0""#),
        (&["--name", "o:d", "--ns", "o", "urn:z"], r#" o:d="0""#),
    ] {
        assert_eq!(annotate(document, options).output(), document.replace(" o:d='old'", attributes) + "\n");
    }
}

/// The distances that `--select //unit --left source --right target` gives, with more options.
fn distances_of_units(document: &str, options: &[&str]) -> String {
    let plain = ["--select", "//unit", "--left", "source", "--right", "target"];
    let output =
        Folder::with(&[("in.xml", document)]).tailfold(&[&["annotate", "in.xml"], &plain[..], options].concat());
    xpath_on(&output.output(), "string-join(//*:unit ! (@distance, '-')[1], ' ')")
}

#[test]
fn plain_names_match_under_a_default_namespace_unless_they_find_a_pair_without_it() {
    let unit =
        |attributes| format!("<unit {attributes}><x:source xmlns:x='urn:x'/><source>ab</source><target/></unit>");
    let [plain, own, none] = ["", "xmlns='urn:own'", "xmlns=''"].map(unit);
    assert_eq!(distances_of_units(&format!("<l xmlns='urn:l'>{plain}{own}</l>"), &[]), "2 2");
    assert_eq!(distances_of_units(&format!("<l>{own}</l>"), &[]), "2");
    assert_eq!(distances_of_units(&format!("<l xmlns='urn:l'>{plain}{own}</l>"), &["--ns", "", "urn:own"]), "- 2");
    // What decides may come long after the first batch.
    let late = format!("<l xmlns='urn:l'>{plain}<!--{}--><gap/>{none}</l>", " ".repeat(600_000));
    assert_eq!(distances_of_units(&late, &[]), "- 2");
    let on_tree = ["--select", "(//unit)[1]", "--left", "source", "--right", "target"];
    assert!(annotate(&format!("<l xmlns='urn:l'>{plain}</l>"), &on_tree).output().contains("distance=\"2\""));
    let piped = Folder::with(&[])
        .tailfold_reading("<pair xmlns='urn:l'><a>x</a><b/></pair>", &["annotate", "-", "--left", "a"]);
    assert!(piped.output().contains("distance=\"1\""));
}

#[test]
fn pairs_that_may_not_be_what_was_meant_are_reported() {
    let crowded = format!("<l>{PAIR}\n{}</l>", "<pair><id>1</id><a>x</a><b>y</b></pair>".repeat(2));
    annotate(&crowded, &[]).assert_failure(0, &["warning: in.xml:2:1: 2 pairs have more than two children"]);
    annotate(&crowded, &["--right", "b"]).assert_failure(0, &["2 pairs have more than two children"]);
    annotate(&crowded, &["--left", "*[1]", "--right", "*[2]"]).output();

    let text = |pair| format!("<!DOCTYPE l [<!ENTITY p '{PAIR}'>]>\n<l>&p;{pair}</l>\n");
    let finished = annotate(&text(PAIR), &[]);
    finished.assert_failure(0, &["warning: in.xml:2:4: 1 pair stands in the text of an entity"]);
    assert_eq!(finished.stdout, text(r#"<pair distance="1"><a>cat</a><b>cart</b></pair>"#));
}

#[test]
fn a_plain_name_that_silently_finds_nothing_is_reported() {
    let finished = annotate("<pair xmlns='urn:l'><a>x</a><b>xy</b></pair>", &["--left", "normalize-space(a)"]);
    finished.assert_failure(0, &["warning: a name without a prefix", "--ns"]);
    assert!(finished.stdout.contains("distance=\"2\""));
}

#[test]
fn the_input_is_the_document_at_its_own_address() {
    for (options, expected) in [
        (["--select", "doc('in.xml')//pair"], "1 1"),
        (["--select", "//pair except doc('in.xml')//pair[1]"], "1"),
        (["--left", "if (doc('in.xml') is /) then 'cart' else ''"], "0 0"),
    ] {
        assert_eq!(
            xpath_on(&annotate(&format!("<l>{PAIR}{PAIR}</l>"), &options).output(), "data(//@distance)"),
            expected
        );
    }
}

#[test]
fn a_late_fault_leaves_the_output_alone() {
    let pairs = format!("{PAIR}\n").repeat(20_000);
    for (end, options, status, mention) in [
        ("<pair></l>", &[][..], 4, "in.xml:20001:7"),
        ("<pair><a/><a/></pair></l>", &["--left", "a"], 1, "line 20001 of in.xml"),
        ("</l>", &["--select", "//row"], 1, "l (1), pair (20000), a (20000), b (20000)"),
    ] {
        let folder = Folder::with(&[("in.xml", &format!("<l>{pairs}{end}")), ("out", "old")]);
        let finished = folder.tailfold(&[&["annotate", "in.xml", "-o", "out", "--summary", "sum"], options].concat());
        finished.assert_failure(status, &[mention]);
        assert_eq!((&*folder.read("out"), folder.path("").read_dir().unwrap().count()), ("old", 2));
    }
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
