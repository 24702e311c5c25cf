//! `fuzzy:link`, `fuzzy:duplicates` and their example.

use crate::each_backend::check_values;
use crate::support::Folder;

const PEOPLE: &str = r#"
    <xsl:variable name="people">
      <p id="1" town="Leeds"><name>Ann Lee</name><street>High Street</street></p>
      <p id="2" town="York"><name>Anne Lee</name><street>High Street</street></p>
      <p id="3" town="leeds"><name>Ann Lee</name></p>
      <p id="4"><name>Ann Lee</name><street>Low Road</street></p>
    </xsl:variable>
    <xsl:variable name="name" select="function($p) { $p/name }"/>
    <xsl:variable name="street" select="function($p) { $p/street }"/>
    <xsl:variable name="town" select="function($p) { $p/@town }"/>
    <xsl:variable name="ids" select="function($links) { $links ! (?left/@id || ?right/@id) }"/>"#;

#[track_caller]
fn check(cases: &[(&str, &str)]) {
    for (expression, expected) in cases {
        check_values(PEOPLE, &[(&expression.replace("fuzzy:", "Q{urn:tailfold:fuzzy}"), expected)]);
    }
}

#[test]
fn links_follow_the_left_items_with_the_best_first() {
    let link = |options| {
        let links = format!("fuzzy:link(('abcd', '', 'abcx'), ('abxx', 'abcx', '', 'abcy'), map {{ {options} }})");
        links + " ! (?left || '=' || ?right || ':' || ?similarity)"
    };
    check(&[
        (&link(""), "abcx=abcx:1"),
        (&link("'min-similarity': 0.75"), "abcd=abcx:0.75 abcd=abcy:0.75 abcx=abcx:1 abcx=abxx:0.75 abcx=abcy:0.75"),
        (&link("'min-similarity': 0, 'limit': 1"), "abcd=abcx:0.75 abcx=abcx:1"),
        (&link("'min-similarity': 0, 'max': 0"), "abcx=abcx:1"),
        (&link("'min-similarity': 0.5, 'one-to-one': true()"), "abcd=abcy:0.75 abcx=abcx:1"),
        ("fuzzy:link('Lee Ann', 'ann lee', map { 'metric': 'token-sort', 'ignore-case': true() })?similarity", "1"),
    ]);
}

#[test]
fn links_hold_the_items_themselves() {
    check(&[
        ("fuzzy:link($people/p[1]/name, $people/p[2]/name) ! (?left is $people/p[1]/name, ?right/../@id)", "true 2"),
        ("fuzzy:link(12, 12e0) ! (?left instance of xs:integer, ?right instance of xs:double)", "true true"),
        (
            "fuzzy:link(map { 'n': 'a', 'id': 7 }, ['a', 8], map { 'on': function($m) { $m?n }, 'on-right': function($a) { $a(1) } }) ! (?left?id, ?right(2))",
            "7 8",
        ),
        ("fuzzy:link(1 to 2, 'b', map { 'on': ['a', 'b'], 'on-right': () })?left", "2"),
    ]);
}

#[test]
fn an_empty_right_side_is_not_a_search_for_duplicates() {
    check(&[
        ("count(fuzzy:link(('a', 'a'), ())), count(fuzzy:link((), 'a')), count(fuzzy:duplicates(()))", "0 0 0"),
        ("count(fuzzy:link(('a', 'a'), ('a', 'a'))), count(fuzzy:duplicates(('a', 'a')))", "4 1"),
        ("$ids(fuzzy:duplicates($people/p, map { 'on': $name }))", "13 14 12 23 24 34"),
        ("$ids(fuzzy:duplicates($people/p, map { 'on': $name, 'one-to-one': true() }))", "13 24"),
    ]);
}

#[test]
fn fields_are_averaged_and_blocks_must_be_equal() {
    check(&[
        ("fuzzy:link($people/p[1], $people/p[@id = (2, 3)], map { 'on': ($name, $street) })?similarity", "1 0.9375"),
        ("$ids(fuzzy:duplicates($people/p, map { 'on': $name, 'block': $town }))", ""),
        ("$ids(fuzzy:duplicates($people/p, map { 'on': $name, 'block': $town, 'ignore-case': true() }))", "13"),
        (
            "$ids(fuzzy:link($people/p, $people/p[1], map { 'on': $name, 'block': $town, 'block-right': function($p) { 'York' } }))",
            "21",
        ),
    ]);
}

#[test]
fn closest_heeds_the_least_similarity() {
    let closest = |options| format!("fuzzy:closest('abcd', ('xyz', 'ab', 'abcdef'), map {{ {options} }})?index");
    check(&[
        (&closest("'min-similarity': 0.5"), "2 3"),
        (&closest("'min-similarity': 0.6, 'limit': 1"), "3"),
        (&closest("'min-similarity': 0.8, 'metric': 'token-sort'"), "3"),
        (&closest("'min-similarity': 0, 'metric': 'token-sort', 'limit': 2"), "3 2"),
        ("fuzzy:distance('a', 'b', map { 'min-similarity': 85 })", "FORG0001"),
    ]);
}

#[test]
fn wrong_options_and_items_are_errors() {
    check(&[
        ("fuzzy:distance('a', 'b', map { 'min-similarity': 0.5, 'on': $name, 'one-to-one': true() })", "1"),
        ("fuzzy:link('a', 'a', map { 'min-similarity': 85 })", "FORG0001"),
        ("fuzzy:link('a', 'a', map { 'min-similarity': number('x') })", "FORG0001"),
        ("fuzzy:link('a', 'a', map { 'min_similarity': 0.5 })", "FORG0001"),
        ("fuzzy:link('a', 'a', map { 'on-right': ($name, $street) })", "FORG0001"),
        ("fuzzy:link('a', 'a', map { 'block-right': $town })", "FORG0001"),
        ("fuzzy:link('a', 'a', map { 'on': 'name' })", "XPTY0004"),
        ("fuzzy:link('a', 'a', map { 'on': concat#2 })", "XPTY0004"),
        ("fuzzy:duplicates($people/p, map { 'on': function($p) { $p/* } })", "XPTY0004"),
        ("fuzzy:duplicates(map { 'name': 'a' })", "FOTY0014"),
    ]);
}

#[test]
fn the_limits_hold() {
    let run = |expression, limit: [&str; 2]| Folder::with(&[]).tailfold(&["xpath", expression, limit[0], limit[1]]);
    let all_pairs = "count(fuzzy:duplicates((1 to 200000) ! 'a'))";
    run(all_pairs, ["--max-memory", "100M"]).assert_failure(5, &["memory"]);
    let none_kept =
        "count(fuzzy:duplicates(1 to 200000, map { 'min-similarity': 0, 'limit': 1, 'metric': 'jaro-winkler' }))";
    run(none_kept, ["--timeout", "0.5"]).assert_failure(5, &["--timeout"]);
}

#[test]
fn the_example_finds_the_customers() {
    let path = |name| format!("{}/stylesheets/examples/{name}", env!("CARGO_MANIFEST_DIR"));
    let output = Folder::with(&[]).tailfold(&["run", &path("link-customers.xsl"), &path("orders.xml")]).output();
    assert_eq!(output, "Lovelace, born 1815: 60\nGödel, born 1906: 30\nNot found: Alan Turing\n");
}
