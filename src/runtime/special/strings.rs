//! Strings.

use std::hint::cold_path;
use std::ops::Range;

use smallvec::SmallVec;

use super::sequences::positions;
use super::{decide, finish};
use crate::eval::{Frame, Output};
use crate::limits;
use crate::model::{Anchoring, Atomic, Item, NodeKind, Result, Sequence, ShortText, Text};
use crate::plan::{Operand, Slot};

/// Gives `look` what an argument of type `xs:string?` is taken for.
#[inline(always)]
fn with_text<T>(value: &Sequence, look: impl FnOnce(&Text) -> Option<T>) -> Option<T> {
    let made;
    look(match value.as_text() {
        Some(text) => text,
        None => {
            cold_path();
            made = other_as_text(value)?;
            &made
        }
    })
}

#[inline(never)]
fn other_as_text(value: &Sequence) -> Option<Text> {
    value.as_node().map(|node| node.string_value()).or_else(|| value.is_empty().then_some(Text::EMPTY))
}

/// Whether `take_string` is for it.
#[inline(always)]
fn has_string(value: &Sequence) -> bool {
    value.single().map_or(value.is_empty(), |item| matches!(item, Item::Atomic(_) | Item::Node(_)))
}

/// The string value of one atomic value or node, or of nothing. At a last use it keeps its one holder.
#[inline(always)]
fn take_string(frame: &mut Frame<'_>, operand: Operand) -> Text {
    match operand {
        Operand::Last(slot) if let Some(text) = frame.slot(slot).take_text() => text,
        _ if let Some(text) = frame.get(operand).as_text() => text.clone(),
        _ => take_other_string(frame, operand),
    }
}

#[inline(never)]
fn take_other_string(frame: &mut Frame<'_>, operand: Operand) -> Text {
    let text = frame.get(operand).single().and_then(|item| item.string_value().ok());
    frame.release(operand);
    text.unwrap_or_default()
}

#[inline(never)]
pub fn string(frame: &mut Frame<'_>, value: Operand, to: Slot) -> Option<()> {
    let text = has_string(frame.get(value)).then(|| take_string(frame, value))?;
    finish(frame, [], to, text)
}

#[inline(never)]
pub fn length(frame: &mut Frame<'_>, text: Operand, to: Slot) -> Option<()> {
    let length = with_text(frame.get(text), |text| Some(text.character_count() as i64))?;
    finish(frame, [text], to, length)
}

#[inline(never)]
pub fn substring(
    frame: &mut Frame<'_>,
    &[text, start]: &[Operand; 2],
    length: Option<Operand>,
    to: Slot,
) -> Option<()> {
    let range = positions(frame, start, length)?;
    match frame.get(text).as_text() {
        Some(whole) => keep_bytes(frame, text, whole.byte_range(range), to),
        None => finish(frame, [text], to, frame.get(text).as_node()?.borrowed()?.characters(range)),
    }
}

/// Leaves part of an operand that is a text in a slot. A long part of one at its last use counts no new reference.
#[inline(always)]
fn keep_bytes(frame: &mut Frame<'_>, text: Operand, bytes: Range<usize>, to: Slot) -> Option<()> {
    match text {
        Operand::Last(slot) if bytes.len() > Text::INLINE => {
            let part = frame.slot(slot).take_text()?.into_slice(bytes);
            finish(frame, [], to, part)
        }
        _ => finish(frame, [text], to, frame.get(text).as_text()?.slice(bytes)),
    }
}

#[inline(never)]
pub fn occurs(frame: &mut Frame<'_>, operands: &[Operand; 2], anchoring: Anchoring) -> Option<bool> {
    let occurs = with_text(frame.get(operands[0]), |text| {
        with_text(frame.get(operands[1]), |part| Some(anchoring.find(text.as_bytes(), part.as_bytes()).is_some()))
    })?;
    decide(frame, *operands, occurs)
}

#[inline(never)]
pub fn split(frame: &mut Frame<'_>, &[text, mark]: &[Operand; 2], keeps_start: bool, to: Slot) -> Option<()> {
    let bytes = |text: &Text, mark: &Text| match Anchoring::Anywhere.find(text.as_bytes(), mark.as_bytes()) {
        Some(found) if keeps_start => 0..found.start,
        Some(found) => found.end..text.len(),
        None => 0..0,
    };
    match (frame.get(text).as_text(), frame.get(mark).as_text()) {
        (Some(whole), Some(part)) if !matches!(mark, Operand::Last(_)) => {
            keep_bytes(frame, text, bytes(whole, part), to)
        }
        _ => split_others(frame, [text, mark], to, &bytes),
    }
}

#[inline(never)]
fn split_others(
    frame: &mut Frame<'_>,
    operands: [Operand; 2],
    to: Slot,
    bytes: &impl Fn(&Text, &Text) -> Range<usize>,
) -> Option<()> {
    let [text, mark] = operands.map(|operand| frame.get(operand));
    finish(frame, operands, to, with_text(text, |text| with_text(mark, |mark| Some(text.slice(bytes(text, mark)))))?)
}

#[inline(never)]
pub fn concat(frame: &mut Frame<'_>, parts: &[Operand], to: Slot) -> Result<Option<()>> {
    let mut short = ShortText::EMPTY;
    let mut add = |value: &Sequence| match value.as_text() {
        Some(text) => short.push(text),
        None => short.push(&short_string(value)?),
    };
    match parts.iter().try_for_each(|part| add(frame.get(*part))).and_then(|()| short.finish()) {
        Some(text) => {
            parts.iter().for_each(|part| frame.release(*part));
            Ok(finish(frame, [], to, text))
        }
        None => concat_long(frame, parts, to),
    }
}

/// The string value of what is quick to make one of.
#[inline(never)]
fn short_string(value: &Sequence) -> Option<Text> {
    match value.single() {
        Some(Item::Atomic(Atomic::Integer(integer))) => Some(Text::of_integer(*integer)),
        Some(Item::Atomic(double @ Atomic::Double(_))) => Some(double.to_text()),
        _ => other_as_text(value),
    }
}

#[inline(never)]
fn concat_long(frame: &mut Frame<'_>, parts: &[Operand], to: Slot) -> Result<Option<()>> {
    if !parts.iter().all(|part| has_string(frame.get(*part))) {
        return Ok(None);
    }
    let (mut texts, mut length, mut longest) = (SmallVec::<[Text; 8]>::new(), 0, 0);
    for part in parts {
        let text = take_string(frame, *part);
        (length, longest) = (length + text.len(), text.len().max(longest));
        texts.push(text);
    }
    // The longest part may grow in place, so only the others are sure to be copied. Growing can take as much again.
    limits::try_claim(2 * (length - longest))?;
    Ok(finish(frame, [], to, Text::concat(&mut texts)?))
}

#[inline(never)]
pub fn write(frame: &mut Frame<'_>, operand: Operand, out: &mut Output<'_, '_>) -> Result<Option<()>> {
    let (Output::Events(content), value) = (out, frame.get(operand)) else { return Ok(None) };
    match value.as_text() {
        Some(text) => content.leaf(NodeKind::Text, None, text)?,
        None if has_string(value) => content.leaf(NodeKind::Text, None, &take_other_string(frame, operand))?,
        None => return Ok(None),
    }
    frame.release(operand);
    Ok(Some(()))
}
