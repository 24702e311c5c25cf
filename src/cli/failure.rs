//! Why a command stopped: what it tells the user, and its exit status.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use tailfold::{Error, ErrorKind};

/// How many characters of a long source line are shown on each side of the place at fault.
const CONTEXT: usize = 70;
const W3C_ERRORS: &str = "http://www.w3.org/2005/xqt-errors";
pub const LIMIT_STATUS: u8 = 5;
pub const ERASE_LINE: &str = "\r\x1b[K";

/// Whether the terminal's last line is from `tell_for_now`. It changes only while standard error is locked.
static IS_PASSING: AtomicBool = AtomicBool::new(false);

pub type Outcome<T = ()> = Result<T, Failure>;

pub enum Failure {
    Engine(Error),
    Command(ErrorKind, String),
    /// Whoever read the output has had enough, which is no fault.
    ClosedPipe,
}

impl Failure {
    pub fn usage(message: impl Into<String>) -> Self {
        Self::Command(ErrorKind::Usage, message.into())
    }

    pub fn no_thread(error: io::Error) -> Self {
        Self::Command(ErrorKind::Limit, format!("cannot start a thread: {error}; lower --threads"))
    }

    pub fn kind(&self) -> Option<ErrorKind> {
        match self {
            Self::Engine(error) => Some(error.kind()),
            Self::Command(kind, _) => Some(*kind),
            Self::ClosedPipe => None,
        }
    }

    /// Tells the user, and gives the exit status.
    pub fn report(&self) -> u8 {
        tell(self);
        self.status()
    }

    pub fn status(&self) -> u8 {
        match self.kind() {
            None => 0,
            Some(ErrorKind::Usage) => 2,
            Some(ErrorKind::Static) => 3,
            Some(ErrorKind::Input | ErrorKind::Output) => 4,
            Some(ErrorKind::Limit) => LIMIT_STATUS,
            Some(ErrorKind::Cancelled) => 130,
            Some(_) => 1,
        }
    }
}

/// Writes to standard error in one piece, so that threads do not mix their lines.
pub fn tell(text: impl Display) {
    write_message(&text.to_string(), false);
}

/// Shows a line on a terminal, which whatever is told next erases.
pub fn tell_for_now(line: impl Display) {
    write_message(&format!("{line}\r"), true);
}

fn write_message(text: &str, is_passing: bool) {
    let mut out = io::stderr().lock();
    let erases = IS_PASSING.swap(is_passing, Ordering::Relaxed) || is_passing;
    // There is nowhere left to report that standard error has failed.
    let _ = out.write_all([if erases { ERASE_LINE } else { "" }, text].concat().as_bytes());
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        Self::Engine(error)
    }
}

impl From<io::Error> for Failure {
    fn from(error: io::Error) -> Self {
        Self::Command(ErrorKind::Output, format!("cannot write the output: {error}"))
    }
}

impl Display for Failure {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Engine(error) => describe(error, out),
            Self::Command(_, message) => writeln!(out, "error: {message}"),
            Self::ClosedPipe => Ok(()),
        }
    }
}

fn describe(error: &Error, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match (error.code_namespace(), error.code()) {
        (Some(W3C_ERRORS | ""), Some(code)) => write!(out, "error[{code}]")?,
        (Some(namespace), Some(code)) => write!(out, "error[Q{{{namespace}}}{code}]")?,
        _ => write!(out, "error")?,
    }
    writeln!(out, ": {}", error.message())?;
    let margin = " ".repeat(error.line().map_or(1, |line| line.to_string().len()));
    if let (Some(file), Some(line), Some(column)) = (error.file(), error.line(), error.column()) {
        let (before, after) = excerpt(error.source_line_parts().unwrap_or_default());
        writeln!(out, "{margin}--> {file}:{line}:{column}")?;
        writeln!(out, "{line} | {before}{after}")?;
        writeln!(out, "{margin} | {}^", " ".repeat(before.chars().count()))?;
    }
    for (callee, count) in error.calls() {
        match count {
            1 => writeln!(out, "{margin} = in {callee}")?,
            _ => writeln!(out, "{margin} = in {callee}, nested {count} times")?,
        }
    }
    error.help().map_or(Ok(()), |help| writeln!(out, "{margin} = help: {help}"))
}

/// What stands before a place, and the rest: cut to fit a screen, and with nothing that a terminal would obey.
fn excerpt((before, after): (&str, &str)) -> (String, String) {
    let harmless = |text: &str| text.replace(char::is_control, " ");
    let start = before.char_indices().nth_back(CONTEXT - 1).map_or(0, |(start, _)| start);
    let end = after.char_indices().nth(CONTEXT).map_or(after.len(), |(end, _)| end);
    let dots = |is_cut| if is_cut { "..." } else { "" };
    (dots(start > 0).to_owned() + &harmless(&before[start..]), harmless(&after[..end]) + dots(end < after.len()))
}
