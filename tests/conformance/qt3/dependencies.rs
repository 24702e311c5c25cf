//! Which of the dependencies that cases declare the engine meets.

use crate::Result;
use crate::catalog::{Case, Element};

const COMPATIBILITY_MODE: &str = "xpath-1.0-compatibility";

/// The optional features that are not implemented.
const ABSENT_FEATURES: &[&str] = &[
    "fn-load-xquery-module",
    "moduleImport",
    "remote_http",
    "schema-location-hint",
    "schemaImport",
    "schemaValidation",
    "staticTyping",
    "typedData",
];

pub fn are_met(case: &Case) -> Result<bool> {
    // By the catalog's rules, a schema in the environment declares a dependency on schema awareness.
    let has_schema = case.environment()?.is_some_and(|environment| environment.child("schema").is_some());
    declared(case).try_fold(!has_schema, |met, dependency| {
        let (kind, mut values) = (dependency.required("type")?, dependency.required("value")?.split(' '));
        let offered = values.try_fold(false, |offered, value| is_offered(case, kind, value).map(|it| it || offered))?;
        Ok(met && offered == is_wanted(dependency))
    })
}

pub fn needs_compatibility_mode(case: &Case) -> bool {
    declared(case).any(|dependency| dependency.attribute("value") == Some(COMPATIBILITY_MODE) && is_wanted(dependency))
}

fn declared(case: &Case) -> impl Iterator<Item = Element> {
    case.set.children_named("dependency").chain(case.element.children_named("dependency"))
}

/// A case may also be meant only for engines that lack something.
fn is_wanted(dependency: Element) -> bool {
    dependency.flag("satisfied").unwrap_or(true)
}

fn is_offered(case: &Case, kind: &str, value: &str) -> Result<bool> {
    Ok(match kind {
        "spec" => matches!(value, "XP20+" | "XP30+" | "XP31+" | "XP31"),
        "feature" => !ABSENT_FEATURES.contains(&value),
        "xml-version" => matches!(value, "1.0" | "1.0:5+"),
        "xsd-version" => value == "1.1",
        // Other languages have names for months and days, but no words for numbers.
        "language" => value == "en" || (cfg!(feature = "languages") && case.set_name != "fn-format-integer"),
        "default-language" => value == "en",
        "calendar" => matches!(value, "AD" | "ISO"),
        "format-integer-sequence" => value != "\u{fbf4}",
        "limits" => true,
        "unicode-normalization-form" => value != "FULLY-NORMALIZED",
        // Cases name a version when later ones give another answer.
        "unicode-version" => false,
        _ => return Err(format!("the dependency on {kind} is not understood").into()),
    })
}
