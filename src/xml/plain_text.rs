//! Decodes resources that are not parsed as XML.

use super::encoding::Encoding;
use super::read::declared_encoding;
use crate::model::{Error, ErrorKind, Result, Text};

/// What is known of a text's encoding. A byte-order mark overrules it.
#[derive(Clone, Copy)]
pub enum EncodingHint<'a> {
    /// An XML declaration may name it. Otherwise it is UTF-8.
    None,
    Named(&'a str),
    /// It is a form of Unicode, which the zero bytes of the first character show.
    StartsWithAscii,
}

/// The text without its byte-order mark. Line ends are kept, and characters are not checked.
pub fn decode_plain_text(mut bytes: Vec<u8>, hint: EncodingHint) -> Result<Text> {
    if let EncodingHint::Named(label) = hint {
        decoder(label).map(drop)?;
    }
    let (label, mark_length) = label_of(&bytes, hint);
    bytes.drain(..mark_length);
    let decoded = decoder(label.as_deref().unwrap_or("UTF-8"))?(bytes);
    let text = decoded.ok_or_else(|| match label {
        Some(label) => failure("FOUT1190", format!("the bytes are not {label}")),
        None => failure("FOUT1200", "the bytes are not UTF-8".into()).with_help("name the encoding that they are in"),
    })?;
    Text::check_length(text.len())?;
    Ok(text.into())
}

/// The name of the encoding, unless nothing shows it, and the length of the byte-order mark.
fn label_of(bytes: &[u8], hint: EncodingHint) -> (Option<String>, usize) {
    let (label, mark_length) = match (bytes, hint) {
        ([0, 0, 0xFE, 0xFF, ..], _) => ("UTF-32BE", 4),
        ([0xFF, 0xFE, 0, 0, ..], _) => ("UTF-32LE", 4),
        ([0xEF, 0xBB, 0xBF, ..], _) => ("UTF-8", 3),
        ([0xFE, 0xFF, ..], _) => ("UTF-16BE", 2),
        ([0xFF, 0xFE, ..], _) => ("UTF-16LE", 2),
        (_, EncodingHint::Named(label)) => (label, 0),
        (_, EncodingHint::None) => return (declared_encoding(bytes, false), 0),
        ([0, 0, 0, _, ..], _) => ("UTF-32BE", 0),
        ([_, 0, 0, 0, ..], _) => ("UTF-32LE", 0),
        ([0, _, ..], _) => ("UTF-16BE", 0),
        ([_, 0, ..], _) => ("UTF-16LE", 0),
        _ => ("UTF-8", 0),
    };
    (Some(label.to_owned()), mark_length)
}

type Decoder = Box<dyn Fn(Vec<u8>) -> Option<String>>;

fn decoder(label: &str) -> Result<Decoder> {
    Ok(match (label.to_ascii_uppercase().as_str(), Encoding::named(label)) {
        ("UTF-32" | "UTF-32BE", _) => Box::new(|bytes| decode_utf32(&bytes, u32::from_be_bytes)),
        ("UTF-32LE", _) => Box::new(|bytes| decode_utf32(&bytes, u32::from_le_bytes)),
        (_, Some(encoding)) => Box::new(move |bytes| encoding.decode(bytes).ok()),
        (_, None) => return Err(failure("FOUT1190", format!("the encoding '{label}' is not supported"))),
    })
}

fn decode_utf32(bytes: &[u8], number: fn([u8; 4]) -> u32) -> Option<String> {
    let (units, []) = bytes.as_chunks() else { return None };
    units.iter().map(|unit| char::from_u32(number(*unit))).collect()
}

fn failure(code: &str, message: String) -> Error {
    Error::new(ErrorKind::Input, message).with_code(code)
}
