//! One job over many inputs, in parallel.

use std::collections::HashMap;
use std::fs;
use std::io::{self, IsTerminal, Write};
use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use tailfold::{ErrorKind, FileSet};

use super::destination::{self, Destination};
use super::failure::ERASE_LINE;
use super::failure::{Failure, Outcome, tell};
use super::limits::Limits;
use super::options::is_standard_stream;
use super::threads::in_order;

/// Writes each input's result to a file of the same name in `folder`, or else to standard output in input order.
/// A failure is reported and the rest go on; the first one decides the exit status.
///
/// `job` is told the input and the result's file, and gives the other files that it has made. They are committed in
/// input order, so where two inputs want one file it is always the later that fails.
pub fn run(
    inputs: &[PathBuf],
    folder: Option<&Path>,
    threads: Option<NonZeroUsize>,
    limits: &Limits,
    job: impl Fn(&Path, Option<&Path>, &mut dyn Write) -> Outcome<FileSet> + Sync,
) -> Outcome {
    let targets = folder.map(|folder| targets(inputs, folder)).transpose()?;
    let work = |index: usize| -> Outcome<(FileSet, Vec<u8>)> {
        let mut held = Vec::new();
        let files = limits.enforce(|| match targets.as_ref().map(|targets| &targets[index]) {
            Some(target) => write_in_folder(target, |out| job(&inputs[index], Some(target), out)),
            None => job(&inputs[index], None, &mut held),
        })?;
        Ok((files, held))
    };
    let shows_progress = folder.is_some() && io::stderr().is_terminal();
    let erase = if shows_progress { ERASE_LINE } else { "" };
    let mut failures: Vec<ErrorKind> = Vec::new();
    in_order(inputs.len(), threads, work, |index, outcome| {
        if let Ok((_, held)) = &outcome
            && !held.is_empty()
        {
            limits.write(None, |out| Ok(out.write_all(held)?))?;
        }
        match outcome.and_then(|(files, _)| destination::commit(files)) {
            Ok(()) => {}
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

/// A run that gives nothing but result documents makes no file of its own.
fn write_in_folder(target: &Path, job: impl FnOnce(&mut dyn Write) -> Outcome<FileSet>) -> Outcome<FileSet> {
    let mut principal = Destination::other(target)?;
    let files = principal.write(|out| job(out))?;
    if principal.is_blank() && !files.is_empty() { Ok(files) } else { principal.join(files) }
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
    let cannot_write =
        |error| Failure::Command(ErrorKind::Output, format!("cannot write {}: {error}", folder.display()));
    fs::create_dir_all(folder).map(|()| targets).map_err(cannot_write)
}
