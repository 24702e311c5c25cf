//! Where results go: standard output, or files that are replaced together or not at all.

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use tailfold::{FileSet, Packed, WholeFile};

use super::failure::{Failure, Outcome};
use super::interrupt;
use super::job::JOB;
use super::options::is_standard_stream;
use super::terminal::standard_output;

pub struct Destination {
    /// `None` is standard output.
    file: Option<WholeFile>,
    may_replace_input: bool,
    is_blank: bool,
    name: PathBuf,
}

impl Destination {
    /// What `-o` names, or standard output if there is no `path`. Only this may replace an input.
    pub fn output(path: Option<&Path>) -> Outcome<Self> {
        let file = path.filter(|path| !is_standard_stream(path)).map(|path| JOB.create(path)).transpose()?;
        Ok(Self { file, may_replace_input: true, is_blank: true, name: path.map(Path::to_owned).unwrap_or_default() })
    }

    /// Any other file.
    pub fn other(path: &Path) -> Outcome<Self> {
        Ok(Self { may_replace_input: false, ..Self::output(Some(path))? })
    }

    /// False for a stream or a device.
    pub fn is_file(&self) -> bool {
        self.file.as_ref().is_some_and(WholeFile::is_draft)
    }

    pub fn is_blank(&self) -> bool {
        self.is_blank
    }

    pub fn write<T>(&mut self, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
        let destination = self.file.as_mut().map_or_else(standard_output, |file| Box::new(file));
        let mut out = BufWriter::new(Watched { destination, is_blank: &mut self.is_blank, is_closed: false });
        let outcome = job(&mut out).and_then(|result| Ok(out.flush().map(|()| result)?));
        if out.get_ref().is_closed { Err(Failure::ClosedPipe) } else { outcome }
    }

    /// As `write`, but a file whose name ends in `.gz` is gzipped.
    pub fn write_packed<T>(&mut self, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
        let name = self.name.clone();
        self.write(|out| {
            let mut packer = Packed::as_named(name, out);
            let result = job(&mut packer)?;
            Ok(packer.finish().map(|_| result)?)
        })
    }

    /// Adds what was written to `files`.
    pub fn join(self, mut files: FileSet) -> Outcome<FileSet> {
        match self.file {
            Some(file) if self.may_replace_input => files.add_over_input(file)?,
            Some(file) => files.add(file)?,
            None => {}
        }
        Ok(files)
    }

    /// Does all of it for a command's only file.
    pub fn deliver<T>(mut self, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
        let result = self.write(job)?;
        commit(self.join(JOB.fork())?).map(|()| result)
    }
}

/// Lets `job` write to what `-o` names.
pub fn write<T>(path: Option<&Path>, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
    Destination::output(path)?.deliver(job)
}

/// Whether a command still writes its text, which `--json -` or `--html -` would take the place of.
pub fn has_text(output: Option<&Path>, json: Option<&Path>, html: Option<&Path>) -> Outcome<bool> {
    match [json, html].into_iter().flatten().filter(|path| is_standard_stream(path)).count() {
        0 => Ok(true),
        1 => Ok(output.is_some_and(|path| !is_standard_stream(path))),
        _ => Err(Failure::usage("only one of --json and --html can go to standard output")),
    }
}

/// Writes a report on a run, if there is a `path` for it. Unlike a result, it is wanted after Ctrl-C too.
pub fn report(path: Option<&Path>, text: impl FnOnce() -> String) -> Outcome {
    let Some(mut destination) = path.map(Destination::other).transpose()? else { return Ok(()) };
    destination.write(|out| Ok(out.write_all(text().as_bytes())?))?;
    Ok(destination.join(JOB.fork())?.commit()?)
}

/// Keeps any result but that of `-o` from replacing these files.
pub fn protect<'a>(inputs: impl IntoIterator<Item = &'a Path>) {
    // Standard input may come from a file, to which this path then leads.
    let place = |path| if is_standard_stream(path) { Path::new("/dev/stdin") } else { path };
    inputs.into_iter().for_each(|path| JOB.protect(place(path)));
}

pub fn commit(files: FileSet) -> Outcome {
    interrupt::check()?;
    Ok(files.commit()?)
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn is_same(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        path.canonicalize().ok().or_else(|| Some(folder.canonicalize().ok()?.join(path.file_name()?)))
    };
    one == other || resolved(one).is_some_and(|one| Some(one) == resolved(other))
}

/// Notices the first byte, and a closed pipe, whatever error the writer above it makes of that.
struct Watched<'a> {
    destination: Box<dyn Write + Send + 'a>,
    is_blank: &'a mut bool,
    is_closed: bool,
}

impl Watched<'_> {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl Write for Watched<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        *self.is_blank &= bytes.is_empty();
        let result = self.destination.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.destination.flush();
        self.watch(result)
    }
}
