//! Finds the documents in a folder.

use std::fs::{self, DirEntry};
use std::io;
use std::path::{Path, PathBuf};

use super::{Input, Settings};
use crate::files::{Glob, Identity, is_draft};
use crate::limits;
use crate::model::{Result, uri};
use crate::xml::unreadable;

/// A search for the files in a folder and below it.
///
/// A link to a file counts as that file. A link to a folder is not followed, so there are no loops.
///
/// ```
/// use std::path::Path;
/// use tailfold::{Settings, Walk};
///
/// let found = Walk::new().include("l*.rs")?.include("!*/")?.files("src", &Settings::new())?;
/// assert_eq!(found[0].as_ref().unwrap().name(), Path::new("lib.rs"));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct Walk {
    globs: Vec<Glob>,
    takes_hidden: bool,
    skipped: Vec<PathBuf>,
}

/// A file that a [`Walk`] has found.
#[derive(Clone, Debug)]
pub struct Found {
    path: PathBuf,
    name: PathBuf,
    /// It is a link that leads out of the folder, to a file that the caller has not chosen.
    is_foreign: bool,
}

impl Walk {
    /// One that finds every file that is not hidden.
    pub fn new() -> Self {
        Self::default()
    }

    /// Finds only what this glob or another matches. It may hold `*`, `?`, `[a-z]`, `{a,b}` and `**`.
    ///
    /// With no `/` it matches a name at any depth, and otherwise a path from the folder. After `!` it leaves out
    /// the files and folders that it matches. Of several that match, the last counts.
    pub fn include(mut self, glob: &str) -> Result<Self> {
        self.globs.push(Glob::parse(glob)?);
        Ok(self)
    }

    /// Says whether names that start with a dot are found, even where no glob spells the dot out.
    pub fn hidden(self, are_found: bool) -> Self {
        Self { takes_hidden: are_found, ..self }
    }

    /// Does not enter this folder, such as that of the results, where it lies within the one that is searched.
    pub fn skip(mut self, folder: impl Into<PathBuf>) -> Self {
        self.skipped.push(folder.into());
        self
    }

    /// The files, sorted by their paths. A folder that cannot be read has an error in its place.
    /// The search as a whole fails only at a limit.
    pub fn files(&self, folder: impl AsRef<Path>, settings: &Settings) -> Result<Vec<Result<Found>>> {
        let (top, resolver) = (folder.as_ref(), &settings.environment().files.resolver);
        let skipped = Vec::from_iter(self.skipped.iter().map(|folder| Identity::of(folder)));
        settings.enforce(|| {
            let (mut pending, mut found) = (vec![(top.to_owned(), PathBuf::new())], Vec::new());
            while let Some((folder, way)) = pending.pop() {
                resolver.note_prerequisite(&folder);
                let entries = fs::read_dir(&folder).and_then(Iterator::collect::<io::Result<Vec<_>>>);
                let entries = entries.unwrap_or_else(|error| {
                    found.push((way.clone(), Err(unreadable(&folder.display().to_string(), error))));
                    Vec::new()
                });
                for entry in entries {
                    limits::check()?;
                    let (path, name) = (entry.path(), way.join(entry.file_name()));
                    match Kind::of(&entry, top) {
                        Kind::Folder if self.enters(&name) && !skipped.contains(&Identity::of(&path)) => {
                            pending.push((path, name));
                        }
                        Kind::File { is_foreign } if self.takes(&name) => {
                            found.push((name.clone(), Ok(Found { path, name, is_foreign })));
                        }
                        _ => {}
                    }
                }
            }
            found.sort_unstable_by(|(one, _), (other, _)| one.cmp(other));
            Ok(found.into_iter().map(|(_, file)| file).collect())
        })
    }

    fn enters(&self, folder: &Path) -> bool {
        let may_be_wanted = self.shows(folder) || self.globs.iter().any(|glob| glob.names_hidden && !glob.excludes);
        may_be_wanted && !self.deciding(folder, true).is_some_and(|glob| glob.excludes)
    }

    fn takes(&self, file: &Path) -> bool {
        let is_wanted = match self.deciding(file, false) {
            Some(glob) => !glob.excludes,
            None => self.shows(file) && self.globs.iter().all(|glob| glob.excludes),
        };
        is_wanted && !is_draft(file)
    }

    fn shows(&self, name: &Path) -> bool {
        self.takes_hidden || !name.iter().any(|step| step.as_encoded_bytes().starts_with(b"."))
    }

    fn deciding(&self, name: &Path, is_folder: bool) -> Option<&Glob> {
        let path = Vec::from_iter(name.iter().map(|step| step.to_string_lossy())).join("/");
        let applies = |glob: &Glob| glob.excludes || glob.names_hidden || self.shows(name);
        self.globs.iter().rfind(|glob| applies(glob) && glob.matches(&path, is_folder))
    }
}

enum Kind {
    Folder,
    File { is_foreign: bool },
    Other,
}

impl Kind {
    /// What cannot be examined, such as a broken link, counts as a file, so that reading it says what is wrong.
    fn of(entry: &DirEntry, top: &Path) -> Self {
        let path = entry.path();
        match entry.file_type() {
            Ok(kind) if kind.is_dir() => Self::Folder,
            Ok(kind) if kind.is_file() => Self::File { is_foreign: false },
            _ if fs::metadata(&path).is_ok_and(|target| !target.is_file()) => Self::Other,
            _ => {
                let places = path.canonicalize().ok().zip(top.canonicalize().ok());
                Self::File { is_foreign: !places.is_some_and(|(target, top)| target.starts_with(top)) }
            }
        }
    }
}

impl Found {
    /// Its path, which starts with that of the folder.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The rest of its path.
    pub fn name(&self) -> &Path {
        &self.name
    }

    /// As [`Input::file`], but a link that leads out of the folder must lead into any [sandbox](Settings::sandbox).
    pub fn input(&self) -> Input {
        match self.is_foreign {
            true => Input::uri(uri::from_path(&self.path)).name(self.path.display().to_string()),
            false => Input::file(&self.path),
        }
    }
}
