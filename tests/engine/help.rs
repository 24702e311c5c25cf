//! The examples in the help, the completions and the manual page.

use std::process::Command;

use crate::support::{Folder, binary, skip, stylesheet};

/// The commands that the help lists.
pub fn commands(folder: &Folder) -> Vec<String> {
    let help = folder.tailfold(&["--help"]).output();
    let listed = help.lines().skip_while(|line| *line != "Commands:").skip(1).take_while(|line| !line.is_empty());
    let names = listed.filter_map(|line| line.split_whitespace().next()).filter(|name| *name != "help");
    let names = Vec::from_iter(names.map(str::to_owned));
    assert!(names.iter().any(|name| name == "run"), "{help}");
    names
}

fn has(program: &str) -> bool {
    let is_there = Command::new(program).arg("--version").output().is_ok();
    if !is_there {
        skip(&format!("{program} is missing"));
    }
    is_there
}

#[test]
fn every_command_ends_its_help_with_examples_that_work() {
    let style =
        "<xsl:param name='title'/><xsl:template match='/'><p><xsl:value-of select='$title'/></p></xsl:template>";
    let sum = "<xsl:function name='my:sum'>
        <xsl:param name='n'/><xsl:sequence select='if ($n = 0) then 0 else $n + my:sum($n - 1)'/></xsl:function>";
    let people = "name,city\nAnn Lee,Leeds\nAnne Lee,Leeds\n";
    let folder = Folder::with(&[
        ("style.xsl", &stylesheet(style)),
        ("clean.xsl", &stylesheet("<xsl:mode on-no-match='shallow-copy'/>")),
        ("sum.xsl", &stylesheet(sum)),
        ("in.xml", "<list><item id='7'/></list>"),
        ("pages/one.xml", "<page/>"),
        ("scan.xml", "<scan><line><truth>a</truth><ocr>o</ocr></line></scan>"),
        ("page.html", "<p><a href=next.html>next"),
        ("data.json", r#"{"items": [{"name": "tea"}]}"#),
        ("pairs.csv", "typed,meant\nteh,the\n"),
        ("orders.csv", people),
        ("customers.csv", people),
        ("words.txt", "spelling\nspilling\n"),
    ]);
    for command in commands(&folder).into_iter().chain([String::new()]) {
        let help = folder.shell(&format!("$0 {command} --help")).output();
        let (_, examples) = help.rsplit_once("\nExamples:\n").unwrap_or_else(|| panic!("{command} has no examples"));
        let lines = Vec::from_iter(examples.lines().map(str::trim).filter(|line| !line.starts_with('#')));
        assert!(!lines.is_empty(), "{command}");
        for line in lines.iter().filter(|line| cfg!(feature = "html") || !line.contains("page.html")) {
            assert!(line.starts_with(&format!("tailfold {command}")), "{line}");
            let finished = folder.shell(&line.replacen("tailfold", "$0", 1));
            assert!(finished.status == 0 && !finished.stderr.contains("warning:"), "{line}: {finished:?}");
        }
    }
}

#[test]
fn bash_completes_commands_options_values_and_paths() {
    if !has("bash") {
        return;
    }
    let folder = Folder::with(&[("my style.xsl", "")]);
    let offered = |words: &str| {
        let script = format!(
            r#"source <("$0" completions bash); COMP_WORDS=(tailfold {words}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _tailfold tailfold "${{COMP_WORDS[-1]}}" "${{COMP_WORDS[-2]}}"; printf '%s|' "${{COMPREPLY[@]}}""#
        );
        let output = Command::new("bash").args(["-c", &script, &binary()]).current_dir(folder.path("")).output();
        String::from_utf8(output.unwrap().stdout).unwrap()
    };
    assert_eq!(offered("ann"), "annotate|");
    assert_eq!(offered("run --stringp"), "--stringparam|");
    assert_eq!(offered("run --backend n"), if cfg!(feature = "native") { "native|" } else { "|" });
    assert_eq!(offered("run --package my"), "my style.xsl|");
    assert_eq!(offered("run --template my"), "my|");
    for shell in ["elvish", "fish", "powershell", "zsh"] {
        assert!(folder.tailfold(&["completions", shell]).output().contains("stringparam"), "{shell}");
    }
}

#[test]
fn the_manual_page_has_every_option_of_every_command() {
    if !has("groff") {
        return;
    }
    let folder = Folder::with(&[]);
    let page = folder.shell("$0 man | groff -man -ww -Tascii -P-cbou -rLL=400n -rHY=0").output();
    for command in commands(&folder) {
        let (_, rest) = page.split_once(&format!("\nTAILFOLD {}\n", command.to_uppercase())).expect(&command);
        let section = rest.split("\nTAILFOLD ").next().unwrap();
        let help = folder.tailfold(&[&command, "--help"]).output();
        let declarations = help.lines().map(str::trim).filter(|line| line.starts_with('-'));
        let options = declarations.filter_map(|line| line.split([' ', '.']).find(|word| word.starts_with("--")));
        for wanted in options.chain(help.lines().last().map(str::trim)) {
            assert!(section.contains(wanted), "{command} lacks {wanted}");
        }
    }
}

#[test]
fn a_closed_pipe_ends_them_quietly() {
    let folder = Folder::with(&[]);
    for arguments in [&["man"][..], &["completions", "zsh"]] {
        let (reader, writer) = std::io::pipe().unwrap();
        drop(reader);
        let output = folder.command(arguments).stdout(writer).output().unwrap();
        assert_eq!((output.status.code(), output.stderr), (Some(0), Vec::new()));
    }
}
