//! What stylesheets rely on that were written for Saxon or for an engine of XSLT 1.0, though XSLT does not promise it.

use crate::support::{Folder, stylesheet, transform};

const DOCUMENT: &str = r#"<r><a x="10"><b/></a><b x="9"/></r>"#;

fn run(declarations: &str, body: &str) -> String {
    transform(&format!(r#"{declarations}<xsl:template match="/">{body}</xsl:template>"#), Some(DOCUMENT))
}

#[test]
fn an_untyped_grouping_key_is_a_string_that_is_cast_where_a_string_would_be_an_error() {
    let next = r#"<xsl:function name="my:next"><xsl:param name="n" as="xs:integer"/><xsl:sequence select="$n + 1"/>
        </xsl:function>"#;
    for (expression, expected) in [
        ("my:next($key)", "11 10"),
        ("$key * 2, -$key", "20 -10 18 -9"),
        ("$key > 9, 9 = $key", "true false false true"),
        ("sum(($key, 1)), count(1 to $key), format-number($key, '00')", "11 10 10 10 9 09"),
        ("$key instance of xs:string, $key instance of xs:untypedAtomic", "true false true false"),
        ("max(($key, '5')), $key = @x, $key = '10.0', map{'9': 1}($key)", "5 true false 9 true false 1"),
        ("string($key) + 1", "error XPTY0004"),
        ("$key eq 9", "error XPTY0004"),
    ] {
        for method in ["group-by='@x'", "group-adjacent='@x'", "group-by='@x, 1' composite='yes'"] {
            let body = format!(
                r#"<xsl:for-each-group select="//*[@x]" {method}>
                  <xsl:variable name="key" select="current-grouping-key()[1]"/><xsl:sequence select="{expression}"/>
                </xsl:for-each-group>"#
            );
            assert_eq!(run(next, &body), expected, "{expression} with {method}");
        }
    }
}

#[test]
fn a_try_catches_the_error_of_an_item_that_cannot_stand_where_it_is() {
    for (before, tried, expected) in [
        ("t", "<xsl:attribute name='a'/><b/>", "<o>tXTDE0410</o>"),
        ("t", "<xsl:namespace name='a'>u</xsl:namespace>", "<o>tXTDE0410</o>"),
        ("", "<xsl:attribute name='z'/>t<xsl:copy-of select='//@x'/>", r#"<o z="">tXTDE0410</o>"#),
        ("", "<xsl:namespace name=''>u</xsl:namespace>", "<o>XTDE0440</o>"),
        ("", "<b/><xsl:sequence select='map{}'/>", "<o><b/>XTDE0450</o>"),
        ("", "<xsl:copy-of select='r/a/@x'/>", r#"<o x="10"/>"#),
    ] {
        let code = "<xsl:value-of select='local-name-from-QName($Q{http://www.w3.org/2005/xqt-errors}code)'/>";
        let body = format!("<o>{before}<xsl:try>{tried}<xsl:catch>{code}</xsl:catch></xsl:try></o>");
        assert_eq!(run("", &body), expected, "{tried}");
    }
    let in_document = |errors| {
        let tried = format!("<xsl:try select='r/a/@x'><xsl:catch errors='{errors}'>caught</xsl:catch></xsl:try>");
        run("", &format!("<xsl:variable name='tree'>{tried}!</xsl:variable><xsl:value-of select='$tree'/>"))
    };
    assert_eq!(in_document("*:XTDE0420"), "caught!");
    assert_eq!(in_document("*:XTDE0410"), "error XTDE0420");
}

#[test]
fn a_dot_can_be_a_step_of_a_pattern() {
    for (pattern, expected) in [
        ("r/(.//b)", "000110"),
        ("r/(./b)", "000010"),
        ("r/(.//b)[1]", "000100"),
        ("r/(.//b except b)", "000100"),
        ("r/(.//@x | a)", "011001"),
        ("r/(.//a)/b", "000100"),
        ("(.//b)", "000110"),
        ("r/./a", "010000"),
        ("r/.", "100000"),
        ("r/*/.[@x = 9]", "000010"),
        (".//b", "error XTSE0340"),
        ("(.) | a", "error XTSE0340"),
        ("r/(.//b/..)", "error XTSE0340"),
    ] {
        let rules = format!(
            r#"<xsl:template match="{pattern}" priority="2">1</xsl:template><xsl:template match="*|@*">0</xsl:template>"#
        );
        assert_eq!(run(&rules, "<xsl:apply-templates select='//* | //@*'/>"), expected, "{pattern}");
    }
}

#[test]
fn in_version_1_an_unknown_function_fails_only_if_it_is_called() {
    let run = |version, test| {
        let template = format!(
            r#"<xsl:template name="xsl:initial-template" version="{version}"><xsl:value-of select="{test}"/></xsl:template>"#
        );
        Folder::with(&[("a.xsl", &stylesheet(&template))]).tailfold(&["run", "a.xsl"])
    };
    let guarded = run("1.0", "function-available('document-location') and document-location(/)");
    assert_eq!(guarded.output().trim_end(), "false");
    let slip = run("1.0", "false() and count(1, 2)");
    assert!(slip.stderr.contains("count() takes 1 argument, not 2; the run fails if"), "{}", slip.stderr);
    assert_eq!(slip.stdout.trim_end(), "false");
    for failed in [run("1.0", "cuont(1)"), run("2.0", "false() and cuont(1)")] {
        assert!(
            failed.stderr.contains("XPST0017") && failed.stderr.contains("did you mean count"),
            "{}",
            failed.stderr
        );
    }
}

#[test]
fn each_vendor_has_its_node_set() {
    for (uri, name) in [
        ("http://xml.apache.org/xalan", "nodeset"),
        ("http://xml.apache.org/xslt", "nodeset"),
        ("urn:schemas-microsoft-com:xslt", "node-set"),
        ("http://icl.com/saxon", "node-set"),
        ("http://icl.com/saxon", "nodeSet"),
        ("http://www.jclark.com/xt", "node-set"),
        ("http://xmlsoft.org/XSLT/namespace", "node-set"),
    ] {
        let body = format!(
            r#"<xsl:variable name="days"><d>Mon</d><d>Tue</d></xsl:variable>
            <xsl:value-of xmlns:v="{uri}" select="function-available('v:{name}'), v:{name}($days)/d[2]"/>"#
        );
        assert_eq!(run("", &body), "true Tue", "{uri}");
    }
}

#[test]
fn a_nested_transformation_finds_the_packages_of_a_saxon_configuration() {
    let configuration = r#"<configuration xmlns="http://saxon.sf.net/ns/configuration"><xsltPackages>
        <package name="urn:gone" sourceLocation="gone.xsl"/><package name="urn:p" sourceLocation="p.xsl">
        <withParam name="n" select="6 * 7"/></package></xsltPackages></configuration>"#;
    let package = r#"<xsl:package name="urn:p" version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
        <xsl:param name="n" static="yes" select="0"/>
        <xsl:variable name="v" visibility="public" select="$n"/></xsl:package>"#;
    let user = r#"<xsl:use-package name="urn:p"/>
        <xsl:template name="xsl:initial-template" visibility="public"><xsl:value-of select="$v"/></xsl:template>"#;
    let folder = Folder::with(&[("lib/c.xml", configuration), ("lib/p.xsl", package), ("a.xsl", &stylesheet(user))]);
    for node in ["doc('lib/c.xml')", "doc('lib/c.xml')/*"] {
        let call = format!(
            "transform(map{{'stylesheet-location': 'a.xsl', 'initial-template': QName('http://www.w3.org/1999/XSL/Transform',
               'initial-template'), 'vendor-options': map{{QName('http://saxon.sf.net/', 'configuration'): {node}}}}})?output"
        );
        assert_eq!(folder.tailfold(&["xpath", &call]).output().trim_end(), "42");
    }
}
