//! Shares the batches of an input among threads, and brings their results back in order.

use std::ops::RangeInclusive;
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, mpsc};
use std::{mem, panic, thread};

use super::ledger::{Entries, Ledger};
use super::turn::Turn;
use super::{Field, Scorer, Task};
use crate::limits::{self, Failure, Inherited};
use crate::model::{Error, Node, Result};
use crate::runtime::Environment;

/// How many batches each thread may be ahead of the writer. This is what bounds the memory.
const LEAD: usize = 2;
/// More would only cost memory, and the system might refuse them.
const MOST_THREADS: usize = 256;

/// The rows in a batch for the kernel: enough that a thread seldom decodes a Parquet page of which another has the rest.
const KERNEL_ROWS: usize = 1 << 17;
/// Its bytes of text: few enough to stay in the processor's cache from reading to writing. More than two threads get
/// smaller batches, which keeps the memory down.
const KERNEL_BYTES: RangeInclusive<usize> = 1 << 16..=1 << 18;
/// The same for a function: few enough that a small file keeps every thread busy.
const FUNCTION_ROWS: usize = 1 << 7;
const FUNCTION_BYTES: usize = 1 << 13;
/// The rows in a batch for a review: few enough to be measured in one step, before the thread waits for its turn.
const REVIEW_ROWS: usize = 1 << 11;

/// Takes the number of records that are done, and their share of the input.
pub type Progress<'a> = dyn Fn(u64, Option<f64>) + Sync + 'a;

/// One pass over the records of an input, whatever its format.
pub struct Job<'a> {
    /// What the user wants done with the input, as in `annotate`, for errors.
    pub verb: &'static str,
    /// What errors call the input.
    pub name: &'a str,
    pub task: Task<'a>,
    /// What is read from each record, at least one. Every task but `Visit` has two.
    pub fields: &'a [Field<'a>],
    /// The names of the new attributes or columns. There are none if the input is only read.
    pub added: &'a [String],
    pub environment: &'a Environment,
    /// The input, if it is held as a tree.
    pub document: OnceLock<Node>,
    pub threads: usize,
    pub batch_bytes: Option<usize>,
    pub progress: &'a Progress<'a>,
    pub ledger: Mutex<Ledger>,
}

impl Job<'_> {
    /// Those of the fields that have one.
    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.fields.iter().filter_map(|field| field.name)
    }

    pub fn batch_rows(&self) -> usize {
        match self.task.measurer() {
            _ if self.task.is_slow() => FUNCTION_ROWS,
            Some(measurer) if measurer.reviewer.is_some() => REVIEW_ROWS,
            _ => KERNEL_ROWS,
        }
    }

    pub fn batch_bytes(&self) -> usize {
        let (least, most) = KERNEL_BYTES.into_inner();
        let for_kernel = (2 * most / self.threads).clamp(least, most);
        self.batch_bytes.unwrap_or(if self.task.is_slow() { FUNCTION_BYTES } else { for_kernel })
    }

    pub fn ledger(&self) -> MutexGuard<'_, Ledger> {
        self.ledger.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Reports the records whose results have been taken.
    pub fn report(&self, share: Option<f64>) {
        let done = self.ledger().summary.pairs;
        (self.progress)(done, share);
    }

    pub fn warn(&self, message: &str) {
        (self.environment.files.reading.warn)(message);
    }

    pub fn with_scorer<T>(&self, work: impl FnOnce(&mut Scorer) -> T) -> Result<T> {
        self.task.with_scorer(self.environment, self.document.get(), work)
    }

    /// Gives `write` the result of `work` on each batch. Each thread has a scorer and a state of its own.
    pub fn in_order<Batch, State: Default, Done: Send, T>(
        &self,
        batches: impl Iterator<Item = Result<Batch>> + Send,
        work: impl Fn(Batch, &mut State, &mut Scorer) -> Result<Done> + Sync,
        write: impl FnOnce(&mut dyn Iterator<Item = Result<Done>>) -> Result<T>,
    ) -> Result<T> {
        let batches = batches.zip(Turn::line());
        let finish = |(batch, turn): (Result<Batch>, Turn), state: &mut State, scorer: &mut Scorer| {
            scorer.turn = self.task.takes_turns().then_some(turn);
            let (done, turn) = (batch.and_then(|batch| work(batch, state, scorer)), scorer.turn.take());
            let done = done?;
            turn.map_or(Ok(()), Turn::pass).map(|()| (done, mem::take(&mut scorer.entries)))
        };
        let entered = |(done, entries): (Done, Entries)| self.ledger().enter(self.name, entries).map(|()| done);
        let (threads, inherited) = (limits::affordable_threads(self.threads.min(MOST_THREADS)), Inherited::current());
        if threads == 0 {
            let mut state = State::default();
            return self.with_scorer(|scorer| {
                write(&mut batches.map(|it| finish(it, &mut state, scorer).and_then(entered)))
            })?;
        }
        // Whoever takes a batch queues the channel for its result, so the queue is in the order of the batches.
        let (queue, queued) = mpsc::sync_channel(threads * LEAD);
        let batches = Mutex::new(batches);
        let take = |queue: &mpsc::SyncSender<_>| {
            let mut batches = batches.lock().ok()?;
            let (batch, (sender, receiver)) = (batches.next()?, mpsc::channel());
            queue.send(receiver).ok().map(|()| (batch, sender))
        };
        let worker = |queue| {
            self.with_scorer(|scorer| {
                let mut state = State::default();
                while let Some((batch, sender)) = take(&queue) {
                    let done = finish(batch, &mut state, scorer);
                    let has_failed = done.is_err();
                    if sender.send(done).is_err() || has_failed {
                        break;
                    }
                }
            })
        };
        thread::scope(|scope| {
            let start = |queue| thread::Builder::new().spawn_scoped(scope, || inherited.enforce(|| worker(queue)));
            let workers: Result<Vec<_>, _> = std::iter::repeat_n(queue, threads).map(start).collect();
            let mut results = queued.into_iter().map_while(|result| result.recv().ok()).map(|it| it.and_then(entered));
            let workers = workers.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
            let written = write(&mut results);
            // This stops the workers if the writer has failed.
            drop(results);
            let mut ends =
                workers.into_iter().map(|worker| worker.join().unwrap_or_else(|it| panic::resume_unwind(it)));
            // A worker that was stopped has cut the results short, and the writer may have misread that.
            let ended = ends.try_for_each(|end| end);
            if written.as_ref().is_err_and(Error::is_breach) { written } else { ended.and(written) }
        })
    }
}
