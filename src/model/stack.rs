//! The guard for every recursion over input that can nest, other than the evaluator's own calls.

use crate::limits;

/// Room for the native frames between two guards, in an unoptimised build too.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 4 << 20;
/// One level of a recursion counts as work on so many bytes.
const WORK: usize = 24;

/// Whether `guarded` would need a new segment.
#[inline]
pub fn is_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < RED_ZONE)
}

/// Runs `body` within the run's limits, on a new stack segment if this one is nearly full.
#[inline]
pub fn guarded<T>(body: impl FnOnce() -> T) -> T {
    limits::spend(WORK);
    if is_low() { on_new_segment(body) } else { body() }
}

#[cold]
fn on_new_segment<T>(body: impl FnOnce() -> T) -> T {
    limits::claim_stack(SEGMENT).unwrap_or_else(limits::interrupt);
    let result = stacker::grow(SEGMENT, body);
    limits::release_stack(SEGMENT);
    result
}

/// The same for `Drop`, which no limit may stop.
#[inline]
pub fn dropping(body: impl FnOnce()) {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body);
}
