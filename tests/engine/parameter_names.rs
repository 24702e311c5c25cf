//! The warning for a parameter that no stylesheet declares.

use crate::support::{Folder, stylesheet};

fn folder() -> Folder {
    let main = "<xsl:import href='base.xsl'/><xsl:param name='title'/><xsl:param name='my:colour'/>
        <xsl:param name='debug' static='yes' select='0'/><xsl:variable name='width' select='1'/>";
    let old = "<xsl:stylesheet version='1.0' xmlns:xsl='http://www.w3.org/1999/XSL/Transform'/>";
    Folder::with(&[
        ("main.xsl", &stylesheet(main)),
        ("base.xsl", &stylesheet("<xsl:param name='lang'/><xsl:param name='width'/>")),
        ("next.xsl", &stylesheet("<xsl:param name='footer'/>")),
        ("old.xsl", old),
        ("a.xml", "<a/>"),
        ("b.xml", "<b/>"),
    ])
}

#[test]
fn an_undeclared_name_is_warned_of_once_with_advice() {
    let folder = folder();
    for (name, advice) in [
        ("titel", "did you mean title?"),
        ("LANG", "did you mean lang?"),
        ("colour", "did you mean Q{urn:my}colour?"),
        ("width", "$width is an xsl:variable"),
        ("footer", "so its value is not used\n"),
    ] {
        for command in [
            "run main.xsl a.xml b.xml",
            "xpath --import main.xsl 1 a.xml b.xml",
            "trace --import main.xsl 1 --beside 2",
            "compare --import main.xsl --design one 1 --sizes 1",
        ] {
            let finished = folder.shell(&format!("$0 {command} --param {name} 1 --stringparam {name} 2"));
            finished.assert_failure(0, &[&format!("warning: the stylesheet declares no parameter {name}"), advice]);
            assert_eq!(finished.stderr.matches("warning").count(), 1, "{command}");
        }
    }
}

#[test]
fn a_name_that_any_stage_declares_is_taken_in_silence() {
    let folder = folder();
    let names = "--param title 1 --param Q{}lang 1 --param debug 1 --param Q{urn:my}colour 1 --param footer 1";
    folder.shell(&format!("$0 run main.xsl a.xml --then next.xsl {names}")).output();
    let warned = folder.shell("$0 run main.xsl a.xml --then next.xsl --param foter 1");
    warned.assert_failure(0, &["no stylesheet declares a parameter foter", "did you mean footer?"]);
    folder.shell("$0 xsltproc --param any 1 old.xsl a.xml").output();
}
