//! A trace as one page. Its script, `stepper.js`, draws the panes from data that the page holds as JSON.

use std::sync::Arc;

use serde_json::{Value, json};

use super::table::{self, Table, Visit};
use super::{Lifetime, wording};
use crate::ir::Span;
use crate::model::Source;
use crate::page::Viewer;
use crate::runtime::Trace;
use crate::runtime::trace::{Entry, Event};
use crate::study::figures::excerpt;

const STEPPER: Viewer = Viewer {
    body: include_str!("stepper.html"),
    style: include_str!("stepper.css"),
    script: include_str!("stepper.js"),
};

pub fn html(traces: &[&Trace]) -> String {
    let titles = Vec::from_iter(traces.iter().map(|trace| trace.title.as_deref().unwrap_or("a run")));
    let title = format!("The calls of {}", Vec::from_iter(titles.iter().map(|it| excerpt(it))).join(" and "));
    let data = Value::from_iter(traces.iter().zip(titles).map(|(trace, title)| data(trace, title)));
    STEPPER.page(&title, &data)
}

/// Rows are arrays, which makes a long trace half the size. `stepper.js` names their members.
fn data(trace: &Trace, title: &str) -> Value {
    let lifetimes = trace.lifetimes();
    let mut spans = Vec::from_iter(trace.steps.iter().map(|step| step.place));
    spans.sort_unstable();
    spans.dedup();
    let steps = trace.steps.iter().map(|step| {
        json!([step.entry, u8::from(step.event == Event::Return), spans.partition_point(|span| *span < step.place)])
    });
    let mut sources = Vec::new();
    let places = Value::from_iter(spans.iter().map(|span| place(trace, *span, &mut sources)));
    json!({
        "title": title,
        "summary": wording::summary(trace).join(" "),
        "entries": Value::from_iter(trace.entries.iter().zip(&lifetimes).map(|(it, lifetime)| entry(trace, it, lifetime))),
        "steps": Value::from_iter(steps),
        "places": places,
        "sources": Value::from_iter(sources.iter().map(|source| json!([source.name, source.text]))),
        "table": table::find(trace, &lifetimes).map(|table| grid(trace, table)),
    })
}

fn entry(trace: &Trace, entry: &Entry, Lifetime { start, end, successor }: &Lifetime) -> Value {
    let (call, sign, label, brief) =
        (entry.as_call(), wording::sign(entry), wording::label(entry), wording::brief_label(trace, entry));
    let (outcome, mark, depth) = (call.map(wording::outcome), call.and_then(wording::mark), call.map(|it| it.depth));
    json!([sign, label, brief, entry.level, entry.caller, start, end, successor, depth, outcome, mark])
}

/// The number of its source, its line and its column.
fn place(trace: &Trace, span: Span, sources: &mut Vec<Arc<Source>>) -> Value {
    let Some(location) = trace.sources.location(span) else { return Value::Null };
    // Spans come in order, so those of one source follow each other.
    if !sources.last().is_some_and(|last| Arc::ptr_eq(last, &location.source)) {
        sources.push(location.source.clone());
    }
    json!([sources.len() - 1, location.line(), location.column()])
}

fn grid(trace: &Trace, Table { strings, visits }: Table) -> Value {
    let visit = |Visit { entry, cell: [row, column], value }: Visit| {
        let is_computed = trace.entries[entry].as_call().is_none_or(|call| !call.is_cached);
        let (value, step) = value.unzip();
        json!([entry, row, column, u8::from(is_computed), value, step])
    };
    json!({ "strings": strings, "visits": Value::from_iter(visits.into_iter().map(visit)) })
}
