//! Gives each record its values: by the batch kernel, or by a function on the thread's own machine.

use std::sync::Arc;

use super::ledger::{Entries, Keyed, Partners};
use super::measure::{Cell, Measure, Measured, not_a_number, number};
use super::place::Place;
use super::reviewer::{Reviewer, Scored};
use super::turn::Turn;
use crate::fuzzy::Options;
use crate::ir::RoutineId;
use crate::model::setting::MAX;
use crate::model::{Atomic, Error, Item, Node, Result, Sequence};
use crate::runtime::{self, Environment, Instance, Machine};

/// The two strings that are read from a pair. Its job's `Task` says what they are.
type Fields<'a> = [Option<&'a str>; 2];

/// Takes the fields of the next records, record by record, and gives their new cells in the same way.
pub type Visitor<'a> = dyn FnMut(&[Option<&str>]) -> Result<Vec<Cell>> + Send + 'a;
type SharedVisitor<'a> = dyn Fn(&[Option<&str>]) -> Result<Vec<Cell>> + Sync + 'a;

/// What a job does with each record.
#[derive(Clone, Copy)]
pub enum Task<'a> {
    /// Measures its left string against its right one.
    Measure(&'a Measurer<'a>),
    /// Takes its left string and its key, and finds the right string among the partners.
    Join(&'a Measurer<'a>, &'a Partners),
    /// Takes its right string and its key, to be a partner. It gets no cells.
    Collect,
    /// Shows any number of its fields to a visitor, which sees the records in their order, on any of the threads.
    Visit(&'a SharedVisitor<'a>),
}

/// How two strings become a record's new cells.
pub struct Measurer<'a> {
    pub instance: Arc<Instance>,
    pub function: RoutineId,
    /// Whether the kernel gives the function's values, which it does for many pairs at a time.
    pub is_kernel: bool,
    pub options: Options,
    pub measures: &'a [Measure],
    pub reviewer: Option<&'a Reviewer>,
}

/// One thread's work on a task.
pub struct Scorer<'a, 'run> {
    task: Task<'a>,
    pub machine: &'a mut Machine<'run>,
    /// What the rows so far have for the ledger.
    pub(super) entries: Entries,
    /// The place of its batch, if the task needs the batches in order.
    pub(super) turn: Option<Turn>,
}

impl<'a> Task<'a> {
    pub fn measurer(self) -> Option<&'a Measurer<'a>> {
        match self {
            Self::Measure(measurer) | Self::Join(measurer, _) => Some(measurer),
            Self::Collect | Self::Visit(_) => None,
        }
    }

    /// Whether the second field is a key.
    pub fn is_keyed(self) -> bool {
        matches!(self, Self::Join(..) | Self::Collect)
    }

    /// What errors call a record.
    pub fn noun(self) -> &'static str {
        if matches!(self, Self::Visit(_)) { "record" } else { "pair" }
    }

    /// Whether a step of it needs the batches in their order.
    pub(super) fn takes_turns(self) -> bool {
        matches!(self, Self::Visit(_)) || self.measurer().is_some_and(|measurer| measurer.reviewer.is_some())
    }

    /// Whether each record costs a call on the evaluator.
    pub(super) fn is_slow(self) -> bool {
        self.measurer().is_some_and(|measurer| !measurer.is_kernel)
    }

    /// `document` is the input, if it is held as a tree. `fn:doc` then gives that for its URI.
    pub fn with_scorer<T>(
        self,
        environment: &Environment,
        document: Option<&Node>,
        job: impl FnOnce(&mut Scorer) -> T,
    ) -> Result<T> {
        let own = self.measurer().map(|measurer| &measurer.instance);
        let (program, parameters) = own.map(|own| (own.program.clone(), own.parameters.clone())).unwrap_or_default();
        let instance = Instance { program, context_item: document.cloned().map(Item::from), parameters };
        runtime::run(Arc::new(instance), environment, |machine| {
            Ok(job(&mut Scorer { task: self, machine, entries: Entries::default(), turn: None }))
        })
    }
}

impl Scorer<'_, '_> {
    /// The new cells of each row, row by row. `strings` has the `width` fields of each row in the same way.
    /// `place` says where the row with an index is.
    pub fn score<'p>(
        &mut self,
        strings: &[Option<&str>],
        width: usize,
        place: impl Fn(usize) -> Place<'p>,
    ) -> Result<Vec<Cell>> {
        self.machine.check_limits()?;
        let rows: &[Fields] = strings.as_chunks().0;
        let numbered = (self.entries.summary.pairs..).zip(rows);
        self.entries.summary.pairs += (strings.len() / width) as u64;
        let entry = |(index, [string, key]): (_, &Fields)| {
            let string = string.filter(|_| matches!(self.task, Task::Collect)).map(Box::from);
            Some(Keyed { index, key: usable(*key)?.into(), string })
        };
        if self.task.is_keyed() {
            self.entries.keys.extend(numbered.filter_map(entry));
        }
        match self.task {
            Task::Measure(measurer) => self.measure(measurer, rows, &[], &place),
            Task::Join(measurer, partners) => {
                let pairs = Vec::from_iter(rows.iter().map(|row| self.join(*row, partners)));
                self.measure(measurer, &pairs, rows, &place)
            }
            Task::Collect => Ok(Vec::new()),
            Task::Visit(visitor) => self.wait_for_turn().and_then(|()| visitor(strings)),
        }
    }

    fn wait_for_turn(&mut self) -> Result<()> {
        self.turn.as_mut().map_or(Ok(()), Turn::wait)
    }

    fn join<'r>(&mut self, [left, key]: Fields<'r>, partners: &'r Partners) -> Fields<'r> {
        let partner = usable(key).and_then(|key| partners.get(key));
        // A record with neither is a gap in the file.
        self.entries.summary.unmatched += u64::from(partner.is_none() && left.or(key).is_some());
        [left, partner.and_then(Option::as_deref)]
    }

    /// `keyed` has the rows as they were before a join.
    fn measure<'p>(
        &mut self,
        measurer: &Measurer,
        rows: &[Fields],
        keyed: &[Fields],
        place: &dyn Fn(usize) -> Place<'p>,
    ) -> Result<Vec<Cell>> {
        let Measurer { options, measures, reviewer, .. } = measurer;
        let mut pairs = Vec::with_capacity(rows.len());
        for (index, row) in rows.iter().enumerate() {
            let [Some(left), Some(right)] = *row else { continue };
            let too_many =
                || Error::limit("a pair has over a million different units").during(place(index).to_string());
            pairs.push((index, [left, right], options.symbols(left, right).ok_or_else(too_many)?));
        }
        let has_distance = options.chosen_metric().has_distance();
        let symbols = pairs.iter().map(|(_, _, [left, right])| (&**left, &**right));
        let mut distances =
            (measurer.is_kernel && has_distance).then(|| options.for_symbols().distances(symbols).into_iter());
        let (mut cells, mut scored) = (vec![None; rows.len() * measures.len()], Vec::new());
        for (index, strings, [left, right]) in &pairs {
            let placed = |error: Error| error.during(place(*index).to_string());
            let value = match &mut distances {
                Some(distances) => distances.next().flatten().map(Atomic::from),
                None if !has_distance => options.similarity(strings[0], strings[1]).map(Atomic::Double),
                None => self.call(measurer, [left, right]).map_err(placed)?,
            };
            let Some(value) = value else { continue };
            let summary = &mut self.entries.summary;
            summary.measured += 1;
            summary.edits += number(&value).filter(|_| has_distance).unwrap_or(f64::NAN);
            summary.length += if left.is_ascii() { left.len() } else { left.chars().count() } as u64;
            let pair = Measured { strings: *strings, symbols: [left, right], value };
            for (cell, measure) in cells[index * measures.len()..].iter_mut().zip(*measures) {
                *cell = measure.of(&pair, options).map_err(placed)?;
            }
            if let Some(reviewer) = reviewer
                && let Some(score) = reviewer.measure.of(&pair, options).map_err(placed)?
            {
                let key = keyed.get(*index).and_then(|[_, key]| *key);
                scored.push(Scored { score, strings: *strings, key, place: place(*index) });
            }
        }
        if let Some(reviewer) = reviewer {
            self.wait_for_turn()?;
            reviewer.add(&scored);
        }
        let summary = &mut self.entries.summary;
        summary.skipped = summary.pairs - summary.measured - summary.unmatched;
        Ok(cells)
    }

    fn call(&mut self, measurer: &Measurer, strings: [&str; 2]) -> Result<Cell> {
        let arguments = strings.map(|text| Sequence::from(Atomic::String(text.into())));
        let result = self.machine.call(measurer.function, arguments)?.atomize()?;
        if result.len() > 1 {
            let message = format!("a pair takes one value, but the function gave {}", result.describe());
            return Err(Error::dynamic("XPTY0004", message));
        }
        let Some(Item::Atomic(value)) = result.into_first() else { return Ok(None) };
        let Some(max) = measurer.options.cut_off() else { return Ok(Some(value)) };
        let is_too_far = number(&value).ok_or_else(|| not_a_number(MAX, &value))? > max as f64;
        Ok((!is_too_far).then_some(value))
    }
}

/// An empty key is none, as a table cannot tell the two apart.
fn usable(key: Option<&str>) -> Option<&str> {
    key.filter(|key| !key.is_empty())
}
