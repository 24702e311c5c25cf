//! The command: its outputs, its statuses, and stylesheets that share modules.

use serde_json::{Value, json};

use super::root;
use crate::support::{Folder, stylesheet};

const SPARE: &str = r#"<xsl:variable name="spare" select="1"/>"#;

/// The status, and each diagnostic as its file and its code.
fn check(folder: &Folder, arguments: &[&str]) -> (i32, Vec<String>) {
    let finished = folder.tailfold(&[&["check", "--json"], arguments].concat());
    assert_eq!(finished.stderr, "");
    let report: Value = serde_json::from_str(&finished.stdout).unwrap();
    let show = |it: &Value| {
        let file = it["file"].as_str().unwrap().rsplit('/').next().unwrap();
        format!("{file} {}", it["code"].as_str().unwrap_or("-"))
    };
    (finished.status, report["diagnostics"].as_array().unwrap().iter().map(show).collect())
}

#[track_caller]
fn assert_finds(folder: &Folder, arguments: &[&str], status: i32, expected: &[&str]) {
    let (actual, found) = check(folder, arguments);
    assert_eq!((actual, Vec::from_iter(found.iter().map(String::as_str)).as_slice()), (status, expected));
}

fn folder() -> Folder {
    let [clean, warned, wrong] = ["", SPARE, "<a b='{$nope}'/>"].map(|content| stylesheet(&root(content)));
    Folder::with(&[("clean.xsl", &clean), ("warned.xsl", &warned), ("wrong.xsl", &wrong)])
}

#[test]
fn text_and_json() {
    let folder = folder();
    assert_eq!(folder.tailfold(&["check", "clean.xsl"]).output(), "");
    let finished = folder.tailfold(&["check", "warned.xsl"]);
    let expected = r#"warning[unused-variable]: the variable $spare is never used
 --> warned.xsl:4:39
4 | <xsl:template match="/"><xsl:variable name="spare" select="1"/></xsl:template>
  |                                       ^^^^^^^^^^^^

1 warning
"#;
    assert_eq!((finished.status, finished.stdout.as_str(), finished.stderr.as_str()), (0, "", expected));
    let report: Value = serde_json::from_str(&folder.tailfold(&["check", "warned.xsl", "--json"]).output()).unwrap();
    let expected = json!({
        "severity": "warning", "code": "unused-variable", "message": "the variable $spare is never used",
        "file": "warned.xsl", "line": 4, "column": 39, "help": null,
        "range": { "start": { "line": 4, "column": 39 }, "end": { "line": 4, "column": 51 } },
    });
    assert_eq!(report, json!({ "diagnostics": [expected] }));
}

#[test]
fn statuses() {
    let (folder, warning) = (folder(), "warned.xsl unused-variable");
    assert_finds(&folder, &["clean.xsl", "--deny-warnings"], 0, &[]);
    assert_finds(&folder, &["warned.xsl", "--deny-warnings"], 3, &[warning]);
    assert_finds(&folder, &["warned.xsl", "--deny-warnings", "--allow", "hidden-rule,unused-variable"], 0, &[]);
    assert_finds(&folder, &["wrong.xsl", "warned.xsl", "./warned.xsl"], 3, &["wrong.xsl XPST0008", warning]);
    assert_finds(&folder, &["none.xsl", "wrong.xsl"], 4, &["none.xsl FODC0002", "wrong.xsl XPST0008"]);
    assert_finds(&folder, &["warned.xsl", "--max-nesting", "1"], 5, &["warned.xsl XPDY0130"]);
    folder.tailfold(&["check", "clean.xsl", "--allow", "unused"]).assert_failure(2, &["unused-variable"]);
    folder.tailfold_reading(&folder.read("wrong.xsl"), &["check", "-"]).assert_failure(3, &["<stdin>:4:", "1 error\n"]);
}

#[test]
fn a_time_limit_is_a_diagnostic() {
    let endless = "<xsl:variable name='v' static='yes' select='let $f := function($f) { $f($f) } return $f($f)'/>";
    let folder = Folder::with(&[("endless.xsl", &stylesheet(endless))]);
    assert_finds(&folder, &["endless.xsl", "--timeout", "0.2"], 5, &["endless.xsl -"]);
}

#[test]
fn the_output_is_written_despite_errors_but_never_over_a_stylesheet() {
    let folder = folder();
    folder.tailfold(&["check", "wrong.xsl", "-o", "report.txt"]).assert_failure(3, &[]);
    assert!(folder.read("report.txt").starts_with("error[XPST0008]"));
    let before = folder.read("warned.xsl");
    folder.tailfold(&["check", "warned.xsl", "-o", "warned.xsl"]).assert_failure(4, &["warned.xsl"]);
    assert_eq!(folder.read("warned.xsl"), before);
}

#[test]
fn entry_points_and_static_parameters() {
    let declarations = "<xsl:template name='my:go'/><xsl:template match='a' mode='m'/>
        <xsl:param name='debug' static='yes' select='false()'/><xsl:variable name='_v' select='$no' use-when='$debug'/>";
    let folder = Folder::with(&[("s.xsl", &stylesheet(&(root("") + declarations)))]);
    assert_finds(&folder, &["s.xsl"], 0, &["s.xsl unused-template", "s.xsl unused-mode"]);
    let entries = ["s.xsl", "--template", "Q{urn:my}go", "--mode", "m"];
    assert_finds(&folder, &entries, 0, &[]);
    assert_finds(&folder, &[&entries[..], &["--param", "debug", "true()"]].concat(), 3, &["s.xsl XPST0008"]);
}

#[test]
fn shared_modules() {
    let library = format!(
        "<xsl:template name='one'>{SPARE}</xsl:template><xsl:template name='two'/><xsl:template name='none'/>
         <xsl:template name='hook'><xsl:param name='p'/><a b='{{$p}}'/></xsl:template><xsl:template match='a' mode='#all'/>"
    );
    let user = |callee: &str| {
        let overrides = "<xsl:template name='hook'><xsl:param name='p'/>!</xsl:template><xsl:template match='a'/>";
        let start = root(&format!("<xsl:call-template name='{callee}'/>"));
        stylesheet(&format!("<xsl:import href='lib/common.xsl'/>{start}{overrides}"))
    };
    let folder =
        Folder::with(&[("lib/common.xsl", &stylesheet(&library)), ("a.xsl", &user("one")), ("b.xsl", &user("two"))]);
    let spare = "common.xsl unused-variable";
    assert_finds(&folder, &["a.xsl", "b.xsl"], 0, &[spare]);
    assert_finds(&folder, &["a.xsl", "b.xsl", "--named-only"], 0, &[]);
    assert_finds(&folder, &["a.xsl", "b.xsl", "lib/common.xsl"], 0, &[spare, "common.xsl unused-template"]);
    assert_finds(&folder, &["a.xsl", "--sandbox", "lib"], 0, &[spare]);
}
