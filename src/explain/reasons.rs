//! Why a call is or is not a tail call, in the author's terms.

use super::places::{instruction_at, word_at};
use super::position::wraps;
use super::short_name;
use crate::ir::{Chain, Draft, Expr, Intrinsic, Kind, Leaf, RoutineKind, Search};
use crate::model::NodeKind;
use crate::model::atomic::Arithmetic;

pub const DROPPED: &str = "nothing uses its result, or its branch is never taken";

pub fn tail(call: &Expr) -> &'static str {
    match &call.kind {
        Kind::Apply(apply) if matches!(apply.search, Search::All) => "nothing is left to do after the last item",
        _ => "nothing is left to do after it",
    }
}

/// The form that waits for a result, which reaches it as the operand at `place`.
#[derive(Clone, Copy)]
pub struct Consumer<'a> {
    pub form: &'a Expr,
    pub place: usize,
}

impl<'a> Consumer<'a> {
    /// What waits for an operand of `form`, given what waits for `form`. This only chooses what to speak of.
    pub fn of(form: &'a Expr, place: usize, outer: Option<Self>) -> Option<Self> {
        let own = Some(Self { form, place });
        match &form.kind {
            Kind::Convert(_) => outer,
            Kind::Bind(_) | Kind::Try(_) if place > 0 => outer,
            Kind::Sequence(operands) if place + 1 == operands.len() => outer,
            // The author thinks of these as a part of what is around them.
            Kind::Sequence(_) | Kind::Document(_) | Kind::DocumentOrder(_) | Kind::Closure(_) => outer.or(own),
            Kind::CallBuiltin(call) if call.is(Intrinsic::SimpleContent) => outer.or(own),
            _ => own,
        }
    }

    pub fn reason(self, draft: &Draft) -> String {
        let Self { form, place } = self;
        let instruction = instruction_at(draft, form.span);
        let construct = |otherwise: &str| instruction.clone().unwrap_or_else(|| otherwise.into());
        let inside = |otherwise| format!("it is inside {}", construct(otherwise));
        let is = |predicate: &str| format!("its result is {predicate}");
        let argument_of = |function: &str| is(&format!("an argument of {}()", function.trim_start_matches("fn:")));
        let bound_to = |variable| draft.name_of(variable).map(|name| is(&format!("bound to ${name}")));
        let specific = match &form.kind {
            Kind::Cast(_) | Kind::ItemAt(_) | Kind::CallBuiltin(_) if wraps(draft, form, place) => {
                Some(is("made into a new text node"))
            }
            Kind::Let(binding) => bound_to(binding.variable),
            Kind::If(_) => Some(is("tested as a condition")),
            Kind::Sequence(_) => Some("more of the result comes after it".into()),
            Kind::Try(_) => Some(inside("xsl:try") + ", which must stay to catch its errors"),
            Kind::Memoize(_) => Some(is("stored in the function's cache")),
            Kind::Bind(_) => Some(is("passed as a tunnel parameter, or sets the context of other instructions")),
            Kind::For(_) | Kind::Filter(_) if place == 0 => Some(is("gone through item by item")),
            Kind::For(_) => Some(inside("a loop (for, some, every, ! or /)") + ", which goes on to the next item"),
            Kind::Filter(_) => Some("it is inside a predicate".into()),
            Kind::Iterate(iterate) => match iterate.parameters.get(place) {
                Some((variable, _)) if instruction.is_some() => bound_to(*variable),
                Some(_) => Some(argument_of("fold-left")),
                None if place == iterate.parameters.len() => Some(is("gone through item by item")),
                None => Some(inside("fold-left()")),
            },
            Kind::NextIteration(values) if instruction.is_some() => bound_to(values[place].0),
            Kind::NextIteration(_) => Some(is("the next total of fold-left()")),
            Kind::Break(_) => Some(inside("xsl:break")),
            Kind::Call(call) => Some(match &draft.program[call.routine] {
                callee if callee.kind == RoutineKind::Function => argument_of(&short_name(callee)),
                callee => is(&format!("passed to {}", callee.label)),
            }),
            Kind::CallValue(_) => Some(is(if place == 0 { "called in turn" } else { "an argument of a dynamic call" })),
            Kind::Apply(_) if place == 0 => Some(is("what templates are applied to")),
            Kind::Apply(_) => Some(is("passed to a template rule")),
            Kind::CallBuiltin(call) => match call.properties.intrinsic {
                Some(Intrinsic::Concat) => Some(is("joined to a string")),
                Some(Intrinsic::IsVacuous) => Some(is("held back for xsl:on-empty or xsl:on-non-empty")),
                _ if instruction.is_some() => None,
                _ if call.is_hidden() => call.properties.phrase.map(is),
                _ => Some(argument_of(call.name)),
            },
            Kind::Arithmetic(chain) => Some(is(&calculated(draft, chain, place))),
            Kind::Compare(it) => {
                let other = draft.print_simple(if place == 0 { &it.right } else { &it.left });
                Some(is(&format!("compared with {}", other.as_deref().unwrap_or(ANOTHER))))
            }
            Kind::And(operands) if operands.len() == 1 => Some(is("turned into a boolean")),
            Kind::And(_) => Some(is("an operand of `and`")),
            Kind::Or(_) => Some(is("an operand of `or`")),
            Kind::Not(_) => Some(argument_of("not")),
            Kind::Count(_) => Some(argument_of("count")),
            Kind::Exists(_) => Some(is("tested for being empty")),
            Kind::Range(_) => Some(is("an operand of `to`")),
            // A pattern asks whether its predicate is a position.
            Kind::InstanceOf(_) if word_at(draft, form.span).is_none_or(|word| word != "instance") => {
                Some("it is inside a predicate".into())
            }
            Kind::InstanceOf(it) => Some(is(&format!("tested for being {}", it.1))),
            Kind::Cast(it) => Some(is(&format!("cast to {}", it.target))),
            Kind::Castable(_) => Some(is("an operand of `castable as`")),
            Kind::Step(_) | Kind::DocumentOrder(_) => Some(is("used in a path")),
            Kind::ItemAt(_) | Kind::Window(_) if place == 0 => Some(is("used as a position")),
            Kind::ItemAt(_) | Kind::Window(_) | Kind::LastItem(_) => Some(is("filtered by position")),
            Kind::Element(_) | Kind::Leaf(_) if place == 0 => Some(is("the name of a new node")),
            Kind::Element(it) => Some(match draft.print_simple(&it.name) {
                Some(name) if it.name.as_constant().is_some() => format!("it is the content of <{name}>"),
                _ => "it is the content of xsl:element".into(),
            }),
            Kind::Leaf(leaf) => Some(is(&made_into(draft, leaf))),
            Kind::ShallowCopy(_) if place > 0 => Some("it is the content of xsl:copy".into()),
            Kind::ShallowCopy(_) | Kind::DeepCopy(_) => Some(is(&format!("copied by {}", construct("xsl:copy-of")))),
            Kind::Document(_) => Some("it is the content of a new document node".into()),
            Kind::ResultDocument(_) => Some(inside("xsl:result-document")),
            _ => None,
        };
        specific.unwrap_or_else(|| is(&format!("used by {}", construct("the expression around it"))))
    }
}

const ANOTHER: &str = "another value";

fn calculated(draft: &Draft, chain: &Chain, place: usize) -> String {
    let Some((operator, right)) = chain.rest.get(place.saturating_sub(1)) else { return "used in arithmetic".into() };
    let other = match place {
        0 => draft.print_simple(right),
        1 => draft.print_simple(&chain.first),
        _ => None,
    };
    let other = other.as_deref().unwrap_or(ANOTHER);
    match (operator, place) {
        (Arithmetic::Add, _) => format!("added to {other}"),
        (Arithmetic::Multiply, _) => format!("multiplied by {other}"),
        (Arithmetic::Subtract, 0) => format!("reduced by {other}"),
        (Arithmetic::Subtract, _) => format!("subtracted from {other}"),
        (_, 0) => format!("divided by {other}"),
        (_, _) => format!("the divisor of {other}"),
    }
}

fn made_into(draft: &Draft, leaf: &Leaf) -> String {
    match (leaf.kind, leaf.name.as_constant().and_then(|_| draft.print_simple(&leaf.name))) {
        (NodeKind::Attribute, Some(name)) => format!("the value of the attribute {name}"),
        (kind, _) => format!("made into a new {} node", kind.keyword()),
    }
}
