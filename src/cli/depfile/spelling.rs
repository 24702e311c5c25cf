//! To make, two spellings of a path are two files. So a path is spelled as the command line spells its folder.

use std::collections::HashMap;
use std::path::{self, Component, Path, PathBuf};

/// From the absolute paths of folders to what the command line calls them.
pub struct Spellings(HashMap<PathBuf, PathBuf>);

impl Spellings {
    /// Where two spell one folder, `output` has the first say, and the working folder the second.
    pub fn new<'a>(output: Option<&'a Path>, named: &mut dyn Iterator<Item = &'a Path>) -> Self {
        let mut folders = HashMap::new();
        for path in output.into_iter().chain([Path::new(".")]).chain(named) {
            let folder = if path.is_dir() { path } else { path.parent().unwrap_or(path) };
            let here = Path::new(".").join(folder);
            for place in [path::absolute(&here).ok(), real(&here)].into_iter().flatten() {
                folders.entry(place).or_insert_with(|| folder.to_owned());
            }
        }
        Self(folders)
    }

    pub fn of(&self, path: &Path) -> PathBuf {
        let respelled =
            path.ancestors().find_map(|folder| Some(self.0.get(folder)?.join(path.strip_prefix(folder).ok()?)));
        let steps = respelled.as_deref().unwrap_or(path).components().filter(|step| *step != Component::CurDir);
        Some(PathBuf::from_iter(steps)).filter(|path| *path != Path::new("")).unwrap_or_else(|| ".".into())
    }
}

/// Where a path leads. Its end need not exist, as a folder for results may not yet.
fn real(path: &Path) -> Option<PathBuf> {
    path.ancestors().find_map(|start| Some(start.canonicalize().ok()?.join(path.strip_prefix(start).ok()?)))
}
