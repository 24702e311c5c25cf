//! What `Stylesheet.run` gathers in memory, and the writing of it.

use std::collections::{BTreeMap, BTreeSet};
use std::io::{self, Write};
use std::mem;
use std::path::{self, Path, PathBuf};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use percent_encoding::percent_decode_str;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use tailfold::{FileSet, Input, Profile, Trace};

use crate::errors::{raised, refusal};
use crate::settings::Settings;

/// The base output URI of a run whose result has no place yet. It is deep, so that `../a` does not resolve as `/a` does.
pub const NOWHERE: &str = "memory:/-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/-/";
const NOWHERE_SCHEME: &str = "memory:";

#[derive(Default)]
pub struct Gathered {
    /// The result documents by their keys, in the order in which they were finished.
    pub documents: Vec<(String, Vec<u8>)>,
    keys: BTreeSet<String>,
    pub prerequisites: BTreeSet<PathBuf>,
    pub profile: Option<Profile>,
    pub trace: Option<Trace>,
}

#[derive(Clone, Default)]
pub struct Gatherer(Arc<Mutex<Gathered>>);

impl Gatherer {
    pub fn take(&self) -> Gathered {
        mem::take(&mut self.gathered())
    }

    pub fn prerequisites(&self, settings: tailfold::Settings) -> tailfold::Settings {
        let gatherer = self.clone();
        settings.on_prerequisite(move |path| gatherer.gathered().prerequisites.extend([path.to_owned()]))
    }

    /// `folder` is where the result is meant to go, if that is known.
    pub fn documents(&self, settings: tailfold::Settings, folder: Option<PathBuf>) -> tailfold::Settings {
        let gatherer = self.clone();
        settings.on_result_document(move |uri, bytes| {
            let key = key(uri, folder.as_deref()).ok_or_else(|| io::Error::other("its name is not UTF-8"))?;
            let mut gathered = gatherer.gathered();
            // URIs that differ, as `a b` and `a%20b` do, may name one file.
            if !gathered.keys.insert(key.clone()) {
                return Err(io::Error::other(format!("{key} is written twice")));
            }
            gathered.documents.push((key, bytes.to_vec()));
            Ok(())
        })
    }

    /// The compilation needs the same, which puts the counting in.
    pub fn probes(&self, mut settings: tailfold::Settings, (profile, trace_limit): Probes) -> tailfold::Settings {
        if profile {
            let gatherer = self.clone();
            settings = settings.profile_time(true).on_profile(move |it| gatherer.gathered().profile = Some(it));
        }
        trace_limit.into_iter().fold(settings, |settings, limit| {
            let gatherer = self.clone();
            settings.on_trace(limit, move |it| gatherer.gathered().trace = Some(it))
        })
    }

    fn gathered(&self) -> MutexGuard<'_, Gathered> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// Whether a profile is wanted, and how many calls a trace may record.
pub type Probes = (bool, Option<usize>);

/// The path of a result document from the principal result's folder, or else its absolute path, or else its URI.
fn key(uri: &str, folder: Option<&Path>) -> Option<String> {
    let place = uri.split(['?', '#']).next()?;
    let relative = match (place.strip_prefix(NOWHERE_SCHEME), Input::uri(place).path()) {
        (Some(path), _) if !path.starts_with("//") => {
            percent_decode_str(&from_nowhere(path)).decode_utf8().ok()?.into_owned()
        }
        (_, Some(path)) => match folder.and_then(|folder| path.strip_prefix(folder).ok()) {
            Some(within) => within.to_str()?.replace(path::MAIN_SEPARATOR, "/"),
            None => path.to_str()?.to_owned(),
        },
        _ => return Some(uri.to_owned()),
    };
    Some(if has_scheme(&relative) { format!("./{relative}") } else { relative })
}

/// The reference that gave this path when it was resolved against `NOWHERE`.
fn from_nowhere(path: &str) -> String {
    let base = &NOWHERE[NOWHERE_SCHEME.len()..];
    let mut ancestors = base.rmatch_indices('/').map(|(end, _)| &base[..=end]).filter(|it| *it != "/").enumerate();
    let found = ancestors.find_map(|(up, ancestor)| Some("../".repeat(up) + path.strip_prefix(ancestor)?));
    found.unwrap_or_else(|| path.to_owned())
}

/// A single letter before a colon is a drive.
fn has_scheme(key: &str) -> bool {
    key.split_once(':').is_some_and(|(name, _)| name.len() > 1 && !name.contains('/'))
}

/// Writes a principal result to `path`, and its result documents beside it: all of them or none.
///
/// As with the command's `-o`, only `path` may replace one of `inputs` or lie outside the sandbox.
#[pyfunction]
pub fn write_result(
    python: Python<'_>,
    path: PathBuf,
    principal: &[u8],
    documents: BTreeMap<String, PyBackedBytes>,
    inputs: Vec<PathBuf>,
    settings: &Settings,
) -> PyResult<()> {
    python.detach(|| {
        let mut files = FileSet::new();
        inputs.iter().for_each(|input| files.protect(input));
        let is_folder = path.is_dir() || path.to_string_lossy().ends_with(path::is_separator);
        let folder = if is_folder { &path } else { path.parent().unwrap_or(&path) };
        for (key, bytes) in &documents {
            if has_scheme(key) {
                return Err(unwritable(key.as_ref(), "it is not a local file"));
            }
            let place = beside(folder, key).map_err(|why| unwritable(key.as_ref(), why))?;
            let admitted = settings.engine.admit(&place).map_err(|why| unwritable(&place, why))?;
            files.add(written(&files, &admitted, bytes)?).map_err(raised)?;
        }
        // A run that gives nothing but result documents has no principal one.
        if !principal.is_empty() || (documents.is_empty() && !is_folder) {
            files.add_over_input(written(&files, &path, principal)?).map_err(raised)?;
        }
        files.commit().map_err(raised)
    })
}

/// As in a URI, each leading `..` takes a name off the folder, which need not exist yet.
fn beside(folder: &Path, mut key: &str) -> io::Result<PathBuf> {
    let mut folder = path::absolute(Path::new(".").join(folder))?;
    while let Some(rest) = key.strip_prefix("../").filter(|_| folder.file_name().is_some()) {
        folder.pop();
        key = rest;
    }
    Ok(folder.join(key))
}

fn written(files: &FileSet, path: &Path, bytes: &[u8]) -> PyResult<tailfold::WholeFile> {
    let mut file = files.create(path).map_err(raised)?;
    file.write_all(bytes).map(|()| file).map_err(|why| unwritable(path, why))
}

fn unwritable(path: &Path, why: impl std::fmt::Display) -> PyErr {
    refusal(format!("cannot write {}: {why}", path.display()), "output", None)
}
