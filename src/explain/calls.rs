//! What is said of a call, and the calls that the compiler has dropped.

use super::graph::Route;
use super::places::{LineFinder, SourceLine};
use super::sites::{DYNAMIC, Site, Sites};
use super::{Category, reasons};
use crate::ir::{Draft, RoutineId, Span};

pub struct Call {
    pub span: Span,
    pub callee: String,
    pub place: SourceLine,
    pub verdict: Verdict,
    pub reason: String,
    pub cycle: Option<Cycle>,
    pub hint: Option<String>,
    /// Which other engines do not make it a tail call, if the recursion relies on that.
    pub portability: Option<String>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    NotTail,
    Tail,
    Dropped,
}

/// How a call leads back to its caller, by name or through rules.
#[derive(Clone, Copy)]
pub struct Cycle {
    pub route: Route,
    /// Whether the caller waits. It does for all items but the last of a tail call that applies templates.
    pub nests: bool,
    /// Whether the call is written in an inline function, of which it is not known who calls it.
    pub is_deferred: bool,
    /// False if it rests on a guess at which nodes are selected.
    pub is_evident: bool,
}

/// The calls of a routine that no pass has seen yet, each as if it were to be dropped.
pub fn written(draft: &Draft, categories: &[Category], routine: RoutineId, places: &mut LineFinder) -> Vec<Call> {
    // A dynamic call may have been a look-up in a map.
    let sites = Sites::of(draft, categories, routine).all.into_iter().filter(|site| site.callee != DYNAMIC);
    sites.filter_map(|site| Call::new(draft, &site, Verdict::Dropped, reasons::DROPPED.into(), places)).collect()
}

/// Adds the `written` calls that the passes have not `kept`. Of the copies of one call, the costliest stands for all.
pub fn with_dropped(mut kept: Vec<Call>, written: Vec<Call>) -> Vec<Call> {
    kept.extend(written);
    kept.sort_by(|a, b| (a.span, &a.callee, a.verdict).cmp(&(b.span, &b.callee, b.verdict)));
    kept.dedup_by(|a, b| (a.span, &a.callee) == (b.span, &b.callee));
    kept
}

impl Call {
    pub fn new(draft: &Draft, site: &Site, verdict: Verdict, reason: String, places: &mut LineFinder) -> Option<Self> {
        let (span, callee) = (site.expr.span, site.callee.clone());
        let place = places.find(draft, span)?;
        Some(Self { span, callee, place, verdict, reason, cycle: None, hint: None, portability: None })
    }
}
