//! Brings the analyses together into what is said of each call.

use rustc_hash::FxHashSet;

use super::bindings::Bindings;
use super::calls::{Call, Cycle, Verdict};
use super::graph::{Graph, Route};
use super::growth::{Growth, Recursion};
use super::hints::Hints;
use super::parts::{self, Part};
use super::places::LineFinder;
use super::sites::{Site, Sites};
use super::{Category, portability, reasons};
use crate::ir::{Draft, Kind, RoutineId, StaticType};

pub struct Adviser<'a> {
    draft: &'a Draft,
    graph: &'a Graph,
    routines: Vec<Analysis<'a>>,
    /// The groups of routines that call each other by name, and of which one makes several such calls a step.
    branching: FxHashSet<Option<usize>>,
}

struct Analysis<'a> {
    id: RoutineId,
    bindings: Bindings<'a>,
    sites: Sites<'a>,
    /// For each site.
    routes: Vec<Option<Route>>,
}

impl<'a> Adviser<'a> {
    pub fn new(draft: &'a Draft, categories: &'a [Category], graph: &'a Graph) -> Self {
        let analyse = |id| {
            let sites = Sites::of(draft, categories, id);
            let route = |site: &Site| match site.expr.kind {
                // Continuations call each other, and not the routine that made them.
                Kind::CallValue(_) => graph.route(site.expr, site.position.owner),
                _ => graph.route(site.expr, id),
            };
            let routes = sites.all.iter().map(route).collect();
            Analysis { id, bindings: Bindings::of(&draft.program, &draft.program[id]), sites, routes }
        };
        let routines = (0..categories.len() as u32).map(RoutineId).map(analyse).collect();
        let mut adviser = Self { draft, graph, routines, branching: FxHashSet::default() };
        let branches = |it: &&Analysis<'a>| adviser.by_name(it).is_some_and(|it| it.branches());
        adviser.branching = adviser.routines.iter().filter(branches).map(|it| graph.component(it.id)).collect();
        adviser
    }

    /// Those in a routine and in its inline functions.
    pub fn calls(&self, id: RoutineId, places: &mut LineFinder) -> Vec<Call> {
        let (draft, routine) = (self.draft, &self.routines[id.0 as usize]);
        let mut calls: Vec<_> = (0..routine.routes.len()).map(|place| self.call(routine, place, places)).collect();
        let is_among_branches = self.branching.contains(&self.graph.component(id));
        for (is_by_name, recursion) in [(true, self.by_name(routine)), (false, self.through_rules(routine))] {
            let Some(recursion) = recursion else { continue };
            let growth = recursion.growth();
            let hints = Hints {
                draft,
                graph: self.graph,
                caller: id,
                recursion: &recursion,
                growth,
                is_by_name,
                is_among_branches,
            };
            for step in &recursion.steps {
                let Some(call) = &mut calls[step.place] else { continue };
                if call.cycle.is_some_and(|cycle| cycle.nests) {
                    call.hint = hints.for_step(step);
                }
                // A recursion that is shallow, or too slow to get deep, does not rely on tail calls.
                let is_slow = matches!(growth, Growth::Duplicate | Growth::Overlap { .. });
                if is_slow || growth == Growth::Fractions || step.passes(Part::is_vertical) {
                    call.portability = None;
                }
            }
        }
        calls.into_iter().flatten().collect()
    }

    fn call(&self, routine: &Analysis<'a>, place: usize, places: &mut LineFinder) -> Option<Call> {
        let (draft, site, route) = (self.draft, &routine.sites.all[place], routine.routes[place]);
        let is_inline = site.position.owner != routine.id;
        let consumer = site.position.consumer.filter(|_| !site.is_tail());
        let reason = consumer.map_or_else(|| reasons::tail(site.expr).into(), |consumer| consumer.reason(draft));
        let reason = if is_inline { format!("in an inline function, {reason}") } else { reason };
        let selected = match &site.expr.kind {
            Kind::Apply(apply) => Some((apply.select.inferred, parts::of(&routine.bindings, &apply.select))),
            _ => None,
        };
        let is_deferred = site.position.is_deferred;
        let applies_to_many = |(inferred, parts): &(StaticType, Option<Vec<Part>>)| {
            inferred.allows_many() && !parts::are_one(parts.as_deref())
        };
        let nests = !is_deferred && (!site.is_tail() || is_inline || selected.as_ref().is_some_and(applies_to_many));
        let is_evident = match (route, selected) {
            (Some(Route::Rules), Some((_, Some(parts)))) => {
                self.graph.may_run(site.expr, routine.id) || parts.iter().all(Part::is_one_sibling)
            }
            (_, Some((_, parts))) => parts.is_some_and(|parts| parts.iter().all(Part::stays_within)),
            (route, None) => route != Some(Route::Rules),
        };
        let cycle = |route| Cycle { route, nests, is_deferred, is_evident };
        let relies = match route {
            Some(Route::Name | Route::Rules) => is_evident && !nests && !is_deferred,
            Some(Route::FunctionItem) => site.is_tail(),
            Some(Route::Descent) | None => false,
        };
        Some(Call {
            cycle: route.filter(|route| *route != Route::FunctionItem).map(cycle),
            portability: relies.then(|| portability::warning(&draft.program, site)).flatten(),
            ..Call::new(draft, site, if site.is_tail() { Verdict::Tail } else { Verdict::NotTail }, reason, places)?
        })
    }

    fn by_name<'s>(&self, routine: &'s Analysis<'a>) -> Option<Recursion<'s, 'a>> {
        self.recursion(routine, |_, route| route == Route::Name)
    }

    /// Nearly all rules can reach each other on the way down, so a descent counts only if it comes straight back.
    fn through_rules<'s>(&self, routine: &'s Analysis<'a>) -> Option<Recursion<'s, 'a>> {
        self.recursion(routine, |site, route| match route {
            Route::Rules => true,
            Route::Descent => self.graph.may_run(site.expr, routine.id),
            Route::Name | Route::FunctionItem => false,
        })
    }

    fn recursion<'s>(&self, of: &'s Analysis<'a>, counts: impl Fn(&Site, Route) -> bool) -> Option<Recursion<'s, 'a>> {
        let counts = |place: &usize| of.routes[*place].is_some_and(|route| counts(&of.sites.all[*place], route));
        let is_made_now = |place: &usize| !of.sites.all[*place].position.is_deferred;
        let places: Vec<_> = (0..of.routes.len()).filter(is_made_now).filter(counts).collect();
        Recursion::of(&self.draft.program, of.id, &of.bindings, &of.sites, &places)
    }
}
