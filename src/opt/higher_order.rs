//! Functions that are written where they are used: in a built-in's loop, or where a type is required of them.
//!
//! Both rewrites come before the function's body is simplified, so that its parameters get types.

use std::mem;
use std::sync::Arc;

use super::simplify::Simplifier;
use crate::ir::{
    Call, Check, Conversion, Expr, Intrinsic, Iterate, Kind, Loop, Role, RoutineKind, Span, StaticType, Variable,
};
use crate::model::{AtomicType, ItemType, Occurrence, SequenceType};

impl Simplifier<'_> {
    /// Turns `for-each`, `filter` or `fold-left` with a known function into a loop, which needs no function item.
    pub fn inline_loop(&mut self, expr: &mut Expr) -> Option<()> {
        let (Kind::CallBuiltin(call), span) = (&mut expr.kind, expr.span) else { return None };
        expr.kind = match (call.properties.intrinsic?, call.arguments.as_mut_slice()) {
            // A profile counts only a fold's inline function as a loop.
            (intrinsic, [.., function])
                if self.is_profiled
                    && !(intrinsic == Intrinsic::FoldLeft
                        && matches!(function.unconverted().kind, Kind::Lambda(_))) =>
            {
                return None;
            }
            (Intrinsic::ForEach, [source, function]) => {
                let item = self.new_variable(StaticType::NEVER);
                let body = self.apply(function, &[(item, "an item given to the function of for-each()")], span)?;
                Kind::For(Box::new(Loop::binding(source.take(), item, body)))
            }
            (Intrinsic::Filter, [source, function]) => {
                let item = self.new_variable(StaticType::NEVER);
                let body = self.apply(function, &[(item, "an item given to the function of filter()")], span)?;
                let boolean = SequenceType::atomic(AtomicType::Boolean, Occurrence::One);
                Kind::Filter(Box::new(Loop::binding(source.take(), item, checked_result(body, &boolean))))
            }
            (Intrinsic::FoldLeft, [source, zero, function]) => {
                let [total, item] = [(); 2].map(|()| self.new_variable(StaticType::NEVER));
                let arguments = [
                    (total, "the total given to the function of fold-left()"),
                    (item, "an item given to the function of fold-left()"),
                ];
                let step = Kind::NextIteration(vec![(total, self.apply(function, &arguments, span)?)]);
                let (each, completion) =
                    (Loop::binding(source.take(), item, Expr::new(step, span)), Expr::local(total, span));
                Kind::Iterate(Box::new(Iterate { parameters: vec![(total, zero.take())], each, completion }))
            }
            _ => return None,
        };
        Some(())
    }

    /// What calling an inline or a named function on some variables does. Each has the words for a wrong value.
    fn apply(&mut self, function: &mut Expr, arguments: &[(Variable, &'static str)], span: Span) -> Option<Expr> {
        let converted = |types: &[SequenceType]| {
            let convert = |((variable, role), required): (&(Variable, &'static str), &SequenceType)| {
                Expr::local(*variable, span).converted(Check::new(required.clone(), "XPTY0004", Role::Other(role)))
            };
            (types.len() == arguments.len()).then(|| Vec::from_iter(arguments.iter().zip(types).map(convert)))
        };
        let function = if let Kind::Convert(convert) = &mut function.kind { &mut convert.value } else { function };
        match &mut function.kind {
            Kind::Lambda(lambda) if !self.sees_dynamic_variables(&lambda.body) => {
                let values = converted(&lambda.signature.parameters)?;
                self.draft
                    .name_after(&Vec::from_iter(arguments.iter().map(|(variable, _)| *variable)), &lambda.parameters);
                Some(bound(&lambda.parameters, values, lambda.body.take()))
            }
            Kind::Closure(Call { routine, arguments: captures }) if captures.is_empty() => {
                let arguments = converted(&self.draft.program[*routine].signature.parameters)?.into();
                Some(Expr::new(Kind::Call(Call { routine: *routine, arguments }), span))
            }
            _ => None,
        }
    }

    /// A function starts with them unset, and the body of a loop would not.
    fn sees_dynamic_variables(&self, body: &Expr) -> bool {
        let mut sees = false;
        body.walk(&mut |expr| {
            let calls_template =
                matches!(&expr.kind, Kind::Call(call) if self.draft.program[call.routine].kind == RoutineKind::Template);
            sees |= calls_template || expr.dynamic_variables() != 0;
        });
        sees
    }

    /// Gives an inline function the signature that it would be coerced to, and the conversions that the wrapper would do.
    pub fn coerce_inline_function(&mut self, expr: &mut Expr) -> Option<()> {
        let (Kind::Convert(convert), span) = (&mut expr.kind, expr.span) else { return None };
        let (Check { required, conversion, .. }, Kind::Lambda(lambda)) = (&*convert.check, &mut convert.value.kind)
        else {
            return None;
        };
        let ItemType::Function(Some(wanted)) = &required.item else { return None };
        let arity = lambda.parameters.len();
        if *conversion != Conversion::Function || !required.occurrence.allows(1) || wanted.parameters.len() != arity {
            return None;
        }
        // The check of a parameter that nothing reads would be dropped with its variable.
        let mut parameters = lambda.parameters.iter().zip(&lambda.signature.parameters);
        if !parameters.all(|(variable, required)| *required == SequenceType::ANY || lambda.body.reads(*variable)) {
            return None;
        }
        let given = Vec::from_iter((0..arity).map(|_| self.new_variable(StaticType::NEVER)));
        self.draft.name_after(&given, &lambda.parameters);
        let own = mem::replace(&mut lambda.signature, Arc::clone(wanted));
        let values = given.iter().zip(&own.parameters).enumerate().map(|(place, (variable, required))| {
            let role = Role::ItemArgument { place, name: lambda.name.clone(), arity };
            Expr::local(*variable, span).converted(Check::new(required.clone(), "XPTY0004", role))
        });
        let body = bound(&lambda.parameters, values.collect(), lambda.body.take());
        (lambda.parameters, lambda.body) = (given, checked_result(body, &wanted.result));
        *expr = convert.value.take();
        Some(())
    }
}

fn bound(variables: &[Variable], values: Vec<Expr>, body: Expr) -> Expr {
    variables.iter().zip(values).rfold(body, |body, (variable, value)| Expr::let_in(*variable, value, body))
}

fn checked_result(body: Expr, required: &SequenceType) -> Expr {
    body.converted(Check::new(required.clone(), "XPTY0004", Role::Other("the result of a function item")))
}
