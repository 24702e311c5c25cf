//! Where results go: files that are replaced together or not at all, file objects, or memory.

use std::io::{self, BufWriter, IntoInnerError, Write};
use std::path::PathBuf;

use pyo3::prelude::*;
use tailfold::{Error, FileSet, Packed, WholeFile};

use crate::errors::{raised, refusal};
use crate::reports::Reports;
use crate::settings::Settings;
use crate::streams::{BLOCK, Stream, Streams};
use crate::work::interruptibly;

/// What the caller has named.
#[derive(FromPyObject)]
pub enum Target {
    Path(PathBuf),
    Object(Py<PyAny>),
}

/// The files of one call.
pub struct Job {
    files: FileSet,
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

/// Lets a job pass on the engine's errors and its own alike.
pub struct Failure(PyErr);

pub type Outcome<T> = Result<T, Failure>;

impl Job {
    /// Only a main result may replace one of `inputs`.
    fn new(inputs: &[PathBuf]) -> Self {
        let files = FileSet::new();
        inputs.iter().for_each(|input| files.protect(input));
        Self { files, streams: Streams::default() }
    }

    /// Does `work` as one run, which may have threads of its own. The files that it adds to the set take their places
    /// only if nothing has failed or been raised.
    pub fn run<T: Send>(
        python: Python<'_>,
        settings: &Settings,
        inputs: &[PathBuf],
        work: impl Fn(&Self, &tailfold::Settings, &mut FileSet) -> Outcome<T> + Sync,
    ) -> PyResult<T> {
        let (job, reports) = (Self::new(inputs), Reports::new(python, settings));
        let outcome = interruptibly(python, |cancellation| {
            let settings = reports.watch(settings.engine.clone().file_set(&job.files), cancellation);
            let mut files = job.files.fork();
            settings.within_limits(|| work(&job, &settings, &mut files)).map(|result| (result, files))
        });
        let (result, files) = job.streams.outcome(reports.deliver(python).and(outcome)?.map_err(|it| it.0))?;
        python.check_signals()?;
        python.detach(|| files.commit()).map(|()| result).map_err(raised)
    }

    /// Without a target, the bytes stay in memory.
    pub fn open(&self, target: Option<&Target>) -> Outcome<Output> {
        let (name, sink) = match target {
            Some(Target::Path(path)) => (path.clone(), Sink::File(self.files.create(path)?)),
            Some(Target::Object(object)) => (PathBuf::new(), Sink::Object(self.streams.open(object))),
            None => (PathBuf::new(), Sink::Memory(Vec::new())),
        };
        Ok(Output { writer: Packed::as_named(&name, BufWriter::with_capacity(BLOCK, sink)), name })
    }

    /// One that is written only if the caller has named it.
    pub fn open_extra(&self, target: Option<&Target>) -> Outcome<Option<Output>> {
        target.map(|target| self.open(Some(target))).transpose()
    }
}

impl Output {
    /// Writes `rest`, and ends an output that may not replace an input. If it is a file, it then waits in `files`.
    pub fn join(self, rest: &str, files: &mut FileSet) -> Outcome<()> {
        if let Sink::File(file) = self.finish(rest)? { Ok(files.add(file)?) } else { Ok(()) }
    }

    /// Ends one that is a new version of an input, and gives its bytes if they are in memory.
    pub fn join_over_input(self, files: &mut FileSet) -> Outcome<Option<Vec<u8>>> {
        Ok(match self.finish("")? {
            Sink::File(file) => files.add_over_input(file).map(|()| None)?,
            Sink::Object(_) => None,
            Sink::Memory(bytes) => Some(bytes),
        })
    }

    fn finish(mut self, rest: &str) -> Outcome<Sink> {
        let buffered = self.writer.write_all(rest.as_bytes()).and_then(|()| self.writer.finish());
        let sink = buffered.and_then(|it| it.into_inner().map_err(IntoInnerError::into_error));
        sink.map_err(|why| Failure(refusal(format!("cannot write {}: {why}", self.name.display()), "output", None)))
    }
}

impl Write for Sink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match self {
            Self::File(file) => file.write(bytes),
            Self::Object(object) => object.write(bytes),
            Self::Memory(memory) => {
                memory.try_reserve(bytes.len())?;
                memory.write(bytes)
            }
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self(raised(error))
    }
}

/// Writes a report, unless it would replace one of `inputs`.
#[pyfunction]
pub fn save(python: Python<'_>, target: Target, text: &str, inputs: Vec<PathBuf>) -> PyResult<()> {
    python.detach(|| {
        let job = Job::new(&inputs);
        let mut files = job.files.fork();
        let written = job.open(Some(&target)).and_then(|output| output.join(text, &mut files));
        job.streams.outcome(written.map_err(|it| it.0))?;
        files.commit().map_err(raised)
    })
}
