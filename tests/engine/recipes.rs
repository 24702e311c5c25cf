//! Runs the commands of the guides on the example files, and compares what they print.
#![cfg(unix)]

use std::fs;

use crate::support::Folder;

const RECURSION: &str = include_str!("../../docs/recursion.md");

fn blocks<'a>(page: &'a str, language: &str) -> Vec<&'a str> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.filter_map(|block| block.strip_prefix(language)).collect()
}

/// Gives `check` each command of a page, with what it prints and what the page shows.
fn run_sessions(page: &str, check: impl Fn(&str, &str, &str)) -> Folder {
    let folder = Folder::with(&[]);
    for entry in fs::read_dir(concat!(env!("CARGO_MANIFEST_DIR"), "/stylesheets/examples")).unwrap().map(Result::unwrap)
    {
        fs::copy(entry.path(), folder.path(entry.file_name().to_str().unwrap())).unwrap();
    }
    let page = page.replace("\\\n", "");
    let sessions = blocks(&page, "console");
    assert!(sessions.len() >= 3);
    for step in sessions.iter().flat_map(|session| session.split("\n$ ").skip(1)) {
        let (line, shown) = step.split_once('\n').unwrap_or((step, ""));
        check(line, &folder.shell(&format!(r#"tailfold() {{ "$0" "$@"; }}; {line} 2>&1"#)).output(), shown);
    }
    folder
}

#[test]
fn the_recipes_print_what_the_manual_shows() {
    for page in [include_str!("../../docs/annotate.md"), include_str!("../../docs/link.md")] {
        run_sessions(page, |line, printed, shown| assert_eq!(printed.trim_end(), shown.trim_end(), "{line}"));
    }
}

/// The guide leaves out lines and columns, but keeps the order of the rest.
#[test]
fn the_guide_to_recursion_abridges_what_its_commands_print() {
    let folder = run_sessions(RECURSION, |line, printed, shown| {
        let mut rest = printed.lines();
        for wanted in shown.lines().filter(|wanted| !wanted.is_empty()) {
            let has_its_words = |line: &str| {
                let mut words = line.split_whitespace();
                wanted.split_whitespace().all(|word| words.any(|other| other == word))
            };
            assert!(rest.any(has_its_words), "{line}\ndoes not print\n{wanted}\nin\n{printed}");
        }
    });
    assert_eq!(folder.read("work.svg"), include_str!("../../docs/work.svg"));
}

#[test]
fn the_guide_to_recursion_quotes_its_stylesheet() {
    let words = |text: &str| Vec::from_iter(text.split_whitespace()).join(" ");
    let (stylesheet, quotes) = (words(include_str!("../../stylesheets/examples/paths.xsl")), blocks(RECURSION, "xml"));
    assert!(!quotes.is_empty());
    quotes.into_iter().for_each(|quote| assert!(stylesheet.contains(&words(quote)), "{quote}"));
}
