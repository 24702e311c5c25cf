//! Which of the dependencies that cases declare the engine meets.

use crate::Result;
use crate::catalog::{Case, Element};

/// The optional features that are not implemented.
const ABSENT_FEATURES: &[&str] = &["schema_aware", "streaming", "XML_1.1"];

pub fn are_met(case: &Case) -> Result<bool> {
    let lists = [case.set, case.element].into_iter().flat_map(|holder| holder.children_named("dependencies"));
    lists.flat_map(Element::children).try_fold(true, |met, dependency| {
        let offered = is_offered(dependency.name(), dependency.attribute("value").unwrap_or_default())?;
        Ok(met && offered == dependency.flag("satisfied").unwrap_or(true))
    })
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
        | "enable_assertions"
        | "maximum_number_of_decimal_digits"
        | "recognize_id_as_uri_fragment"
        | "unparsed_text_encoding"
        | "year_component_values" => true,
        // Documents on the network; a version of Unicode is named when later ones give another answer.
        "available_documents" | "ignore_doc_failure" | "ordinal_scheme_name" | "unicode-version" => false,
        _ => return Err(format!("the dependency on {kind} is not understood").into()),
    })
}
