//! Gives each row its value: by the batch kernel, or by a function on the thread's own machine.

use std::sync::Arc;

use crate::eval::{self, Environment, Instance, Machine};
use crate::fuzzy;
use crate::ir::RoutineId;
use crate::model::{Atomic, Error, Item, Result, Sequence};

/// Enough that a thread seldom decodes a Parquet page of which another has the rest.
const KERNEL_BATCH: usize = 1 << 17;
/// Few enough that a small table keeps every thread busy.
const FUNCTION_BATCH: usize = 1 << 7;

/// A new cell. `None` is a null.
pub type Cell = Option<Atomic>;

/// How the two strings of a row become its new cell.
pub struct Measure<'a> {
    pub instance: Arc<Instance>,
    pub function: RoutineId,
    /// Gives the same values as the function, many rows at a time.
    pub kernel: Option<fuzzy::Options>,
    pub max: Option<usize>,
    pub environment: &'a Environment,
}

impl Measure<'_> {
    pub(super) fn batch_rows(&self) -> usize {
        if self.kernel.is_some() { KERNEL_BATCH } else { FUNCTION_BATCH }
    }

    pub fn with_scorer<T>(&self, job: impl FnOnce(&mut Scorer) -> T) -> Result<T> {
        eval::run(self.instance.clone(), self.environment, |machine| Ok(job(&mut Scorer { measure: self, machine })))
    }
}

/// One thread's use of a measure.
pub struct Scorer<'a, 'run> {
    measure: &'a Measure<'a>,
    machine: &'a mut Machine<'run>,
}

impl Scorer<'_, '_> {
    /// A cell for each row. A row with no pair gets a null. `place` says where the row with an index is.
    pub fn score(&mut self, rows: &[Option<(&str, &str)>], place: impl Fn(usize) -> String) -> Result<Vec<Cell>> {
        self.machine.check_limits()?;
        let Some(kernel) = self.measure.kernel else {
            let cell = |(index, row): (usize, &Option<_>)| {
                row.map_or(Ok(None), |pair| self.call(pair)).map_err(|error| error.during(place(index)))
            };
            return rows.iter().enumerate().map(cell).collect();
        };
        let mut distances = kernel.distances(rows.iter().flatten().copied()).into_iter();
        Ok(rows.iter().map(|row| row.and_then(|_| distances.next()?.map(Atomic::from))).collect())
    }

    fn call(&mut self, (left, right): (&str, &str)) -> Result<Cell> {
        let arguments = [left, right].map(|text| Sequence::from(Atomic::String(text.into())));
        let result = self.machine.call(self.measure.function, arguments)?.atomize()?;
        if result.len() > 1 {
            let message = format!("a cell takes one value, but the function gave {}", result.describe());
            return Err(Error::dynamic("XPTY0004", message));
        }
        let Some(Item::Atomic(value)) = result.into_first() else { return Ok(None) };
        let Some(max) = self.measure.max else { return Ok(Some(value)) };
        let number = if matches!(value, Atomic::Untyped(_)) { Some(value.number()) } else { value.to_double() };
        match number {
            Some(number) if number > max as f64 => Ok(None),
            Some(_) => Ok(Some(value)),
            None => Err(Error::dynamic("XPTY0004", format!("--max needs a number, not {}", value.describe()))),
        }
    }
}
