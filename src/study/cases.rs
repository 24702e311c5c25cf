//! The sizes at which designs are measured.

use super::figures::{count, excerpt};
use super::strings::Pair;
use crate::api::Settings;
use crate::limits::Ceilings;

/// Growing sizes go on until something gives way, and that must not be the machine.
const MOST_MEMORY: usize = 512 << 20;
/// Work of a higher degree than this would skip from a moment to an age on the sizes 1, 2, 5, 10 and so on.
const STEEP: f64 = 3.3;
/// Steep work gets sizes that multiply it by about so much.
const STEP: f64 = 6.0;

#[derive(Clone)]
pub struct Case {
    pub n: u64,
    /// What is plotted: `n`, but not rounded.
    pub size: f64,
    /// The `$input`, unless an expression makes that.
    pub pair: Option<Pair>,
}

impl Case {
    pub fn of_size(n: u64) -> Self {
        Self { n, size: n as f64, pair: None }
    }

    pub fn of_length(length: u64) -> Self {
        Self::of_pair(Pair::of_length(length as usize))
    }

    pub fn of_pair(pair: Pair) -> Self {
        Self { n: pair.size().round() as u64, size: pair.size(), pair: Some(pair) }
    }

    /// For a message: `at n = 5`, or `on "cat" and "cut"`.
    pub fn place(&self) -> String {
        match &self.pair {
            Some(Pair { strings: [left, right], .. }) => format!("on \"{}\" and \"{}\"", excerpt(left), excerpt(right)),
            None => format!("at n = {}", count(self.n)),
        }
    }
}

/// Cases in order of size.
pub enum Cases {
    /// Each is tried.
    Chosen(Vec<Case>),
    /// A default. One that would clearly take too long is not tried.
    Usual(Vec<Case>),
    /// The same, but each size is chosen from how the work has grown so far.
    Growing { most: u64, case: fn(u64) -> Case },
}

impl Cases {
    pub fn chosen(cases: impl Iterator<Item = Case>) -> Self {
        let mut cases = Vec::from_iter(cases);
        cases.sort_by(|a, b| a.size.total_cmp(&b.size));
        Self::Chosen(cases)
    }

    /// About how many there are.
    pub fn expected(&self) -> usize {
        match self {
            Self::Chosen(cases) | Self::Usual(cases) => cases.len(),
            Self::Growing { most, .. } => 3 * most.ilog10() as usize + 2,
        }
    }

    /// The case after those that are `done`. `degree` is how steeply the work of the designs that are still running
    /// has lately grown, and `None` if none is running.
    pub fn next(&self, done: &[Case], degree: Option<f64>) -> Option<Case> {
        match self {
            Self::Chosen(cases) | Self::Usual(cases) => cases.get(done.len()).cloned(),
            Self::Growing { most, case } => {
                let (last, degree) = (done.last().map_or(0, |last| last.n), degree?);
                Some(size_after(last, degree)).filter(|n| n <= most).map(case)
            }
        }
    }

    /// The settings for their runs.
    pub fn bound(&self, settings: &Settings) -> Settings {
        match (self, settings.0.limits.allowance.memory) {
            (Self::Growing { .. }, None) => {
                settings.clone().max_memory(MOST_MEMORY.min(Ceilings::find().default_memory(0) / 2))
            }
            _ => settings.clone(),
        }
    }
}

fn size_after(n: u64, degree: f64) -> u64 {
    // Some work is so steep that only these sizes can be had.
    if n < 3 {
        return n + 1;
    }
    let decade = 10_u64.pow(n.checked_ilog10().unwrap_or(0));
    let round = [1, 2, 5].map(|digit| digit * decade).into_iter().find(|round| *round > n).unwrap_or(10 * decade);
    if degree <= STEEP {
        return round;
    }
    ((n as f64 * STEP.powf(degree.recip())).round() as u64).clamp(n + 1, round)
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Up to a billion steps of work.
    fn sizes(work: fn(f64) -> f64) -> Vec<u64> {
        let mut sizes = vec![1, 2];
        while let [.., before, last] = sizes[..]
            && work(last as f64) < 1e9
        {
            let (a, b) = (before as f64, last as f64);
            sizes.push(size_after(last, (work(b) / work(a)).ln() / (b / a).ln()));
        }
        sizes
    }

    #[test]
    fn steep_work_gets_close_sizes() {
        assert_eq!(sizes(|n| n.powi(3)), [1, 2, 3, 5, 10, 20, 50, 100, 200, 500, 1000]);
        assert_eq!(sizes(f64::exp2), [1, 2, 3, 5, 10, 14, 17, 20, 23, 26, 29, 32]);
        assert_eq!(sizes(|n| (1..=n as u32).map(f64::from).product()), [1, 2, 3, 5, 7, 8, 9, 10, 11, 12, 13]);
    }
}
