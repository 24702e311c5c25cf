//! A profile's counts by the path of calls that led to each routine: its *calling context tree*.
//!
//! Recursion is folded: a routine that is on the path already counts there again. So a path names each routine once,
//! however deep the run goes.

use std::time::Duration;

use rustc_hash::FxHashMap;

use crate::limits;

/// A place in `CallTree::paths`.
pub type PathId = usize;

#[derive(Clone, Debug, Default)]
pub struct CallTree {
    pub paths: Vec<Path>,
    /// Where a call of a routine leads from a path.
    edges: FxHashMap<(Option<PathId>, usize), PathId>,
}

#[derive(Clone, Debug)]
pub struct Path {
    parent: Option<PathId>,
    routine: usize,
    pub calls: u64,
    pub self_time: Duration,
}

impl CallTree {
    /// Counts a call, and gives its path.
    pub fn call(&mut self, from: Option<PathId>, routine: usize) -> PathId {
        let is_own = from.filter(|from| self.paths[*from].routine == routine);
        let id =
            is_own.or_else(|| self.edges.get(&(from, routine)).copied()).unwrap_or_else(|| self.add(from, routine));
        self.paths[id].calls += 1;
        id
    }

    fn add(&mut self, parent: Option<PathId>, routine: usize) -> PathId {
        let id = self.upwards(parent).find(|id| self.paths[*id].routine == routine).unwrap_or(self.paths.len());
        if id == self.paths.len() {
            limits::claim_growth::<Path>(self.paths.len(), self.paths.capacity());
            self.paths.push(Path { parent, routine, calls: 0, self_time: Duration::ZERO });
        }
        self.edges.insert((parent, routine), id);
        id
    }

    fn upwards(&self, from: Option<PathId>) -> impl Iterator<Item = PathId> {
        std::iter::successors(from, |id| self.paths[*id].parent)
    }

    /// Those of a path, outermost first.
    pub fn routines(&self, id: PathId) -> impl Iterator<Item = usize> {
        Vec::from_iter(self.upwards(Some(id))).into_iter().rev().map(|id| self.paths[id].routine)
    }
}
