//! The options for reading documents.

use clap::Args;
use tailfold::Settings;

#[derive(Args)]
pub struct Reading {
    /// Let documents load external DTDs and entities from local files
    #[arg(long)]
    load_external: bool,
}

impl Reading {
    pub fn apply(&self, settings: Settings) -> Settings {
        settings.load_external(self.load_external)
    }
}
