//! From bytes to a source text that holds only XML's characters, with line feeds for line ends.

use std::sync::Arc;

use super::ill_formed;
use super::scanner::Scanner;
use crate::model::tree::Declaration;
use crate::model::{Location, Result, Source, Text, lexical};
use crate::xml::encoding::{Encoding, unicode_form};

pub fn from_bytes(mut bytes: Vec<u8>, name: String, warn: &dyn Fn(&str)) -> Result<Arc<Source>> {
    let at_end = |text: String| Location { offset: text.len(), source: Source::new(&name, text) };
    let refuse = |message: String| ill_formed(message).at(at_end(String::new()));
    let (form, mark_length) = unicode_form(&bytes).unzip();
    if form.is_some_and(|form| form.starts_with("UTF-32")) {
        return Err(refuse("UTF-32 is not supported".into()).with_help("save the file as UTF-8"));
    }
    bytes.drain(..mark_length.unwrap_or(0));
    let shown = form.and_then(Encoding::named);
    let is_utf16 = shown.is_some_and(Encoding::is_utf16);
    let label = declared_encoding(&bytes, is_utf16).unwrap_or_else(|| if is_utf16 { "UTF-16" } else { "UTF-8" }.into());
    let declared = Encoding::named(&label).ok_or_else(|| {
        refuse(format!("the encoding {label} is not supported")).with_help("save the file as UTF-8, and declare that")
    })?;
    let likely = match shown {
        None => declared.likelier(&bytes),
        Some(Encoding::Utf8) => (declared != Encoding::Utf8).then_some("UTF-8"),
        Some(_) => (!declared.is_utf16()).then_some("UTF-16"),
    };
    if let Some(likely) = likely {
        let error = refuse(format!("the declaration says {label}, but the bytes look like {likely}"));
        return Err(error.with_help(format!("declare encoding=\"{likely}\"")));
    }
    if let (Some(form), Some(0)) = (form, mark_length)
        && !label.eq_ignore_ascii_case(form)
    {
        warn(&format!("{name}: there is no byte-order mark, but the bytes look like {form} and were read as that"));
    }
    if declared.has_stray_controls(&bytes) {
        warn(&format!(
            "{name}: the bytes from 0x80 to 0x9F were read as the control characters that they are in {label}; \
             if they are quotes, dashes or euro signs, declare encoding=\"windows-1252\""
        ));
    }
    let text = shown.unwrap_or(declared).decode(bytes).map_err(|before| {
        let (likely, help) = match (shown, declared) {
            (None, Encoding::Utf8 | Encoding::Ascii) => {
                (", and may be windows-1252", "declare the encoding of the file, as in encoding=\"windows-1252\"")
            }
            _ => ("", "the file is damaged, or in another encoding: save it again as UTF-8, and declare that"),
        };
        ill_formed(format!("these bytes are not {label}{likely}")).with_help(help).at(at_end(before))
    })?;
    from_text(text, name)
}

/// A declaration is ASCII, so it can be read before its encoding is known. Its faults are reported later.
pub fn declared_encoding(bytes: &[u8], is_utf16: bool) -> Option<String> {
    let head = bytes[..=memchr::memchr(b'>', bytes)?].iter().filter(|byte| !is_utf16 || **byte != 0);
    let head: String = head.map(|byte| char::from(*byte)).collect();
    pseudo_attributes(&mut Scanner::detached(head.trim_ascii_start())).ok()??[1].map(str::to_owned)
}

pub fn from_text(mut text: String, name: String) -> Result<Arc<Source>> {
    Text::check_length(text.len())?;
    let mut irregular = first_irregular(&text);
    if irregular.is_some() {
        text = normalize_line_ends(text)?;
        irregular = first_irregular(&text);
    }
    let source = Source::new(name, text);
    let Some((offset, character)) = irregular else { return Ok(source) };
    let message = format!("the character U+{:04X} is not allowed in XML", character as u32);
    Err(ill_formed(message).at(Location { source, offset }))
}

/// In place, as a copy would be the peak of a run's memory.
fn normalize_line_ends(text: String) -> Result<String> {
    let (mut bytes, mut read, mut written) = (text.into_bytes(), 0, 0);
    while read < bytes.len() {
        let length = memchr::memchr(b'\r', &bytes[read..]).unwrap_or(bytes.len() - read);
        bytes.copy_within(read..read + length, written);
        (read, written) = (read + length + 1, written + length);
        if read <= bytes.len() && bytes.get(read) != Some(&b'\n') {
            bytes[written] = b'\n';
            written += 1;
        }
    }
    bytes.truncate(written);
    String::from_utf8(bytes).map_err(|error| ill_formed(error.to_string()))
}

/// The first carriage return, or character that XML forbids.
fn first_irregular(text: &str) -> Option<(usize, char)> {
    const BLOCK: usize = 128;
    // Without branches, so that it is vectorised. U+FFFE and U+FFFF start with 0xEF.
    let is_suspect = |byte: u8| ((byte < b' ') & (byte != b'\n') & (byte != b'\t')) | (byte == 0xEF);
    let blocks = (0..).step_by(BLOCK).zip(text.as_bytes().chunks(BLOCK));
    let mut suspects = blocks.filter(|(_, block)| block.iter().fold(false, |any, byte| any | is_suspect(*byte)));
    suspects.find_map(|(start, _)| {
        let (start, end) = (text.ceil_char_boundary(start), text.ceil_char_boundary(start + BLOCK));
        let is_irregular = |found: char| found == '\r' || !lexical::is_xml_char(found);
        let (offset, character) = text[start..end].char_indices().find(|(_, found)| is_irregular(*found))?;
        Some((start + offset, character))
    })
}

pub fn is_declaration(text: &str) -> bool {
    text.strip_prefix("<?xml").is_some_and(|rest| rest.starts_with(lexical::is_space))
}

/// The version, encoding and standalone of the declaration that `input` starts with, if it does.
fn pseudo_attributes<'a>(input: &mut Scanner<'a>) -> Result<Option<[Option<&'a str>; 3]>> {
    if !is_declaration(input.rest) {
        return Ok(None);
    }
    input.expect("<?xml")?;
    let mut values = [None; 3];
    for (name, value) in ["version", "encoding", "standalone"].into_iter().zip(&mut values) {
        let mut ahead = *input;
        if ahead.skip_space() && ahead.eat(name) {
            ahead.equals()?;
            *value = Some(ahead.literal()?);
            *input = ahead;
        }
    }
    input.skip_space();
    input.expect("?>")?;
    Ok(Some(values))
}

/// Reads the XML declaration of a document, or the text declaration of an external entity.
pub fn declaration(input: &mut Scanner, is_document: bool) -> Result<Option<Declaration>> {
    let start = *input;
    let Some([version, encoding, standalone]) = pseudo_attributes(input)? else { return Ok(None) };
    let is_version = |minor: &str| !minor.is_empty() && minor.bytes().all(|byte| byte.is_ascii_digit());
    let is_label = |name: &str| {
        name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte))
    };
    if !version.map_or(!is_document, |version| version.strip_prefix("1.").is_some_and(is_version)) {
        return Err(start.error("the declaration must start with version=\"1.0\""));
    }
    if !encoding.map_or(is_document, is_label) {
        return Err(start.error("the declaration must give the name of an encoding"));
    }
    if standalone.is_some_and(|value| !is_document || !matches!(value, "yes" | "no")) {
        return Err(start.error("standalone must be \"yes\" or \"no\", and only a document can declare it"));
    }
    Ok(Some(Declaration {
        text: input.since(start).to_owned(),
        encoding: encoding.map(str::to_owned),
        standalone: standalone.map(|value| value == "yes"),
    }))
}
