//! Python's sources of records as documents and tables.

use std::io::{BufReader, Cursor};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};
use tailfold::{Error, Input, Records, Settings, Table};

use crate::keywords::keywords;
use crate::sources::{Syntax, input};
use crate::streams::{BLOCK, Streams};

/// What `_endpoints.py` has made of the caller's argument.
pub enum Source {
    Path(PathBuf),
    /// These two have a name, which may be that of their file.
    Stream(String, Py<PyAny>),
    Text(String, String),
    Xml(Input),
}

keywords! {
    /// A call's one or two files, and the keywords that say how they are read.
    pub struct Reading {
        source: Source,
        other: Option<Source>,
        separator: Option<char>,
        encoding: Option<String>,
        pub namespaces: Vec<(String, String)>,
        pub threads: Option<NonZeroUsize>,
        /// The paths among them, and any other file that must be kept.
        pub inputs: Vec<PathBuf>,
    }
}

/// How to read a file that is written as another was.
pub struct Likeness<'a> {
    name: String,
    is_table: bool,
    encoding: Option<&'a str>,
}

pub enum Content {
    Text(String),
    Bytes(Vec<u8>),
}

impl<'py> FromPyObject<'_, 'py> for Source {
    type Error = PyErr;

    fn extract(source: Borrowed<'_, 'py, PyAny>) -> PyResult<Self> {
        Ok(match source.extract::<(String, Bound<'py, PyAny>)>() {
            Ok((name, text)) if text.is_instance_of::<PyString>() => Self::Text(name, text.extract()?),
            Ok((name, object)) => Self::Stream(name, object.unbind()),
            Err(_) if source.hasattr("__fspath__")? => Self::Path(source.extract()?),
            Err(_) => Self::Xml(input(&source, Syntax::default())?),
        })
    }
}

impl Source {
    fn open<'a>(&self, streams: &Streams) -> Result<Records<'a>, Error> {
        let records = match self {
            Self::Path(path) => return Records::file(path),
            Self::Xml(input) => return Ok(input.clone().into()),
            Self::Stream(name, object) => Records::stream(name, BufReader::with_capacity(BLOCK, streams.open(object)))?,
            Self::Text(name, text) if Table::recognises(name, &text.as_bytes()[..text.len().min(BLOCK)]) => {
                Table::stream(name, Cursor::new(text.clone())).into()
            }
            Self::Text(name, text) => Input::text(text).name(name).base_path(".").into(),
        };
        Ok(match records {
            Records::Xml(input) if Path::new(&self.name()).is_file() => input.base_path(self.name()).into(),
            records => records,
        })
    }

    fn name(&self) -> String {
        match self {
            Self::Path(path) => path.display().to_string(),
            Self::Stream(name, _) | Self::Text(name, _) => name.clone(),
            Self::Xml(_) => String::new(),
        }
    }
}

impl Reading {
    pub fn open<'a>(&self, streams: &Streams) -> Result<(Records<'a>, Option<Records<'a>>), Error> {
        let (first, other) = (self.source.open(streams)?, self.other.as_ref().map(|it| it.open(streams)).transpose()?);
        first.described(other, self.separator, self.encoding.as_deref())
    }

    /// That of the first of the files that `open` gave.
    pub fn likeness(&self, first: &Records, other: Option<&Records>) -> Likeness<'_> {
        let [is_table, is_other_table] = [Some(first), other].map(|it| matches!(it, Some(Records::Table(_))));
        let encoding = self.encoding.as_deref().filter(|_| is_table || !is_other_table);
        Likeness { name: self.source.name(), is_table, encoding }
    }
}

impl Likeness<'_> {
    /// Text, unless it is Parquet.
    pub fn content(&self, bytes: Vec<u8>, settings: &Settings) -> Result<Content, Error> {
        if !self.is_table {
            return Ok(Content::Text(self.text(Input::bytes(bytes).into(), settings)?.unwrap_or_default()));
        }
        let text = self.text(Table::stream(&self.name, &bytes[..]).into(), settings)?;
        Ok(text.map_or(Content::Bytes(bytes), Content::Text))
    }

    fn text(&self, records: Records, settings: &Settings) -> Result<Option<String>, Error> {
        records.described(None, None, self.encoding)?.0.into_text(settings)
    }
}

impl<'py> IntoPyObject<'py> for Content {
    type Target = PyAny;
    type Output = Bound<'py, PyAny>;
    type Error = PyErr;

    fn into_pyobject(self, python: Python<'py>) -> PyResult<Self::Output> {
        match self {
            Self::Text(text) => text.into_bound_py_any(python),
            Self::Bytes(bytes) => Ok(PyBytes::new(python, &bytes).into_any()),
        }
    }
}
