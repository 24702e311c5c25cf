//! Strings.

use std::borrow::Cow;

use smallvec::SmallVec;

use super::sequences::positions;
use super::{decide, finish};
use crate::eval::{Frame, Output};
use crate::limits;
use crate::model::{Anchoring, Item, NodeKind, Result, Sequence, Text};
use crate::plan::{Operand, Slot};

/// What an argument of type `xs:string?` is taken for.
#[inline(always)]
fn as_text(value: &Sequence) -> Option<Cow<'_, Text>> {
    value.as_text().map(Cow::Borrowed).or_else(|| other_as_text(value).map(Cow::Owned))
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
    let length = as_text(frame.get(text))?.character_count() as i64;
    finish(frame, [text], to, length)
}

#[inline(never)]
pub fn substring(frame: &mut Frame<'_>, [text, start]: [Operand; 2], length: Option<Operand>, to: Slot) -> Option<()> {
    let range = positions(frame, start, length)?;
    let part = match text {
        Operand::Last(slot) if let Some(text) = frame.slot(slot).take_text() => text.into_characters(range),
        _ if let Some(text) = frame.get(text).as_text() => text.characters(range),
        _ => frame.get(text).as_node()?.borrowed()?.characters(range),
    };
    finish(frame, [text], to, part)
}

#[inline(never)]
pub fn occurs(frame: &mut Frame<'_>, operands: [Operand; 2], anchoring: Anchoring) -> Option<bool> {
    let found =
        anchoring.find(as_text(frame.get(operands[0]))?.as_bytes(), as_text(frame.get(operands[1]))?.as_bytes());
    decide(frame, operands, found.is_some())
}

#[inline(never)]
pub fn split(frame: &mut Frame<'_>, operands: [Operand; 2], keeps_start: bool, to: Slot) -> Option<()> {
    let text = as_text(frame.get(operands[0]))?;
    let range = match Anchoring::Anywhere.find(text.as_bytes(), as_text(frame.get(operands[1]))?.as_bytes()) {
        Some(found) if keeps_start => 0..found.start,
        Some(found) => found.end..text.len(),
        None => 0..0,
    };
    let part = if let Operand::Shared(_) | Operand::Constant(_) = operands[0] {
        Some(text.slice(range.clone()))
    } else {
        None
    };
    drop(text);
    let part = part.unwrap_or_else(|| take_string(frame, operands[0]).into_slice(range));
    finish(frame, operands, to, part)
}

#[inline(never)]
pub fn concat(frame: &mut Frame<'_>, parts: &[Operand], to: Slot) -> Result<Option<()>> {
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
