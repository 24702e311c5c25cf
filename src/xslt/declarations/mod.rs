//! Top-level declarations: the table that dispatches them, and the order in which a package is compiled.

mod accumulators;
mod aliases;
mod attribute_sets;
mod character_maps;
mod context_item;
mod cycles;
mod decimal_formats;
mod functions;
mod globals;
mod keys;
mod modes;
mod output;
mod output_overrides;
mod packages;
mod settings;
mod space;
mod templates;

use std::collections::VecDeque;
use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use context_item::ContextItem;
pub use output::check_parameter;
use space::SpaceRules;

use super::Compiled;
use super::compiler::Compiler;
use super::components::{Symbol, Target};
use super::element::Element;
use super::load::{Declaration, Package};
use super::xslt1::{self, effects};
use crate::model::Result;
use crate::plan::Executable;

/// What declarations have said, other than the names of components.
#[derive(Default)]
pub struct Declared {
    pub aliases: aliases::Aliases,
    attribute_sets: attribute_sets::AttributeSets,
    context_item: Option<ContextItem>,
    decimal_formats: decimal_formats::Formats,
    keys: keys::Keys,
    linkage: packages::Linkage,
    modes: modes::Modes,
    pub character_maps: character_maps::CharacterMaps,
    pub outputs: output::Outputs,
    pub output_overrides: output_overrides::OutputOverrides,
    space: SpaceRules,
    /// Each with its owner.
    deferred: VecDeque<(Option<Arc<Element>>, Box<Job>)>,
    /// In a survey, the declaration at hand: it is salvaged if a job of its fails.
    owner: Option<Arc<Element>>,
}

type Job = dyn FnOnce(&mut Compiler) -> Result<()>;

fn declare(compiler: &mut Compiler, declaration: &Declaration) -> Result<()> {
    let element = &declaration.element;
    let declare = match element.name.local() {
        _ if !element.is_xslt() => templates::simplified,
        "accumulator" => accumulators::declare,
        "attribute-set" => attribute_sets::declare,
        "decimal-format" => decimal_formats::declare,
        "character-map" => character_maps::declare,
        "func:function" => super::exslt::functions::declare,
        "function" => functions::declare,
        "global-context-item" => context_item::declare_global,
        "key" => keys::declare,
        "mode" => modes::declare,
        "namespace-alias" => aliases::declare,
        "output" => output::declare,
        "param" | "variable" => globals::declare,
        "preserve-space" | "strip-space" => space::declare,
        "template" => templates::declare,
        _ => return Err(element.unsupported()),
    };
    if xslt1::repeats_parameter(compiler, declaration)? {
        return Ok(());
    }
    let outcome = packages::admit(compiler, declaration, declare);
    // libxslt goes on without these.
    match element.name.local() {
        "decimal-format" | "namespace-alias" | "preserve-space" | "strip-space" => {
            compiler.tolerate(element, outcome).map(drop)
        }
        _ => outcome,
    }
}

impl Compiler<'_> {
    /// Leaves work until every declaration has entered its name. Jobs run in the order of their declarations.
    pub fn defer(&mut self, job: impl FnOnce(&mut Compiler) -> Result<()> + 'static) {
        self.declared.deferred.push_back((self.declared.owner.clone(), Box::new(job)));
    }
}

pub fn compile_package(compiler: &mut Compiler, package: &Package) -> Result<()> {
    // The evaluator takes the first mode for the current one where there is none.
    compiler.mode(None);
    packages::link(compiler, package)?;
    let errors = compiler.draft.errors.clone();
    for declaration in &package.declarations {
        compiler.declared.owner = errors.recovers().then(|| declaration.element.clone());
        let outcome = declare(compiler, declaration);
        compiler.declared.owner = None;
        compiler.recover_declaration(&declaration.element, outcome)?;
    }
    compiler.names.components.check_unique(&errors)?;
    decimal_formats::finish(compiler)?;
    output::define(compiler, package)?;
    output_overrides::apply(compiler, package)?;
    modes::settle(compiler, &package.root)?;
    space::settle(compiler);
    packages::open(compiler)?;
    while let Some((owner, job)) = compiler.declared.deferred.pop_front() {
        if let (None, Some(owner)) = (errors.recover(compiler.scoped(job))?, owner) {
            errors.recover(compiler.salvage(&owner))?;
        }
    }
    modes::finish(compiler);
    compiler.draft.report_warnings(&*compiler.environment.files.reading.warn);
    packages::finish(compiler)
}

pub fn compile(mut compiler: Compiler, package: &Package) -> Result<Compiled> {
    compile_package(&mut compiler, package)?;
    let default_mode = compiler.mode(package.root.inherited.default_mode.clone());
    let (mut templates, mut functions, mut modes) = (FxHashMap::default(), FxHashMap::default(), FxHashMap::default());
    let mut private_functions = FxHashMap::default();
    for (symbol, component) in compiler.names.components.iter() {
        let is_public = compiler.visibility(symbol)?.is_offered();
        match (symbol.clone(), component.target.clone()) {
            (Symbol::Template(name), Target::Routine(routine)) if is_public => templates.insert(name, routine),
            (Symbol::Function(name, arity), Target::Routine(routine)) => {
                (if is_public { &mut functions } else { &mut private_functions }).insert((name, arity), routine)
            }
            (Symbol::Mode(name), Target::Mode(mode))
                if mode == default_mode || compiler.is_eligible(symbol, mode)? =>
            {
                modes.insert(name, (mode, modes::entry(&mut compiler.draft, mode))).map(|(_, routine)| routine)
            }
            _ => None,
        };
    }
    let default_entry = modes::entry(&mut compiler.draft, default_mode);
    if package.root.inherited.is_xslt1() {
        effects::force_globals(&mut compiler, &package.root, default_entry)?;
    }
    let Compiler { mut draft, names, declared, environment, .. } = compiler;
    draft.program.keep_ignorable_space = package.root.inherited.is_compatible();
    draft.program.variable_names = globals::variable_names(&names.components);
    draft.program.is_xslt1 = package.root.inherited.is_xslt1();
    Ok(Compiled {
        output: declared.outputs.principal,
        templates,
        modes,
        default_mode: (default_mode, default_entry),
        expression: None,
        functions,
        private_functions,
        required_parameters: globals::required_parameters(&names.components),
        context_item: declared.context_item,
        program: Arc::new(Executable::new(draft, environment.optimiser_options())),
    })
}
