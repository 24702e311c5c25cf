//! Which of the dependencies of cases the engine meets.

use crate::Result;
use crate::catalog::{Case, Element};

/// The optional features that are not implemented.
const ABSENT_FEATURES: &[&str] = &["schema_aware", "streaming"];

/// The errors of a construct that is declared streamable and is not.
const STREAMABILITY_ERRORS: &[&str] = &["XTSE0730", "XTSE3155", "XTSE3430"];

pub fn are_met(case: &Case) -> Result<bool> {
    let declared_are_met = declared(case).try_fold(true, |met, dependency| {
        let (kind, value) = (dependency.name(), dependency.attribute("value").unwrap_or_default());
        Result::Ok(match (kind, value, is_wanted(dependency)) {
            ("feature", "streaming", true) => met && can_run_in_memory(case)?,
            // The runner turns them on or off.
            ("enable_assertions", ..) => met,
            (.., is_wanted) => is_offered(kind, value)? == is_wanted && met,
        })
    })?;
    Ok(declared_are_met && !needs_schema_awareness(case)?)
}

pub fn enables_assertions(case: &Case) -> bool {
    declared(case).filter(|dependency| dependency.name() == "enable_assertions").all(is_wanted)
}

fn declared(case: &Case) -> impl Iterator<Item = Element> {
    let lists = [case.set, case.element].into_iter().flat_map(|holder| holder.children_named("dependencies"));
    lists.flat_map(Element::children)
}

/// A case may also be meant only for engines that lack something.
fn is_wanted(dependency: Element) -> bool {
    dependency.flag("satisfied").unwrap_or(true)
}

/// Whether a case that depends on streaming tests neither the analysis of streamability nor the claim to stream.
fn can_run_in_memory(case: &Case) -> Result<bool> {
    let description = case.element.child("description").map_or(Ok(String::new()), Element::content)?;
    let is_analysis = outcomes(case.assertion()?).iter().all(|code| STREAMABILITY_ERRORS.contains(code));
    Ok(!is_analysis && !description.contains("supports-streaming"))
}

/// Whether, without declaring so, a case expects a stylesheet to run that a basic processor must refuse.
fn needs_schema_awareness(case: &Case) -> Result<bool> {
    let is_declared = declared(case).any(|dependency| dependency.attribute("value") == Some("schema_aware"));
    if is_declared || outcomes(case.assertion()?).iter().any(|code| code.starts_with("XTSE")) {
        return Ok(false);
    }
    let imports_schema = |module: roxmltree::Document| {
        let mut imports = module.root_element().children().filter(|child| child.tag_name().name() == "import-schema");
        imports.any(|import| !import.has_attribute("use-when"))
    };
    let holders = case.element.child("test").into_iter().chain(case.environment()?);
    let principal = holders.flat_map(|holder| holder.children_named("stylesheet")).next();
    let text = principal.and_then(|module| module.content().ok()).unwrap_or_default();
    Ok(roxmltree::Document::parse(&text).is_ok_and(imports_schema))
}

/// For each outcome that would satisfy the assertion, its error code. That of a success is empty.
fn outcomes(assertion: Element) -> Vec<&'static str> {
    match assertion.name() {
        "any-of" => assertion.children().flat_map(outcomes).collect(),
        _ => vec![assertion.attribute("code").unwrap_or_default()],
    }
}

fn is_offered(kind: &str, value: &str) -> Result<bool> {
    Ok(match kind {
        "spec" => value.split(' ').any(|version| version.ends_with('+') || version == "XSLT30"),
        "feature" => !ABSENT_FEATURES.contains(&value),
        "additional_normalization_form" => !value.contains("FULLY"),
        "default_calendar_in_date_formatting_functions" => value == "AD",
        "supported_calendars_in_date_formatting_functions" => matches!(value, "AD" | "ISO"),
        "default_html_version" => value == "5",
        "default_language_for_numbering" | "languages_for_numbering" => value == "en",
        "default_output_encoding" => value == "UTF-8",
        "on-multiple-match" => value == "recover",
        "package_version_resolution" => value != "lowest_version",
        "combinations_for_numbering"
        | "detect_accumulator_cycles"
        | "maximum_number_of_decimal_digits"
        | "recognize_id_as_uri_fragment"
        | "unparsed_text_encoding"
        | "year_component_values" => true,
        // Documents on the network; a version of Unicode is named when later ones give another answer.
        "available_documents" | "ignore_doc_failure" | "ordinal_scheme_name" | "unicode-version" => false,
        _ => return Err(format!("the dependency on {kind} is not understood").into()),
    })
}
