//! Function calls, references to functions and inline functions.

use std::ops::RangeInclusive;
use std::sync::Arc;

use super::{Compiler, OPTIONAL_ATOMIC, checked, converted, is_unresolved};
use crate::ir::{Call, Expr, Kind, Lambda, RoutineId, Span, ValueCall, Variable, Warning};
use crate::model::{
    AtomicType, Error, ErrorKind, Function, ItemType, Occurrence, QName, Result, Sequence, SequenceType,
};
use crate::model::{Signature, ns};
use crate::xpath::builtins::{Found, is_later_than_xslt1};
use crate::xpath::suggestion::suggest;
use crate::xpath::syntax::{Form, InlineFunction, SingleType, Syntax};

/// A reference to `fn:concat` has a variable for each argument, so its arity costs memory that its text does not.
const GREATEST_ARITY: usize = 1 << 20;

/// What a name and an arity stand for.
#[derive(Clone, Copy)]
enum Callee<'a> {
    Routine(RoutineId),
    /// One that the host language lowers.
    Intrinsic,
    Builtin(Found<'a>),
    Constructor(SingleType),
    Boolean(bool),
    Position,
    Last,
    /// `fn:function-lookup`, which needs the names in scope.
    Lookup,
}

impl<'a> Compiler<'a> {
    fn resolve(&mut self, name: &QName, arity: usize) -> Option<Callee<'a>> {
        if let Some(routine) = self.scope.function(name, arity) {
            return Some(Callee::Routine(routine));
        }
        let xslt1 = self.context.static_context.xslt1;
        match (name.uri(), name.local(), arity) {
            _ if xslt1 && is_later_than_xslt1(name) => None,
            _ if self.scope.has_intrinsic(name, arity) => Some(Callee::Intrinsic),
            (ns::FN, "true", 0) => Some(Callee::Boolean(true)),
            (ns::FN, "false", 0) => Some(Callee::Boolean(false)),
            (ns::FN, "position", 0) => Some(Callee::Position),
            (ns::FN, "last", 0) => Some(Callee::Last),
            (ns::FN, "function-lookup", 2) => Some(Callee::Lookup),
            (ns::XS, local, 1) => SingleType::from_name(local).map(Callee::Constructor),
            (uri, local, _) => self.context.builtins.find(uri, local, arity, xslt1).map(Callee::Builtin),
        }
    }

    pub(super) fn static_call(&mut self, name: &QName, arguments: &[Syntax], span: Span) -> Result<Expr> {
        if arguments.iter().any(is_placeholder) {
            let function = self.function_reference(name, arguments.len(), span);
            let function = function.or_else(|error| self.context.stand_in(self.context.located(error, span), span))?;
            return self.dynamic_call(function, arguments, span);
        }
        if let Some(function) = self.scope.function_item(name, arguments.len()) {
            let function = self.extension(function, span)?;
            return self.dynamic_call(function, arguments, span);
        }
        let callee = self.resolve(name, arguments.len());
        let arguments = self.lower_all(arguments)?;
        match callee {
            Some(callee) => self.call(callee, name, arguments, span),
            None if is_unresolved(name) => Ok(Expr::empty(span)),
            None if self.scope.defers_unknown_functions() => {
                Ok(Expr::new(Kind::Fail(self.unavailable_function(name, arguments.len(), span)), span))
            }
            None => Err(self.unknown_function(name, arguments.len())),
        }
    }

    /// A function item of the scope, closed over the context item if it reads that.
    fn extension(&mut self, function: Function, span: Span) -> Result<Expr> {
        let reads_context = function.as_native().is_some_and(|native| native.reads_context);
        self.context.draft.names_effects |= function.as_native().is_some_and(|native| native.has_effects);
        let (function, [item, ..]) = (Expr::constant(function, span), self.context.focus_arguments(span));
        if reads_context { self.context.call("op:in-context", vec![function, item], span) } else { Ok(function) }
    }

    fn call(&mut self, callee: Callee, name: &QName, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        match callee {
            Callee::Routine(routine) => Ok(self.context.call_routine(routine, arguments, span)),
            Callee::Intrinsic => self.scope.intrinsic(&mut self.context, name, arguments, span),
            Callee::Builtin(builtin) => self.context.call_builtin(builtin, arguments, span),
            Callee::Constructor(target) => {
                self.cast(arguments.pop().unwrap_or_else(|| Expr::empty(span)), target, span)
            }
            Callee::Boolean(value) => Ok(Expr::constant(value, span)),
            Callee::Position => Ok(self.context.read_focus(|focus| focus.position, span)),
            Callee::Last => Ok(self.context.read_focus(|focus| focus.size, span)),
            Callee::Lookup => self.function_lookup(arguments, span),
        }
    }

    pub(super) fn dynamic_call(&mut self, function: Expr, arguments: &[Syntax], span: Span) -> Result<Expr> {
        let given = self.lower_all(arguments.iter().filter(|argument| !is_placeholder(argument)))?;
        if given.len() == arguments.len() {
            return Ok(Expr::new(Kind::CallValue(Box::new(ValueCall { function, arguments: given })), span));
        }
        let holes = (0_i64..).zip(arguments).filter(|(_, argument)| is_placeholder(argument));
        let holes = Expr::constant(holes.map(|(place, _)| place).collect::<Sequence>(), span);
        let required = SequenceType { item: ItemType::Function(None), occurrence: Occurrence::One };
        let function = checked(function, required, "XPTY0004", "what is called");
        self.context.call_converted("op:partial", [function, holes].into_iter().chain(given).collect(), span)
    }

    pub(super) fn function_reference(&mut self, name: &QName, arity: usize, span: Span) -> Result<Expr> {
        if let Some(function) = self.scope.function_item(name, arity) {
            return self.extension(function, span);
        }
        if is_unresolved(name) {
            return Ok(Expr::empty(span));
        }
        let callee = self.resolve(name, arity).ok_or_else(|| self.unknown_function(name, arity))?;
        if let Callee::Routine(routine) = callee {
            return Ok(Expr::new(Kind::Closure(Call { routine, arguments: Box::default() }), span));
        }
        if arity > GREATEST_ARITY {
            return Err(Error::compile("FOAR0002", format!("a function can have {GREATEST_ARITY} parameters at most")));
        }
        let parameters = self.new_variables(arity);
        let arguments = parameters.iter().map(|parameter| Expr::local(*parameter, span)).collect();
        let body = match self.scope.intrinsic_reference_error(name) {
            Some(error) if matches!(callee, Callee::Intrinsic) => Expr::new(Kind::Fail(error), span),
            _ => self.call(callee, name, arguments, span)?,
        };
        let name = match callee {
            Callee::Builtin(builtin) => builtin.declaration.name.clone(),
            _ if name.uri() == ns::FN => QName::new("fn", ns::FN, name.local()),
            _ => name.clone(),
        };
        let signature = Arc::new(signature(callee, arity));
        let lambda = Lambda { name: Some(name), is_user_defined: false, signature, parameters, body };
        Ok(Expr::new(Kind::Lambda(Box::new(lambda)), span))
    }

    pub(super) fn inline_function(&mut self, function: &InlineFunction, span: Span) -> Result<Expr> {
        let parameters = self.new_variables(function.parameters.len());
        let body = self.under(None, |this| this.with_variables(&function.parameters, &parameters, &function.body))?;
        let body = converted(body, function.signature.result.clone(), "the result of an inline function");
        let lambda =
            Lambda { name: None, is_user_defined: true, signature: function.signature.clone(), parameters, body };
        Ok(Expr::new(Kind::Lambda(Box::new(lambda)), span))
    }

    fn new_variables(&mut self, count: usize) -> Vec<Variable> {
        (0..count).map(|_| self.context.draft.variable()).collect()
    }

    /// The error of a call that may be meant for another processor. One that looks like a slip gets a warning too.
    #[cold]
    fn unavailable_function(&mut self, name: &QName, arity: usize, span: Span) -> Error {
        if name.uri() != ns::FN {
            return Error::dynamic("XTDE1425", format!("the extension function {name}() is not available"));
        }
        let error = self.context.located(self.unknown_function(name, arity), span);
        if error.help().is_some() || self.context.builtins.has(name, None, false) {
            self.context.draft.warnings.push(Warning::postponed(error.clone()));
        }
        // Or a pattern that has it would silently fail to match.
        error.with_kind(ErrorKind::Dynamic).uncatchable()
    }

    #[cold]
    fn unknown_function(&self, name: &QName, arity: usize) -> Error {
        let xslt1 = self.context.static_context.xslt1;
        if xslt1 && is_later_than_xslt1(name) && self.context.builtins.has(name, None, false) {
            return Error::compile("XPST0017", format!("XSLT 1.0 has no function {}", written(name)));
        }
        let builtins = self.context.builtins;
        let own = self.scope.function_arities(name).into_iter().map(|arity| arity..=arity);
        let mut arities: Vec<_> = builtins.arities(name, xslt1).chain(own).collect();
        arities.sort_by_key(|arities| *arities.start());
        arities.dedup();
        if !arities.is_empty() {
            let noun = if arities == [1..=1] { "argument" } else { "arguments" };
            let allowed = arities.iter().map(describe_arities).collect::<Vec<_>>().join(" or ");
            let message = format!("{} takes {allowed} {noun}, not {arity}", written(name));
            return Error::compile("XPST0017", message).about(name);
        }
        let error = Error::compile("XPST0017", format!("there is no function {}", written(name)));
        let is_standard = matches!(name.uri(), ns::FN | ns::XS | ns::MAP | ns::ARRAY | ns::MATH);
        let error = if is_standard { error.about(name) } else { error.for_want_of(name) };
        if !self.context.draft.errors.wants_suggestions() {
            return error;
        }
        let declared = self.scope.function_names();
        let known: Vec<_> =
            builtins.all().map(|(name, _)| name).chain(declared.into_iter().map(|(name, _)| name)).collect();
        suggest(error, name, known.iter().map(|name| (name.local(), written(name))))
    }
}

fn is_placeholder(argument: &Syntax) -> bool {
    matches!(argument.form, Form::Placeholder)
}

fn signature(callee: Callee, arity: usize) -> Signature {
    let one = |atomic| SequenceType::atomic(atomic, Occurrence::One);
    let (parameters, result) = match callee {
        Callee::Builtin(Found { declaration, .. }) => {
            (declaration.types().take(arity).cloned().collect(), declaration.result.clone())
        }
        Callee::Constructor(target) => {
            (vec![OPTIONAL_ATOMIC], SequenceType::atomic(target.atomic, Occurrence::new(true, target.is_list)))
        }
        Callee::Boolean(_) => (Vec::new(), one(AtomicType::Boolean)),
        Callee::Position | Callee::Last => (Vec::new(), one(AtomicType::Integer)),
        Callee::Lookup => return super::lookup::signature(),
        Callee::Routine(_) | Callee::Intrinsic => (vec![SequenceType::ANY; arity], SequenceType::ANY),
    };
    Signature { parameters, result }
}

/// The name as a call would have it.
fn written(name: &QName) -> String {
    if name.uri() == ns::FN { format!("{}()", name.local()) } else { format!("{name}()") }
}

fn describe_arities(arities: &RangeInclusive<usize>) -> String {
    match (*arities.start(), *arities.end()) {
        (least, usize::MAX) => format!("at least {least}"),
        (least, most) if least == most => least.to_string(),
        (least, most) if least + 1 == most => format!("{least} or {most}"),
        (least, most) => format!("{least} to {most}"),
    }
}
