//! Folders as the input of `tailfold run`.
#![cfg(target_os = "linux")]

use std::ffi::OsStr;
use std::fs;
use std::os::unix::ffi::OsStrExt;
use std::os::unix::fs::{MetadataExt, PermissionsExt, symlink};
use std::os::unix::process::CommandExt;

use crate::support::{Finished, Folder, binary, skip, stylesheet};

/// `s.xsl` writes the text of its input and a space. Each file holds its own name.
fn folder(names: &str) -> Folder {
    with_body("{.} ", names)
}

fn with_body(body: &str, names: &str) -> Folder {
    let rule = format!(r#"<xsl:output method="text"/><xsl:template match="/" expand-text="yes">{body}</xsl:template>"#);
    let inputs = names.split_whitespace().map(|name| (name, format!("<i>{name}</i>")));
    let files = Vec::from_iter(inputs.chain([("s.xsl", stylesheet(&rule))]));
    Folder::with(&Vec::from_iter(files.iter().map(|(name, text)| (*name, text.as_str()))))
}

fn run(folder: &Folder, arguments: &str) -> Finished {
    folder.shell(&format!(r#""$0" run s.xsl {arguments}"#))
}

/// Every name in and below `top`.
fn tree(folder: &Folder, top: &str) -> String {
    folder.shell(&format!("find {top} -mindepth 1 -printf '%P\n' | LC_ALL=C sort | xargs")).output().trim().to_owned()
}

#[test]
fn the_tree_is_kept() {
    let folder = folder("in/a.xml in/d/a.xml in/d/e/b.v2.xml in/notes/c.txt one.xml more/z.xml");
    run(&folder, "in one.xml more/ -o out --extension html").output();
    assert_eq!(tree(&folder, "out"), "a.html d d/a.html d/e d/e/b.v2.html one.html z.html");
    assert_eq!(folder.read("out/d/a.html"), "in/d/a.xml ");
    for (arguments, top, names) in [
        ("more -o same", "same", "z.xml"),
        ("one.xml -o dotted --extension .txt", "dotted", "one.txt"),
        ("one.xml -o bare --extension ''", "bare", "one"),
    ] {
        run(&folder, arguments).output();
        assert_eq!(tree(&folder, top), names);
    }
}

#[test]
fn globs_choose_the_files_which_come_in_order() {
    let folder = folder("in/b.xml in/a/z.xml in/a.xml in/a/old/y.xml in/c.dita in/.h.xml in/.git/g.xml");
    for (options, names) in [
        ("", "a/old/y.xml a/z.xml a.xml b.xml"),
        ("--include '*.dita' --include b.xml", "b.xml c.dita"),
        ("--include '!old'", "a/z.xml a.xml b.xml"),
        ("--include '/*.xml'", "a.xml b.xml"),
        ("--include 'a/**' --include '!*.xml' --include z.xml", "a/z.xml"),
        ("--include '.git/*' --include '.*.xml'", ".git/g.xml .h.xml"),
        ("--hidden --include '!a/'", ".git/g.xml .h.xml a.xml b.xml"),
    ] {
        assert_eq!(run(&folder, &format!("in {options}")).output().replace("in/", "").trim(), names, "{options}");
    }
    assert_eq!(run(&folder, "in/c.dita in/.git").output(), "in/c.dita in/.git/g.xml ");
}

#[test]
fn the_usual_glob_follows_the_format() {
    let folder = folder("in/a.xml in/b.html in/c.htm");
    #[cfg(feature = "html")]
    assert_eq!(run(&folder, "in --input-format html").output(), "in/b.html in/c.htm ");
    run(&folder, "in --input-format json").assert_failure(4, &["no file in in matches *.json"]);
}

#[test]
fn results_within_the_folder_are_not_taken_for_inputs() {
    let folder = folder("in/a.xml");
    for arguments in ["in -o in --extension txt", "in -o in/out", "in -o ./in/../in/out/"] {
        run(&folder, arguments).output();
    }
    assert_eq!(tree(&folder, "in"), "a.txt a.xml out out/a.xml");
    run(&folder, "in/out/.. -o in --include /a.xml").assert_failure(4, &["it is an input"]);
}

#[test]
fn mistakes_are_found_before_anything_is_written() {
    let folder = folder("in/a.xml in/a.dita other/a.xml bare/a.txt");
    for (arguments, status, mention) in [
        ("in other -o out", 2, "in/a.xml and other/a.xml would both be written to out/a.xml"),
        ("in --include 'a.*' --extension html -o out", 2, "would both be written to out/a.html"),
        ("in --include '[a' -o out", 2, "a [ is not closed"),
        ("in --extension a/b -o out", 2, "no folder in it"),
        ("in --extension html -o -", 2, "-o must name one"),
        ("in -o s.xsl", 4, "s.xsl is not a folder"),
        ("bare -o out", 4, "no file in bare matches *.xml"),
    ] {
        run(&folder, arguments).assert_failure(status, &[mention]);
        assert!(!folder.path("out").exists(), "{arguments}");
    }
    run(&folder, "in bare -o out").assert_failure(0, &["warning: no file in bare"]);
}

#[test]
fn failures_leave_no_folders() {
    let folder = with_body("{if (contains(., 'bad')) then error() else .}", "in/bad/d/a.xml in/good/a.xml");
    run(&folder, "in/bad -o none/out").assert_failure(1, &["while running in/bad/d/a.xml"]);
    run(&folder, "in -o out").assert_failure(1, &["1 of 2 inputs failed"]);
    assert_eq!((folder.path("none").exists(), &*tree(&folder, "out")), (false, "good good/a.xml"));
}

#[test]
fn result_documents_go_beside_their_own_result() {
    let folder =
        with_body(r#"<xsl:result-document href="parts/1.txt">{.}</xsl:result-document>"#, "in/a.xml in/d/a.xml");
    run(&folder, "in -o out").output();
    assert_eq!(tree(&folder, "out"), "d d/parts d/parts/1.txt parts parts/1.txt");
}

#[test]
fn links_to_files_are_read_but_not_out_of_a_sandbox() {
    let folder = folder("in/a.xml far/b.xml box/empty");
    for (target, link) in
        [("a.xml", "in/near.xml"), ("../far/b.xml", "in/out.xml"), (".", "in/loop"), ("../far", "in/d")]
    {
        symlink(target, folder.path(link)).unwrap();
    }
    assert_eq!(run(&folder, "in").output(), "in/a.xml in/a.xml far/b.xml ");
    let confined = run(&folder, "in --sandbox box");
    confined.assert_failure(4, &["outside the sandbox", "while running in/out.xml"]);
    assert_eq!(confined.stdout, "in/a.xml in/a.xml ");
    symlink("self.xml", folder.path("in/self.xml")).unwrap();
    symlink("gone", folder.path("in/broken.xml")).unwrap();
    run(&folder, "in").assert_failure(4, &["in/self.xml", "in/broken.xml", "2 of 5 inputs failed"]);
}

#[test]
fn names_need_not_be_text() {
    let (folder, name) = (folder("in/a.xml"), |bytes| OsStr::from_bytes(bytes));
    fs::rename(folder.path("in/a.xml"), folder.path("in").join(name(b"caf\xE9 #1%41.xml"))).unwrap();
    run(&folder, "in -o out --extension txt").output();
    assert_eq!(fs::read(folder.path("out").join(name(b"caf\xE9 #1%41.txt"))).unwrap(), b"in/a.xml ");
}

#[test]
fn a_folder_that_cannot_be_read_does_not_stop_the_rest() {
    let folder = folder("in/locked/a.xml in/z.xml");
    let permit = |name, mode| fs::set_permissions(folder.path(name), fs::Permissions::from_mode(mode)).unwrap();
    permit("", 0o755);
    permit("in/locked", 0);
    let mut command = folder.command(&["run", "s.xsl", "in"]);
    // Nothing is locked to root.
    if fs::metadata(folder.path("in")).unwrap().uid() == 0 {
        command.uid(65534);
    }
    let output = command.output();
    permit("in/locked", 0o755);
    let Ok(finished) = output.map(Finished::from) else { return skip("another user may not run the command") };
    finished.assert_failure(4, &["cannot read in/locked", "1 of 2 inputs failed"]);
    assert_eq!(finished.stdout, "in/z.xml ");
}

#[test]
fn messages_do_not_garble_the_progress_bar() {
    let folder = with_body("<xsl:message>{.}</xsl:message>", "in/a.xml in/b.xml");
    let line = format!("'{}' run s.xsl in -o out --threads 1", binary());
    let Ok(output) =
        std::process::Command::new("script").args(["-qec", &line, "log"]).current_dir(folder.path("")).output()
    else {
        return skip("script, which makes a terminal, is not installed");
    };
    let shown = Finished::from(output).output();
    assert!(shown.contains("0%  0 of 2 inputs"), "{shown:?}");
    let left = shown.split("\r\n").map(|line| line.rsplit("\r\x1b[K").next().unwrap());
    assert_eq!(Vec::from_iter(left), ["in/a.xml", "in/b.xml", ""]);
}

#[test]
fn the_usual_extension_may_be_in_capitals() {
    let folder = folder("in/a.xml in/B.XML in/C.Htm");
    assert_eq!(run(&folder, "in").output(), "in/B.XML in/a.xml ");
    #[cfg(feature = "html")]
    assert_eq!(run(&folder, "in --html").output(), "in/C.Htm ");
    assert_eq!(run(&folder, "in --include '*.xml'").output(), "in/a.xml ");
    run(&folder, "in --include 'in/*.xml'").assert_failure(4, &["its path from that folder"]);
}
