//! Takes the body of a function `f:f($n, $s)`, and calls it on each backend. They must agree.
#![no_main]

use std::time::UNIX_EPOCH;

use tailfold::{Backend, ErrorKind, Input, Stylesheet, Value, XPath};

const ARGUMENTS: [&str; 5] = ["7, 1", "3, 1 to 9", "4, 0.5e0", "-2, ()", "9223372036854775806, (3, -1)"];

libfuzzer_sys::fuzz_target!(|body: &str| {
    // These differ from run to run.
    if ["generate-id", "random"].iter().any(|name| body.contains(name)) {
        return;
    }
    let text = format!(
        r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:f="urn:f"
             xmlns:xs="http://www.w3.org/2001/XMLSchema" xmlns:math="http://www.w3.org/2005/xpath-functions/math">
           <xsl:function name="f:f" visibility="public">
             <xsl:param name="n"/><xsl:param name="s"/><xsl:sequence select="{}"/>
           </xsl:function></xsl:stylesheet>"#,
        body.replace('&', "&amp;").replace('<', "&lt;").replace('"', "&quot;")
    );
    let settings = tailfold_fuzz::confined().current_time(UNIX_EPOCH).expect("it is in range");
    let Ok(stylesheet) = Stylesheet::compile(Input::text(text), &settings) else { return };
    for arguments in ARGUMENTS {
        let values = XPath::compile(&format!("[{arguments}]")).and_then(|array| array.run().evaluate());
        let values = values.ok().and_then(|array| array.get(0)?.members()).expect("the expression is right");
        let call = |backend| {
            let run = stylesheet.run().settings(&settings.clone().backend(backend));
            let result = run.function("Q{urn:f}f", values.clone()).to_value();
            result.as_ref().map(outline).map_err(|error| (error.kind(), error.code().map(str::to_owned)))
        };
        let results = [Backend::Native, Backend::Evaluator, Backend::Plain].map(call);
        if results.iter().any(|result| matches!(result, Err((ErrorKind::Limit, _)))) {
            return;
        }
        let [native, evaluated, plain] = results;
        assert_eq!(native, evaluated, "f:f({arguments})");
        assert_eq!(evaluated, plain, "f:f({arguments})");
    }
});

fn outline(value: &Value) -> String {
    format!("{} items: {:?}", value.len(), Vec::from_iter(value.iter().take(100)))
}
