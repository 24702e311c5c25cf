//! xsltproc's exit statuses.

use std::io::{self, IsTerminal};

use tailfold::{Error, ErrorKind};

use crate::cli::failure::{Failure, tell};

pub const HELP: &str = "\
A long option may have one dash or two.

Exit status, as xsltproc's:
  1  no argument
  2  an option lacks its value, or has a wrong one
  3  an option is unknown or not supported
  4  the stylesheet could not be read
  5  error in the stylesheet
  6  a document could not be read
  7  the output method is not supported
  8  a --stringparam has both kinds of quotation mark
  9  the run failed
 10  the run was stopped: by xsl:message, by a limit, or by an error in XPath
 11  with -o, no result could be written";

#[derive(Clone, Copy, PartialEq)]
pub enum Status {
    NoArgument = 1,
    WrongValue = 2,
    UnknownOption = 3,
    UnreadableStylesheet = 4,
    WrongStylesheet = 5,
    UnreadableDocument = 6,
    UnknownMethod = 7,
    MixedQuotes = 8,
    Failed = 9,
    Stopped = 10,
    Unwritten = 11,
}

/// A failure, with the status that xsltproc has for it.
pub struct Fault(pub Status, pub Failure);

impl Fault {
    /// Whether it is Ctrl-C or a closed pipe, which end the command as they end any other of Tailfold's.
    pub fn is_interruption(&self) -> bool {
        matches!(self.1.kind(), None | Some(ErrorKind::Cancelled))
    }

    /// Tells the user, and gives the exit status.
    pub fn report(self) -> u8 {
        match &self.1 {
            Failure::Engine(error) if is_termination(&self.1) => {
                // A build's log stays as xsltproc would write it.
                let node = io::stderr().is_terminal().then(|| error.input_node()).flatten();
                node.into_iter().for_each(|node| tell(format_args!("  = at {node}\n")));
            }
            failure => tell(failure),
        }
        if self.is_interruption() { self.1.status() } else { self.0 as u8 }
    }
}

impl Status {
    pub fn for_failure<F: Into<Failure>>(self) -> impl Fn(F) -> Fault {
        move |failure| Fault(self, failure.into())
    }

    /// For an error of compiling that xsltproc meets only in the run.
    pub fn of_late_error(error: &Error) -> Option<Self> {
        let is_variant = || [":xml", ":html", ":text"].iter().any(|method| error.message().ends_with(method));
        match error.code() {
            _ if error.kind() == ErrorKind::Usage => Some(Self::Failed),
            _ if error.file().is_some_and(|file| file.starts_with("parameter ")) => Some(Self::Stopped),
            // libxslt chooses a method by its local name, and looks at the prefix when it comes to write.
            Some("XTSE1570") => Some(if is_variant() { Self::UnknownMethod } else { Self::Failed }),
            _ => None,
        }
    }

    /// libxslt stops at once at these failures. At the others it notes an error, and goes on.
    pub fn of_run(failure: &Failure) -> Self {
        let stops = |error: &Error| error.code().is_some_and(|code| code.starts_with("XP") || code.starts_with("FO"));
        match failure {
            _ if failure.kind() == Some(ErrorKind::Limit) || is_termination(failure) => Self::Stopped,
            Failure::Engine(error) if stops(error) || matches!(error.code(), Some("XTDE1420" | "XTDE1425")) => {
                Self::Stopped
            }
            _ => Self::Failed,
        }
    }
}

/// Whether `xsl:message` has ended the run, and so has said why.
fn is_termination(failure: &Failure) -> bool {
    matches!(failure, Failure::Engine(error) if error.code() == Some("XTMM9000"))
}
