//! The documents that a command line names, by themselves or by their folders.

use std::path::{Path, PathBuf};

use clap::Args;
use tailfold::{Error, ErrorKind, Found, Input, Settings, Walk};

use super::destination;
use super::failure::{Failure, Outcome, tell};
use super::options::{self, is_standard_stream};

#[derive(Args)]
#[command(next_help_heading = "Folders")]
pub struct Folders {
    /// Take these files from a folder, or after ! leave them out; may be repeated [default: *.xml, or what
    /// suits --input-format]
    #[arg(long, value_name = "GLOB")]
    include: Vec<String>,
    /// Take files and folders whose names start with a dot too
    #[arg(long)]
    hidden: bool,
}

/// One input document.
pub struct Source {
    /// As the user would write it.
    pub path: PathBuf,
    /// Its path from the folder that was named, or else its file name.
    pub name: Option<PathBuf>,
    pub input: Input,
}

impl Folders {
    /// The documents in order, with an error in the place of each folder that cannot be read. They are protected from
    /// being replaced.
    ///
    /// Files with these `extensions` are taken unless `--include` asks for others. The folder `output` is not searched.
    pub fn sources(
        &self,
        paths: &[PathBuf],
        extensions: &[&str],
        output: Option<&Path>,
        settings: &Settings,
    ) -> Outcome<Vec<Result<Source, Error>>> {
        let extensions = if self.include.iter().all(|glob| glob.starts_with('!')) { extensions } else { &[] };
        let mut globs = extensions.iter().map(|extension| in_any_case(extension)).chain(self.include.iter().cloned());
        let walk = output.into_iter().fold(Walk::new().hidden(self.hidden), Walk::skip);
        let walk = globs.try_fold(walk, |walk, glob| walk.include(&glob))?;
        let (mut sources, mut barren) = (Vec::new(), Vec::new());
        for path in paths {
            if !is_folder(path) {
                sources.push(Ok(Source::named(path)));
                continue;
            }
            let files = walk.files(path, settings)?;
            barren.extend(files.is_empty().then(|| path.display().to_string()));
            sources.extend(files.into_iter().map(|file| file.map(Source::from)));
        }
        if !barren.is_empty() {
            let message = self.no_match(&barren, extensions);
            if sources.is_empty() {
                return Err(Failure::Command(ErrorKind::Input, message));
            }
            tell(format_args!("warning: {message}\n"));
        }
        destination::protect(sources.iter().flatten().map(|source| source.path.as_path()));
        Ok(sources)
    }

    fn no_match(&self, folders: &[String], extensions: &[&str]) -> String {
        let globs = extensions.iter().map(|extension| format!("*.{extension}")).chain(self.include.iter().cloned());
        let help = match extensions {
            [] => "a glob matches a file's name, or if it has a /, its path from that folder, as in 'guide/**/*.xml'",
            _ => "choose other files with --include or --input-format",
        };
        format!("no file in {} matches {}\n  = help: {help}", folders.join(" or "), Vec::from_iter(globs).join(" "))
    }
}

/// The glob for an extension, which some systems write in capitals.
fn in_any_case(extension: &str) -> String {
    extension.chars().fold("*.".into(), |glob, letter| format!("{glob}[{letter}{}]", letter.to_ascii_uppercase()))
}

pub fn is_folder(input: &Path) -> bool {
    !is_standard_stream(input) && input.is_dir()
}

impl Source {
    fn named(path: &Path) -> Self {
        let name = path.file_name().filter(|_| !is_standard_stream(path)).map(PathBuf::from);
        Self { path: path.to_owned(), name, input: options::input(path) }
    }
}

impl From<Found> for Source {
    fn from(file: Found) -> Self {
        Self { path: file.path().to_owned(), name: Some(file.name().to_owned()), input: file.input() }
    }
}
