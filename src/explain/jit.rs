//! What the native back end would make of a function.

use super::places::LineFinder;
use crate::ir::{Draft, RoutineId};

pub struct Prospect {
    pub is_compiled: bool,
    /// Why it is not, or which of its branches are left to the evaluator. Each has its line, and follows the word "it".
    pub obstacles: Vec<(Option<usize>, String)>,
}

impl Prospect {
    #[cfg(feature = "native")]
    pub fn of(draft: &Draft, id: RoutineId, places: &mut LineFinder) -> Self {
        let surveyed = crate::jit::survey(&draft.program, id);
        let place =
            |refusal: crate::jit::Refusal| (places.find(draft, refusal.span).map(|place| place.line), refusal.reason);
        let is_compiled = surveyed.is_ok();
        Self {
            is_compiled,
            obstacles: surveyed.unwrap_or_else(|refusal| vec![refusal]).into_iter().map(place).collect(),
        }
    }

    #[cfg(not(feature = "native"))]
    pub fn of(_: &Draft, _: RoutineId, _: &mut LineFinder) -> Self {
        Self { is_compiled: false, obstacles: vec![(None, "needs a build with the feature `native`".to_owned())] }
    }

    pub fn lines(&self) -> Vec<String> {
        let lead = if self.is_compiled { "but a branch stays in the evaluator" } else { "cannot be compiled" };
        let obstacles = self.obstacles.iter().map(|(line, reason)| {
            format!("{lead}: it {reason}{}", line.map_or(String::new(), |line| format!(" (line {line})")))
        });
        self.is_compiled.then(|| "can be compiled".to_owned()).into_iter().chain(obstacles).collect()
    }
}
