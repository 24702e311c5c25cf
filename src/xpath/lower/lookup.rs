//! What an expression that is compiled during a run needs from the place of the call: `fn:function-lookup` is one.

use super::{Compiler, converted};
use crate::ir::{Call, Expr, Kind, Memoize, Span};
use crate::model::{AtomicType, ItemType, Occurrence, QName, Result, SequenceType, Signature};

const NAME: SequenceType = SequenceType::atomic(AtomicType::QName, Occurrence::One);
const ARITY: SequenceType = SequenceType::atomic(AtomicType::Integer, Occurrence::One);

pub(super) fn signature() -> Signature {
    let result = SequenceType { item: ItemType::Function(None), occurrence: Occurrence::Optional };
    Signature { parameters: vec![NAME, ARITY], result }
}

impl Compiler<'_> {
    pub(super) fn function_lookup(&mut self, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        let roles = [(NAME, "argument 1 of function-lookup()"), (ARITY, "argument 2 of function-lookup()")];
        let mut arguments: Vec<_> = arguments
            .into_iter()
            .zip(roles)
            .map(|(value, (required, role))| converted(value, required, role))
            .collect();
        let (intrinsics, declared) =
            self.scope.function_names().into_iter().partition(|(name, arity)| self.scope.has_intrinsic(name, *arity));
        arguments.push(self.function_table(declared, span)?);
        // These may close over the focus, so they are made anew for each call.
        arguments.push(self.references(intrinsics, span)?);
        arguments.extend(self.context.focus_arguments(span));
        self.context.call_converted("op:function-lookup", arguments, span)
    }

    /// A map from each of the names to its functions, which must not depend on the focus. It is made once in a run.
    pub fn function_table(&mut self, names: Vec<(QName, usize)>, span: Span) -> Result<Expr> {
        let functions = self.references(names, span)?;
        let body = self.context.call_converted("op:function-table", vec![functions], span)?;
        Ok(Expr::new(Kind::Memoize(Box::new(Memoize { keeps_identity: true, arguments: Vec::new(), body })), span))
    }

    fn references(&mut self, names: Vec<(QName, usize)>, span: Span) -> Result<Expr> {
        let references = names.iter().map(|(name, arity)| match self.scope.overridable_function(name, *arity) {
            Some(routine) => Ok(Expr::new(Kind::Closure(Call { routine, arguments: Box::default() }), span)),
            // It gets its context item when it is taken from the table.
            None if let Some(function) = self.scope.function_item(name, *arity) => Ok(Expr::constant(function, span)),
            None => self.function_reference(name, *arity, span),
        });
        Ok(Expr::new(Kind::Sequence(references.collect::<Result<_>>()?), span))
    }
}
