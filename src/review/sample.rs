//! Chooses the pairs to show: the worst ones, and as many from each bin of the histogram as from any other.
//!
//! Each pair draws a *lot*, which follows from its position, and within a bin the lowest lots win. The sample grows to twice
//! its size and is then thinned. That leaves the lot to beat in each bin, so most later pairs are never copied.

use rustc_hash::FxHashMap;

use super::Pair;
use super::excerpt::Excerpts;
use super::histogram::{Histogram, MOST_BINS};

/// How many pairs a page has at most, and how many of them are there for being the worst.
pub const SIZE: usize = 5000;
pub const WORST: usize = 1000;
const _: () = assert!(WORST + MOST_BINS < SIZE, "every bin needs a place");

/// How many bytes of text they have together at most, and how many any one string has.
const BYTES: usize = 4 << 20;
const LONGEST_STRING: usize = 32 << 10;
/// How many bytes of a name or a score are shown.
const LONGEST_LABEL: usize = 120;

pub struct Sample {
    pub members: Vec<Member>,
    /// How many pairs there have been.
    pub offered: u64,
    /// A pair must be below this merit to be among the worst.
    worst_merit: f64,
    /// The bytes of the members' strings, and how many each string may have.
    bytes: usize,
    allowance: usize,
}

pub struct Member {
    /// Among all pairs.
    pub position: u64,
    pub merit: f64,
    pub names: Vec<String>,
    pub score: String,
    pub fields: Vec<Excerpts>,
}

impl Sample {
    /// Counts the pair in `histogram` too.
    pub fn offer<'a>(&mut self, merit: f64, histogram: &mut Histogram, pair: impl FnOnce() -> Pair<'a>) {
        let position = self.offered;
        self.offered += 1;
        if lot(position) >= histogram.add(merit).losing_lot && !(merit.is_finite() && merit < self.worst_merit) {
            return;
        }
        let Pair { names, score, fields } = pair();
        let fields = fields.into_iter().map(|strings| Excerpts::new(strings, self.allowance)).collect();
        let member =
            Member { position, merit, names: names.into_iter().map(label).collect(), score: label(score), fields };
        self.bytes += member.bytes();
        self.members.push(member);
        if self.members.len() >= 2 * SIZE || self.bytes > 2 * BYTES {
            self.thin(histogram);
        }
    }

    /// Brings it down to its size, in pairs and in bytes.
    pub fn thin(&mut self, histogram: &mut Histogram) {
        if self.members.len() > SIZE {
            self.drop_losers(histogram);
        }
        loop {
            self.bytes = self.members.iter().map(Member::bytes).sum();
            if self.bytes <= BYTES {
                break;
            }
            self.allowance = self.allowance * 3 / 4;
            self.members.iter_mut().flat_map(|member| &mut member.fields).for_each(|it| it.shorten(self.allowance));
        }
    }

    fn drop_losers(&mut self, histogram: &mut Histogram) {
        let badness = |member: &Member| if member.merit.is_finite() { member.merit } else { f64::INFINITY };
        let order = |a: &Member, b: &Member| badness(a).total_cmp(&badness(b)).then(a.position.cmp(&b.position));
        self.worst_merit = badness(self.members.select_nth_unstable_by(WORST - 1, order).1);
        // The bins take turns: each gives its first choice before any gives its second.
        let mut others = self.members.split_off(WORST);
        others.sort_by_cached_key(|member| lot(member.position));
        let mut turns = FxHashMap::<_, usize>::default();
        let mut take_turn =
            |member: &Member| *turns.entry(histogram.tick(member.merit)).and_modify(|it| *it += 1).or_default();
        let mut others = Vec::from_iter(others.into_iter().map(|member| (take_turn(&member), member)));
        others.sort_by_key(|(turn, _)| *turn);
        for (_, loser) in others.drain(SIZE - WORST..) {
            let bin = histogram.bins.entry(histogram.tick(loser.merit));
            bin.and_modify(|bin| bin.losing_lot = bin.losing_lot.min(lot(loser.position)));
        }
        self.members.extend(others.into_iter().map(|(_, member)| member));
    }
}

impl Default for Sample {
    fn default() -> Self {
        Self { members: Vec::new(), offered: 0, worst_merit: f64::INFINITY, bytes: 0, allowance: LONGEST_STRING }
    }
}

impl Member {
    fn bytes(&self) -> usize {
        self.fields.iter().map(Excerpts::bytes).sum()
    }
}

/// Looks random: the mixing step of SplitMix64.
fn lot(position: u64) -> u64 {
    let mix = |bits: u64, shift: u32, factor: u64| (bits ^ bits >> shift).wrapping_mul(factor);
    mix(mix(mix(position, 30, 0xBF58_476D_1CE4_E5B9), 27, 0x94D0_49BB_1331_11EB), 31, 1)
}

fn label(text: String) -> String {
    if text.len() <= LONGEST_LABEL { text } else { format!("{}…", &text[..text.floor_char_boundary(LONGEST_LABEL)]) }
}
