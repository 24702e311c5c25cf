//! A lower bound on the edits between two strings, from a few bytes for each.

/// With this many, each digit and each small letter of ASCII has a class of its own.
const CLASSES: usize = 39;

/// How many of a string's characters fall into each class, and then how many there are. Counts saturate.
#[derive(Clone, Debug)]
pub(super) struct Sketch([u8; 48]);

impl Sketch {
    pub fn new(text: &str) -> Self {
        let mut counts = [0_u8; _];
        for character in text.chars() {
            for class in [character as usize % CLASSES, CLASSES] {
                counts[class] = counts[class].saturating_add(1);
            }
        }
        Self(counts)
    }

    /// An edit changes two counts by one: those of two classes, or of one class and the length.
    #[inline]
    pub fn fewest_edits(&self, other: &Self) -> usize {
        // In this form, each chunk compiles to one instruction.
        let difference = |(a, b): (&[u8; 16], &[u8; 16])| -> u32 {
            a.iter().zip(b).map(|(&a, &b)| (i32::from(a) - i32::from(b)).unsigned_abs()).sum()
        };
        self.0.as_chunks().0.iter().zip(other.0.as_chunks().0).map(difference).sum::<u32>().div_ceil(2) as usize
    }
}
