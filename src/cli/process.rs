//! The process as the system sees it. Keeps it from dying, or from printing, over what is only an error.

use std::fs;
use std::panic::{self, UnwindSafe};
use std::sync::{Arc, mpsc};

use signal_hook::{consts, flag};

use super::failure::{LIMIT_STATUS, tell};

/// The allocators map about half of this for a new thread, whether or not it is used. The rest is for its work.
const MAPPED_BY_A_THREAD: u64 = 320 << 20;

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
    panic::catch_unwind(job).unwrap_or_else(|payload| {
        reports.try_iter().for_each(|report| tell(format_args!("error: a bug in Tailfold: it {report}\n")));
        panic::resume_unwind(payload)
    })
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
pub fn resident_bytes() -> Option<usize> {
    status("RssAnon:", 10).and_then(|kilobytes| usize::try_from(kilobytes << 10).ok())
}

/// Those of the signals that the process does not ignore.
#[cfg(unix)]
pub fn heeded(signals: impl IntoIterator<Item = i32>) -> impl Iterator<Item = i32> {
    let ignored = status("SigIgn:", 16).unwrap_or(0);
    signals.into_iter().filter(move |signal| ignored >> (signal - 1) & 1 == 0)
}

/// A number that Linux gives about the process.
fn status(label: &str, radix: u32) -> Option<u128> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    u128::from_str_radix(status.lines().find_map(|line| line.strip_prefix(label))?.split_whitespace().next()?, radix)
        .ok()
}
