//! EXSLT's crypto module. Bytes are written in hexadecimal, and an empty string gives an empty string.

use md4::Md4;
use md5::Md5;
use rc4::{KeyInit, Rc4, StreamCipher};
use sha1::{Digest, Sha1};

use crate::library::binding::builtins;
use crate::model::{Error, Result, Text, lexical};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "crypto:md4($text as xs:string?) as xs:string" => digest::<Md4>,
    "crypto:md5($text as xs:string?) as xs:string" => digest::<Md5>,
    "crypto:sha1($text as xs:string?) as xs:string" => digest::<Sha1>,
    "crypto:rc4_encrypt($key as xs:string?, $text as xs:string?) as xs:string" =>
        |key: Text, text: Text| rc4(&key, text.as_bytes().to_vec()).and_then(|bytes| hexadecimal(&bytes)),
    "crypto:rc4_decrypt($key as xs:string?, $bytes as xs:string?) as xs:string" => decrypt,
};

/// libxslt pads every key with zeros to so many bytes.
const KEY_LENGTH: usize = 128;

fn digest<Algorithm: Digest>(text: Text) -> Result<String> {
    if text.is_empty() { Ok(String::new()) } else { hexadecimal(&Algorithm::digest(text.as_bytes())) }
}

fn decrypt(key: Text, digits: Text) -> Result<String> {
    let digit = |sign: u8| char::from(sign).to_digit(16);
    let byte = |pair: &[u8]| Some((digit(pair[0])? << 4 | digit(*pair.get(1)?)?) as u8);
    let bytes = digits.as_bytes().chunks(2).map(byte).collect::<Option<_>>();
    let bytes = rc4(&key, bytes.ok_or_else(|| failure("what is to be decrypted is not in hexadecimal"))?)?;
    let text = String::from_utf8(bytes).ok().filter(|text| text.chars().all(lexical::is_xml_char));
    text.ok_or_else(|| failure("what has been decrypted is not text; the key may be wrong"))
}

/// Encrypting and decrypting are the same.
fn rc4(key: &str, mut bytes: Vec<u8>) -> Result<Vec<u8>> {
    if key.is_empty() {
        return Ok(Vec::new());
    }
    let mut padded = [0; KEY_LENGTH];
    let too_long = || failure(&format!("a key has at most {KEY_LENGTH} bytes"));
    padded.get_mut(..key.len()).ok_or_else(too_long)?.copy_from_slice(key.as_bytes());
    Rc4::new_from_slice(&padded).map_err(|_| too_long())?.apply_keystream(&mut bytes);
    Ok(bytes)
}

fn hexadecimal(bytes: &[u8]) -> Result<String> {
    let mut digits = String::new();
    bytes.iter().try_for_each(|byte| Text::extend(&mut digits, &format!("{byte:02x}")))?;
    Ok(digits)
}

fn failure(message: &str) -> Error {
    Error::dynamic("XTDE1420", message)
}
