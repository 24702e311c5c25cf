//! Work on several threads, with its results in order.

use std::collections::BTreeMap;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::thread;

use super::failure::{Failure, Outcome};
use super::process;

/// Does `work` for each index below `count` on several threads, and hands the results to `take` in order.
pub fn in_order<T: Send>(
    count: usize,
    threads: Option<NonZeroUsize>,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(usize, T) -> Outcome,
) -> Outcome {
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from);
    let threads = threads.min(count).min(process::affordable_threads());
    if threads < 2 {
        return (0..count).try_for_each(|index| take(index, work(index)));
    }
    let (next, work) = (&AtomicUsize::new(0), &work);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(threads);
        for sender in std::iter::repeat_n(sender, threads) {
            let worker = move || {
                let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                // Sending fails once the receiver has given up, which ends the work.
                indexes.take_while(|index| *index < count).all(|index| sender.send((index, work(index))).is_ok())
            };
            thread::Builder::new().spawn_scoped(scope, worker).map_err(Failure::no_thread)?;
        }
        let (mut early, mut due) = (BTreeMap::new(), 0);
        for (index, result) in receiver {
            early.insert(index, result);
            while let Some(result) = early.remove(&due) {
                take(due, result)?;
                due += 1;
            }
        }
        Ok(())
    })
}
