//! What a run cost.

use std::time::Duration;

use rustc_hash::FxHashMap;
use serde_json::{Value, json};

use super::call_tree::CallTree;
use crate::model::Location;

/// What a run cost, or one of its [`routines`](Self::routines). See [`Settings::on_profile`](crate::Settings::on_profile).
///
/// It counts the calls that really happen, of the stylesheet's functions, inline functions and templates. A call that
/// `cache="yes"` answers is one call, which makes no others. An inline function that is written as the argument of
/// `fold-left` becomes the body of a loop, and like an iteration of `xsl:iterate` is no call. Built-in functions and rules,
/// patterns, global variables and code that is compiled during the run are part of whatever uses them.
#[derive(Clone, Debug, Default)]
pub struct Profile {
    pub(super) name: String,
    /// A routine's number, by which the run's `tree` knows it.
    pub(super) number: usize,
    pub(super) location: Option<Location>,
    pub(super) calls: u64,
    pub(super) tail_calls: u64,
    pub(super) iterations: u64,
    pub(super) depth: usize,
    pub(super) stack_bytes: usize,
    pub(super) memory_bytes: usize,
    pub(super) self_time: Option<Duration>,
    pub(super) total_time: Option<Duration>,
    pub(super) routines: Vec<Self>,
    pub(super) tree: CallTree,
}

impl Profile {
    /// As errors have it: `my:sum#2`, `template count`, `template match="a/b"`. The run's own is `whole run`.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// How often it was called, tail calls included. For the run, the sum.
    pub fn calls(&self) -> u64 {
        self.calls
    }

    /// How many of those calls took the place of their caller.
    pub fn tail_calls(&self) -> u64 {
        self.tail_calls
    }

    /// The iterations of the loops in its own code: `xsl:iterate`, `xsl:for-each`, `for`, `!`, filters and the like.
    pub(crate) fn iterations(&self) -> u64 {
        self.iterations
    }

    pub(crate) fn steps(&self) -> u64 {
        self.calls + self.iterations
    }

    /// The most of its calls that were open at once. For the run, the most calls of any kind.
    pub fn depth(&self) -> usize {
        self.depth
    }

    /// The most native stack that the run was using at the start of one of its calls. Counting adds nothing to a call.
    pub fn stack_bytes(&self) -> usize {
        self.stack_bytes
    }

    /// The most memory that the run held while this was running: its stack, and the values in its variables and caches.
    ///
    /// The evaluator weighs these itself, so other runs, other threads and the allocator have no part in the figure. It
    /// is an estimate from below: large values are weighed less often, and it leaves out a result that is still being
    /// collected, the output, indexes, and the working memory of built-in functions.
    pub fn memory_bytes(&self) -> usize {
        self.memory_bytes
    }

    /// The time in its own code, if [`Settings::profile_time`](crate::Settings::profile_time) asked for it.
    /// For the run, the time outside all functions and templates.
    pub fn self_time(&self) -> Option<Duration> {
        self.self_time
    }

    /// The same with all that it called, in tail position or not. Recursion counts no moment twice.
    pub fn total_time(&self) -> Option<Duration> {
        self.total_time
    }

    /// The run's functions and templates that were called: the greatest self time first, then the most calls.
    pub fn routines(&self) -> &[Self] {
        &self.routines
    }

    /// A table for the terminal.
    pub fn to_text(&self) -> String {
        let heading = ["calls", "tail calls", "depth", "self ms", "total ms"].map(str::to_owned);
        let rows = self.routines.iter().chain([self]).map(|part| (part.figures(), part.title()));
        let rows: Vec<_> = [(heading, "function or template".to_owned())].into_iter().chain(rows).collect();
        let columns = if self.total_time.is_some() { 0..5 } else { 0..3 };
        let width = |column: usize| rows.iter().map(|(figures, _)| figures[column].len()).max().unwrap_or(0);
        let widths: Vec<_> = columns.map(width).collect();
        let mut text = String::new();
        for (figures, title) in &rows {
            text.extend(figures.iter().zip(&widths).map(|(figure, width)| format!("{figure:>width$}  ")));
            text.extend([title, "\n"]);
        }
        let [stack, memory] = [self.stack_bytes, self.memory_bytes].map(|bytes| bytes.div_ceil(1 << 10));
        text + &format!("peak stack {stack} KB, peak memory {memory} KB\n")
    }

    /// Every figure as JSON: those of the whole run, and the same for each of its `routines`.
    pub fn to_json(&self) -> String {
        let mut run = self.json();
        run["routines"] = self.routines.iter().map(Self::json).collect();
        format!("{run:#}\n")
    }

    fn json(&self) -> Value {
        json!({
            "name": self.name,
            "file": self.location.as_ref().map(|place| &place.source.name),
            "line": self.location.as_ref().map(Location::line),
            "calls": self.calls,
            "tail_calls": self.tail_calls,
            "loop_turns": self.iterations,
            "depth": self.depth,
            "self_seconds": self.self_time.map(|time| time.as_secs_f64()),
            "total_seconds": self.total_time.map(|time| time.as_secs_f64()),
            "stack_bytes": self.stack_bytes,
            "memory_bytes": self.memory_bytes,
        })
    }

    /// The run as folded stacks, from which flame graphs are drawn: `outer;inner 1200` on each line.
    ///
    /// The number is the self time in nanoseconds, or the calls if no time was taken. A routine that recurses stands once
    /// in a stack, and a tail call stands on its caller.
    pub fn to_folded(&self) -> String {
        let frames = FxHashMap::from_iter(self.routines.iter().map(|it| (it.number, it.title().replace(';', ","))));
        let lines = self.tree.paths.iter().enumerate().map(|(id, path)| {
            let stack = Vec::from_iter(self.tree.routines(id).filter_map(|number| Some(frames.get(&number)?.as_str())));
            let weight = if self.total_time.is_some() { path.self_time.as_nanos() } else { path.calls.into() };
            format!("{} {weight}\n", stack.join(";"))
        });
        lines.collect()
    }

    fn figures(&self) -> [String; 5] {
        let [own, total] = [self.self_time, self.total_time]
            .map(|time| format!("{:.3}", time.unwrap_or_default().as_secs_f64() * 1e3));
        [self.calls.to_string(), self.tail_calls.to_string(), self.depth.to_string(), own, total]
    }

    /// On one line, whatever a pattern holds.
    fn title(&self) -> String {
        let place = self.location.as_ref().map(|place| format!(" ({}:{})", place.source.name, place.line()));
        (self.name.clone() + &place.unwrap_or_default()).replace(char::is_control, " ")
    }
}
