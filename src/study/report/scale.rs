//! A logarithmic scale with round ends and ticks.

use super::Unit;

const MOST_TICKS: usize = 8;
/// The share of the axis between zero and the logarithmic part.
const ZERO_GAP: f64 = 0.12;

/// A number from the series ... 0.5, 1, 2, 5, 10, 20 ..., by its distance from 1.
#[derive(Clone, Copy)]
struct Round(i32);

impl Round {
    fn digit(self) -> u32 {
        [1, 2, 5][self.0.rem_euclid(3) as usize]
    }

    fn decade(self) -> i32 {
        self.0.div_euclid(3)
    }

    fn log(self) -> f64 {
        f64::from(self.digit()).log10() + f64::from(self.decade())
    }

    /// The greatest one whose logarithm is at most `log`, give or take rounding.
    fn at_most(log: f64) -> Round {
        let mut round = Round((log * 3.0).ceil() as i32 + 1);
        while round.log() > log + 1e-9 {
            round.0 -= 1;
        }
        round
    }

    fn label(self, unit: Unit) -> String {
        let (first_decade, suffixes, plain): (i32, &[&str], _) = match unit {
            Unit::Count => (0, &["", "k", "M", "G", "T"], ""),
            Unit::Seconds => (-9, &[" ns", " µs", " ms", " s"], " s"),
            Unit::Bytes => (0, &[" B", " kB", " MB", " GB", " TB"], " B"),
        };
        let (digit, decade) = (self.digit(), self.decade());
        match u32::try_from(decade - first_decade).map(|zeros| (zeros % 3, suffixes.get(zeros as usize / 3))) {
            Ok((zeros, Some(suffix))) => format!("{}{suffix}", digit * 10u32.pow(zeros)),
            _ if decade == -1 => format!("0.{digit}{plain}"),
            _ => format!("{digit}e{decade}{plain}"),
        }
    }
}

pub struct Scale {
    low: Round,
    high: Round,
    has_zero: bool,
}

impl Scale {
    /// The shortest scale that holds the values, which are finite and not negative.
    pub fn holding(values: impl Iterator<Item = f64> + Clone) -> Scale {
        let logs = values.clone().filter(|&value| value > 0.0).map(f64::log10);
        let low = Round::at_most(logs.clone().reduce(f64::min).unwrap_or(0.0));
        let past_greatest = Round::at_most(logs.reduce(f64::max).unwrap_or(0.0) - 1e-6).0 + 1;
        let high = Round(past_greatest.max(low.0 + 2));
        Scale { low, high, has_zero: values.into_iter().any(|value| value == 0.0) }
    }

    /// How far along the axis a value lies, from 0 to 1.
    pub fn share(&self, value: f64) -> f64 {
        if value == 0.0 { 0.0 } else { self.share_of_log(value.log10()) }
    }

    fn share_of_log(&self, log: f64) -> f64 {
        let start = if self.has_zero { ZERO_GAP } else { 0.0 };
        start + (1.0 - start) * (log - self.low.log()) / (self.high.log() - self.low.log())
    }

    /// Where the axis is broken, to show that zero is not on the scale.
    pub fn gap(&self) -> Option<f64> {
        self.has_zero.then_some(ZERO_GAP / 2.0)
    }

    /// The share and label of each tick: every round number if they are few, or else powers of ten.
    pub fn ticks(&self, unit: Unit) -> impl Iterator<Item = (f64, String)> {
        let all = self.low.0..=self.high.0;
        let stride = match all.clone().count() {
            ..=MOST_TICKS => 1,
            count => 3 * count.div_ceil(3 * MOST_TICKS) as i32,
        };
        let rounds = all.filter(move |step| step % stride == 0).map(Round);
        let zero = self.has_zero.then(|| (0.0, "0".to_owned()));
        zero.into_iter().chain(rounds.map(move |round| (self.share_of_log(round.log()), round.label(unit))))
    }
}
