//! Compiled stylesheets.

use std::collections::BTreeSet;
use std::fmt;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::host::Compilers;
use super::{Input, Settings, StylesheetBuilder, Transform, names};
use crate::ir::RoutineId;
use crate::model::setting::PARAMETER;
use crate::model::{Error, Item, QName, Result, Sequence};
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

    /// The settings that it was compiled with, which each run starts with.
    pub fn settings(&self) -> &Settings {
        &self.settings
    }

    /// The names of its global parameters, static ones included, each as `local` or `Q{uri}local`.
    pub fn parameters(&self) -> BTreeSet<String> {
        let declared = BTreeSet::from_iter(self.compiled.program.parameter_names.iter().map(written));
        &declared - &self.variables()
    }

    /// Those of them that are static. They get their values when it is compiled, and a run cannot set them.
    pub fn static_parameters(&self) -> BTreeSet<String> {
        let globals = self.compiled.program.globals.iter();
        &self.parameters() - &globals.filter_map(|global| global.parameter.as_ref()).map(written).collect()
    }

    /// The names of its global variables, which a run cannot set either.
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

    /// The types of the parameters of each function that [`Transform::call`] knows by this name, the fewest first.
    ///
    /// A parameter that declares none has `item()*`. It is an error if there is no such function.
    pub fn signatures(&self, name: &str) -> Result<Vec<Vec<String>>> {
        let named = self.functions().filter(|(known, ..)| goes_by(known, name));
        let types = |(.., id): (_, _, RoutineId)| {
            Vec::from_iter(self.compiled.program[id].signature.parameters.iter().map(ToString::to_string))
        };
        let mut signatures = Vec::from_iter(BTreeSet::from_iter(named.map(types)));
        if signatures.is_empty() {
            let error = Error::compile("XPST0017", format!("the stylesheet has no function named {name}"));
            return Err(error.with_help(choices("functions", self.functions().map(|(name, ..)| name))));
        }
        signatures.sort_by_key(Vec::len);
        Ok(signatures)
    }

    /// The one function of this arity that is written `prefix:local`, `Q{uri}local` or just `local`.
    pub(crate) fn function(&self, name: &str, arity: usize) -> Result<RoutineId> {
        let candidates = || self.functions().filter(|(_, count, _)| *count == arity);
        let mut matches = candidates().filter(|(known, ..)| goes_by(known, name));
        let problem = match (matches.next(), matches.next()) {
            (Some((.., function)), None) => return Ok(function),
            (Some(_), Some(_)) => "more than one function",
            (None, _) => "no function",
        };
        let message = format!("the stylesheet has {problem} named {name} with {arity} parameters");
        let help = choices(&format!("functions with {arity} parameters"), candidates().map(|(name, ..)| name));
        Err(Error::compile("XPST0017", message).with_help(help))
    }

    /// Each with its name and arity.
    fn functions(&self) -> impl Iterator<Item = (&QName, usize, RoutineId)> {
        let Compiled { functions, private_functions, .. } = &*self.compiled;
        functions.iter().chain(private_functions).map(|((name, arity), routine)| (name, *arity, *routine))
    }
}

fn goes_by(function: &QName, name: &str) -> bool {
    function.local() == name || names::is_spelling(name, function)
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
    names.dedup();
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
