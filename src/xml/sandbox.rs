//! The folder to which a stylesheet is confined.

use std::path::{self, Component, Path, PathBuf};
use std::{fs, io};

use crate::files::{Identity, real_path, simplified};
use crate::model::uri::PathStyle;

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
        let root = real_path(folder)?;
        if !root.is_dir() {
            return Err(io::ErrorKind::NotADirectory.into());
        }
        Ok(Self { root, entrance: simplified(path::absolute(folder)?) })
    }

    /// Where `path` really leads, if that is inside. It need not exist.
    ///
    /// Unlike `canonicalize` this looks at nothing outside, so the answer cannot tell what is there.
    fn admit(&self, path: &Path) -> io::Result<PathBuf> {
        let (mut place, mut links) = (PathBuf::new(), 0);
        self.walk(&mut place, &simplified(path::absolute(path)?), &mut links)?;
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
                // A drive or a share is a place only with the root that follows it.
                Component::Prefix(_) => {
                    place.push(step);
                    continue;
                }
                Component::Normal(name) if !PathStyle::NATIVE.is_plain_name(&name.to_string_lossy()) => {
                    let reason =
                        format!("a sandbox allows no such name as '{}', which Windows reserves", name.display());
                    return Err(io::Error::new(io::ErrorKind::PermissionDenied, reason));
                }
                _ => place.push(step),
            }
            if *place == self.entrance || self.is_root_in_other_case(place) {
                place.clone_from(&self.root);
            } else if place.starts_with(&self.root) && is_link(place)? {
                *links += 1;
                if *links > MOST_LINKS {
                    return Err(io::Error::other("its symbolic links form a loop"));
                }
                let target = simplified(fs::read_link(&place)?);
                place.pop();
                self.walk(place, &target, links)?;
            }
        }
        Ok(())
    }

    /// Whether case matters depends on the volume, or even the folder, so only the file system can tell.
    fn is_root_in_other_case(&self, place: &Path) -> bool {
        let folded = |step: Component| step.as_os_str().to_string_lossy().to_lowercase();
        let resembles = |way: &Path| way.components().rev().map(folded).eq(place.components().rev().map(folded));
        !place.starts_with(&self.root)
            && (resembles(&self.root) || resembles(&self.entrance))
            && Identity::of(place) == Identity::of(&self.root)
    }
}

/// What cannot be examined is an error, since it may be a link.
fn is_link(path: &Path) -> io::Result<bool> {
    match fs::symlink_metadata(path) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => Ok(false),
        found => Ok(found?.is_symlink()),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn another_case_is_admitted_only_if_it_is_the_same_folder() {
        let top = tempfile::tempdir().unwrap();
        let top = real_path(top.path()).unwrap();
        fs::create_dir(top.join("été")).unwrap();
        let sandbox = Folder::new(&top.join("été")).unwrap();
        // Where case matters, a link stands in for the second spelling.
        if fs::create_dir(top.join("Été")).is_ok() {
            assert!(sandbox.admit(&top.join("Été/a")).is_err());
            #[cfg(unix)]
            std::os::unix::fs::symlink("été", top.join("ÉTÉ")).unwrap();
        }
        assert_eq!(sandbox.admit(&top.join("ÉTÉ/a")).unwrap(), top.join("été/a"));
        assert!(sandbox.admit(&top.join("ÉTÉ/../a")).is_err());
    }
}
