//! Compiles expressions that stand on their own, for the caller or for a run.

use std::sync::Arc;

use super::{BUILTINS, Input, names, nested};
use crate::ir::{Draft, Expr, Focus, Routine, RoutineId, RoutineKind, Span, StaticContext, Variable};
use crate::model::{
    Collector, Error, ErrorKind, Function, Map, Prototype, QName, Result, SequenceType, Signature, Source,
};
use crate::runtime::{self, ExpressionScope, Instance};
use crate::xpath::{Compiler, Context, Scope};
use crate::{opt, plan::Executable};

#[derive(Default)]
pub struct Compilers {
    /// The library packages that the running stylesheet was offered.
    pub packages: Vec<Input>,
}

impl runtime::Compilers for Compilers {
    fn compile_expression(&self, text: &str, context: &ExpressionScope) -> Result<Function> {
        let (program, entry) = compile("<evaluated expression>", text, context)?;
        Ok(function_item(instance(program), entry))
    }

    fn transform(&self, context: &mut runtime::Context, options: Map) -> Result<Map> {
        nested::transform(context, options, &self.packages)
    }
}

/// A program whose entry is a function of the focus, and then of each variable. Errors call the text `name`.
pub fn compile(name: &str, text: &str, declared: &ExpressionScope) -> Result<(Arc<Executable>, RoutineId)> {
    let Lowered { draft, body, focus, variables, start } = Lowered::new(name, text, declared, Collector::default())?;
    let types = Routine::focus_types(true).into_iter().chain(variables.iter().map(|_| SequenceType::ANY)).collect();
    Ok(finish(draft, name, start, types, focus.variables().into_iter().chain(variables).collect(), body, declared))
}

/// A program whose entry is a function of one node, the context item. `adapt` may change the expression before the
/// passes see it, and is told the variable that holds the node.
pub fn compile_on_node(
    name: &str,
    text: &str,
    declared: &ExpressionScope,
    adapt: impl FnOnce(Expr, Variable) -> Expr,
) -> Result<(Arc<Executable>, RoutineId)> {
    let Lowered { draft, body, focus, start, .. } = Lowered::new(name, text, declared, Collector::default())?;
    let alone = |body, variable| Expr::let_in(variable, Expr::constant(1_i64, start), body);
    let body = [focus.position, focus.size].into_iter().fold(adapt(body, focus.item), alone);
    Ok(finish(draft, name, start, vec![SequenceType::NODE], vec![focus.item], body, declared))
}

/// Adds the expression's other errors to the one that ended its compilation.
#[cold]
pub fn with_all_errors(first: Error, name: &str, text: &str, declared: &ExpressionScope) -> Error {
    if first.kind() != ErrorKind::Static {
        return first;
    }
    let errors = Collector::recovering();
    let last = Lowered::new(name, text, declared, errors.clone()).err();
    errors.finish(first, last)
}

/// An expression in the core language, as it is written.
struct Lowered {
    draft: Draft,
    body: Expr,
    focus: Focus,
    variables: Vec<Variable>,
    start: Span,
}

impl Lowered {
    fn new(name: &str, text: &str, declared: &ExpressionScope, errors: Collector) -> Result<Self> {
        let mut draft = Draft::default();
        draft.errors = errors;
        let start = draft.program.sources.add(Source::new(name, text));
        let focus = draft.focus();
        let mut scope = Declared { declared, variables: declared.variables.iter().map(|_| draft.variable()).collect() };
        let context = Context {
            draft: &mut draft,
            builtins: &BUILTINS,
            static_context: declared.static_context.clone(),
            focus: Some(focus),
        };
        let body = Compiler::new(context, &mut scope, &|offset| start.advanced(offset)).compile(text)?;
        Ok(Self { draft, body, focus, variables: scope.variables, start })
    }
}

fn finish(
    mut draft: Draft,
    name: &str,
    start: Span,
    types: Vec<SequenceType>,
    parameters: Vec<Variable>,
    body: Expr,
    declared: &ExpressionScope,
) -> (Arc<Executable>, RoutineId) {
    let signature = Signature { parameters: types, result: SequenceType::ANY };
    let entry = draft.add_routine(Routine::declared(RoutineKind::Auxiliary, None, name.to_owned(), signature, start));
    draft.define(entry, parameters, body);
    let options = opt::Options { rewrites: declared.backend.rewrites(), ..opt::Options::default() };
    (Arc::new(Executable::new(draft, options)), entry)
}

/// Reads a type in which only the standard prefixes occur.
pub fn sequence_type(text: &str) -> Result<SequenceType> {
    let mut draft = Draft::default();
    let start = draft.program.sources.add(Source::new("<type>", text));
    let static_context =
        Arc::new(StaticContext { namespaces: names::standard_namespaces(), ..StaticContext::default() });
    let mut scope = Declared { declared: &ExpressionScope::default(), variables: Vec::new() };
    let context = Context { draft: &mut draft, builtins: &BUILTINS, static_context, focus: None };
    Compiler::new(context, &mut scope, &|offset| start.advanced(offset)).sequence_type(text)
}

/// An instance of a program that has no global variables.
pub fn instance(program: Arc<Executable>) -> Arc<Instance> {
    Arc::new(Instance { program, context_item: None, parameters: Vec::new() })
}

/// A routine as a value, which any other program can call.
pub fn function_item(instance: Arc<Instance>, id: RoutineId) -> Function {
    let Routine { name, signature, .. } = &instance.program[id];
    let (name, signature) = (name.clone(), signature.clone());
    Function::closure(Arc::new(Prototype::new(name, signature, Some(instance))), id.0, 0, |_, _| {})
}

struct Declared<'a> {
    declared: &'a ExpressionScope,
    variables: Vec<Variable>,
}

impl Scope for Declared<'_> {
    fn variable(&mut self, name: &QName, span: Span) -> Option<Expr> {
        let index = self.declared.variables.iter().position(|declared| declared == name)?;
        Some(Expr::local(self.variables[index], span))
    }

    fn function_item(&self, name: &QName, arity: usize) -> Option<Function> {
        self.declared.functions.find(name, arity)
    }

    fn variable_names(&self) -> Vec<QName> {
        self.declared.variables.clone()
    }

    fn function_names(&self) -> Vec<(QName, usize)> {
        self.declared
            .functions
            .all()
            .filter_map(|function| Some((function.name()?.clone(), function.arity())))
            .collect()
    }
}
