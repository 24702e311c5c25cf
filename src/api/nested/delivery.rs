//! The results of `fn:transform`, in the format that it is asked for.

use super::options::{Options, invalid};
use crate::api::Transform;
use crate::library::read_output_options;
use crate::model::{Result, Sequence};
use crate::runtime::{self, Delivery, Held};
use crate::xml::{OutputOptions, Serializer};

#[derive(Clone, Copy)]
enum Format {
    Document,
    Serialized,
    Raw,
}

/// Runs, and gives each result with its key. `unnamed` is the stylesheet's unnamed output definition.
pub fn results(transform: Transform, unnamed: &OutputOptions, options: &Options) -> Result<Vec<(String, Sequence)>> {
    let (format, base_uri) = (format(options)?, options.uri("base-output-uri")?);
    let overrides = options.nested_map("serialization-params")?;
    let invocation = base_uri.iter().fold(transform, Transform::base_output_uri).invocation()?;
    let (items, mut results) =
        invocation.run(Delivery::AllItems, |machine, routine, arguments| machine.call(routine, arguments))?;

    let explicit = results.take_principal(items.is_empty())?;
    let has_implicit = !items.is_empty() || !results.has_any;
    let mut principal = explicit.or(has_implicit.then(|| Held { options: unnamed.clone(), items, bytes: Vec::new() }));
    if let (Some(principal), Some(overrides)) = (&mut principal, overrides) {
        read_output_options(&mut principal.options, &overrides)?;
    }
    let secondary = results.secondary.into_iter().map(|(uri, held)| (Some(uri.to_string()), held));
    let all = principal.map(|held| (base_uri, held)).into_iter().chain(secondary);
    all.map(|(uri, held)| {
        let value = formatted(held, format, uri.as_deref())?;
        Ok((uri.unwrap_or_else(|| "output".to_owned()), value))
    })
    .collect()
}

fn format(options: &Options) -> Result<Option<Format>> {
    Ok(Some(match options.string("delivery-format")?.as_deref() {
        None => return Ok(None),
        Some("document") => Format::Document,
        Some("serialized") => Format::Serialized,
        Some("raw") => Format::Raw,
        Some(other) => return Err(invalid(format!("delivery-format is document, serialized or raw, not '{other}'"))),
    }))
}

fn formatted(Held { options, items, .. }: Held, format: Option<Format>, uri: Option<&str>) -> Result<Sequence> {
    Ok(match format.unwrap_or(if options.builds_tree() { Format::Document } else { Format::Raw }) {
        Format::Document => runtime::result_tree(items, &options, uri.map(Into::into))?.into(),
        Format::Serialized => {
            Serializer::to_text(&options, |out| items.iter().try_for_each(|item| out.item(&item)))?.into()
        }
        Format::Raw => items,
    })
}
