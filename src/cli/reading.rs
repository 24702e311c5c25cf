//! The options for reading documents.

use clap::{Args, ValueEnum};
use tailfold::{Input, InputFormat, Settings};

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

#[derive(Clone, Copy, PartialEq, ValueEnum)]
pub enum Format {
    Xml,
    Html,
    Json,
}

impl Format {
    /// `None` leaves it to the input's name.
    pub fn apply(format: Option<Self>, input: Input) -> Input {
        match format {
            Some(Self::Xml) => input.format(InputFormat::Xml),
            Some(Self::Html) => input.format(InputFormat::Html),
            Some(Self::Json) => input.format(InputFormat::Json),
            None => input,
        }
    }
}

/// What the inputs are written in.
#[derive(Args)]
pub struct InputSyntax {
    /// What the input is written in [default: json if its name ends in .json, else xml]
    #[arg(long, value_name = "FORMAT")]
    input_format: Option<Format>,
    /// The same as --input-format html
    #[arg(long, conflicts_with = "input_format")]
    html: bool,
    #[command(flatten)]
    encoding: InputEncoding,
}

impl InputSyntax {
    /// The usual extensions of such files.
    pub fn extensions(&self) -> &'static [&'static str] {
        match self.format() {
            Some(Format::Xml) | None => &["xml"],
            Some(Format::Html) => &["html", "htm"],
            Some(Format::Json) => &["json"],
        }
    }

    /// `None` leaves it to each file's name.
    fn format(&self) -> Option<Format> {
        self.input_format.or(self.html.then_some(Format::Html))
    }

    pub fn apply(&self, input: Input) -> Outcome<Input> {
        self.encoding.apply(Format::apply(self.format(), input))
    }

    /// Fails if an option is given where there is no input for it.
    pub fn check(&self, has_input: bool) -> Outcome {
        if has_input || self.format().is_none() {
            return self.encoding.check(has_input);
        }
        Err(Failure::usage("--input-format and --html say what an input is written in, but there is none"))
    }
}
