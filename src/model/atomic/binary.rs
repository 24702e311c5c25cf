//! Binary values, and their hexadecimal and Base64 forms.

use std::fmt::{self, Write};
use std::sync::Arc;

use super::AtomicType;
use crate::model::lexical;

#[derive(Clone)]
pub struct Binary(Arc<Box<[u8]>>);

const BASE64_DIGITS: &[u8; 64] = b"ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";

impl Binary {
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    pub(super) fn parse(text: &str, label: AtomicType) -> Option<Self> {
        let bytes = if label == AtomicType::HexBinary { parse_hexadecimal(text) } else { parse_base64(text) };
        bytes.map(|bytes| bytes.as_slice().into())
    }

    pub(super) fn write(&self, label: AtomicType, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if label == AtomicType::HexBinary {
            return self.0.iter().try_for_each(|byte| write!(out, "{byte:02X}"));
        }
        for group in self.0.chunks(3) {
            let bits = group.iter().fold(0, |bits, byte| bits << 8 | usize::from(*byte)) << (8 * (3 - group.len()));
            for place in 0..4 {
                let digit = if place > group.len() { b'=' } else { BASE64_DIGITS[bits >> (18 - 6 * place) & 63] };
                out.write_char(digit.into())?;
            }
        }
        Ok(())
    }
}

impl From<&[u8]> for Binary {
    fn from(bytes: &[u8]) -> Self {
        Self(Arc::new(bytes.into()))
    }
}

fn parse_hexadecimal(text: &str) -> Option<Vec<u8>> {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    text.as_bytes().chunks(2).map(|pair| Some((digit(pair.first())? << 4 | digit(pair.get(1))?) as u8)).collect()
}

fn parse_base64(text: &str) -> Option<Vec<u8>> {
    let padded: String = lexical::tokens(text).collect();
    let digits = padded.strip_suffix("==").or_else(|| padded.strip_suffix('=')).unwrap_or(&padded);
    let (mut bytes, mut bits, mut pending) = (Vec::new(), 0, 0);
    for digit in digits.bytes() {
        (bits, pending) = (bits << 6 | memchr::memchr(digit, BASE64_DIGITS)?, pending + 6);
        if pending >= 8 {
            pending -= 8;
            bytes.push((bits >> pending) as u8);
            bits &= (1 << pending) - 1;
        }
    }
    // The bits that fill up the last digit must be zero.
    (padded.len().is_multiple_of(4) && bits == 0).then_some(bytes)
}
