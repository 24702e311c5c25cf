//! Options, messages and exit statuses.

use super::{agree, effects, has_xsltproc, rule, stylesheet};
use crate::support::{Folder, binary};

fn words(line: &str) -> Vec<&str> {
    line.split(' ').collect()
}

#[test]
fn options_have_the_effects_of_xsltproc() {
    if !has_xsltproc() {
        return;
    }
    let copy = rule(r#"<xsl:copy-of select="/ | document(*/@more)"/>"#);
    let include = |href| format!(r#"<xi:include xmlns:xi="http://www.w3.org/2001/XInclude" href="{href}"/>"#);
    let template = r#"<xsl:template xmlns:xsl="http://www.w3.org/1999/XSL/Transform" match="/">in</xsl:template>"#;
    let files = [
        ("s.xsl", &*copy),
        ("a.xml", "<a>é</a>"),
        ("b.xml", "<b/>"),
        ("stdin", "<piped/>"),
        ("typed.xml", "<!DOCTYPE a SYSTEM 'a.dtd' [<!ATTLIST a j CDATA 'j'><!ENTITY b SYSTEM 'b.xml'>]><a>&b;</a>"),
        ("a.dtd", "<!ATTLIST a k CDATA 'k'>"),
        ("lost.xml", "<!DOCTYPE a SYSTEM 'lost.dtd'><a/>"),
        ("including.xml", &format!("<a>{}</a>", include("b.xml"))),
        ("including.xsl", &stylesheet(&include("template.xml"))),
        ("template.xml", template),
        ("styled.xml", "<?xml-stylesheet type='text/xsl' href='s.xsl'?><a/>"),
        ("far.xml", "<!DOCTYPE a SYSTEM 'far.dtd'><a/>"),
        ("dtds/far.dtd", "<!ATTLIST a far CDATA 'yes'>"),
    ];
    for line in [
        "s.xsl a.xml b.xml",
        "s.xsl -",
        "s.xsl",
        "styled.xml",
        "-nonet --nonet -timing --noout --noout s.xsl a.xml",
        "--noout -o out.xml s.xsl a.xml",
        "-o first.xml -output deep/er/out.xml s.xsl a.xml b.xml",
        "--output -odd.xml s.xsl a.xml",
        "-o a.xml s.xsl a.xml",
        "--encoding ISO-8859-1 s.xsl a.xml",
        "s.xsl typed.xml lost.xml",
        "--novalid s.xsl typed.xml",
        "--nodtdattr s.xsl typed.xml",
        "--path none:dtds --path other s.xsl far.xml",
        "s.xsl including.xml",
        "-xinclude s.xsl including.xml",
        "--xincludestyle including.xsl a.xml",
        "--repeat --repeat --huge --nodict --maxvars 99999 --maxparserdepth 999 --maxdepth 0 s.xsl a.xml",
        "--norman -profile --load-trace --catalogs --seed-rand 1 s.xsl a.xml",
        "--nowrite s.xsl a.xml",
        "--nomkdir --writesubtree dtds -o dtds/out.xml s.xsl a.xml",
    ] {
        agree(&files, &words(line), 0);
    }
    agree(&[("stdin", &copy), ("a.xml", "<a/>")], &["-", "a.xml"], 0);
}

#[test]
fn parameters_are_evaluated_on_the_document() {
    if !has_xsltproc() {
        return;
    }
    let style = stylesheet(
        r#"<xsl:strip-space elements="*"/><xsl:param name="p"/><xsl:param name="exsl:q"/><xsl:variable name="v" select="1"/>
           <xsl:template match="/">
             <xsl:copy-of select="$p"/>|<xsl:value-of select="concat($exsl:q, '|', $v, '|', boolean($p))"/>
           </xsl:template>"#,
    );
    let undeclared = rule(r#"<xsl:value-of select="$u"/>"#);
    let files = [("s.xsl", &*style), ("u.xsl", &undeclared), ("a.xml", "<a> <b/> </a>"), ("b.xml", "<other/>")];
    for parameter in [
        ["--param", "p", "count(a/node()) div 4"],
        ["-param", "p", "/*"],
        ["--param", "p", "document('b.xml')"],
        ["--param", "p", "-1000000 * 3"],
        ["--param", "p", "yes"],
        ["--param", "v", "2"],
        ["--stringparam", "p", "--noout"],
        ["--stringparam", "p", ""],
        ["--stringparam", "p", "--"],
        ["-stringparam", "p", "it's <&>\t\n{é}"],
        ["--stringparam", "exsl:q", "\"so\""],
        ["--param", "{http://exslt.org/common}q", "1"],
    ] {
        agree(&files, &[&parameter[..], &["s.xsl", "a.xml", "b.xml"]].concat(), 0);
    }
    agree(&files, &words("--param u 1 u.xsl a.xml"), 0);
}

#[test]
fn failures_have_the_statuses_of_xsltproc() {
    if !has_xsltproc() {
        return;
    }
    let nested = r#"<xsl:template match="*"><xsl:apply-templates select="*"/></xsl:template>"#;
    let files = [
        ("s.xsl", rule("<a/>")),
        ("a.xml", "<a/>".into()),
        ("deep.xml", "<a>".repeat(20) + &"</a>".repeat(20)),
        ("broken.xml", "<a>".into()),
        ("including.xml", "<xi:include xmlns:xi='http://www.w3.org/2001/XInclude' href='none.xml'/>".into()),
        ("syntax.xsl", rule(r#"<xsl:value-of select="1 +"/>"#)),
        ("import.xsl", stylesheet(r#"<xsl:import href="broken.xml"/>"#)),
        ("indent.xsl", stylesheet(r#"<xsl:output indent="maybe"/>"#)),
        ("method.xsl", stylesheet(r#"<xsl:output method="exsl:other"/>"#)),
        ("variant.xsl", stylesheet(r#"<xsl:output method="exsl:html"/>"#)),
        ("name.xsl", rule(r#"<xsl:element name="{1}"/>"#)),
        ("type.xsl", rule(r#"<xsl:value-of select="count(1)/a"/>"#)),
        ("stop.xsl", rule(r#"<a/><xsl:message terminate="yes">no</xsl:message>"#)),
        ("endless.xsl", rule(r#"<xsl:apply-templates select="."/>"#)),
        ("nested.xsl", stylesheet(nested)),
        ("file.xsl", rule(r#"<exsl:document href="new/a.xml"><a/></exsl:document>"#)),
    ];
    let files = files.each_ref().map(|(name, text)| (*name, &**text));
    for (line, status) in [
        ("--maxdepth", 2),
        ("none.xsl a.xml", 4),
        ("broken.xml a.xml", 4),
        ("a.xml a.xml", 5),
        ("syntax.xsl a.xml", 5),
        ("import.xsl a.xml", 5),
        ("indent.xsl a.xml", 5),
        ("s.xsl none.xml", 6),
        ("s.xsl broken.xml a.xml", 6),
        ("-o out.xml s.xsl broken.xml", 6),
        ("--xinclude s.xsl including.xml", 6),
        ("variant.xsl a.xml", 7),
        ("--stringparam p '\" s.xsl a.xml", 8),
        ("name.xsl a.xml", 9),
        ("method.xsl a.xml", 9),
        ("--param p 1 --stringparam p 2 s.xsl a.xml", 9),
        ("--param none:p 1 s.xsl a.xml", 9),
        ("--nowrite file.xsl a.xml", 9),
        ("--nomkdir file.xsl a.xml", 9),
        ("--writesubtree other file.xsl a.xml", 9),
        ("--param p 1+ s.xsl a.xml", 10),
        ("type.xsl a.xml", 10),
        ("stop.xsl a.xml", 10),
        ("endless.xsl a.xml", 10),
        ("--maxdepth 10 nested.xsl deep.xml", 10),
        ("-o out.xml stop.xsl a.xml", 11),
        ("-o out.xml name.xsl a.xml", 11),
        ("-o a.xml/out.xml s.xsl a.xml", 11),
    ] {
        let [said, _] = agree(&files, &words(line), status);
        assert!(!said.is_empty(), "{line}");
    }
    // What they print is their own usage.
    for program in [&[&binary(), "xsltproc"][..], &["xsltproc"]] {
        assert_eq!(effects(program, &files, &["-oops"]).0.status, Some(3));
    }
}

#[test]
fn messages_are_those_of_xsltproc() {
    if !has_xsltproc() {
        return;
    }
    let style = rule(
        r#"<xsl:message>a <b>&lt;b</b></xsl:message><xsl:message/><xsl:message>c&#10;</xsl:message>
           <xsl:message terminate="yes">end</xsl:message>"#,
    );
    let [ours, theirs] = agree(&[("s.xsl", &style), ("a.xml", "<a/>")], &["s.xsl", "a.xml"], 10);
    assert_eq!(ours, theirs);
    let (copy, typed) = (rule("<xsl:copy-of select=\"document('b.xml')\"/>"), "<!DOCTYPE a SYSTEM 'a.dtd'><a/>");
    let files = [("s.xsl", &*copy), ("a.xml", typed), ("a.dtd", ""), ("b.xml", "<b/>")];
    let [ours, theirs] = agree(&files, &words("--load-trace s.xsl a.xml"), 0);
    assert_eq!(ours, theirs);
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    let folder = Folder::with(&[("s.xsl", &rule("<a/>")), ("a.xml", "<a/>")]);
    for option in ["--debug", "--dumpextensions"] {
        folder.tailfold(&["xsltproc", option, "s.xsl", "a.xml"]).assert_failure(3, &[option, "not supported"]);
    }
    folder.tailfold(&["xsltproc"]).assert_failure(1, &["Usage"]);
    // xsltproc reports these, and writes the file all the same.
    for options in ["--nowrite -o out.xml", "--writesubtree out -o out/../out.xml", "--nomkdir -o out/a.xml"] {
        folder.tailfold(&words(&format!("xsltproc {options} s.xsl a.xml"))).assert_failure(9, &["cannot write"]);
        assert!(!folder.path("out.xml").exists() && !folder.path("out").exists());
    }
}

#[test]
fn options_may_follow_the_files_and_be_repeated() {
    let folder = Folder::with(&[("s.xsl", &rule("<a/>")), ("a.xml", "<a/>")]);
    assert_eq!(folder.tailfold(&words("xsltproc s.xsl a.xml -o out.xml -nonet")).output(), "");
    assert_eq!(folder.read("out.xml"), "<?xml version=\"1.0\"?>\n<a/>\n");
    assert_eq!(folder.tailfold(&words("run --nonet --nonet --xslt1 s.xsl a.xml")).output(), folder.read("out.xml"));
}

#[test]
fn a_seed_fixes_the_random_numbers() {
    let draw =
        r#"<xsl:value-of xmlns:math="http://exslt.org/math" select="concat(math:random(), ' ', math:random())"/>"#;
    let folder = Folder::with(&[("s.xsl", &rule(draw)), ("a.xml", "<a/>")]);
    let drawn = |seed| folder.tailfold(&["xsltproc", "--seed-rand", seed, "s.xsl", "a.xml"]).output();
    assert_eq!(drawn("1"), drawn("1"));
    assert_ne!(drawn("1"), drawn("2"));
    assert!(drawn("1").lines().nth(1).unwrap().split_once(' ').is_some_and(|(first, second)| first != second));
}

#[cfg(unix)]
#[test]
fn a_link_named_xsltproc_is_the_command() {
    let folder = Folder::with(&[("s.xsl", &rule("<a/>")), ("a.xml", "<a/>")]);
    let printed = folder.shell(r#"ln -s "$0" xsltproc && ./xsltproc -V s.xsl a.xml"#).output();
    assert!(printed.starts_with("Using libxml 20914, libxslt 10135 and libexslt 820\nxsltproc is Tailfold"));
    assert!(printed.ends_with("<?xml version=\"1.0\"?>\n<a/>\n"));
}

#[cfg(unix)]
#[test]
fn a_pipe_is_read_only_once() {
    let folder = Folder::with(&[("s.xsl", &rule("<a/>")), ("wrong.xsl", &rule("<xsl:if/>")), ("a.xml", "<a/>")]);
    let piping =
        |file, line| folder.shell(&format!(r#"rm -f pipe; mkfifo pipe; cat {file} > pipe & "$0" xsltproc {line}"#));
    assert_eq!(piping("a.xml", "--repeat s.xsl pipe").output(), "<?xml version=\"1.0\"?>\n<a/>\n");
    piping("wrong.xsl", "pipe a.xml").assert_failure(5, &["test"]);
}
