//! One job over many inputs, in parallel.

use std::collections::{BTreeMap, HashMap};
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::mpsc;
use std::{fs, thread};

use tailfold::ErrorKind;

use super::destination::{self, cannot_write};
use super::failure::{Failure, Outcome, tell};
use super::options::is_standard_stream;
use super::progress::ERASE_LINE;

/// Writes each input's result to a file of the same name in `folder`, or else to standard output in input order.
/// A failure is reported and the rest go on; the first one decides the exit status.
pub fn run(
    inputs: &[PathBuf],
    folder: Option<&Path>,
    threads: Option<NonZeroUsize>,
    job: impl Fn(&Path, &mut dyn Write) -> Outcome + Sync,
) -> Outcome {
    let targets = folder.map(|folder| targets(inputs, folder)).transpose()?;
    let work = |index: usize| -> Outcome<Vec<u8>> {
        let mut held = Vec::new();
        match &targets {
            Some(targets) => destination::write(Some(&targets[index]), |out| job(&inputs[index], out))?,
            None => job(&inputs[index], &mut held)?,
        }
        Ok(held)
    };
    let shows_progress = folder.is_some() && io::stderr().is_terminal();
    let erase = if shows_progress { ERASE_LINE } else { "" };
    let mut failures: Vec<ErrorKind> = Vec::new();
    in_order(inputs.len(), threads, work, |index, outcome| {
        match outcome {
            Ok(held) => destination::write(None, |out| Ok(out.write_all(&held)?))?,
            Err(failure) if failure.kind() == Some(ErrorKind::Cancelled) => return Err(failure),
            Err(failure) => {
                tell(format_args!("{erase}{failure}  = while running {}\n", inputs[index].display()));
                failures.extend(failure.kind());
            }
        }
        if shows_progress {
            tell(format_args!("{erase}{} of {}", index + 1, inputs.len()));
        }
        Ok(())
    })?;
    tell(erase);
    let summary = |kind| Failure::Command(kind, format!("{} of {} inputs failed", failures.len(), inputs.len()));
    failures.first().copied().map(summary).map_or(Ok(()), Err)
}

/// The file for each input, in a folder that exists.
fn targets(inputs: &[PathBuf], folder: &Path) -> Outcome<Vec<PathBuf>> {
    let mut owners = HashMap::new();
    let mut targets = Vec::new();
    for input in inputs {
        let Some(name) = input.file_name().filter(|_| !is_standard_stream(input)) else {
            return Err(Failure::usage(format!("{} has no file name to give to its result", input.display())));
        };
        let target = folder.join(name);
        if let Some(other) = owners.insert(name, input) {
            let [other, input, target] = [other, input, &target].map(|path| path.display());
            return Err(Failure::usage(format!("{other} and {input} would both be written to {target}")));
        }
        targets.push(target);
    }
    fs::create_dir_all(folder).map_err(|error| cannot_write(folder, &error))?;
    Ok(targets)
}

/// Does `work` for each index below `count` on several threads, and hands the results to `take` in order.
pub fn in_order<T: Send>(
    count: usize,
    threads: Option<NonZeroUsize>,
    work: impl Fn(usize) -> T + Sync,
    mut take: impl FnMut(usize, T) -> Outcome,
) -> Outcome {
    let threads = threads.or_else(|| thread::available_parallelism().ok()).map_or(1, usize::from).min(count);
    let (next, work) = (&AtomicUsize::new(0), &work);
    thread::scope(|scope| {
        let (sender, receiver) = mpsc::sync_channel(threads);
        for sender in std::iter::repeat_n(sender, threads) {
            let worker = move || {
                let indexes = std::iter::repeat_with(|| next.fetch_add(1, Ordering::Relaxed));
                // Sending fails once the receiver has given up, which ends the work.
                indexes.take_while(|index| *index < count).all(|index| sender.send((index, work(index))).is_ok())
            };
            thread::Builder::new().spawn_scoped(scope, worker).map_err(|error| {
                Failure::Command(ErrorKind::Limit, format!("cannot start a thread: {error}; lower --threads"))
            })?;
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
