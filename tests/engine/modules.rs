//! Stylesheets of many modules, which are read ahead on a second thread.

use std::sync::mpsc;
use std::thread;

use tailfold::{Error, Input, Settings, Stylesheet};

use crate::support::{Folder, stylesheet};

const COUNT: usize = 6;

/// `main.xsl` imports `1.xsl` and onwards. Each has a rule that writes its number and goes on to the next match.
fn modules(alter: impl Fn(usize, String) -> String) -> Folder {
    let imports: String = (1..=COUNT).map(|number| format!("<xsl:import href='{number}.xsl'/>")).collect();
    let folder = Folder::with(&[("main.xsl", &stylesheet(&imports)), ("in.xml", "<a/>")]);
    for number in 1..=COUNT {
        let module = stylesheet(&format!("<xsl:template match='a'>{number}<xsl:next-match/></xsl:template>"));
        std::fs::write(folder.path(&format!("{number}.xsl")), alter(number, module)).unwrap();
    }
    folder
}

fn run(folder: &Folder, settings: &Settings) -> Result<String, Error> {
    let compiled = Stylesheet::builder().settings(settings).compile(Input::file(folder.path("main.xsl")))?;
    compiled.run().input(Input::file(folder.path("in.xml"))).to_text()
}

#[test]
fn modules_that_are_read_ahead_keep_their_precedence() {
    // The leading space earns a warning, which shows where each was read.
    let folder = modules(|_, module| format!(" <?xml version='1.0'?>{module}"));
    let (sender, readers) = mpsc::channel();
    let settings =
        Settings::new().leading_space(true).on_warning(move |_| sender.send(thread::current().id()).unwrap());
    assert_eq!(run(&folder, &settings).unwrap(), "654321");
    let are_elsewhere: Vec<_> = readers.try_iter().map(|reader| reader != thread::current().id()).collect();
    assert_eq!(are_elsewhere, [true; COUNT]);
}

#[test]
fn a_resolver_is_asked_on_the_callers_thread() {
    let (sender, askers) = mpsc::channel();
    let settings = Settings::new().resolver(move |_| {
        sender.send(thread::current().id()).unwrap();
        None
    });
    assert_eq!(run(&modules(|_, module| module), &settings).unwrap(), "654321");
    assert_eq!(askers.try_iter().collect::<Vec<_>>(), [thread::current().id(); COUNT + 2]);
}

#[test]
fn the_first_fault_in_document_order_is_reported() {
    let (ill_formed, not_xslt) = ("<a>", "<a/>");
    for (second, fifth, code) in [(not_xslt, ill_formed, "XTSE0150"), (ill_formed, not_xslt, "XTSE0165")] {
        let folder = modules(|number, module| match number {
            2 => second.into(),
            5 => fifth.into(),
            _ => module,
        });
        let error = run(&folder, &Settings::new()).unwrap_err();
        assert_eq!(error.code(), Some(code));
        assert!(error.file().unwrap().ends_with("2.xsl"), "{error}");
    }
}

#[test]
fn a_long_list_of_modules_keeps_its_precedence() {
    let folder = modules(|_, module| module);
    let imports: String = (0..3 * COUNT).map(|turn| format!("<xsl:import href='{}.xsl'/>", turn % COUNT + 1)).collect();
    std::fs::write(folder.path("main.xsl"), stylesheet(&imports)).unwrap();
    assert_eq!(run(&folder, &Settings::new()).unwrap(), "654321".repeat(3));
}
