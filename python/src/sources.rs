//! Python's sources of documents as the crate's inputs.

use std::path::PathBuf;

use pyo3::exceptions::{PyTypeError, PyValueError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use tailfold::{Input, InputFormat};

use crate::errors::{raised, unreadable};

/// What a source is written in, where the caller has said so.
#[derive(Clone, Copy, Default)]
pub struct Syntax<'a> {
    format: Option<InputFormat>,
    encoding: Option<&'a str>,
}

impl<'a> Syntax<'a> {
    #[allow(dead_code)]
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

/// Any of the forms that `_sources.py` lists. A `str` is never taken for a path, since it may come from a stranger.
pub fn input(source: &Bound<'_, PyAny>, syntax: Syntax) -> PyResult<Input> {
    if let Ok(text) = source.cast::<PyString>()
        && matches!(syntax.format, None | Some(InputFormat::Xml))
    {
        require_markup(text.to_str()?)?;
    }
    let input = match in_memory(source)? {
        Some(input) => input.base_path("."),
        None if source.hasattr(intern!(source.py(), "__fspath__"))? => Input::file(source.extract::<PathBuf>()?),
        None => foreign(source)?,
    };
    let input = syntax.format.into_iter().fold(input, Input::format);
    syntax.encoding.into_iter().try_fold(input, Input::encoding).map_err(raised)
}

fn in_memory(source: &Bound<'_, PyAny>) -> PyResult<Option<Input>> {
    Ok(match source.cast::<PyString>() {
        Ok(text) => Some(Input::text(text.to_str()?)),
        Err(_) => source.cast::<PyBytes>().ok().map(|bytes| Input::bytes(bytes.as_bytes())),
    })
}

/// An open file, or another library's tree.
fn foreign(source: &Bound<'_, PyAny>) -> PyResult<Input> {
    let (content, origin): (Bound<'_, PyAny>, Option<String>) =
        source.py().import("tailfold._sources")?.call_method1("content", (source,))?.extract()?;
    let input = in_memory(&content)?.ok_or_else(|| PyTypeError::new_err("read() gave neither str nor bytes"))?;
    Ok(match origin {
        Some(uri) if uri.starts_with("file:") || uri.contains("://") => input.base_uri(uri),
        Some(path) => input.base_path(&path).name(path),
        None => input.base_path("."),
    })
}

fn require_markup(text: &str) -> PyResult<()> {
    const LONGEST_NAME: usize = 200;
    let start = text.trim_start_matches(['\u{FEFF}', ' ', '\t', '\r', '\n']);
    if start.is_empty() || start.starts_with('<') {
        return Ok(());
    }
    let is_name = text.len() <= LONGEST_NAME && !text.contains(['\n', '<']);
    Err(unreadable(match start.starts_with(['{', '[']) {
        true => "the text is not XML: to read JSON, pass input_format=\"json\"".to_owned(),
        false if is_name => format!("a str is the XML itself: to read a file, pass pathlib.Path({text:?})"),
        false => "the text is not XML, which starts with '<': to read a file, pass a pathlib.Path".to_owned(),
    }))
}
