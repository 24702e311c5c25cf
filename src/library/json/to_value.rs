//! JSON as maps and arrays.

use super::Duplicates;
use super::parser::{Event, Parser};
use super::strings::Strings;
use crate::model::{Array, Atomic, Map, Result, Sequence, Text};
use crate::runtime::Context;

enum Container {
    Object(Map),
    Array(Vec<Sequence>),
}

pub fn build(context: &mut Context, mut parser: Parser, strings: &Strings, duplicates: Duplicates) -> Result<Sequence> {
    // Each with the key that it will have in the one before it.
    let mut open: Vec<(Option<Text>, Container)> = Vec::new();
    let mut result = Sequence::EMPTY;
    while let Some((key, event)) = parser.read()? {
        context.tick()?;
        let key = key.map(|key| strings.value(context, key)).transpose()?;
        let (key, value) = match event {
            Event::StartObject => {
                open.push((key, Container::Object(Map::new())));
                continue;
            }
            Event::StartArray => {
                open.push((key, Container::Array(Vec::new())));
                continue;
            }
            Event::End => match open.pop() {
                Some((key, Container::Object(map))) => (key, map.into()),
                Some((key, Container::Array(members))) => (key, Array::from(members).into()),
                None => break,
            },
            Event::String(written) => (key, strings.value(context, written)?.into()),
            Event::Number(digits) => (key, digits.parse().unwrap_or(f64::NAN).into()),
            Event::Boolean(value) => (key, value.into()),
            Event::Null => (key, Sequence::EMPTY),
        };
        match (open.last_mut(), key) {
            (Some((_, Container::Object(map))), Some(key)) => {
                if duplicates.admits(&key, || map.get(&Atomic::from(key.clone())).is_some())? {
                    map.insert(key.into(), value);
                }
            }
            (Some((_, Container::Array(members))), _) => members.push(value),
            _ => result = value,
        }
    }
    Ok(result)
}
