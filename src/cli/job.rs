//! The files of the whole command.

use std::sync::{LazyLock, Mutex, PoisonError};

use tailfold::FileSet;

/// Knows all that the command reads and writes. Each run has a fork of it.
pub static JOB: LazyLock<FileSet> = LazyLock::new(FileSet::new);

/// The latest job that was started by `separate`.
static SEPARATE: Mutex<Option<FileSet>> = Mutex::new(None);

/// A job for one of several runs in turn, which may read and replace the results of those before it.
pub fn separate() -> FileSet {
    SEPARATE.lock().unwrap_or_else(PoisonError::into_inner).insert(FileSet::new()).fork()
}

/// Deletes all drafts, for a process that is about to end.
pub fn abandon() {
    JOB.abandon();
    let separate = SEPARATE.lock().unwrap_or_else(PoisonError::into_inner);
    separate.iter().for_each(FileSet::abandon);
    // It stays locked, so that no further job starts.
    std::mem::forget(separate);
}
