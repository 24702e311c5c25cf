//! JSON as maps and arrays.

use super::Duplicates;
use super::parser::{Event, Parser, Written};
use crate::limits;
use crate::model::{Array, Atomic, Map, Result, Sequence, Text, memory};

enum Container {
    Object(Map),
    Array(Vec<Sequence>),
}

/// The nearest double.
pub fn number(digits: &str) -> f64 {
    digits.parse().unwrap_or(f64::NAN)
}

/// `string` and `number` give the values of those.
pub fn build<'a>(
    mut parser: Parser<'a>,
    duplicates: Duplicates,
    mut string: impl FnMut(Written) -> Result<Text>,
    mut number: impl FnMut(&'a str) -> f64,
) -> Result<Sequence> {
    // Each with the key that it will have in the one before it.
    let mut open: Vec<(Option<Text>, Container)> = Vec::new();
    let mut result = Sequence::EMPTY;
    while let Some((key, event)) = parser.read()? {
        limits::spend(size_of::<Sequence>());
        let key = key.map(&mut string).transpose()?;
        let (key, value) = match event {
            Event::StartObject => {
                memory::push(&mut open, (key, Container::Object(Map::new())))?;
                continue;
            }
            Event::StartArray => {
                memory::push(&mut open, (key, Container::Array(Vec::new())))?;
                continue;
            }
            Event::End => match open.pop() {
                Some((key, Container::Object(map))) => (key, map.into()),
                Some((key, Container::Array(members))) => (key, Array::from(members).into()),
                None => break,
            },
            Event::String(written) => (key, string(written)?.into()),
            Event::Number(digits) => (key, number(digits).into()),
            Event::Boolean(value) => (key, value.into()),
            Event::Null => (key, Sequence::EMPTY),
        };
        match (open.last_mut(), key) {
            (Some((_, Container::Object(map))), Some(key)) => {
                if duplicates.admits(&key, || map.get(&Atomic::from(key.clone())).is_some())? {
                    map.insert(key.into(), value);
                }
            }
            (Some((_, Container::Array(members))), _) => memory::push(members, value)?,
            _ => result = value,
        }
    }
    Ok(result)
}
