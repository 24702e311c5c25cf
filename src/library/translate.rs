//! `fn:translate`.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::strings::rewritten;
use crate::model::{Result, Text};
use crate::runtime::Context;

/// Marks a byte that is dropped. UTF-8 never has it.
const GONE: u8 = 0xFF;

const UNCHANGED: [u8; 256] = {
    let (mut table, mut byte) = ([0; 256], 0);
    while byte < table.len() {
        table[byte] = byte as u8;
        byte += 1;
    }
    table
};

pub fn translate(context: &mut Context, text: Text, from: Text, to: Text) -> Result<Text> {
    if !(from.as_bytes().is_ascii() && to.as_bytes().is_ascii()) {
        return rewritten(context, &text, |text| by_characters(text, &from, &to));
    }
    let (from, to) = (from.as_bytes(), to.as_bytes());
    if text.is_inline() {
        return Ok(by_searching(text.as_bytes(), from, to));
    }
    let mut table = UNCHANGED;
    // Backwards, as the first mention of a character is the one that counts.
    for (index, byte) in from.iter().copied().enumerate().rev() {
        table[usize::from(byte)] = to.get(index).copied().unwrap_or(GONE);
    }
    if text.bytes().all(|byte| table[usize::from(byte)] == byte) {
        return Ok(text);
    }
    rewritten(context, &text, |text| {
        let mut bytes: Vec<u8> = text.bytes().map(|byte| table[usize::from(byte)]).collect();
        if to.len() < from.len() {
            bytes.retain(|byte| *byte != GONE);
        }
        // Only ASCII has changed, so this is still UTF-8.
        String::from_utf8(bytes).unwrap_or_default()
    })
}

/// For a text too short to be worth a table. `from` and `to` are ASCII.
fn by_searching(text: &[u8], from: &[u8], to: &[u8]) -> Text {
    let translated = |byte: &u8| memchr::memchr(*byte, from).map_or(Some(*byte), |index| to.get(index).copied());
    let bytes: SmallVec<[u8; 8]> = text.iter().filter_map(translated).collect();
    str::from_utf8(&bytes).unwrap_or_default().into()
}

fn by_characters(text: &str, from: &str, to: &str) -> String {
    // `None` for a character that stays, `Some(None)` for one that goes.
    let mut ascii = [None; 128];
    let mut others = FxHashMap::default();
    let mut replacements = to.chars();
    for character in from.chars() {
        let entry = ascii.get_mut(character as usize).unwrap_or_else(|| others.entry(character).or_default());
        entry.get_or_insert(replacements.next());
    }
    let entry = |character: char| *ascii.get(character as usize).or_else(|| others.get(&character))?;
    let mut translated = String::with_capacity(text.len());
    translated.extend(text.chars().filter_map(|character| entry(character).unwrap_or(Some(character))));
    translated
}
