//! Where an input comes from, and what it is written in.

use std::fmt;
use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};

use super::Settings;
use crate::model::{Error, ErrorKind, Node, Result, Sequence, memory, uri};
use crate::records::Source;
use crate::xml::{self, Encoding, Form, ReadOptions, Resolver, Resource};
use crate::{library, limits};

/// A document or a stylesheet, not yet read. It is XML, unless it has another [`format`](Self::format).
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
    pub(super) encoding: Option<Encoding>,
    format: Option<InputFormat>,
    keeps_lines: Option<bool>,
    /// A URI may come from a stylesheet or a document, but a path is the caller's own choice.
    is_confined: bool,
}

/// What an [`Input`] is written in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum InputFormat {
    /// XML 1.0 or 1.1.
    Xml,
    /// HTML, as browsers read it, but with its elements in no namespace. It needs the cargo feature `html`.
    Html,
    /// JSON, as `fn:parse-json` reads it. It gives maps and arrays, and so no [`Document`](crate::Document).
    Json,
}

#[derive(Clone, Debug)]
enum Content {
    Uri(String),
    Text(String),
    Bytes(Vec<u8>),
    Stream(Stream),
}

/// Shared by the clones of an input, until one of them takes it.
#[derive(Clone)]
struct Stream(Arc<Mutex<Option<Box<dyn Read + Send>>>>);

impl Input {
    fn new(content: Content) -> Self {
        let (name, base_uri, encoding, format, keeps_lines) = Default::default();
        Self { content, name, base_uri, encoding, format, keeps_lines, is_confined: true }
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

    /// The same from any reader, which is read to its end at once, within the limits of `settings`.
    /// If the reader fails, its [`io::Error`] is the [`source`](std::error::Error::source) of the error.
    ///
    /// ```
    /// use tailfold::{Input, Settings};
    ///
    /// let endless = std::io::repeat(b' ');
    /// assert!(Input::read_from(endless, &Settings::new().max_memory(1 << 24)).is_err());
    /// ```
    #[doc(alias = "reader", alias = "from_reader")]
    pub fn read_from(mut reader: impl Read, settings: &Settings) -> Result<Self> {
        read_within(&mut reader, settings).map(Self::bytes)
    }

    /// The same from a reader that is read only when it is needed, such as a pipe, so that records can be streamed.
    /// It can be read once, by this input or by one of its clones.
    pub fn stream(bytes: impl Read + Send + 'static) -> Self {
        Self::new(Content::Stream(Stream(Arc::new(Mutex::new(Some(Box::new(bytes)))))))
    }

    /// Sets what errors call it.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Names the encoding of its bytes, whatever they declare. A byte-order mark overrules it. A text has no bytes, and
    /// is refused.
    ///
    /// ```
    /// use tailfold::{Document, Input, Settings};
    ///
    /// let input = Input::bytes(*b"<a>caf\xE9</a>").encoding("windows-1252")?;
    /// assert!(Document::read(input, &Settings::new()).is_ok());
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn encoding(self, label: &str) -> Result<Self> {
        if self.as_text().is_some() {
            return Err(Error::new(ErrorKind::Usage, "the input is a text, which is decoded already"));
        }
        Ok(Self { encoding: Some(Encoding::requested(label)?), ..self })
    }

    /// Says what it is written in. Stylesheets and records are always XML.
    ///
    /// Without this, [`Transform::input`](crate::Transform::input) and [`Value::read`](crate::Value::read) take a file
    /// whose name ends in `.json` for JSON, unless it starts with `<`.
    ///
    /// ```
    /// use tailfold::{Input, InputFormat, Settings, Value, XPath};
    ///
    /// let order = Value::read(Input::text(r#"{"items": [2, 3]}"#).format(InputFormat::Json), &Settings::new())?;
    /// let total = XPath::builder().variable("order").compile("sum($order?items?*)")?;
    /// assert_eq!(total.run().variable("order", order).evaluate()?.strings()?, ["5"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn format(self, format: InputFormat) -> Self {
        Self { format: Some(format), ..self }
    }

    /// Says whether its nodes keep their [lines](crate::Node::line), which takes eight bytes for each line.
    ///
    /// Without this, they do if it is read as a [`Document`](crate::Document), but not as the source of a run or as a
    /// [`Value`](crate::Value).
    pub fn lines(self, are_kept: bool) -> Self {
        Self { keeps_lines: Some(are_kept), ..self }
    }

    /// Sets the absolute URI that its relative references are resolved against. Text and bytes start with none.
    pub fn base_uri(self, uri: impl Into<String>) -> Self {
        Self { base_uri: Some(uri.into()), ..self }
    }

    /// Sets the base URI to that of a file or a folder.
    pub fn base_path(self, path: impl AsRef<Path>) -> Self {
        self.base_uri(uri::from_path(path.as_ref()))
    }

    /// The value of JSON, or else the document.
    pub(super) fn read_value(self, options: ReadOptions, settings: &Settings) -> Result<Sequence> {
        let is_named_json =
            || matches!(&self.content, Content::Uri(uri) if uri.to_ascii_lowercase().ends_with(".json"));
        if !self.format.map_or_else(is_named_json, |format| format == InputFormat::Json) {
            return self.read(options, settings).map(Sequence::from);
        }
        let input = self.fetched(settings)?;
        let named = ReadOptions { name: &input.name, uri: input.base_uri.as_deref(), ..options };
        let decode = |bytes| xml::decode_json(bytes, input.encoding, named.display_name());
        let text = match input.content {
            Content::Bytes(bytes) if input.format.is_some() || !xml::starts_like_xml(&bytes) => decode(bytes)?,
            Content::Stream(stream) => decode(stream.bytes(&named)?)?,
            Content::Text(text) => text,
            _ => return input.read(options, settings).map(Sequence::from),
        };
        library::read_json(text, &named)
    }

    /// Builds the tree, with `options` for all that the input does not know itself.
    pub(super) fn read(self, options: ReadOptions, settings: &Settings) -> Result<Node> {
        let form = match self.format {
            None | Some(InputFormat::Xml) => options.form,
            Some(InputFormat::Html) if options.tolerant => Form::Libxml2Html,
            Some(InputFormat::Html) => Form::Html,
            Some(InputFormat::Json) => {
                let error = Error::new(ErrorKind::Usage, "JSON gives maps and arrays, not a document");
                return Err(error.with_help("read it with Value::read"));
            }
        };
        let (name, uri, nesting) = (&self.name, self.base_uri.as_deref(), settings.environment().limits.nesting);
        let lines = self.keeps_lines.unwrap_or(options.lines);
        let options = ReadOptions { name, uri, form, nesting, lines, encoding: self.encoding, ..options };
        let resolver = &settings.environment().files.resolver;
        match self.content {
            Content::Uri(ref uri) => {
                let (location, bytes) = self.resolver(settings).fetch(uri)?;
                xml::read(bytes, &ReadOptions { uri: self.base_at(uri, location).as_deref(), ..options }, resolver)
            }
            Content::Text(text) => xml::read_text(&text, &options, resolver),
            Content::Bytes(bytes) => xml::read(bytes, &options, resolver),
            Content::Stream(stream) => xml::read(stream.bytes(&options)?, &options, resolver),
        }
    }

    /// The same input, with any bytes that it names in memory.
    pub(super) fn fetched(self, settings: &Settings) -> Result<Self> {
        let Content::Uri(uri) = &self.content else { return Ok(self) };
        let (location, bytes) = self.resolver(settings).fetch(uri)?;
        Ok(Self { base_uri: self.base_at(uri, location), content: Content::Bytes(bytes), ..self })
    }

    /// The bytes, not yet read, and the base URI. A text is in UTF-8.
    pub(super) fn open(self, settings: &Settings) -> Result<(Source<'static>, Option<String>)> {
        self.require_xml()?;
        let name = |base_uri: &Option<String>| {
            ReadOptions { name: &self.name, uri: base_uri.as_deref(), ..ReadOptions::default() }.display_name()
        };
        let (resource, base_uri) = match self.content {
            Content::Uri(ref uri) => {
                let (location, resource) = self.resolver(settings).open(uri)?;
                (resource, self.base_at(uri, location))
            }
            Content::Text(text) => (Resource::Bytes(text.into()), self.base_uri),
            Content::Bytes(bytes) => (Resource::Bytes(bytes), self.base_uri),
            Content::Stream(stream) => return Ok((Source::pipe(name(&self.base_uri), stream.take()?), self.base_uri)),
        };
        Ok(match resource {
            Resource::File(file) => (Source::file(name(&base_uri), file), base_uri),
            Resource::Bytes(bytes) => (Source::memory(name(&base_uri), bytes), base_uri),
        })
    }

    /// What a report calls it.
    pub(crate) fn label(&self) -> &str {
        [&*self.name, self.base_uri.as_deref().unwrap_or_default()]
            .into_iter()
            .find(|it| !it.is_empty())
            .unwrap_or("text")
    }

    pub(super) fn is_xml(&self) -> bool {
        self.format.is_none_or(|format| format == InputFormat::Xml)
    }

    fn require_xml(&self) -> Result<()> {
        let refusal = || Error::new(ErrorKind::Usage, "a stylesheet or a file of records cannot be HTML or JSON");
        self.is_xml().then_some(()).ok_or_else(refusal)
    }

    pub(super) fn as_text(&self) -> Option<&str> {
        if let Content::Text(text) = &self.content { Some(text) } else { None }
    }

    /// The file that it names, or that it has come from. So this also gives the path of a `file:` URI on any system.
    pub fn path(&self) -> Option<PathBuf> {
        uri::to_path(if let Content::Uri(uri) = &self.content { uri } else { self.base_uri.as_ref()? })
    }

    /// The base URI once `uri` has been found at `location`.
    fn base_at(&self, uri: &str, location: String) -> Option<String> {
        self.base_uri.clone().map(|base| if base == uri { location } else { base })
    }

    fn resolver(&self, settings: &Settings) -> Resolver {
        let resolver = &settings.environment().files.resolver;
        if self.is_confined { resolver.clone() } else { resolver.unconfined() }
    }

    /// The text, decoded but not parsed.
    pub(crate) fn decode(&self, settings: &Settings) -> Result<String> {
        self.require_xml()?;
        let (name, uri, encoding) = (&self.name, self.base_uri.as_deref(), self.encoding);
        let options = ReadOptions { name, uri, encoding, ..settings.document_options() };
        match &self.content {
            Content::Uri(uri) => xml::decode_text(self.resolver(settings).fetch(uri)?.1, &options),
            Content::Text(text) => Ok(text.clone()),
            Content::Bytes(bytes) => xml::decode_text(bytes.clone(), &options),
            Content::Stream(stream) => xml::decode_text(stream.bytes(&options)?, &options),
        }
    }
}

impl Stream {
    fn take(&self) -> Result<Box<dyn Read + Send>> {
        let reader = self.0.lock().ok().and_then(|mut reader| reader.take());
        reader.ok_or_else(|| Error::new(ErrorKind::Usage, "the input is a stream, and has been read already"))
    }

    fn bytes(&self, options: &ReadOptions) -> Result<Vec<u8>> {
        read_all(&mut self.take()?, options)
    }
}

fn read_within(reader: &mut dyn Read, settings: &Settings) -> Result<Vec<u8>> {
    settings.enforce(|| read_all(reader, &ReadOptions::default()))
}

fn read_all(reader: &mut dyn Read, options: &ReadOptions) -> Result<Vec<u8>> {
    memory::read_all(Watched(reader), 0).map_err(|failure| {
        // What is not one of our own errors, such as that of a limit, is the failure of the caller's reader.
        failure.downcast().unwrap_or_else(|failure| {
            xml::unreadable(&options.display_name(), io::Error::other(failure.to_string())).caused_by(failure.into())
        })
    })
}

/// Looks at the limits before each read, since the caller's reader may take long over a few bytes.
struct Watched<'a>(&'a mut dyn Read);

impl Read for Watched<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        limits::check().map_err(|breach| io::Error::other(Error::from(breach)))?;
        self.0.read(buffer)
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("..")
    }
}
