//! Where results go: standard output, or a file that is replaced whole or not at all.

use std::io::{self, BufWriter, Write};
use std::path::Path;

use tailfold::{ErrorKind, WholeFile};

use super::failure::{Failure, Outcome};
use super::options::is_standard_stream;

/// Lets `job` write to `path`, or to standard output if there is none.
pub fn write<T>(path: Option<&Path>, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
    let Some(path) = path.filter(|path| !is_standard_stream(path)) else {
        return stream(standard_output(), job);
    };
    let mut whole = WholeFile::create(path).map_err(|error| cannot_write(path, &error))?;
    let result = stream(&mut whole, job)?;
    super::interrupt::check()?;
    whole.commit().map(|()| result).map_err(|error| cannot_write(path, &error))
}

/// Whether two paths lead to one file, which need not exist yet.
pub fn is_same(one: &Path, other: &Path) -> bool {
    let resolved = |path: &Path| {
        let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
        path.canonicalize().ok().or_else(|| Some(folder.canonicalize().ok()?.join(path.file_name()?)))
    };
    one == other || resolved(one).is_some_and(|one| Some(one) == resolved(other))
}

/// Where it can be had, without the buffer that searches all that is written for the last line feed.
fn standard_output() -> Box<dyn Write + Send> {
    #[cfg(unix)]
    if let Ok(descriptor) = std::os::fd::AsFd::as_fd(&io::stdout()).try_clone_to_owned() {
        return Box::new(std::fs::File::from(descriptor));
    }
    Box::new(io::stdout())
}

pub fn cannot_write(path: &Path, error: &io::Error) -> Failure {
    Failure::Command(ErrorKind::Output, format!("cannot write {}: {error}", path.display()))
}

fn stream<T>(destination: impl Write + Send, job: impl FnOnce(&mut (dyn Write + Send)) -> Outcome<T>) -> Outcome<T> {
    let mut out = BufWriter::new(Watched { destination, is_closed: false });
    let outcome = job(&mut out).and_then(|result| Ok(out.flush().map(|()| result)?));
    if out.get_ref().is_closed { Err(Failure::ClosedPipe) } else { outcome }
}

/// Notices a closed pipe, whatever error the writer above it makes of that.
struct Watched<W> {
    destination: W,
    is_closed: bool,
}

impl<W> Watched<W> {
    fn watch<T>(&mut self, result: io::Result<T>) -> io::Result<T> {
        result.inspect_err(|error| self.is_closed |= error.kind() == io::ErrorKind::BrokenPipe)
    }
}

impl<W: Write> Write for Watched<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let result = self.destination.write(bytes);
        self.watch(result)
    }

    fn flush(&mut self) -> io::Result<()> {
        let result = self.destination.flush();
        self.watch(result)
    }
}
