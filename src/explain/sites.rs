//! Finds the calls that the author wrote, each with its position and the branches and loops around it.

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::bindings::callback;
use super::places::word_at;
use super::position::Position;
use super::{Category, short_name};
use crate::ir::{Draft, Expr, Kind, RoutineId, Variable};
use crate::model::{TypeSet, stack};

/// The callee of a dynamic call.
pub const DYNAMIC: &str = "function item";

pub struct Site<'a> {
    pub expr: &'a Expr,
    pub callee: String,
    pub position: Position<'a>,
}

/// Code that does not run exactly once.
pub enum Scope<'a> {
    /// Runs if the condition has this value.
    Branch(&'a Expr, bool),
    /// Runs for each item or member of the source, which these variables tell apart.
    Loop(&'a Expr, Vec<Variable>),
}

/// The calls in a routine and in its inline functions.
#[derive(Default)]
pub struct Sites<'a> {
    pub all: Vec<Site<'a>>,
    /// Each with the places in `all` of the calls within it.
    scopes: Vec<(Scope<'a>, Range<usize>)>,
}

struct Search<'a> {
    draft: &'a Draft,
    categories: &'a [Category],
    found: Sites<'a>,
    /// Where each variable is read.
    readers: FxHashMap<Variable, Position<'a>>,
}

impl Site<'_> {
    pub fn is_tail(&self) -> bool {
        self.expr.tail && !self.position.is_in_callback
    }
}

impl<'a> Sites<'a> {
    pub fn of(draft: &'a Draft, categories: &'a [Category], routine: RoutineId) -> Self {
        let mut search = Search { draft, categories, found: Self::default(), readers: FxHashMap::default() };
        search.visit(&draft.program[routine].body, Position::body_of(routine));
        search.found
    }

    /// The innermost first.
    pub fn scopes_around(&self, site: usize) -> impl Iterator<Item = &Scope<'a>> {
        self.scopes.iter().filter(move |(_, sites)| sites.contains(&site)).map(|(scope, _)| scope)
    }
}

/// Given the position of a function item. What builds or extends a container only stores it.
fn is_run_by_built_in(position: Position) -> bool {
    let Some(Kind::CallBuiltin(call)) = position.consumer.map(|it| &it.form.kind) else { return false };
    !call.is_hidden() && call.properties.grown_arguments == 0
}

impl<'a> Search<'a> {
    fn visit(&mut self, expr: &'a Expr, position: Position<'a>) {
        let draft = self.draft;
        self.found.all.extend(self.callee(expr).map(|callee| Site { expr, callee, position }));
        stack::guarded(|| match &expr.kind {
            Kind::Local(variable) => {
                let read_again = |it: &mut Position| (it.is_last, it.is_kept) = (false, it.is_kept && position.is_kept);
                self.readers.entry(*variable).and_modify(read_again).or_insert(position);
            }
            Kind::Let(binding) => {
                self.visit(&binding.body, position);
                let mut bound = position.within(draft, expr, 0);
                if let Some(read) = self.readers.remove(&binding.variable) {
                    (bound.wrapper, bound.is_last, bound.is_kept) = (read.wrapper, read.is_last, read.is_kept);
                    // The author knows nothing of a variable that the compiler made up.
                    let is_made_up = draft.name_of(binding.variable).is_none();
                    bound.consumer = read.consumer.filter(|_| is_made_up).or(bound.consumer);
                }
                self.visit(&binding.value, bound);
            }
            // A reference to a named function is no call, whatever it is made of.
            Kind::Lambda(lambda) if lambda.name.is_some() => {}
            Kind::Closure(call) if !draft.program[call.routine].is_inline() => {}
            Kind::Closure(call) => {
                let routine = &draft.program[call.routine];
                let inner = match word_at(draft, routine.span).is_some_and(|word| word == "function") {
                    true => Position {
                        is_deferred: position.is_deferred || !is_run_by_built_in(position),
                        ..Position::body_of(call.routine)
                    },
                    false => Position { is_in_callback: true, ..position.within(draft, expr, 0) },
                };
                self.visit(&routine.body, inner);
            }
            _ => {
                let operands = expr.operands();
                for (place, operand) in operands.iter().enumerate() {
                    let first = self.found.all.len();
                    self.visit(operand, position.within(draft, expr, place));
                    let sites = first..self.found.all.len();
                    if !sites.is_empty() {
                        self.found.scopes.extend(self.scope(expr, &operands, place).map(|scope| (scope, sites)));
                    }
                }
            }
        })
    }

    fn scope(&self, form: &'a Expr, operands: &[&'a Expr], place: usize) -> Option<Scope<'a>> {
        let (operand, previous) = (operands[place], operands[place.checked_sub(1)?]);
        match &form.kind {
            Kind::If(choice) => Some(Scope::Branch(&choice.condition, place == 1)),
            Kind::And(_) => Some(Scope::Branch(previous, true)),
            Kind::Or(_) => Some(Scope::Branch(previous, false)),
            Kind::CallBuiltin(_) => Some(Scope::Loop(operands[0], callback(&self.draft.program, operand)?.into())),
            _ => {
                let each = form.as_loop().filter(|each| each.body.address() == operand.address())?;
                each.source.inferred.allows_many().then(|| Scope::Loop(&each.source, each.variables().collect()))
            }
        }
    }

    /// `None` unless the expression may run a function or template of the author's.
    fn callee(&self, expr: &Expr) -> Option<String> {
        match &expr.kind {
            Kind::Call(call) if self.categories[call.routine.0 as usize] != Category::Other => {
                Some(short_name(&self.draft.program[call.routine]))
            }
            Kind::CallValue(call) if call.function.as_constant().is_none() => {
                (!call.function.inferred.has_only(TypeSet::MAP | TypeSet::ARRAY)).then(|| DYNAMIC.into())
            }
            Kind::Apply(apply) => Some(self.draft.application(&apply.search, apply.mode)),
            _ => None,
        }
    }
}
