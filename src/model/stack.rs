//! The guard for every recursion over input that can nest, other than the evaluator's own calls.

/// Room for the native frames between two guards, in an unoptimised build too.
const RED_ZONE: usize = 128 << 10;
const SEGMENT: usize = 4 << 20;

/// Whether `guarded` would need a new segment.
#[inline]
pub fn is_low() -> bool {
    stacker::remaining_stack().is_none_or(|left| left < RED_ZONE)
}

/// Runs `body`, on a new stack segment if this one is nearly full.
#[inline]
pub fn guarded<T>(body: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(RED_ZONE, SEGMENT, body)
}
