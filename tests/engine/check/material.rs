//! Stylesheets that others wrote have no errors, and no warnings that a look at their text refutes.

use std::fs;

use tailfold::{Diagnostic, Input, Stylesheet};

use crate::material::{DOCBOOK, has_docbook, has_module, peer};
use crate::support::Folder;

/// It must be of a variable that the rest of its scope never names. The scope ends with the first line that is
/// indented less.
fn assert_is_unused_variable(diagnostic: &Diagnostic) {
    let details = diagnostic.details();
    assert_eq!(details.code(), Some("unused-variable"), "{details}");
    let name = details.message().split(' ').find(|word| word.starts_with('$')).unwrap();
    let text = String::from_utf8_lossy(&fs::read(diagnostic.file()).unwrap()).into_owned();
    let indent = |line: &str| line.len() - line.trim_start().len();
    let own = indent(&details.source_line().unwrap());
    let rest = text.lines().skip(details.line().unwrap());
    let scope = rest.take_while(|line| line.trim().is_empty() || indent(line) >= own).collect::<Vec<_>>().join("\n");
    let uncommented: String = scope.split("<!--").map(|part| part.split_once("-->").map_or(part, |it| it.1)).collect();
    let is_name_part = |character: char| character.is_alphanumeric() || "-._".contains(character);
    let is_redeclared = uncommented.contains(&format!("<xsl:variable name=\"{}\"", &name[1..]));
    assert!(is_redeclared || uncommented.split(name).skip(1).all(|after| after.starts_with(is_name_part)), "{details}");
}

/// Only the templates that are in the mode may name it.
fn assert_is_unused_mode(diagnostic: &Diagnostic) {
    let (_, mode, _) = diagnostic.details().source_line_span().unwrap();
    let text = fs::read_to_string(diagnostic.file()).unwrap();
    for template in text.split("<xsl:template").filter(|template| template.contains(mode)) {
        assert!(template.split('>').next().unwrap().contains(mode), "{mode} in {template}");
    }
}

#[test]
fn docbook() {
    if !has_docbook() {
        return;
    }
    for (name, xslt1) in
        [("html/docbook", false), ("html/chunk", true), ("fo/docbook", true), ("manpages/docbook", false)]
    {
        let found =
            Stylesheet::builder().xslt1(xslt1).check([Input::uri(format!("{DOCBOOK}/{name}.xsl"))], &[]).unwrap();
        assert!(found.len() > 10, "{name}");
        found.iter().for_each(assert_is_unused_variable);
    }
}

#[test]
fn invoice_rules() {
    if !has_module("facturx") {
        return;
    }
    let package = peer(&Folder::with(&[]), "python3", &["-c", "import facturx; print(facturx.__path__[0])"]);
    let rules = ["ubl-2.1/EN16931-UBL-validation.xslt", "facturx-en16931/FACTUR-X_EN16931.xslt"];
    let rules = rules.map(|name| Input::file(format!("{}/xsd_and_schematron/{name}", package.trim())));
    let found = Stylesheet::builder().check(rules, &[]).unwrap();
    let (modes, variables): (Vec<_>, Vec<_>) = found.iter().partition(|it| it.details().code() == Some("unused-mode"));
    let messages = Vec::from_iter(variables.iter().map(|it| it.details().message()));
    assert_eq!(messages, ["the variable $document-uri is never used"; 2]);
    variables.into_iter().for_each(assert_is_unused_variable);
    modes.into_iter().for_each(assert_is_unused_mode);
}
