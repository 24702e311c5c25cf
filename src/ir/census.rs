//! What lazy compilation needs to know of all templates before it has looked at any.

use rustc_hash::FxHashSet;

use super::{DynamicSet, Expr, Kind, RoutineId};

/// Each template is counted as soon as it is written, while it is still in the processor's cache.
#[derive(Default)]
pub struct Census {
    /// How many expressions they have.
    pub size: usize,
    /// Those that any of them reads.
    pub dynamic_variables: DynamicSet,
    pub without_inline_functions: FxHashSet<RoutineId>,
}

impl Census {
    pub(super) fn count(&mut self, template: RoutineId, body: &Expr) {
        let mut has_lambda = false;
        body.walk(&mut |expr| {
            self.size += 1;
            self.dynamic_variables |= expr.dynamic_variables();
            has_lambda |= matches!(expr.kind, Kind::Lambda(_));
        });
        let plain = &mut self.without_inline_functions;
        _ = if has_lambda { plain.remove(&template) } else { plain.insert(template) };
    }
}
