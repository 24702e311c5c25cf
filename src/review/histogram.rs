//! Counts merits in bins whose edges are decimals, so that the count on either side of such a threshold is exact.

use rustc_hash::FxHashMap;

/// With more bins than this in use, all become ten times as wide.
pub const MOST_BINS: usize = 2000;
/// Scores are written with four decimals.
const FINEST: i32 = -4;
/// So they do if a bin's number would be above this, where a double could not tell it from the next.
const HIGHEST_TICK: f64 = 1e14;

/// The number of a bin: its lower edge over its width. `None` is the bin of what is not finite.
pub type Tick = Option<i64>;

pub struct Histogram {
    /// The width of a bin is ten to this power.
    pub exponent: i32,
    /// One over that width.
    ticks_per_unit: f64,
    pub bins: FxHashMap<Tick, Bin>,
}

pub struct Bin {
    pub count: u64,
    /// A pair with this lot or a higher one has no chance of standing for the bin in the sample.
    pub losing_lot: u64,
}

impl Histogram {
    /// Counts `merit`, and gives its bin.
    pub fn add(&mut self, merit: f64) -> &Bin {
        let is_too_far = |it: &Self| merit.is_finite() && merit.abs() * it.ticks_per_unit > HIGHEST_TICK;
        while is_too_far(self) || self.bins.len() > MOST_BINS {
            self.widen();
        }
        let bin = self.bins.entry(self.tick(merit)).or_default();
        bin.count += 1;
        bin
    }

    pub fn tick(&self, merit: f64) -> Tick {
        // What misses an edge only by rounding is on it, as for the threshold of a link.
        let slack = 0.5e-12 + merit.abs() * 1e-15;
        merit.is_finite().then(|| (merit * self.ticks_per_unit + slack * self.ticks_per_unit).floor() as i64)
    }

    fn widen(&mut self) {
        self.exponent += 1;
        self.ticks_per_unit = 10f64.powi(-self.exponent);
        for (tick, bin) in std::mem::take(&mut self.bins) {
            self.bins.entry(tick.map(|tick| tick.div_euclid(10))).or_default().count += bin.count;
        }
    }
}

impl Default for Histogram {
    fn default() -> Self {
        Self { exponent: FINEST, ticks_per_unit: 10f64.powi(-FINEST), bins: FxHashMap::default() }
    }
}

impl Default for Bin {
    fn default() -> Self {
        Self { count: 0, losing_lot: u64::MAX }
    }
}
