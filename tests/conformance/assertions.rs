//! Checks the assertions of a case against what it gave.

use tailfold::{Error, ItemKind, Settings, Value, XPath, XPathBuilder};

use crate::Result;
use crate::canonical::same_xml;
use crate::catalog::Element;
use crate::report::excerpt;

const ERROR_NAMESPACE: &str = "http://www.w3.org/2005/xqt-errors";

/// What a case gave, and the context in which the expressions of its assertions are evaluated.
pub struct Outcome {
    pub result: std::result::Result<Value, Error>,
    /// The result as a stylesheet writes it.
    pub serialized: Option<std::result::Result<String, Error>>,
    pub messages: Vec<Outcome>,
    pub warnings: Vec<String>,
    /// The secondary results, each by its URI relative to the base output URI.
    pub documents: Vec<(String, Outcome)>,
    /// The suite's default for `normalize-space`.
    pub normalizes_space: bool,
    pub context: XPathBuilder,
    pub settings: Settings,
}

impl Outcome {
    pub fn new(result: std::result::Result<Value, Error>, context: &XPathBuilder, settings: &Settings) -> Self {
        let (messages, documents, context, settings) = (Vec::new(), Vec::new(), context.clone(), settings.clone());
        Self {
            result,
            serialized: None,
            messages,
            warnings: Vec::new(),
            documents,
            normalizes_space: false,
            context,
            settings,
        }
    }

    /// Fails unless the assertion is shown to hold.
    pub fn check(&self, assertion: Element) -> Result<()> {
        let trouble = match self.holds(assertion) {
            Ok(true) => return Ok(()),
            Ok(false) => String::new(),
            Err(error) => format!(" (cannot check: {})", excerpt(&error.to_string())),
        };
        // Of several that must hold, name the first that does not.
        if assertion.name() == "all-of" {
            assertion.children().try_for_each(|part| self.check(part))?;
        }
        Err(format!("expected {}, got {}{trouble}", excerpt(&describe(assertion)), excerpt(&self.describe())).into())
    }

    /// An error means that the assertion could not be checked, which `not` must not turn into a pass.
    fn holds(&self, assertion: Element) -> Result<bool> {
        let mut parts = assertion.children().map(|part| self.holds(part));
        let inner = || assertion.children().next().ok_or("nothing is asserted");
        match (assertion.name(), &self.result) {
            ("all-of", _) => parts.find(|part| !matches!(part, Ok(true))).unwrap_or(Ok(true)),
            ("any-of", _) => any(parts),
            ("not", _) => Ok(!parts.next().ok_or("<not> is empty")??),
            ("assert-message", _) => any(self.messages.iter().map(|message| message.holds(inner()?))),
            ("assert-warning", _) => Ok(self.warnings.iter().any(|warning| is_about_rules(warning))),
            ("assert-result-document", _) => {
                let uri = assertion.required("uri")?;
                any(self.documents.iter().filter(|(own, _)| own == uri).map(|(_, result)| result.holds(inner()?)))
            }
            ("error", _) => self.error().map_or(Ok(false), |error| has_code(error, assertion)),
            ("assert-serialization-error", _) => self.text().map_or_else(|it| has_code(&it, assertion), |_| Ok(false)),
            ("assert-serialization" | "serialization-matches", _) => self.holds_of_text(&self.text()?, assertion),
            (_, Err(_)) => Err("there is no result".into()),
            (_, Ok(value)) => self.holds_of(value, assertion),
        }
    }

    fn holds_of(&self, value: &Value, assertion: Element) -> Result<bool> {
        let expected = assertion.content()?;
        let is_true = |expression: &str| {
            Ok(self.evaluate(assertion.in_scope(self.context.clone()), expression, value)?.is_true()?)
        };
        let only = value.get(0).filter(|_| value.len() == 1);
        match assertion.name() {
            "assert" => is_true(&expected),
            "assert-true" => Ok(only.and_then(|item| item.as_bool()) == Some(true)),
            "assert-false" => Ok(only.and_then(|item| item.as_bool()) == Some(false)),
            "assert-empty" => Ok(value.is_empty()),
            "assert-count" => Ok(value.len() == expected.trim().parse::<usize>()?),
            "assert-type" => is_true(&format!("$result instance of {expected}")),
            "assert-deep-eq" => is_true(&format!("deep-equal($result, ({expected}))")),
            // The XSLT suite asserts this of documents too, which `eq` atomizes.
            "assert-eq" => Ok(only.is_some_and(|item| matches!(item.kind(), ItemKind::Atomic | ItemKind::Node))
                && is_true(&format!("$result eq ({expected})"))?),
            "assert-permutation" => is_true(&format!(
                "let $expected := ({expected}),
                     $copies := function($item, $items) {{ count($items[deep-equal(., $item)]) }}
                 return count($result) = count($expected)
                     and (every $item in $expected satisfies $copies($item, $result) = $copies($item, $expected))"
            )),
            "assert-string-value" => {
                let actual = value.strings()?.join(" ");
                let normalizes = assertion.flag("normalize-space").unwrap_or(self.normalizes_space);
                Ok(actual == expected
                    || normalizes && actual.split_ascii_whitespace().eq(expected.split_ascii_whitespace()))
            }
            "assert-xml" => {
                let actual = self.serialize(value, assertion.attribute("xml-version").unwrap_or("1.0"))?;
                same_xml(&actual, &expected, assertion.flag("ignore-prefixes") != Some(true))
            }
            unknown => Err(format!("<{unknown}> is not understood").into()),
        }
    }

    fn holds_of_text(&self, text: &str, assertion: Element) -> Result<bool> {
        let expected = assertion.content()?;
        if assertion.name() == "serialization-matches" {
            let arguments = [text, &expected, assertion.attribute("flags").unwrap_or_default()].into_iter().collect();
            let matches = self.evaluate(XPath::builder(), "matches($result[1], $result[2], $result[3])", &arguments);
            return Ok(matches?.is_true()?);
        }
        // Only line ends, and space at either end, are left to the serializer.
        Ok(text.trim_ascii().lines().eq(expected.trim_ascii().lines()))
    }

    /// The result is `$result`, and the context item too if it is one item.
    fn evaluate(&self, context: XPathBuilder, expression: &str, result: &Value) -> std::result::Result<Value, Error> {
        let compiled = context.variable("result").compile(expression)?;
        let run =
            result.get(0).filter(|_| result.len() == 1).into_iter().fold(compiled.run(), |run, item| run.context(item));
        run.settings(&self.settings).variable("result", result).evaluate()
    }

    fn serialize(&self, value: &Value, version: &str) -> std::result::Result<String, Error> {
        let options = match version {
            "1.1" => "'version': '1.1', 'undeclare-prefixes': true(), 'omit-xml-declaration': false()",
            _ => "'omit-xml-declaration': true()",
        };
        let expression = format!("serialize($result, map {{ 'method': 'xml', {options} }})");
        Ok(self.evaluate(XPath::builder(), &expression, value)?.strings()?.concat())
    }

    fn text(&self) -> std::result::Result<String, Error> {
        self.serialized.clone().unwrap_or_else(|| self.serialize(&self.result.clone()?, "1.0"))
    }

    fn error(&self) -> Option<&Error> {
        self.serialized.as_ref().map_or(self.result.as_ref().err(), |text| text.as_ref().err())
    }

    fn describe(&self) -> String {
        match (self.error(), &self.serialized) {
            (Some(error), _) => format!("error {}: {}", error.code().unwrap_or("without a code"), error.message()),
            (None, Some(Ok(text))) => text.clone(),
            (None, _) => {
                let items = self.result.iter().flat_map(Value::iter).take(40);
                let items = items.map(|item| item.serialize().unwrap_or_else(|_| format!("{item:?}")));
                format!("({})", items.collect::<Vec<_>>().join(", "))
            }
        }
    }
}

/// Whether one holds. If none does, any that could not be checked leaves the answer open.
fn any(verdicts: impl Iterator<Item = Result<bool>>) -> Result<bool> {
    let (held, others): (Vec<_>, Vec<_>) = verdicts.partition(|verdict| matches!(verdict, Ok(true)));
    held.into_iter().next().or(others.into_iter().find(Result::is_err)).unwrap_or(Ok(false))
}

/// The suite expects a warning only where an `xsl:mode` asks for one. A warning about anything else must not count.
fn is_about_rules(warning: &str) -> bool {
    warning.starts_with("no rule matches ") || warning.contains(" matches both ")
}

fn has_code(error: &Error, assertion: Element) -> Result<bool> {
    let code = &*assertion.expanded("code").ok_or("the code is no valid name")?;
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
