//! XSLT 3.0: a stylesheet becomes a program in the core language.
//!
//! `load` reads the modules into `Element`s, checked against the `vocabulary`. Each of the `declarations` then enters
//! its name among the `components`, and defers its body, whose `instructions` are lowered once all names are known.
//! If that fails, a `survey` finds all the errors.

mod compiler;
mod components;
mod context_functions;
mod declarations;
mod element;
mod expression;
mod exslt;
mod inquiries;
mod instructions;
mod load;
mod outline;
mod pattern;
mod salvage;
mod scope;
mod survey;
mod syntaxes;
mod tree_functions;
mod value_template;
mod vocabulary;
mod written;
mod xslt1;

use std::sync::Arc;

use rustc_hash::FxHashMap;

pub use components::Symbol;
pub use element::{Attribute, Element};
pub use expression::Expression;
pub use inquiries::property;
pub use outline::{Definition, Outline, outline};
pub use pattern::shape;
pub use xslt1::advice::{name_dialect, name_dialect_if_avoidable};

use crate::ir::{Draft, ModeId, RoutineId};
use crate::model::{QName, Result, Sequence};
use crate::plan::Executable;
use crate::runtime::Environment;
use crate::xml::OutputOptions;
use crate::xpath::Builtins;

/// The principal module of a stylesheet.
#[derive(Clone, Copy)]
pub enum Input<'a> {
    /// Read through the resolver from an absolute URI. Messages call it `name`, or by its URI if that is empty.
    Uri {
        uri: &'a str,
        name: &'a str,
    },
    Text {
        text: &'a str,
        name: &'a str,
        base_uri: Option<&'a str>,
    },
    /// The highest version in a range of one of the library packages.
    Package {
        name: &'a str,
        range: &'a str,
    },
}

#[derive(Clone, Default)]
pub struct Options<'a> {
    /// Whether modules may load external DTDs and entities.
    pub load_external: bool,
    /// Whether the stylesheet is in the XSLT 1.0 dialect.
    pub xslt1: bool,
    /// Values for static parameters. Of two with one name, the later counts.
    pub parameters: Vec<(QName, Sequence)>,
    /// The names of global parameters, with expressions that take the place of their declarations.
    pub parameter_expressions: Vec<(String, String)>,
    /// The names and values of serialization parameters that override the unnamed `xsl:output`.
    pub output_parameters: Vec<(String, String)>,
    /// The library packages that `xsl:use-package` chooses from.
    pub packages: Vec<Input<'a>>,
    /// Stylesheets that are taken in before the principal module, by ascending import precedence.
    pub imports: Vec<Input<'a>>,
    pub expression: Option<&'a Expression>,
}

/// A stylesheet that is ready to run, with the ways into it.
pub struct Compiled {
    pub program: Arc<Executable>,
    /// The unnamed output definition.
    pub output: OutputOptions,
    /// Each takes the focus, then a value or `Sequence::UNSET` for each of its routine's `keywords`.
    pub templates: FxHashMap<QName, RoutineId>,
    /// Each mode, with a routine that applies templates to a selection, followed by `keywords` in the same way.
    /// `None` is the unnamed mode.
    pub modes: FxHashMap<Option<QName>, (ModeId, RoutineId)>,
    /// The same for the default mode of the principal module.
    pub default_mode: (ModeId, RoutineId),
    /// That of `Options::expression`, which is called as a template is.
    pub expression: Option<RoutineId>,
    /// By name and arity.
    pub functions: FxHashMap<(QName, usize), RoutineId>,
    /// These cannot start a transformation.
    pub private_functions: FxHashMap<(QName, usize), RoutineId>,
    /// The parameters that a run must supply (XTDE0050).
    pub required_parameters: Vec<QName>,
    /// What `xsl:global-context-item` asks for.
    pub context_item: Option<declarations::ContextItem>,
}

/// Compiles a stylesheet. Any error is static, and has its code and its place.
pub fn compile(
    input: Input,
    builtins: &'static Builtins,
    environment: &Environment,
    options: &Options,
) -> Result<Compiled> {
    let draft = if environment.tracing.is_some() { Draft::keeping_names() } else { Draft::default() };
    lower(draft, input, builtins, environment, options, |mut compiler, package| {
        compiler.declared.output_overrides.given.clone_from(&options.output_parameters);
        let expression = options.expression.map(|expression| expression.declare(&mut compiler, package));
        Ok(Compiled { expression, ..declarations::compile(compiler, package)? })
    })
}

/// Stops before the passes, with the names of the variables kept.
pub fn draft(input: Input, builtins: &'static Builtins, environment: &Environment, options: &Options) -> Result<Draft> {
    lower(Draft::keeping_names(), input, builtins, environment, options, |mut compiler, package| {
        declarations::compile_package(&mut compiler, package).map(|()| compiler.draft)
    })
}

/// Whether a stylesheet says that it is XSLT 1.0, and compiles in that dialect.
pub fn is_xslt1(input: Input, builtins: &'static Builtins, environment: &Environment, options: &Options) -> bool {
    let options = Options { xslt1: true, ..options.clone() };
    let outcome = lower_once(Draft::default(), input, builtins, environment, &options, |mut compiler, package| {
        Ok(!package.root.inherited.is_forwards() && declarations::compile_package(&mut compiler, package).is_ok())
    });
    outcome.unwrap_or(false)
}

/// Loads a stylesheet, and gives it to `job` with a compiler that writes into `draft`.
fn lower<T>(
    draft: Draft,
    input: Input,
    builtins: &'static Builtins,
    environment: &Environment,
    options: &Options,
    job: impl FnOnce(compiler::Compiler, &load::Package) -> Result<T>,
) -> Result<T> {
    lower_once(draft, input, builtins, environment, options, job)
        .map_err(|first| survey::with_all_errors(first, input, builtins, environment, options))
}

/// The same without looking for more errors after the one that ends it.
fn lower_once<T>(
    mut draft: Draft,
    input: Input,
    builtins: &'static Builtins,
    environment: &Environment,
    options: &Options,
    job: impl FnOnce(compiler::Compiler, &load::Package) -> Result<T>,
) -> Result<T> {
    let mut unread = load::Unread::default();
    let package = load::load(input, &mut draft, &mut unread, builtins, environment, options);
    let outcome = package.and_then(|package| {
        unread.reading_ahead(&package, |bodies| {
            let mut compiler = compiler::Compiler::new(draft, builtins, environment);
            compiler.bodies = Some(bodies);
            job(compiler, &package)
        })
    });
    unread.check_rest(outcome)
}
