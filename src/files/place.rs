//! Where a path really leads.

use std::path::{self, Component, Path, PathBuf, Prefix};
use std::{fs, io};

use crate::model::uri::PathStyle;

/// As many as Linux follows.
const MOST_LINKS: usize = 40;

/// The absolute path with no `..` and no symbolic link in it. Unlike with `canonicalize`, it need not exist.
///
/// A link that stands for a descriptor stays, since the file that it shows is not ours to replace.
pub fn resolve(path: &Path) -> io::Result<PathBuf> {
    let (mut place, mut rest) = (PathBuf::new(), simplified(path::absolute(path)?));
    let mut links = 0;
    loop {
        let mut steps = rest.components();
        let Some(step) = steps.next() else { return Ok(place) };
        match step {
            Component::CurDir => {}
            Component::ParentDir => drop(place.pop()),
            _ => place.push(step),
        }
        // By itself, a drive stands for the working folder on it.
        let is_drive = matches!(step, Component::Prefix(_));
        rest = steps.as_path().to_owned();
        let stays = is_drive || rest.as_os_str().is_empty() && is_descriptor(&place);
        if !stays && let Ok(target) = fs::read_link(&place) {
            links += 1;
            if links > MOST_LINKS {
                return Err(io::Error::other("its symbolic links form a loop"));
            }
            place.pop();
            rest = simplified(target).join(rest);
        }
    }
}

/// As `canonicalize`, but spelled as users spell it.
pub fn real_path(path: &Path) -> io::Result<PathBuf> {
    fs::canonicalize(path).map(simplified)
}

/// Without the `\\?\` that Windows puts before the paths that it gives, so that it can be compared with others.
pub fn simplified(path: PathBuf) -> PathBuf {
    path.to_str().filter(|_| cfg!(windows)).map(|text| (*PathStyle::NATIVE.simplified(text)).into()).unwrap_or(path)
}

/// Whether a resolved path is that of a device or a pipe on Windows, as that of `NUL` is. Asking about one would open it.
pub fn is_device(place: &Path) -> bool {
    let Some(Component::Prefix(prefix)) = place.components().next() else { return false };
    matches!(prefix.kind(), Prefix::DeviceNS(name) if !name.as_encoded_bytes().ends_with(b":"))
}

/// Whether a resolved path stands for an open descriptor, as the target of `/dev/stdout` does.
pub fn is_descriptor(place: &Path) -> bool {
    place.parent().is_some_and(|folder| folder == "/dev/fd" || folder.starts_with("/proc") && folder.ends_with("fd"))
}

/// Whether a path leads to a file or a folder that another process would find there too.
pub fn is_lasting(path: &Path) -> bool {
    let is_stored = fs::metadata(path).is_ok_and(|found| found.is_file() || found.is_dir());
    is_stored && resolve(path).is_ok_and(|place| !is_descriptor(&place) && !is_device(&place))
}

/// The descriptor itself, if it is this process's, so that it keeps its offset and its mode.
///
/// Elsewhere than on Linux, opening the path gives just that.
#[cfg(target_os = "linux")]
pub fn duplicate(descriptor: &Path) -> Option<fs::File> {
    use std::os::fd::AsFd;

    use rustix::process::{PidfdFlags, PidfdGetfdFlags, getpid, pidfd_getfd, pidfd_open};

    descriptor.strip_prefix(fs::canonicalize("/proc/self").ok()?).ok()?;
    let copy = match descriptor.file_name()?.to_str()?.parse().ok()? {
        1 => io::stdout().as_fd().try_clone_to_owned().ok(),
        2 => io::stderr().as_fd().try_clone_to_owned().ok(),
        other => pidfd_getfd(pidfd_open(getpid(), PidfdFlags::empty()).ok()?, other, PidfdGetfdFlags::empty()).ok(),
    };
    copy.map(fs::File::from)
}

#[cfg(not(target_os = "linux"))]
pub fn duplicate(_: &Path) -> Option<fs::File> {
    None
}

/// The same for all the names of one file, hard links among them.
#[derive(PartialEq, Eq, Hash)]
pub enum Identity {
    #[cfg(any(unix, windows))]
    Inode(u64, u64),
    Path(PathBuf),
}

impl Identity {
    pub fn of(path: &Path) -> Self {
        #[cfg(unix)]
        if let Ok(file) = fs::metadata(path) {
            use std::os::unix::fs::MetadataExt;
            return Self::Inode(file.dev(), file.ino());
        }
        // Some file systems give all their files one number, so it is used only where the path cannot tell.
        #[cfg(windows)]
        if let Some(file) = hard_linked(path) {
            return Self::Inode(file.volume_serial_number(), file.file_index());
        }
        Self::Path(fs::canonicalize(path).unwrap_or_else(|_| path.to_owned()))
    }
}

/// What Windows knows of a file, if that has several names.
#[cfg(windows)]
pub fn hard_linked(path: &Path) -> Option<winapi_util::file::Information> {
    let file = winapi_util::Handle::from_path_any(path).and_then(winapi_util::file::information);
    file.ok().filter(|file| file.number_of_links() > 1)
}
