//! Ends the process where work does not stop by itself: at a limit, or after a signal.
//!
//! The library stops nearly everything first, and can then say where the run was. What is left is a wait for a pipe,
//! or one long step within another crate.

use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};
use std::{io, thread};

use signal_hook::low_level;
use tailfold::ErrorKind;

use super::failure::Failure;
use super::interrupt::{self, FLAG};
use super::job;
use super::process;

/// The time that work has in which to stop by itself.
const GRACE: Duration = Duration::from_secs(1);
/// By how many bytes the memory may pass its limit, besides half of that limit.
const MARGIN: usize = 16 << 20;
const PAUSE: Duration = Duration::from_millis(5);
const STACK_BYTES: usize = 64 << 10;

/// Watches the limits until it is dropped.
pub struct Watch {
    _until_dropped: Sender<()>,
}

impl Watch {
    pub fn start(time: Option<Duration>, memory: Option<usize>) -> io::Result<Self> {
        let (started, (sender, receiver)) = (Instant::now(), mpsc::channel());
        let overrun = move || {
            let is_late = |time: &Duration| started.elapsed() > time.saturating_add(GRACE);
            let is_large = |limit: &usize| {
                process::resident_bytes().is_some_and(|used| used > limit.saturating_add(limit / 2 + MARGIN))
            };
            let late = time.filter(is_late).map(|time| (format!("limit of {} s", time.as_secs_f64()), "--timeout"));
            late.or_else(|| {
                memory.filter(is_large).map(|it| (format!("memory limit of {} MB", it >> 20), "--max-memory"))
            })
        };
        spawn(move || {
            while receiver.recv_timeout(PAUSE) == Err(RecvTimeoutError::Timeout) {
                if let Some((limit, flag)) = overrun() {
                    let message = format!("the run passed its {limit}, and was cut short; raise {flag}");
                    cut_short(Failure::Command(ErrorKind::Limit, message));
                }
            }
        })?;
        Ok(Self { _until_dropped: sender })
    }
}

/// Has Ctrl-C cancel the run, and a request to end delete the drafts first. A signal that the process was started so
/// as to ignore, as by `nohup` or as a background job, stays ignored.
#[cfg(unix)]
pub fn watch_signals() {
    use signal_hook::consts::{SIGHUP, SIGINT, SIGTERM};
    use signal_hook::flag;
    use signal_hook::iterator::Signals;

    let Ok(mut signals) = Signals::new([0; 0]) else { return };
    let handle = signals.handle();
    let watcher = move || {
        if let Some(signal @ (SIGHUP | SIGTERM)) = signals.forever().next() {
            job::abandon();
            _ = low_level::emulate_default_handler(signal);
        }
        let pressed = Instant::now();
        while pressed.elapsed() < GRACE && signals.pending().next().is_none() {
            thread::sleep(PAUSE);
        }
        cut_short(interrupt::failure())
    };
    // With nobody to watch, the signals must go on ending the process by themselves.
    if spawn(watcher).is_ok() {
        for signal in process::heeded([SIGHUP, SIGINT, SIGTERM]) {
            if signal == SIGINT {
                _ = flag::register(SIGINT, FLAG.clone());
            }
            _ = handle.add_signal(signal);
        }
    }
}

/// Has Ctrl-C and Ctrl-Break cancel the run.
#[cfg(windows)]
pub fn watch_signals() {
    // If this fails, they go on ending the process by themselves.
    _ = ctrlc::set_handler(|| {
        let is_again = FLAG.swap(true, std::sync::atomic::Ordering::Relaxed);
        let after_grace = || {
            thread::sleep(GRACE);
            cut_short(interrupt::failure())
        };
        if is_again || spawn(after_grace).is_err() {
            cut_short(interrupt::failure())
        }
    });
}

fn spawn(job: impl FnOnce() + Send + 'static) -> io::Result<()> {
    thread::Builder::new().stack_size(STACK_BYTES).spawn(job).map(drop)
}

/// No destructor will run, so the drafts are deleted here.
fn cut_short(failure: Failure) -> ! {
    let (status, (sender, reported)) = (failure.status(), mpsc::channel());
    job::abandon();
    // Standard error may be what the run is blocked on.
    _ = spawn(move || _ = sender.send(failure.report()));
    _ = reported.recv_timeout(10 * PAUSE);
    low_level::exit(status.into())
}
