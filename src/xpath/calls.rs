//! Calls of built-ins and routines, with their arguments converted and their defaults filled in.

use super::builtins::Found;
use super::parse::Omitted;
use super::{Compiler, Context, EmptyScope};
use crate::ir::{BuiltinCall, Call, Check, Conversion, Expr, Kind, Role, RoutineId, Span, StaticContext};
use crate::model::{Error, QName, Result, Sequence, SequenceType};

impl<'a> Context<'a> {
    /// Calls the built-in that is declared under this name: `fn:count`, `op:simple-content`.
    pub fn call(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let builtin = self.declared(name, arguments.len(), span)?;
        self.call_builtin(builtin, arguments, span)
    }

    /// Calls a function of the user's.
    pub fn call_routine(&self, routine: RoutineId, arguments: Vec<Expr>, span: Span) -> Expr {
        let callee = &self.draft.program[routine];
        let name = callee.name.clone().unwrap_or_else(|| QName::unqualified(&callee.label));
        let arguments = self.convert_arguments(&name, callee.signature.parameters.iter(), arguments);
        Expr::new(Kind::Call(Call { routine, arguments: arguments.into() }), span)
    }

    /// Applies the function conversion rules, as compatibility mode has them if that is on.
    pub fn convert(&self, value: Expr, required: &SequenceType, role: Role) -> Expr {
        let conversion = match *self.static_context {
            StaticContext { xslt1: true, .. } => Conversion::Xpath1,
            StaticContext { compatible: true, .. } => Conversion::Compatible,
            _ => Conversion::Function,
        };
        value.converted(Check { required: required.clone(), conversion, code: "XPTY0004", role })
    }

    /// Calls a built-in with arguments that already have its types.
    pub(super) fn call_converted(&mut self, name: &str, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let builtin = self.declared(name, arguments.len(), span)?;
        self.complete_call(builtin, arguments, span)
    }

    pub(super) fn call_builtin(&mut self, builtin: Found, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let arguments = self.convert_arguments(&builtin.declaration.name, builtin.declaration.types(), arguments);
        self.complete_call(builtin, arguments, span)
    }

    fn declared(&self, name: &str, arity: usize, span: Span) -> Result<Found<'a>> {
        let missing = || self.located(Error::compile("XPST0017", format!("{name}#{arity} is not available")), span);
        self.builtins.find_declared(name, arity, self.static_context.xslt1).ok_or_else(missing)
    }

    fn convert_arguments<'t>(
        &self,
        function: &QName,
        types: impl Iterator<Item = &'t SequenceType>,
        arguments: Vec<Expr>,
    ) -> Vec<Expr> {
        let convert =
            |(index, (value, required))| self.convert(value, required, Role::Argument(index, function.clone()));
        arguments.into_iter().zip(types).enumerate().map(convert).collect()
    }

    fn complete_call(&mut self, builtin: Found, mut arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let Found { index, name, properties, declaration } = builtin;
        let properties = properties.at_arity(arguments.len());
        for (place, parameter) in declaration.parameters.iter().enumerate().skip(arguments.len()) {
            if let Omitted::Default(default) = &parameter.omitted {
                let value = Compiler::new(self.reborrow(), &mut EmptyScope, &|_| span).lower(default)?;
                arguments.resize_with(place, || Expr::constant(Sequence::UNSET, span));
                let role = Role::Argument(place, declaration.name.clone());
                arguments.push(self.convert(value, &parameter.required, role));
            }
        }
        let call = BuiltinCall {
            index,
            name,
            properties,
            result: (&declaration.result).into(),
            arguments,
            static_context: self.static_context.clone(),
        };
        Ok(Expr::new(Kind::CallBuiltin(Box::new(call)), span))
    }
}
