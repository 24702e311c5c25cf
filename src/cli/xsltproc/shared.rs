//! The options of xsltproc that `tailfold run` has too.

use std::env;
use std::path::{Path, PathBuf};
use std::time::Instant;

use clap::Args;
use tailfold::Settings;

use crate::cli::failure::tell;

#[derive(Args)]
#[command(next_help_heading = "As in xsltproc")]
pub struct Options {
    /// Replace each xi:include in documents by what it names
    #[arg(long)]
    xinclude: bool,
    /// Do not read the external DTD of documents
    #[arg(long)]
    pub(super) novalid: bool,
    /// Do not use the network, which Tailfold never does
    #[arg(long)]
    nonet: bool,
    /// Look for missing files in these folders, which spaces or colons separate; on Windows, semicolons
    #[arg(long, value_name = "FOLDERS")]
    path: Vec<String>,
    /// Also use the catalogs in SGML_CATALOG_FILES
    #[arg(long)]
    catalogs: bool,
    /// Stop when more than N calls are nested [default: for run, as many as fit in memory; for xsltproc, 3000]
    #[arg(long, value_name = "N")]
    pub(super) maxdepth: Option<usize>,
    /// Report the time that compiling and each run take
    #[arg(long)]
    pub(super) timing: bool,
}

impl Options {
    pub fn apply(&self, settings: Settings) -> Settings {
        let settings = settings.xinclude(self.xinclude).external_dtd(!self.novalid);
        let settings = self.maxdepth.into_iter().fold(settings, Settings::max_depth);
        let sought = self.path.iter().flat_map(|list| folders(list));
        let catalogs = env::var_os("SGML_CATALOG_FILES").filter(|_| self.catalogs);
        catalogs
            .iter()
            .flat_map(env::split_paths)
            .fold(sought.fold(settings, Settings::search_folder), Settings::catalog)
    }

    pub fn timed<T>(&self, activity: &str, job: impl FnOnce() -> T) -> T {
        let start = Instant::now();
        let result = job();
        if self.timing {
            tell(format_args!("{activity} took {} ms\n", start.elapsed().as_millis()));
        }
        result
    }
}

/// On Windows, where many folders have spaces in their names, one that exists is taken whole.
fn folders(list: &str) -> Vec<PathBuf> {
    let split = |part: &str| match cfg!(windows) && Path::new(part).is_dir() {
        true => vec![part.into()],
        false => Vec::from_iter(part.split_whitespace().flat_map(env::split_paths)),
    };
    list.split(|character| cfg!(windows) && character == ';').flat_map(split).collect()
}
