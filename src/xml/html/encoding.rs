//! From the bytes of a page to its text.

use encoding_rs::{UTF_8, WINDOWS_1252, X_USER_DEFINED};

use super::PIECE;
use super::parser::Parser;
use crate::model::setting::ENCODING;
use crate::model::{Location, Result, Source};
use crate::xml::encoding::{Encoding, unicode_form};
use crate::xml::read::{Claim, ReadOptions, declared_encoding, ill_formed};

/// The encoding is the first that is known of: what the first bytes show, what the caller names, what the page
/// declares, UTF-8 if the bytes are that, and Windows-1252.
pub fn decode(mut bytes: Vec<u8>, options: &ReadOptions) -> Result<String> {
    let is_known = options.encoding.is_some() || unicode_form(&bytes).is_some();
    let guess = || as_in_browsers(if str::from_utf8(&bytes).is_ok() { UTF_8 } else { WINDOWS_1252 });
    let unless_shown = options.encoding.or_else(|| declared(&bytes, options)).unwrap_or_else(guess);
    let Claim { encoding, mark_length, name, .. } = Claim::of(&bytes, Some(unless_shown), options.display_name())?;
    bytes.drain(..mark_length);
    if !encoding.is_utf16() && is_binary(&bytes) {
        return Err(
            ill_formed(format!("{name} is not HTML, nor any other text")).with_help("if it is packed, unpack it")
        );
    }
    if let Some(likely) = encoding.likelier(&bytes).filter(|_| !is_known) {
        options.warn_of(&format!(
            "the bytes look like {likely}, but were read as the {} that is declared; \
             if that is wrong, pass {}",
            encoding.name(),
            ENCODING.with_text(likely)
        ));
    }
    let before = match encoding.decode(bytes.clone()) {
        Ok(text) => return Ok(text),
        Err(before) => before,
    };
    let fault = ill_formed(format!("these bytes are not {}", encoding.name()))
        .at(Location { offset: before.len(), source: Source::new(name, before) });
    // Pages are often damaged, and browsers read on. They know no page of DOS.
    if matches!(encoding, Encoding::Dos(_) | Encoding::Ascii) {
        return Err(fault);
    }
    (options.warn)(
        &fault.as_warning(&format!("they were read as U+FFFD, like any others; {ENCODING} names another encoding")),
    );
    Ok(encoding.table().decode_without_bom_handling(&bytes).0.into_owned())
}

/// Any bytes at all can be read as HTML, so those of an archive or a picture would pass for a page of nonsense.
fn is_binary(bytes: &[u8]) -> bool {
    let head = &bytes[..bytes.len().min(PIECE)];
    head.contains(&0) && !head.trim_ascii_start().starts_with(b"<")
}

/// What a `meta` element names, or else the XML declaration.
fn declared(bytes: &[u8], options: &ReadOptions) -> Option<Encoding> {
    let named = |label: String| {
        let known = Encoding::named(&label);
        if known.is_none() {
            options.warn_of(&format!("the encoding {label:?} is not supported, so its declaration was ignored"));
        }
        known.map(|known| if let Encoding::Dos(_) = known { known } else { as_in_browsers(known.table()) })
    };
    meta_labels(bytes).chain(declared_encoding(bytes, false)).find_map(named)
}

/// The markup is ASCII, so it can be parsed before the encoding is known, as far as it needs to be.
fn meta_labels(bytes: &[u8]) -> impl Iterator<Item = String> {
    let has_any = bytes.windows("charset".len()).any(|word| word.eq_ignore_ascii_case(b"charset"));
    let (parser, pieces) = (Parser::new(true), bytes.chunks(PIECE).take_while(move |_| has_any));
    pieces.flat_map(move |piece| parser.feed(&encoding_rs::mem::decode_latin1(piece), 0))
}

/// A declaration that could be read as ASCII is not in UTF-16, whatever it says.
fn as_in_browsers(table: &'static encoding_rs::Encoding) -> Encoding {
    let table = if table == X_USER_DEFINED { WINDOWS_1252 } else { table.output_encoding() };
    Encoding::named(table.name()).unwrap_or(Encoding::Utf8)
}
