//! Keeps the process from dying, or from printing, over what the library reports as an error.

use std::panic::{self, UnwindSafe};
use std::sync::{Arc, mpsc};

use super::failure::tell;

pub fn guarded<T>(job: impl FnOnce() -> T + UnwindSafe) -> T {
    // With any handler, a write beyond `ulimit -f` fails as on a full disk. Without one, the signal would leave drafts.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, Arc::default());
    // The library catches the panics with which a decoder meets a damaged file. Only one that escapes is news.
    let (sender, reports) = mpsc::channel();
    panic::set_hook(Box::new(move |report| drop(sender.send(report.to_string()))));
    panic::catch_unwind(job).unwrap_or_else(|payload| {
        reports.try_iter().for_each(|report| tell(format_args!("error: a bug in Tailfold: it {report}\n")));
        panic::resume_unwind(payload)
    })
}
