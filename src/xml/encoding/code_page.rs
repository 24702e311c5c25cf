//! The code pages of DOS, which `encoding_rs` lacks. All have ASCII in their lower halves.

use encoding_rs::DecoderResult;
use oem_cp::code_table::{DECODING_TABLE_CP_MAP, ENCODING_TABLE_CP_MAP};
use oem_cp::code_table_type::TableType;

const PAGES: [(u16, &str); 16] = [
    (437, "IBM437"),
    (720, "IBM720"),
    (737, "IBM737"),
    (775, "IBM775"),
    (850, "IBM850"),
    (852, "IBM852"),
    (855, "IBM855"),
    (857, "IBM857"),
    (858, "IBM858"),
    (860, "IBM860"),
    (861, "IBM861"),
    (862, "IBM862"),
    (863, "IBM863"),
    (864, "IBM864"),
    (865, "IBM865"),
    (869, "IBM869"),
];

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct CodePage(&'static (u16, &'static str));

impl CodePage {
    pub fn numbered(number: u16) -> Option<Self> {
        PAGES.iter().find(|(known, _)| *known == number).map(Self)
    }

    pub fn name(self) -> &'static str {
        self.0.1
    }

    /// Adds the text of the bytes, up to any that has no meaning, and tells how many it has read.
    pub fn decode(self, bytes: &[u8], text: &mut String) -> (DecoderResult, usize) {
        let table = DECODING_TABLE_CP_MAP.get(&self.0.0);
        let character = |byte: u8| match (usize::from(byte).checked_sub(0x80), table?) {
            (None, _) => Some(char::from(byte)),
            (Some(index), TableType::Complete(upper)) => Some(upper[index]),
            (Some(index), TableType::Incomplete(upper)) => upper[index],
        };
        let read = bytes.iter().map_while(|byte| character(*byte).map(|found| text.push(found))).count();
        (if read == bytes.len() { DecoderResult::InputEmpty } else { DecoderResult::Malformed(1, 0) }, read)
    }

    pub fn encode(self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return Some(character as u8);
        }
        ENCODING_TABLE_CP_MAP.get(&self.0.0)?.get(&character).copied()
    }
}
