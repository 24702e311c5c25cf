//! Checks the assertions of a case against what it gave.

use tailfold::{Error, ItemKind, Settings, Value, XPathBuilder};

use crate::Result;
use crate::canonical::same_xml;
use crate::catalog::Element;
use crate::report::excerpt;

const ERROR_NAMESPACE: &str = "http://www.w3.org/2005/xqt-errors";

/// What a case gave, and the context in which the expressions of its assertions are evaluated.
pub struct Outcome {
    pub result: std::result::Result<Value, Error>,
    pub context: XPathBuilder,
    pub settings: Settings,
}

impl Outcome {
    /// Fails unless the assertion is shown to hold.
    pub fn check(&self, assertion: Element) -> Result<()> {
        let trouble = match self.holds(assertion) {
            Ok(true) => return Ok(()),
            Ok(false) => String::new(),
            Err(error) => format!(" (cannot check: {})", excerpt(&error.to_string())),
        };
        Err(format!("expected {}, got {}{trouble}", excerpt(&describe(assertion)), excerpt(&self.describe())).into())
    }

    /// An error means that the assertion could not be checked, which `not` must not turn into a pass.
    fn holds(&self, assertion: Element) -> Result<bool> {
        let mut parts = assertion.children().map(|part| self.holds(part));
        match (assertion.name(), &self.result) {
            ("all-of", _) => parts.find(|part| !matches!(part, Ok(true))).unwrap_or(Ok(true)),
            ("any-of", _) => {
                let (held, others): (Vec<_>, Vec<_>) = parts.partition(|part| matches!(part, Ok(true)));
                held.into_iter().next().or(others.into_iter().find(Result::is_err)).unwrap_or(Ok(false))
            }
            ("not", _) => Ok(!parts.next().ok_or("<not> is empty")??),
            ("error" | "assert-serialization-error", Err(error)) => has_code(error, assertion),
            ("error", Ok(_)) | (_, Err(_)) => Ok(false),
            (_, Ok(value)) => self.holds_of(value, assertion),
        }
    }

    fn holds_of(&self, value: &Value, assertion: Element) -> Result<bool> {
        let expected = assertion.content()?;
        let is_true = |expression: &str| Ok(self.evaluate(expression, value)?.is_true()?);
        let only = value.get(0).filter(|_| value.len() == 1);
        match assertion.name() {
            "assert" => is_true(&expected),
            "assert-true" => Ok(only.and_then(|item| item.as_bool()) == Some(true)),
            "assert-false" => Ok(only.and_then(|item| item.as_bool()) == Some(false)),
            "assert-empty" => Ok(value.is_empty()),
            "assert-count" => Ok(value.len() == expected.trim().parse::<usize>()?),
            "assert-type" => is_true(&format!("$result instance of {expected}")),
            "assert-deep-eq" => is_true(&format!("deep-equal($result, ({expected}))")),
            "assert-eq" => Ok(only.is_some_and(|item| matches!(item.kind(), ItemKind::Atomic | ItemKind::Node))
                && is_true(&format!("({expected}) ! ($result = . or $result ne $result and . ne .)"))?),
            "assert-permutation" => is_true(&format!(
                "let $expected := ({expected}),
                     $copies := function($item, $items) {{ count($items[deep-equal(., $item)]) }}
                 return count($result) = count($expected)
                     and (every $item in $expected satisfies $copies($item, $result) = $copies($item, $expected))"
            )),
            "assert-string-value" => {
                let actual = value.strings()?.join(" ");
                let normalizes = assertion.flag("normalize-space") == Some(true);
                Ok(actual == expected
                    || normalizes && actual.split_ascii_whitespace().eq(expected.split_ascii_whitespace()))
            }
            "assert-xml" => {
                same_xml(&self.serialize(value)?, &expected, assertion.flag("ignore-prefixes") != Some(true))
            }
            "assert-serialization-error" => {
                self.serialize(value).map_or_else(|error| has_code(&error, assertion), |_| Ok(false))
            }
            "serialization-matches" => {
                let arguments = [&self.serialize(value)?, &expected, assertion.attribute("flags").unwrap_or_default()];
                let matches =
                    self.evaluate("matches($result[1], $result[2], $result[3])", &arguments.into_iter().collect());
                Ok(matches?.is_true()?)
            }
            unknown => Err(format!("<{unknown}> is not understood").into()),
        }
    }

    fn evaluate(&self, expression: &str, result: &Value) -> std::result::Result<Value, Error> {
        let compiled = self.context.clone().variable("result").compile(expression)?;
        compiled.run().settings(&self.settings).variable("result", result).evaluate()
    }

    fn serialize(&self, value: &Value) -> std::result::Result<String, Error> {
        let expression = "serialize($result, map { 'method': 'xml', 'omit-xml-declaration': true() })";
        Ok(self.evaluate(expression, value)?.strings()?.concat())
    }

    fn describe(&self) -> String {
        match &self.result {
            Ok(value) => {
                let items = value.iter().take(40).map(|item| item.serialize().unwrap_or_else(|_| format!("{item:?}")));
                format!("({})", items.collect::<Vec<_>>().join(", "))
            }
            Err(error) => format!("error {}: {}", error.code().unwrap_or("without a code"), error.message()),
        }
    }
}

fn has_code(error: &Error, assertion: Element) -> Result<bool> {
    let code = assertion.required("code")?;
    let (uri, local) = code.strip_prefix("Q{").and_then(|rest| rest.split_once('}')).unwrap_or((ERROR_NAMESPACE, code));
    Ok(code == "*" || (error.code_namespace(), error.code()) == (Some(uri), Some(local)))
}

fn describe(assertion: Element) -> String {
    let parts: Vec<_> = assertion.children().map(describe).collect();
    let detail = match assertion.attribute("code") {
        Some(code) => code.to_owned(),
        None if parts.is_empty() => assertion.content().unwrap_or_default(),
        None => parts.join(", "),
    };
    format!("{}({})", assertion.name().trim_start_matches("assert-"), detail.trim())
}
