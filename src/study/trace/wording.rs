//! The words for a trace and its entries, which the terminal and the page share.

use crate::model::ErrorKind;
use crate::runtime::Trace;
use crate::runtime::trace::{Call, Entry, EntryKind, Outcome, Value};
use crate::study::figures::count;
use crate::study::terminal::printable;

/// `my:sum(3, 0)`, `template count($n = 3)` or `turn 2: . = 5, $sum = 4`.
pub fn label(Entry { kind, values, .. }: &Entry) -> String {
    let list = |show: fn(&Value) -> String| Vec::from_iter(values.iter().map(show)).join(", ");
    let named = || list(|value| format!("{} = {}", value.name, value.abridged));
    printable(&match kind {
        EntryKind::Call(call) if call.is_function => {
            format!("{}({})", short_name(call), list(|value| value.abridged.clone()))
        }
        EntryKind::Call(Call { name, mode: Some(mode), .. }) => format!("{name} mode=\"{mode}\" ({})", named()),
        EntryKind::Call(call) if values.is_empty() => call.name.clone(),
        EntryKind::Call(call) => format!("{} ({})", call.name, named()),
        EntryKind::Iterations { first, last, .. } if first < last => format!("turns {first} to {last}"),
        EntryKind::Iterations { first, .. } if values.is_empty() => format!("turn {first}"),
        EntryKind::Iterations { first, .. } => format!("turn {first}: {}", named()),
        EntryKind::LoopEnd => format!("end: {}", named()),
    })
}

/// The same for a narrow place. A long argument that a function passes to itself unchanged goes by its name.
pub fn brief_label(trace: &Trace, entry: &Entry) -> Option<String> {
    let (call, caller) = (entry.as_call().filter(|call| call.is_function)?, &trace.entries[entry.caller?]);
    caller.as_call().filter(|other| other.name == call.name)?;
    let brief = |(own, old): (&Value, &Value)| {
        let is_unchanged = own.abridged == old.abridged && !own.abridged.contains('…');
        let is_named = is_unchanged && own.abridged.len() > own.name.len() + 2;
        Value { abridged: if is_named { own.name.to_string() } else { own.abridged.clone() }, ..own.clone() }
    };
    let brief = label(&Entry { values: entry.values.iter().zip(&caller.values).map(brief).collect(), ..entry.clone() });
    (brief != label(entry)).then_some(brief)
}

/// A function's name without its arity, which its arguments show.
fn short_name(call: &Call) -> &str {
    call.name.rsplit_once('#').map_or("function", |(name, _)| name)
}

/// What stands before the label.
pub fn sign(entry: &Entry) -> &'static str {
    match entry.as_call() {
        Some(Call { is_tail: true, .. }) => "↳ ",
        Some(_) => "",
        None => "↻ ",
    }
}

/// What follows it.
pub fn outcome(call: &Call) -> String {
    printable(&match &call.outcome {
        Outcome::Returned(result) => format!("= {result}"),
        Outcome::Failed(code) => format!("fails with {code}"),
        Outcome::Unfinished => "is cut off".to_owned(),
    })
}

pub fn mark(call: &Call) -> Option<&'static str> {
    if call.is_cached { Some("cached") } else { call.repeats.map(|_| "repeated") }
}

/// A few sentences on the whole run.
pub fn summary(trace: &Trace) -> Vec<String> {
    let calls = || trace.entries.iter().filter_map(Entry::as_call);
    let marked = |word| calls().filter(|call| mark(call) == Some(word)).count() as u64;
    let turns = trace.entries.iter().map(|entry| match entry.kind {
        EntryKind::Iterations { first, last, .. } => last - first + 1,
        _ => 0,
    });
    let mut sentences = vec![printable(&ending(trace)), totals(trace)];
    if trace.is_truncated {
        sentences.push(format!("Recording stopped at its limit, after {}.", counted(calls().count() as u64, "call")));
    }
    let seen = [
        (marked("repeated"), "call", " with the arguments of an earlier one"),
        (marked("cached"), "call", " answered from a cache"),
        (turns.sum(), "loop turn", ""),
    ];
    let seen =
        seen.into_iter().filter(|(number, ..)| *number > 0).map(|(number, noun, rest)| counted(number, noun) + rest);
    let seen = Vec::from_iter(seen).join(", and ");
    if !seen.is_empty() {
        sentences.push(format!("{} {seen}.", if trace.is_truncated { "Until then it had" } else { "It had" }));
    }
    sentences.extend(trace.lacks_iterations.then(|| "Later turns are past the limit, and left out.".to_owned()));
    sentences
}

fn ending(trace: &Trace) -> String {
    match (&trace.failure, &trace.result) {
        (Some(error), _) if matches!(error.kind(), ErrorKind::Limit | ErrorKind::Cancelled) => {
            format!("The run was cut off: {}.", error.message())
        }
        (Some(error), _) => format!("The run failed: {}.", error.message()),
        (None, result) => format!("The result is {}.", result.as_deref().unwrap_or("()")),
    }
}

fn totals(Trace { profile, .. }: &Trace) -> String {
    let (calls, depth) = (counted(profile.calls(), "call"), count(profile.depth() as u64));
    match profile.tail_calls() {
        _ if profile.calls() == 0 => "It called no function or template of its own.".to_owned(),
        0 => format!("It made {calls}, at most {depth} deep."),
        tail_calls => format!("It made {calls}, at most {depth} deep, with {} (↳).", counted(tail_calls, "tail call")),
    }
}

fn counted(number: u64, noun: &str) -> String {
    format!("{} {noun}{}", count(number), if number == 1 { "" } else { "s" })
}
