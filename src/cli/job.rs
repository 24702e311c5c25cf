//! The files of the whole command.

use std::sync::LazyLock;

use tailfold::FileSet;

/// Knows all that the command reads and writes. Each run has a fork of it.
pub static JOB: LazyLock<FileSet> = LazyLock::new(FileSet::new);
