//! The options for reading documents.

use clap::Args;
use tailfold::{Input, Settings};

use super::failure::{Failure, Outcome, tell};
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

#[derive(Args)]
pub struct InputEncoding {
    /// The encoding of an input that has no byte-order mark, as in windows-1250 [default: what it declares or shows]
    #[arg(long = "encoding", value_name = "NAME")]
    pub label: Option<String>,
}

impl InputEncoding {
    pub fn apply(&self, input: Input) -> Outcome<Input> {
        Ok(self.label.as_deref().into_iter().try_fold(input, Input::encoding)?)
    }

    /// Fails if the option is given where there is no input for it.
    pub fn check(&self, has_input: bool) -> Outcome {
        if has_input || self.label.is_none() {
            return Ok(());
        }
        Err(Failure::usage("--encoding names the encoding of an input document, but there is none"))
    }
}
