//! Predicates that compare the position with a bound. They select by slicing, and look at no item.

use super::Machine;
use super::scalar::Scalar;
use crate::ir::{Compare, Expr};
use crate::model::atomic::Comparison;
use crate::model::{Result, Sequence};

impl<'run> Machine<'run> {
    #[inline(never)]
    pub(super) fn window(&mut self, window: &'run Compare, expr: &Expr) -> Result<Sequence> {
        let scalar = self.forgivable_scalar(&window.left);
        let Some(bound) = scalar.as_double().filter(|bound| !bound.is_nan()) else {
            return self.window_by_testing(scalar, window).map_err(|error| self.placed(error, expr));
        };
        // So many positions lie below the bound, and so many are not above it.
        let (below, through) = ((bound.ceil() as usize).saturating_sub(1), bound.floor() as usize);
        let range = match window.comparison {
            Comparison::Equal => below..through,
            Comparison::Greater => 0..below,
            Comparison::GreaterOrEqual => 0..through,
            Comparison::Less => through..usize::MAX,
            Comparison::LessOrEqual => below..usize::MAX,
            Comparison::NotEqual => {
                let items = self.value(&window.right)?;
                let after = items.clone().slice(through..usize::MAX);
                let mut kept = items.slice(0..below);
                return kept.append(after).map(|()| kept);
            }
        };
        self.peek_first(&window.right, range.end, |items| items.clone().slice(range))
    }

    fn window_by_testing(&mut self, bound: Scalar, window: &'run Compare) -> Result<Sequence> {
        let bound = self.boxed(bound);
        if bound.as_ref().is_err_and(|error| !error.is_catchable()) {
            return bound;
        }
        let mut kept = Sequence::EMPTY;
        // With nothing to filter, an error in the bound would never have been met.
        for (position, item) in (1_i64..).zip(self.value(&window.right)?) {
            self.tick()?;
            if self.compare_values(bound.clone()?, position.into(), window)?.truth()? {
                kept.push(item);
            }
        }
        Ok(kept)
    }
}
