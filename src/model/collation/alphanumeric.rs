//! Saxon's alphanumeric order: a text is a series of numbers and of words, which are compared one by one.

use super::Collation;

/// A number comes before a word.
const NUMBER: u8 = 1;
const WORD: u8 = 2;

#[derive(Debug, PartialEq)]
pub struct Alphanumeric {
    pub(super) uri: String,
    pub(super) words: Collation,
}

impl Alphanumeric {
    pub(super) fn key(&self, mut text: &str) -> Vec<u8> {
        let mut key = Vec::new();
        while let Some(is_number) = text.bytes().next().map(|first| first.is_ascii_digit()) {
            let run;
            (run, text) = text.split_at(text.bytes().take_while(|byte| byte.is_ascii_digit() == is_number).count());
            if is_number {
                let digits = run.trim_start_matches('0');
                key.extend([NUMBER].into_iter().chain(digits.len().to_be_bytes()).chain(digits.bytes()));
            } else {
                // No word's key has a zero byte, so this ending puts it before the longer ones that it starts.
                key.extend([WORD].iter().chain(self.words.key(&run.into()).as_bytes()).chain(&[0]));
            }
        }
        key
    }
}
