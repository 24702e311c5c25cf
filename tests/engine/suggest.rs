//! `tailfold suggest`.

use std::fs;

use crate::support::{Finished, Folder};

const WORDS: &str = "chart\ncoat\ncat\nCafé\ndog\n";

fn suggest(folder: &Folder, stdin: &str, arguments: &[&str]) -> Finished {
    folder.tailfold_reading(stdin, &[&["suggest", "--dictionary", "words"], arguments].concat())
}

#[test]
fn options_choose_the_suggestions() {
    let folder = Folder::with(&[("words", WORDS)]);
    let cases: [(&[&str], &str); 7] = [
        (&["caat", "xyzzy", "dog"], "caat\tcoat\t1\ncaat\tcat\t1\ncaat\tchart\t2\ndog\tdog\t0\n"),
        (&["caat", "--limit", "1"], "caat\tcoat\t1\n"),
        (&["cat", "--max", "0"], "cat\tcat\t0\n"),
        (&["caat", "--weights", "3,1,3"], "caat\tcat\t1\n"),
        (&["cafe\u{301}", "--max", "0", "--ignore-case", "--normalize"], "cafe\u{301}\tCafé\t0\n"),
        (&["hdig", "--diff"], "hdig\tdog\t2\t[-h-]d[-i-]{+o+}g\n"),
        (&["d\to\ng", "--diff"], "d\\to\\ng\tdog\t2\td[-\\t-]o[-\\n-]g\n"),
    ];
    for (arguments, expected) in cases {
        assert_eq!(suggest(&folder, "", arguments).output(), expected, "{arguments:?}");
    }
}

#[test]
fn threads_keep_the_order_of_standard_input() {
    let words: String = (0..1000).map(|number| format!("{number}\n")).collect();
    let expected: String = words.lines().map(|word| format!("{word}\t{word}\t0\n")).collect();
    let folder = Folder::with(&[("words", &words)]);
    assert_eq!(suggest(&folder, &words, &["--limit", "1", "--threads", "3", "-o", "out"]).output(), "");
    assert_eq!(folder.read("out"), expected);
}

#[test]
fn lists_are_read_as_people_save_them() {
    let (folder, text) = (Folder::with(&[]), "\u{feff}Café \r\n\r\n \r\nCafé\r\nx");
    let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [text.as_bytes(), &utf16, b"Caf\xE9\rx\r"] {
        fs::write(folder.path("words"), bytes).unwrap();
        assert_eq!(suggest(&folder, "\u{feff}Cafe\r\n\r\n", &[]).stdout, "Cafe\tCafé\t1\n");
    }
}

#[test]
fn a_bad_dictionary_leaves_the_output_alone() {
    let folder = Folder::with(&[("words", "\n"), ("out", "before")]);
    suggest(&folder, "", &["cat", "-o", "out"]).assert_failure(4, &["has no words"]);
    folder.tailfold(&["suggest", "--dictionary", "absent", "cat", "-o", "out"]).assert_failure(4, &["absent"]);
    folder.tailfold(&["suggest", "--dictionary", "-"]).assert_failure(2, &["standard input"]);
    assert_eq!(folder.read("out"), "before");
}

#[test]
fn distance_compares_as_suggest_does() {
    let arguments = ["distance", "CAFÉ", "cafe\u{301}", "--ignore-case", "--normalize"];
    assert_eq!(Folder::with(&[]).tailfold(&arguments).output(), "0\n");
}
