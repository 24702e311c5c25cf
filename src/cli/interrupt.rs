//! Ctrl-C. It cancels the run, which then says where it was. Work that does not stop by itself is cut short.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use tailfold::{Cancellation, ErrorKind};

use super::failure::{Failure, Outcome};

pub const STATUS: u8 = 130;

static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn cancellation() -> Cancellation {
    FLAG.clone().into()
}

/// Fails after Ctrl-C, which may also have cut the input short by ending the program that was writing it.
pub fn check() -> Outcome {
    if cancellation().is_cancelled() {
        Err(Failure::Command(ErrorKind::Cancelled, "interrupted".into()))
    } else {
        Ok(())
    }
}

#[cfg(unix)]
pub use unix::watch;

/// Elsewhere Ctrl-C just ends the process.
#[cfg(not(unix))]
pub fn watch() {}

#[cfg(unix)]
mod unix {
    use std::path::Path;
    use std::time::Duration;
    use std::{fs, io, thread};

    use signal_hook::consts::SIGINT;
    use signal_hook::iterator::Signals;
    use signal_hook::{flag, low_level};

    use super::{FLAG, STATUS};

    /// The run has so many pauses in which to stop by itself.
    const PAUSES: usize = 100;
    const PAUSE: Duration = Duration::from_millis(10);
    const STACK_BYTES: usize = 64 << 10;

    pub fn watch() {
        if start().is_err() {
            // With nobody to watch, it must end the process by itself.
            let _ = flag::register_conditional_shutdown(SIGINT, STATUS.into(), FLAG.clone());
        }
    }

    fn start() -> io::Result<()> {
        flag::register(SIGINT, FLAG.clone())?;
        let mut signals = Signals::new([SIGINT])?;
        let watcher = move || {
            signals.forever().next();
            for _ in (0..PAUSES).take_while(|_| signals.pending().next().is_none()) {
                thread::sleep(PAUSE);
            }
            remove_drafts();
            // Standard error may be what the run is blocked on.
            let _ = thread::Builder::new().spawn(|| super::check().map_err(|failure| failure.report()));
            thread::sleep(PAUSE);
            low_level::exit(STATUS.into())
        };
        thread::Builder::new().stack_size(STACK_BYTES).spawn(watcher).map(drop)
    }

    /// No destructor will run, so the drafts are found among the files that are open for writing, where Linux lists them.
    fn remove_drafts() {
        let is_draft =
            |path: &Path| path.file_name().is_some_and(|name| name.to_string_lossy().starts_with(".tailfold-"));
        for link in fs::read_dir("/proc/self/fd").into_iter().flatten().flatten() {
            if link.metadata().is_ok_and(|link| !link.permissions().readonly())
                && let Ok(path) = fs::read_link(link.path())
                && is_draft(&path)
            {
                let _ = fs::remove_file(path);
            }
        }
    }
}
