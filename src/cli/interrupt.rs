//! Whether Ctrl-C has been pressed. It cancels the run, which then says where it was.

use std::sync::atomic::AtomicBool;
use std::sync::{Arc, LazyLock};

use tailfold::{Cancellation, ErrorKind};

use super::failure::{Failure, Outcome};

/// The handler of the signal sets it.
pub static FLAG: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

pub fn cancellation() -> Cancellation {
    FLAG.clone().into()
}

pub fn failure() -> Failure {
    Failure::Command(ErrorKind::Cancelled, "interrupted".into())
}

/// Fails after Ctrl-C, which may also have cut the input short by ending the program that was writing it.
pub fn check() -> Outcome {
    if cancellation().is_cancelled() { Err(failure()) } else { Ok(()) }
}
