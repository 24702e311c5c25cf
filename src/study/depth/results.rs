//! What a study of depth has measured, and what follows from it.

use super::Way;
use super::problem::Kind;
use crate::runtime::Profile;
use crate::study::cases::Case;
use crate::study::climb::Climb;
use crate::study::ladder::Ascent;

/// The calls that start a recursion and end it are no levels of it.
const END_CALLS: u64 = 2;

pub struct Results {
    pub fixed_stack: usize,
    pub trials: Vec<Trial>,
}

/// The designs of one problem, each in each way.
pub struct Trial {
    pub kind: Kind,
    pub names: Vec<String>,
    /// Its climbs are by design, and then by way.
    pub ascent: Ascent,
}

/// One design in one way.
#[derive(Clone, Copy)]
pub struct Series<'a> {
    pub name: &'a str,
    pub(super) way: Way,
    pub kind: Kind,
    pub cases: &'a [Case],
    pub climb: &'a Climb,
    /// The same design with stack growth alone, where every level of the recursion is an open call.
    nested: &'a Climb,
}

/// What one call costs, or one turn of a loop. A run that has neither has no such cost.
#[derive(Default)]
pub struct Cost {
    pub nanoseconds: Option<f64>,
    /// Of native stack, for each level of the recursion.
    pub bytes: Option<f64>,
}

impl Results {
    pub fn designs(&self) -> impl Iterator<Item = [Series<'_>; 3]> {
        self.trials.iter().flat_map(|Trial { kind, names, ascent }| {
            names.iter().zip(ascent.climbs.chunks(Way::ALL.len())).map(|(name, climbs)| {
                let (kind, cases, nested) = (*kind, &ascent.cases[..], &climbs[Way::Growth as usize]);
                Way::ALL.map(|way| Series { name, way, kind, cases, climb: &climbs[way as usize], nested })
            })
        })
    }

    pub fn series(&self) -> impl Iterator<Item = Series<'_>> {
        self.designs().flatten()
    }

    pub fn disagreement(&self) -> Option<String> {
        let wrong = self.series().find_map(|series| series.wrong_answer());
        wrong.or_else(|| self.trials.iter().find_map(|trial| trial.ascent.disagreement()))
    }
}

impl Series<'_> {
    /// The greatest `$n` that was finished.
    pub fn largest(&self) -> Option<u64> {
        self.climb.measured.len().checked_sub(1).map(|case| self.cases[case].n)
    }

    /// The most levels of recursion in a run, be it finished or ended by a limit.
    pub fn reached(&self) -> u64 {
        let finished = self.climb.measured.len().checked_sub(1).map_or(0, |case| self.levels(case));
        self.climb.stop.iter().map(|stop| levels(&stop.counts)).fold(finished, u64::max)
    }

    /// A shape is made to be `$n` deep, and nothing keeps a design without recursion from being so.
    fn levels(&self, case: usize) -> u64 {
        let n = self.cases[case].n;
        let runs = [self.climb, self.nested].into_iter().flat_map(|climb| climb.measured.iter().take(case + 1));
        let counts = runs.flat_map(|run| &run.counts);
        let repeats = |routine: &Profile| routine.depth() > 1 || routine.tail_calls() > 1;
        let recurses = counts.clone().flat_map(Profile::routines).any(repeats);
        let levels = counts.map(levels).max().unwrap_or(0);
        if self.kind == Kind::Own && recurses && levels.abs_diff(n) > END_CALLS { levels } else { n }
    }

    /// In the largest run that was finished and counted.
    pub fn cost(&self) -> Cost {
        let runs = self.climb.measured.iter().enumerate();
        let counted = runs.filter_map(|(case, run)| Some((case, run, run.counts.as_ref()?)));
        let mut counted = counted.filter(|(.., counts)| counts.steps() > 0);
        let Some((case, run, counts)) = counted.next_back() else { return Cost::default() };
        // Every run starts with some stack in use, which a shallower run cancels out. The deeper may be one that failed.
        let stopped = self.climb.stop.iter().map(|stop| (levels(&stop.counts), stop.counts.stack_bytes()));
        let finished = (self.levels(case), counts.stack_bytes());
        let first = counted.next().map(|(case, _, counts)| (self.levels(case), counts.stack_bytes()));
        let last = if first.is_some() { finished } else { stopped.fold(finished, Ord::max) };
        let (levels, bytes) = Some(first.unwrap_or(finished)).filter(|first| first.0 < last.0).unwrap_or_default();
        Cost {
            nanoseconds: Some(run.times.median().as_secs_f64() * 1e9 / counts.steps() as f64),
            bytes: Some(last.1.saturating_sub(bytes) as f64 / (last.0 - levels).max(1) as f64),
        }
    }

    fn wrong_answer(&self) -> Option<String> {
        self.cases.iter().zip(&self.climb.measured).find_map(|(case, run)| {
            let right = self.kind.expected(case).filter(|right| *right != run.answer)?;
            let (shape, way, depth) = (self.name, self.way.name(), case.n);
            Some(format!("{shape} with {way} gives {} at a depth of {depth}, and should give {right}", run.answer))
        })
    }
}

/// At least so many: the calls that were open at once, or the mean length of a chain of tail calls.
fn levels(counts: &Profile) -> u64 {
    let chains = counts.calls() - counts.tail_calls();
    counts.calls().checked_div(chains).unwrap_or(0).max(counts.depth() as u64)
}
