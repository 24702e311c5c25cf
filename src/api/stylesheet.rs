//! Compiled stylesheets.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::host::Compilers;
use super::{Input, Settings, StylesheetBuilder, Transform, names};
use crate::ir::RoutineId;
use crate::model::setting::PARAMETER;
use crate::model::{Error, ErrorKind, Item, QName, Result, Sequence};
use crate::runtime::Instance;
use crate::xslt::Compiled;

/// A compiled XSLT stylesheet. Cheap to clone, and to share between threads.
///
/// ```
/// use tailfold::{Input, Stylesheet};
///
/// let greeting = Stylesheet::parse(
///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
///          <xsl:output method="text"/>
///          <xsl:param name="word"/>
///          <xsl:template match="name"><xsl:value-of select="$word, ."/></xsl:template>
///        </xsl:stylesheet>"#,
/// )?;
/// let run = greeting.run().input(Input::text("<name>Ada</name>")).parameter("word", "Hello");
/// assert_eq!(run.to_text()?, "Hello Ada");
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone)]
pub struct Stylesheet {
    pub(super) compiled: Arc<Compiled>,
    pub(super) host: Arc<Compilers>,
    pub(super) settings: Settings,
    /// What messages call it.
    pub(super) name: Arc<str>,
    /// The files that were read to compile it.
    pub(super) modules: Arc<[PathBuf]>,
}

impl Stylesheet {
    /// Compiles a stylesheet with the modules that it imports. Its runs start with the same settings.
    pub fn compile(input: Input, settings: &Settings) -> Result<Self> {
        Self::builder().settings(settings).compile(input)
    }

    /// Starts to describe a compilation that needs more than settings.
    pub fn builder() -> StylesheetBuilder {
        StylesheetBuilder::default()
    }

    /// Compiles a stylesheet from a text, with the default settings and no base URI.
    pub fn parse(text: &str) -> Result<Self> {
        Self::compile(Input::text(text), &Settings::new())
    }

    /// Compiles a stylesheet from a file, with the default settings.
    pub fn from_file(path: impl AsRef<Path>) -> Result<Self> {
        Self::compile(Input::file(path), &Settings::new())
    }

    /// Starts to describe a run.
    pub fn run(&self) -> Transform<'_> {
        Transform::new(self)
    }

    /// The names of its global parameters, static ones included, each as `local` or `Q{uri}local`.
    pub fn parameters(&self) -> BTreeSet<String> {
        let declared = BTreeSet::from_iter(self.compiled.program.parameter_names.iter().map(written));
        &declared - &self.variables()
    }

    /// The same for its global variables, which a run cannot set.
    pub fn variables(&self) -> BTreeSet<String> {
        self.compiled.program.variable_names.iter().map(written).collect()
    }

    /// The program with what its global variables depend on.
    pub(super) fn instance(
        &self,
        context_item: Option<Item>,
        parameters: Vec<(QName, Sequence)>,
    ) -> Result<Arc<Instance>> {
        let is_supplied = |required: &QName| parameters.iter().any(|(name, _)| name == required);
        if let Some(missing) = self.compiled.required_parameters.iter().find(|required| !is_supplied(required)) {
            return Err(Error::dynamic("XTDE0050", format!("the required parameter ${missing} was given no value"))
                .with_help(format!("supply it with {PARAMETER}")));
        }
        let context_item = match &self.compiled.context_item {
            Some(declared) => declared.admit(context_item)?,
            None => context_item,
        };
        Ok(Arc::new(Instance { program: self.compiled.program.clone(), context_item, parameters }))
    }

    /// Whether it asks for a global context item, or has a global variable that reads one.
    pub(super) fn needs_context_item(&self) -> bool {
        let Compiled { program, context_item, .. } = &*self.compiled;
        let mut initialisers = program.globals.iter().map(|global| &program[global.initialiser]);
        context_item.as_ref().is_some_and(|declared| declared.admit(None).is_err())
            || initialisers.any(|routine| routine.parameters.iter().take(3).any(|focus| routine.body.reads(*focus)))
    }

    /// The text of the module that declares a routine.
    pub(crate) fn source(&self, routine: RoutineId) -> String {
        let program = &self.compiled.program;
        program.sources.location(program[routine].span).map(|place| place.source.text.clone()).unwrap_or_default()
    }

    /// Whether a template, or else the expression, reads one of its parameters.
    pub(crate) fn reads(&self, template: Option<&str>, parameter: &str) -> bool {
        let Compiled { program, templates, expression, .. } = &*self.compiled;
        let start = template.map_or(*expression, |name| templates.get(&names::expanded(name).ok()?).copied());
        start.map(|start| &program[start]).is_some_and(|routine| {
            // The parameters that have names come last.
            let mut named = routine.keywords.iter().rev().zip(routine.parameters.iter().rev());
            let wanted = QName::new("", "", parameter).id();
            named.any(|(keyword, variable)| *keyword == wanted && routine.body.reads(*variable))
        })
    }

    /// The one function of this arity that is written `prefix:local`, `Q{uri}local` or just `local`.
    pub(crate) fn function(&self, name: &str, arity: usize) -> Result<RoutineId> {
        let Compiled { functions, private_functions, .. } = &*self.compiled;
        let candidates = || functions.iter().chain(private_functions).filter(|((_, count), _)| *count == arity);
        let is_named = |known: &QName| {
            known.lexical() == name || known.local() == name || format!("Q{{{}}}{}", known.uri(), known.local()) == name
        };
        let mut matches = candidates().filter(|((known, _), _)| is_named(known));
        let problem = match (matches.next(), matches.next()) {
            (Some((_, function)), None) => return Ok(*function),
            (Some(_), Some(_)) => "more than one function",
            (None, _) => "no function",
        };
        let message = format!("the stylesheet has {problem} named {name} with {arity} parameters");
        let help = choices(&format!("functions with {arity} parameters"), candidates().map(|((name, _), _)| name));
        Err(Error::new(ErrorKind::Static, message).with_code("XPST0017").with_help(help))
    }
}

fn written(name: &QName) -> String {
    match name.uri() {
        "" => name.local().to_owned(),
        uri => format!("Q{{{uri}}}{}", name.local()),
    }
}

/// Help for a name that was not found.
pub(super) fn choices<'a>(plural: &str, names: impl Iterator<Item = &'a QName>) -> String {
    const LONGEST_LIST: usize = 12;
    let mut names: Vec<String> = names.map(written).collect();
    names.sort();
    if names.len() > LONGEST_LIST {
        names.splice(LONGEST_LIST.., ["...".to_owned()]);
    }
    if names.is_empty() { format!("it has no {plural}") } else { format!("its {plural} are {}", names.join(", ")) }
}

impl fmt::Debug for Stylesheet {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Stylesheet").field("settings", &self.settings).finish_non_exhaustive()
    }
}
