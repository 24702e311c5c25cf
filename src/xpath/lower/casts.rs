//! `cast as`, `castable as` and constructor functions.

use super::{Compiler, converted, exists};
use crate::ir::{Cast, Expr, Handler, Kind, Span, Try};
use crate::model::{AtomicType, Occurrence, Result, SequenceType};
use crate::xpath::syntax::SingleType;

const ROLE: &str = "what is cast";

impl Compiler<'_> {
    pub(super) fn cast(&mut self, value: Expr, target: SingleType, span: Span) -> Result<Expr> {
        if !target.is_list {
            return Ok(Expr::new(Kind::Cast(self.atomic_cast(value, target)), span));
        }
        let operand = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::new(target.allows_empty, false));
        let arguments = vec![converted(value, operand, ROLE), Expr::constant(target.atomic.name(), span)];
        self.context.call_converted("op:cast-list", arguments, span)
    }

    pub(super) fn castable(&mut self, value: Expr, target: SingleType, span: Span) -> Result<Expr> {
        if !target.is_list {
            return Ok(Expr::new(Kind::Castable(self.atomic_cast(value, target)), span));
        }
        // The operand is bound outside the `Try`, which must catch only the errors of the cast. No list type is empty.
        let (operand, error) = (self.context.draft.variable(), self.context.draft.variable());
        let body = exists(self.cast(Expr::local(operand, span), target, span)?);
        let handlers = vec![Handler { codes: None, body: Expr::constant(false, span) }];
        let attempt = Expr::new(Kind::Try(Box::new(Try { body, error, handlers })), span);
        let if_empty = Expr::constant(target.allows_empty, span);
        let atomized = converted(value, SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::Any), ROLE);
        let answer = Expr::conditional(exists(Expr::local(operand, span)), attempt, if_empty, span);
        Ok(Expr::let_in(operand, atomized, answer))
    }

    fn atomic_cast(&self, value: Expr, target: SingleType) -> Box<Cast> {
        let static_context = self.context.static_context.clone();
        Box::new(Cast { value, target: target.atomic, allows_empty: target.allows_empty, static_context })
    }
}
