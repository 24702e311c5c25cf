//! Renames code points to bytes, so that most text beyond ASCII runs on the byte kernels too.

use smallvec::SmallVec;

/// Renamed text, on the stack for ordinary strings.
pub(super) type Bytes = SmallVec<[u8; 256]>;

/// Writes both strings so that a byte of one equals a byte of the other exactly where their code points are equal.
/// Gives `None` if `a` has too many different code points.
pub(super) fn narrow<I: Iterator<Item = char>>(a: I, b: I, a_bytes: &mut Bytes, b_bytes: &mut Bytes) -> Option<()> {
    let mut alphabet = Alphabet { slots: [VACANT; SLOTS], filled: 0 };
    a_bytes.extend(a.map_while(|character| alphabet.add(character)));
    if alphabet.filled > CAPACITY {
        return None;
    }
    b_bytes.extend(b.map(|character| alphabet.name(character)));
    Some(())
}

const SLOTS: usize = 128;
/// Leaves enough vacant slots for every search to end soon.
const CAPACITY: usize = 96;
const VACANT: char = '\0';

/// An open-addressed set of code points. ASCII keeps its bytes, and the others are named 128 plus their slot.
struct Alphabet {
    slots: [char; SLOTS],
    filled: usize,
}

impl Alphabet {
    /// A code point outside the set is named after a vacant slot, and so equals none inside it.
    #[inline]
    fn name(&self, character: char) -> u8 {
        if character.is_ascii() {
            return character as u8;
        }
        // Fibonacci hashing: the top bits of the product.
        let mut slot = (u32::from(character).wrapping_mul(0x9E37_79B9) >> (u32::BITS - SLOTS.ilog2())) as usize;
        while self.slots[slot] != character && self.slots[slot] != VACANT {
            slot = (slot + 1) % SLOTS;
        }
        128 + slot as u8
    }

    #[inline]
    fn add(&mut self, character: char) -> Option<u8> {
        let name = self.name(character);
        if let Some(slot) = name.checked_sub(128) {
            self.filled += usize::from(std::mem::replace(&mut self.slots[usize::from(slot)], character) == VACANT);
        }
        (self.filled <= CAPACITY).then_some(name)
    }
}
