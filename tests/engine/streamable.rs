//! What comes with streamable stylesheets, which run in memory: which accumulators apply, and the scope of groups.

use tailfold::{Input, Settings, Stylesheet};

use crate::each_backend::{BACKENDS, value_of};
use crate::support::{Folder, stylesheet};

const ACCUMULATORS: &str = "
    <xsl:accumulator name='n' initial-value='0'><xsl:accumulator-rule match='a' select='$value + 1'/></xsl:accumulator>
    <xsl:accumulator name='nn' initial-value='0'><xsl:accumulator-rule match='a' select='$value + 2'/></xsl:accumulator>";

/// Applies a rule with this body to `in.xml`, on every backend. Gives what it writes, or its error's code.
fn run(declarations: &str, body: &str) -> String {
    let text = stylesheet(&format!("{declarations}<xsl:template match='/' name='main'>{body}</xsl:template>"));
    let folder = Folder::with(&[
        ("style.xsl", &text),
        ("in.xml", "<r><a/><a/></r>"),
        ("other.xml", "<r><a/><a/><a/></r>"),
        ("unfinished.xml", "<!DOCTYPE r [<!ENTITY e 'x'>]><r k='&e;'><a>"),
        ("headless.xml", "<!-- no root -->"),
        ("text.xml", "text"),
    ]);
    let [first, others @ ..] = BACKENDS.map(|backend| {
        let compiled = Stylesheet::compile(Input::file(folder.path("style.xsl")), &Settings::new().backend(backend));
        let result = compiled.and_then(|compiled| compiled.run().input(Input::file(folder.path("in.xml"))).to_text());
        result.unwrap_or_else(|error| error.code().unwrap().to_owned())
    });
    assert!(others.iter().all(|other| *other == first), "{first} and {others:?}");
    first
}

fn count(nodes: &str) -> String {
    value_of(&format!("{nodes}/accumulator-after('n')"))
}

#[test]
fn the_initial_mode_says_which_accumulators_apply_to_the_source() {
    for (list, expected) in [("n", "2"), ("nn n", "2"), ("#all", "2"), ("nn", "XTDE3362"), ("", "XTDE3362")] {
        let declarations = format!("{ACCUMULATORS}<xsl:mode use-accumulators='{list}'/>");
        for nodes in [".", "copy-of(.)", "snapshot(r)"] {
            assert_eq!(run(&declarations, &count(nodes)), expected, "{list}: {nodes}");
        }
    }
    let other_mode = format!("{ACCUMULATORS}<xsl:mode name='other' use-accumulators='n'/>");
    assert_eq!(run(&other_mode, &count(".")), "XTDE3362");
}

#[test]
fn all_accumulators_apply_to_other_trees() {
    assert_eq!(run(ACCUMULATORS, &count("doc('other.xml')")), "3");
    assert_eq!(run(ACCUMULATORS, &count("doc('in.xml')")), "2");
    let temporary = format!("<xsl:variable name='v'><xsl:copy-of select='.'/></xsl:variable>{}", count("$v"));
    assert_eq!(run(ACCUMULATORS, &temporary), "2");
    let named = stylesheet(&format!("{ACCUMULATORS}<xsl:template name='main'>{}</xsl:template>", count(".")));
    assert_eq!(
        Stylesheet::parse(&named).unwrap().run().input(Input::text("<a/>")).template("main").to_text().unwrap(),
        "1"
    );
}

#[test]
fn an_instruction_says_which_accumulators_apply_to_what_it_reads() {
    let read = |href: &str, list: &str, body: &str| {
        format!("<xsl:source-document href='{href}' use-accumulators='{list}'>{body}</xsl:source-document>")
    };
    let merge = |list: &str| {
        format!(
            "<xsl:merge><xsl:merge-source for-each-source=\"'other.xml'\" select='r' use-accumulators='{list}'>
               <xsl:merge-key select='1'/></xsl:merge-source><xsl:merge-action>{}</xsl:merge-action></xsl:merge>",
            count(".")
        )
    };
    for (body, expected) in [
        (read("other.xml", "n", &count(".")), "3"),
        (read("other.xml", "nn", &count(".")), "XTDE3362"),
        (merge("n"), "3"),
        (merge("nn"), "XTDE3362"),
        (merge("nn").replace("for-each-source=\"'other.xml'\"", "for-each-item=\"doc('other.xml')\""), "3"),
        // A second way to a document takes nothing from the first, and the first nothing from the second.
        (read("in.xml", "n", &count(".")), "2"),
        (read("other.xml", "n", &(read("other.xml", "nn", "-") + &count("."))), "-3"),
        (read("other.xml", "nn", &count("doc('other.xml')")), "3"),
    ] {
        assert_eq!(run(ACCUMULATORS, &body), expected, "{body}");
    }
}

#[test]
fn a_rule_cannot_read_its_own_result() {
    for (phase, select, expected) in [
        ("start", "accumulator-before('n')", "XTDE3400"),
        ("start", "accumulator-after('n')", "XTDE3400"),
        ("end", "accumulator-after('n')", "XTDE3400"),
        ("end", "accumulator-before('n')", "7"),
        ("start", "../accumulator-before('n')", "7"),
    ] {
        let declarations = format!(
            r#"<xsl:mode use-accumulators="n"/><xsl:accumulator name="n" initial-value="7">
                 <xsl:accumulator-rule match="a" phase="{phase}" select="{select}"/></xsl:accumulator>"#
        );
        assert_eq!(run(&declarations, &value_of("accumulator-before('n')")), expected, "{phase}: {select}");
    }
}

#[test]
fn a_group_does_not_reach_the_templates_that_a_streamable_instruction_invokes() {
    let rule = "<xsl:template match='a'><xsl:param name='size'/><xsl:value-of select='$size'/>
        <xsl:try select='current-grouping-key()'><xsl:catch>-</xsl:catch></xsl:try></xsl:template>";
    for (streamable, expected) in [("yes", "2-2-"), ("no", "2a2a")] {
        let body = format!(
            "<xsl:source-document href='in.xml' streamable='{streamable}'><xsl:for-each-group select='r/*' group-by='name()'>
               <xsl:apply-templates select='current-group()'><xsl:with-param name='size' select='count(current-group())'/>
               </xsl:apply-templates></xsl:for-each-group></xsl:source-document>"
        );
        assert_eq!(run(rule, &body), expected);
    }
}

#[test]
fn a_stream_is_available_if_it_starts_well() {
    let files = "('other.xml', 'unfinished.xml', 'headless.xml', 'text.xml', 'absent.xml')";
    assert_eq!(run("", &value_of(&format!("{files} ! stream-available(.)"))), "true true false false false");
    assert_eq!(run("", &value_of("stream-available(()), doc-available('unfinished.xml')")), "false false");
}

#[test]
fn a_document_is_read_though_nothing_of_it_is_needed() {
    let body = format!("<xsl:source-document href='unfinished.xml'>{}</xsl:source-document>", value_of("exists(.)"));
    assert_eq!(run("", &body), "FODC0002");
}

#[test]
fn a_backslash_is_blamed_for_a_document_that_is_not_found() {
    assert_eq!(run("", r"<xsl:source-document href='no\such.xml'/>"), "FODC0005");
    assert_eq!(run("", "<xsl:source-document href='no/such.xml'/>"), "FODC0002");
}
