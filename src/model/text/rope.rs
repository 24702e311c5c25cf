//! Ropes: long texts that are joined without being copied, so that each version of one that grows shares the last.
//!
//! A rope is a buffer with two parts in place of its bytes. Whatever needs the bytes *flattens* it, once. Growing it
//! and counting its characters do not.

use std::sync::{Mutex, OnceLock, PoisonError};

use triomphe::Arc;

use super::characters::Census;
use super::{Buffer, Text};
use crate::limits;
use crate::model::{Footprint, Result, Weigh};

/// A shorter text is as quick to copy.
pub const WORTH_SHARING: usize = 1024;
/// What is added to a rope joins the part beside it, up to so many bytes, so that a rope's parts are not tiny.
const LEAF: usize = 256;

pub struct Rope {
    /// Each is flat, or the whole of another rope. Flattening lets go of them.
    parts: Mutex<Option<[Text; 2]>>,
    flat: OnceLock<Arc<Buffer>>,
    pub len: usize,
    pub character_count: usize,
}

impl Rope {
    fn parts(&self) -> Option<[Text; 2]> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner).clone()
    }

    fn take_parts(&self) -> Option<[Text; 2]> {
        self.parts.lock().unwrap_or_else(PoisonError::into_inner).take()
    }

    #[cold]
    pub fn flat(&self) -> &Arc<Buffer> {
        if let Some(flat) = self.flat.get() {
            return flat;
        }
        limits::claim(self.len);
        // Another thread may be waiting for this, so no limit may interrupt it.
        let flat = self.flat.get_or_init(|| {
            limits::suspended(|| {
                let (mut text, mut pending) = (String::with_capacity(self.len), Vec::new());
                pending.extend(self.parts().into_iter().flatten().rev());
                while let Some(part) = pending.pop() {
                    match part.rope().and_then(Self::parts) {
                        Some(parts) => pending.extend(parts.into_iter().rev()),
                        None => part.push_onto(&mut text),
                    }
                }
                Arc::new(Buffer { text, census: Census::default(), rope: None })
            })
        });
        self.take_parts();
        flat
    }
}

/// A rope is as deep as it has grown often, so its parts are not dropped by recursion.
impl Drop for Rope {
    fn drop(&mut self) {
        let (mut next, mut pending) = (self.take_parts(), Vec::new());
        while let Some(parts) = next.take().or_else(|| pending.pop()) {
            for part in parts.iter().filter(|part| part.buffer.as_ref().is_some_and(Arc::is_unique)) {
                pending.extend(part.rope().and_then(Self::take_parts).and_then(|parts| next.replace(parts)));
            }
        }
    }
}

impl Weigh for Rope {
    fn weigh(&self, footprint: &mut Footprint) {
        footprint.bytes +=
            size_of::<Self>() + self.flat.get().map_or_else(|| footprint.unshared(self.len), |_| self.len);
    }
}

impl Text {
    pub(super) fn rope(&self) -> Option<&Rope> {
        self.buffer.as_ref()?.rope.as_deref()
    }

    /// The same text in a plain buffer, unless it is the whole of a rope that nothing has read.
    pub(super) fn settled(self) -> Self {
        match self.rope() {
            Some(rope) if rope.flat.get().is_some() || self.len() < rope.len => {
                Self { buffer: Some(rope.flat().clone()), word: self.word }
            }
            _ => self,
        }
    }

    /// Joins two texts, of which at least one is long, without copying that one.
    pub(super) fn tied(left: Self, right: Self) -> Result<Self> {
        let (len, character_count) = (left.len() + right.len(), left.character_count() + right.character_count());
        let parts = match [left.settled(), right.settled()] {
            [left, right] if left.is_empty() || right.is_empty() => {
                return Ok(if left.is_empty() { right } else { left });
            }
            [left, right] => match (left.rope().and_then(Rope::parts), right.rope().and_then(Rope::parts)) {
                (Some([rest, last]), _) if last.len() + right.len() <= LEAF => {
                    [rest, Self::concat(&mut [last, right])?]
                }
                (_, Some([first, rest])) if left.len() + first.len() <= LEAF => {
                    [Self::concat(&mut [left, first])?, rest]
                }
                _ => [left, right],
            },
        };
        limits::spend(LEAF);
        let rope = Rope { parts: Mutex::new(Some(parts)), flat: OnceLock::new(), len, character_count };
        let buffer =
            Buffer { text: String::new(), census: Census::knowing(character_count == len), rope: Some(Box::new(rope)) };
        Ok(Self::view(Some(Arc::new(buffer)), 0..len))
    }
}
