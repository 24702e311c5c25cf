//! Extension functions and instructions that are missing, and that a run may reach.
//!
//! Code is guarded if it depends on what the processor answers about itself, or if only guarded code leads to it.

use std::collections::BTreeSet;

use rustc_hash::{FxHashMap, FxHashSet};

use super::graph::{Vertex, target};
use super::names::Category;
use super::{Finding, Lint, Scope, Subject};
use crate::ir::{Expr, Intrinsic, Kind, ModeId, RoutineId, Span, Variable};
use crate::library::xslt::boolean;
use crate::model::{Error, stack};
use crate::xslt::{Definition, Symbol};

/// What it means if the compiler has put this error in the place of a call or an instruction.
pub fn lint(failure: &Error) -> Option<Lint> {
    match failure.code()? {
        "XTDE1425" | "XPST0017" => Some(Lint::MissingFunction),
        "XTDE1450" => Some(Lint::MissingInstruction),
        _ => None,
    }
}

#[derive(Default)]
pub struct Missing {
    pub findings: Vec<Finding>,
    /// The places of those that are not guarded.
    reached: BTreeSet<Span>,
    has_guarded: bool,
}

impl Missing {
    /// Whether some code has missing extensions, and guards them all.
    pub fn is_for_other_processors(&self, code: &Expr) -> bool {
        let places = if self.has_guarded { places_in(code) } else { Vec::new() };
        !places.is_empty() && !places.iter().any(|place| self.reached.contains(place))
    }
}

/// Those of the missing extensions.
fn places_in(code: &Expr) -> Vec<Span> {
    let mut places = Vec::new();
    code.walk(&mut |part| {
        places.extend(matches!(&part.kind, Kind::Fail(it) if lint(it).is_some()).then_some(part.span))
    });
    places
}

pub fn missing(subject: &Subject) -> Missing {
    let Subject { outline, program, mentions, has_errors, .. } = subject;
    let is_lost = |it: &Definition| matches!(it.symbol, Some(Symbol::Function(..))) && it.routine.is_none();
    // What is missing may then be a function of the stylesheet's own.
    if *has_errors && (mentions.is_partial || outline.definitions.iter().any(is_lost)) {
        return Missing::default();
    }
    let warned = outline.draft.warnings.iter().filter_map(|warning| warning.mistake.location());
    let mut search = Search {
        subject,
        inquiries: outline.draft.notes.iter().flat_map(|notes| &notes.inquiries).copied().collect(),
        warned: warned.map(|place| (place.source.name.as_str(), place.offset)).collect(),
        pending: starts(subject),
        values: FxHashMap::default(),
        answers: FxHashMap::default(),
        missing: Missing::default(),
    };
    let mut reached = FxHashSet::default();
    while let Some(vertex) = search.pending.pop() {
        match vertex {
            _ if !reached.insert(vertex) => {}
            Vertex::Routine(routine) => search.visit(&program[routine].body),
            Vertex::Mode(mode) => {
                let templates = program.modes[mode.0 as usize].rules.iter().map(|rule| rule.template);
                search.pending.extend(templates.map(Vertex::Routine));
            }
        }
    }
    let mut places = program.routines.iter().flat_map(|routine| places_in(&routine.body));
    Missing { has_guarded: places.any(|place| !search.missing.reached.contains(&place)), ..search.missing }
}

/// Where a run may start: where it is meant to, and with whatever is in force and nothing leads to.
fn starts(subject: &Subject) -> Vec<Vertex> {
    let Subject { outline, program, graph, mentions, .. } = subject;
    let is_passive = |definition: &&Definition| match &definition.symbol {
        _ if definition.is_overridden => true,
        Some(Symbol::Template(name) | Symbol::Function(name, _)) => mentions.has_global(Category::Routine, name),
        _ => false,
    };
    let passive: FxHashSet<_> = outline.definitions.iter().filter(is_passive).filter_map(|it| it.routine).collect();
    let routines = (0..program.routines.len() as u32).map(RoutineId);
    let routines = routines.filter(|it| graph.modes(*it).is_empty() && !passive.contains(it)).map(Vertex::Routine);
    let modes = (0..program.modes.len() as u32).map(ModeId).map(Vertex::Mode);
    let mut starts = Vec::from_iter(routines.chain(modes).filter(|vertex| !graph.is_used(*vertex)));
    let entries = outline.definitions.iter().filter(|it| it.is_offered || subject.is_entry_point(it));
    starts.extend(entries.filter_map(|it| it.routine).map(Vertex::Routine));
    starts.extend(outline.open_modes.iter().copied().map(Vertex::Mode));
    starts
}

struct Search<'a> {
    subject: &'a Subject<'a>,
    inquiries: BTreeSet<Span>,
    /// The places of which the compiler has warned itself.
    warned: FxHashSet<(&'a str, usize)>,
    pending: Vec<Vertex>,
    /// Of the local variables that have been passed.
    values: FxHashMap<Variable, &'a Expr>,
    /// For the values of variables and the bodies of routines, by their addresses.
    answers: FxHashMap<usize, Answer>,
    missing: Missing,
}

/// What is known of a condition.
#[derive(Clone, Copy, PartialEq)]
enum Answer {
    Is(bool),
    /// It depends on an inquiry, in a way that is not followed.
    Inquires,
    Unknown,
}

impl<'a> Search<'a> {
    /// Goes through the parts of an expression that are not guarded.
    fn visit(&mut self, expr: &'a Expr) {
        self.pending.extend(target(self.subject.program, expr));
        stack::guarded(|| match &expr.kind {
            Kind::Fail(failure) => self.report(failure, expr.span),
            Kind::Let(binding) => {
                self.values.insert(binding.variable, &binding.value);
                self.visit(&binding.value);
                self.visit(&binding.body);
            }
            Kind::If(choice) => {
                self.visit(&choice.condition);
                match self.answer(&choice.condition) {
                    Answer::Is(holds) => self.visit(if holds { &choice.then } else { &choice.otherwise }),
                    Answer::Inquires => {}
                    Answer::Unknown => [&choice.then, &choice.otherwise].into_iter().for_each(|it| self.visit(it)),
                }
            }
            Kind::And(operands) | Kind::Or(operands) => {
                let decisive = Answer::Is(matches!(expr.kind, Kind::Or(_)));
                self.visit_until(operands, |search, it| [decisive, Answer::Inquires].contains(&search.answer(it)));
            }
            Kind::Sequence(operands) => self.visit_until(operands, Self::turns_away),
            // The body of `xsl:try` may be meant to fail. The compiler's own tries have a handler that nobody wrote.
            Kind::Try(attempt) if attempt.handlers.iter().any(|it| it.body.span != expr.span) => {
                attempt.handlers.iter().for_each(|handler| self.visit(&handler.body));
            }
            _ => expr.look_at_operands(|operand| self.visit(operand)),
        });
    }

    fn visit_until(&mut self, operands: &'a [Expr], guards_rest: impl Fn(&mut Self, &'a Expr) -> bool) {
        for operand in operands {
            self.visit(operand);
            if guards_rest(self, operand) {
                break;
            }
        }
    }

    /// Whether this is a conditional that ends the run on some processors, and perhaps on this one.
    fn turns_away(&mut self, expr: &'a Expr) -> bool {
        let Kind::If(choice) = &expr.kind else { return false };
        stack::guarded(|| match self.answer(&choice.condition) {
            Answer::Is(true) => terminates(&choice.then),
            Answer::Is(false) => terminates(&choice.otherwise) || self.turns_away(&choice.otherwise),
            Answer::Inquires => terminates(&choice.then) || terminates(&choice.otherwise),
            Answer::Unknown => false,
        })
    }

    fn answer(&mut self, expr: &'a Expr) -> Answer {
        let program = self.subject.program;
        stack::guarded(|| match &expr.kind {
            Kind::Constant(value) if self.inquiries.contains(&expr.span) => {
                value.truth().map_or(Answer::Inquires, Answer::Is)
            }
            _ if self.inquiries.contains(&expr.span) => Answer::Inquires,
            // What has taken the place of an error may have been meant as an inquiry.
            Kind::Constant(value) if self.subject.has_errors && value.is_empty() => Answer::Inquires,
            Kind::Local(variable) => self.values.get(variable).copied().map_or(Answer::Unknown, |it| self.recall(it)),
            Kind::CallBuiltin(call) if call.is(Intrinsic::Not) => match self.answer(call.arguments[0].unconverted()) {
                Answer::Is(holds) => Answer::Is(!holds),
                other => other,
            },
            _ => {
                let mut inquires = false;
                if let Some(Vertex::Routine(routine)) = target(program, expr) {
                    inquires = self.recall(&program[routine].body) != Answer::Unknown;
                }
                expr.look_at_operands(|operand| inquires = inquires || self.answer(operand) != Answer::Unknown);
                if inquires { Answer::Inquires } else { Answer::Unknown }
            }
        })
    }

    /// The same for what may be asked for many times, or from within itself.
    fn recall(&mut self, expr: &'a Expr) -> Answer {
        if let Some(answer) = self.answers.get(&expr.address()) {
            return *answer;
        }
        self.answers.insert(expr.address(), Answer::Unknown);
        let answer = self.answer(expr);
        self.answers.insert(expr.address(), answer);
        answer
    }

    fn report(&mut self, failure: &Error, span: Span) {
        let Some((lint, region)) = lint(failure).zip(self.subject.program.sources.region(span)) else { return };
        self.missing.reached.insert(span);
        if self.warned.contains(&(&region.location.source.name, region.location.offset)) {
            return;
        }
        let help = match lint {
            Lint::MissingInstruction => {
                "the run fails if it gets here: add an xsl:fallback, or ask element-available()"
            }
            _ => "the run fails if it gets here: ask function-available() first",
        };
        let finding = Finding::new(lint, failure.message().to_owned(), Some(region), Scope::Anywhere);
        self.missing.findings.push(finding.with_help(help));
    }
}

/// Whether an expression is, or has among its steps, `error()` or a message that may terminate.
fn terminates(expr: &Expr) -> bool {
    let goes_on = |flag: &Expr| {
        let text = flag.unconverted().as_constant().and_then(|value| value.single()?.string_value().ok());
        text.is_some_and(|text| boolean(&text) == Some(false))
    };
    expr.listed_values().iter().any(|step| {
        step.as_call_of(Intrinsic::Error).is_some()
            || step.as_call_of(Intrinsic::Message).is_some_and(|message| !goes_on(&message.arguments[1]))
    })
}
