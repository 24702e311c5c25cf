//! The process as the system sees it. Keeps it from dying, or from printing, over what is only an error.

use std::panic::{self, UnwindSafe};
use std::sync::{Arc, mpsc};

use signal_hook::{consts, flag};

use super::failure::{LIMIT_STATUS, tell};

/// The allocators map about half of this for a new thread, whether or not it is used. The rest is for its work.
const MAPPED_BY_A_THREAD: u64 = 320 << 20;
/// What other systems give the main thread. Windows gives it 1 MB, with which every run would start a segment of its own.
const MAIN_STACK: usize = 8 << 20;

pub fn guarded<T>(job: impl FnOnce() -> T + UnwindSafe) -> T {
    // With any handler, a write beyond `ulimit -f` fails as on a full disk. Without one, the signal would leave drafts.
    #[cfg(unix)]
    let _ = flag::register(consts::SIGXFSZ, Arc::default());
    // Under a `ulimit` any allocation can be refused. The standard library then says so, and aborts.
    if mapping_limit().is_some() {
        _ = flag::register_conditional_shutdown(consts::SIGABRT, LIMIT_STATUS.into(), Arc::new(true.into()));
    }
    // The library catches the panics with which a decoder meets a damaged file. Only one that escapes is news.
    let (sender, reports) = mpsc::channel();
    panic::set_hook(Box::new(move |report| drop(sender.send(report.to_string()))));
    panic::catch_unwind(|| if cfg!(windows) { stacker::grow(MAIN_STACK, job) } else { job() }).unwrap_or_else(
        |payload| {
            reports.try_iter().for_each(|report| tell(format_args!("error: a bug in Tailfold: it {report}\n")));
            panic::resume_unwind(payload)
        },
    )
}

/// The lower of `ulimit -v` and `ulimit -d`, in bytes.
#[cfg(target_os = "linux")]
fn mapping_limit() -> Option<u64> {
    use rustix::process::{Resource, getrlimit};
    [Resource::As, Resource::Data].into_iter().filter_map(|resource| getrlimit(resource).current).min()
}

#[cfg(not(target_os = "linux"))]
fn mapping_limit() -> Option<u64> {
    None
}

/// How many more threads a `ulimit` leaves room for.
pub fn affordable_threads() -> usize {
    mapping_limit().and_then(|bytes| (bytes / MAPPED_BY_A_THREAD).try_into().ok()).unwrap_or(usize::MAX)
}

/// Without the program's own code and tables, which the system can take back.
#[cfg(not(any(windows, target_os = "macos")))]
pub fn resident_bytes() -> Option<usize> {
    status("RssAnon:", 10).and_then(|kilobytes| usize::try_from(kilobytes << 10).ok())
}

/// With them, as these systems do not tell the two apart.
#[cfg(any(windows, target_os = "macos"))]
pub fn resident_bytes() -> Option<usize> {
    memory_stats::memory_stats().map(|memory| memory.physical_mem)
}

/// Those of the signals that the process does not ignore. Only Linux tells, so elsewhere SIGHUP is left to `nohup`.
#[cfg(unix)]
pub fn heeded(signals: impl IntoIterator<Item = i32>) -> impl Iterator<Item = i32> {
    let ignored = status("SigIgn:", 16).unwrap_or(1 << (consts::SIGHUP - 1));
    signals.into_iter().filter(move |signal| ignored >> (signal - 1) & 1 == 0)
}

/// A number that Linux gives about the process.
#[cfg(not(windows))]
fn status(label: &str, radix: u32) -> Option<u128> {
    let status = std::fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?, radix)
        .ok()
}
