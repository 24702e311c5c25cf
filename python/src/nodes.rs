//! Documents and their nodes.

use std::hash::{DefaultHasher, Hash, Hasher};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::prelude::*;
use pyo3::pyclass::CompareOp;
use pyo3::sync::PyOnceLock;
use pyo3::types::{IntoPyDict, PyDict, PyTuple};
use pyo3::{IntoPyObjectExt, PyTraverseError, PyVisit};
use tailfold::NodeKind;

use crate::errors::raised;
use crate::settings::Settings;
use crate::sources::{Syntax, input};
use crate::values::expanded_name;

/// A node of a `Document`, or of a tree that a run has made. It never changes, and keeps its whole tree alive.
///
/// Nodes are equal if they are the same node, and sort in document order. `str` gives the value of an attribute or a
/// text, and the XML of any other node.
#[pyclass(frozen, subclass, weakref, module = "tailfold")]
pub struct Node {
    pub node: tailfold::Node,
    /// Those that it was read or made with. They hold for the expressions that start from it.
    settings: Py<Settings>,
}

/// A document, parsed once: an input, a parameter or the context of an expression. It is the root `Node` of its tree.
///
/// `source` is XML as `str` or `bytes`, a `pathlib.Path`, an open file, or a tree of lxml or ElementTree.
/// The settings hold for reading it, and for `xpath` on it and on its nodes.
#[pyclass(frozen, extends = Node, module = "tailfold")]
pub struct Document;

impl Node {
    /// A document node is a `Document`.
    pub fn object(node: tailfold::Node, settings: &Bound<'_, Settings>) -> PyResult<Py<PyAny>> {
        let (python, kind) = (settings.py(), node.kind());
        let base = PyClassInitializer::from(Self { node, settings: settings.clone().unbind() });
        match kind {
            NodeKind::Document => Py::new(python, base.add_subclass(Document)).map(Py::into_any),
            _ => Py::new(python, base).map(Py::into_any),
        }
    }

    fn relative(&self, python: Python<'_>, node: Option<tailfold::Node>) -> PyResult<Option<Py<PyAny>>> {
        node.map(|node| Self::object(node, self.settings.bind(python))).transpose()
    }

    fn relatives(&self, python: Python<'_>, nodes: impl Iterator<Item = tailfold::Node>) -> PyResult<Vec<Py<PyAny>>> {
        nodes.map(|node| Self::object(node, self.settings.bind(python))).collect()
    }
}

#[pymethods]
impl Node {
    /// "document", "element", "attribute", "text", "comment", "processing-instruction" or "namespace".
    #[getter]
    fn kind(&self) -> &str {
        match self.node.kind() {
            NodeKind::Document => "document",
            NodeKind::Element => "element",
            NodeKind::Attribute => "attribute",
            NodeKind::Text => "text",
            NodeKind::Comment => "comment",
            NodeKind::ProcessingInstruction => "processing-instruction",
            NodeKind::Namespace => "namespace",
        }
    }

    /// Its name as it is written, with any prefix. That of a document, a text or a comment is empty.
    #[getter]
    fn name(&self) -> &str {
        self.node.name()
    }

    /// Its name without the prefix.
    #[getter]
    fn local_name(&self) -> &str {
        self.node.local_name()
    }

    /// The URI of its name's namespace, or `None`.
    #[getter]
    fn namespace(&self) -> Option<&str> {
        self.node.namespace_uri()
    }

    /// Its string value: all the text within an element or a document, and the value of any other node.
    #[getter]
    fn text(&self) -> &str {
        self.node.string_value()
    }

    /// The values of an element's attributes, by their names as they are written.
    #[getter]
    fn attributes<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        let values = PyDict::new(python);
        self.node.attributes().try_for_each(|attribute| values.set_item(attribute.name(), attribute.string_value()))?;
        Ok(values)
    }

    /// The value of an attribute, whose name is as it is written, `Q{uri}local` or `{uri}local`.
    #[pyo3(signature = (name, default = None))]
    fn get(&self, python: Python<'_>, name: &str, default: Option<Py<PyAny>>) -> PyResult<Py<PyAny>> {
        match self.node.attribute(&expanded_name(name)) {
            Some(value) => value.into_py_any(python),
            None => default.into_py_any(python),
        }
    }

    /// The URI of each prefix that is in scope on an element. The default namespace has the empty prefix.
    #[getter]
    fn namespaces<'py>(&self, python: Python<'py>) -> PyResult<Bound<'py, PyDict>> {
        self.node.namespaces().into_py_dict(python)
    }

    /// The element or the `Document` that holds it, or `None`.
    #[getter]
    fn parent(&self, python: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        self.relative(python, self.node.parent())
    }

    /// Its elements, texts, comments and processing instructions.
    #[getter]
    fn children(&self, python: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.relatives(python, self.node.children())
    }

    /// Those of its children that are elements.
    #[getter]
    fn elements(&self, python: Python<'_>) -> PyResult<Vec<Py<PyAny>>> {
        self.relatives(python, self.node.child_elements())
    }

    /// The `Document` that it is in. A node that a run has made may be in none.
    #[getter]
    fn document(&self, python: Python<'_>) -> PyResult<Option<Py<PyAny>>> {
        self.relative(python, self.node.document().map(|document| document.root()))
    }

    /// The way to it from the root of its tree, as in `/orders/order[3]/@total`.
    #[getter]
    fn path(&self) -> String {
        self.node.path()
    }

    /// The file that it was read from, or `None`.
    #[getter]
    fn file(&self) -> Option<&str> {
        // What was given as a text goes by the name of the working folder.
        self.node.file().filter(|name| !name.ends_with(std::path::is_separator))
    }

    /// The line on which it starts, counted from 1. It is `None` unless its tree was read as a `Document`.
    #[getter]
    fn line(&self) -> Option<usize> {
        self.node.line()
    }

    /// The URI that its relative references are resolved against, or `None`.
    #[getter]
    fn base_uri(&self) -> Option<String> {
        self.node.base_uri()
    }

    /// The node as XML, with no XML declaration. An attribute is written as `name="value"`.
    fn serialize(&self, python: Python<'_>) -> PyResult<String> {
        python.detach(|| self.node.serialize()).map_err(raised)
    }

    /// The value of an expression that starts from this node. It takes what `tailfold.xpath` does.
    #[pyo3(signature = (expression, variables = None, **options))]
    fn xpath<'py>(
        this: &Bound<'py, Self>,
        expression: &Bound<'py, PyAny>,
        variables: Option<&Bound<'py, PyAny>>,
        options: Option<&Bound<'py, PyDict>>,
    ) -> PyResult<Bound<'py, PyAny>> {
        static XPATH: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        XPATH.import(this.py(), "tailfold._xpath", "xpath")?.call((expression, this, variables), options)
    }

    #[getter(_settings)]
    fn inherited_settings(&self, python: Python<'_>) -> PyResult<Py<Settings>> {
        Settings::inherited(self.settings.bind(python))
    }

    fn __str__(&self, python: Python<'_>) -> PyResult<String> {
        match self.node.kind() {
            NodeKind::Attribute | NodeKind::Text | NodeKind::Namespace => Ok(self.text().to_owned()),
            _ => self.serialize(python),
        }
    }

    fn __repr__(&self) -> String {
        let line = self.line().map(|line| format!(", line {line}")).unwrap_or_default();
        match (self.node.kind(), self.node.child_elements().next()) {
            (NodeKind::Document, Some(root)) => format!("<Document {}>", root.path()),
            (NodeKind::Document, None) => "<Document />".to_owned(),
            _ => format!("<Node {}{line}>", self.path()),
        }
    }

    fn __richcmp__(&self, other: &Self, operator: CompareOp) -> bool {
        operator.matches(self.node.cmp(&other.node))
    }

    fn __hash__(&self) -> u64 {
        let mut hasher = DefaultHasher::new();
        self.node.hash(&mut hasher);
        hasher.finish()
    }

    fn __copy__(this: Py<Self>) -> Py<Self> {
        this
    }

    fn __deepcopy__(this: Py<Self>, _memo: &Bound<'_, PyAny>) -> Py<Self> {
        this
    }

    /// XML would bring back neither its identity, nor its lines, nor what its DTD declared.
    fn __reduce__(&self) -> PyResult<Py<PyTuple>> {
        Err(PyTypeError::new_err(
            "a Document or a Node cannot be pickled: pass on its path, its .serialize() or its .text instead",
        ))
    }

    fn __traverse__(&self, visit: PyVisit<'_>) -> Result<(), PyTraverseError> {
        visit.call(&self.settings)
    }
}

#[pymethods]
impl Document {
    #[new]
    #[pyo3(signature = (source, *, input_format = None, encoding = None, **settings))]
    fn new(
        source: &Bound<'_, PyAny>,
        input_format: Option<&str>,
        encoding: Option<&str>,
        settings: Option<&Bound<'_, PyDict>>,
    ) -> PyResult<PyClassInitializer<Self>> {
        static CHECKED: PyOnceLock<Py<PyAny>> = PyOnceLock::new();
        if input_format == Some("json") {
            return Err(PyValueError::new_err("JSON has no nodes, and so is no Document: use json.loads()"));
        }
        let python = source.py();
        let settings = CHECKED.import(python, "tailfold._settings", "checked")?.call1((settings,))?;
        let (settings, input) =
            (settings.cast_into::<Settings>()?, input(source, Syntax::new(input_format, encoding)?)?);
        let node = settings.get().run(python, |settings| tailfold::Document::read(input, &settings))?.root();
        Ok(PyClassInitializer::from(Node { node, settings: settings.unbind() }).add_subclass(Self))
    }

    /// The outermost element. A document that a run has made may have none, which is a `ValueError`.
    #[getter]
    fn root(this: &Bound<'_, Self>) -> PyResult<Py<PyAny>> {
        let document = this.as_super().get();
        let root = document.relative(this.py(), document.node.child_elements().next())?;
        root.ok_or_else(|| PyValueError::new_err("the document has no element"))
    }
}
