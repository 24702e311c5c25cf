//! Where XML comes from.

use std::path::Path;

use super::Settings;
use crate::model::{Node, Result, uri};
use crate::xml::{self, ReadOptions};

/// The XML of a document or a stylesheet, not yet read.
///
/// ```
/// use tailfold::{Document, Input, Settings};
///
/// let input = Input::text("<a><b></a>").name("broken.xml");
/// let error = Document::read(input, &Settings::new()).unwrap_err();
/// assert_eq!((error.file(), error.line()), (Some("broken.xml"), Some(1)));
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Input {
    content: Content,
    pub(super) name: String,
    pub(super) base_uri: Option<String>,
    /// A URI may come from a stylesheet or a document, but a path is the caller's own choice.
    is_confined: bool,
}

#[derive(Clone, Debug)]
enum Content {
    Uri(String),
    Text(String),
    Bytes(Vec<u8>),
}

impl Input {
    fn new(content: Content) -> Self {
        Self { content, name: String::new(), base_uri: None, is_confined: true }
    }

    /// A file, which may be outside any [sandbox](Settings::sandbox).
    pub fn file(path: impl AsRef<Path>) -> Self {
        Self { is_confined: false, ..Self::uri(uri::from_path(path.as_ref())) }
            .name(path.as_ref().display().to_string())
    }

    /// What an absolute URI names: a `file:`, a `tailfold:` stylesheet, or whatever [`Settings::resolver`] serves.
    pub fn uri(uri: impl Into<String>) -> Self {
        let uri = uri.into();
        Self::new(Content::Uri(uri.clone())).base_uri(uri)
    }

    /// XML that is already decoded, whatever encoding it declares.
    pub fn text(text: impl Into<String>) -> Self {
        Self::new(Content::Text(text.into()))
    }

    /// XML in the encoding that it shows or declares.
    pub fn bytes(bytes: impl Into<Vec<u8>>) -> Self {
        Self::new(Content::Bytes(bytes.into()))
    }

    /// Sets what errors call it.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Sets the absolute URI that its relative references are resolved against. Text and bytes start with none.
    pub fn base_uri(self, uri: impl Into<String>) -> Self {
        Self { base_uri: Some(uri.into()), ..self }
    }

    /// Sets the base URI to that of a file or a folder.
    pub fn base_path(self, path: impl AsRef<Path>) -> Self {
        self.base_uri(uri::from_path(path.as_ref()))
    }

    /// Builds the tree, with `options` for all that the input does not know itself.
    pub(super) fn read(self, options: ReadOptions, settings: &Settings) -> Result<Node> {
        let options = ReadOptions { name: &self.name, uri: self.base_uri.as_deref(), ..options };
        let resolver = &settings.environment().resolver;
        match self.content {
            Content::Uri(ref uri) => {
                let (location, bytes) = self.fetch(uri, settings)?;
                let uri = options.uri.map(|base| if base == uri { &location } else { base });
                xml::read(bytes, &ReadOptions { uri, ..options }, resolver)
            }
            Content::Text(text) => xml::read_text(&text, &options, resolver),
            Content::Bytes(bytes) => xml::read(bytes, &options, resolver),
        }
    }

    /// The same input, with any bytes that it names in memory.
    pub(super) fn fetched(self, settings: &Settings) -> Result<Self> {
        let Content::Uri(uri) = &self.content else { return Ok(self) };
        let (location, bytes) = self.fetch(uri, settings)?;
        let base_uri = self.base_uri.map(|base| if base == *uri { location } else { base });
        Ok(Self { content: Content::Bytes(bytes), base_uri, ..self })
    }

    /// The bytes of a fetched input.
    pub(super) fn as_bytes(&self) -> &[u8] {
        match &self.content {
            Content::Uri(_) => &[],
            Content::Text(text) => text.as_bytes(),
            Content::Bytes(bytes) => bytes,
        }
    }

    fn fetch(&self, uri: &str, settings: &Settings) -> Result<(String, Vec<u8>)> {
        let resolver = &settings.environment().resolver;
        if self.is_confined { resolver.fetch(uri) } else { resolver.unconfined().fetch(uri) }
    }

    /// The text, decoded but not parsed.
    pub(crate) fn decode(&self, settings: &Settings) -> Result<String> {
        let options = ReadOptions { name: &self.name, uri: self.base_uri.as_deref(), ..settings.document_options() };
        match &self.content {
            Content::Uri(uri) => xml::decode_text(self.fetch(uri, settings)?.1, &options),
            Content::Text(text) => Ok(text.clone()),
            Content::Bytes(bytes) => xml::decode_text(bytes.clone(), &options),
        }
    }
}
