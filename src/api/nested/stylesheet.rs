//! Finds and compiles the stylesheet that `fn:transform` is to run.

use rustc_hash::FxHashMap;

use super::options::{Options, invalid};
use super::saxon;
use crate::api::{Input, Settings, Stylesheet, StylesheetBuilder};
use crate::model::{Node, Result, Text};
use crate::runtime::Context;
use crate::{xml, xslt};

/// Where a stylesheet comes from.
#[derive(Clone, PartialEq, Eq, Hash)]
enum Origin {
    Location(String),
    /// With its base URI.
    Text(String, Option<String>),
    /// A name and a range of versions.
    Package(Text, Text),
}

/// The stylesheets without static parameters or packages of their own that a run has compiled, with and without assertions.
#[derive(Default)]
struct Cache(FxHashMap<(Origin, bool), Stylesheet>);

const ORIGINS: &[&str] = &[
    "stylesheet-location",
    "stylesheet-node",
    "stylesheet-text",
    "package-location",
    "package-name",
    "package-node",
    "package-text",
];

pub fn compile(
    context: &mut Context,
    options: &Options,
    settings: &Settings,
    packages: &[Input],
) -> Result<Stylesheet> {
    let (origin, parameters) = (origin(options)?, options.named_values("static-params")?);
    let key = (origin, settings.environment().compile.has_assertions());
    let configured = saxon::packages(options);
    let is_cached = options.flag("cache")? != Some(false) && parameters.is_empty() && configured.is_empty();
    if let Some(known) = context.state::<Cache>().0.get(&key).filter(|_| is_cached) {
        return Ok(known.clone());
    }
    let builder = packages.iter().cloned().fold(Stylesheet::builder().settings(settings), StylesheetBuilder::package);
    let builder = configured.iter().try_fold(builder, |builder, package| saxon::offer(builder, package, settings))?;
    let builder = parameters.into_iter().fold(builder, |builder, (name, value)| builder.static_parameter(name, value));
    let stylesheet = match &key.0 {
        Origin::Location(uri) => {
            builder.compile(Input::uri(uri).fetched(settings).map_err(|error| error.with_code("FOXT0002"))?)
        }
        Origin::Text(text, base) => {
            builder.compile_principal(xslt::Input::Text { text, name: "<stylesheet>", base_uri: base.as_deref() })
        }
        Origin::Package(name, range) => builder.compile_principal(xslt::Input::Package { name, range }),
    }?;
    context.state::<Cache>().0.extend(is_cached.then(|| (key, stylesheet.clone())));
    Ok(stylesheet)
}

fn origin(options: &Options) -> Result<Origin> {
    let missing = || invalid(format!("one of these options is needed: {}", ORIGINS.join(", ")));
    let (name, base) = (options.choice(ORIGINS)?.ok_or_else(missing)?, options.uri("stylesheet-base-uri")?);
    let origin = match name {
        "stylesheet-location" | "package-location" => options.uri(name)?.map(Origin::Location),
        "package-name" => {
            let range = options.string("package-version")?.unwrap_or_else(|| "*".into());
            options.string(name)?.map(|name| Origin::Package(name, range))
        }
        "stylesheet-text" | "package-text" => options.string(name)?.map(|text| Origin::Text(text.to_string(), base)),
        _ => options.node(name)?.map(|node| as_text(node, base)).transpose()?,
    };
    origin.ok_or_else(missing)
}

/// A tree keeps no lines, so errors are shown in its serialization.
fn as_text(node: Node, base: Option<String>) -> Result<Origin> {
    let own_base = node.parent().as_ref().unwrap_or(&node).base_uri().map(|uri| uri.to_string());
    Ok(Origin::Text(xml::adaptive(&node.into())?, base.or(own_base)))
}
