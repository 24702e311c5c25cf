//! Saxon's parameters in the URI of a collection.

use crate::support::{Finished, Folder};

fn evaluated(expression: &str) -> Finished {
    let folder = Folder::with(&[
        ("c/a1.xml", "<a> <b/> </a>"),
        ("c/b_22.xml", "<b xmlns:xi='http://www.w3.org/2001/XInclude'><xi:include href='a1.xml'/></b>"),
        ("c/cut.xml", "<cut"),
        ("c/cut.dita", "<cut"),
        ("c/logo.png", "PNG"),
        ("c/list.json", "[1,"),
    ]);
    let finished = folder.tailfold(&["xpath", &format!("string-join(({expression}), ' ')")]);
    Finished { stdout: finished.stdout.trim_end().to_owned(), ..finished }
}

#[test]
fn members_are_chosen_by_globs_and_regular_expressions() {
    for (query, expected) in [
        ("select=[a-z][0-9]+.xml", "a1.xml"),
        (r"select=\w{4}.xml", "b_22.xml"),
        ("select=%5B%5Ea-c%5D*", "list.json logo.png"),
        ("select=a1?.xml|*.png", "a1.xml logo.png"),
        (r"match=c.t\..{3}&stable=no;validation=strip", "cut.xml"),
        ("match=cut", ""),
    ] {
        assert_eq!(evaluated(&format!("uri-collection('c?{query}') ! tokenize(., '/')[last()]")).output(), expected);
    }
}

#[test]
fn parameters_alone_stand_for_the_folder_of_the_base_uri() {
    let rule = r#"<xsl:template name="xsl:initial-template"><xsl:copy-of select="collection('?select=*.xml')"/></xsl:template>"#;
    let folder = Folder::with(&[("c/a.xsl", &crate::support::stylesheet(rule)), ("c/b.xml", "<b/>")]);
    assert_eq!(folder.tailfold(&["run", "c/a.xsl"]).output(), "<b/>");
}

#[test]
fn on_error_decides_what_a_broken_member_does() {
    let names =
        |on_error: &str| evaluated(&format!("collection('c?select=*.(xml|json|dita);on-error={on_error}')/*/name()"));
    assert_eq!(names("ignore").output(), "a b");
    let warned = names("warning");
    warned.assert_failure(0, &["cut.xml is left out", "list.json is left out"]);
    assert_eq!(warned.stdout, "a b");
    names("fail").assert_failure(4, &["cut.dita"]);
}

#[test]
fn parameters_say_how_members_are_read() {
    for (expression, expected) in [
        ("(collection('c?select=a1.xml;strip-space=yes'), doc('c/a1.xml'))!count(a/node())", "1 3"),
        ("('no', 'yes') ! collection('c?select=b*;xinclude=' || .)/b/*/local-name()", "include a"),
        ("let $c := 'c?select=b*;xinclude=yes' return collection($c) is collection($c)", "true"),
        ("collection('c?select=a1.xml;stable=yes') is doc('c/a1.xml')", "true"),
        (
            "collection('c?select=cut.xml;content-type=text/plain'), collection('c?select=*.json;unparsed=yes')",
            "<cut [1,",
        ),
        (
            "collection('c?select=*.png'), collection('c?select=cut.xml;content-type=application/binary')",
            "UE5H PGN1dA==",
        ),
        (
            "collection('c?select=cut.xml;metadata=yes') ! (?length, ?content-type, ends-with(?name, 't.xml'))",
            "4 application/xml true",
        ),
        (
            "collection('c?select=a1.xml;metadata=yes') ! (?fetch() is doc('c/a1.xml'), exists(?last-modified))",
            "true true",
        ),
    ] {
        assert_eq!(evaluated(expression).output(), expected, "{expression}");
    }
}

#[test]
fn what_cannot_be_honoured_is_refused() {
    for query in ["validation=strict", "parser=a.B", "recurse=perhaps", "select=(", "metadata=yes;xinclude=yes"] {
        evaluated(&format!("collection('c?{query}')")).assert_failure(1, &["FODC0004"]);
    }
}
