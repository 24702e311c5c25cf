//! What an author might do about a recursive call that nests. Where the analysis does not know, there is no hint.

use super::arguments::Change;
use super::graph::Graph;
use super::growth::{Growth, Recursion, Step};
use super::is_exslt_function;
use super::parts::Part;
use super::places::instruction_at;
use super::sites::Site;
use crate::ir::{Draft, Intrinsic, Kind, RoutineId, RoutineKind};

pub struct Hints<'r, 's, 'a> {
    pub draft: &'a Draft,
    pub graph: &'a Graph,
    pub caller: RoutineId,
    pub recursion: &'r Recursion<'s, 'a>,
    pub growth: Growth,
    /// Otherwise it is through rules.
    pub is_by_name: bool,
    /// Whether any routine of the cycle makes several calls a step, so that no one change makes a loop of it.
    pub is_among_branches: bool,
}

const SIBLINGS: &str = "stepping from sibling to sibling nests once for each; xsl:iterate over them does not";
const CACHED: &str = "the cache keeps every result; an accumulator or xsl:iterate keeps only those it needs";
const FRACTIONS: &str = "each call gets a fraction of the input, so the depth is only logarithmic";
const PARTITION: &str = "the calls get separate parts of the input, so none repeats the work of another";
const DUPLICATE: &str =
    "it makes the same call twice, which doubles the work at each level; keep the result in a variable";
const BOTTOM_UP: &str = "build the results from the bottom up in an accumulator or with xsl:iterate";

impl<'s, 'a> Hints<'_, 's, 'a> {
    pub fn for_step(&self, step: &Step<'s, 'a>) -> Option<String> {
        let Self { recursion, is_by_name, .. } = *self;
        let is_self_call = |step: &Step| matches!(&step.site.expr.kind, Kind::Call(it) if it.routine == self.caller);
        let walks_siblings = step.passes(Part::is_one_sibling);
        let is_chain = !recursion.branches() && !self.is_among_branches;
        let is_known = is_by_name || walks_siblings || recursion.takes_a_step(step);
        let hint = match self.growth {
            _ if is_chain
                && is_known
                && let Some(cure) = self.unwrapping(step.site) =>
            {
                return Some(cure);
            }
            Growth::Duplicate if !self.is_cached() => DUPLICATE,
            Growth::Overlap { is_in_loop, is_evident } if !self.is_cached() || self.accumulates() => {
                let comes_back = || self.graph.may_run(step.site.expr, self.caller) && step.parts().any(Part::nests);
                let is_seen = is_evident && (is_known || comes_back());
                return (is_by_name || is_seen).then(|| self.overlap(is_in_loop, is_evident));
            }
            Growth::Fractions if recursion.steps.iter().all(is_self_call) => FRACTIONS,
            Growth::Fractions => return None,
            _ if walks_siblings && !builds_tree(step.site) => SIBLINGS,
            Growth::Partition if is_by_name && recursion.steps.len() > 1 && !step.passes(Part::descends) => PARTITION,
            Growth::Partition | Growth::Threaded => return None,
            _ if self.is_cached() => CACHED,
            _ if is_chain && is_known => accumulating(step.site)?,
            _ => return None,
        };
        Some(hint.into())
    }

    /// For a call that is the last thing done, but for a step that can be left out.
    fn unwrapping(&self, site: &Site) -> Option<String> {
        let form = site.position.consumer.filter(|_| site.position.is_last)?.form;
        let callee =
            if let Kind::Call(call) = &site.expr.kind { Some(&self.draft.program[call.routine]) } else { None };
        let is_function = callee.is_some_and(|callee| callee.kind == RoutineKind::Function);
        let cure = match (site.position.wrapper, &form.kind) {
            (Some(wrapper), _) => {
                let gives_many = self.draft.program[self.caller].signature.result.occurrence.allows(2);
                let purpose = match wrapper.kind {
                    Kind::Leaf(_) if gives_many && is_function => {
                        "to make one text of it; if its items will do as they are,"
                    }
                    _ => "only to pass it on;",
                };
                let wrapper = instruction_at(self.draft, wrapper.span).unwrap_or_else(|| "the value template".into());
                let cure = if is_function { "make the call with xsl:sequence" } else { "put the call itself" };
                format!("{wrapper} waits for the result {purpose} {cure} in its place")
            }
            (_, Kind::And(_) | Kind::Or(_)) if is_function => format!("declare {} as=\"xs:boolean\"", site.callee),
            (_, Kind::Let(_)) => "make the call where the variable is read".into(),
            _ => return None,
        };
        Some(cure + ", and it is a tail call")
    }

    fn overlap(&self, is_in_loop: bool, is_evident: bool) -> String {
        let fault = match (is_in_loop, is_evident) {
            (true, true) => "it recurses in a loop, which can take exponential time",
            (true, false) => "it recurses in a loop, which can take exponential time if the calls overlap",
            (false, true) => "it recurses more than once a step, which can take exponential time",
            (false, false) => "it recurses more than once a step, which repeats work if the calls overlap",
        };
        let routine = &self.draft.program[self.caller];
        // Remembering results is no cure if no arguments come twice, or if the result is as long as the run.
        if self.accumulates() || self.recursion.steps.iter().all(|step| step.site.position.is_kept) {
            fault.into()
        } else if routine.kind == RoutineKind::Function && !is_exslt_function(routine) {
            format!("{fault}; if arguments repeat, add cache=\"yes\", or {BOTTOM_UP}")
        } else {
            format!("{fault}; if arguments repeat, {BOTTOM_UP}")
        }
    }

    fn accumulates(&self) -> bool {
        self.recursion.steps.iter().flat_map(|step| &step.arguments).any(|it| it.change == Change::Growth)
    }

    fn is_cached(&self) -> bool {
        matches!(self.draft.program[self.caller].body.kind, Kind::Memoize(_))
    }
}

/// Then the depth is that of the result, which no accumulator would change.
fn builds_tree(site: &Site) -> bool {
    use Intrinsic::{MapPut, NewArray, NewMap};
    site.position.consumer.is_some_and(|it| match &it.form.kind {
        Kind::Element(_) | Kind::ShallowCopy(_) => true,
        Kind::CallBuiltin(call) => call.is(NewArray) || call.is(NewMap) || call.is(MapPut) && it.place > 0,
        _ => false,
    })
}

fn accumulating(site: &Site) -> Option<&'static str> {
    let consumer = site.position.consumer.filter(|_| !builds_tree(site))?;
    Some(match &consumer.form.kind {
        Kind::For(_) | Kind::Filter(_) | Kind::Iterate(_) if consumer.place > 0 => return None,
        Kind::Try(_) => "keep only the step that can fail inside xsl:try and recurse after it, or use xsl:iterate",
        _ if site.position.wrapper.is_some() => {
            "pass the result so far in an accumulator parameter so that the call comes last, with no xsl:value-of or \
             xsl:copy-of around it, or use xsl:iterate"
        }
        Kind::Arithmetic(_) => "carry the running total in an accumulator parameter, or use xsl:iterate",
        Kind::Sequence(_) => "pass what comes after it along in an accumulator parameter, or use xsl:iterate",
        _ => "pass the result so far in an accumulator parameter so that the call comes last, or use xsl:iterate",
    })
}
