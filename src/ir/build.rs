//! Short ways to write the commonest expressions.

use std::borrow::Borrow;
use std::sync::Arc;

use super::{Bind, Chain, Check, Convert, DynamicVariable, Expr, Focus, If, Kind, Lambda, Let, Loop, LoopOrigin, Span};
use super::{BuiltinCall, Evaluation, Intrinsic, StaticType, Variable};
use crate::model::atomic::Arithmetic;
use crate::model::{AtomicType, Occurrence, Sequence, SequenceType, Signature};

impl Expr {
    pub fn new(kind: Kind, span: Span) -> Self {
        Self { kind, span, inferred: StaticType::ANY, tail: false }
    }

    pub fn constant(value: impl Into<Sequence>, span: Span) -> Self {
        Self::new(Kind::Constant(value.into()), span)
    }

    pub fn empty(span: Span) -> Self {
        Self::constant(Sequence::EMPTY, span)
    }

    pub fn local(variable: Variable, span: Span) -> Self {
        Self::new(Kind::Local(variable), span)
    }

    /// Reads one of the variables of a `Focus`, which may be absent.
    pub fn present(variable: Variable, span: Span) -> Self {
        Self::new(Kind::Present(Box::new(Self::local(variable, span))), span)
    }

    pub fn conditional(condition: Self, then: Self, otherwise: Self, span: Span) -> Self {
        Self::new(Kind::If(Box::new(If { condition, then, otherwise })), span)
    }

    pub fn let_in(variable: Variable, value: Self, body: Self) -> Self {
        let span = value.span;
        Self::new(Kind::Let(Box::new(Let { variable, value, body, evaluation: Evaluation::Eager })), span)
    }

    pub fn bind(dynamic: DynamicVariable, value: Self, body: Self) -> Self {
        let span = body.span;
        Self::new(Kind::Bind(Box::new(Bind { dynamic, value, body })), span)
    }

    /// An anonymous function that checks no types.
    pub fn lambda(parameters: Vec<Variable>, body: Self) -> Self {
        let signature = Signature { parameters: vec![SequenceType::ANY; parameters.len()], result: SequenceType::ANY };
        let span = body.span;
        let lambda = Lambda { name: None, is_user_defined: false, signature: Arc::new(signature), parameters, body };
        Self::new(Kind::Lambda(Box::new(lambda)), span)
    }

    /// `self operator right`. A long sum stays one flat chain.
    pub fn arithmetic(mut self, operator: Arithmetic, right: Self, is_compatible: bool, span: Span) -> Self {
        if let Kind::Arithmetic(chain) = &mut self.kind
            && chain.is_compatible == is_compatible
        {
            chain.rest.push((operator, right));
            return self;
        }
        Self::new(Kind::Arithmetic(Box::new(Chain { first: self, rest: vec![(operator, right)], is_compatible })), span)
    }

    pub fn converted(self, check: impl Borrow<Check> + Into<Arc<Check>>) -> Self {
        if check.borrow().required == SequenceType::ANY {
            return self;
        }
        let (check, span) = (check.into(), self.span);
        Self::new(Kind::Convert(Box::new(Convert { value: self, check })), span)
    }

    pub fn with_span(mut self, span: Span) -> Self {
        self.span = span;
        self
    }

    /// The expression under any conversions.
    pub fn unconverted(&self) -> &Self {
        let mut expr = self;
        while let Kind::Convert(convert) = &expr.kind {
            expr = &convert.value;
        }
        expr
    }

    /// The expression under any `Force`.
    pub fn unforced(&self) -> &Self {
        let mut expr = self;
        while let Kind::Force(operands) = &expr.kind {
            expr = &operands[1];
        }
        expr
    }

    /// Whether the value may be an error that this expression has deferred.
    pub fn is_deferred(&self) -> bool {
        match &self.kind {
            Kind::Bind(bind) => bind.body.is_deferred(),
            kind => matches!(kind, Kind::Defer(_)),
        }
    }

    /// Puts the expression within another that has the same value.
    pub fn wrap(&mut self, wrapper: impl FnOnce(Self) -> Self) {
        let (inferred, tail) = (self.inferred, self.tail);
        *self = wrapper(self.take());
        (self.inferred, self.tail) = (inferred, tail);
    }

    /// Tells it from all others for as long as it is not moved. An operand's box keeps it still.
    pub fn address(&self) -> usize {
        std::ptr::from_ref(self).addr()
    }

    /// The expression under a conversion that only atomizes.
    pub fn unatomized(&self) -> &Self {
        let atomic = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::Any);
        match &self.kind {
            Kind::Convert(convert) if convert.check.required == atomic => &convert.value,
            _ => self,
        }
    }

    /// The operands of `(a, b, c)`, or else the expression alone. A conversion that only atomizes is left out.
    pub fn listed_values(&self) -> &[Self] {
        let list = self.unatomized();
        if let Kind::Sequence(operands) = &list.kind { operands } else { std::slice::from_ref(list) }
    }

    /// The call, if this is one of that built-in.
    pub fn as_call_of(&self, intrinsic: Intrinsic) -> Option<&BuiltinCall> {
        if let Kind::CallBuiltin(call) = &self.kind
            && call.is(intrinsic)
        {
            Some(call)
        } else {
            None
        }
    }

    /// Moves the expression out, leaving an empty sequence.
    pub fn take(&mut self) -> Self {
        std::mem::replace(self, Self::empty(self.span))
    }

    pub fn as_constant(&self) -> Option<&Sequence> {
        if let Kind::Constant(value) = &self.kind { Some(value) } else { None }
    }

    pub fn as_local(&self) -> Option<Variable> {
        if let Kind::Local(variable) = self.kind { Some(variable) } else { None }
    }
}

impl Loop {
    /// A loop whose body has each item of `source` as its focus.
    pub fn focused(source: Expr, focus: Focus, body: Expr) -> Self {
        Self {
            source,
            item: focus.item,
            position: Some(focus.position),
            size: Some(focus.size),
            body,
            joins: Vec::new(),
            origin: LoopOrigin::Written,
        }
    }

    /// A loop that binds one variable and leaves the focus alone.
    pub fn binding(source: Expr, item: Variable, body: Expr) -> Self {
        Self { source, item, position: None, size: None, body, joins: Vec::new(), origin: LoopOrigin::Written }
    }

    /// The `For` of a loop that is not as its author wrote it.
    pub fn with_origin(self, origin: LoopOrigin, span: Span) -> Expr {
        Expr::new(Kind::For(Box::new(Self { origin, ..self })), span)
    }
}

impl Focus {
    pub fn variables(self) -> [Variable; 3] {
        [self.item, self.position, self.size]
    }

    /// The three arguments that pass on a focus, empty if it is absent.
    pub fn arguments(focus: Option<Self>, span: Span) -> [Expr; 3] {
        match focus {
            Some(focus) => focus.variables().map(|variable| Expr::local(variable, span)),
            None => [span; 3].map(Expr::empty),
        }
    }
}
