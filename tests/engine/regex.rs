//! Regular expressions.

use crate::support::{Folder, check, xpath};

#[test]
fn patterns_match_as_the_specification_says() {
    for (pattern, flags, matching, other) in [
        ("^[a-z-[aeiou-[u]]]+$", "", "bus", "bas"),
        ("^[^a-c-[x]]$", "", "y", "x"),
        (r"^\i\c*$", "", "a:b-1", "1a"),
        (r"\p{IsGreek}\P{IsBasicLatin}", "", "αé", "αe"),
        (r"^\w\d\s$", "", "+٣\t", "_1 "),
        (r"[^\p{C}]", "", "a", "\u{E000}"),
        ("^.$", "", "😀", "\r"),
        ("^.$", "s", "\r", ""),
        ("^$", "m", "a\n\nb", "a\n"),
        ("\n$", "m", "\n\n", "a\n"),
        ("^[A-Z]+$", "i", "a\u{212A}ı", "İ"),
        ("ϑ", "i", "Θ", "ϴ"),
        (r"\p{Lu}", "i", "A", "a"),
        (r"([md])[aeiou]\1", "i", "Mum", "Mud"),
        (r"^(a)?b\1$", "", "b", "ab"),
        (r"^(a)\10$", "", "aa0", "aa"),
        (r"a b[ ]\ d", "x", "ab 1", "a b 1"),
        ("A. [", "qix", "a. [", "ab ["),
        (r"^\p{L}{2,70000}$", "", "ab", "a"),
        ("^(^|a){2}$", "", "a", "aaa"),
    ] {
        // So many calls that both matchers have their turn.
        let calls =
            format!("(1 to 5000) ! string-join(('{matching}', '{other}') ! matches(., '{pattern}', '{flags}'))");
        assert_eq!(xpath(&format!("distinct-values({calls})")), "truefalse", "{pattern}");
    }
}

#[test]
fn mistakes_are_refused() {
    let patterns =
        r"( ) [ ] [] [^] { a{,1} a{2,1} a** (?i) \ \b \1 (a\1) [\1] [b-a] [a-\d] [--a] [a-[b]c] \p{Cs} \p{IsX}";
    for pattern in patterns.split(' ') {
        assert_eq!(xpath(&format!("matches('', '{pattern}')")), "error FORX0002", "{pattern}");
    }
    check(&[
        ("matches('', 'a', 'g')", "error FORX0001"),
        ("tokenize('', 'a*')", "error FORX0003"),
        ("replace('', 'a', '$')", "error FORX0004"),
        (r"replace('', 'a', '\n')", "error FORX0004"),
    ]);
}

#[test]
fn texts_are_replaced_and_split() {
    check(&[
        ("replace('abcd', '(ab)|(a)', '[$1|$2|$3|$10|$01]')", "[ab|||ab0|ab]cd"),
        (r"replace('aéa', 'a+?', '\$$0\\')", r"$a\é$a\"),
        ("replace('a.b', '.', '$1', 'q')", "a$1b"),
        ("replace('ab', '(a){0}(b)(c){0}', '$1$2$2$3')", "abb"),
        ("string-length(replace(string-join((1 to 20000) ! 'ab'), '(a)(x){0}(b)(y){0}', '$3$2$4'))", "20000"),
        (r"string-join(tokenize(',a, b,', ',\s*'), '|')", "|a|b|"),
        ("count(tokenize('', ',')), tokenize(' a  b ')", "0 a b"),
    ]);
}

#[test]
fn analysis_nests_groups_as_the_pattern_does() {
    for (text, pattern, content) in [
        ("-ab", "(a(x?))(y?)b", "<non-match>-</non-match><match><1>a<2/></><3/>b</match>"),
        ("ab", "((a)|b)+", "<match><2>a</><1>b</></match>"),
    ] {
        let tree = xpath(&format!("analyze-string('{text}', '{pattern}')"));
        let short = tree.replace("group nr=\"", "").replace("group", "").replace('"', "");
        assert!(short.ends_with(&format!(">{content}</analyze-string-result>")), "{tree}");
    }
}

#[test]
fn neither_deep_patterns_nor_long_texts_exhaust_the_stack_or_the_clock() {
    check(&[
        ("matches('a', string-join(((1 to 50000) ! '(', 'a', (1 to 50000) ! ')')))", "true"),
        ("matches('a', string-join(((1 to 32) ! '(x|y*', 'a', (1 to 32) ! ')+')))", "true"),
        (r"matches(string-join((1 to 100000) ! 'ab'), '^(a|b)*a\1?b$')", "true"),
        ("matches(string-join((1 to 100) ! 'a'), '^(a+)+b')", "false"),
    ]);
    let endless = r"matches(string-join((1 to 100) ! 'a'), '^(a+)+\1b')";
    let finished = Folder::with(&[]).tailfold(&["xpath", "--timeout", "0.1", endless]);
    assert!(finished.stderr.contains("longer than its limit"), "{finished:?}");
}
