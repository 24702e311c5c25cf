//! Command lines in Saxon's spelling.

use crate::support::{Folder, stylesheet};

fn folder() -> Folder {
    let style = stylesheet(
        "<xsl:param name='a'/><xsl:param name='my:b'/>
        <xsl:template match='/'><xsl:value-of select='$a, $my:b'/></xsl:template>
        <xsl:template match='/' mode='m'>mode</xsl:template>
        <xsl:template name='xsl:initial-template'>initial</xsl:template><xsl:template name='t'>named</xsl:template>",
    );
    Folder::with(&[("s.xsl", &style), ("in.xml", "<in>text</in>"), ("a=b", "<in/>"), ("lib/c=d", "<in/>")])
}

#[test]
fn the_command_that_is_offered_does_what_was_meant() {
    let folder = folder();
    for (line, expected) in [
        ("run s.xsl in.xml a=1", "1 "),
        ("-s:in.xml -xsl:s.xsl \"a=it's \\$5\" '{urn:my}b=x=y'", "it's $5 x=y"),
        ("in.xml s.xsl +a=in.xml '?Q{urn:my}b=1 + 1'", "text 2"),
        ("run -xsl:s.xsl -it", "initial"),
        ("-s:in.xml -xsl:s.xsl -it", "initial"),
        ("-xsl:s.xsl -it:t '!omit-xml-declaration=no'", "<?xml version=\"1.0\" encoding=\"UTF-8\"?>named"),
        ("-s:in.xml s.xsl -im:m --stringparam a -s:x", "mode"),
        ("-json:data.json -xsl:s.xsl -it:t", "named"),
    ] {
        std::fs::write(folder.path("data.json"), "{}").unwrap();
        let refused = folder.shell(&format!("$0 {line}"));
        refused.assert_failure(2, &["Saxon's spelling"]);
        let (_, offered) = refused.stderr.trim_end().split_once("write: tailfold").unwrap();
        assert_eq!(folder.shell(&format!("$0{offered}")).output(), expected, "{line}");
    }
    let whole = folder.tailfold(&["-s:in.xml", "-xsl:s.xsl", "-o:out.xml", "-tree:linked"]);
    whole.assert_failure(2, &["write: tailfold run s.xsl in.xml -o out.xml\n", "no counterpart of -tree:linked"]);
}

#[test]
fn what_is_valid_as_it_stands_still_runs() {
    let folder = folder();
    assert_eq!(folder.tailfold(&["run", "s.xsl", "a=b", "--stringparam", "a", "x=y"]).output(), "x=y ");
    assert_eq!(folder.tailfold(&["run", "s.xsl", "c=d", "--path", "lib"]).output(), " ");
    folder.tailfold(&["run", "s.xsl", "--", "e=f"]).assert_failure(4, &["cannot read"]);
    let warned = folder.tailfold(&["run", "s.xsl", "-o:x"]);
    warned.assert_failure(0, &["warning: -o:x writes to a file named ':x'", "tailfold run s.xsl -o x"]);
    assert_eq!(folder.read(":x"), "initial");
}

#[test]
fn a_path_with_a_colon_may_follow_the_output_option_directly() {
    let folder = folder();
    assert_eq!(folder.tailfold(&["run", "s.xsl", "-oC:x"]).stderr, "");
    assert_eq!(folder.read("C:x"), "initial");
}

#[test]
fn a_name_that_is_joined_to_its_value_is_taken_apart() {
    let folder = folder();
    for (line, offered) in [
        ("run s.xsl --stringparam 'a=x y' in.xml", "write: --stringparam a 'x y'\n"),
        ("run s.xsl in.xml --output-param indent=yes", "write: --output-param indent yes\n"),
        ("xpath --var 'Q{urn:my}n=1' 1", "write: --var 'Q{urn:my}n' 1\n"),
    ] {
        folder.shell(&format!("$0 {line}")).assert_failure(2, &[offered]);
    }
    assert_eq!(folder.tailfold(&["xpath", "--var", "Q{u?a=b}n", "1", "$Q{u?a=b}n"]).output(), "1\n");
    assert_eq!(folder.tailfold(&["run", "s.xsl", "--stringparam", "a", "--param", "a=b"]).output(), "--param ");
}
