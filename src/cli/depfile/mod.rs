//! `--depfile`: what each result was made from, as rules for make.

mod spelling;
mod syntax;

use std::collections::BTreeSet;
use std::fs::OpenOptions;
use std::path::{Path, PathBuf};
use std::slice;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::SystemTime;

use clap::Args;
use tailfold::{FileSet, Settings};

use super::destination::{self, Destination};
use super::failure::{Failure, Outcome};
use super::options::is_standard_stream;
use spelling::Spellings;

#[derive(Args)]
#[command(next_help_heading = "Builds")]
pub struct Request {
    /// Write the files that each result was made from, as rules for make or ninja
    #[arg(long, value_name = "FILE")]
    depfile: Option<PathBuf>,
    /// Write one rule there, in which this target depends on all that was read
    #[arg(long, value_name = "NAME", requires = "depfile")]
    depfile_target: Option<PathBuf>,
}

/// The files and folders that some work has read. It gathers nothing where no depfile is wanted.
#[derive(Default)]
pub struct Prerequisites(Option<Arc<Mutex<BTreeSet<PathBuf>>>>);

impl Prerequisites {
    /// Settings under which all that is read is added here.
    pub fn watch(&self, settings: &Settings) -> Settings {
        let Some(paths) = self.0.clone() else { return settings.clone() };
        settings.clone().on_prerequisite(move |path| _ = locked(&paths).insert(path.to_owned()))
    }

    fn paths(&self) -> Vec<PathBuf> {
        self.0.iter().flat_map(|paths| locked(paths).clone()).collect()
    }
}

/// Does nothing where none is wanted.
#[derive(Default)]
pub struct Depfile {
    /// What every result depends on, such as the stylesheets.
    pub common: Prerequisites,
    /// The folders in which inputs were sought. A new file there changes no other result, but is more work for the command.
    pub searched: Prerequisites,
    rules: Mutex<Option<Rules>>,
}

struct Rules {
    path: PathBuf,
    destination: Destination,
    only_target: Option<PathBuf>,
    spellings: Spellings,
    text: Vec<u8>,
    targets: BTreeSet<PathBuf>,
    prerequisites: BTreeSet<PathBuf>,
}

impl Request {
    /// `named` has the paths of all that the command line names to be read.
    pub fn start<'a>(&self, output: Option<&'a Path>, named: impl Iterator<Item = &'a PathBuf>) -> Outcome<Depfile> {
        let Some(path) = &self.depfile else { return Ok(Depfile::default()) };
        if output.is_none() && self.depfile_target.is_none() {
            return Err(Failure::usage("the rule in --depfile needs a target: name it with -o or --depfile-target"));
        }
        if output.map_or(is_standard_stream(path), |output| destination::is_same(output, path)) {
            return Err(Failure::usage("--depfile needs a file of its own, apart from the result"));
        }
        let rules = Rules {
            path: path.clone(),
            destination: Destination::other(path)?,
            only_target: self.depfile_target.clone(),
            spellings: Spellings::new(output, &mut named.map(PathBuf::as_path)),
            text: Vec::new(),
            targets: BTreeSet::new(),
            prerequisites: BTreeSet::new(),
        };
        let [common, searched] = [(); 2].map(|()| Prerequisites(Some(Arc::default())));
        Ok(Depfile { common, searched, rules: Mutex::new(Some(rules)) })
    }
}

impl Depfile {
    /// An empty list for one run.
    pub fn prerequisites(&self) -> Prerequisites {
        Prerequisites(self.common.0.as_ref().map(|_| Arc::default()))
    }

    /// Notes that one run has made `files`, of which `principal` may be one.
    pub fn add_rule(&self, principal: Option<&Path>, files: &FileSet, read: &Prerequisites) -> Outcome {
        let Some(rules) = &mut *locked(&self.rules) else { return Ok(()) };
        // Ninja expects the file that it has asked for to come first.
        let mut made = Vec::from_iter(files.paths());
        made.sort_by_key(|path| Some(*path) != principal);
        let targets = Vec::from_iter(made.into_iter().map(|path| rules.spellings.of(path)));
        let prerequisites = rules.spelled([read, &self.common], &targets);
        if rules.only_target.is_none() && !targets.is_empty() {
            syntax::rule(&targets, &prerequisites, &mut rules.text)?;
        }
        rules.targets.extend(targets);
        rules.prerequisites.extend(prerequisites);
        Ok(())
    }

    /// Puts the depfile in its place, together with `files`.
    pub fn commit(self, files: FileSet) -> Outcome {
        let Some(mut rules) = locked(&self.rules).take() else { return destination::commit(files) };
        if let Some(target) = rules.only_target.take() {
            let others = rules.spelled([&self.common, &self.searched], &[]);
            rules.prerequisites.extend(others);
            rules.prerequisites.remove(&target);
            syntax::rule(&[target], &Vec::from_iter(rules.prerequisites.iter().cloned()), &mut rules.text)?;
        }
        let Rules { path, mut destination, mut text, mut targets, prerequisites, .. } = rules;
        // With a rule of its own, a prerequisite that has been deleted counts as changed, and is no error.
        prerequisites.difference(&targets).try_for_each(|path| syntax::rule(slice::from_ref(path), &[], &mut text))?;
        destination::protect(prerequisites.difference(&targets).map(PathBuf::as_path));
        destination.write(|out| Ok(out.write_all(&text)?))?;
        targets.extend(destination.is_file().then_some(path));
        destination::commit(destination.join(files)?)?;
        catch_up_with_folders(&targets, &prerequisites);
        Ok(())
    }
}

impl Rules {
    /// A file that a run has both read and written cannot depend on itself.
    fn spelled(&self, lists: [&Prerequisites; 2], targets: &[PathBuf]) -> Vec<PathBuf> {
        let mut seen = BTreeSet::from_iter(targets.iter().cloned());
        let paths = lists.into_iter().flat_map(Prerequisites::paths).map(|path| self.spellings.of(&path));
        paths.filter(|path| seen.insert(path.clone())).collect()
    }
}

/// Putting a file in a folder changes the folder after the file was written. If the file depends on that folder, it
/// would never be up to date.
fn catch_up_with_folders(files: &BTreeSet<PathBuf>, prerequisites: &BTreeSet<PathBuf>) {
    let modified = |path: &PathBuf| path.metadata().and_then(|file| file.modified()).ok();
    let times = prerequisites.iter().filter(|path| path.is_dir()).filter_map(modified);
    let Some(latest) = times.filter(|time| *time <= SystemTime::now()).max() else { return };
    for file in files.iter().filter(|file| modified(file).is_some_and(|time| time < latest)) {
        // If this is refused, the file is only built more often than it need be.
        _ = OpenOptions::new().write(true).open(file).and_then(|file| file.set_modified(latest));
    }
}

fn locked<T>(shared: &Mutex<T>) -> MutexGuard<'_, T> {
    shared.lock().unwrap_or_else(PoisonError::into_inner)
}
