//! Stopping a run from outside.

use std::fmt;
use std::panic::AssertUnwindSafe;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

/// It is asked outside any run, so no breach unwinds through it.
type Question = Box<dyn Fn() -> bool + Send + Sync>;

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
#[derive(Clone, Default)]
pub struct Cancellation {
    flag: Arc<AtomicBool>,
    question: Option<Arc<AssertUnwindSafe<Question>>>,
}

impl Cancellation {
    /// One that has not been cancelled.
    pub fn new() -> Self {
        Self::default()
    }

    /// One that also cancels itself once `is_wanted` says so, for a host that has no other thread to cancel from.
    ///
    /// Each thread of a run asks whenever it looks at its limits, which may be thousands of times a second.
    ///
    /// ```
    /// use tailfold::{Cancellation, ErrorKind, Settings, XPath};
    ///
    /// let endless = XPath::compile("let $loop := function($loop) { $loop($loop) } return $loop($loop)")?;
    /// let start = std::time::Instant::now();
    /// let settings = Settings::new().cancellation(&Cancellation::polling(move || start.elapsed().as_millis() > 10));
    /// assert_eq!(endless.run().settings(&settings).evaluate().unwrap_err().kind(), ErrorKind::Cancelled);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn polling(is_wanted: impl Fn() -> bool + Send + Sync + 'static) -> Self {
        Self { flag: Arc::default(), question: Some(Arc::new(AssertUnwindSafe(Box::new(is_wanted)))) }
    }

    pub(super) fn is_polling(&self) -> bool {
        self.question.is_some()
    }

    pub(super) fn poll(&self) {
        if self.question.as_ref().is_some_and(|is_wanted| !self.is_cancelled() && is_wanted.0()) {
            self.cancel();
        }
    }

    /// Stops the runs that are under way, and all later ones. It only sets a flag, so a signal handler may call it.
    pub fn cancel(&self) {
        self.flag.store(true, Ordering::Relaxed);
    }

    /// Whether it has been cancelled.
    pub fn is_cancelled(&self) -> bool {
        self.flag.load(Ordering::Relaxed)
    }
}

/// Cancels for as long as the flag is set, as by a library that handles signals.
impl From<Arc<AtomicBool>> for Cancellation {
    fn from(flag: Arc<AtomicBool>) -> Self {
        Self { flag, question: None }
    }
}

impl fmt::Debug for Cancellation {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_tuple("Cancellation").field(&self.flag).finish()
    }
}
