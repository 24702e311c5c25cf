//! Parsed documents.

use std::io::Read;
use std::path::Path;

use super::{Input, Node, Settings};
use crate::model::{self, Result};
use crate::xml::ReadOptions;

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
pub struct Document(pub(super) model::Node);

impl Document {
    /// Reads a document. It is an error of kind [`Input`](crate::ErrorKind::Input) if it is not well-formed.
    pub fn read(input: Input, settings: &Settings) -> Result<Self> {
        let options = ReadOptions { lines: true, ..settings.document_options() };
        settings.enforce(|| input.read(options, settings)).map(Self)
    }

    /// Reads a document from a text, with the default settings.
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(Input::text(text), &Settings::new())
    }

    /// Reads a document from a file, with the default settings.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::read(Input::file(path), &Settings::new())
    }

    /// Reads a document from any reader, with the default settings. For others, see [`Input::read_from`].
    pub fn from_reader(reader: impl Read) -> Result<Self> {
        let settings = Settings::new();
        Self::read(Input::read_from(reader, &settings)?, &settings)
    }

    /// The document node, from which all the others are reached.
    pub fn root(&self) -> Node {
        Node(self.0.clone())
    }

    /// The [descendants](Node::descendants) of the document node.
    pub fn descendants(&self) -> impl DoubleEndedIterator<Item = Node> + use<> {
        self.root().descendants()
    }

    /// The outermost element. The result of a run may have none, or several, of which this is the first.
    pub fn root_element(&self) -> Option<Node> {
        self.root().child_elements().next()
    }
}
