//! An explanation for scripts.

use serde_json::{Value, json};

use super::calls::{Call, Verdict};
use super::jit::Prospect;
use super::{Category, Entry, Explanation, arity, short_name};
use crate::model::lexical::harmless_json;

pub fn render(explanation: &Explanation) -> String {
    let all = |category| -> Vec<Value> {
        let entries = explanation.entries.iter().filter(|entry| entry.category == category);
        entries.map(|it| entry(explanation, it)).collect()
    };
    let whole = json!({"functions": all(Category::Function), "templates": all(Category::Template), "others": all(Category::Other)});
    harmless_json(&format!("{whole:#}\n"))
}

fn entry(explanation: &Explanation, entry: &Entry) -> Value {
    let routine = &explanation.draft.program[entry.routine];
    json!({
        "name": short_name(routine),
        "arity": arity(routine),
        "modes": entry.modes,
        "file": entry.place.file(),
        "line": entry.place.line,
        "summary": entry.summary.text,
        "calls": entry.calls.iter().map(call).collect::<Vec<_>>(),
        "native": entry.native.as_ref().map(native),
    })
}

fn native(prospect: &Prospect) -> Value {
    let obstacles =
        prospect.obstacles.iter().map(|(line, reason)| json!({ "line": line, "reason": format!("it {reason}") }));
    json!({ "compiled": prospect.is_compiled, "obstacles": Value::from_iter(obstacles) })
}

fn call(call: &Call) -> Value {
    json!({
        "callee": call.callee,
        "line": call.place.line,
        "tail": call.verdict == Verdict::Tail,
        "reason": call.reason,
        "recursive": call.cycle.is_some(),
        "dropped": call.verdict == Verdict::Dropped,
        "hint": call.hint,
        "portability": call.portability,
    })
}
