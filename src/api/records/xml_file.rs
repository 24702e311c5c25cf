//! An XML input as bytes that can be copied to the output.

use std::io::Read;

use crate::api::{Input, Settings};
use crate::model::{Node, Result};
use crate::records::{Format, Source};
use crate::xml::{self, Encoding, OutputOptions, Piece, ReadOptions, Serializer};

pub struct XmlFile<'a> {
    pub source: Source<'a>,
    pub base_uri: Option<String>,
    /// The encoding of the bytes, if the caller named it or we made them ourselves.
    pub encoding: Option<Encoding>,
    pub settings: &'a Settings,
    /// The document, once it has been read whole.
    pub whole: Option<(Piece, Node)>,
}

/// The DOCTYPE is written back, so the attributes that it supplies are not.
pub fn options<'a>(settings: &'a Settings, name: &'a str, uri: Option<&'a str>) -> ReadOptions<'a> {
    let (usual, locations) = (settings.document_options(), true);
    ReadOptions {
        name,
        uri,
        locations,
        xinclude: false,
        attribute_defaults: false,
        keep_ignorable_space: true,
        ..usual
    }
}

impl<'a> XmlFile<'a> {
    pub fn open(input: Input, settings: &'a Settings, verb: &str) -> Result<Self> {
        let declared = input.as_text().map(declared_encoding);
        let encoding = declared.and(Some(Encoding::Utf8)).or(input.encoding);
        let (mut source, base_uri) = input.open(settings)?;
        Format::refuse_foreign(verb, &source.name.clone(), &source.head()?)?;
        let mut file = Self { source, base_uri, encoding, settings, whole: None };
        if settings.environment().files.reading.xinclude {
            file.respell()?;
        } else if let Some((encoding, mark)) = declared.flatten() {
            let (mut text, name) = (mark.to_owned(), file.source.name.clone());
            file.source.read()?.read_to_string(&mut text).map_err(|error| xml::unreadable(&name, error))?;
            match text.chars().all(|character| encoding.has(character)) {
                true => file.replace(encoding.encode(&text).into(), encoding),
                false => file.respell()?,
            }
        }
        Ok(file)
    }

    pub fn whole(&mut self) -> Result<&(Piece, Node)> {
        let whole = self.whole.take().map_or_else(|| self.read(false), Ok)?;
        Ok(self.whole.insert(whole))
    }

    fn read(&mut self, xinclude: bool) -> Result<(Piece, Node)> {
        let (name, environment) = (self.source.name.clone(), self.settings.environment());
        let options = ReadOptions { xinclude, ..options(self.settings, &name, self.base_uri.as_deref()) };
        let bytes = self.source.read()?;
        Piece::whole(bytes.size, bytes, self.encoding, &options, &environment.files.resolver)
    }

    /// Serializes a document whose own bytes will not do: XInclude adds to it, or it is a text that needs character
    /// references in the encoding that it declares.
    fn respell(&mut self) -> Result<()> {
        let (_, document) = self.read(self.settings.environment().files.reading.xinclude)?;
        let (options, mut bytes) = (OutputOptions::like(document.tree()), Vec::new());
        let mut serializer = Serializer::new(&mut bytes, &options)?;
        document.send(&mut serializer, true).and_then(|()| serializer.finish())?;
        self.replace(bytes, options.encoding().0);
        Ok(())
    }

    fn replace(&mut self, bytes: Vec<u8>, encoding: Encoding) {
        (self.source, self.encoding) = (Source::memory(self.source.name.clone(), bytes), Some(encoding));
    }
}

/// The encoding other than UTF-8 that a text declares, and so is written in, with the byte-order mark that it needs.
fn declared_encoding(text: &str) -> Option<(Encoding, &'static str)> {
    let label = xml::declared_encoding(text.as_bytes(), false)?;
    let encoding = Encoding::named(&label).filter(|encoding| *encoding != Encoding::Utf8)?;
    Some((encoding, if Encoding::is_marked(&label) { "\u{FEFF}" } else { "" }))
}
