//! Messages name each setting as the interface in use spells it, from one table.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use tailfold::{Annotator, Document, Input, Linker, Settings, Strategy, Stylesheet, Table, XPath};

use crate::help::commands;
use crate::support::{Folder, stylesheet};

const TABLE: &str = "src/model/setting.rs";
const ENDLESS: &str = "let $f := function($f) { $f($f) } return $f($f)";

/// The library's source files, without the command and the tests.
fn sources(folder: &Path) -> Vec<(PathBuf, String)> {
    let paths = fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let paths = paths.filter(|path| !["cli", "tests", "tests.rs"].iter().any(|name| path.ends_with(name)));
    Vec::from_iter(paths.flat_map(|path| match path.extension() {
        None => sources(&path),
        Some(extension) if extension == "rs" => vec![(path.clone(), fs::read_to_string(path).unwrap())],
        Some(_) => Vec::new(),
    }))
}

/// The spellings of the command, of Rust and of Python.
fn rows() -> Vec<[String; 3]> {
    let source = fs::read_to_string(TABLE).unwrap();
    let lines = source.split_once("\nsettings! {").unwrap().1.lines().filter_map(|line| line.strip_suffix(';'));
    let row = |line: &str| serde_json::from_str(&format!("[{}]", line.split_once(':').unwrap().1)).unwrap();
    let rows = Vec::from_iter(lines.map(row));
    assert!(rows.len() > 40);
    rows
}

fn flags(text: &str) -> impl Iterator<Item = &str> {
    // Neither the start of an XML comment nor a variable of CSS is a flag.
    let words = text.split(|c: char| !c.is_alphanumeric() && !"-!(".contains(c));
    let words = words.map(|word| word.trim_start_matches('('));
    words.filter(|word| word.strip_prefix("--").is_some_and(|name| name.starts_with(char::is_lowercase)))
}

#[test]
fn only_the_table_holds_flags() {
    let mut found = Vec::new();
    for (path, source) in [sources("src".as_ref()), sources("python/src".as_ref())].concat() {
        let code = source.lines().filter(|line| !line.trim_start().starts_with("//") && path != Path::new(TABLE));
        found.extend(code.flat_map(flags).map(|flag| format!("{}: {flag}", path.display())));
    }
    assert!(found.is_empty(), "name these through {TABLE}: {found:#?}");
}

#[test]
fn the_command_has_each_flag_of_the_table() {
    let folder = Folder::with(&[]);
    let helps = String::from_iter(commands(&folder).iter().map(|name| folder.tailfold(&[name, "--help"]).output()));
    let known = Vec::from_iter(helps.split([' ', ',', '\n', '[', ']']));
    for [spelling, ..] in rows() {
        for flag in spelling.split(' ').filter(|word| word.starts_with('-')) {
            assert!(known.contains(&flag), "{flag}");
        }
    }
}

#[test]
fn rust_has_each_method_of_the_table() {
    let sources = sources("src".as_ref());
    let blocks = Vec::from_iter(sources.iter().flat_map(|(_, source)| source.split("\nimpl").skip(1)));
    let has = |owner: &str, method: &str| {
        let is_owner = |head: &str| owner.is_empty() || head.split([' ', '<']).any(|word| word == owner);
        let mut blocks = blocks.iter().filter(|block| block.lines().next().is_some_and(is_owner));
        blocks.any(|block| ['(', '<'].iter().any(|next| block.contains(&format!("pub fn {method}{next}"))))
    };
    for [_, spelling, _] in rows() {
        for path in spelling.split(' ').filter_map(|word| word.split('(').next()) {
            if let Some((owner, method)) = path.split_once("::").or_else(|| path.split_once('.')) {
                assert!(has(owner, method), "{path}");
            }
        }
    }
}

#[test]
fn a_limit_is_a_method_to_rust_and_a_flag_to_the_command() {
    let settings = Settings::new().timeout(Duration::from_millis(10));
    let error = XPath::compile(ENDLESS).unwrap().run().settings(&settings).evaluate().unwrap_err();
    let help = "look for a recursion or a loop that never ends, or raise Settings::timeout";
    assert_eq!(error.help(), Some(help));
    assert_eq!(error.to_string().lines().count(), 1);
    assert!(format!("{error:?}").contains(&format!("message: {error}, help: {help}")), "{error:?}");
    let finished = Folder::with(&[]).tailfold(&["xpath", "--timeout", "0.01", ENDLESS]);
    finished.assert_failure(5, &["look for a recursion or a loop that never ends, or raise --timeout\n"]);
}

#[test]
fn a_value_is_written_as_rust_takes_it() {
    let error = Document::parse("{\"a\": 1}").unwrap_err();
    assert!(error.help().unwrap().contains("with Input::format(InputFormat::Json)"), "{error:?}");

    let table = Table::stream("t.csv", &b"a,b\n\xE9,e\n"[..]).encoding("utf-8").unwrap();
    let error = Annotator::new(Strategy::default()).unwrap().annotate_table(table, Vec::new()).unwrap_err();
    assert!(error.help().unwrap().contains("as in Table::encoding(\"windows-1252\"),"), "{error:?}");

    let unused = Input::text(stylesheet("<xsl:template name='my:start'/><xsl:template match='/'/>"));
    let diagnostics = Stylesheet::builder().check([unused], &[]).unwrap();
    let help = "if runs start with it, check with StylesheetBuilder::check(.., &[\"Q{urn:my}start\"])";
    assert_eq!(diagnostics[0].details().help(), Some(help));
}

#[test]
fn the_text_of_users_is_not_respelled() {
    let table = Table::stream("--on.csv", &b"--left,b\nx,y\n"[..]);
    let error = Linker::new().on("--max", "--max").deduplicate(table).write(Vec::new()).unwrap_err();
    assert!(["--on.csv", "--max"].iter().all(|text| error.message().contains(text)), "{error:?}");
}
