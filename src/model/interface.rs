//! Whose words messages use for settings.

use std::sync::atomic::{AtomicU8, Ordering};

/// A way of using Tailfold. Each has its own names for the settings that errors and warnings advise on.
///
/// A program in Rust need do nothing. The command and the Python package each [`adopt`](Self::adopt) their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Interface {
    /// Messages name methods, such as `Settings::max_memory`. This is the default.
    Rust,
    /// Messages name keywords, such as `max_memory=`.
    Python,
    /// Messages name flags, such as `--max-memory`.
    Command,
}

/// It belongs to the process, like a locale, since messages are also made outside any run and on threads of our own.
static CURRENT: AtomicU8 = AtomicU8::new(Interface::Rust as u8);

impl Interface {
    /// Makes all later messages of this process use its names.
    pub fn adopt(self) {
        CURRENT.store(self as u8, Ordering::Relaxed);
    }

    pub(super) fn current() -> Self {
        [Self::Rust, Self::Python, Self::Command][usize::from(CURRENT.load(Ordering::Relaxed))]
    }
}
