//! Finds the calls that the author wrote, each with the form that waits for its result.

use rustc_hash::FxHashMap;

use super::cycles::Cycles;
use super::places::{LineFinder, SourceLine, word_at};
use super::reasons::{self, Consumer};
use super::{Category, hints, short_name};
use crate::ir::{Draft, Expr, Kind, RoutineId, Span, Variable};
use crate::model::{TypeSet, stack};

pub struct Call {
    span: Span,
    pub callee: String,
    pub place: SourceLine,
    pub verdict: Verdict,
    pub reason: String,
    /// Whether calls by name lead from it back to its caller.
    pub is_recursive: bool,
    pub hint: Option<&'static str>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Verdict {
    NotTail,
    Tail,
    Dropped,
}

/// Adds the `written` calls that the passes have not `kept`. Of the copies of one call, the costliest stands for all.
pub fn with_dropped(mut kept: Vec<Call>, written: Vec<Call>) -> Vec<Call> {
    kept.extend(written.into_iter().map(|call| Call {
        verdict: Verdict::Dropped,
        reason: reasons::DROPPED.into(),
        is_recursive: false,
        hint: None,
        ..call
    }));
    kept.sort_by(|a, b| (a.span, &a.callee, a.verdict).cmp(&(b.span, &b.callee, b.verdict)));
    kept.dedup_by(|a, b| (a.span, &a.callee) == (b.span, &b.callee));
    kept.retain(|call| call.verdict != Verdict::Dropped || call.callee != DYNAMIC);
    kept
}

/// The callee of a dynamic call. One that was dropped is not shown, since it may have been a look-up in a map.
const DYNAMIC: &str = "function item";

pub struct Finder<'a> {
    draft: &'a Draft,
    categories: &'a [Category],
    cycles: Cycles,
}

/// The surroundings of an expression.
#[derive(Clone, Copy, Default)]
struct Position<'a> {
    consumer: Option<Consumer<'a>>,
    is_in_inline_function: bool,
    /// The compiler has made a function of this code, for a built-in that waits for it.
    is_in_callback: bool,
}

struct Search<'a> {
    finder: &'a Finder<'a>,
    caller: RoutineId,
    found: Vec<(&'a Expr, String, Position<'a>)>,
    /// What reads each variable that the compiler made up.
    readers: FxHashMap<Variable, Consumer<'a>>,
}

impl<'a> Finder<'a> {
    pub fn new(draft: &'a Draft, categories: &'a [Category]) -> Self {
        Self { draft, categories, cycles: Cycles::of(&draft.program) }
    }

    /// Those in a routine and in its inline functions.
    pub fn calls(&self, caller: RoutineId, places: &mut LineFinder) -> Vec<Call> {
        let (draft, routine) = (self.draft, &self.draft.program[caller]);
        let mut search = Search { finder: self, caller, found: Vec::new(), readers: FxHashMap::default() };
        let branches = search.visit(&routine.body, Position::default()) > 1;
        let mut is_cached = false;
        routine.body.walk(&mut |expr| is_cached |= matches!(expr.kind, Kind::Memoize(_)));
        let shape = hints::Shape { branches, is_cached, kind: routine.kind };
        let describe = |(expr, callee, position): (&Expr, String, Position)| {
            let (is_tail, is_recursive) = (expr.tail && !position.is_in_callback, self.is_recursive(caller, expr));
            let consumer = position.consumer.filter(|_| !is_tail);
            let reason = consumer.map_or_else(|| reasons::tail(expr).into(), |consumer| consumer.reason(draft));
            Some(Call {
                span: expr.span,
                callee,
                place: places.find(draft, expr.span)?,
                verdict: if is_tail { Verdict::Tail } else { Verdict::NotTail },
                reason: if position.is_in_inline_function {
                    format!("in an inline function, {reason}")
                } else {
                    reason
                },
                is_recursive,
                hint: consumer.and_then(|consumer| hints::hint(expr, consumer, is_recursive.then_some(shape))),
            })
        };
        search.found.into_iter().filter_map(describe).collect()
    }

    fn is_recursive(&self, caller: RoutineId, expr: &Expr) -> bool {
        matches!(&expr.kind, Kind::Call(call) if self.cycles.joins(caller, call.routine))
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

impl<'a> Search<'a> {
    /// Gives the most recursive calls that are written on any one path through the expression.
    fn visit(&mut self, expr: &'a Expr, position: Position<'a>) -> usize {
        let draft = self.finder.draft;
        self.found.extend(self.finder.callee(expr).map(|callee| (expr, callee, position)));
        let within = |place| Position { consumer: Consumer::of(expr, place, position.consumer), ..position };
        stack::guarded(|| match &expr.kind {
            Kind::Local(variable) if draft.name_of(*variable).is_none() => {
                self.readers.extend(position.consumer.map(|consumer| (*variable, consumer)));
                0
            }
            Kind::Let(binding) => {
                let in_body = self.visit(&binding.body, position);
                let consumer = self.readers.remove(&binding.variable).or(within(0).consumer);
                in_body + self.visit(&binding.value, Position { consumer, ..position })
            }
            Kind::If(choice) => {
                let branches = [&choice.then, &choice.otherwise].map(|branch| self.visit(branch, position));
                self.visit(&choice.condition, within(0)) + branches[0].max(branches[1])
            }
            // A reference to a named function is no call, whatever it is made of.
            Kind::Lambda(lambda) if lambda.name.is_some() => 0,
            Kind::Closure(call) => {
                let routine = &draft.program[call.routine];
                if !routine.is_inline() {
                    0
                } else if word_at(draft, routine.span).is_some_and(|word| word == "function") {
                    self.visit(&routine.body, Position { is_in_inline_function: true, ..Position::default() })
                } else {
                    self.visit(&routine.body, Position { is_in_callback: true, ..within(0) })
                }
            }
            _ => {
                let operands = expr.operands().into_iter().enumerate();
                let in_operands: usize = operands.map(|(place, operand)| self.visit(operand, within(place))).sum();
                in_operands + usize::from(self.finder.is_recursive(self.caller, expr))
            }
        })
    }
}
