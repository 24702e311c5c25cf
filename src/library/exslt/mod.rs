//! The functions of EXSLT, a file for each module. Where its pages leave room, they behave as in libxslt.

pub(super) mod common;
pub(super) mod crypto;
pub(super) mod dates;
pub(super) mod durations;
pub(super) mod dynamic;
pub(super) mod functions;
pub(super) mod math;
pub(super) mod regular_expressions;
pub(super) mod sets;
pub(super) mod strings;
pub(super) mod vendors;
