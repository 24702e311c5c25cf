//! The files that a command may write beside its result, such as that of `--html`. They are committed with it.

use std::path::Path;

use tailfold::FileSet;

use super::destination::{Destination, is_same};
use super::failure::{Failure, Outcome};
use super::options::is_standard_stream;

/// One that is written when the work is done. It is opened before, so that a wrong path costs no work.
pub struct Extra(Option<Destination>);

impl Extra {
    pub fn open(path: Option<&Path>) -> Outcome<Self> {
        path.map(Destination::other).transpose().map(Self)
    }

    /// Adds it to `files`, if it was asked for.
    pub fn join(self, content: &[u8], files: FileSet) -> Outcome<FileSet> {
        let Some(mut destination) = self.0 else { return Ok(files) };
        destination.write_packed(|out| Ok(out.write_all(content)?))?;
        destination.join(files)
    }
}

/// Fails if one of `extras`, each with its option, is also an input, the `output` or another of them.
pub fn check_apart<'a>(
    extras: &[(&str, Option<&'a Path>)],
    inputs: impl IntoIterator<Item = &'a Path>,
    output: Option<&'a Path>,
) -> Outcome {
    let mut taken = Vec::from_iter(inputs.into_iter().filter(|path| !is_standard_stream(path)));
    taken.push(output.unwrap_or(Path::new("-")));
    for (option, path) in extras.iter().filter_map(|(option, path)| Some((option, (*path)?))) {
        if let Some(other) = taken.iter().find(|other| is_same(other, path)) {
            return Err(Failure::usage(match is_standard_stream(other) {
                true => format!("standard output cannot take both {option} and another result; name a file for one"),
                false => format!("{option} would write over {}", other.display()),
            }));
        }
        taken.push(path);
    }
    Ok(())
}
