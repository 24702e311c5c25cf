//! Stopping a run from outside.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// Stops every run whose [`Settings`](crate::Settings::cancellation) hold it or one of its clones.
///
/// ```
/// use tailfold::{Cancellation, ErrorKind, Settings, XPath};
///
/// let endless = XPath::compile("let $loop := function($loop) { $loop($loop) } return $loop($loop)")?;
/// let cancellation = Cancellation::new();
/// let settings = Settings::new().cancellation(&cancellation);
/// std::thread::spawn(move || cancellation.cancel());
/// assert_eq!(endless.run().settings(&settings).evaluate().unwrap_err().kind(), ErrorKind::Cancelled);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// One that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// Stops the runs that are under way, and all later ones. It only sets a flag, so a signal handler may call it.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

/// Cancels for as long as the flag is set, as by a library that handles signals.
impl From<Arc<AtomicBool>> for Cancellation {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self(flag)
    }
}
