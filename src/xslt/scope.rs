//! The names that a stylesheet's expressions can see: variables, functions, and XSLT's own context functions.

use std::cell::OnceCell;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::components::{Components, Symbol, Target};
use super::element::Element;
use super::{context_functions, exslt, inquiries, tree_functions};
use crate::ir::{Check, DecimalFormats, Expr, Kind, Library, Role, RoutineId, Span, Variable};
use crate::model::{Error, Function, ItemType, Namespaces, Occurrence, QName, Result, Sequence, SequenceType, ns};
use crate::runtime::FunctionTable;
use crate::xpath::{Context, Scope};

#[derive(Default)]
pub struct Names {
    pub components: Components,
    pub extensions: FunctionTable,
    pub exslt_functions: FxHashMap<QName, exslt::functions::Function>,
    /// The global variable that is being defined, which cannot see itself.
    pub defining: Option<QName>,
    /// What `current()` gives in the expression at hand.
    pub current: Option<Variable>,
    /// Whether the expression at hand has XSLT 1.0 behaviour.
    pub is_compatible: bool,
    /// The namespaces of the element at hand, its own default among them.
    pub namespaces: Namespaces,
    /// Whether these are the names that static expressions see.
    pub is_static: bool,
    pub is_in_pattern: bool,
    /// The names of the sources of the innermost `xsl:merge-action`, if there is one.
    pub merge_sources: Option<Sequence>,
    pub has_accumulators: bool,
    /// `None` if the package declares none.
    pub decimal_formats: Option<Arc<DecimalFormats>>,
    pub library: Option<Arc<Library>>,
    arities: OnceCell<Arc<Arities>>,
    locals: FxHashMap<QName, Variable>,
    /// Each local in the order of binding, with the variable that it hides.
    hidden: Vec<(QName, Option<Variable>)>,
}

type Arities = FxHashMap<QName, Vec<usize>>;

/// A function that reads the static or dynamic context of XSLT, so that the compiler lowers its calls itself.
pub struct Intrinsic {
    pub name: &'static str,
    pub arity: usize,
    /// The error of a call through a function item, if that is not allowed.
    pub reference_error: Option<&'static str>,
    pub lower: fn(&mut Names, &mut Context, Vec<Expr>, Span) -> Result<Expr>,
}

const INTRINSICS: &[Intrinsic] = &[
    Intrinsic { name: "current", arity: 0, reference_error: Some("XTDE1360"), lower: current },
    Intrinsic { name: "stream-available", arity: 1, reference_error: None, lower: stream_available },
];

fn current(names: &mut Names, _: &mut Context, _: Vec<Expr>, span: Span) -> Result<Expr> {
    let item = names.current.map_or_else(|| Expr::empty(span), |item| Expr::local(item, span));
    let one = SequenceType { item: ItemType::Any, occurrence: Occurrence::One };
    Ok(item.converted(Check::new(one, "XTDE1360", Role::Other("the item that current() gives"))))
}

fn stream_available(_: &mut Names, context: &mut Context, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
    context.call("op:stream-available", arguments, span)
}

impl Names {
    pub fn new(extensions: &FunctionTable) -> Self {
        Self { extensions: extensions.clone(), ..Self::default() }
    }

    fn all_intrinsics(&self) -> impl Iterator<Item = &'static Intrinsic> + use<> {
        let dynamic = [INTRINSICS, context_functions::INTRINSICS, tree_functions::INTRINSICS].into_iter().flatten();
        let is_static = self.is_static;
        inquiries::INTRINSICS.iter().chain(dynamic.filter(move |_| !is_static))
    }

    fn intrinsics(&self, name: &QName) -> impl Iterator<Item = &'static Intrinsic> {
        self.all_intrinsics().filter(|intrinsic| name.is(ns::FN, intrinsic.name))
    }

    pub fn extension_names(&self) -> impl Iterator<Item = (QName, usize)> {
        self.extensions.all().filter_map(|function| Some((function.name()?.clone(), function.arity())))
    }

    /// Those of each function that is not a built-in. No expression is lowered until all are declared.
    pub fn arities(&self) -> Arc<Arities> {
        let gather = || {
            let mut arities = Arities::default();
            self.function_names().into_iter().for_each(|(name, arity)| arities.entry(name).or_default().push(arity));
            Arc::new(arities)
        };
        self.arities.get_or_init(gather).clone()
    }

    pub fn bind(&mut self, name: QName, variable: Variable) {
        let hidden = self.locals.insert(name.clone(), variable);
        self.hidden.push((name, hidden));
    }

    pub fn depth(&self) -> usize {
        self.hidden.len()
    }

    /// Forgets the locals that were bound since `depth` was taken.
    pub fn unbind(&mut self, depth: usize) {
        for (name, hidden) in self.hidden.drain(depth..).rev() {
            match hidden {
                Some(variable) => self.locals.insert(name, variable),
                None => self.locals.remove(&name),
            };
        }
    }
}

impl Scope for Names {
    fn variable(&mut self, name: &QName, span: Span) -> Option<Expr> {
        if let Some(variable) = self.locals.get(name) {
            return Some(Expr::local(*variable, span));
        }
        match self.components.target(&Symbol::Variable(name.clone()))? {
            Target::Constant(value) => Some(Expr::constant(value, span)),
            Target::Global(global) if self.defining.as_ref() != Some(name) => {
                Some(Expr::new(Kind::Global(global), span))
            }
            _ => None,
        }
    }

    fn function(&mut self, name: &QName, arity: usize) -> Option<RoutineId> {
        self.components.routine(&Symbol::Function(name.clone(), arity))
    }

    fn overridable_function(&self, name: &QName, arity: usize) -> Option<RoutineId> {
        let component = self.components.get(&Symbol::Function(name.clone(), arity))?;
        if let Target::Routine(routine) = component.relayed.as_ref()? { Some(*routine) } else { None }
    }

    fn function_item(&self, name: &QName, arity: usize) -> Option<Function> {
        let extension = self.extensions.find(name, arity)?;
        let declared = self.components.get(&Symbol::Function(name.clone(), arity));
        let overrides = declared.and_then(|function| function.declaration.as_ref()).is_some_and(|declaration| {
            ["override", "override-extension-function"].iter().all(|name| declaration.element.flag(name) != Some(false))
        });
        (!overrides).then_some(extension)
    }

    fn has_intrinsic(&self, name: &QName, arity: usize) -> bool {
        self.intrinsics(name).any(|intrinsic| intrinsic.arity == arity)
            || exslt::dynamic::builtin(name, arity).is_some()
            || self.exslt_functions.get(name).is_some_and(|function| arity <= function.parameter_count)
    }

    fn intrinsic(&mut self, context: &mut Context, name: &QName, arguments: Vec<Expr>, span: Span) -> Result<Expr> {
        if let Some(builtin) = exslt::dynamic::builtin(name, arguments.len()) {
            return exslt::dynamic::call(self, context, builtin, arguments, span);
        }
        if let Some(function) = self.exslt_functions.get(name) {
            return Ok(function.call(context, arguments, span));
        }
        let intrinsic = self.intrinsics(name).find(|intrinsic| intrinsic.arity == arguments.len());
        let intrinsic = intrinsic.ok_or_else(|| Error::compile("XPST0017", format!("{name}() is not known")))?;
        (intrinsic.lower)(self, context, arguments, span)
    }

    fn intrinsic_reference_error(&self, name: &QName) -> Option<Error> {
        let code = self.intrinsics(name).find_map(|intrinsic| intrinsic.reference_error)?;
        Some(Error::dynamic(code, format!("{name}() cannot be called through a function item")))
    }

    fn defers_unknown_functions(&self) -> bool {
        self.is_compatible
    }

    fn function_arities(&self, name: &QName) -> Vec<usize> {
        self.arities().get(name).cloned().unwrap_or_default()
    }

    fn variable_names(&self) -> Vec<QName> {
        let globals = self.components.iter().filter_map(|(symbol, _)| match symbol {
            Symbol::Variable(name) if self.defining.as_ref() != Some(name) => Some(name),
            _ => None,
        });
        self.locals.keys().chain(globals).cloned().collect()
    }

    fn function_names(&self) -> Vec<(QName, usize)> {
        let functions = self.components.iter().filter_map(|(symbol, component)| match symbol {
            Symbol::Function(name, arity) if !component.element().is_some_and(Element::is_abstract) => {
                Some((name.clone(), *arity))
            }
            _ => None,
        });
        let intrinsics = self.all_intrinsics().map(|known| (QName::new("fn", ns::FN, known.name), known.arity));
        let exslt = self.exslt_functions.iter();
        let exslt =
            exslt.flat_map(|(name, function)| (0..=function.parameter_count).map(|arity| (name.clone(), arity)));
        functions.chain(exslt).chain(exslt::dynamic::names()).chain(self.extension_names()).chain(intrinsics).collect()
    }
}
