//! The options that limit where files are written.

use std::io;
use std::path::{self, Component, Path, PathBuf};

use clap::Args;

#[derive(Args, Clone)]
pub struct Permissions {
    /// Refuse to write any file
    #[arg(long)]
    nowrite: bool,
    /// Refuse to make folders
    #[arg(long)]
    nomkdir: bool,
    /// Refuse to write outside this folder
    #[arg(long, value_name = "DIR")]
    writesubtree: Option<PathBuf>,
}

impl Permissions {
    pub fn check(&self, file: &Path) -> io::Result<()> {
        let refuse = |reason| Err(io::Error::new(io::ErrorKind::PermissionDenied, reason));
        match &self.writesubtree {
            _ if self.nowrite => refuse("--nowrite forbids it"),
            Some(subtree) if !real(file)?.starts_with(real(subtree)?) => refuse("it is outside --writesubtree"),
            _ if self.nomkdir && !folder(file).is_dir() => refuse("--nomkdir forbids making its folder"),
            _ => Ok(()),
        }
    }
}

/// The folder that a path names if it ends with a separator, and otherwise the one that it is in.
pub fn folder(path: &Path) -> &Path {
    let is_folder = path.to_string_lossy().ends_with(path::is_separator);
    if is_folder { path } else { path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")) }
}

/// Where a path leads, which need not exist.
fn real(path: &Path) -> io::Result<PathBuf> {
    let mut place = PathBuf::new();
    for step in path::absolute(path)?.components() {
        match step {
            Component::ParentDir => drop(place.pop()),
            _ => place.push(step),
        }
        // What exists may also be spelled in another case.
        if !matches!(step, Component::Prefix(_)) && (place.is_symlink() || place.exists()) {
            place = place.canonicalize()?;
        }
    }
    Ok(place)
}
