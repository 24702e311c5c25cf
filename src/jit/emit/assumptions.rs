//! What the code of a unit takes for granted. Each wrong guess widens this, and the code is written again.

use rustc_hash::{FxHashMap, FxHashSet};

use super::{Entry, Refusal};
use crate::ir::RoutineId;
use crate::jit::runtime::Feedback;
use crate::jit::shape::Shape;

/// Where values from several places meet, one of which may be written later.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Junction {
    Parameters(RoutineId),
    Result(RoutineId),
    /// The items that come before a tail call of the second routine, in the code for a call of the first.
    Output(RoutineId, RoutineId),
    /// The state of the loop with this body, or over this value, in the code for a call of `root`.
    Loop {
        root: Option<RoutineId>,
        address: usize,
        is_fold: bool,
    },
    LoopInputs,
}

#[derive(Default)]
pub struct Assumptions {
    pub(super) shapes: FxHashMap<Junction, Vec<Shape>>,
    /// The addresses of the indexes that have been out of range.
    pub(super) misses: FxHashSet<usize>,
    /// By address, the branches at which the code deoptimises.
    pub(super) left_out: FxHashMap<usize, Refusal>,
    pub(super) refused: FxHashMap<RoutineId, Refusal>,
}

impl Assumptions {
    /// Widens the inputs' shapes to admit these, and tells whether that changed them. `None` if no shapes do.
    pub fn admit(&mut self, entry: &Entry<'_>, given: &[Shape]) -> Option<bool> {
        let shapes = self.shapes.entry(entry.junction()).or_insert_with(|| given.to_vec());
        if shapes.iter().zip(given).all(|(shape, given)| shape.admits(*given)) {
            return Some(false);
        }
        let widen =
            |(shape, given): (&Shape, &Shape)| if shape.admits(*given) { Some(*shape) } else { shape.or(*given) };
        *shapes = shapes.iter().zip(given).map(widen).collect::<Option<_>>()?;
        Some(true)
    }

    pub fn inputs(&self, entry: &Entry<'_>) -> &[Shape] {
        self.shapes.get(&entry.junction()).map_or(&[], Vec::as_slice)
    }

    pub fn learn(&mut self, feedback: Feedback) {
        if let Feedback::Misses(address) = feedback {
            self.misses.insert(address);
        }
    }
}
