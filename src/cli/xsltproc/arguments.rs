//! xsltproc's command line.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use clap::error::ErrorKind;
use clap::{ArgAction, Args, Command};

use super::shared::Options;
use super::status::Status;
use super::writing::Permissions;
use crate::cli::depfile;
use crate::cli::options::Common;
use crate::cli::reading::InputEncoding;
use crate::cli::reports::Reports;

const NAME: &str = "xsltproc";

#[derive(Args)]
#[command(args_override_self = true, arg_required_else_help = true, after_help = super::status::HELP)]
pub struct Arguments {
    /// The stylesheet, or - for standard input. Or, alone, a document that names its own
    pub stylesheet: Option<PathBuf>,
    /// The documents, or - for standard input
    #[arg(value_name = "FILE")]
    pub inputs: Vec<PathBuf>,
    /// Set a parameter to the value of an expression on the document. NAME is a QName or {uri}local
    #[arg(long, num_args = 2, value_names = ["NAME", "XPATH"], allow_hyphen_values = true)]
    pub param: Vec<String>,
    /// Set a parameter to a text
    #[arg(long, num_args = 2, value_names = ["NAME", "TEXT"], allow_hyphen_values = true)]
    pub stringparam: Vec<String>,
    /// Print the versions that Tailfold stands in for, and its own
    #[arg(short = 'V', long)]
    pub version: bool,
    /// Report each file that is read, and the time of each step
    #[arg(short, long)]
    pub verbose: bool,
    /// Report each file that is read
    #[arg(long)]
    pub load_trace: bool,
    /// Read the documents as HTML
    #[arg(long)]
    pub html: bool,
    /// Do not print the result
    #[arg(long)]
    pub noout: bool,
    /// Run 20 times, or 100 times if this is given twice
    #[arg(long, action = ArgAction::Count)]
    pub repeat: u8,
    /// Do not add the default attributes of a document's DTD
    #[arg(long)]
    pub nodtdattr: bool,
    /// Replace each xi:include in stylesheets too
    #[arg(long)]
    pub xincludestyle: bool,
    /// Let entities and XInclude enlarge a document without limit
    #[arg(long)]
    pub huge: bool,
    /// Make math:random() give the same numbers in each run
    #[arg(long, value_name = "N")]
    pub seed_rand: Option<u64>,
    /// Raise a limit that Tailfold does not have: that on variables
    #[arg(long, value_name = "N")]
    maxvars: Option<u64>,
    /// Raise a limit that Tailfold does not have: that on the depth of documents
    #[arg(long, value_name = "N")]
    maxparserdepth: Option<u64>,
    /// It only changes how libxml2 stores names.
    #[arg(long, hide = true)]
    nodict: bool,
    #[arg(long, hide = true)]
    debug: bool,
    #[arg(long, hide = true)]
    dumpextensions: bool,
    #[command(flatten)]
    pub permissions: Permissions,
    #[command(flatten)]
    pub encoding: InputEncoding,
    #[command(flatten)]
    pub common: Common,
    #[command(flatten)]
    pub depfile: depfile::Request,
    #[command(flatten)]
    pub reports: Reports,
    #[command(flatten)]
    pub shared: Options,
}

impl Arguments {
    /// Why an option that was given cannot be honoured.
    pub fn refusal(&self) -> Option<&'static str> {
        let refusals = [
            (self.debug, "--debug is not supported: it dumps libxml2's own structures"),
            (self.dumpextensions, "--dumpextensions is not supported: ask function-available() in a stylesheet"),
        ];
        refusals.into_iter().find_map(|(is_given, reason)| is_given.then_some(reason))
    }
}

/// The command line in Tailfold's own spelling, if it is xsltproc's: by the subcommand, or by the name of the program.
pub fn respelled(line: &[OsString]) -> Option<Vec<OsString>> {
    let is_linked = Path::new(line.first()?).file_stem().is_some_and(|name| name.eq_ignore_ascii_case(NAME));
    let mut words = if is_linked { &line[1..] } else { line[1..].strip_prefix(&[NAME.into()])? }.iter();
    let mut command = Arguments::augment_args(Command::new(NAME));
    command.build();
    let mut respelled = vec!["tailfold".into(), NAME.into()];
    while let Some(word) = words.next() {
        // A long option may have one dash, and its values may start with one.
        let name = word.to_str().and_then(|word| word.strip_prefix("--").or(word.strip_prefix('-')));
        let option = name.and_then(|name| {
            let name = if name == "norman" { "profile" } else { name };
            let is_short = |short: char| name.parse() == Ok(short);
            command.get_arguments().find(|it| it.get_long() == Some(name) || it.get_short().is_some_and(is_short))
        });
        let Some((option, long)) = option.and_then(|option| Some((option, option.get_long()?))) else {
            // With one dash, an unknown option would be read as several short ones.
            respelled
                .push(name.filter(|name| !name.is_empty()).map_or(word.clone(), |name| format!("--{name}").into()));
            continue;
        };
        let mut spelling = OsString::from(format!("--{long}"));
        match option.get_num_args().map_or(0, |range| range.min_values()) {
            1 => {
                spelling.extend(words.next().into_iter().flat_map(|value| ["=".as_ref(), value.as_os_str()]));
                respelled.push(spelling);
            }
            count => respelled.extend([spelling].into_iter().chain(words.by_ref().take(count).cloned())),
        }
    }
    Some(respelled)
}

/// Prints what is wrong with a command line, or the help that it asks for, and gives the exit status.
pub fn reject(error: &clap::Error) -> u8 {
    _ = error.print();
    match error.kind() {
        ErrorKind::DisplayHelp => 0,
        ErrorKind::DisplayHelpOnMissingArgumentOrSubcommand => Status::NoArgument as u8,
        ErrorKind::UnknownArgument => Status::UnknownOption as u8,
        _ => Status::WrongValue as u8,
    }
}
