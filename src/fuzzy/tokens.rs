//! The words of a text as the token metrics take them: in the order of their code points, with one space between.

use std::cmp::Ordering;

use crate::limits;

pub(super) fn sorted(text: &str, keeps_repeats: bool) -> String {
    limits::claim(text.len() * size_of::<&str>());
    let mut tokens = Vec::from_iter(text.split_whitespace());
    tokens.sort_unstable();
    if !keeps_repeats {
        tokens.dedup();
    }
    tokens.join(" ")
}

/// Parts two sorted texts without repeats into what both have, what only the first has, and what only the second has.
pub(super) fn partition(a: &str, b: &str) -> [String; 3] {
    let mut parts = [const { Vec::new() }; 3];
    let [mut a, mut b] = [a, b].map(|text| text.split_whitespace().peekable());
    while let Some((one, other)) = a.peek().zip(b.peek()) {
        match one.cmp(other) {
            Ordering::Equal => parts[0].extend(a.next().and(b.next())),
            Ordering::Less => parts[1].extend(a.next()),
            Ordering::Greater => parts[2].extend(b.next()),
        }
    }
    parts[1].extend(a);
    parts[2].extend(b);
    parts.map(|tokens| tokens.join(" "))
}
