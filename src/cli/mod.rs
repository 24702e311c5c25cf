//! Arguments, terminal output and exit statuses. The work itself is the library's.

mod annotate;
mod backend;
mod batch;
mod check;
mod cluster;
mod colour;
mod compare;
mod completions;
mod depfile;
mod depth;
mod destination;
mod distance;
mod examples;
mod explain;
mod extra;
mod failure;
mod folders;
mod habits;
mod interrupt;
mod job;
mod limits;
mod lines;
mod link;
mod manual;
mod options;
mod parameters;
mod pipeline;
mod process;
mod progress;
mod reading;
mod records;
mod recursion;
mod reports;
mod run;
mod scope;
mod study;
mod suggest;
mod tally;
mod terminal;
mod threads;
mod trace;
mod watchdog;
mod wildcards;
mod xpath;
mod xsltproc;

use std::ffi::OsString;

use clap::{CommandFactory, FromArgMatches, Parser};
use tailfold::ErrorKind;

const EXIT_STATUSES: &str = "\
Exit status:
  0  done
  1  dynamic error
  2  wrong usage
  3  static error in the stylesheet or expression
  4  an input could not be read, or the output could not be written
  5  a limit was reached
130  interrupted by Ctrl-C";

/// An XSLT 3.0 and XPath 3.1 engine in which recursion just works
#[derive(Parser)]
#[command(name = "tailfold", version, after_help = EXIT_STATUSES)]
enum Command {
    /// Write an XML document or a table again, with the distance between the strings of each pair added
    Annotate(annotate::Arguments),
    /// Find the records of two files that match, or the near-duplicates in one
    Link(link::Arguments),
    /// Run a stylesheet
    Run(run::Arguments),
    /// Report the errors of stylesheets, and warn of what cannot be meant, without running them
    Check(check::Arguments),
    /// Stand in for xsltproc, with its options, the bytes of its results and its exit statuses
    #[command(mut_arg("output", |output| output.help("Write to PATH, or only the other files into PATH/")))]
    Xsltproc(xsltproc::Arguments),
    /// Evaluate an XPath expression, and print one item a line
    Xpath(xpath::Arguments),
    /// Print the Levenshtein distance between two strings
    Distance(distance::Arguments),
    /// Print the nearest words of a dictionary for each word
    Suggest(suggest::Arguments),
    /// Group similar lines or records, and give each the number of its cluster
    Cluster(cluster::Arguments),
    /// Measure your own designs at growing sizes, or the strategies for Levenshtein distance, and check their answers
    Compare(compare::Arguments),
    /// Measure your own designs, or the shapes of recursion, with and without stack growth and tail calls
    Depth(depth::Arguments),
    /// Show every call that an expression makes, as a tree or on a page that steps through them
    #[command(mut_arg("output", |output| output.help("Write the tree to PATH, however the run ends. It may not be an input")))]
    Trace(trace::Arguments),
    /// Show which calls of a stylesheet are tail calls, and why the others are not
    Explain(explain::Arguments),
    /// Print a script with which a shell completes commands, options and paths
    Completions(completions::Arguments),
    /// Print the manual page, in roff
    Man,
}

/// What the parser, the help, the completions and the manual page are all made from.
fn declarations() -> clap::Command {
    examples::append(Command::command().mut_subcommands(examples::append))
}

fn parse(tailfold: clap::Command, arguments: Vec<OsString>) -> Result<Command, clap::Error> {
    Command::from_arg_matches_mut(&mut tailfold.try_get_matches_from(arguments)?)
}

/// Runs the `tailfold` command, given the name of the program and its arguments, and gives the exit status.
///
/// This is all of a program's `main`. Unlike the rest of the library it prints, handles signals and may exit.
/// From then on, messages name settings by their flags.
pub fn command(arguments: Vec<OsString>) -> u8 {
    tailfold::Interface::Command.adopt();
    process::guarded(|| execute(arguments))
}

fn execute(arguments: Vec<OsString>) -> u8 {
    watchdog::watch_signals();
    let tailfold = declarations();
    let command = match xsltproc::respelled(&arguments) {
        Some(arguments) => match parse(tailfold, arguments) {
            Ok(command) => command,
            Err(error) => return xsltproc::reject(&error),
        },
        None if let Err(failure) = habits::check(&arguments, &tailfold) => return failure.report(),
        None => parse(tailfold, arguments).unwrap_or_else(|error| error.exit()),
    };
    let outcome = match command {
        Command::Annotate(arguments) => arguments.execute(),
        Command::Link(arguments) => arguments.execute(),
        Command::Run(arguments) => arguments.execute(),
        Command::Check(arguments) => return arguments.execute().unwrap_or_else(|failure| failure.report()),
        Command::Xsltproc(arguments) => return arguments.execute(),
        Command::Xpath(arguments) => arguments.execute(),
        Command::Distance(arguments) => arguments.execute(),
        Command::Suggest(arguments) => arguments.execute(),
        Command::Cluster(arguments) => arguments.execute(),
        Command::Compare(arguments) => arguments.execute(),
        Command::Depth(arguments) => arguments.execute(),
        Command::Trace(arguments) => arguments.execute(),
        Command::Explain(arguments) => arguments.execute(),
        Command::Completions(arguments) => arguments.execute(declarations()),
        Command::Man => manual::execute(declarations()),
    };
    let was_cancelled = matches!(&outcome, Err(failure) if failure.kind() == Some(ErrorKind::Cancelled));
    let outcome = if was_cancelled { outcome } else { interrupt::check().and(outcome) };
    outcome.map_or_else(|failure| failure.report(), |()| 0)
}
