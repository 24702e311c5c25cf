//! The functions for similarity, edits and suggestions.

use crate::support::{Folder, check, check_on};

#[test]
fn similarity_is_relative_to_the_longer_string() {
    check(&[
        ("fuzzy:similarity('chat', 'cat'), fuzzy:similarity('', ''), fuzzy:similarity('😀', '')", "0.75 1 0"),
        ("fuzzy:similarity((), 'a'), fuzzy:similarity('cat', 'dog', map { 'max': 2 })", ""),
        ("fuzzy:similarity('e\u{301}a', '\u{e9}b', map { 'normalize': true() })", "0.5"),
    ]);
}

#[test]
fn a_diff_has_a_map_for_each_edit() {
    check(&[
        ("fuzzy:diff('chat', 'cuts') ! (?op || ':' || ?from || ?to)", "keep:cc subtract:h modify:au keep:tt add:s"),
        ("fuzzy:diff('', 'a') ! (count(?from), map:size(.))", "0 3"),
        ("fuzzy:diff((), 'a'), fuzzy:diff('', ''), fuzzy:diff('ab', 'cd', map { 'max': 1 })", ""),
        ("fuzzy:diff-tokens(('to', 'be'), ('not', 'to', 'go')) ! (?op, ?to)", "add not keep to modify go"),
        ("fuzzy:diff-tokens('To', 'to', map { 'ignore-case': true() }) ! (?op, ?from, ?to)", "keep To to"),
        ("fuzzy:diff-tokens((), ('a', ''))?op, fuzzy:diff-tokens('a', 'b', map { 'max': 0 })", "add add"),
    ]);
}

#[test]
fn a_matrix_is_an_array_of_arrays() {
    check(&[
        ("fuzzy:matrix('at', 'cat'), fuzzy:matrix('', '')", "[[0,1,2,3],[1,1,1,2],[2,2,2,1]] [[0]]"),
        ("fuzzy:matrix((), 'a'), fuzzy:matrix('a', 'b', map { 'max': 0 })", ""),
    ]);
}

#[test]
fn closest_gives_the_nearest_first_and_ties_in_order() {
    check(&[
        (
            "fuzzy:closest('caat', ('chart', 'coat', 'dog', 'cat', 'coat')) ! (?word, ?distance)",
            "coat 1 cat 1 chart 2 dog 4",
        ),
        ("fuzzy:closest('caat', ('chart', 'coat', 'cat'), map { 'limit': 1 })?diff?op", "keep modify keep keep"),
        ("fuzzy:closest('CAT', ('cut', 'Cat'), map { 'max': 0, 'ignore-case': true() })?word", "Cat"),
        ("fuzzy:closest((), 'a'), fuzzy:closest('a', ())", ""),
        ("fuzzy:closest('a', (1, 2))", "error XPTY0004"),
    ]);
}

#[test]
fn closest_tells_dictionaries_apart() {
    check(&[(
        "let $words := (1 to 40) ! string() return sum(for $round in 1 to 2, $start in 1 to 39 return
           fuzzy:closest('', subsequence($words, $start), map { 'limit': 1 })?word ! xs:integer(.))",
        "1560",
    )]);
    check_on(
        "<l><w>cat</w><w>dog</w></l>",
        &[("for $w in ('dig', 'cot') return fuzzy:closest($w, //w)?word", "dog cat cat dog")],
    );
}

#[test]
fn every_function_takes_the_unit_and_the_preparation_of_text() {
    let words = "let $words := map { 'unit': 'word', 'ignore-case': true() } return";
    check(&[
        (&format!("{words} fuzzy:distance(' To  be', 'to see', $words)"), "1"),
        (&format!("{words} fuzzy:similarity('to be or not', 'to be', $words)"), "0.5"),
        (&format!("{words} fuzzy:diff('To be', 'to see', $words) ! (?op, ?from, ?to)"), "keep To to modify be see"),
        (&format!("{words} fuzzy:matrix('to be', 'be', $words)"), "[[0,1],[1,1],[2,1]]"),
        (&format!("{words} fuzzy:closest('old car', ('old bicycle', 'bold cars'), $words)?distance"), "1 2"),
        (
            &format!("{words} fuzzy:cluster(('a red car', 'a red bicycle', 'ared cars'), 0.4, $words) ! array:size(.)"),
            "2 1",
        ),
        ("fuzzy:distance('🇩🇪e\u{301}', '🇫🇷a', map { 'unit': 'grapheme' })", "2"),
        (
            "fuzzy:distance(' caf\u{E9}\u{A0} noir', 'cafe noir', map { 'ignore-accents': true(), 'normalize-space': true() })",
            "0",
        ),
        ("fuzzy:distance('a', 'b', map { 'unit': 'line' })", "error FORG0001"),
    ]);
    let folder = Folder::with(&[("words", "new york city\n")]);
    let run = |arguments: &[&str]| folder.tailfold(&[arguments, &["--unit", "word", "--diff"]].concat()).output();
    assert_eq!(run(&["distance", "to be", "to see"]), "keep\tto\tto\nmodify\tbe\tsee\n");
    assert!(run(&["suggest", "--dictionary", "words", "old york"]).ends_with("\t2\t[-old-]{+new+} york {+city+}\n"));
}

#[test]
fn every_function_refuses_unknown_options() {
    for name in ["similarity", "diff", "diff-tokens", "matrix", "closest"] {
        check(&[(&format!("fuzzy:{name}((), 'b', map {{ 'maximum': 1 }})"), "error FORG0001")]);
    }
}

#[test]
fn the_glossary_example_asks_what_was_meant() {
    let folder = Folder::with(&[
        ("did-you-mean.xsl", include_str!("../../stylesheets/examples/did-you-mean.xsl")),
        ("glossary.xml", include_str!("../../stylesheets/examples/glossary.xml")),
    ]);
    let expected = "Templates: did you mean template?\nnod: did you mean node or mode?\n\
                    varaible: did you mean variable?\naccumulator: not in the glossary\n";
    assert_eq!(folder.tailfold(&["run", "did-you-mean.xsl", "glossary.xml"]).output(), expected);
}
