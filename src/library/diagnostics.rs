//! Raising errors, and tracing values.

use super::binding::builtins;
use crate::model::{Error, Item, QName, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:error($code as xs:QName? := absent, $description as xs:string := absent, $error-object as item()* := ()) \
        as item()*" [is(Error)] => error,
    "fn:trace($value as item()*, $label as xs:string := absent) as item()*" => trace,
};

/// How many items of a sequence a trace shows.
const LONGEST_TRACE: usize = 100;

fn error(code: Option<QName>, description: Option<Text>, value: Sequence) -> Result<Sequence> {
    let error = Error::dynamic("FOER0000", description.as_deref().unwrap_or("error() was called")).with_value(value);
    Err(match code {
        Some(code) => error.with_name(code),
        None => error,
    })
}

fn trace(context: &mut Context, value: Sequence, label: Text) -> Sequence {
    if let Some(report) = &context.environment().messages {
        let separator = if label.is_empty() { "" } else { ": " };
        report(&format!("{label}{separator}{}", show(&value)));
    }
    value
}

fn show(value: &Sequence) -> String {
    let show_item = |item: Item| match item {
        Item::Atomic(value) => value.to_string(),
        other => other.describe(),
    };
    let shown = value.iter().take(LONGEST_TRACE).map(show_item).collect::<Vec<_>>().join(", ");
    match value.len() {
        1 => shown,
        0..=LONGEST_TRACE => format!("({shown})"),
        count => format!("({shown}, and {} more)", count - LONGEST_TRACE),
    }
}
