//! The buffers of the lists that native code builds.
//!
//! A list never changes, so any list that ends where its buffer's contents do can grow in place, shared or not. Nothing
//! counts references. Buffers stand in the order of their making, and a call or a loop notes how many there are when it
//! starts: the later ones can be reached only through the few lists that it carries on or returns.

use std::mem::offset_of;
use std::ptr;

/// The first words of a buffer. Native code reads and writes them too.
#[repr(C)]
pub struct Header {
    front: *mut i64,
    fill: *mut i64,
    limit: *mut i64,
}

impl Header {
    pub const FILL: usize = offset_of!(Self, fill);
    pub const LIMIT: usize = offset_of!(Self, limit);
    const WORDS: usize = size_of::<Self>() / size_of::<i64>();
}

/// The header of the integers that lie in no buffer, and so have no room. It is never written.
pub static NO_BUFFER: [usize; Header::WORDS] = [0; Header::WORDS];

#[derive(Clone, Copy)]
pub struct List {
    pub start: *const i64,
    pub len: usize,
    pub buffer: *mut Header,
}

impl List {
    pub fn borrowed(integers: &[i64]) -> Self {
        Self { start: integers.as_ptr(), len: integers.len(), buffer: NO_BUFFER.as_ptr().cast_mut().cast() }
    }

    /// # Safety
    /// What holds the integers must outlive `'a`.
    pub unsafe fn integers<'a>(self) -> &'a [i64] {
        // SAFETY: a list covers only written words, which never change. An empty one may have any address.
        if self.len == 0 { &[] } else { unsafe { std::slice::from_raw_parts(self.start, self.len) } }
    }

    /// The list with `before` and `after` written around it, if its buffer has room just there.
    ///
    /// # Safety
    /// Its buffer must not have been swept.
    pub unsafe fn extended(self, before: &[i64], after: &[i64]) -> Option<Self> {
        // SAFETY: the header is alive, and nothing else runs while this does.
        let Header { front, fill, limit } = unsafe { self.buffer.read() };
        let (start, end) = (self.start.wrapping_sub(before.len()), self.start.wrapping_add(self.len));
        let fits_before =
            before.is_empty() || (self.start == front && start.addr() >= self.buffer.wrapping_add(1).addr());
        let fits_after = after.is_empty() || (end == fill && end.wrapping_add(after.len()) <= limit);
        if limit.is_null() || !fits_before || !fits_after {
            return None;
        }
        let header = Header { front: front.wrapping_sub(before.len()), fill: fill.wrapping_add(after.len()), limit };
        // SAFETY: both places lie within the buffer, and outside every list.
        unsafe {
            ptr::copy_nonoverlapping(before.as_ptr(), header.front, before.len());
            ptr::copy_nonoverlapping(after.as_ptr(), fill, after.len());
            self.buffer.write(header);
        }
        Some(Self { start, len: before.len() + self.len + after.len(), ..self })
    }
}

/// Each buffer is the spare capacity of a vector.
#[derive(Default)]
pub struct Heap(Vec<Vec<i64>>);

impl Heap {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// An empty list with room for so many integers before it and after it, unless there is no memory.
    pub fn allocate(&mut self, before: usize, after: usize) -> Option<List> {
        let mut words = Vec::<i64>::new();
        words.try_reserve_exact(Header::WORDS + before + after).ok()?;
        let (buffer, start) =
            (words.as_mut_ptr().cast::<Header>(), words.as_mut_ptr().wrapping_add(Header::WORDS + before));
        // SAFETY: the capacity starts with room for a header, which is aligned as an integer is.
        unsafe { buffer.write(Header { front: start, fill: start, limit: start.wrapping_add(after) }) };
        self.0.push(words);
        Some(List { start, len: 0, buffer })
    }

    /// Frees all buffers after the first `mark`, but for those at these addresses.
    pub fn sweep(&mut self, mark: usize, is_kept: impl Fn(usize) -> bool) {
        self.0.extract_if(mark.., |words| !is_kept(words.as_ptr().addr())).for_each(drop);
    }
}
