//! What the compiler has made of a stylesheet's declarations, for a check to judge.

use std::collections::BTreeMap;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::compiler::Compiler;
use super::components::{Symbol, Target};
use super::element::{Element, leading};
use super::load::Package;
use super::{Input, Options, declarations, lower, lower_once};
use crate::ir::{Draft, ModeId, Notes, RoutineId};
use crate::model::{Collector, Error, ErrorKind, Node};
use crate::runtime::Environment;
use crate::xpath::Builtins;

pub struct Outline {
    /// With its notes and its warnings. It lacks whatever had an error.
    pub draft: Draft,
    /// The outermost elements of the modules, the principal one first. Those of library packages are not among them.
    pub modules: Vec<Node>,
    /// In the order in which a later rule wins over an earlier one.
    pub definitions: Vec<Definition>,
    /// The modes that a run starts in by default, or that the stylesheet declares to be for others.
    pub open_modes: Vec<ModeId>,
}

/// A template, a function, or a global variable or parameter.
pub struct Definition {
    pub element: Arc<Element>,
    /// `None` for a rule without a name.
    pub symbol: Option<Symbol>,
    /// Its body or its initialiser. A static variable has none.
    pub routine: Option<RoutineId>,
    /// Whether it is declared to be for other packages, or takes the place of what one of them has.
    pub is_offered: bool,
    /// Whether another declaration of its name takes its place.
    pub is_overridden: bool,
    /// Whether it takes the place of another.
    pub is_overriding: bool,
}

impl Definition {
    /// Whether another module or package has a say in its name and its signature.
    pub fn is_for_others(&self) -> bool {
        self.is_offered || self.is_overridden || self.is_overriding
    }
}

/// The outline of as much of a stylesheet as can be compiled, and the error that a compilation gives.
pub fn outline(
    input: Input,
    builtins: &'static Builtins,
    environment: &Environment,
    options: &Options,
) -> (Option<Outline>, Option<Error>) {
    let draft = |errors| {
        let mut draft = Draft::keeping_names();
        (draft.notes, draft.errors) = (Some(Notes::default()), errors);
        draft
    };
    let job = |mut compiler: Compiler, package: &Package| {
        declarations::compile_package(&mut compiler, package).map(|()| Outline::new(compiler, package))
    };
    match lower(draft(Collector::default()), input, builtins, environment, options, job) {
        Ok(outline) => (Some(outline), None),
        Err(error) if error.kind() != ErrorKind::Static => (None, Some(error)),
        Err(error) => match lower_once(draft(Collector::recovering()), input, builtins, environment, options, job) {
            Err(last) if last.kind() == ErrorKind::Cancelled => (None, Some(last)),
            outcome => (outcome.ok(), Some(error)),
        },
    }
}

impl Outline {
    fn new(compiler: Compiler, package: &Package) -> Self {
        let numbered = compiler.draft.program.routines.iter().enumerate().rev();
        let routines: BTreeMap<_, _> = numbered.map(|(id, routine)| (routine.span, RoutineId(id as u32))).collect();
        let (mut definitions, mut latest) = (Vec::<Definition>::new(), FxHashMap::default());
        for element in package.declarations.iter().map(|declaration| &declaration.element) {
            let symbol = symbol(element);
            if symbol.is_none() && !element.is("template") {
                continue;
            }
            let earlier = symbol.clone().and_then(|symbol| latest.insert(symbol, definitions.len()));
            earlier.into_iter().for_each(|earlier| definitions[earlier].is_overridden = true);
            // All that comes out of one entity has the same place.
            let place = element.node.location();
            let is_ambiguous = place.is_some_and(|it| it.source.text.as_bytes().get(it.offset) == Some(&b'&'));
            definitions.push(Definition {
                element: element.clone(),
                routine: routines.get(&element.span).copied().filter(|_| !is_ambiguous),
                is_offered: element.is_overriding()
                    || matches!(element.token("visibility"), Some("public" | "final" | "abstract"))
                    || symbol.as_ref().is_some_and(|symbol| is_exposed(&compiler, package, symbol)),
                is_overridden: false,
                is_overriding: earlier.is_some(),
                symbol,
            });
        }
        let open_modes = open_modes(&compiler, package);
        Self { draft: compiler.draft, modules: package.modules.clone(), definitions, open_modes }
    }
}

fn symbol(element: &Element) -> Option<Symbol> {
    let name = element.is_xslt().then(|| element.declared_name().ok())??;
    match element.name.local() {
        "function" | "func:function" => Some(Symbol::Function(name, leading(&element.children, "param").0.len())),
        "param" | "variable" => Some(Symbol::Variable(name)),
        "template" => Some(Symbol::Template(name)),
        _ => None,
    }
}

/// In a stylesheet that is no package every template is public, which says nothing of its author's intent.
fn is_exposed(compiler: &Compiler, package: &Package, symbol: &Symbol) -> bool {
    package.root.is("package") && compiler.visibility(symbol).is_ok_and(|visibility| visibility.is_offered())
}

fn open_modes(compiler: &Compiler, package: &Package) -> Vec<ModeId> {
    let declarations = package.declarations.iter().map(|declaration| &declaration.element);
    let public = declarations.filter(|it| it.is("mode") && matches!(it.token("visibility"), Some("public" | "final")));
    let mut names = Vec::from_iter(public.map(|mode| mode.declared_name().ok()));
    names.push(package.root.inherited.default_mode.clone());
    let is_open = |symbol: &Symbol, name| {
        names.contains(name) || compiler.is_accepted(symbol) || is_exposed(compiler, package, symbol)
    };
    let modes = compiler.names.components.iter().filter_map(|(symbol, component)| match (symbol, &component.target) {
        (Symbol::Mode(name), Target::Mode(mode)) if is_open(symbol, name) => Some(*mode),
        _ => None,
    });
    modes.collect()
}
