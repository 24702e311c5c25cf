//! Finds the strings that may be within some edits of another, by the pigeonhole principle: `k` edits leave one of any
//! `k + 1` separate segments whole, and move it by at most `k` places.
//!
//! Even segments would put every URL under `https://`. So the index counts how often searches meet each segment, and
//! files a string under those that they meet least.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use crate::limits;

/// The lengths that a segment may have.
const WIDTHS: [usize; 4] = [2, 3, 4, 6];

/// A place in a string, as the numbers of characters on each side. They wrap, which only lets more strings through.
#[derive(Clone, Copy, Debug)]
struct Offsets {
    before: u16,
    after: u16,
}

impl Offsets {
    fn new(before: usize, length: usize) -> Self {
        Self { before: before as u16, after: (length - before) as u16 }
    }

    /// The fewest edits that bring the two places together.
    fn edits_to(self, other: Self) -> usize {
        let gap = |a: u16, b: u16| usize::from(a.wrapping_sub(b).cast_signed().unsigned_abs());
        gap(self.before, other.before) + gap(self.after, other.after)
    }
}

/// The strings filed under one segment, each with the place where the segment ends.
#[derive(Clone, Debug, Default)]
struct Postings {
    strings: SmallVec<[(u32, Offsets); 2]>,
    visits: u32,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Segments {
    /// Where each segment is in `postings`.
    numbers: FxHashMap<u64, usize>,
    postings: Vec<Postings>,
    /// For each character of the last string searched for, the segments that end with it, and their visits.
    endings: Vec<[(u64, u32); WIDTHS.len()]>,
}

impl Segments {
    /// Every filed string within `edits` of `text`, among others and with repeats. Gives up rather than read more than
    /// `budget` postings.
    pub fn search(&mut self, text: &str, edits: usize, budget: usize) -> Option<Vec<u32>> {
        limits::claim(text.len() * WIDTHS.len() * size_of::<(u64, u32)>());
        let mut recent = 0;
        self.endings.clear();
        self.endings.extend(text.chars().map(|character| {
            // Characters that share their low byte are taken for equal.
            recent = recent << 8 | u64::from(character as u8);
            WIDTHS.map(|width| (recent & !(u64::MAX << (8 * width)) | (width as u64) << 56, 0))
        }));
        // Short loops let the processor wait for many places in memory at once.
        let mut met = Vec::with_capacity(self.endings.len() * WIDTHS.len());
        for (end, segments) in (1..).zip(&mut self.endings) {
            for (segment, visits) in segments {
                met.extend(self.numbers.get(segment).map(|&number| (number, end, visits)));
            }
        }
        let mut total = 0;
        for (number, _, visits) in &mut met {
            let postings = &mut self.postings[*number];
            postings.visits = postings.visits.saturating_add(1);
            **visits = postings.visits;
            total += postings.strings.len();
        }
        if total > budget {
            return None;
        }
        let (mut found, mut count, length) = (vec![0; total], 0, text.chars().count());
        for (number, end, _) in met {
            for &(id, place) in &self.postings[number].strings {
                found[count] = id;
                count += usize::from(place.edits_to(Offsets::new(end, length)) <= edits);
            }
        }
        found.truncate(count);
        Some(found)
    }

    /// Files the last string searched for, so that those within `edits` find it. Returns false if it is too short.
    pub fn file(&mut self, id: u32, edits: usize) -> bool {
        if edits >= self.endings.len() / WIDTHS[0] {
            return false;
        }
        let mut bounds = (0..=u32::BITS).map(|bits| 1 << bits);
        let Some(bound) = bounds.find(|&bound| rare(&self.endings, bound).nth(edits).is_some()) else { return false };
        for (end, segment) in rare(&self.endings, bound).take(edits + 1) {
            limits::claim_growth::<Postings>(
                self.postings.len(),
                self.postings.capacity().min(self.numbers.capacity()),
            );
            let number = *self.numbers.entry(segment).or_insert_with(|| {
                self.postings.push(Postings::default());
                self.postings.len() - 1
            });
            self.postings[number].strings.push((id, Offsets::new(end, self.endings.len())));
        }
        true
    }
}

/// As many separate segments with fewer than `bound` visits as there is room for, and where they end.
fn rare(endings: &[[(u64, u32); WIDTHS.len()]], bound: u64) -> impl Iterator<Item = (usize, u64)> {
    let mut taken = 0;
    (1..).zip(endings).filter_map(move |(end, segments)| {
        let (segment, visits) = segments[WIDTHS.iter().rposition(|&width| taken + width <= end)?];
        (u64::from(visits) < bound).then(|| {
            taken = end;
            (end, segment)
        })
    })
}
