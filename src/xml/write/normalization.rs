//! Unicode normalization of a result.

use std::borrow::Cow;

use icu_normalizer::properties::CanonicalCombiningClassMapBorrowed;
use icu_normalizer::{ComposingNormalizerBorrowed, DecomposingNormalizerBorrowed};

use super::Writer;
use crate::model::{Attribute, Error, Namespaces, QName, Receiver, Result, Text};

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Form {
    Nfc,
    Nfd,
    Nfkc,
    Nfkd,
    /// NFC, in which no text starts with a combining character.
    Full,
}

impl Form {
    pub fn named(name: &str) -> Option<Self> {
        Some(match name {
            "NFC" => Self::Nfc,
            "NFD" => Self::Nfd,
            "NFKC" => Self::Nfkc,
            "NFKD" => Self::Nfkd,
            "fully-normalized" => Self::Full,
            _ => return None,
        })
    }

    pub fn apply(self, text: &str) -> Result<Cow<'_, str>> {
        let combines = |character| CanonicalCombiningClassMapBorrowed::new().get_u8(character) != 0;
        Ok(match self {
            Self::Full if text.starts_with(combines) => {
                return Err(Error::dynamic(
                    "SERE0012",
                    "fully normalized text cannot start with a combining character",
                ));
            }
            Self::Nfc | Self::Full => ComposingNormalizerBorrowed::new_nfc().normalize(text),
            Self::Nfkc => ComposingNormalizerBorrowed::new_nfkc().normalize(text),
            Self::Nfd => DecomposingNormalizerBorrowed::new_nfd().normalize(text),
            Self::Nfkd => DecomposingNormalizerBorrowed::new_nfkd().normalize(text),
        })
    }
}

/// Joins the pieces of each text node, since a character may combine with one in the piece before.
pub(super) struct WholeText<'a> {
    writer: Box<dyn Writer + 'a>,
    text: String,
}

impl<'a> WholeText<'a> {
    pub fn new(writer: Box<dyn Writer + 'a>) -> Self {
        Self { writer, text: String::new() }
    }

    fn flushed(&mut self) -> Result<&mut (dyn Writer + 'a)> {
        self.writer.text(&self.text)?;
        self.text.clear();
        Ok(self.writer.as_mut())
    }
}

impl Writer for WholeText<'_> {
    fn finish(mut self: Box<Self>) -> Result<()> {
        self.flushed()?;
        self.writer.finish()
    }
}

impl Receiver for WholeText<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.flushed()?.start_element(name, namespaces, attributes)
    }

    fn end_element(&mut self) -> Result<()> {
        self.flushed()?.end_element()
    }

    fn text(&mut self, text: &str) -> Result<()> {
        Text::extend(&mut self.text, text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        self.flushed()?.unescaped_text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.flushed()?.comment(text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.flushed()?.processing_instruction(target, data)
    }
}
