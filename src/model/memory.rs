//! Growth that counts against the run's limit, and fails with an error where the standard library would abort.

use std::io::{self, Read};

use super::{Error, Result};
use crate::limits;

/// How much is read before the limits are looked at again.
const BLOCK: usize = 1 << 20;

#[inline]
pub fn reserve<T>(elements: &mut Vec<T>, more: usize) -> Result<()> {
    if more <= elements.capacity() - elements.len() { Ok(()) } else { grow(elements, more) }
}

/// The old elements may be there twice for a moment. The spare room takes no memory until it is used.
#[cold]
fn grow<T>(elements: &mut Vec<T>, more: usize) -> Result<()> {
    limits::try_claim(elements.len().saturating_add(more).saturating_mul(size_of::<T>()))?;
    elements.try_reserve(more).map_err(|_| Error::out_of_memory())
}

#[inline]
pub fn push<T>(elements: &mut Vec<T>, element: T) -> Result<()> {
    reserve(elements, 1).map(|()| elements.push(element))
}

/// All that `source` gives, which is about `expected` bytes. An error of a limit comes wrapped in an `io::Error`.
pub fn read_all(mut source: impl Read, expected: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    // One byte more lets the end be found without growing.
    let mut more = usize::try_from(expected).unwrap_or(usize::MAX).saturating_add(1);
    loop {
        limits::check().map_err(Error::from).and_then(|()| reserve(&mut bytes, more)).map_err(io::Error::other)?;
        let room = BLOCK.min(bytes.capacity() - bytes.len());
        if source.by_ref().take(room as u64).read_to_end(&mut bytes)? < room {
            return Ok(bytes);
        }
        more = 1;
    }
}

/// Collects what is written to it.
pub struct Buffer<'a>(pub &'a mut Vec<u8>);

impl io::Write for Buffer<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        reserve(self.0, bytes.len()).map_err(io::Error::other)?;
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
