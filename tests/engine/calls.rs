//! Calls between Rust and a stylesheet, in both directions.

use std::error::Error as _;
use std::io;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use tailfold::{Backend, Error, ErrorKind, Function, Input, Item, Settings, Stylesheet, Value, XPath};

use crate::support::stylesheet;

const FUNCTIONS: &str = "<xsl:param name='step' select='1'/>
    <xsl:function name='my:add'><xsl:param name='n' as='xs:integer'/><xsl:sequence select='$n + $step'/></xsl:function>
    <xsl:function name='my:add' visibility='public'>
      <xsl:param name='a'/><xsl:param name='b'/><xsl:sequence select='$a + $b'/>
    </xsl:function>
    <xsl:function name='my:adder'><xsl:sequence select='function($n) { my:add($n) }'/></xsl:function>
    <xsl:function name='my:loop'><xsl:sequence select='my:loop()'/></xsl:function>
    <xsl:function name='my:twin'/><xsl:function name='other:twin' xmlns:other='urn:other'/>";

fn shown(result: Result<Value, Error>) -> String {
    match result {
        Ok(value) => value.strings().unwrap().join(" "),
        Err(error) => error.code().map_or_else(|| format!("{:?}", error.kind()), str::to_owned),
    }
}

/// Applies these declarations to a small document.
fn run(declarations: &str, settings: &Settings) -> Result<Value, Error> {
    let compiled = Stylesheet::compile(Input::text(stylesheet(declarations)), settings).unwrap();
    compiled.run().input(Input::text("<r><a>1</a><a>2</a></r>")).to_value()
}

fn rule(body: &str) -> String {
    format!("<xsl:template match='/'>{body}</xsl:template>")
}

fn selecting(expression: &str) -> String {
    rule(&format!(r#"<xsl:sequence select="{expression}"/>"#))
}

#[test]
fn any_function_of_a_stylesheet_can_be_called() {
    let compiled = Stylesheet::parse(&stylesheet(FUNCTIONS)).unwrap();
    let call = |name, arguments: &[Value]| shown(compiled.run().call(name, arguments.to_vec()).to_value());
    for name in ["my:add", "Q{urn:my}add", "add"] {
        assert_eq!(Vec::from_iter(compiled.signatures(name).unwrap().iter().map(Vec::len)), [1, 2]);
        assert_eq!([call(name, &[Value::untyped("4")]), call(name, &[4.into(), 4.into()])], ["5", "8"]);
    }
    assert_eq!([call("add", &["4".into()]), call("add", &[]), call("twin", &[])], ["XPTY0004", "XPST0017", "XPST0017"]);
    assert_eq!(call("other:twin", &[]), "");
    assert!(compiled.signatures("my:sum").unwrap_err().help().unwrap().contains("Q{urn:my}add, Q{urn:my}adder"));
    assert_eq!(shown(compiled.run().function("Q{urn:my}add", [4.into()]).to_value()), "XTDE0041");
    let brief = Settings::new().timeout(Duration::from_millis(10));
    assert_eq!(shown(compiled.run().settings(&brief).call("loop", []).to_value()), "Limit");
}

#[test]
fn a_function_item_outlives_its_run_and_its_stylesheet() {
    let compiled = Stylesheet::parse(&stylesheet(FUNCTIONS)).unwrap();
    let adder = compiled.run().parameter("step", 10).call("adder", []).to_value().unwrap().get(0).unwrap();
    drop(compiled);
    let call = |item: &Item, arguments: &[Value]| shown(item.call(arguments.to_vec(), &Settings::new()));
    assert_eq!([call(&adder, &[1.into()]), call(&adder, &[])], ["11", "XPTY0004"]);
    assert_eq!([call(&Item::array(["x"]), &[1.into()]), call(&1.into(), &[])], ["x", "XPTY0004"]);
}

#[test]
fn an_extension_function_sees_the_context_item_of_the_place_that_names_it() {
    let here = Function::with_context("Q{urn:my}here", "function(xs:string) as xs:string", |context, arguments| {
        let item = context.map_or(Ok("none".to_owned()), Item::string_value)?;
        Ok((arguments[0].strings()?.concat() + &item).into())
    });
    let settings = Settings::new().function(&here.unwrap());
    for (declarations, expected) in [
        (selecting("//a/my:here('@')"), "@1 @2"),
        (selecting("(7, 8)[my:here('') = '8']"), "8"),
        (selecting("let $f := 1 ! my:here#1, $g := 2 ! my:here(?) return 3 ! ($f(''), $g(''))"), "1 2"),
        (selecting("//a ! function-lookup(xs:QName('my:here'), 1)('')"), "1 2"),
        (selecting("function() { my:here('') }()"), "none"),
        (selecting("my:here(1)"), "XPTY0004"),
        (
            rule(
                r#"<xsl:for-each select='//a'><xsl:evaluate xpath="'my:here(string())'" context-item='.'/></xsl:for-each>"#,
            ),
            "11 22",
        ),
        ("<xsl:template match=\"a[my:here('') = '2']\">two</xsl:template>".to_owned(), "1 two"),
        (
            "<xsl:template name='t'><xsl:sequence select=\"my:here('')\"/></xsl:template>".to_owned()
                + &rule("<xsl:for-each select='//a'><xsl:call-template name='t'/></xsl:for-each>"),
            "1 2",
        ),
    ] {
        assert_eq!(shown(run(&declarations, &settings)), expected, "{declarations}");
    }
}

#[test]
fn calls_with_effects_are_made_once_and_in_order_on_every_backend() {
    let count = "<xsl:function name='my:count' as='xs:integer'><xsl:param name='n' as='xs:integer'/>
        <xsl:sequence select='if ($n = 0) then 0 else my:count(my:log($n) - 1)'/></xsl:function>
        <xsl:function name='my:pair'><xsl:param name='a'/><xsl:param name='b'/></xsl:function>";
    let cases = [
        (selecting("(1 to 3) ! my:log(7)"), vec![7, 7, 7]),
        (selecting("my:log(1) + my:log(1), 0 * my:log(2), count(my:log(3))"), vec![1, 1, 2, 3]),
        (selecting("//a[. = my:log(1)], //a[. = my:log(2)]"), vec![1, 1, 2, 2]),
        (selecting("let $a := my:log(1), $b := my:log(2), $c := my:log(3) return ($b, $a, $a)"), vec![1, 2, 3]),
        (selecting("let $a := (1 to 3) ! my:log(.) return $a[1]"), vec![1, 2, 3]),
        (selecting("let $a := for-each(1 to 2, my:log#1) return if (*) then 0 else $a"), vec![1, 2]),
        (selecting("let $s := //a return my:pair(($s, my:log(1)), my:log(count($s)))"), vec![1, 2]),
        (selecting("my:log(1)[false()], ((2, 3) ! my:log(.))[1], exists((4, 5) ! my:log(.))"), vec![1, 2, 3, 4, 5]),
        (selecting("head((my:log(1), my:log(2))), subsequence((3, 4) ! my:log(.), 1, 1)"), vec![1, 2, 3, 4]),
        (selecting("//a[my:log(1) = 1][1], some $n in (2, 3) satisfies my:log($n) = 2"), vec![1, 1, 2]),
        (rule("<o><xsl:variable name='v' select='my:log(1)'/><xsl:on-empty select='my:log(2)'/></o>"), vec![1, 2]),
        (selecting("if (*) then my:log(1) else my:log(2), my:count(3)"), vec![1, 3, 2, 1]),
        (
            rule(
                "<xsl:variable name='a' select='my:log(1)'/><xsl:sequence select='my:log(2)'/>
                 <xsl:variable name='b'><b n='{my:log(3)}'/></xsl:variable>",
            ),
            vec![1, 2, 3],
        ),
    ];
    for backend in [Backend::Auto, Backend::Evaluator, Backend::Native, Backend::Plain] {
        for (declarations, expected) in &cases {
            let log = Arc::new(Mutex::new(Vec::new()));
            let shared = log.clone();
            let function = Function::new("Q{urn:my}log", "function(xs:integer) as xs:integer", move |arguments| {
                shared.lock().unwrap().extend(arguments[0].iter().filter_map(|item| item.as_integer()));
                Ok(arguments[0].clone())
            });
            let settings = Settings::new().backend(backend).function(&function.unwrap().with_effects());
            run(&format!("{count}{declarations}"), &settings).unwrap();
            assert_eq!(*log.lock().unwrap(), *expected, "{backend:?}: {declarations}");
        }
    }
}

fn failing(wrap: fn(io::Error) -> Box<dyn std::error::Error + Send + Sync>) -> Function {
    Function::new("Q{urn:my}fail", "function() as item()*", move |_| Err(wrap(io::Error::other("own")))).unwrap()
}

#[test]
fn the_failure_of_a_body_is_the_source_of_the_error() {
    let settings = Settings::new().function(&failing(Into::into));
    let error = run(&selecting("my:fail()"), &settings).unwrap_err();
    assert_eq!(error.clone().source().unwrap().downcast_ref::<io::Error>().unwrap().to_string(), "own");
    assert_eq!(shown(run(&rule("<xsl:try select='my:fail()'><xsl:catch select='1'/></xsl:try>"), &settings)), "1");
    assert!(XPath::compile("error()").unwrap().run().evaluate().unwrap_err().source().is_none());
}

#[test]
fn the_failure_of_an_effect_is_not_passed_over() {
    let unread = selecting("function($a, $b) { $b }(my:fail(), 1)");
    assert_eq!(shown(run(&unread, &Settings::new().function(&failing(Into::into)))), "1");
    assert_eq!(shown(run(&unread, &Settings::new().function(&failing(Into::into).with_effects()))), "FOER0000");
}

#[test]
fn nothing_catches_an_abort() {
    let settings = Settings::new().function(&failing(|cause| Error::abort(cause).into()));
    for declarations in [
        rule("<xsl:try select='my:fail()'><xsl:catch select='1'/></xsl:try>"),
        selecting("function($a, $b) { $b }(my:fail(), 1)"),
        rule("<xsl:message select='my:fail()'/>"),
        "<xsl:template match='a[my:fail()]'/>".to_owned(),
    ] {
        let error = run(&declarations, &settings).unwrap_err();
        assert_eq!(error.kind(), ErrorKind::Cancelled, "{declarations}");
        assert!(error.source().unwrap().is::<io::Error>());
    }
}
