//! The call graph, and the routes by which a call can lead back to its caller.
//!
//! The first vertices are the routines. Each later one is a choice made at run time: among the rules of a mode, or
//! among the function items of an arity. So a thousand `xsl:apply-templates` share their edges to a thousand rules.

use rustc_hash::FxHashMap;

use super::bindings::Bindings;
use super::cycles::Cycles;
use super::{parts, rules};
use crate::ir::{Apply, Expr, Kind, ModeId, Program, RoutineId, Search};
use crate::model::NodeTest;

/// The kind of an edge. A cycle has the last kind that any of its edges has.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Route {
    Name,
    Rules,
    /// Rules that are applied to nodes further down. The depth of the tree bounds such a cycle.
    Descent,
    FunctionItem,
}

const ROUTES: [Route; 4] = [Route::Name, Route::Rules, Route::Descent, Route::FunctionItem];

type Edge = (usize, Route);

pub struct Graph {
    /// The edges of each call, by its address.
    calls: FxHashMap<usize, Vec<Edge>>,
    edges: Vec<Vec<Edge>>,
    /// For each route, of the edges up to that kind.
    cycles: [Cycles; 4],
}

impl Graph {
    pub fn of(program: &Program, rules: &[Vec<(ModeId, usize)>]) -> Self {
        let (edges, choices) = (vec![Vec::new(); program.routines.len()], vec![Vec::new(); program.modes.len()]);
        let mut builder = Builder { program, edges, choices, arities: FxHashMap::default() };
        let mut calls = FxHashMap::default();
        let current_modes = rules::current_modes(program);
        for (caller, current) in current_modes.iter().enumerate() {
            let routine = &program.routines[caller];
            let context = Context { bindings: Bindings::of(program, routine), rules: &rules[caller], current };
            routine.body.walk(&mut |expr| {
                let edges = builder.edges_of(expr, &context);
                builder.edges[caller].extend(&edges);
                calls.extend((!edges.is_empty()).then_some((expr.address(), edges)));
            });
        }
        let cycles = ROUTES.map(|route| {
            let targets = |edges: &Vec<Edge>| edges.iter().filter(|edge| edge.1 <= route).map(|edge| edge.0).collect();
            Cycles::of(&builder.edges.iter().map(targets).collect::<Vec<_>>())
        });
        Self { calls, edges: builder.edges, cycles }
    }

    /// The first by which a call can lead back to the routine.
    pub fn route(&self, call: &Expr, routine: RoutineId) -> Option<Route> {
        let edges = self.calls.get(&call.address())?;
        ROUTES.into_iter().find(|&route| {
            let cycles = &self.cycles[route as usize];
            let home = cycles.component(routine.0 as usize);
            edges.iter().any(|&(target, kind)| kind <= route && cycles.component(target) == home)
        })
    }

    /// Whether the routine is one of those that a call may run first.
    pub fn may_run(&self, call: &Expr, routine: RoutineId) -> bool {
        let is_it = |edge: &Edge| edge.0 == routine.0 as usize;
        let is_choice = matches!(call.kind, Kind::Apply(_));
        let mut edges = self.calls.get(&call.address()).into_iter().flatten();
        edges.any(|edge| if is_choice { self.edges[edge.0].iter().any(is_it) } else { is_it(edge) })
    }

    /// Equal for routines that call each other by name.
    pub fn component(&self, routine: RoutineId) -> Option<usize> {
        self.cycles[Route::Name as usize].component(routine.0 as usize)
    }
}

struct Builder<'a> {
    program: &'a Program,
    edges: Vec<Vec<Edge>>,
    /// For each mode, the vertex that chooses a rule for the items that pass a test.
    choices: Vec<Vec<(NodeTest, usize)>>,
    arities: FxHashMap<usize, usize>,
}

/// What is known of the routine whose calls are being added.
struct Context<'a> {
    bindings: Bindings<'a>,
    rules: &'a [(ModeId, usize)],
    current: &'a [ModeId],
}

impl<'a> Builder<'a> {
    fn edges_of(&mut self, expr: &'a Expr, context: &Context<'a>) -> Vec<Edge> {
        match &expr.kind {
            Kind::Call(call) => vec![(call.routine.0 as usize, Route::Name)],
            Kind::Closure(call) => {
                let choice = self.function_items(self.program[call.routine].signature.parameters.len());
                self.edges[choice].push((call.routine.0 as usize, Route::FunctionItem));
                vec![(call.routine.0 as usize, Route::Name)]
            }
            Kind::CallValue(call) => vec![(self.function_items(call.arguments.len()), Route::FunctionItem)],
            Kind::Apply(apply) => {
                let parts = parts::of(&context.bindings, &apply.select);
                let descends = parts.is_some_and(|parts| parts.iter().all(parts::Part::descends));
                let route = if descends { Route::Descent } else { Route::Rules };
                self.application(apply, context).into_iter().map(|choice| (choice, route)).collect()
            }
            _ => Vec::new(),
        }
    }

    fn application(&mut self, apply: &'a Apply, context: &Context<'a>) -> Vec<usize> {
        let program = self.program;
        let rules_of = |mode: ModeId| &program.modes[mode.0 as usize].rules;
        let mut choices = Vec::new();
        if matches!(apply.search, Search::All) || context.rules.is_empty() {
            let focus: Vec<_> = context.rules.iter().map(|&(mode, own)| rules::matched(&rules_of(mode)[own])).collect();
            for test in rules::selected(&context.bindings, &apply.select, &focus) {
                let modes = apply.mode.as_ref().map_or(context.current, std::slice::from_ref);
                choices.extend(modes.iter().map(|mode| self.choice(*mode, &test)));
            }
            return choices;
        }
        for &(mode, own) in context.rules {
            let rules = rules_of(mode);
            let is_eligible = |place: usize| match apply.search {
                Search::Imported(_) => rules[own].imports.contains(&rules[place].precedence()),
                _ => place > own && rules[place].template != rules[own].template,
            };
            let choice = self.add_vertex();
            self.link(choice, mode, &rules::matched(&rules[own]), is_eligible);
            choices.push(choice);
        }
        choices
    }

    fn choice(&mut self, mode: ModeId, test: &NodeTest) -> usize {
        if let Some((_, known)) = self.choices[mode.0 as usize].iter().find(|(known, _)| known == test) {
            return *known;
        }
        let choice = self.add_vertex();
        self.choices[mode.0 as usize].push((test.clone(), choice));
        self.link(choice, mode, test, |_| true);
        choice
    }

    fn link(&mut self, choice: usize, mode: ModeId, test: &NodeTest, is_eligible: impl Fn(usize) -> bool) {
        let (templates, contents) = rules::reached(&self.program.modes[mode.0 as usize], test, is_eligible);
        let built_in = contents.map(|contents| (self.choice(mode, &contents), Route::Descent));
        self.edges[choice].extend(templates.into_iter().map(|it| (it.0 as usize, Route::Rules)).chain(built_in));
    }

    fn function_items(&mut self, arity: usize) -> usize {
        let choice = self.arities.get(&arity).copied().unwrap_or_else(|| self.add_vertex());
        self.arities.insert(arity, choice);
        choice
    }

    fn add_vertex(&mut self) -> usize {
        self.edges.push(Vec::new());
        self.edges.len() - 1
    }
}
