//! The command: its outputs, its errors and its exit statuses.

use std::fs;
use std::io::Read;

use crate::support::{Folder, stylesheet};

fn folder() -> Folder {
    let main = stylesheet(
        r#"<xsl:param name="n" as="xs:integer" select="1"/><xsl:param name="Q{urn:my}s"/>
<xsl:template match="a"><xsl:value-of select="12 idiv . * $n"/>;</xsl:template>
<xsl:template match="a" mode="other">other</xsl:template>
<xsl:template name="xsl:initial-template"><xsl:value-of select="$n, $my:s"/></xsl:template>
<xsl:template name="stop"><xsl:message terminate="yes">enough</xsl:message></xsl:template>
<xsl:template name="endless"><xsl:value-of select="my:endless(1)"/></xsl:template>
<xsl:function name="my:endless"><xsl:param name="n"/><xsl:sequence select="1 + my:endless($n)"/></xsl:function>"#,
    );
    Folder::with(&[
        ("main.xsl", &main),
        ("wrong.xsl", &stylesheet(r#"<xsl:variable name="v" select="1 +"/>"#)),
        ("0.xml", "<a>0</a>"),
        ("2.xml", "<a>2</a>"),
        ("3.xml", "<a>3</a>"),
        ("more/2.xml", "<a xmlns='urn:a' b='c'/>"),
        ("broken.xml", "<a>\n<b></a>"),
        ("external.xml", "<!DOCTYPE a [<!ENTITY e SYSTEM 'entity.txt'>]><a>&e;</a>"),
        ("entity.txt", "4"),
    ])
}

#[test]
fn commands_print_their_results() {
    let cases: &[(&[&str], &str)] = &[
        (&["run", "main.xsl", "2.xml"], "6;"),
        (&["run", "--param", "n", "-1 - 1", "main.xsl", "--stringparam", "Q{urn:my}s", "'<"], "-2 '&lt;"),
        (&["run", "main.xsl", "2.xml", "--stringparam", "n", "10"], "60;"),
        (&["run", "main.xsl", "2.xml", "--mode", "other"], "other"),
        (&["run", "main.xsl", "3.xml", "2.xml", "3.xml", "--threads", "2"], "4;6;4;"),
        (&["run", "main.xsl", "external.xml", "--load-external", "-o", "-"], "3;"),
        (&["xpath", "1, 'a<', map { 'k': [1, 'x'] }"], "1\na<\nmap{\"k\":[1,\"x\"]}\n"),
        (&["xpath", "--", "-fuzzy:distance('chat', 'act')"], "-3\n"),
        (&["xpath", "()"], ""),
        (&["xpath", "--ns", "p", "urn:a", "/p:a, //@b", "more/2.xml"], "<a xmlns=\"urn:a\" b=\"c\"/>\nb=\"c\"\n"),
        (&["distance", "cowbell", "crowbar"], "4\n"),
        (&["distance", "", "ab", "--weights", "3,1,1"], "6\n"),
        (&["distance", "cat", "dog", "--max", "2"], ""),
        (&["distance", "ca\tt", "cut", "--diff"], "keep\tc\tc\nsubtract\ta\t\nmodify\t\\t\tu\nkeep\tt\tt\n"),
        (&["distance", "a", "ba", "--matrix"], "       b   a\n  [0] [1]  2\na  1   1  [1]\n"),
    ];
    let folder = folder();
    for (arguments, expected) in cases {
        assert_eq!(folder.tailfold(arguments).output(), *expected, "{arguments:?}");
    }
    assert_eq!(folder.tailfold_reading("<a>4</a>", &["run", "main.xsl", "-"]).output(), "3;");
}

#[test]
fn each_kind_of_failure_has_its_status() {
    let endless_loop = "let $f := function($f) { $f($f) } return $f($f)";
    let cases: &[(&[&str], i32, &[&str])] = &[
        (&["run", "main.xsl", "0.xml"], 1, &["FOAR0001", "main.xsl:5:"]),
        (&["run", "main.xsl", "--template", "stop"], 1, &["enough", "XTMM9000"]),
        (&["run", "main.xsl", "--template", "go"], 1, &["XTDE0040", "endless, stop"]),
        (&["run", "main.xsl", "2.xml", "--mode", "none"], 1, &["XTDE0045", "other"]),
        (&["run"], 2, &["STYLESHEET"]),
        (&["run", "-", "-"], 2, &["only once"]),
        (&["run", "main.xsl", "--param", "my:s", "1"], 2, &["Q{uri}local"]),
        (&["run", "main.xsl", "2.xml", "more/2.xml", "-o", "out"], 2, &["would both be written"]),
        (&["xpath", "1", "--max-memory", "lots"], 2, &["500M"]),
        (&["distance", "a", "b", "--weights", "1,2"], 2, &["three whole numbers"]),
        (&["run", "wrong.xsl"], 3, &["XPST0003", "wrong.xsl:4:"]),
        (&["run", "main.xsl", "--param", "n", "1 +"], 3, &["XPST0003", "--param n:1:"]),
        (&["run", "absent.xsl"], 4, &["absent.xsl"]),
        (&["run", "tailfold:absent.xsl"], 4, &["row.xsl"]),
        (&["run", "main.xsl", "broken.xml"], 4, &["broken.xml:2:", "<b></a>"]),
        (&["run", "main.xsl", "external.xml"], 4, &["--load-external"]),
        (&["xpath", "1", "-o", "2.xml/out.txt"], 4, &["cannot write 2.xml/out.txt"]),
        (
            &["run", "main.xsl", "--template", "endless", "--max-memory", "100M"],
            5,
            &["my:endless#1, nested", "--max-memory"],
        ),
        (&["xpath", endless_loop, "--timeout", "0.05"], 5, &["--timeout"]),
    ];
    let folder = folder();
    for (arguments, status, mentions) in cases {
        folder.tailfold(arguments).assert_failure(*status, mentions);
    }
}

#[test]
fn an_error_points_into_its_line_however_long() {
    let stderr = folder().tailfold(&["xpath", &format!("{}\t$é {}", "1 +".repeat(500), "+ 1".repeat(500))]).stderr;
    let lines: Vec<Vec<char>> = stderr.lines().map(|line| line.chars().collect()).collect();
    assert!(stderr.starts_with("error[XPST0008]: ") && stderr.contains("--> <expression>:1:1502\n"), "{stderr}");
    assert_eq!((lines[2].len(), lines[2][lines[3].len() - 2], lines[3].last()), (150, '$', Some(&'^')), "{stderr}");
}

#[test]
fn an_output_file_is_replaced_only_on_success() {
    let folder = folder();
    let count = || fs::read_dir(folder.path(".")).unwrap().count();
    let before = count();
    folder.tailfold(&["run", "main.xsl", "0.xml", "-o", "3.xml"]).assert_failure(1, &[]);
    assert_eq!((folder.read("3.xml").as_str(), count()), ("<a>3</a>", before));
    assert_eq!(folder.tailfold(&["run", "main.xsl", "3.xml", "-o", "3.xml"]).output(), "");
    assert_eq!((folder.read("3.xml").as_str(), count()), ("4;", before));
}

#[cfg(unix)]
#[test]
fn an_output_file_keeps_its_permissions_and_its_links() {
    use std::os::unix::fs::{PermissionsExt, symlink};
    let folder = folder();
    fs::set_permissions(folder.path("3.xml"), fs::Permissions::from_mode(0o640)).unwrap();
    symlink("3.xml", folder.path("link")).unwrap();
    folder.tailfold(&["xpath", "7", "-o", "link"]).output();
    let mode = fs::metadata(folder.path("3.xml")).unwrap().permissions().mode() & 0o777;
    assert_eq!((folder.read("3.xml").as_str(), mode, folder.path("link").is_symlink()), ("7\n", 0o640, true));
}

#[test]
fn one_bad_input_does_not_stop_the_rest() {
    let folder = folder();
    let finished = folder.tailfold(&["run", "main.xsl", "2.xml", "broken.xml", "0.xml", "3.xml", "-o", "out"]);
    finished.assert_failure(4, &["while running broken.xml", "while running 0.xml", "2 of 4 inputs failed"]);
    assert_eq!([folder.read("out/2.xml"), folder.read("out/3.xml")], ["6;", "4;"]);
    assert_eq!(fs::read_dir(folder.path("out")).unwrap().count(), 2);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly() {
    let many = r#"<xsl:template name="xsl:initial-template">
                    <xsl:for-each select="1 to 1000000"><a/></xsl:for-each>
                  </xsl:template>"#;
    let folder = Folder::with(&[("many.xsl", &stylesheet(many))]);
    for arguments in [["xpath", "1 to 1000000"], ["run", "many.xsl"]] {
        let mut child = folder.command(&arguments).spawn().unwrap();
        child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
        let output = child.wait_with_output().unwrap();
        assert_eq!((output.status.code(), output.stderr.len()), (Some(0), 0), "{arguments:?}");
    }
}
