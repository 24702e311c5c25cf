//! Many pairs at once: short ASCII pairs wait in bins of like size until there is one for each lane of a register.

mod group;
mod lanes;
mod sweep;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod x86;

use super::{Counting, Level};
use group::{Group, LONGEST, Pair};
use lanes::{Arrays, Lanes, ROWS};

/// Fewer pairs than this would leave most lanes empty.
const FEWEST_PAIRS: usize = 512;
/// How many bins there are along each of the two lengths.
const SIZES: usize = LONGEST.div_ceil(ROWS);

/// What is asked of every pair.
#[derive(Clone, Copy)]
pub(in crate::fuzzy) struct Batch<'a> {
    pub counting: Counting,
    pub ignore_case: bool,
    /// Gives the same answer for a pair that does not suit a lane.
    pub alone: &'a dyn Fn(&str, &str, usize) -> Option<usize>,
}

/// Each comes with its cut-off.
pub(in crate::fuzzy) type Pairs<'a, 'text> = &'a mut dyn Iterator<Item = (&'text str, &'text str, usize)>;

impl Batch<'_> {
    /// Each pair's distance, if it is within its cut-off.
    pub fn distances(self, pairs: Pairs) -> Vec<Option<usize>> {
        if pairs.size_hint().1.is_some_and(|count| count < FEWEST_PAIRS) {
            return pairs.map(|(a, b, max)| (self.alone)(a, b, max)).collect();
        }
        self.distances_at(Level::best(), pairs)
    }

    fn distances_at(self, level: Level, pairs: Pairs) -> Vec<Option<usize>> {
        match level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(lanes) => lanes.distances(self, pairs),
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(lanes) => lanes.distances(self, pairs),
            Level::Portable => self.distances_in(Arrays::<16>, pairs),
        }
    }

    #[inline(always)]
    fn distances_in<L: Lanes>(self, lanes: L, pairs: Pairs) -> Vec<Option<usize>> {
        let mut distances = Vec::with_capacity(pairs.size_hint().0);
        let mut group = Group::new(lanes, self.counting, self.ignore_case);
        let mut bins = vec![Vec::new(); SIZES * SIZES];
        for (index, (a, b, max)) in pairs.enumerate() {
            lanes.look_ahead(a.as_bytes());
            lanes.look_ahead(b.as_bytes());
            let gap = a.len().abs_diff(b.len());
            if !lanes.are_ascii(a.as_bytes(), b.as_bytes()) {
                distances.push((self.alone)(a, b, max));
                continue;
            }
            // The gap stands if it is too wide, or if nothing else is left after trimming.
            distances.push((gap <= max).then_some(gap));
            if gap > max {
                continue;
            }
            let (x, y) = lanes.trim(a.as_bytes(), b.as_bytes());
            let (short, long) = std::hint::select_unpredictable(x.len() <= y.len(), (x, y), (y, x));
            if long.len() > LONGEST {
                distances[index] = (self.alone)(a, b, max);
            } else if !short.is_empty() {
                let bin = &mut bins[(short.len() - 1) / ROWS * SIZES + (long.len() - 1) / ROWS];
                bin.reserve(L::COUNT - bin.len());
                bin.push(Pair { index, short, long, max });
                if bin.len() == L::COUNT {
                    group.solve(bin, &mut distances);
                    bin.clear();
                }
            }
        }
        // What is left shares registers with the next longer texts, if that fills enough of one.
        for bins in bins.chunks(SIZES) {
            for pairs in bins.concat().chunks(L::COUNT) {
                if pairs.len() >= L::COUNT / 4 {
                    group.solve(pairs, &mut distances);
                } else {
                    for pair in pairs {
                        distances[pair.index] = (self.alone)(ascii(pair.short), ascii(pair.long), pair.max);
                    }
                }
            }
        }
        distances
    }
}

/// Only ASCII is put in bins, so this loses nothing.
fn ascii(bytes: &[u8]) -> &str {
    str::from_utf8(bytes).unwrap_or_default()
}
