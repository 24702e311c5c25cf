//! A progress bar, on a terminal and only there.

use std::fmt::Display;
use std::io::{self, IsTerminal};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};

use super::failure::{tell, tell_for_now};
use super::options::is_standard_stream;
use super::terminal::obeys_escapes;

const WIDTH: usize = 30;
const PAUSE: Duration = Duration::from_millis(100);

/// Erased when it is dropped.
pub struct Bar {
    is_visible: bool,
    drawn: Mutex<Option<Instant>>,
}

impl Bar {
    /// A bar for a job that writes to `output`. It would garble results that go to the terminal too.
    pub fn beside(output: Option<&Path>) -> Self {
        let prints_results = output.is_none_or(is_standard_stream) && io::stdout().is_terminal();
        Self { is_visible: obeys_escapes(io::stderr()) && !prints_results, drawn: Mutex::new(None) }
    }

    /// A bar for a job that prints nothing until it is done.
    pub fn before_results() -> Self {
        Self { is_visible: obeys_escapes(io::stderr()), drawn: Mutex::new(None) }
    }

    pub fn show(&self, activity: impl Display, share: Option<f64>) {
        let mut drawn = self.drawn.lock().unwrap_or_else(PoisonError::into_inner);
        if !self.is_visible || drawn.is_some_and(|drawn| drawn.elapsed() < PAUSE) {
            return;
        }
        *drawn = Some(Instant::now());
        let bar = share.map(|share| share.min(1.0)).map_or(String::new(), |share| {
            format!("[{:WIDTH$}] {:3.0}%  ", "#".repeat((share * WIDTH as f64) as usize), share * 100.0)
        });
        tell_for_now(format_args!("{bar}{activity}"));
    }
}

impl Drop for Bar {
    fn drop(&mut self) {
        if self.drawn.get_mut().is_ok_and(|drawn| drawn.is_some()) {
            tell("");
        }
    }
}
