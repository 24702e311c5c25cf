//! The surroundings of an expression: what becomes of its result.

use super::places::{instruction_at, is_at_brace};
use super::reasons::Consumer;
use crate::ir::{Draft, DynamicVariable, Expr, Intrinsic, Kind, Role, RoutineId, StaticType};
use crate::model::NodeKind;

#[derive(Clone, Copy)]
pub struct Position<'a> {
    /// The routine, which may be an inline function.
    pub owner: RoutineId,
    /// The compiler has made a function of this code, for a built-in that waits for it.
    pub is_in_callback: bool,
    /// It is in an inline function that is kept for later, rather than handed to a built-in.
    pub is_deferred: bool,
    pub consumer: Option<Consumer<'a>>,
    /// An `xsl:value-of`, a text value template or an `xsl:copy-of` around it.
    pub wrapper: Option<&'a Expr>,
    /// Whether it would be in tail position, but for the wrapper and the variable that holds it.
    pub is_last: bool,
    /// Whether the routine's result takes in all of it, instead of summing it up or choosing from it.
    pub is_kept: bool,
    pub detour: Option<Detour>,
    /// The map of tunnel parameters, if the routine adds to it.
    pub tunnel: Option<&'a Expr>,
}

/// A form on the way to a tail position at which other engines stop looking.
#[derive(Clone, Copy)]
pub enum Detour {
    AfterItems,
    Catch,
    Or,
    Check,
}

impl<'a> Position<'a> {
    pub fn body_of(owner: RoutineId) -> Self {
        let (consumer, wrapper, detour, tunnel) = (None, None, None, None);
        Self {
            owner,
            is_in_callback: false,
            is_deferred: false,
            consumer,
            wrapper,
            is_last: true,
            is_kept: true,
            detour,
            tunnel,
        }
    }

    /// That of the operand at `place`, given that this is the position of `form`.
    pub fn within(self, draft: &Draft, form: &'a Expr, place: usize) -> Self {
        let makes_its_text =
            self.wrapper.is_some() && form.as_call_of(Intrinsic::SimpleContent).is_some() && place == 0;
        if makes_its_text || wraps(draft, form, place) {
            let consumer = self.consumer.filter(|_| self.wrapper.is_some()).or(Some(Consumer { form, place }));
            return Self { consumer, wrapper: self.wrapper.or(Some(form)), ..self };
        }
        let is_branch = matches!(form.kind, Kind::If(_) | Kind::Let(_)) && place > 0;
        Self {
            consumer: if is_branch { self.consumer } else { Consumer::of(form, place, self.consumer) },
            is_last: self.is_last && (is_branch || self.stays_last(form, place)),
            is_kept: self.is_kept && (is_branch || keeps(form, place)),
            detour: self.detour.or_else(|| detour(form, place)),
            tunnel: match &form.kind {
                Kind::Bind(bind) if bind.dynamic == DynamicVariable::Tunnel && place > 0 => Some(&bind.value),
                _ => self.tunnel,
            },
            ..self
        }
    }

    fn stays_last(self, form: &Expr, place: usize) -> bool {
        match &form.kind {
            Kind::Convert(_) => true,
            Kind::Bind(_) | Kind::Try(_) => place > 0,
            // A wrapper around several operands does more than pass the last one on.
            Kind::Sequence(operands) | Kind::And(operands) | Kind::Or(operands) => {
                place + 1 == operands.len() && self.wrapper.is_none()
            }
            // The temporary document of a variable, which the wrapper takes apart again.
            Kind::Document(_) => self.wrapper.is_some(),
            _ => false,
        }
    }
}

/// Whether the form is, or is all that the optimiser has left of, a copy or the making of a text node.
pub fn wraps(draft: &Draft, form: &Expr, place: usize) -> bool {
    let is_value_of = || instruction_at(draft, form.span).is_some_and(|name| name.ends_with("value-of"));
    match &form.kind {
        Kind::Leaf(leaf) => leaf.kind == NodeKind::Text,
        Kind::DeepCopy(_) => true,
        Kind::Cast(_) => is_value_of() || is_at_brace(draft, form.span),
        Kind::ItemAt(_) => is_value_of(),
        Kind::CallBuiltin(call) => place == 0 && !call.is(Intrinsic::Concat) && is_value_of(),
        _ => false,
    }
}

fn keeps(form: &Expr, place: usize) -> bool {
    use Intrinsic::{Concat, NewArray, NewMap, SimpleContent};
    match &form.kind {
        Kind::Sequence(_) | Kind::For(_) | Kind::Convert(_) | Kind::Document(_) | Kind::Memoize(_) => true,
        Kind::Bind(_) | Kind::Element(_) | Kind::Leaf(_) | Kind::ShallowCopy(_) => place > 0,
        Kind::CallBuiltin(call) => {
            matches!(call.properties.intrinsic, Some(Concat | NewArray | NewMap | SimpleContent))
        }
        _ => false,
    }
}

fn detour(form: &Expr, place: usize) -> Option<Detour> {
    match &form.kind {
        Kind::Sequence(_) if place > 0 => Some(Detour::AfterItems),
        Kind::Try(_) => Some(Detour::Catch),
        Kind::Convert(it) if !matches!(it.check.role, Role::Result(_)) => Some(Detour::Check),
        // The pass for tail calls writes `a or b` as a conditional, whose `true()` is in the place of the whole.
        Kind::If(it) if it.then.span == form.span && it.then.inferred == StaticType::BOOLEAN => Some(Detour::Or),
        _ => None,
    }
}
