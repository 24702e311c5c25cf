//! Shares the batches of a table among threads, and brings their results back in order.

use std::sync::{Mutex, mpsc};
use std::{fmt, panic, thread};

use super::measure::Scorer;
use super::{Columns, Measure};
use crate::model::{Error, ErrorKind, Result};

/// How many batches each thread may be ahead of the writer. This is what bounds the memory.
const LEAD: usize = 2;
/// More would only cost memory, and the system might refuse them.
const MOST_THREADS: usize = 256;

/// Takes the number of rows that are done, and their share of the table.
pub type Progress<'a> = dyn Fn(u64, Option<f64>) + Sync + 'a;

/// What annotating needs to know, whatever the format.
pub struct Job<'a> {
    /// What errors call the table.
    pub name: &'a str,
    pub columns: Columns<'a>,
    pub measure: &'a Measure<'a>,
    pub threads: usize,
    pub progress: &'a Progress<'a>,
}

impl Job<'_> {
    /// Gives `write` the result of `work` on each batch. Each thread has a scorer and a state of its own.
    pub fn in_order<Batch, State: Default, Done: Send>(
        &self,
        batches: impl Iterator<Item = Result<Batch>> + Send,
        work: impl Fn(Batch, &mut State, &mut Scorer) -> Result<Done> + Sync,
        write: impl FnOnce(&mut dyn Iterator<Item = Result<Done>>) -> Result<()>,
    ) -> Result<()> {
        let threads = self.threads.min(MOST_THREADS);
        // Whoever takes a batch queues the channel for its result, so the queue is in the order of the batches.
        let (queue, queued) = mpsc::sync_channel(threads * LEAD);
        let batches = Mutex::new(batches);
        let take = |queue: &mpsc::SyncSender<_>| {
            let mut batches = batches.lock().ok()?;
            let (batch, (sender, receiver)) = (batches.next()?, mpsc::channel());
            queue.send(receiver).ok().map(|()| (batch, sender))
        };
        let worker = |queue| {
            self.measure.with_scorer(|scorer| {
                let mut state = State::default();
                while let Some((batch, sender)) = take(&queue) {
                    let done = batch.and_then(|batch| work(batch, &mut state, scorer));
                    let has_failed = done.is_err();
                    if sender.send(done).is_err() || has_failed {
                        break;
                    }
                }
            })
        };
        thread::scope(|scope| {
            let start = |queue| thread::Builder::new().spawn_scoped(scope, || worker(queue));
            let workers: Result<Vec<_>, _> = std::iter::repeat_n(queue, threads).map(start).collect();
            let mut results = queued.into_iter().map_while(|result| result.recv().ok());
            let workers = workers.map_err(|error| Error::limit(format!("cannot start a thread: {error}")))?;
            let written = write(&mut results);
            // This stops the workers if the writer has failed.
            drop(results);
            let mut ends =
                workers.into_iter().map(|worker| worker.join().unwrap_or_else(|it| panic::resume_unwind(it)));
            ends.try_for_each(|end| end).and(written)
        })
    }
}

pub fn unwritable(reason: impl fmt::Display) -> Error {
    Error::new(ErrorKind::Output, format!("cannot write the table: {reason}"))
}
