//! XSLT's declarations, instructions and patterns.

use tailfold::{ErrorKind, Input, Stylesheet};

use crate::support::{Folder, stylesheet, transform};

/// Runs each body in a rule for the root of `input`, beside the declarations.
#[track_caller]
pub fn check(declarations: &str, input: &str, cases: &[(&str, &str)]) {
    for (body, expected) in cases {
        let declarations = format!("{declarations}<xsl:template match='/' expand-text='yes'>{body}</xsl:template>");
        assert_eq!(transform(&declarations, Some(input)), *expected, "{body}");
    }
}

#[test]
fn constructors_make_nodes() {
    check(
        "",
        "<a xmlns:p='urn:p' k='v'><b>1</b><b>2</b></a>",
        &[
            ("<x y='{{{//b}}}'>{//b}<!-- gone --> {1 + 1}</x>", r#"<x y="{1 2}">1 2 2</x>"#),
            ("<xsl:value-of select='//b/text(), 3, [4, 5]' separator='-'/>", "12-3-4-5"),
            ("<xsl:value-of select='//b' version='1.0'/>", "1"),
            ("<xsl:value-of select='floor(none)' version='1.0'/>", "NaN"),
            ("<xsl:value-of><xsl:sequence select='1, 2'/>x</xsl:value-of>", "12x"),
            ("<xsl:element name='{name(*)}' namespace='urn:e'/>", r#"<a xmlns="urn:e"/>"#),
            ("<x><xsl:attribute name='my:{name(*)}' select='1, 2'/></x>", r#"<x xmlns:my="urn:my" my:a="1 2"/>"#),
            ("<x><xsl:namespace name='n'>urn:n</xsl:namespace></x>", r#"<x xmlns:n="urn:n"/>"#),
            ("<xsl:comment>a--b-</xsl:comment>", "<!--a- -b- -->"),
            ("<xsl:processing-instruction name='p'> a?></xsl:processing-instruction>", "<?p a? >?>"),
            ("<xsl:copy select='a'>{@k}</xsl:copy>", r#"<a xmlns:p="urn:p">v</a>"#),
            ("<xsl:copy-of select='//b[1]' copy-namespaces='no'/>", "<b>1</b>"),
            ("<x xml:space='preserve'> </x><y> </y>", r#"<x xml:space="preserve"> </x><y/>"#),
            ("<xsl:element name='{1}'/>", "error XTDE0820"),
            ("<xsl:if test='false()'><xsl:element name='q:x'/></xsl:if>", ""),
            ("<x><xsl:attribute name='xmlns'/></x>", "error XTDE0855"),
            ("<xsl:message select='error()'/>on", "on"),
            ("<xsl:message terminate='yes' error-code='my:stop'/>", "error stop"),
        ],
    );
}

#[test]
fn variables_and_loops_are_scoped() {
    let sum = "<xsl:iterate select='1 to 4'><xsl:param name='sum' select='0'/>\
        <xsl:on-completion select='$sum'/><xsl:choose><xsl:when test='. = $stop'><xsl:break select='-$sum'/></xsl:when>\
        <xsl:otherwise><xsl:next-iteration><xsl:with-param name='sum' select='$sum + .'/></xsl:next-iteration>\
        </xsl:otherwise></xsl:choose></xsl:iterate>";
    check(
        "<xsl:variable name='stop' select='$later'/><xsl:param name='later' select='9'/>",
        "<a><b/><c/></a>",
        &[
            (sum, "10"),
            (&format!("<xsl:variable name='stop' select='$stop - 6'/>{sum}"), "-3"),
            ("<xsl:variable name='v'>x</xsl:variable>{$v instance of document-node()}", "true"),
            ("<xsl:variable name='v' as='xs:integer'>7</xsl:variable>{$v + 1}", "8"),
            ("<xsl:for-each select='a/*'>{position()}/{last()}{name(../*[. is current()])}</xsl:for-each>", "1/2b2/2c"),
            ("<xsl:variable name='v' as='xs:integer' select='1.5'/>{$v}", "error XTTE0570"),
            ("<xsl:variable name='v' as='xs:integer'>x</xsl:variable>{$v}", "error XTTE0570"),
            ("<x><xsl:variable name='v'/></x>{$v}", "error XPST0008"),
        ],
    );
}

#[test]
fn templates_take_ordinary_and_tunnel_parameters() {
    let declarations = "<xsl:template name='t' match='b' expand-text='yes'><xsl:param name='p' select='0'/>\
        <xsl:param name='q' select='$p + 1' tunnel='yes'/>{$p}{$q}</xsl:template>\
        <xsl:template match='c'><xsl:param name='r' required='yes'/><xsl:sequence select='$r'/></xsl:template>\
        <xsl:template match='a' mode='m'><xsl:param name='unread' required='yes'/></xsl:template>";
    check(
        declarations,
        "<a><b/><c/></a>",
        &[
            ("<xsl:call-template name='t'/>", "01"),
            ("<xsl:call-template name='t'><xsl:with-param name='p' select='5'/></xsl:call-template>", "56"),
            (
                "<xsl:apply-templates><xsl:with-param name='q' select='7' tunnel='yes'/>\
             <xsl:with-param name='r'><xsl:call-template name='t'/></xsl:with-param></xsl:apply-templates>",
                "0701",
            ),
            ("<xsl:apply-templates mode='m'/>", "error XTDE0700"),
            ("<xsl:apply-templates/>", "error XTDE0700"),
            ("<xsl:call-template name='t'><xsl:with-param name='q'/></xsl:call-template>", "error XTSE0680"),
            ("<xsl:for-each select='*'><xsl:next-match/></xsl:for-each>", "error XTDE0560"),
        ],
    );
}

#[test]
fn patterns_match_what_their_expressions_select() {
    let input = "<r><a k='1'><b/><c/><b k='2'><b/></b>t<b k='3'/></a><a><c><b/></c><!--x--></a></r>";
    let patterns = "b; a/b; a//b; /r; //c; /; node(); @k; a/@*; self::document-node(element(r)); b[1]; b[2]; \
        b[last()]; b[@k][1]; b[position() > 1][1]; *[position() = last() - 1]; b[$two]; b[count(@k) + 1]; \
        a[2]//b; a/(b|c); (b|c)[2]; (a//b)[2]; * except b; b intersect *[@k]; b except a//b; \
        a/descendant::b[3]; self::c; a/descendant-or-self::*; $first; $first/b; root()/r; \
        text() | comment(); r/(a/c)/b; @*[1]";
    for pattern in patterns.split("; ") {
        let declarations = format!(
            "<xsl:variable name='two' select='2'/><xsl:variable name='first' select='/r/a[1]'/>\
             <xsl:mode name='m' on-no-match='deep-skip'/>\
             <xsl:template match='.' mode='m' priority='-9'>0</xsl:template>\
             <xsl:template match='{pattern}' mode='m'>1</xsl:template><xsl:template match='/'>\
             <xsl:variable name='all' select='/ | //node() | //@*'/>\
             <xsl:variable name='chosen' select='//({pattern})'/>\
             <xsl:apply-templates select='$all' mode='m'/>=<xsl:value-of select='$all ! count(. intersect $chosen)' \
             separator=''/></xsl:template>"
        );
        let result = transform(&declarations, Some(input));
        assert!(result.split_once('=').is_some_and(|(a, b)| a == b && a.contains('1')), "{pattern}: {result}");
    }
}

#[test]
fn next_match_visits_rules_by_priority() {
    let rule = |(label, attributes)| format!("<xsl:template {attributes}>{label}<xsl:next-match/></xsl:template>");
    let rules = [
        (1, "match='a | *' priority='2'"),
        (2, "match='.[name()]' mode='#all'"),
        (3, "match='/a'"),
        (4, "match='element(a, xs:untyped)'"),
        (5, "match='a'"),
        (6, "match='*:a'"),
        (7, "match='*'"),
    ];
    assert_eq!(transform(&rules.map(rule).concat(), Some("<a/>")), "1234567");
}

#[test]
fn imports_rank_below_includes() {
    let module = |head: &str, label: &str| {
        stylesheet(&format!(
            "{head}<xsl:function name='my:f'>{label}</xsl:function>\
             <xsl:template match='a'>{label}<xsl:value-of select='my:f()'/><xsl:apply-imports/></xsl:template>"
        ))
    };
    let folder = Folder::with(&[
        ("main.xsl", &stylesheet("<xsl:include href='sub/top.xsl'/><xsl:import href='side.xsl'/>")),
        ("sub/top.xsl", &module("<xsl:import href='low.xsl'/><xsl:strip-space elements='*'/>", "T")),
        ("sub/low.xsl", &module("<xsl:preserve-space elements='a'/>", "L")),
        ("side.xsl", &module("", "S")),
        ("loop.xsl", &stylesheet("<xsl:include href='loop.xsl'/>")),
    ]);
    let compiled = Stylesheet::from_file(folder.path("main.xsl")).unwrap();
    assert_eq!(compiled.run().input(Input::text("<a> </a>")).to_text().unwrap(), "TTST");
    assert_eq!(Stylesheet::from_file(folder.path("loop.xsl")).err().unwrap().code(), Some("XTSE0180"));
}

#[test]
fn later_versions_fall_back() {
    check(
        "<xsl:new version='9.0'/>",
        "<a/>",
        &[
            ("<xsl:new version='9.0'><xsl:when/><xsl:fallback>old</xsl:fallback></xsl:new>", "old"),
            ("<xsl:text version='9.0' new='x'>t</xsl:text>", "t"),
            ("<xsl:new version='9.0'/>", "error XTSE0010"),
            ("<my:new xsl:extension-element-prefixes='my'/>", "error XTDE1450"),
        ],
    );
}

#[test]
fn static_errors_have_their_codes() {
    for (declarations, code) in [
        ("<xsl:if test='1'/>", "XTSE0010"),
        ("<xsl:template name='t'>x<xsl:param name='p'/></xsl:template>", "XTSE0010"),
        ("<xsl:mode on-no-match='maybe'/>", "XTSE0020"),
        ("<xsl:variable name='xs:v'/>", "XTSE0080"),
        ("<xsl:output colour='red'/>", "XTSE0090"),
        ("text", "XTSE0120"),
        ("<xsl:output>x</xsl:output>", "XTSE0260"),
        ("<xsl:variable name='q:v'/>", "XTSE0280"),
        ("<xsl:template match='a/..'/>", "XTSE0340"),
        ("<xsl:variable name='v'><x a='{1'/></xsl:variable>", "XTSE0350"),
        ("<xsl:template/>", "XTSE0500"),
        ("<xsl:mode on-no-match='fail'/><xsl:mode on-no-match='deep-copy'/>", "XTSE0545"),
        ("<xsl:template match='a' mode='m #all'/>", "XTSE0550"),
        ("<xsl:variable name='v' select='1'>x</xsl:variable>", "XTSE0620"),
        ("<xsl:variable name='v'/><xsl:param name='v'/>", "XTSE0630"),
        ("<xsl:function name='my:f'/><xsl:function name='my:f'/>", "XTSE0770"),
        ("<xsl:output indent='yes'/><xsl:output indent='no'/>", "XTSE1560"),
        ("<xsl:variable name='v'><xsl:iterate select='1'><xsl:break/>x</xsl:iterate></xsl:variable>", "XTSE3120"),
    ] {
        let error = Stylesheet::parse(&stylesheet(declarations)).expect_err(declarations);
        assert_eq!((error.kind(), error.code()), (ErrorKind::Static, Some(code)), "{declarations}");
        assert!(error.line().is_some(), "{declarations}");
    }
}

#[test]
fn errors_point_inside_attribute_values() {
    let line = "<xsl:variable name='v' select='1 &lt; 2 and &#233; and $missing'/>";
    let error = Stylesheet::parse(&stylesheet(line)).err().unwrap();
    assert_eq!(error.column(), line.find('$').map(|offset| offset + 1));
}

#[test]
fn deep_and_long_stylesheets_compile() {
    let [open, close] = ["<xsl:if test='*'>", "</xsl:if>"].map(|tag| tag.repeat(5_000));
    let variables = "<xsl:variable name='v' select='$v + 1'/>".repeat(5_000);
    let cases = [(&*format!("{open}deep{close}"), "deep"), (&format!("{variables}{{$v}}"), "5000")];
    check("<xsl:variable name='v' select='0'/>", "<a/>", &cases);
}

/// Enough templates for the passes over each to wait until it is called.
fn among_many(declarations: &str) -> String {
    let filler =
        |n| format!(r#"<xsl:template match="e{n}"><o n="{{@a + {n}}}"><xsl:apply-templates/></o></xsl:template>"#);
    (0..1000).map(filler).collect::<String>() + declarations
}

#[test]
fn a_large_stylesheet_keeps_its_tail_calls_tunnels_and_closures() {
    let declarations = among_many(
        r#"<xsl:template match="/">
             <xsl:variable name="sum" as="xs:integer">
               <xsl:call-template name="sum">
                 <xsl:with-param name="n" select="100000"/>
                 <xsl:with-param name="step" select="2" tunnel="yes"/>
               </xsl:call-template>
             </xsl:variable>
             <xsl:value-of select="$sum"/>
             <xsl:apply-templates/>
           </xsl:template>
           <xsl:template name="sum" as="xs:integer">
             <xsl:param name="n"/>
             <xsl:param name="total" select="0"/>
             <xsl:param name="step" tunnel="yes"/>
             <xsl:choose>
               <xsl:when test="$n = 0"><xsl:sequence select="$total"/></xsl:when>
               <xsl:otherwise>
                 <xsl:call-template name="sum">
                   <xsl:with-param name="n" select="$n - 1"/>
                   <xsl:with-param name="total" select="$total + $step"/>
                 </xsl:call-template>
               </xsl:otherwise>
             </xsl:choose>
           </xsl:template>
           <xsl:template match="f">
             <xsl:value-of select="let $name := name() return for-each(1 to 2, function($n) { $name || $n })"/>
           </xsl:template>"#,
    );
    assert_eq!(transform(&declarations, Some(r#"<e7 a="1"><f/></e7>"#)), r#"200000<o n="8">f1 f2</o>"#);
}

#[test]
fn a_large_stylesheet_reports_the_errors_in_templates_that_nothing_calls() {
    let declarations = among_many(r#"<xsl:template name="unused"><xsl:sequence select="$nowhere"/></xsl:template>"#);
    assert!(transform(&declarations, Some("<a/>")).contains("XPST0008"));
}

#[test]
fn equal_expressions_have_the_namespaces_of_their_own_places() {
    let declarations = r#"<xsl:template match="/*">
        <xsl:value-of select="p:a" xmlns:p="one"/><xsl:value-of select="p:a" xmlns:p="two"/>
        <xsl:value-of select="a" xpath-default-namespace="one"/><xsl:value-of select="a"/>
      </xsl:template>"#;
    assert_eq!(transform(declarations, Some(r#"<r><a xmlns="one">1</a><a xmlns="two">2</a><a>3</a></r>"#)), "1213");
}

#[test]
fn many_modules_keep_their_order_and_their_errors() {
    let rule = |n| stylesheet(&format!("<xsl:template match='/'>{n}<xsl:next-match/></xsl:template>"));
    let references = "<xsl:import href='1.xsl'/><xsl:import href='no.xsl' use-when='false()'/>\
        <xsl:import href='2.xsl' use-when='true()'/><xsl:import href='3.xsl'/><xsl:import href='1.xsl'/>\
        <xsl:include href='4.xsl'/>";
    let folder = Folder::with(&[
        ("all.xsl", &stylesheet(references)),
        ("broken.xsl", &stylesheet(&format!("<xsl:import href='lost.xsl'/>{references}"))),
        ("1.xsl", &rule(1)),
        ("2.xsl", &rule(2)),
        ("3.xsl", &rule(3)),
        ("4.xsl", &rule(4)),
    ]);
    let all = Stylesheet::from_file(folder.path("all.xsl")).unwrap();
    assert_eq!(all.run().input(Input::text("<a/>")).to_text().unwrap(), "41321");
    let error = Stylesheet::from_file(folder.path("broken.xsl")).unwrap_err();
    assert_eq!(error.code(), Some("XTSE0165"));
    assert!(error.to_string().contains("lost.xsl"), "{error}");
}
