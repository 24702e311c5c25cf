//! `fn:transform`: a run of a stylesheet within another run, with the same access to files and what is left of its time.

mod delivery;
mod options;
mod saxon;
mod stylesheet;

use std::sync::Arc;

use self::options::{Options, invalid};
use super::{Document, Input, Item, Settings, Transform, Value};
use crate::limits::Failure;
use crate::model::{self, Array, Atomic, AtomicType, Error, ItemType, Map, Node, NodeKind, Occurrence};
use crate::model::{Result, Sequence, SequenceType, Signature, ns};
use crate::runtime::Context;
use crate::xslt;

pub fn transform(context: &mut Context, map: Map, packages: &[Input]) -> Result<Map> {
    let options = Options { map, static_context: context.static_context().clone() };
    check_processor(&options)?;
    let post_process: Option<model::Item> = options.one("post-process", post_processor())?;
    let mut results = Map::new();
    for (key, mut value) in run(context, &options, packages).map_err(as_dynamic)? {
        if let Some(function) = &post_process {
            value = context.call(function, [key.as_str().into(), value])?;
        }
        results.insert(key.as_str().into(), value);
    }
    Ok(results)
}

/// Each result with its key.
fn run(context: &mut Context, options: &Options, packages: &[Input]) -> Result<Vec<(String, Sequence)>> {
    let mut environment = context.nested_environment()?;
    if options.flag("enable-messages")? == Some(false) {
        environment.messages = None;
    }
    environment.compile.assertions = Some(options.flag("enable-assertions")? == Some(true));
    let settings = Settings::of(environment);
    let stylesheet = stylesheet::compile(context, options, &settings, packages)?;
    let transform = with_parameters(started(with_source(stylesheet.run(), options)?, options)?, options)?;
    delivery::results(transform.settings(&settings), &stylesheet.compiled.output, options)
}

/// Refuses a request for a processor that this is not.
fn check_processor(options: &Options) -> Result<()> {
    let unavailable = |wanted: String| Err(Error::dynamic("FOXT0001", format!("no XSLT processor has {wanted}")));
    if let Some(version) = options.atomic::<f64>("xslt-version", AtomicType::Decimal)?.filter(|version| *version > 3.0)
    {
        return unavailable(format!("version {version}"));
    }
    for (name, value) in options.entries("requested-properties")? {
        let value = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::One).convert(value)?;
        let wanted = match value.into_first().and_then(model::Item::into_atomic) {
            Some(Atomic::Boolean(flag)) => if flag { "yes" } else { "no" }.into(),
            other => other.map(Atomic::into_text).unwrap_or_default(),
        };
        if !name.is(ns::XSL, "version") && xslt::property(&name).is_some_and(|actual| actual != &*wanted) {
            return unavailable(format!("the value '{wanted}' for {name}"));
        }
    }
    Ok(())
}

fn with_source<'a>(mut transform: Transform<'a>, options: &Options) -> Result<Transform<'a>> {
    options.choice(&["source-node", "initial-match-selection"])?;
    if let Some(node) = options.node::<Node>("source-node")? {
        transform = match node.kind() {
            NodeKind::Document => transform.document(&Document(node)),
            _ => transform.context(Item(node.root().into())).selection(Item(node.into())),
        };
    }
    if let Some(selection) = options.map.get(&"initial-match-selection".into()) {
        transform = transform.selection(Value(selection.clone()));
    }
    Ok(options.one("global-context-item", ItemType::Any)?.into_iter().map(Item).fold(transform, Transform::context))
}

fn started<'a>(transform: Transform<'a>, options: &Options) -> Result<Transform<'a>> {
    let Some(way) = options.choice(&["initial-function", "initial-mode", "initial-template"])? else {
        return Ok(transform);
    };
    let name = options.name(way)?.unwrap_or_default();
    Ok(match way {
        "initial-mode" => transform.mode(name),
        "initial-template" => transform.template(name),
        _ => {
            let arguments = options.one::<Array>("function-params", ItemType::Array(None))?;
            let arguments = arguments.ok_or_else(|| invalid("initial-function needs function-params"))?;
            transform.function(name, arguments.iter().cloned().map(Value))
        }
    })
}

fn with_parameters<'a>(mut transform: Transform<'a>, options: &Options) -> Result<Transform<'a>> {
    let kinds = [
        ("stylesheet-params", Transform::parameter as fn(_, String, Value) -> _),
        ("template-params", Transform::template_parameter),
        ("tunnel-params", Transform::tunnel_parameter),
    ];
    for (option, pass) in kinds {
        transform =
            options.named_values(option)?.into_iter().fold(transform, |it, (name, value)| pass(it, name, value));
    }
    Ok(transform)
}

/// `function(xs:string, item()*) as item()*`
fn post_processor() -> ItemType {
    let parameters = vec![SequenceType::atomic(AtomicType::String, Occurrence::One), SequenceType::ANY];
    ItemType::Function(Some(Arc::new(Signature { parameters, result: SequenceType::ANY })))
}

/// To the caller, all that goes wrong in the inner run is a dynamic error that it can catch, except reaching a limit.
fn as_dynamic(error: Error) -> Error {
    match error.code() {
        _ if error.is_breach() => error,
        None => error.with_code("FOXT0003").catchable(),
        Some(_) => error.catchable(),
    }
}
