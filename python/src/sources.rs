//! Python's sources of documents as the crate's inputs.

use std::path::{self, PathBuf};

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyDict, PyList, PyString};
use tailfold::{Error, Input, InputFormat, Item, NodeKind, Settings, Transform, Value};

use crate::errors::{raised, refusal};
use crate::nodes::Node;
use crate::values::json;

/// With its slash, it is known for a folder without a look at the disk.
const WORKING_FOLDER: &str = "./";

/// What a source is written in, where the caller has said so.
#[derive(Clone, Copy, Default)]
pub struct Syntax<'a> {
    format: Option<InputFormat>,
    encoding: Option<&'a str>,
}

impl<'a> Syntax<'a> {
    pub fn new(input_format: Option<&str>, encoding: Option<&'a str>) -> PyResult<Self> {
        let format = input_format.map(|name| match name {
            "xml" => Ok(InputFormat::Xml),
            "html" => Ok(InputFormat::Html),
            "json" => Ok(InputFormat::Json),
            _ => Err(PyValueError::new_err(format!("input_format is 'xml', 'html' or 'json', not '{name}'"))),
        });
        Ok(Self { format: format.transpose()?, encoding })
    }
}

/// What a run or an expression starts from.
#[derive(Clone)]
pub enum Source {
    /// With the file behind it, if that is an open file or another library's tree.
    Unread(Input, Option<PathBuf>),
    /// A node, or JSON that Python has parsed.
    Read(Item),
}

impl Source {
    pub fn new(source: Option<&Bound<'_, PyAny>>, syntax: Syntax) -> PyResult<Option<Self>> {
        let item = match source {
            None => None,
            Some(source) if let Ok(node) = source.cast::<Node>() => Some(Item::from(&node.get().node)),
            Some(source) if source.is_instance_of::<PyDict>() || source.is_instance_of::<PyList>() => {
                json(source)?.get(0)
            }
            Some(source) => return input_and_file(source, syntax).map(|(input, file)| Some(Self::Unread(input, file))),
        };
        if syntax.format.is_some() || syntax.encoding.is_some() {
            return Err(PyValueError::new_err("input_format and encoding are for a source that is not parsed yet"));
        }
        Ok(item.map(Self::Read))
    }

    /// The context item. JSON's null is none.
    pub fn read(self, settings: &Settings) -> Result<Option<Item>, Error> {
        match self {
            Self::Unread(input, _) => Value::read(input, settings).map(|value| value.get(0)),
            Self::Read(item) => Ok(Some(item)),
        }
    }

    pub fn start(self, run: Transform) -> Transform {
        let whole = |node: tailfold::Node| node.document().filter(|_| node.kind() == NodeKind::Document);
        match self {
            Self::Unread(input, _) => run.input(input),
            Self::Read(item) if let Some(document) = item.as_node().and_then(whole) => run.document(&document),
            Self::Read(item) => run.selection(item.clone()).context(item),
        }
    }

    /// The file that it was read from before the run.
    pub fn file(&self) -> Option<PathBuf> {
        match self {
            Self::Unread(_, file) => file.clone(),
            Self::Read(item) => file_of(&item.as_node()?),
        }
    }
}

/// The file that a node's document was read from.
pub fn file_of(node: &tailfold::Node) -> Option<PathBuf> {
    Input::uri(node.document()?.root().base_uri().filter(|uri| !uri.ends_with('/'))?).path()
}

/// Any of the forms that `_sources.py` lists. A `str` is never taken for a path, since it may come from a stranger.
pub fn input(source: &Bound<'_, PyAny>, syntax: Syntax) -> PyResult<Input> {
    input_and_file(source, syntax).map(|(input, _)| input)
}

fn input_and_file(source: &Bound<'_, PyAny>, syntax: Syntax) -> PyResult<(Input, Option<PathBuf>)> {
    if let Ok(text) = source.cast::<PyString>()
        && matches!(syntax.format, None | Some(InputFormat::Xml))
    {
        require_markup(text.to_str()?)?;
    }
    let (input, file) = match in_memory(source)? {
        Some(input) => (input.base_path(WORKING_FOLDER), None),
        None if source.hasattr(intern!(source.py(), "__fspath__"))? => {
            (Input::file(source.extract::<PathBuf>()?), None)
        }
        None => foreign(source, matches!(syntax.format, Some(InputFormat::Html)))?,
    };
    let input = syntax.format.into_iter().fold(input, Input::format);
    Ok((syntax.encoding.into_iter().try_fold(input, Input::encoding).map_err(raised)?, file))
}

fn in_memory(source: &Bound<'_, PyAny>) -> PyResult<Option<Input>> {
    Ok(match source.cast::<PyString>() {
        Ok(text) => Some(Input::text(text.to_str()?)),
        Err(_) => source.cast::<PyBytes>().ok().map(|bytes| Input::bytes(bytes.as_bytes())),
    })
}

/// An open file, or another library's tree.
fn foreign(source: &Bound<'_, PyAny>, is_html: bool) -> PyResult<(Input, Option<PathBuf>)> {
    let (content, origin): (Bound<'_, PyAny>, Option<String>) =
        source.py().import("tailfold._sources")?.call_method1("content", (source, is_html))?.extract()?;
    let input = in_memory(&content)?.ok_or_else(|| PyTypeError::new_err("read() gave neither str nor bytes"))?;
    Ok(match origin {
        Some(origin) => {
            let file = if is_uri(&origin) { Input::uri(&origin).path() } else { path::absolute(&origin).ok() };
            (located(input, origin), file.filter(|it| it.is_file()))
        }
        None => (input.base_path(WORKING_FOLDER), None),
    })
}

/// Says which URI or path a text came from.
pub fn located(input: Input, origin: String) -> Input {
    if is_uri(&origin) { input.base_uri(origin) } else { input.base_path(&origin).name(origin) }
}

fn is_uri(origin: &str) -> bool {
    origin.starts_with("file:") || origin.contains("://")
}

fn require_markup(text: &str) -> PyResult<()> {
    const LONGEST_NAME: usize = 200;
    let start = text.trim_start_matches(['\u{FEFF}', ' ', '\t', '\r', '\n']);
    if start.is_empty() || start.starts_with('<') {
        return Ok(());
    }
    let is_name = text.len() <= LONGEST_NAME && !text.contains(['\n', '<']);
    let message = match start.starts_with(['{', '[']) {
        true => "the text is not XML: to read JSON, pass input_format=\"json\"".to_owned(),
        false if is_name => format!("a str is the XML itself: to read a file, pass pathlib.Path({text:?})"),
        false => "the text is not XML, which starts with '<': to read a file, pass a pathlib.Path".to_owned(),
    };
    Err(refusal(message, "input", Some("FODC0002")))
}
