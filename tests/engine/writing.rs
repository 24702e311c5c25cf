//! Nothing is lost or left behind when a run fails, a disk is full or a pipe is closed.
#![cfg(target_os = "linux")]

use crate::support::{Finished, Folder, stylesheet};

const COMMANDS: [&str; 11] = [
    "annotate pairs.xml",
    "annotate pairs.csv",
    "run copy.xsl pairs.xml",
    "xpath . pairs.xml",
    "distance a b",
    "suggest --dictionary words.txt cat",
    "cluster words.txt",
    "explain copy.xsl",
    "compare --strategy native --lengths 3 --budget 0.01",
    "depth --depths 1 --budget 0.01",
    "run copy.xsl --template parts",
];

fn folder() -> Folder {
    let copy = r#"<xsl:mode on-no-match="shallow-copy"/>
        <xsl:param name="then" select="'1'"/>
        <xsl:template name="parts">
          <xsl:for-each select="1 to 100">
            <xsl:result-document href="new/parts/{.}.xml"><part/></xsl:result-document>
          </xsl:for-each>
          <xsl:result-document href="words.txt">replaced</xsl:result-document>
          <xsl:evaluate xpath="$then"/>
        </xsl:template>"#;
    Folder::with(&[
        ("pairs.xml", "<pair><a>chat</a><b>act</b></pair>"),
        ("pairs.csv", "a,b\nchat,act\n"),
        ("words.txt", "cat\n"),
        ("copy.xsl", &stylesheet(copy)),
    ])
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!((folder.path("").read_dir().unwrap().count(), &*folder.read("words.txt")), (4, "cat\n"));
}

#[test]
fn a_full_disk_is_an_error_that_leaves_nothing_behind() {
    let folder = folder();
    for command in COMMANDS {
        folder.shell(&format!(r#""$0" {command} > /dev/full"#)).assert_failure(4, &["No space left"]);
        folder.shell(&format!(r#"ulimit -f 0; "$0" {command} -o out"#)).assert_failure(4, &["too large"]);
        assert_untouched(&folder);
    }
}

#[test]
fn a_closed_pipe_ends_every_command_quietly() {
    let folder = folder();
    for command in COMMANDS.into_iter().chain(["run copy.xsl pairs.xml pairs.xml"]) {
        let (_, writer) = std::io::pipe().unwrap();
        Finished::from(folder.command(&Vec::from_iter(command.split(' '))).stdout(writer).output().unwrap()).output();
    }
}

#[test]
fn result_documents_appear_only_if_the_run_succeeds() {
    let folder = folder();
    let run = |then| {
        folder.shell(&format!(r#"ulimit -n 50; "$0" run copy.xsl --template parts --stringparam then '{then}'"#))
    };
    run("error()").assert_failure(1, &["FOER0000"]);
    assert_untouched(&folder);
    assert_eq!(run(r#"count(uri-collection("."))"#).output(), "4");
    assert_eq!([folder.read("new/parts/100.xml"), folder.read("words.txt")], ["<part/>", "replaced"]);
}

#[test]
fn the_output_may_be_the_input() {
    for command in COMMANDS {
        let Some(file) = command.split(' ').find(|word| word.starts_with("pairs.") || *word == "words.txt") else {
            continue;
        };
        let folder = folder();
        let expected = folder.shell(&format!(r#""$0" {command}"#)).output();
        folder.shell(&format!(r#""$0" {command} -o {file}"#)).output();
        assert_eq!(folder.read(file), expected);
    }
}
