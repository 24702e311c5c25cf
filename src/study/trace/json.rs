//! A trace as JSON, with a line for each call.

use serde_json::{Value, json};

use crate::runtime::Trace;
use crate::runtime::trace::{Call, Entry, Outcome};

pub fn text(trace: &Trace) -> String {
    let calls = trace.entries.iter().filter_map(|entry| Some(format!("\n  {}", call(trace, entry, entry.as_call()?))));
    let error = trace.failure.as_ref().map(|error| json!({ "code": error.code(), "message": error.message() }));
    let profile = &trace.profile;
    let totals = json!({ "calls": profile.calls(), "tail_calls": profile.tail_calls(), "depth": profile.depth() });
    format!(
        "{{\"calls\": [{}\n], \"truncated\": {}, \"result\": {}, \"error\": {}, \"totals\": {totals}}}\n",
        Vec::from_iter(calls).join(","),
        trace.is_truncated,
        json!(trace.result),
        json!(error),
    )
}

fn call(trace: &Trace, Entry { caller, values, .. }: &Entry, call: &Call) -> Value {
    let (result, error) = match &call.outcome {
        Outcome::Returned(result) => (Some(result), None),
        Outcome::Failed(code) => (None, Some(code)),
        Outcome::Unfinished => (None, None),
    };
    json!({
        "id": call.number,
        "parent": caller.and_then(|caller| trace.entries[caller].as_call()).map(|caller| caller.number),
        "name": call.name,
        "arguments": Value::from_iter(values.iter().map(|value| &*value.abridged)),
        "result": result,
        "tail": call.is_tail,
        "cached": call.is_cached,
        "depth": call.depth,
        "parameters": Value::from_iter(values.iter().map(|value| &*value.name)),
        "repeats": call.repeats,
        "error": error,
    })
}
