//! As much of two long strings as a page has room for, from shortly before their first difference.

/// The left and the right string of a field.
pub struct Excerpts {
    /// `None` is a missing one.
    pub sides: [Option<Excerpt>; 2],
    /// Whether both are cut off at places that need not correspond.
    pub are_ragged: bool,
}

pub struct Excerpt {
    pub text: Box<str>,
    /// How many characters are left out before it, which both strings have, and how many after it.
    pub before: usize,
    pub after: usize,
}

impl Excerpts {
    /// Keeps at most `allowance` bytes of each. The common beginning goes first, then the common end.
    pub fn new(strings: [Option<&str>; 2], allowance: usize) -> Self {
        let excess = |[left, right]: [&str; 2]| left.len().max(right.len()).saturating_sub(allowance);
        let whole @ [left, right] = strings.map(Option::unwrap_or_default);
        let (context, is_same) = (allowance / 8, |(left, right): &(u8, u8)| left == right);
        let prefix = left.bytes().zip(right.bytes()).take(excess(whole) + context).take_while(is_same).count();
        let start = if left == right { 0 } else { left.floor_char_boundary(prefix.saturating_sub(context)) };
        let rests @ [left, right] = whole.map(|string| &string[start..]);
        let suffix = left.bytes().rev().zip(right.bytes().rev()).take(excess(rests)).take_while(is_same).count();
        let sides = strings.map(|string| {
            let (before, rest) = string?.split_at(start);
            let (text, after) = rest.split_at(rest.floor_char_boundary((rest.len() - suffix).min(allowance)));
            Some(Excerpt { text: text.into(), before: before.chars().count(), after: after.chars().count() })
        });
        Self { sides, are_ragged: rests.iter().all(|rest| rest.len() - suffix > allowance) }
    }

    pub fn shorten(&mut self, allowance: usize) {
        let mut shorter = Self::new(self.texts(), allowance);
        for (new, old) in shorter.sides.iter_mut().flatten().zip(self.sides.iter().flatten()) {
            new.before += old.before;
            new.after += old.after;
        }
        shorter.are_ragged |= self.are_ragged;
        *self = shorter;
    }

    pub fn texts(&self) -> [Option<&str>; 2] {
        self.sides.each_ref().map(|excerpt| excerpt.as_ref().map(|excerpt| &*excerpt.text))
    }

    pub fn bytes(&self) -> usize {
        self.texts().into_iter().flatten().map(str::len).sum()
    }
}
