//! Where results go: files that are replaced together or not at all, file objects, or memory.

use std::io::{self, BufWriter, IntoInnerError, Write};
use std::path::PathBuf;

use pyo3::prelude::*;
use tailfold::{Error, FileSet, Packed, WholeFile};

use crate::errors::raised;
use crate::streams::{BLOCK, Stream, Streams};

/// What the caller has named.
#[derive(FromPyObject)]
pub enum Target {
    Path(PathBuf),
    Object(Py<PyAny>),
}

/// The files of one call.
pub struct Job {
    pub files: FileSet,
    pub streams: Streams,
}

/// A target that is being written.
pub struct Output {
    name: PathBuf,
    pub writer: Packed<BufWriter<Sink>>,
}

pub enum Sink {
    File(WholeFile),
    Object(Stream),
    Memory(Vec<u8>),
}

impl Job {
    /// Only a main result may replace one of `inputs`.
    pub fn new(inputs: &[PathBuf]) -> Self {
        let files = FileSet::new();
        inputs.iter().for_each(|input| files.protect(input));
        Self { files, streams: Streams::default() }
    }

    /// Without a target, the bytes stay in memory.
    pub fn open(&self, target: Option<&Target>) -> Result<Output, Error> {
        let (name, sink) = match target {
            Some(Target::Path(path)) => (path.clone(), Sink::File(self.files.create(path)?)),
            Some(Target::Object(object)) => (PathBuf::new(), Sink::Object(self.streams.open(object))),
            None => (PathBuf::new(), Sink::Memory(Vec::new())),
        };
        Ok(Output { writer: Packed::as_named(&name, BufWriter::with_capacity(BLOCK, sink)), name })
    }

    /// One that is written only if the caller has named it.
    pub fn open_extra(&self, target: Option<&Target>) -> Result<Option<Output>, Error> {
        target.map(|target| self.open(Some(target))).transpose()
    }
}

impl Output {
    /// Writes `rest`, and ends the output.
    pub fn finish(mut self, rest: &str) -> PyResult<Sink> {
        let buffered = self.writer.write_all(rest.as_bytes()).and_then(|()| self.writer.finish());
        buffered.and_then(|it| it.into_inner().map_err(IntoInnerError::into_error)).map_err(|why| {
            let message = format!("cannot write {}: {why}", self.name.display());
            Python::attach(|python| {
                let class = python.import("tailfold._error").and_then(|module| module.getattr("Error"));
                class
                    .and_then(|class| class.call1((message, "output")))
                    .map_or_else(|failure| failure, PyErr::from_value)
            })
        })
    }

    /// The same for one that may not replace an input. If it is a file, it then waits in `files`.
    pub fn join(self, rest: &str, files: &mut FileSet) -> PyResult<()> {
        if let Sink::File(file) = self.finish(rest)? { files.add(file).map_err(raised) } else { Ok(()) }
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.write(bytes),
            Self::Object(object) => object.write(bytes),
            Self::Memory(memory) => {
                memory.try_reserve(bytes.len()).map_err(Into::into).and_then(|()| memory.write(bytes))
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Writes a report, unless it would replace one of `inputs`.
#[pyfunction]
pub fn save(python: Python<'_>, target: Target, text: &str, inputs: Vec<PathBuf>) -> PyResult<()> {
    python.detach(|| {
        let job = Job::new(&inputs);
        let mut files = job.files.fork();
        job.streams.outcome(job.open(Some(&target)).map_err(raised)?.join(text, &mut files))?;
        files.commit().map_err(raised)
    })
}
