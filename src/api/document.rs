//! Parsed documents.

use std::path::Path;

use super::{Input, Settings};
use crate::model::{Node, Result};

/// An XML document in memory. It never changes, is cheap to clone, and can be shared between threads.
///
/// ```
/// use tailfold::{Document, XPath};
///
/// let document = Document::parse("<list><item/><item/></list>")?;
/// let count = XPath::compile("count(//item)")?.run().context(&document).evaluate()?;
/// assert_eq!(count.strings()?, ["2"]);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
pub struct Document(pub(super) Node);

impl Document {
    /// Reads a document. It is an error of kind [`Input`](crate::ErrorKind::Input) if it is not well-formed.
    pub fn read(input: Input, settings: &Settings) -> Result<Self> {
        settings.enforce(|| input.read(settings.document_options(), settings)).map(Self)
    }

    /// Reads a document from a text, with the default settings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(Input::text(text), &Settings::new())
    }

    /// Reads a document from a file, with the default settings.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Input::file(path), &Settings::new())
    }
}
