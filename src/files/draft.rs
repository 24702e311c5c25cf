//! Hidden files that wait to take the places of others, and putting them there so that it can be undone.

use std::fs::{self, File, Metadata, OpenOptions};
use std::io::{self, BufRead, BufReader, Seek};
use std::path::{Path, PathBuf};

use tempfile::{NamedTempFile, TempPath};

const PREFIX: &str = ".tailfold-";

pub fn is_draft(path: &Path) -> bool {
    path.file_name().is_some_and(|name| name.as_encoded_bytes().starts_with(PREFIX.as_bytes()))
}

/// It holds no descriptor, as a run may have thousands. It is deleted if it is dropped.
#[derive(Debug)]
pub struct Draft {
    pub path: TempPath,
    /// What the caller calls the target.
    pub name: PathBuf,
    pub target: PathBuf,
    /// False if a rename would lose something of the target's, or cannot reach it. The bytes are then copied.
    can_be_renamed: bool,
}

impl Draft {
    /// Starts in or above the folder of `target`, so that one rename can put it there.
    pub fn start(name: &Path, target: PathBuf, replaced: Option<&Metadata>) -> io::Result<(File, Self)> {
        if replaced.is_some_and(|file| file.permissions().readonly() || is_forbidden(&target)) {
            return Err(io::Error::new(io::ErrorKind::PermissionDenied, "it is read-only"));
        }
        // Made like any other file, where the default for a temporary one is to be private.
        let (draft, can_be_renamed) = match (beside(&target, |path| File::create_new(path)), replaced) {
            (draft, None) => (draft?, true),
            (Ok(draft), Some(replaced)) if !has_extras(&target) && can_stand_in(draft.as_file(), replaced) => {
                (draft, true)
            }
            (_, Some(_)) => (private_file(&target)?, false),
        };
        let (file, path) = draft.into_parts();
        Ok((file, Self { path, name: name.to_owned(), target, can_be_renamed }))
    }

    /// What replaces a file must be on the disk first, or a crash could leave neither.
    pub fn finish(self, file: &File) -> io::Result<Self> {
        if self.can_be_renamed && self.target.exists() { flush(file).map(|()| self) } else { Ok(self) }
    }

    /// Whether the target has these bytes already.
    pub fn changes_nothing(&self) -> io::Result<bool> {
        let [mut new, mut old] = [File::open(&self.path)?, File::open(&self.target)?].map(BufReader::new);
        loop {
            let (one, other) = (new.fill_buf()?, old.fill_buf()?);
            let length = one.len().min(other.len());
            if length == 0 || one[..length] != other[..length] {
                return Ok(one.is_empty() && other.is_empty());
            }
            new.consume(length);
            old.consume(length);
        }
    }
}

/// Drafts that have been put in their places. Unless it is finished, dropping it puts all back as it was.
#[derive(Default)]
pub struct Transaction(Vec<Change>);

enum Change {
    Folder(PathBuf),
    Made(PathBuf),
    Renamed { old: TempPath, target: PathBuf },
    Overwritten { old: TempPath, target: PathBuf },
}

impl Transaction {
    /// Nothing can fail after the last rename, so what that replaces need not be kept.
    pub fn install(&mut self, draft: Draft, is_last: bool) -> io::Result<()> {
        let Draft { mut path, target, can_be_renamed, .. } = draft;
        let missing: Vec<_> = target.ancestors().skip(1).take_while(|folder| !folder.exists()).collect();
        for folder in missing.into_iter().rev() {
            fs::create_dir_all(folder)?;
            self.0.push(Change::Folder(folder.to_owned()));
        }
        if !target.exists() {
            rename(&mut path, &target)?;
            self.0.push(Change::Made(target));
            return Ok(());
        }
        if can_be_renamed {
            let keep = |old: &Path| fs::hard_link(&target, old).or_else(|_| fs::copy(&target, old).map(drop));
            let old = (!is_last).then(|| beside(&target, keep)).transpose()?;
            // A file that is mounted into a container cannot be renamed over. On Windows, nor can most that are open.
            if rename(&mut path, &target).is_ok() {
                self.0.extend(old.map(|old| Change::Renamed { old: old.into_temp_path(), target }));
                return Ok(());
            }
        }
        // This comes first, as a file that another program has locked needs no putting back.
        let file = open_to_write(&target)?;
        match File::open(&target) {
            // What may only be written cannot be put back.
            Err(error) if error.kind() == io::ErrorKind::PermissionDenied => {}
            content => {
                let mut old = private_file(&target)?;
                io::copy(&mut content?, &mut old)?;
                self.0.push(Change::Overwritten { old: old.into_temp_path(), target: target.clone() });
            }
        }
        overwrite(file, &path)
    }

    pub fn finish(mut self) {
        self.0.clear();
    }
}

/// An old file that cannot be put back stays, under its hidden name.
impl Drop for Transaction {
    fn drop(&mut self) {
        for change in self.0.drain(..).rev() {
            match change {
                Change::Folder(folder) => drop(fs::remove_dir(folder)),
                Change::Made(file) => drop(fs::remove_file(file)),
                Change::Renamed { mut old, target } => {
                    old.disable_cleanup(true);
                    _ = fs::rename(&old, target);
                }
                Change::Overwritten { mut old, target } => {
                    let restored = open_to_write(&target).and_then(|file| overwrite(file, &old));
                    old.disable_cleanup(restored.is_err());
                }
            }
        }
    }
}

/// On Windows, `TempPath::persist` takes no long path, and replaces no file that this process is still reading.
fn rename(draft: &mut TempPath, target: &Path) -> io::Result<()> {
    fs::rename(&draft, target).map(|()| draft.disable_cleanup(true))
}

fn open_to_write(file: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).open(file)
}

fn nearest_folder(target: &Path) -> &Path {
    target.ancestors().skip(1).find(|folder| folder.exists()).unwrap_or(target)
}

fn beside<T>(target: &Path, make: impl FnMut(&Path) -> io::Result<T>) -> io::Result<NamedTempFile<T>> {
    tempfile::Builder::new().prefix(PREFIX).make_in(nearest_folder(target), make)
}

/// Beside `target` if its folder can be written, and otherwise among the temporary files.
fn private_file(target: &Path) -> io::Result<NamedTempFile> {
    NamedTempFile::with_prefix_in(PREFIX, nearest_folder(target)).or_else(|_| NamedTempFile::with_prefix(PREFIX))
}

/// A rename asks only the folder's permission.
fn is_forbidden(file: &Path) -> bool {
    open_to_write(file).is_err_and(|error| error.kind() == io::ErrorKind::PermissionDenied)
}

/// Whether it has extended attributes, as an access control list is on Linux, besides the label that any new file gets.
#[cfg(any(target_os = "linux", target_os = "macos"))]
fn has_extras(file: &Path) -> bool {
    let mut names = [0; 32];
    match rustix::fs::listxattr(file, &mut names) {
        Ok(length) => !matches!(&names[..length], b"" | b"security.selinux\0" | b"com.apple.provenance\0"),
        Err(error) => error == rustix::io::Errno::RANGE,
    }
}

/// Whether it has other names.
#[cfg(windows)]
fn has_extras(file: &Path) -> bool {
    super::place::hard_linked(file).is_some()
}

#[cfg(not(any(target_os = "linux", target_os = "macos", windows)))]
fn has_extras(_: &Path) -> bool {
    false
}

/// Gives `draft` the owner and permissions of the file that it will replace, and tells whether that loses nothing.
fn can_stand_in(draft: &File, replaced: &Metadata) -> bool {
    #[cfg(unix)]
    {
        use std::os::unix::fs::{MetadataExt, fchown};
        if replaced.nlink() > 1 || fchown(draft, Some(replaced.uid()), Some(replaced.gid())).is_err() {
            return false;
        }
    }
    draft.set_permissions(replaced.permissions()).is_ok()
}

/// It is cut to length only afterwards, so that it keeps its space on a disk that is filling up.
fn overwrite(mut file: File, source: &Path) -> io::Result<()> {
    io::copy(&mut File::open(source)?, &mut file)?;
    let length = file.stream_position()?;
    file.set_len(length).and_then(|()| flush(&file))
}

/// Some file systems have no such thing.
fn flush(file: &File) -> io::Result<()> {
    match file.sync_all() {
        Err(error) if matches!(error.kind(), io::ErrorKind::Unsupported | io::ErrorKind::InvalidInput) => Ok(()),
        // On a share, macOS cannot have the drive's own cache flushed too.
        #[cfg(target_os = "macos")]
        Err(error) if error.raw_os_error() == Some(rustix::io::Errno::NOTSUP.raw_os_error()) => {
            Ok(rustix::fs::fsync(file)?)
        }
        flushed => flushed,
    }
}

#[cfg(all(test, target_os = "linux"))]
mod tests {
    use std::process::{Command, Stdio};

    use super::*;

    /// Linux locks a program that is running, as Windows locks most files that are open.
    #[test]
    fn a_locked_file_is_left_with_nothing_beside_it() {
        let folder = tempfile::tempdir().unwrap();
        let target = folder.path().join("cat");
        assert!(Command::new("cp").arg("/bin/cat").arg(&target).status().unwrap().success());
        fs::hard_link(&target, folder.path().join("link")).unwrap();
        let mut running = Command::new(&target).stdin(Stdio::piped()).spawn().unwrap();
        let (_, draft) = Draft::start(&target, target.clone(), Some(&target.metadata().unwrap())).unwrap();
        let installed = Transaction::default().install(draft, true);
        running.wait().unwrap();
        assert_eq!(installed.unwrap_err().kind(), io::ErrorKind::ExecutableFileBusy);
        assert_eq!(fs::read_dir(folder.path()).unwrap().count(), 2);
    }
}
