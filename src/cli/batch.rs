//! One job over many inputs, in parallel.

use std::collections::HashMap;
use std::io::Write;
use std::num::NonZeroUsize;
use std::path::{self, Path, PathBuf};

use clap::Args;
use tailfold::{Error, ErrorKind, FileSet};

use super::depfile::{Depfile, Prerequisites};
use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::folders::Source;
use super::limits::Limits;
use super::tally::Tally;
use super::threads::in_order;

#[derive(Args)]
#[command(next_help_heading = "Folders")]
pub struct Batch {
    /// Give each result in the folder of -o this extension, in place of its input's
    #[arg(long, value_name = "EXT", value_parser = extension, requires = "output", requires = "inputs")]
    pub extension: Option<String>,
    /// Run at most N inputs at a time [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

/// One run of a job.
#[derive(Clone, Copy)]
pub struct Task<'a> {
    pub source: Option<&'a Source>,
    /// The file of its result, or the folder that takes its other files.
    pub base: Option<&'a Path>,
    /// Is to be told what it reads.
    pub read: &'a Prerequisites,
}

/// Writes the result of a task, and gives the other files that it has made.
pub type Job<'a> = dyn Fn(Task, &mut dyn Write) -> Outcome<FileSet> + Sync + 'a;

/// A run that has succeeded, and whose files wait for their commit.
struct Done {
    files: FileSet,
    read: Prerequisites,
    /// What is bound for standard output.
    held: Vec<u8>,
}

impl Batch {
    /// Writes each input's result to a file of its name in `folder`, or else to standard output in input order.
    /// A failure is reported and the rest go on; the first one decides the exit status.
    ///
    /// Files are committed in input order, so where two inputs want one file it is always the later that fails.
    pub fn run(
        &self,
        sources: &[Result<Source, Error>],
        folder: Option<&Path>,
        limits: &Limits,
        depfile: &Depfile,
        job: &Job,
    ) -> Outcome {
        let targets = self.targets(sources, folder)?;
        let work = |index: usize| {
            let source = Some(sources[index].as_ref().map_err(Error::clone)?);
            let (read, mut held) = (depfile.prerequisites(), Vec::new());
            let task = Task { source, base: targets[index].as_deref(), read: &read };
            let files = limits.enforce(|| match task.base {
                Some(target) => write_in_folder(target, |out| job(task, out)),
                None => job(task, &mut held),
            })?;
            Outcome::Ok(Done { files, read, held })
        };
        let mut tally = Tally::new(sources, folder);
        in_order(sources.len(), self.threads, work, |index, outcome| {
            if let Ok(Done { held, .. }) = &outcome
                && !held.is_empty()
            {
                limits.write(None, |out| Ok(out.write_all(held)?))?;
            }
            let commit = |Done { files, read, .. }| {
                depfile.add_rule(targets[index].as_deref(), &files, &read).and_then(|()| destination::commit(files))
            };
            tally.add(outcome.and_then(commit))
        })?;
        tally.finish()
    }

    /// The file for each input. Folders are made only as results are committed, so failures leave none.
    fn targets(&self, sources: &[Result<Source, Error>], folder: Option<&Path>) -> Outcome<Vec<Option<PathBuf>>> {
        let Some(folder) = folder else { return Ok(vec![None; sources.len()]) };
        if let Some(file) = folder.ancestors().map(|path| path.components().as_path()).find(|path| path.exists())
            && !file.is_dir()
        {
            let message = format!("cannot write {}: {} is not a folder", folder.display(), file.display());
            return Err(Failure::Command(ErrorKind::Output, message));
        }
        let mut owners = HashMap::new();
        let mut target = |Source { path, name, .. }: &Source| {
            let nameless = || Failure::usage(format!("{} has no file name to give to its result", path.display()));
            let mut target = folder.join(name.as_ref().ok_or_else(nameless)?);
            self.extension.iter().for_each(|extension| _ = target.set_extension(extension));
            let Some(other) = owners.insert(target.clone(), path.clone()) else { return Ok(target) };
            let [other, input, target] = [&other, path, &target].map(|path| path.display());
            Err(Failure::usage(format!("{other} and {input} would both be written to {target}")))
        };
        sources.iter().map(|source| source.as_ref().ok().map(&mut target).transpose()).collect()
    }
}

/// A run that gives nothing but result documents makes no file of its own.
fn write_in_folder(target: &Path, job: impl FnOnce(&mut dyn Write) -> Outcome<FileSet>) -> Outcome<FileSet> {
    let mut principal = Destination::other(target)?;
    let files = principal.write(|out| job(out))?;
    if principal.is_blank() && !files.is_empty() { Ok(files) } else { principal.join(files) }
}

fn extension(text: &str) -> Result<String, &'static str> {
    match text.contains(path::is_separator) {
        true => Err("expected an extension such as html, with no folder in it"),
        false => Ok(text.strip_prefix('.').unwrap_or(text).to_owned()),
    }
}
