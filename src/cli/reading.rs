//! The options for reading documents.

use clap::Args;
use tailfold::Settings;

use super::failure::tell;
use super::options;

#[derive(Args)]
pub struct Reading {
    /// Let documents load external DTDs and entities from local files
    #[arg(long)]
    load_external: bool,
    /// Stop when entities or XInclude enlarge a document by more than SIZE [default: 16M and 10 times its size]
    #[arg(long, value_name = "SIZE", value_parser = options::size)]
    max_expansion: Option<usize>,
}

impl Reading {
    pub fn apply(&self, settings: Settings) -> Settings {
        let settings = settings.on_warning(|text| tell(format_args!("warning: {text}\n")));
        let settings = settings.leading_space(true).load_external(self.load_external);
        self.max_expansion.into_iter().fold(settings, Settings::max_expansion)
    }
}
