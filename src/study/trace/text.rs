//! A trace as an indented tree.

use super::wording;
use crate::runtime::Trace;
use crate::runtime::trace::Call;

/// Deeper lines give their level as a number, so that a deep recursion still fits the screen.
const MOST_LEVELS: usize = 16;

pub fn tree(trace: &Trace) -> String {
    let mut text = String::new();
    for (entry, lifetime) in trace.entries.iter().zip(trace.lifetimes()) {
        text += &"│ ".repeat(entry.level.min(MOST_LEVELS));
        text.extend((entry.level > MOST_LEVELS).then(|| format!("[{}] ", entry.level)));
        text.extend([wording::sign(entry), &wording::label(entry)]);
        if let Some(call) = entry.as_call() {
            // A call that hands its whole result over to a tail call never sees it.
            let successor = lifetime.successor.and_then(|id| trace.entries[id].as_call());
            let has_own = successor.is_none_or(|Call { outcome, .. }| *outcome != call.outcome);
            text.extend(has_own.then(|| format!(" {}", wording::outcome(call))));
            text.extend(wording::mark(call).map(|mark| format!("  [{mark}]")));
        }
        text.push('\n');
    }
    text.extend(trace.is_truncated.then_some("…\n"));
    text.extend((!trace.entries.is_empty()).then_some("\n"));
    text + &wording::summary(trace).join("\n") + "\n"
}
