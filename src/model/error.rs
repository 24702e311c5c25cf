//! Errors as values: a W3C code, a place, advice and the chain of calls.

use std::sync::Arc;
use std::{fmt, iter};

use super::blame::Blame;
use super::collector::Subject;
use super::setting::{MAX_MEMORY, TIMEOUT};
use super::{Array, Line, Location, NameTest, QName, Region, Sequence, ns};
use crate::limits::{Breach, Failure};

pub type Result<T, E = Error> = std::result::Result<T, E>;

/// What went wrong, broadly. The command line has an exit status for each kind.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// Evaluation failed, or the stylesheet stopped itself.
    Dynamic,
    /// The stylesheet or expression is wrong, whatever its input.
    Static,
    /// An input could not be read, or is not well-formed.
    Input,
    /// The output could not be written.
    Output,
    /// A limit on memory, time, depth, nesting or entity expansion was reached.
    Limit,
    /// The caller asked for something that makes no sense, such as a name that is not one.
    Usage,
    /// The run was stopped through a [`Cancellation`](crate::Cancellation), or by [`Error::abort`].
    Cancelled,
}

impl ErrorKind {
    /// Whether no stylesheet can recover from it.
    pub(crate) fn ends_run(self) -> bool {
        matches!(self, Self::Limit | Self::Cancelled | Self::Output)
    }
}

/// Any failure to compile, read, evaluate or write.
///
/// It displays as one line. Show its [`help`](Self::help) too, which says what to do next. `Debug` has both, so they
/// are seen after an `unwrap`, and when `main` returns the error.
#[derive(Clone)]
pub struct Error(Box<Details>);

#[derive(Clone)]
struct Details {
    kind: ErrorKind,
    code: Option<QName>,
    message: String,
    help: Option<String>,
    region: Option<Region>,
    /// Its line, if that has been found together with those of other errors.
    line: Option<Line>,
    subject: Option<Subject>,
    /// The other errors of its compilation in source order, and how many of them come before it.
    others: Option<(Arc<[Error]>, usize)>,
    /// The third argument of `fn:error`, or the content of a terminating message.
    value: Sequence,
    /// Innermost first, each with the number of its activations that the error passed through.
    calls: Vec<(String, u64)>,
    blame: Blame,
    /// The failure of the caller's own code that it stands for.
    cause: Option<Arc<dyn std::error::Error + Send + Sync>>,
    catchable: bool,
    /// Whether it may be deferred until something reads the value that it spoils.
    may_wait: bool,
    /// Only so many of the outermost `xsl:try` may catch it: those that were open where it was deferred.
    try_depth: i64,
}

/// How many different functions and templates a chain of calls names.
const LONGEST_CHAIN: usize = 12;

impl Error {
    /// An error with no W3C code.
    #[cold]
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self(Box::new(Details {
            kind,
            code: None,
            message: message.into(),
            help: None,
            region: None,
            line: None,
            subject: None,
            others: None,
            value: Sequence::EMPTY,
            calls: Vec::new(),
            blame: Blame::default(),
            cause: None,
            catchable: !kind.ends_run(),
            may_wait: true,
            try_depth: i64::MAX,
        }))
    }

    /// A dynamic error or type error with a W3C code, such as `XPTY0004`.
    #[cold]
    pub(crate) fn dynamic(code: &str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Dynamic, message).with_code(code)
    }

    /// An error found while compiling, with a W3C code such as `XPST0003`.
    #[cold]
    pub(crate) fn compile(code: &str, message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Static, message).with_code(code)
    }

    #[cold]
    pub(crate) fn out_of_memory() -> Self {
        Breach::System { is_stack: false }.into()
    }

    #[cold]
    pub(crate) fn limit(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::Limit, message)
    }

    pub(crate) fn with_code(self, code: &str) -> Self {
        self.with_name(QName::new("err", ns::ERR, code))
    }

    pub(crate) fn with_name(mut self, code: QName) -> Self {
        self.0.code = Some(code);
        self
    }

    pub(crate) fn with_kind(mut self, kind: ErrorKind) -> Self {
        self.0.kind = kind;
        self
    }

    /// Adds what to do next.
    pub(crate) fn with_help(mut self, help: impl Into<String>) -> Self {
        self.0.help = Some(help.into());
        self
    }

    /// Replaces the advice at the limits of time and of memory, for work that no program of the user's drives.
    pub(crate) fn with_remedies(mut self, time: &str, memory: &str) -> Self {
        self.0.help = self.0.help.take().map(|help| help.replace(ENDLESS, time).replace(GROWTH, memory));
        self
    }

    /// The text of a warning that is given in its place, and that says what comes of the mistake.
    pub(crate) fn as_warning(&self, consequence: &str) -> String {
        let place = self.file().zip(self.line()).map(|(file, line)| format!("{file}:{line}: "));
        format!("{}{}; {consequence}", place.unwrap_or_default(), self.message())
    }

    pub(crate) fn with_value(mut self, value: Sequence) -> Self {
        self.0.value = value;
        self
    }

    pub(crate) fn caused_by(mut self, cause: Box<dyn std::error::Error + Send + Sync>) -> Self {
        self.0.cause = Some(cause.into());
        self
    }

    /// Puts what was being done in front of the message.
    pub(crate) fn during(mut self, activity: impl fmt::Display) -> Self {
        self.0.message = format!("{activity}: {}", self.0.message);
        self
    }

    /// Gives the error a place unless it has one: the innermost place wins.
    pub(crate) fn at(self, location: impl Into<Option<Location>>) -> Self {
        self.over(location.into().map(Region::from))
    }

    /// The same for a culprit whose extent is known.
    pub(crate) fn over(mut self, region: Option<Region>) -> Self {
        if self.0.region.is_none() {
            self.0.region = region;
        }
        self
    }

    /// Says that the error concerns a name, so that it is left out if the declaration of that name is faulty.
    pub(crate) fn about(mut self, name: &QName) -> Self {
        self.0.subject = Some(Subject { local: name.local().into(), is_importable: false });
        self
    }

    /// The same for a name that any module could have declared.
    pub(crate) fn for_want_of(mut self, name: &QName) -> Self {
        self.0.subject = Some(Subject { local: name.local().into(), is_importable: true });
        self
    }

    pub(super) fn subject(&self) -> Option<&Subject> {
        self.0.subject.as_ref()
    }

    /// Whether it says that an expression, a pattern or a value template cannot be parsed.
    pub(crate) fn is_malformed(&self) -> bool {
        matches!(self.code(), Some("XPST0003" | "XTSE0340" | "XTSE0350"))
    }

    /// Adds the other errors of its compilation, `rank` of which come before it.
    pub(super) fn among(mut self, others: Arc<[Self]>, rank: usize) -> Self {
        self.0.others = Some((others, rank));
        self
    }

    pub(crate) fn on_line(mut self, line: Option<Line>) -> Self {
        self.0.line = line;
        self
    }

    /// Lets the error pass every `xsl:try`, as one from a global variable must.
    pub(crate) fn uncatchable(mut self) -> Self {
        self.0.catchable = false;
        self
    }

    /// Makes it a dynamic error like any other, as it is to a run that has started the one that failed.
    pub(crate) fn catchable(mut self) -> Self {
        (self.0.catchable, self.0.others) = (true, None);
        self.with_kind(ErrorKind::Dynamic)
    }

    /// For the failure of an effect, which is missed even if nothing reads a value.
    pub(crate) fn urgent(mut self) -> Self {
        self.0.may_wait = false;
        self
    }

    pub(crate) fn may_wait(&self) -> bool {
        self.0.may_wait && !self.kind().ends_run()
    }

    /// Lets the error pass every `xsl:try` that lies within so many others.
    pub(crate) fn deferred_at(mut self, try_depth: i64) -> Self {
        self.0.try_depth = self.0.try_depth.min(try_depth);
        self
    }

    /// Forgets where it was deferred, which means nothing outside its run.
    pub(crate) fn leaving_run(mut self) -> Self {
        self.0.try_depth = i64::MAX;
        self
    }

    /// Whether an `xsl:try` within so many others may catch it, with a handler for these codes or else for all.
    pub(crate) fn is_caught_by(&self, outer_tries: i64, codes: Option<&[NameTest]>) -> bool {
        let is_listed = |name| codes.is_none_or(|codes| codes.iter().any(|code| code.matches(name)));
        self.0.catchable && outer_tries < self.0.try_depth && self.name().is_some_and(is_listed)
    }

    /// What `xsl:catch` is told: the code, description, value, module, line and column.
    pub(crate) fn particulars(&self) -> Array {
        let (code, description) = (self.name().cloned().into(), self.message().into());
        let module = self.location().and_then(|location| location.source.uri.as_deref());
        [code, description, self.value().clone(), module.into(), self.line().into(), self.column().into()]
            .into_iter()
            .collect()
    }

    /// Records that the error left a call of `callee`. Repeats are folded into a count.
    pub(crate) fn leaving(mut self, callee: &str) -> Self {
        let calls = &mut self.0.calls;
        if let Some((_, count)) = calls.iter_mut().find(|(name, _)| name == callee) {
            *count += 1;
        } else if calls.len() < LONGEST_CHAIN {
            calls.push((callee.to_owned(), 1));
        }
        self
    }

    pub(crate) fn name(&self) -> Option<&QName> {
        self.0.code.as_ref()
    }

    pub(crate) fn location(&self) -> Option<&Location> {
        self.0.region.as_ref().map(|region| &region.location)
    }

    pub(crate) fn region(&self) -> Option<&Region> {
        self.0.region.as_ref()
    }

    pub(crate) fn value(&self) -> &Sequence {
        &self.0.value
    }

    pub(super) fn blame(&self) -> &Blame {
        &self.0.blame
    }

    pub(super) fn blame_mut(&mut self) -> &mut Blame {
        &mut self.0.blame
    }

    pub(crate) fn is_catchable(&self) -> bool {
        self.0.catchable
    }

    /// What went wrong, broadly.
    pub fn kind(&self) -> ErrorKind {
        self.0.kind
    }

    /// The local part of the error's code, such as `XPTY0004`.
    pub fn code(&self) -> Option<&str> {
        self.name().map(QName::local)
    }

    /// The namespace of the error's code: the W3C's, unless the stylesheet chose its own.
    pub fn code_namespace(&self) -> Option<&str> {
        self.name().map(QName::uri)
    }

    /// What is wrong, without the code or the place.
    pub fn message(&self) -> &str {
        &self.0.message
    }

    /// What to do next. Settings are named as the [`Interface`](crate::Interface) of the process has them.
    pub fn help(&self) -> Option<&str> {
        self.0.help.as_deref()
    }

    /// The path or URI of the text at fault.
    pub fn file(&self) -> Option<&str> {
        self.location().map(|location| location.source.name.as_str())
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<usize> {
        self.0.line.as_ref().map(|line| line.number).or_else(|| self.location().map(Location::line))
    }

    /// The column at fault, counted from 1, in characters.
    pub fn column(&self) -> Option<usize> {
        self.0.line.as_ref().map(|line| line.column).or_else(|| self.location().map(Location::column))
    }

    /// The text of the line at fault. Of a long line in a document that is streamed, it is the part round the fault.
    pub fn source_line(&self) -> Option<String> {
        self.source_line_parts().map(|(before, after)| [before, after].concat())
    }

    /// The same text in two parts: what stands before the fault, and the rest.
    pub fn source_line_parts(&self) -> Option<(&str, &str)> {
        self.location().map(Location::line_parts)
    }

    /// The same text in three parts: what stands before the culprit, the culprit as far as this line goes, and the rest.
    ///
    /// The culprit is empty where the fault is a point, such as the end of an expression that lacks something.
    pub fn source_line_span(&self) -> Option<(&str, &str, &str)> {
        let (region, line) = (self.0.region.as_ref()?, self.0.line.as_ref());
        Some(region.parts_of(line.map_or_else(|| region.location.line_bytes(), |line| line.bytes.clone())))
    }

    /// Every error of the compilation that failed, this one among them: module by module, and in the order of the text.
    ///
    /// Any other error is alone.
    pub fn all(&self) -> impl Iterator<Item = &Self> {
        let (before, after) = self.0.others.as_ref().map(|(others, rank)| others.split_at(*rank)).unwrap_or_default();
        before.iter().chain(iter::once(self)).chain(after)
    }

    /// The functions and templates that were running, innermost first, each with how often it was nested.
    ///
    /// A caller that ended in a tail call has left no trace.
    pub fn calls(&self) -> impl Iterator<Item = (&str, u64)> {
        self.0.calls.iter().map(|(name, count)| (name.as_str(), *count))
    }
}

/// What is advised at the limits of time and of memory, before raising them.
const ENDLESS: &str = "look for a recursion or a loop that never ends,";
const GROWTH: &str = "look for a value that grows without end,";

impl From<Breach> for Error {
    #[cold]
    fn from(breach: Breach) -> Self {
        const RECURSION: &str = "look for a recursion that never ends, make it a tail call,";
        let (message, advice, setting) = match breach {
            Breach::Cancelled => return Self::new(ErrorKind::Cancelled, "the run was interrupted"),
            Breach::Time(limit) => {
                (format!("the run took longer than its limit of {} s", limit.as_secs_f64()), ENDLESS, TIMEOUT)
            }
            Breach::Memory { limit, is_stack: true } => (
                format!("calls are nested too deeply for the memory limit of {} MB", limit >> 20),
                RECURSION,
                MAX_MEMORY,
            ),
            Breach::Memory { limit, is_stack: false } => {
                (format!("the run has reached the memory limit of {} MB", limit >> 20), GROWTH, MAX_MEMORY)
            }
            Breach::System { is_stack: true } => {
                ("calls are nested too deeply for the memory that the system allows".into(), RECURSION, MAX_MEMORY)
            }
            Breach::System { is_stack: false } => ("the system has no more memory to give".into(), GROWTH, MAX_MEMORY),
        };
        let system = if matches!(breach, Breach::System { .. }) { "ulimit and " } else { "" };
        Self::limit(message).with_help(format!("{advice} or raise {system}{setting}"))
    }
}

impl Failure for Error {
    fn is_breach(&self) -> bool {
        matches!(self.kind(), ErrorKind::Limit | ErrorKind::Cancelled)
    }
}

/// One line: `file:line:column: CODE: message`.
impl fmt::Display for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let (Some(file), Some(line), Some(column)) = (self.file(), self.line(), self.column()) {
            write!(out, "{file}:{line}:{column}: ")?;
        }
        match self.name() {
            Some(code) if code.uri() == ns::ERR => write!(out, "{}: ", code.local())?,
            Some(code) => write!(out, "{code}: ")?,
            None => {}
        }
        out.write_str(self.message())
    }
}

/// What the public methods tell, and none of the engine's bookkeeping, among which the advice would be lost.
impl fmt::Debug for Error {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = out.debug_struct("Error");
        fields.field("kind", &self.kind()).field("message", &format_args!("{self}"));
        if let Some(help) = self.help() {
            fields.field("help", &format_args!("{help}"));
        }
        if !self.0.calls.is_empty() {
            fields.field("calls", &self.0.calls);
        }
        fields.finish()
    }
}

impl std::error::Error for Error {
    /// The failure that the body of a [`Function`](crate::Function) returned, or that of a
    /// [reader](crate::Input::read_from).
    fn source(&self) -> Option<&(dyn std::error::Error + 'static)> {
        self.0.cause.as_deref().map(|cause| cause as _)
    }
}
