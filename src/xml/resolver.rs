//! The one door to files.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::catalog::Catalogs;
use super::sandbox::{Folder, Sandbox};
use crate::files::{FileSet, is_draft, is_lasting};
use crate::model::{Error, ErrorKind, Result, memory, uri};

/// Serves a URI, or leaves it to the file system with `None`.
pub type Hook = Arc<dyn Fn(&str) -> Option<io::Result<Vec<u8>>> + Send + Sync>;

/// The same for what the program carries within it.
pub type Embedded = fn(&str) -> Option<io::Result<Vec<u8>>>;

/// Is told of each file that is read.
pub type Observer = Arc<dyn Fn(&Path) + Send + Sync>;

/// What a URI names, ready to be read.
pub enum Resource {
    File(File),
    Bytes(Vec<u8>),
}

/// Reads what an absolute URI names. It never uses the network.
#[derive(Clone, Default)]
pub struct Resolver {
    embedded: Option<Embedded>,
    hook: Option<Hook>,
    catalogs: Arc<Catalogs>,
    /// Where to look for a file that is not where it is said to be.
    folders: Vec<PathBuf>,
    sandbox: Option<Arc<Sandbox>>,
    /// Is told of each file that is read, so that no result replaces it.
    job: Option<Arc<FileSet>>,
    observer: Option<Observer>,
    /// Is told of those that are only probed too, and of each folder that is listed.
    prerequisites: Option<Observer>,
}

impl Resolver {
    /// A resolver that asks `embedded` before all else.
    pub fn embedding(embedded: Embedded) -> Self {
        Self { embedded: Some(embedded), ..Self::default() }
    }

    /// This resolver, but asking `hook` before the file system.
    pub fn with_hook(self, hook: Hook) -> Self {
        Self { hook: Some(hook), ..self }
    }

    /// Whether the user's own code serves URIs, which may expect to be called on the user's thread.
    pub fn has_hook(&self) -> bool {
        self.hook.is_some()
    }

    pub fn observe(&mut self, observer: Observer) {
        self.observer = Some(observer);
    }

    pub fn observe_prerequisites(&mut self, observer: Observer) {
        self.prerequisites = Some(observer);
    }

    /// Notes that a change to this file or folder may change a result.
    pub fn note_prerequisite(&self, path: &Path) {
        self.prerequisites.iter().filter(|_| is_lasting(path)).for_each(|observer| observer(path));
    }

    pub fn add_catalog(&mut self, uri: String) {
        self.catalogs = Arc::new(self.catalogs.and(uri));
    }

    /// This resolver, asking first a catalog that a document names. Catalogs are not confined, so a sandbox allows none.
    pub(super) fn with_own_catalog(&self, uri: String) -> Option<Self> {
        let is_allowed = self.sandbox.is_none() && self.names_file(&uri);
        is_allowed.then(|| Self { catalogs: Arc::new(self.catalogs.behind(uri)), ..self.clone() })
    }

    pub fn add_folder(&mut self, folder: PathBuf) {
        self.folders.push(folder);
    }

    pub fn confine(&mut self, folder: &Path) -> io::Result<()> {
        self.sandbox = Some(Arc::new(Sandbox::Folder(Folder::new(folder)?)));
        Ok(())
    }

    pub fn is_confined(&self) -> bool {
        self.sandbox.is_some()
    }

    /// From now on, reaches no file and no environment variable.
    pub fn seal(&mut self) {
        self.sandbox = Some(Arc::new(Sandbox::Sealed));
    }

    /// From now on, protects each file that is read from `job` and its forks.
    pub fn protect_from(&mut self, job: &FileSet) {
        self.job = Some(Arc::new(job.fork()));
    }

    /// This resolver, for a test of whether a file can be read, which does not make it an input.
    pub fn probing(&self) -> Self {
        Self { job: None, observer: None, ..self.clone() }
    }

    /// An empty set for files that may not replace what was read.
    pub fn file_set(&self) -> FileSet {
        self.job.as_deref().map_or_else(FileSet::new, FileSet::fork)
    }

    /// This resolver without its sandbox, for a file that the user has named.
    pub fn unconfined(&self) -> Self {
        Self { sandbox: None, ..self.clone() }
    }

    /// The path by which to reach a file or a folder, if the sandbox allows it. Ask before any look at the disk.
    pub fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        self.sandbox.as_ref().map_or_else(|| Ok(path.to_owned()), |sandbox| sandbox.admit(path))
    }

    fn is_admitted(&self, uri: &str) -> bool {
        uri::to_path(uri).is_none_or(|path| self.admit(&path).is_ok())
    }

    fn is_file(&self, path: &Path) -> bool {
        self.admit(path).is_ok_and(|path| path.is_file())
    }

    fn names_file(&self, uri: &str) -> bool {
        uri::to_path(uri).is_some_and(|path| self.is_file(&path))
    }

    /// What the file system knows of the file that a URI names.
    pub fn metadata(&self, uri: &str) -> Option<fs::Metadata> {
        let path = uri::to_path(uri)?;
        self.admit(&path).and_then(fs::metadata).ok().inspect(|_| self.note_prerequisite(&path))
    }

    pub fn read(&self, uri: &str) -> Result<Vec<u8>> {
        self.fetch(uri).map(|(_, bytes)| bytes)
    }

    /// The URI at which a resource was found, and its bytes.
    pub fn fetch(&self, uri: &str) -> Result<(String, Vec<u8>)> {
        self.find(uri, |uri| self.reach(uri, |bytes| bytes, read_file))
    }

    /// The same, with a file not yet read.
    pub fn open(&self, uri: &str) -> Result<(String, Resource)> {
        self.find(uri, |uri| self.reach(uri, Resource::Bytes, |path| File::open(path).map(Resource::File)))
    }

    /// What is not there is sought in catalogs, then in folders.
    fn find<T>(&self, uri: &str, reach: impl Fn(&str) -> Result<T>) -> Result<(String, T)> {
        let (location, found) = reach(uri).map(|found| (uri.to_owned(), found)).or_else(|error| {
            let copy = self.copy_of(uri).or_else(|| self.search_folders(uri)).ok_or(error)?;
            reach(&copy).map(|found| (copy, found))
        })?;
        self.note_read(&location).map(|()| (location, found))
    }

    /// Makes an input of the file that a URI names.
    pub fn note_read(&self, uri: &str) -> Result<()> {
        let Some(path) = uri::to_path(uri) else { return Ok(()) };
        self.observer.iter().for_each(|observer| observer(&path));
        self.note_prerequisite(&path);
        self.job.as_ref().map_or(Ok(()), |job| job.note_read(path))
    }

    /// The URI that a catalog has for a DTD or an external entity, whose system identifier leads to `uri`.
    ///
    /// If no file is there, any entry for that URI or for the public identifier will do, as in libxml2.
    pub fn catalogued(&self, public_id: Option<&str>, system_id: &str, uri: Option<&str>) -> Option<String> {
        let in_its_place = || {
            let copy = uri.and_then(|uri| self.catalogs.resource(uri)).or_else(|| self.catalogs.public(public_id?))?;
            (!uri.is_some_and(|uri| self.names_file(uri))).then_some(copy)
        };
        self.catalogs.entity(public_id, system_id).or_else(in_its_place).filter(|copy| self.is_admitted(copy))
    }

    /// The URI that a catalog has for any other resource. That may in turn be one that a catalog maps.
    fn copy_of(&self, uri: &str) -> Option<String> {
        let copy = self.catalogs.resource(uri)?;
        let second = if self.names_file(&copy) { None } else { self.catalogs.resource(&copy) };
        Some(second.unwrap_or(copy)).filter(|copy| self.is_admitted(copy))
    }

    fn reach<T>(&self, uri: &str, of_bytes: fn(Vec<u8>) -> T, of_file: fn(PathBuf) -> io::Result<T>) -> Result<T> {
        let embedded = self.embedded.and_then(|serve| serve(uri));
        if let Some(served) = embedded.or_else(|| self.hook.as_ref()?(uri)) {
            return served.map(of_bytes).map_err(|error| unreadable(uri, error));
        }
        match uri::to_path(uri) {
            Some(path) => self.admit(&path).and_then(of_file).map_err(|error| unreadable(uri, error)),
            None => Err(unreadable(uri, "it is not a local file")
                .with_help("Tailfold never uses the network: refer to a copy, or list one in an XML catalog")),
        }
    }

    fn search_folders(&self, uri: &str) -> Option<String> {
        let path = uri::to_path(&format!("file:///{}", uri.rsplit('/').next()?))?;
        let name = path.file_name()?;
        self.folders
            .iter()
            .map(|folder| folder.join(name))
            .find(|path| self.is_file(path))
            .map(|path| uri::from_path(&path))
    }

    /// The sorted URIs of the files in a folder, or `None` if `uri` names no folder. Links to folders are not followed.
    pub fn list(&self, uri: &str, recurse: bool) -> Result<Option<Vec<String>>> {
        let top = uri::to_path(uri).and_then(|path| self.admit(&path).ok());
        let Some(top) = top.filter(|path| path.is_dir()) else { return Ok(None) };
        let (mut folders, mut files) = (vec![top], Vec::new());
        while let Some(folder) = folders.pop() {
            let failure = |error| unreadable(&uri::from_path(&folder), error);
            self.note_prerequisite(&folder);
            for entry in fs::read_dir(&folder).map_err(failure)? {
                let path = entry.map_err(failure)?.path();
                if self.is_file(&path) && !is_draft(&path) {
                    files.push(uri::from_path(&path));
                } else if recurse && !path.is_symlink() && path.is_dir() {
                    folders.push(path);
                }
            }
        }
        files.sort();
        Ok(Some(files))
    }

    /// The names and values of the environment variables. A sandbox has none.
    pub fn environment_variables(&self) -> impl Iterator<Item = (String, String)> {
        let variables = self.sandbox.is_none().then(std::env::vars_os).into_iter().flatten();
        variables.map(|(name, value)| (name.to_string_lossy().into(), value.to_string_lossy().into()))
    }

    /// The same for every way to spell the URI of one file.
    pub fn identity(uri: &str) -> String {
        Self::display_name(uri::resolve(uri, "").as_deref().unwrap_or(uri))
    }

    /// What a message calls the resource: the path of a file, otherwise its URI.
    pub fn display_name(uri: &str) -> String {
        uri::to_path(uri).map_or_else(|| uri.to_owned(), |path| path.display().to_string())
    }
}

fn read_file(path: PathBuf) -> io::Result<Vec<u8>> {
    let file = File::open(path)?;
    memory::read_all(&file, file.metadata()?.len())
}

fn unreadable(uri: &str, reason: impl std::fmt::Display) -> Error {
    Error::new(ErrorKind::Input, format!("cannot read {}: {reason}", Resolver::display_name(uri))).with_code("FODC0002")
}
