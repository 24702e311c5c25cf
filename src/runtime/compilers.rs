//! The way from a run back to the compilers, which lie above the runtime.

use std::sync::Arc;

use super::{Backend, Context};
use crate::ir::StaticContext;
use crate::model::{Function, Item, Map, QName, Result};

pub trait Compilers: Send + Sync {
    /// Compiles an expression into a function of the context item, position and size, and then of each variable.
    fn compile_expression(&self, text: &str, context: &ExpressionScope) -> Result<Function>;

    /// Does the work of `fn:transform`.
    fn transform(&self, context: &mut Context, options: Map) -> Result<Map>;
}

/// What an expression that stands on its own can see, besides the built-ins.
#[derive(Clone, Default)]
pub struct ExpressionScope {
    pub static_context: Arc<StaticContext>,
    pub variables: Vec<QName>,
    pub functions: FunctionTable,
    pub backend: Backend,
}

/// From a name to its function items, one for each arity.
#[derive(Clone, Default)]
pub struct FunctionTable(pub Map);

impl FunctionTable {
    pub fn find(&self, name: &QName, arity: usize) -> Option<Function> {
        functions(self.0.get(&name.clone().into())?.iter()).find(|function| function.arity() == arity)
    }

    /// Whether it has this very function item.
    pub fn has(&self, function: &Function) -> bool {
        function.name().and_then(|name| self.find(name, function.arity())).is_some_and(|own| own.is_same(function))
    }

    pub fn all(&self) -> impl Iterator<Item = Function> {
        functions(self.0.iter().flat_map(|(_, overloads)| overloads.iter()))
    }

    /// Adds a named function, which hides any other of its name and arity.
    pub fn add(&mut self, function: Function) {
        let Some(name) = function.name().cloned().map(Into::into) else { return };
        let others = functions(self.0.get(&name).cloned().unwrap_or_default().into_iter());
        let arity = function.arity();
        self.0.insert(name, others.filter(|other| other.arity() != arity).chain([function]).collect());
    }
}

fn functions(items: impl Iterator<Item = Item>) -> impl Iterator<Item = Function> {
    items.filter_map(|item| if let Item::Function(function) = item { Some(function) } else { None })
}
