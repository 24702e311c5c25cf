//! The folder to which a stylesheet is confined.

use std::path::{self, Component, Path, PathBuf};
use std::{fs, io};

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

pub enum Sandbox {
    Folder(Folder),
    /// Admits nothing.
    Sealed,
}

impl Sandbox {
    pub fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        match self {
            Self::Folder(folder) => folder.admit(path),
            Self::Sealed => Err(io::Error::new(io::ErrorKind::PermissionDenied, "no file may be reached from here")),
        }
    }
}

pub struct Folder {
    /// With no link or `..` in it.
    root: PathBuf,
    /// The way in that the user wrote, which may lead through links.
    entrance: PathBuf,
}

impl Folder {
    pub fn new(folder: &Path) -> io::Result<Self> {
        let root = fs::canonicalize(folder)?;
        if !root.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        Ok(Self { root, entrance: path::absolute(folder)? })
    }

    /// Where `path` really leads, if that is inside. It need not exist.
    ///
    /// Unlike `canonicalize` this looks at nothing outside, so the answer cannot tell what is there.
    fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        let (mut place, mut links) = (PathBuf::new(), 0);
        self.walk(&mut place, &path::absolute(path)?, &mut links)?;
        if place.starts_with(&self.root) {
            return Ok(place);
        }
        Err(io::Error::new(
            io::ErrorKind::PermissionDenied,
            format!("it is outside the sandbox {}", self.root.display()),
        ))
    }

    fn walk(&self, place: &mut PathBuf, path: &Path, links: &mut usize) -> io::Result<()> {
        for step in path.components() {
            match step {
                Component::CurDir => {}
                Component::ParentDir => drop(place.pop()),
                _ => place.push(step),
            }
            if *place == self.entrance {
                place.clone_from(&self.root);
            } else if place.starts_with(&self.root) && is_link(place)? {
                *links += 1;
                if *links > MOST_LINKS {
                    return Err(io::Error::other("its symbolic links form a loop"));
                }
                let target = fs::read_link(&place)?;
                place.pop();
                self.walk(place, &target, links)?;
            }
        }
        Ok(())
    }
}

/// What cannot be examined is an error, since it may be a link.
fn is_link(path: &Path) -> io::Result<bool> {
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        found => Ok(found?.is_symlink()),
    }
}
