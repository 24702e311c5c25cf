//! The regular expressions of Java, which Saxon's flag `;j` asks for, and those of EXSLT.

use crate::support::{Folder, check, xpath};

const EXSLT: &str = "Q{http://exslt.org/regular-expressions}";

/// Each pattern and its flags, a text, and that text with brackets round the matches.
const JAVA: &[(&str, &str, &str, &str)] = &[
    (r"\bcat\b", "", "cat cats", "[cat] cats"),
    (r"\Ba", "", "a ba", "a b[a]"),
    (r"\Aa|b\z|c\Z", "", "aabcc\n", "[a]abc[c]\n"),
    ("a$", "", "a\na\n", "a\n[a]\n"),
    ("^a$", "m", "a\na\r\na", "[a]\na\r\n[a]"),
    ("^", "m", "a\nb\n", "[]a\n[]b\n"),
    (".+", "", "a\rb\nc", "[a\rb]\n[c]"),
    (r"\d+(?= kg)", "", "12 kg 7 cm", "[12] kg 7 cm"),
    (r"a(?!b|c$)", "", "ab ac ac", "ab [a]c ac"),
    (r"(?<=é|x{2,3})a", "", "a éa xa xxa", "a é[a] xa xx[a]"),
    (r"(?<!\d\.?)a", "", "a 1a 1.a .a", "[a] 1a 1.a .[a]"),
    (r"(?<=^b*)a", "", "bbaa", "bb[a]a"),
    (r"(?=(a+))\1b", "", "aab", "[aab]"),
    ("a++a|b?+b|c", "", "aabc", "aab[c]"),
    ("(?>a|ab)c", "", "abc ac", "abc [ac]"),
    (r"(?<twice>\w)\k<twice>", "", "hello", "he[ll]o"),
    (r"(a)?b\1", "", "b aba", "b [aba]"),
    ("(?i)a(?-i)b|((?i)c)d|(?i:e)f", "", "Ab AB Cd CD Ef EF", "[Ab] AB [Cd] CD [Ef] EF"),
    ("[é-ëk]", "i", "ÉK\u{212A}", "É[K]\u{212A}"),
    (r"(é)\1", "iu", "Éé", "[Éé]"),
    ("(?x) a \\  [b c] # no more\n d", "", "a bd a  d", "[a bd] a  d"),
    (r"\Q.*\\E+|\\Q", "", r".*\\ \Q", r"[.*\\] [\Q]"),
    (r"\x41\u00E9\x{1F600}\uD83D\uDE00\0101\cI\#", "", "Aé😀😀A\t#", "[Aé😀😀A\t#]"),
    (r"\w+|\d|\s", "", "a_1é٣\u{A0}", "[a_1]é٣\u{A0}"),
    (r"(?U)\b\w+\b", "", "été 1", "[été] [1]"),
    (r"\h\R", "", "\u{A0}\r\n", "[\u{A0}\r\n]"),
    (r"\p{Upper}\p{Punct}\P{Alpha}", "", "A$é É$1", "[A$é] É$1"),
    (r"\p{javaLowerCase}\pL\p{IsAlphabetic}", "", "éÉß", "[éÉß]"),
    (r"\p{InGreek}\p{IsCyrillic}\p{sc=Han}", "", "αя東", "[αя東]"),
    ("[a-z&&[^aeiou]]+", "", "strong", "[str]o[ng]"),
    ("[^a[b-d]]|[]-]", "", "acx]", "ac[x][]]"),
];

#[test]
fn java_patterns_match_as_in_saxon() {
    for (pattern, flags, text, expected) in JAVA {
        // So many calls that each matcher has its turn. An expression's text would lose its carriage returns.
        let text = format!("translate('{}', '¶', codepoints-to-string(13))", text.replace('\r', "¶"));
        let calls = format!("(1 to 2000) ! replace({text} || substring('', .), '{pattern}', '[$0]', '{flags};j')");
        assert_eq!(xpath(&format!("distinct-values({calls})")), *expected, "{pattern}");
    }
}

#[test]
fn every_function_takes_java_patterns() {
    check(&[
        (r"matches('a b', 'a\b', '!'), matches('A', 'a', 'i;n'), matches('a.', '.\Q', 'q;j')", "true true false"),
        ("tokenize('aBcD', '(?=[A-Z])', ';j')", "a Bc D"),
        (r"replace('ab', '(?<first>a)(b)', '$2${first}$12\n\$', ';j')", "baa2n$"),
        ("replace('a', 'a', '$1', ';j')", "error FORX0004"),
        ("analyze-string('abc', '(?<=(a))(b)(?=(c))', ';j')//text() ! (name(..) || .)", "non-matcha groupb non-matchc"),
        ("matches('', 'a', ';z')", "error FORX0001"),
        ("matches('', 'a', 'u')", "error FORX0001"),
    ]);
}

#[test]
fn mistakes_and_what_is_not_supported_are_refused() {
    let patterns = r"( ) [ [] [^] [a&& [&&] { a{,1} a** (?z) (?-d) (?<1>a) (?<a>)(?<a>) (?#a) \ \y \G \X \N{A} \b{g} \1
        (a\1) \k<a> \k [b-a] [\b] \x4 \x{110000} \x{ \uD83D \u+123 \08 \c \p \p{X} \p{InX} \p{javaX} \E";
    for pattern in patterns.split_whitespace() {
        assert_eq!(xpath(&format!("matches('', '{pattern}', ';j')")), "error FORX0002", "{pattern}");
    }
}

#[test]
fn a_runaway_pattern_stops_at_the_time_limit() {
    for pattern in ["(?=(a+)+b)", "(?<=(a*)*b)", "(?>(a|a)+b)"] {
        let call = format!("matches(string-join((1 to 99) ! 'a'), '{pattern}', ';j')");
        Folder::with(&[]).tailfold(&["xpath", "--timeout", "0.2", &call]).assert_failure(5, &["time"]);
    }
}

#[test]
fn exslt_has_the_patterns_of_python_and_javascript() {
    for (call, expected) in [
        (r"test('AB-204', '^[a-z]{2}-\d+$', 'gi')", "true"),
        (r"test('AB', 'ab')", "false"),
        (r"test((), '^$')", "true"),
        (r"test('été_', '^\w+\b\Z')", "true"),
        (r"test('é', '(?a)\w')", "false"),
        (r"test('a{b}[&', 'a{b}[[&&]{,2}$')", "true"),
        (r"test('aaA', '(?P<x>a)(?#again)(?P=x)\101')", "true"),
        (r"test('a', 'a', 'z')", "error FORX0001"),
        (r"test('a', '(')", "error FORX0002"),
        (r"match('ab 12 cd 34', '(x)?(\w+) (\d+)') ! (name() || ':' || .)", "match:ab 12 match: match:ab match:12"),
        (r"match('ab 12 cd 34', '(\d)\d', 'g') ! string()", "12 34"),
        (r"match('a', 'b')", ""),
        (r"replace('a1b2', '\d', '', '')", "ab2"),
        (r"replace('abxc', 'x*', 'g', '-')", "-a-b--c-"),
        (r"replace('ab', '(?<x>a)(b)', '', '\2\g<x>\g<0>|$2$<x>$&|$3$$\\\.')", r"baab|baab|$3$\\."),
        (r"replace('a', 'a', '', '\1')", "error FORX0004"),
    ] {
        assert_eq!(xpath(&format!("{EXSLT}{call}")), expected, "{call}");
    }
}
