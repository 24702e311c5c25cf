//! The pairs of strings that a study measures.

#[derive(Clone)]
pub struct Pair {
    pub strings: [String; 2],
    pub lengths: [usize; 2],
}

impl Pair {
    pub fn new(strings: [String; 2]) -> Self {
        Self { lengths: strings.each_ref().map(|string| string.chars().count()), strings }
    }

    /// The same two strings every time. With four letters, every kind of edit is needed, and many characters match.
    pub fn of_length(length: usize) -> Self {
        let mut state = length as u64;
        let mut letter = || {
            // Knuth's linear congruential generator, whose top bits are the best.
            state = state.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
            ['a', 'c', 'g', 't'][(state >> 62) as usize]
        };
        Self::new([(); 2].map(|()| (0..length).map(|_| letter()).collect()))
    }

    /// The length of two equally long strings whose table has as many cells.
    pub fn size(&self) -> f64 {
        (self.lengths[0] as f64 * self.lengths[1] as f64).sqrt()
    }
}
