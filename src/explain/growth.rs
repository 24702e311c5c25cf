//! How the number of calls grows when a routine recurses.

use rustc_hash::FxHashSet;

use super::arguments::{self, Argument, Change};
use super::bindings::Bindings;
use super::logic::Comparer;
use super::parts::{self, Part};
use super::sites::{Scope, Site, Sites};
use crate::ir::{Kind, Program, RoutineId, Variable};

/// Calls are compared in pairs, so a routine with more recursive ones is not judged.
const MOST_CALLS: usize = 64;
const MOST_SCOPES: usize = 8;

#[derive(Clone, Copy, PartialEq)]
pub enum Growth {
    /// At most one call a step.
    Chain,
    /// Every call gets a fraction of the input.
    Fractions,
    /// Several calls, on parts of the input that have nothing in common.
    Partition,
    /// One call goes on from the result of another, as in a parser. What that costs is not known.
    Threaded,
    /// Two calls with the same arguments.
    Duplicate,
    /// Several calls that may do the same work.
    Overlap {
        is_in_loop: bool,
        /// Whether they are seen to get most of the input. Otherwise their arguments are not understood.
        is_evident: bool,
    },
}

/// Those calls of one routine that lead back to it.
pub struct Recursion<'s, 'a> {
    bindings: &'s Bindings<'a>,
    pub steps: Vec<Step<'s, 'a>>,
    /// The parameters that decide whether it goes on. Only their shrinking says how long it does.
    tested: FxHashSet<Variable>,
}

pub struct Step<'s, 'a> {
    /// Among the routine's sites.
    pub place: usize,
    pub site: &'s Site<'a>,
    pub arguments: Vec<Argument<'a>>,
    /// The innermost first.
    scopes: Vec<&'s Scope<'a>>,
}

impl<'s, 'a> Recursion<'s, 'a> {
    pub fn of(
        program: &Program,
        caller: RoutineId,
        bindings: &'s Bindings<'a>,
        sites: &'s Sites<'a>,
        places: &[usize],
    ) -> Option<Self> {
        let step = |&place: &usize| Step {
            place,
            site: &sites.all[place],
            arguments: arguments::of(program, caller, bindings, &sites.all[place]),
            scopes: sites.scopes_around(place).collect(),
        };
        let steps: Vec<_> = (1..=MOST_CALLS).contains(&places.len()).then(|| places.iter().map(step).collect())?;
        let mut tested = FxHashSet::default();
        for Scope::Branch(control, _) | Scope::Loop(control, _) in steps.iter().flat_map(|step| &step.scopes) {
            bindings
                .walk(control, &mut |input| tested.extend(input.as_local().filter(|it| bindings.is_parameter(*it))));
        }
        Some(Self { bindings, steps, tested })
    }

    /// The calls that can both be made in one step.
    fn pairs(&self) -> impl Iterator<Item = (&Step<'s, 'a>, &Step<'s, 'a>)> {
        let all = self.steps.iter().enumerate().flat_map(|(place, a)| self.steps[..place].iter().map(move |b| (a, b)));
        all.filter(|(a, b)| !self.are_exclusive(a, b))
    }

    /// Whether one step can make several calls.
    pub fn branches(&self) -> bool {
        self.steps.iter().any(|step| self.loops(step).next().is_some() || step.applies_to_many())
            || self.pairs().next().is_some()
    }

    pub fn growth(&self) -> Growth {
        let overlapping: Vec<_> = self.pairs().filter(|(a, b)| !self.are_apart(a, b)).collect();
        if overlapping.iter().any(|(a, b)| self.are_duplicates(a, b)) {
            Growth::Duplicate
        } else if self.steps.iter().all(|step| self.takes_fraction(step)) {
            Growth::Fractions
        } else if !self.branches() {
            Growth::Chain
        } else if let Some(step) = self.steps.iter().find(|step| !self.separates_turns(step)) {
            Growth::Overlap { is_in_loop: true, is_evident: self.takes_most(step) }
        } else if overlapping.iter().any(|(a, b)| self.takes_most(a) && self.takes_most(b)) {
            Growth::Overlap { is_in_loop: false, is_evident: true }
        } else if overlapping.iter().any(|(a, b)| self.takes_result(a, b) || self.takes_result(b, a)) {
            Growth::Threaded
        } else if !overlapping.is_empty() {
            Growth::Overlap { is_in_loop: false, is_evident: false }
        } else {
            Growth::Partition
        }
    }

    fn is_tested(&self, argument: &Argument<'a>) -> bool {
        self.bindings.depends_on(argument.expr, |input| input.as_local().is_some_and(|it| self.tested.contains(&it)))
    }

    /// With no test here, another routine of the cycle ends it, and any parameter may count.
    fn takes_fraction(&self, step: &Step<'s, 'a>) -> bool {
        step.arguments.iter().any(|it| it.change == Change::Fraction && (self.tested.is_empty() || self.is_tested(it)))
    }

    /// Whether it counts a parameter up or down, or goes through it bit by bit.
    pub fn takes_a_step(&self, step: &Step<'s, 'a>) -> bool {
        step.arguments.iter().any(|it| it.change == Change::Step && self.is_tested(it))
    }

    fn takes_result(&self, step: &Step<'s, 'a>, of: &Step<'s, 'a>) -> bool {
        step.arguments.iter().any(|it| self.bindings.depends_on(it.expr, |input| std::ptr::eq(input, of.site.expr)))
    }

    fn takes_most(&self, step: &Step<'s, 'a>) -> bool {
        let is_understood = step.arguments.iter().all(|it| matches!(it.change, Change::None | Change::Step));
        !self.takes_fraction(step) && (is_understood || self.takes_a_step(step) || step.parts().any(Part::nests))
    }

    /// The variables of each loop around it. One that goes through a parent or a first item only sets the focus.
    fn loops(&self, step: &Step<'s, 'a>) -> impl Iterator<Item = &'s [Variable]> {
        let is_one = |source| parts::are_one(parts::of(self.bindings, source).as_deref());
        step.scopes.iter().filter_map(move |scope| match scope {
            Scope::Loop(source, variables) if !is_one(source) => Some(variables.as_slice()),
            _ => None,
        })
    }

    fn separates_turns(&self, step: &Step<'s, 'a>) -> bool {
        let differs_with = |item: &Variable| step.passes(|part| part.differs_with(self.bindings, *item));
        self.loops(step).all(|variables| variables.iter().any(differs_with))
            && (!step.applies_to_many() || step.arguments[0].is_only(Part::is_separable))
    }

    fn are_exclusive(&self, a: &Step<'s, 'a>, b: &Step<'s, 'a>) -> bool {
        let comparer = Comparer::new(self.bindings);
        any_pair(a.scopes_apart_from(b), b.scopes_apart_from(a), |a, b| match (a, b) {
            (Scope::Branch(a, true), Scope::Branch(b, true)) => comparer.are_exclusive(a, b),
            (Scope::Branch(a, one), Scope::Branch(b, other)) => one != other && comparer.are_equal(a, b),
            _ => false,
        })
    }

    fn are_apart(&self, a: &Step<'s, 'a>, b: &Step<'s, 'a>) -> bool {
        let comparer = Comparer::new(self.bindings);
        any_pair(&a.arguments, &b.arguments, |a, b| a.is_only(|a| b.is_only(|b| a.is_apart_from(b, comparer))))
    }

    /// Whether they are alike, and one runs whenever the other does.
    fn are_duplicates(&self, a: &Step<'s, 'a>, b: &Step<'s, 'a>) -> bool {
        let are_equal = |(a, b): (&Argument<'a>, &Argument<'a>)| Comparer::new(self.bindings).are_equal(a.expr, b.expr);
        (&a.site.callee, a.arguments.len()) == (&b.site.callee, b.arguments.len())
            && (a.scopes_apart_from(b).is_empty() || b.scopes_apart_from(a).is_empty())
            && a.arguments.iter().zip(&b.arguments).all(are_equal)
    }
}

impl<'s, 'a> Step<'s, 'a> {
    /// The first few that it enters after its way has left the other's.
    fn scopes_apart_from(&self, other: &Self) -> &[&'s Scope<'a>] {
        let outermost_first = self.scopes.iter().rev().zip(other.scopes.iter().rev());
        let own = self.scopes.len() - outermost_first.take_while(|(a, b)| std::ptr::eq(**a, **b)).count();
        &self.scopes[own.saturating_sub(MOST_SCOPES)..own]
    }

    pub fn parts(&self) -> impl Iterator<Item = &Part<'a>> {
        self.arguments.iter().flat_map(|argument| &argument.parts)
    }

    /// Whether some argument has only such parts.
    pub fn passes(&self, test: impl Fn(&Part<'a>) -> bool) -> bool {
        self.arguments.iter().any(|argument| argument.is_only(&test))
    }

    fn applies_to_many(&self) -> bool {
        matches!(&self.site.expr.kind, Kind::Apply(apply) if apply.select.inferred.allows_many())
            && !parts::are_one(Some(&self.arguments[0].parts))
    }
}

fn any_pair<T>(these: &[T], those: &[T], test: impl Fn(&T, &T) -> bool) -> bool {
    these.iter().any(|a| those.iter().any(|b| test(a, b)))
}
