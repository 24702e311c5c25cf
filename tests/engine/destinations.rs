//! What a path may stand for, and which files a run may replace.
#![cfg(target_os = "linux")]

use std::fs;
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown, symlink};
use std::os::unix::process::CommandExt;

use tailfold::{Document, ErrorKind, Input, Settings, Stylesheet};

use crate::support::{Finished, Folder, skip, stylesheet};

/// `s.xsl` runs `body` on any input or none. `a.xml` and `b.xml` hold their own names.
fn folder(body: &str) -> Folder {
    let template = format!(
        r#"<xsl:import href="module.xsl"/><xsl:output method="text"/>
           <xsl:template match="/" name="xsl:initial-template" expand-text="yes">{body}</xsl:template>"#
    );
    Folder::with(&[
        ("s.xsl", &stylesheet(&template)),
        ("module.xsl", &stylesheet("")),
        ("a.xml", "<i>a</i>"),
        ("b.xml", "<i>b</i>"),
    ])
}

fn result(href: &str, text: &str) -> String {
    format!(r#"<xsl:result-document href="{href}">{text}</xsl:result-document>"#)
}

/// Every name below the folder, besides the four that it starts with.
fn new_names(folder: &Folder) -> String {
    let old = ["./s.xsl", "./module.xsl", "./a.xml", "./b.xml"];
    let all = folder.shell("find . -mindepth 1 | sort").output();
    Vec::from_iter(all.lines().filter(|name| !old.contains(name)).map(|name| &name[2..])).join(" ")
}

#[test]
fn an_empty_result_beside_result_documents_makes_no_file_in_a_folder() {
    let folder = folder(&result("{.}.txt", "{.}"));
    for arguments in ["a.xml -o ./", "a.xml -o a.xml", "a.xml b.xml -o .", "a.xml -o out/"] {
        folder.shell(&format!(r#""$0" run s.xsl {arguments}"#)).output();
    }
    assert_eq!((&*new_names(&folder), &*folder.read("a.xml")), ("a.txt b.txt out out/a.txt", "<i>a</i>"));
}

#[test]
fn a_folder_takes_the_result_documents_of_a_run_without_input() {
    let (quiet, talkative) = (folder(&result("one", "1")), folder(&(result("one", "1") + "more")));
    quiet.tailfold(&["run", "s.xsl", "-o", "out/"]).output();
    talkative.tailfold(&["run", "s.xsl", "-o", "out/"]).assert_failure(4, &["names a folder"]);
    assert_eq!([new_names(&quiet), new_names(&talkative)], ["out out/one", ""]);
}

#[test]
fn no_input_is_replaced_unless_it_is_named() {
    let reading = "{unparsed-text('b.xml')}".to_owned() + &result("b.xml", "new");
    for (body, arguments, input) in [
        ("new", "a.xml -o .", "a.xml"),
        ("", "a.xml b.xml -o ./", "b.xml"),
        (&result("a.xml", "new"), "a.xml", "a.xml"),
        (&result("soft", "new"), "a.xml", "a.xml"),
        (&result("hard", "new"), "a.xml", "a.xml"),
        (&result("b.xml", "new"), "a.xml b.xml --threads 1", "b.xml"),
        (&result("module.xsl", "new"), "", "module.xsl"),
        (&result("s.xsl", "new"), "a.xml -o out", "s.xsl"),
        (&reading, "", "b.xml"),
        (&("{unparsed-text-available('b.xml')}".to_owned() + &reading), "", "b.xml"),
        (&result("a.xml", "new"), "- < a.xml", "a.xml"),
        (&result("b.xml", "new"), r#"--param p 'doc("b.xml")'"#, "b.xml"),
    ] {
        let folder = folder(body);
        symlink("a.xml", folder.path("soft")).unwrap();
        fs::hard_link(folder.path("a.xml"), folder.path("hard")).unwrap();
        let before = folder.read(input);
        folder.shell(&format!(r#""$0" run s.xsl {arguments}"#)).assert_failure(4, &["it is an input"]);
        assert_eq!((folder.read(input), &*new_names(&folder)), (before, "hard soft"), "{body} {arguments}");
    }
    let folder = Folder::with(&[("p.xml", "<pair><a>x</a><b>y</b></pair>")]);
    let compare = r#""$0" compare p.xml --strategy native --budget 0.01 --json ./p.xml"#;
    folder.shell(compare).assert_failure(4, &["it is an input"]);
}

#[test]
fn a_text_that_is_only_tested_for_is_no_input() {
    let folder = folder(&result("b.xml", "{unparsed-text-available('b.xml')}"));
    folder.tailfold(&["run", "s.xsl"]).output();
    assert_eq!(folder.read("b.xml"), "true");
}

#[test]
fn an_input_of_a_batch_does_not_read_the_result_of_another() {
    let folder = folder("{if (. = 'b') then unparsed-text('out/a.xml') else .}");
    folder.shell(r#""$0" run s.xsl a.xml b.xml -o out --threads 1"#).assert_failure(1, &["both read and written"]);
}

#[test]
fn a_file_keeps_its_extended_attributes() {
    let (folder, mut value) = (folder("new"), [0; 4]);
    if rustix::fs::setxattr(folder.path("b.xml"), "user.tag", b"kept", rustix::fs::XattrFlags::empty()).is_err() {
        return skip("the temporary folder has no extended attributes");
    }
    folder.tailfold(&["run", "s.xsl", "-o", "b.xml"]).output();
    rustix::fs::getxattr(folder.path("b.xml"), "user.tag", &mut value).unwrap();
    assert_eq!((&value, &*folder.read("b.xml")), (b"kept", "new"));
}

#[test]
fn the_library_replaces_no_input_either() {
    let folder = folder(&result("a.xml", "new"));
    let (compiled, input) = (Stylesheet::from_file(folder.path("s.xsl")).unwrap(), Input::file(folder.path("a.xml")));
    let document = Document::read(input.clone(), &Settings::new()).unwrap();
    for run in [compiled.run().input(input), compiled.run().document(&document)] {
        assert_eq!(run.base_output_path(folder.path("out")).to_text().unwrap_err().kind(), ErrorKind::Output);
    }
    assert_eq!(folder.read("a.xml"), "<i>a</i>");
}

#[test]
fn of_two_inputs_that_want_one_file_the_later_fails() {
    for (href, kept, names) in
        [("index", "out/index", "out out/a.xml out/index"), ("b.xml", "out/b.xml", "out out/a.xml out/b.xml")]
    {
        let folder =
            folder(&format!("{{.}}<xsl:if test=\". = 'a' or '{href}' = 'index'\">{}</xsl:if>", result(href, "{.}")));
        folder.shell(r#""$0" run s.xsl a.xml b.xml -o out"#).assert_failure(1, &["XTDE1490", "running b.xml"]);
        assert_eq!((&*folder.read(kept), &*new_names(&folder)), ("a", names));
    }
}

#[test]
fn inputs_may_agree_on_a_file() {
    let folder = folder(&("{.}".to_owned() + &result("style.css", "p")));
    folder.shell(r#""$0" run s.xsl a.xml b.xml -o out"#).output();
    assert_eq!(["out/a.xml", "out/b.xml", "out/style.css"].map(|name| folder.read(name)), ["a", "b", "p"]);
}

#[test]
fn two_spellings_of_a_path_are_one_result() {
    for (other, output) in [("d//f", "-"), ("link/f", "-"), ("soft", "-"), ("hard", "-"), ("g", "soft")] {
        let folder = folder(&(result("d/f", "one") + &result(other, "two")));
        folder.shell("mkdir d; printf old > d/f; ln -s d link; ln -s d/f soft; ln d/f hard").output();
        folder.tailfold(&["run", "s.xsl", "-o", output]).assert_failure(1, &["XTDE1490"]);
        assert_eq!((&*folder.read("d/f"), &*new_names(&folder)), ("old", "d d/f hard link soft"), "{other}");
    }
}

#[test]
fn a_run_that_fails_at_its_end_replaces_nothing() {
    let too_long = format!("z/{}", "n".repeat(300));
    for last in ["new/file/below", &too_long] {
        let results = ["kept", "linked", "new/file", last].map(|href| result(href, "new"));
        let folder = folder(&(results.concat() + "new"));
        folder.shell("printf old | tee kept linked > main; ln linked other").output();
        folder.tailfold(&["run", "s.xsl", "-o", "main"]).assert_failure(4, &["cannot write"]);
        assert_eq!(["kept", "linked", "main"].map(|name| folder.read(name)), ["old"; 3]);
        assert_eq!(new_names(&folder), "kept linked main other");
    }
    let folder = Folder::with(&[("p.csv", "a,b\nx,y\n"), ("out", "old")]);
    let annotate = format!(r#""$0" annotate p.csv -o out --summary {too_long}"#);
    folder.shell(&annotate).assert_failure(4, &["cannot write"]);
    assert_eq!(folder.read("out"), "old");
}

#[test]
fn a_descriptor_is_written_through() {
    for number in [1, 2, 7] {
        let folder = folder(&(result("side", "beside") + "2"));
        symlink(format!("/proc/self/fd/{number}"), folder.path("link")).unwrap();
        let run = format!(r#"printf 1 >&{number}; "$0" run s.xsl -o link"#);
        folder.shell(&format!("printf 0 > log; {{ {run}; printf 3 >&{number}; }} {number}>> log")).output();
        assert_eq!([folder.read("log"), folder.read("side")], ["0123", "beside"]);
        let unlinked = format!("exec 8> gone 9< gone; rm gone; {{ {run}; }} {number}>&8; cat <&9");
        assert_eq!(folder.shell(&unlinked).output(), "12");
        assert!(folder.path("link").is_symlink());
    }
    let folder = folder("2");
    let between = r#"ln -s /proc/self/fd/1 link; { printf 1; "$0" run s.xsl -o link; printf 3; } > log; cat log"#;
    assert_eq!(folder.shell(between).output(), "123");
    assert_eq!(folder.shell(r#"mkfifo pipe; cat pipe & "$0" run s.xsl -o pipe; wait; test -p pipe"#).output(), "2");
}

#[test]
fn links_and_missing_folders_lead_to_the_file() {
    let folder = folder("new");
    folder.shell("ln -s far/target dangling; printf 'old and long' > one; ln one two").output();
    for path in ["dangling", "one", "a/b/c"] {
        folder.tailfold(&["run", "s.xsl", "-o", path]).output();
    }
    assert_eq!(["far/target", "two", "a/b/c"].map(|name| folder.read(name)), ["new"; 3]);
    assert!(folder.path("dangling").is_symlink());
    folder.tailfold(&["xpath", "1", "-o", "missing/."]).assert_failure(4, &["directory"]);
}

/// Root may write anywhere, so it has another user make the attempt.
#[test]
fn a_file_keeps_its_owner_and_mode_also_in_a_read_only_folder() {
    let folder = folder("new");
    let (is_root, file) = (fs::metadata(folder.path("")).unwrap().uid() == 0, folder.path("d/f"));
    folder.shell(r#"mkdir d; printf old > d/f; chmod 640 d/f; chmod 755 .; cp "$0" copy"#).output();
    if is_root {
        chown(&file, Some(1234), Some(4321)).unwrap();
    }
    let traits = || fs::metadata(&file).map(|it| (it.uid(), it.gid(), it.mode())).unwrap();
    let before = traits();
    folder.tailfold(&["run", "s.xsl", "-o", "d/f"]).output();
    assert_eq!((traits(), &*folder.read("d/f")), (before, "new"));

    let set_mode = |mode| fs::set_permissions(folder.path("d"), fs::Permissions::from_mode(mode)).unwrap();
    let mut owner = std::process::Command::new(folder.path("copy"));
    owner.args(["xpath", "1", "-o", "d/f"]).current_dir(folder.path("")).uid(before.0);
    set_mode(0o555);
    let finished = Finished::from(owner.output().unwrap());
    set_mode(0o755);
    finished.output();
    assert_eq!((traits(), &*folder.read("d/f")), (before, "1\n"));
}
