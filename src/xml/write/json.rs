//! The JSON output method.

use rustc_hash::FxHashSet;

use super::escape::Context;
use super::options::Method;
use super::output::{DEEPEST_INDENTATION, Output};
use super::{OutputOptions, Serializer};
use crate::model::{Atomic, Error, Item, Map, Result, Sequence, Text};

const STEP: usize = 2;
/// When indenting, atomic entries stay on one line if together they measure no more than this.
const LINE_LENGTH: usize = 80;

#[derive(Clone, Copy, PartialEq)]
enum Layout {
    Compact,
    OneLine,
    LineEach,
}

/// An array or an object whose closing bracket is still to come.
struct Open {
    entries: std::vec::IntoIter<(Option<Text>, Sequence)>,
    has_begun: bool,
    layout: Layout,
    closer: &'static str,
}

pub fn write(output: &mut Output, value: Sequence, options: &OutputOptions) -> Result<()> {
    let mut stack = Vec::from_iter(begin(output, value, options)?);
    while let (depth, Some(open)) = (stack.len(), stack.last_mut()) {
        let Some((key, value)) = open.entries.next() else {
            space(output, open.layout, depth - 1);
            output.push(open.closer);
            stack.pop();
            continue;
        };
        output.push(if std::mem::replace(&mut open.has_begun, true) { "," } else { "" });
        space(output, open.layout, depth);
        if let Some(key) = key {
            string(output, &key)?;
            output.push(if open.layout == Layout::LineEach { ": " } else { ":" });
        }
        stack.extend(begin(output, value, options)?);
        output.spill()?;
    }
    Ok(())
}

pub fn several_items() -> Error {
    Error::dynamic("SERE0023", "JSON has no form for a sequence of several items").with_help("put them in an array")
}

fn space(output: &mut Output, layout: Layout, depth: usize) {
    match layout {
        Layout::Compact => {}
        Layout::OneLine => output.push(" "),
        Layout::LineEach => output.new_line(depth.min(DEEPEST_INDENTATION) * STEP),
    }
}

/// Writes a simple value, or the opening bracket of another.
fn begin(output: &mut Output, value: Sequence, options: &OutputOptions) -> Result<Option<Open>> {
    if value.len() > 1 {
        return Err(several_items());
    }
    let (opener, entries, closer): (_, Vec<_>, _) = match value.into_first() {
        Some(Item::Array(members)) => ("[", members.iter().map(|member| (None, member.clone())).collect(), "]"),
        Some(Item::Map(map)) => {
            if !options.allow_duplicate_names {
                check_names(&map)?;
            }
            ("{", map.iter().map(|(key, value)| (Some(key.to_text()), value.clone())).collect(), "}")
        }
        Some(Item::Atomic(value)) => return atomic(output, &value).map(|()| None),
        Some(Item::Node(node)) => {
            let options = OutputOptions::bare(options.json_node_method.unwrap_or(Method::Xml));
            let text = Serializer::to_text(&options, |serializer| node.send(serializer, true))?;
            return string(output, &text).map(|()| None);
        }
        Some(other) => return Err(Error::dynamic("SERE0021", format!("JSON has no form for {}", other.describe()))),
        None => return output.verbatim("null").map(|()| None),
    };
    let layout = if options.indents() { indented_layout(&entries) } else { Layout::Compact };
    output.push(opener);
    if entries.is_empty() {
        space(output, layout, 0);
    }
    Ok(Some(Open { entries: entries.into_iter(), has_begun: false, layout, closer }))
}

/// Saxon's measure, so that the lines break where its users expect them to.
fn indented_layout(entries: &[(Option<Text>, Sequence)]) -> Layout {
    let length = entries.iter().try_fold(0, |length, (key, value)| {
        let Some(Item::Atomic(value)) = value.get(0) else { return None };
        let entry = key.as_ref().map_or(1, |key| key.character_count() + 4) + value.to_text().character_count();
        Some(length + entry).filter(|length| *length <= LINE_LENGTH)
    });
    if entries.len() < 2 || length.is_some() { Layout::OneLine } else { Layout::LineEach }
}

fn check_names(map: &Map) -> Result<()> {
    // Keys that are all strings differ already.
    if map.iter().all(|(key, _)| key.as_text().is_some()) {
        return Ok(());
    }
    let mut names = FxHashSet::default();
    let Some(name) = map.iter().find_map(|(key, _)| names.replace(key.to_text())) else { return Ok(()) };
    Err(Error::dynamic("SERE0022", format!("two keys of a map are both written {name:?}"))
        .with_help("set allow-duplicate-names to write both"))
}

fn atomic(output: &mut Output, value: &Atomic) -> Result<()> {
    match value {
        Atomic::Double(number) if number.is_finite() => floating(output, *number),
        Atomic::Float(number) if number.is_finite() => floating(output, *number),
        Atomic::Double(_) | Atomic::Float(_) => {
            return Err(Error::dynamic("SERE0020", format!("JSON has no number {}", value.to_text())));
        }
        Atomic::Integer(number) => output.formatted(format_args!("{number}")),
        Atomic::Boolean(_) | Atomic::BigInteger(_) | Atomic::DerivedInteger(..) | Atomic::Decimal(_) => {
            output.push(&value.to_text());
        }
        _ => string(output, &value.to_text())?,
    }
    Ok(())
}

/// Takes an exponent where JavaScript does.
fn floating(output: &mut Output, number: impl Into<f64> + Copy + std::fmt::Display + std::fmt::LowerExp) {
    match number.into().abs() {
        0.0 | 1e-6..1e21 => output.formatted(format_args!("{number}")),
        ..1e-6 => output.formatted(format_args!("{number:e}")),
        _ => output.push(&format!("{number:e}").replace('e', "e+")),
    }
}

fn string(output: &mut Output, text: &str) -> Result<()> {
    output.push("\"");
    output.expanded(text, Context::Json).map(|()| output.push("\""))
}
