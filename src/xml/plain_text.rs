//! Decodes resources that are not parsed as XML.

use super::encoding::{Encoding, unicode_form};
use super::read::declared_encoding;
use crate::model::{Error, ErrorKind, Result, Text};

/// What is known of a text's encoding. A byte-order mark overrules it.
#[derive(Clone, Copy)]
pub enum EncodingHint<'a> {
    /// An XML declaration may name it. Otherwise it is UTF-8.
    Unknown {
        warn: &'a dyn Fn(&str),
    },
    Named(&'a str),
    /// It is a form of Unicode, which the zero bytes of the first character show.
    StartsWithAscii,
}

/// The text without its byte-order mark. Line ends are kept, and characters are not checked.
pub fn decode_plain_text(mut bytes: Vec<u8>, hint: EncodingHint) -> Result<Text> {
    if let EncodingHint::Named(label) = hint {
        decoder(label).map(drop)?;
    }
    let (label, mark_length) = label_of(&bytes, hint)?;
    bytes.drain(..mark_length);
    let decoded = decoder(label.as_deref().unwrap_or("UTF-8"))?(bytes);
    let text = decoded.ok_or_else(|| match label {
        Some(label) => failure("FOUT1190", format!("the bytes are not {label}")),
        None => failure("FOUT1200", "the bytes are not UTF-8, and may be windows-1252".into())
            .with_help("name the encoding that they are in"),
    })?;
    Text::check_length(text.len())?;
    Ok(text.into())
}

/// The name of the encoding, unless nothing shows it, and the length of the byte-order mark.
fn label_of(bytes: &[u8], hint: EncodingHint) -> Result<(Option<String>, usize)> {
    let (label, mark_length) = match (unicode_form(bytes), hint) {
        (None | Some((_, 0)), EncodingHint::Named(label)) => (label, 0),
        (Some((form, 0)), EncodingHint::Unknown { .. }) if !matches!(bytes, [b'<', ..] | [0, b'<', ..]) => {
            let error = failure("FOUT1190", format!("there is no byte-order mark, but the bytes look like {form}"));
            return Err(error.with_help("name the encoding that they are in"));
        }
        (Some(shown), _) => shown,
        (None, EncodingHint::StartsWithAscii) => ("UTF-8", 0),
        (None, EncodingHint::Unknown { warn }) => return Ok((declaration(bytes, warn)?, 0)),
    };
    Ok((Some(label.to_owned()), mark_length))
}

/// The encoding that an XML declaration names, unless the bytes cannot be in it.
fn declaration(bytes: &[u8], warn: &dyn Fn(&str)) -> Result<Option<String>> {
    let Some(label) = declared_encoding(bytes, false) else { return Ok(None) };
    let doubt = Encoding::named(&label).and_then(|declared| Some((declared, declared.likelier(bytes)?)));
    if let Some((declared, likely)) = doubt {
        let message = format!("the declaration says {label}, but the bytes look like {likely}");
        if declared.is_utf16() || declared.decode(bytes.to_vec()).is_err() {
            return Err(failure("FOUT1190", message).with_help("name the encoding that they are in"));
        }
        warn(&format!("{message}; they were read as declared"));
    }
    Ok(Some(label))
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
