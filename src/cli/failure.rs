//! Why a command stopped: what it tells the user, and its exit status.

use std::fmt::{self, Display};
use std::io::{self, Write};
use std::sync::atomic::{AtomicBool, Ordering};

use tailfold::{Error, ErrorKind};

/// How many characters of a long source line are shown on each side of the place at fault.
const CONTEXT: usize = 70;
const W3C_ERRORS: &str = "http://www.w3.org/2005/xqt-errors";
pub const LIMIT_STATUS: u8 = 5;
const ERASE_LINE: &str = "\r\x1b[K";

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
            Self::Engine(error) => describe_all(error, out),
            Self::Command(_, message) => writeln!(out, "error: {message}"),
            Self::ClosedPipe => Ok(()),
        }
    }
}

/// Every error of a compilation, and their count if there are several.
fn describe_all(error: &Error, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match error.all().count() {
        1 => describe("error", error, out),
        count => {
            error.all().try_for_each(|error| writeln!(out, "{}", Diagnostic { label: "error", error }))?;
            writeln!(out, "error: compilation found {count} errors")
        }
    }
}

/// One error as the user sees it, under a label: "error" or "warning". It ends with a line feed.
pub struct Diagnostic<'a> {
    pub label: &'a str,
    pub error: &'a Error,
}

impl Display for Diagnostic<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        describe(self.label, self.error, out)
    }
}

fn describe(label: &str, error: &Error, out: &mut fmt::Formatter<'_>) -> fmt::Result {
    match (error.code_namespace(), error.code()) {
        (Some(W3C_ERRORS | ""), Some(code)) => write!(out, "{label}[{code}]")?,
        (Some(namespace), Some(code)) => write!(out, "{label}[Q{{{namespace}}}{code}]")?,
        _ => write!(out, "{label}")?,
    }
    writeln!(out, ": {}", error.message())?;
    let margin = " ".repeat(error.line().map_or(1, |line| line.to_string().len()));
    if let (Some(file), Some(line), Some(column)) = (error.file(), error.line(), error.column()) {
        let [before, culprit, after] = excerpt(error.source_line_span().unwrap_or_default());
        writeln!(out, "{margin}--> {file}:{line}:{column}")?;
        writeln!(out, "{line} | {before}{culprit}{after}")?;
        writeln!(out, "{margin} | {}{}", " ".repeat(width(&before)), "^".repeat(width(&culprit).max(1)))?;
    }
    if let Some(node) = error.input_node() {
        writeln!(out, "{margin} = at {node}")?;
    }
    for (callee, count) in error.calls() {
        match count {
            1 => writeln!(out, "{margin} = in {callee}")?,
            _ => writeln!(out, "{margin} = in {callee}, nested {count} times")?,
        }
    }
    error.help().map_or(Ok(()), |help| writeln!(out, "{margin} = help: {help}"))
}

/// The three parts of a line: cut to fit a screen, and with nothing that a terminal would obey.
fn excerpt((before, culprit, after): (&str, &str, &str)) -> [String; 3] {
    let start = before.char_indices().nth_back(CONTEXT - 1).map_or(0, |(start, _)| start);
    let shown = culprit.chars().take(2 * CONTEXT).count();
    let end = |text: &str, count| text.char_indices().nth(count).map_or(text.len(), |(end, _)| end);
    let (culprit_end, after_end) = (end(culprit, shown), end(after, CONTEXT.saturating_sub(shown)));
    let dots = |is_cut| if is_cut { "..." } else { "" };
    let is_cut = culprit_end < culprit.len() || after_end < after.len();
    [[dots(start > 0), &before[start..]], [&culprit[..culprit_end], ""], [&after[..after_end], dots(is_cut)]]
        .map(|parts| parts.concat().replace(char::is_control, " "))
}

/// The columns that a terminal gives a text: none for a combining mark, two for East Asian characters and emoji.
fn width(text: &str) -> usize {
    let columns = |character| match u32::from(character) {
        0x300..=0x36F | 0x1AB0..=0x1AFF | 0x1DC0..=0x1DFF | 0x200B..=0x200F | 0x20D0..=0x20FF => 0,
        0x3099..=0x309A | 0xFE00..=0xFE0F | 0xFE20..=0xFE2F => 0,
        0x1100..=0x115F | 0x2E80..=0x303E | 0x3041..=0xA4CF | 0xAC00..=0xD7A3 | 0xF900..=0xFAFF => 2,
        0xFE30..=0xFE6F | 0xFF01..=0xFF60 | 0xFFE0..=0xFFE6 | 0x20000..=0x3FFFD => 2,
        0x1F300..=0x1F64F | 0x1F680..=0x1F6FF | 0x1F900..=0x1FAFF => 2,
        _ => 1,
    };
    text.chars().map(columns).sum()
}
