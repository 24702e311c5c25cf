//! As much of two long strings as a page has room for, from shortly before their first difference.

/// The left and the right string of a field. `None` is a missing one.
pub struct Excerpts(pub [Option<Excerpt>; 2]);

pub struct Excerpt {
    pub text: Box<str>,
    /// How many characters are left out before it, which both strings have, and how many after it.
    pub before: usize,
    pub after: usize,
}

impl Excerpts {
    /// Keeps at most `allowance` bytes of each.
    pub fn new(strings: [Option<&str>; 2], allowance: usize) -> Self {
        let [left, right] = strings.map(Option::unwrap_or_default);
        let excess = left.len().max(right.len()).saturating_sub(allowance);
        let common = || left.bytes().zip(right.bytes()).take_while(|(left, right)| left == right).count();
        let skipped = if excess == 0 || left == right { 0 } else { common().saturating_sub(allowance / 8).min(excess) };
        let start = left.floor_char_boundary(skipped);
        Self(strings.map(|string| {
            let (before, rest) = string?.split_at(start);
            let (text, after) = rest.split_at(rest.floor_char_boundary(allowance));
            Some(Excerpt { text: text.into(), before: before.chars().count(), after: after.chars().count() })
        }))
    }

    pub fn shorten(&mut self, allowance: usize) {
        let mut shorter = Self::new(self.texts(), allowance);
        for (new, old) in shorter.0.iter_mut().flatten().zip(self.0.iter().flatten()) {
            new.before += old.before;
            new.after += old.after;
        }
        *self = shorter;
    }

    pub fn texts(&self) -> [Option<&str>; 2] {
        self.0.each_ref().map(|excerpt| excerpt.as_ref().map(|excerpt| &*excerpt.text))
    }

    pub fn bytes(&self) -> usize {
        self.texts().into_iter().flatten().map(str::len).sum()
    }

    /// Whether both strings go on.
    pub fn are_cut(&self) -> bool {
        self.0.iter().all(|excerpt| excerpt.as_ref().is_some_and(|excerpt| excerpt.after > 0))
    }
}
