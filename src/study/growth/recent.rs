//! Foresees what the next size will cost.

use super::line::Point;

/// A time below this many seconds says nothing about growth.
const NOISE: f64 = 20e-6;

/// The last two points of a cost.
#[derive(Default)]
pub struct Recent([Option<Point>; 2]);

impl Recent {
    pub fn push(&mut self, size: f64, amount: f64) {
        self.0 = [self.0[1], Some((size, amount.max(NOISE)))];
    }

    pub fn degree(&self) -> f64 {
        match self.0 {
            [Some(a), Some(b)] if 0.0 < a.0 && a.0 < b.0 => ((b.1 / a.1).ln() / (b.0 / a.0).ln()).max(0.0),
            _ => 0.0,
        }
    }

    pub fn forecast(&self, size: f64) -> f64 {
        self.0[1].map_or(0.0, |(last, amount)| amount * (size / last).powf(self.degree()))
    }
}
