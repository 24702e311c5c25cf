//! The settings of a run beside those that its stylesheet was compiled with.

use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use tailfold::{Annotator, Cancellation, ErrorKind, Function, Input, Settings, Stylesheet, Transform, XPath};

use crate::support::{Folder, stylesheet};

const RULES: &str = "<xsl:template name='xsl:initial-template' match='/'>
      <r><xsl:value-of select=\"unparsed-text-available('../outside.txt')\"/></r>
    </xsl:template>
    <xsl:template name='endless'><xsl:call-template name='endless'/></xsl:template>
    <xsl:template name='deep'><r><xsl:call-template name='deep'/></r></xsl:template>
    <xsl:function name='my:zero'><xsl:param name='a'/><xsl:param name='b'/><xsl:sequence select='0'/></xsl:function>";

fn listening() -> (Settings, Receiver<String>) {
    let (sender, warnings) = mpsc::channel();
    (Settings::new().on_warning(move |text| drop(sender.send(text.to_owned()))), warnings)
}

fn compiled(settings: &Settings) -> Stylesheet {
    Stylesheet::compile(Input::text(stylesheet(RULES)), settings).unwrap()
}

fn sandboxed(settings: Settings) -> (Stylesheet, Folder) {
    let folder = Folder::with(&[("outside.txt", ""), ("inside/main.xsl", &stylesheet(RULES))]);
    let settings = settings.sandbox(folder.path("inside")).unwrap();
    (Stylesheet::compile(Input::file(folder.path("inside/main.xsl")), &settings).unwrap(), folder)
}

fn function() -> Function {
    Function::new("Q{urn:my}one", "function() as xs:integer", |_| Ok(1.into())).unwrap()
}

#[track_caller]
fn assert_warned(warnings: &Receiver<String>, subjects: &[&str]) {
    let given = Vec::from_iter(warnings.try_iter());
    assert!(given.len() == subjects.len() && given.iter().zip(subjects).all(|(a, b)| a.contains(b)), "{given:?}");
}

#[test]
fn one_limit_is_set_and_the_sandbox_stays() {
    let (settings, warnings) = listening();
    let (compiled, _folder) = sandboxed(settings);
    let (cancellation, long) = (Cancellation::new(), Duration::from_secs(600));
    let run = compiled.run().timeout(long).max_memory(1 << 30).max_depth(100).cancellation(&cancellation);
    assert_eq!(run.adjust(|settings| settings.on_message(|_| {})).to_text().unwrap(), "<r>false</r>");
    assert_eq!(compiled.run().settings(&compiled.settings().clone().timeout(long)).to_text().unwrap(), "<r>false</r>");
    assert_warned(&warnings, &[]);

    let failure = |run: Transform| run.to_text().unwrap_err();
    assert!(
        failure(compiled.run().template("endless").timeout(Duration::from_millis(10))).message().contains("longer")
    );
    assert!(failure(compiled.run().template("deep").max_memory(8 << 20)).message().contains("8 MB"));
    assert!(failure(compiled.run().template("deep").max_depth(77)).message().contains("77"));
    cancellation.cancel();
    assert_eq!(failure(compiled.run().template("endless").cancellation(&cancellation)).kind(), ErrorKind::Cancelled);
}

#[test]
fn an_evaluation_keeps_its_other_settings_too() {
    let (settings, zone) =
        (Settings::new().implicit_timezone(60).unwrap(), XPath::compile("implicit-timezone()").unwrap());
    assert_eq!(zone.run().settings(&settings).max_depth(9).evaluate().unwrap().strings().unwrap(), ["PT1H"]);
    let endless = XPath::compile("let $f := function($f) { $f($f) } return $f($f)").unwrap();
    assert_eq!(endless.run().timeout(Duration::from_millis(10)).evaluate().unwrap_err().kind(), ErrorKind::Limit);
}

#[test]
fn losing_the_sandbox_is_a_warning_for_whoever_listens() {
    let ((at_compilation, early), (at_run, late)) = (listening(), listening());
    let (confined, _folder) = sandboxed(at_compilation);
    assert_eq!(confined.run().settings(&Settings::new()).to_text().unwrap(), "<r>true</r>");
    assert_warned(&early, &["sandbox"]);
    confined.run().settings(&at_run).to_text().unwrap();
    assert_warned(&late, &["sandbox"]);
    compiled(&at_run).run().then(&confined).to_text().unwrap();
    assert_warned(&late, &["main.xsl: the stylesheet was compiled with a sandbox"]);
    let annotator = Annotator::with_function(&confined, "zero").unwrap().select("/p").left(".").right(".");
    annotator.settings(&at_run).annotate(Input::text("<p>a</p>"), Vec::new()).unwrap();
    assert_warned(&late, &["sandbox"]);
    assert_warned(&early, &[]);
}

#[test]
fn a_setting_of_the_compiler_is_a_warning_only_if_it_comes_too_late() {
    let (plain, warnings) = listening();
    for (settings, subject) in [
        (plain.clone().tail_calls(false), "tail calls"),
        (plain.clone().assertions(false), "assertions"),
        (plain.clone().xinclude_in_stylesheets(true), "XInclude"),
        (plain.clone().function(&function()), "Q{urn:my}one#0"),
        (plain.clone().on_profile(drop), "profile"),
        (plain.clone().on_trace(1, drop), "trace"),
    ] {
        let (usual, special) = (compiled(&plain), compiled(&settings));
        usual.run().settings(&settings).then(&usual).to_text().unwrap();
        assert_warned(&warnings, &[subject]);
        let harmless = [
            special.run(),
            special.run().settings(&settings),
            special.run().settings(&plain),
            special.run().then(&usual),
            usual.run().settings(&settings).then(&special),
        ];
        harmless.into_iter().for_each(|run| drop(run.to_text().unwrap()));
        assert_warned(&warnings, &[]);
    }
    compiled(&plain).run().adjust(|settings| settings.tail_calls(true).assertions(true)).to_text().unwrap();
    assert_warned(&warnings, &[]);
    compiled(&plain.clone().tail_calls(false)).run().adjust(|settings| settings.tail_calls(true)).to_text().unwrap();
    assert_warned(&warnings, &["tail calls"]);
}

#[test]
fn a_function_counts_as_the_same_only_if_it_is() {
    let ((plain, warnings), own) = (listening(), function());
    let (stylesheet, expression) =
        (compiled(&plain.clone().function(&own)), XPath::builder().function(&own).compile("1"));
    for (given, subjects) in [(own, &[][..]), (function(), &["one#0"])] {
        let settings = plain.clone().function(&given);
        stylesheet.run().settings(&settings).to_text().unwrap();
        assert_warned(&warnings, subjects);
        expression.as_ref().unwrap().run().settings(&settings).evaluate().unwrap();
        assert_warned(&warnings, subjects);
    }
}

#[test]
fn an_expression_warns_of_what_only_stylesheets_have() {
    let (plain, warnings) = listening();
    let settings = plain.tail_calls(false).assertions(false).function(&function()).on_profile(drop);
    XPath::compile("1").unwrap().run().settings(&settings).evaluate().unwrap();
    assert_warned(&warnings, &["tail calls", "profile"]);
}

#[test]
fn the_commands_give_no_such_warning() {
    let nested = stylesheet(
        r#"<xsl:param name='p'/><xsl:template name='xsl:initial-template'>
             <xsl:sequence select="transform(map { 'stylesheet-location': 'main.xsl' })?output"/></xsl:template>"#,
    );
    let folder = Folder::with(&[("main.xsl", &stylesheet(RULES)), ("nested.xsl", &nested)]);
    for line in [
        "run nested.xsl --then main.xsl --sandbox . --no-tail-calls --profile --param p 1",
        "run nested.xsl --no-tail-calls --trace t.json --param p 1",
        "trace 1 --import nested.xsl --no-tail-calls --param p 1",
    ] {
        let finished = folder.tailfold(&Vec::from_iter(line.split(' ')));
        assert!(finished.status == 0 && !finished.stderr.contains("warning"), "{line}: {}", finished.stderr);
    }
}
