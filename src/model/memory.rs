//! Allocation that fails with an error, where the standard library would abort.

use super::{Error, Result};

/// Less than this is covered by the reserve that a run keeps.
const LARGE: usize = 1 << 20;

/// Fails if the allocator cannot give so many bytes in one piece.
#[inline]
pub fn probe(bytes: usize) -> Result<()> {
    // The optimiser takes an allocation that nothing uses for a success.
    if bytes < LARGE { Ok(()) } else { reserve(std::hint::black_box(&mut Vec::<u8>::new()), bytes) }
}

#[inline]
pub fn reserve<T>(elements: &mut Vec<T>, more: usize) -> Result<()> {
    elements.try_reserve(more).map_err(|_| Error::out_of_memory())
}

#[inline]
pub fn push<T>(elements: &mut Vec<T>, element: T) -> Result<()> {
    reserve(elements, 1).map(|()| elements.push(element))
}
