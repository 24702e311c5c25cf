//! An expression that stands outside a stylesheet, and sees its functions, variables and prefixes.

use std::fmt;
use std::sync::Arc;

use super::compiler::Compiler;
use super::load::Package;
use crate::ir::{Routine, RoutineId, RoutineKind, StaticContext};
use crate::model::{Namespaces, QName, Result, SequenceType, Signature, Source};
use crate::xpath;

#[derive(Clone)]
pub struct Expression {
    pub source: Arc<Source>,
    /// Its own context. The stylesheets add their prefixes and their decimal formats.
    pub static_context: StaticContext,
    /// The prefixes of that context which no stylesheet can replace.
    pub fixed_prefixes: Vec<String>,
    pub variables: Vec<QName>,
}

impl fmt::Debug for Expression {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.source.text.fmt(out)
    }
}

impl Expression {
    /// Makes a routine that is called as a template is: with the focus, and with the variables as its parameters.
    pub(super) fn declare(&self, compiler: &mut Compiler, package: &Package) -> RoutineId {
        let start = compiler.draft.program.sources.add(self.source.clone());
        let types = Routine::focus_types(true).into_iter().chain(self.variables.iter().map(|_| SequenceType::ANY));
        let signature = Signature { parameters: types.collect(), result: SequenceType::ANY };
        let mut routine = Routine::declared(RoutineKind::Auxiliary, None, self.source.name.clone(), signature, start);
        routine.keywords = self.variables.iter().map(QName::id).collect();
        let id = compiler.draft.add_routine(routine);
        let mut expression = self.clone();
        expression.static_context.namespaces = self.namespaces(package);
        compiler.defer(move |compiler| expression.define(compiler, id));
        id
    }

    fn namespaces(&self, package: &Package) -> Namespaces {
        let mut namespaces = self.static_context.namespaces.clone();
        let declared = package.imported.iter().chain([&package.root]).flat_map(|root| root.node.namespaces().iter());
        // A default namespace in a stylesheet is for its results, not for its paths.
        let is_free = |prefix: &str| !prefix.is_empty() && !self.fixed_prefixes.iter().any(|fixed| fixed == prefix);
        declared.filter(|(prefix, _)| is_free(prefix)).for_each(|(prefix, uri)| namespaces.bind(prefix, uri));
        namespaces
    }

    fn define(self, compiler: &mut Compiler, id: RoutineId) -> Result<()> {
        let Self { source, mut static_context, variables, .. } = self;
        let (focus, start) = (compiler.draft.focus(), compiler.draft.program[id].span);
        let variables = Vec::from_iter(variables.into_iter().map(|name| compiler.local(name)));
        static_context.decimal_formats =
            compiler.names.decimal_formats.clone().unwrap_or(static_context.decimal_formats);
        let namespaces = static_context.namespaces.clone();
        let lower = |xpath: &mut xpath::Compiler| xpath.compile(&source.text);
        let body = compiler.with_focus(Some(focus), |compiler| {
            compiler.with_xpath_in(Arc::new(static_context), &namespaces, &|offset| start.advanced(offset), lower)
        })?;
        compiler.draft.define(id, focus.variables().into_iter().chain(variables).collect(), body);
        Ok(())
    }
}
