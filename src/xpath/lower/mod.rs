//! Lowers a syntax tree to the core language, resolving its variables and functions.

mod casts;
mod functions;
mod lookup;
mod operators;
mod paths;

use std::ops::Range;

use rustc_hash::FxHashMap;

use super::parse::{self, Fault, Flawed, Parsed};
use super::suggestion::suggest;
use super::syntax::{Binder, Binding, Form, Operator, Syntax};
use super::{Context, Scope};
use crate::ir::{Check, Conversion, Expr, Focus, Kind, Loop, Role, Span, Variable};
use crate::model::atomic::read_xpath1;
use crate::model::{Atomic, AtomicType, Error, Occurrence, QName, Result, SequenceType, stack};

const ONE_ATOMIC: SequenceType = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::One);
const OPTIONAL_ATOMIC: SequenceType = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::Optional);

/// Compiles the expressions in one piece of text.
pub struct Compiler<'a> {
    pub context: Context<'a>,
    scope: &'a mut dyn Scope,
    /// The place of each byte of the text.
    spans: &'a dyn Fn(usize) -> Span,
    /// The variables that the expression itself has in scope.
    locals: FxHashMap<QName, Variable>,
}

impl<'a> Compiler<'a> {
    pub fn new(context: Context<'a>, scope: &'a mut dyn Scope, spans: &'a dyn Fn(usize) -> Span) -> Self {
        Self { context, scope, spans, locals: FxHashMap::default() }
    }

    pub fn compile(&mut self, text: &str) -> Result<Expr> {
        let syntax = self.parse(text)?;
        self.lower(&syntax)
    }

    pub fn parse(&mut self, text: &str) -> Result<Syntax> {
        self.placed(text, parse::flawed_expression(text, &self.context.static_context))
    }

    /// Parses from `start`, which follows a `{`, to the matching `}`, and gives the offset after that too.
    pub fn parse_enclosed(&mut self, text: &str, start: usize) -> Result<(Syntax, usize)> {
        self.placed(text, parse::enclosed(text, start, &self.context.static_context))
    }

    pub fn sequence_type(&mut self, text: &str) -> Result<SequenceType> {
        self.placed(text, parse::sequence_type(text, &self.context.static_context.namespaces))
    }

    pub fn span(&mut self, syntax: &Syntax) -> Span {
        self.stretch(syntax.offset, syntax.extent())
    }

    /// The span of some bytes of the text.
    pub fn span_of(&mut self, bytes: Range<usize>) -> Span {
        self.stretch(bytes.start, bytes)
    }

    fn stretch(&mut self, offset: usize, extent: Range<usize>) -> Span {
        let place = (self.spans)(offset);
        let start = if extent.start == offset { place } else { (self.spans)(extent.start) };
        self.context.draft.program.sources.stretch(start, place, (self.spans)(extent.end))
    }

    fn placed<T>(&mut self, text: &str, parsed: Parsed<Flawed<T>>) -> Result<T> {
        let (parsed, faults) = parsed.map_err(|fault| self.error_of(text, fault))?;
        for fault in faults {
            let error = self.error_of(text, fault);
            self.context.draft.errors.report(error)?;
        }
        Ok(parsed)
    }

    #[cold]
    fn error_of(&mut self, text: &str, fault: Fault) -> Error {
        let span = self.span_of(fault.extent(text));
        self.context.located(fault.error, span)
    }

    #[cold]
    fn recover(&mut self, error: Error, span: Span) -> Result<Expr> {
        let error = self.context.located(error, span);
        self.context.postpone(error, span).or_else(|error| self.context.stand_in(error, span))
    }

    pub fn lower(&mut self, syntax: &Syntax) -> Result<Expr> {
        let span = self.span(syntax);
        let mut lowered =
            stack::guarded(|| self.lower_form(&syntax.form, span)).or_else(|error| self.recover(error, span))?;
        // These are reported at their last part, but an error in their value concerns all of them.
        if matches!(&syntax.form, Form::Path(_) | Form::Step(_) | Form::Filter(_) | Form::Binary(Operator::Map, _))
            && lowered.span != span
        {
            lowered.span = self.context.draft.program.sources.widened(lowered.span, span);
        }
        Ok(lowered)
    }

    /// Lowers the expression under another focus.
    pub fn lower_in(&mut self, focus: impl Into<Option<Focus>>, syntax: &Syntax) -> Result<Expr> {
        self.under(focus.into(), |this| this.lower(syntax))
    }

    fn under<T>(&mut self, focus: Option<Focus>, lower: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.context.focus, focus);
        let lowered = lower(self);
        self.context.focus = outer;
        lowered
    }

    fn lower_all<'s>(&mut self, operands: impl IntoIterator<Item = &'s Syntax>) -> Result<Vec<Expr>> {
        operands.into_iter().map(|operand| self.lower(operand)).collect()
    }

    fn lower_form(&mut self, form: &Form, span: Span) -> Result<Expr> {
        match form {
            // XPath 1.0 has only doubles. A small integer behaves as one, and makes a quicker index.
            Form::Literal(number) if self.context.static_context.xslt1 && is_long_or_fractional(number) => {
                Ok(Expr::constant(read_xpath1(number.to_text().as_bytes()), span))
            }
            Form::Literal(value) => Ok(Expr::constant(value.clone(), span)),
            Form::Variable(name) => self.variable(name, span),
            Form::ContextItem => Ok(self.context.item(span)),
            Form::Sequence(operands) if operands.is_empty() => Ok(Expr::empty(span)),
            Form::Sequence(operands) => Ok(Expr::new(Kind::Sequence(self.lower_all(operands)?), span)),
            Form::Parenthesized(inner) => self.lower(inner),
            Form::Root => self.root(span),
            Form::Path(steps) => {
                self.path(steps, span).and_then(|path| self.in_axis_order(path, steps.last().map(|last| &last.form)))
            }
            Form::Step(step) => self.step(step, step.axis, span).and_then(|step| self.in_axis_order(step, Some(form))),
            Form::Filter(parts) => self.lower(&parts[0]).and_then(|source| self.filter(source, &parts[1])),
            Form::Call(name, arguments) => self.static_call(name, arguments, span),
            Form::DynamicCall(function, arguments) => {
                self.lower(function).and_then(|function| self.dynamic_call(function, arguments, span))
            }
            Form::Placeholder => Err(Error::compile("XPST0003", "`?` alone can only be an argument")),
            Form::FunctionReference(name, arity) => self.function_reference(name, *arity, span),
            Form::InlineFunction(function) => self.inline_function(function, span),
            Form::Map(entries) => self.map(entries, span),
            Form::SquareArray(members) => self.apply("op:array", members, span),
            Form::CurlyArray(items) => self.apply("op:curly-array", [&**items], span),
            Form::Lookup(base, Some(keys)) => self.apply("op:lookup", [&**base, keys], span),
            Form::Lookup(base, None) => self.apply("op:lookup-all", [&**base], span),
            Form::Binding(binding) => self.binding(binding, span),
            Form::If(parts) => self.conditional(parts, span),
            Form::Binary(operator, operands) => self.binary(*operator, operands, span),
            Form::Sign { negative, operand } => self.sign(*negative, operand, span),
            Form::InstanceOf(test) => Ok(instance_of(self.lower(&test.0)?, test.1.clone(), span)),
            Form::Treat(test) => {
                Ok(checked(self.lower(&test.0)?, test.1.clone(), "XPDY0050", "the operand of `treat as`"))
            }
            Form::Cast(cast) => self.lower(&cast.0).and_then(|value| self.cast(value, cast.1, span)),
            Form::Castable(cast) => self.lower(&cast.0).and_then(|value| self.castable(value, cast.1, span)),
        }
    }

    /// Calls a built-in with these operands.
    fn apply<'s>(&mut self, name: &str, operands: impl IntoIterator<Item = &'s Syntax>, span: Span) -> Result<Expr> {
        let arguments = self.lower_all(operands)?;
        self.context.call(name, arguments, span)
    }

    fn variable(&mut self, name: &QName, span: Span) -> Result<Expr> {
        match self.locals.get(name) {
            Some(variable) => Ok(Expr::local(*variable, span)),
            None if is_unresolved(name) => Ok(Expr::empty(span)),
            None => self.scope.variable(name, span).ok_or_else(|| self.unknown_variable(name)),
        }
    }

    #[cold]
    fn unknown_variable(&self, name: &QName) -> Error {
        let error = Error::compile("XPST0008", format!("the variable ${name} is not declared")).for_want_of(name);
        if !self.context.draft.errors.wants_suggestions() {
            return error;
        }
        let outer = self.scope.variable_names();
        let known = || self.locals.keys().chain(&outer).filter(|known| *known != name);
        let before_hyphen = name.lexical().split_once('-').map(|(start, _)| start);
        match known().find(|known| Some(known.lexical()) == before_hyphen) {
            Some(start) => {
                error.about(name).with_help(format!("a hyphen is part of a name: to subtract, write `${start} - ...`"))
            }
            None => suggest(error, name, known().map(|known| (known.local(), format!("${known}")))),
        }
    }

    /// Lowers `body` with a new variable in scope for each of the names, which differ.
    fn with_variables(&mut self, names: &[QName], variables: &[Variable], body: &Syntax) -> Result<Expr> {
        names.iter().zip(variables).for_each(|(name, variable)| self.context.draft.name(*variable, name));
        let bind = |(name, variable): (&QName, &Variable)| self.locals.insert(name.clone(), *variable);
        let shadowed: Vec<_> = names.iter().zip(variables).map(bind).collect();
        let body = self.lower(body);
        for (name, outer) in names.iter().zip(shadowed) {
            match outer {
                Some(outer) => self.locals.insert(name.clone(), outer),
                None => self.locals.remove(name),
            };
        }
        body
    }

    fn binding(&mut self, binding: &Binding, span: Span) -> Result<Expr> {
        let value = self.lower(&binding.value)?;
        let variable = self.context.draft.variable();
        let body = self.with_variables(std::slice::from_ref(&binding.name), &[variable], &binding.body)?;
        let each = |value, body| Expr::new(Kind::For(Box::new(Loop::binding(value, variable, body))), span);
        let (witness, nothing) = (Expr::constant(true, span), Expr::empty(span));
        Ok(match binding.binder {
            Binder::Let if self.context.draft.has_effects(&value) => {
                let forcing = self.context.call("op:force", vec![Expr::local(variable, span)], span)?;
                Expr::let_in(variable, value, Expr::new(Kind::Sequence(vec![forcing, body]), span))
            }
            Binder::Let => Expr::let_in(variable, value, body),
            Binder::For => each(value, body),
            Binder::Some => exists(each(value, Expr::conditional(body, witness, nothing, span))),
            Binder::Every => {
                let is_refuted = exists(each(value, Expr::conditional(body, nothing, witness, span)));
                Expr::new(Kind::Not(Box::new(is_refuted)), span)
            }
        })
    }

    fn conditional(&mut self, [condition, then, otherwise]: &[Syntax; 3], span: Span) -> Result<Expr> {
        Ok(Expr::conditional(self.lower(condition)?, self.lower(then)?, self.lower(otherwise)?, span))
    }

    fn map(&mut self, entries: &[[Syntax; 2]], span: Span) -> Result<Expr> {
        let mut arguments = Vec::with_capacity(2 * entries.len());
        for [key, value] in entries {
            arguments.push(converted(self.lower(key)?, ONE_ATOMIC, "the key of a map entry"));
            arguments.push(self.lower(value)?);
        }
        self.context.call_converted("op:map", arguments, span)
    }
}

/// Whether the parser has already reported that the prefix of a name is not declared.
fn is_unresolved(name: &QName) -> bool {
    name.uri().is_empty() && !name.prefix().is_empty()
}

/// The value, which must have the type as it is.
fn checked(value: Expr, required: SequenceType, code: &'static str, role: &'static str) -> Expr {
    value.converted(Check { required, conversion: Conversion::None, code, role: Role::Other(role) })
}

/// The value under the function conversion rules, whatever the mode.
fn converted(value: Expr, required: SequenceType, role: &'static str) -> Expr {
    value.converted(Check::new(required, "XPTY0004", Role::Other(role)))
}

fn is_long_or_fractional(literal: &Atomic) -> bool {
    match literal {
        Atomic::Integer(integer) => i32::try_from(*integer).is_err(),
        other => other.is_numeric() && !matches!(other, Atomic::Double(_)),
    }
}

fn exists(items: Expr) -> Expr {
    let span = items.span;
    Expr::new(Kind::Exists(Box::new(items)), span)
}

fn instance_of(value: Expr, required: SequenceType, span: Span) -> Expr {
    Expr::new(Kind::InstanceOf(Box::new((value, required))), span)
}
