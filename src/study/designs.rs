//! The user's own designs, and the scope in which they are compiled.

use super::figures::{excerpt, listed};
use super::report::{Block, Table};
use super::subject::{Arguments, INPUT, N, Start, Subject};
use super::terminal::printable;
use crate::api::{Input, Settings, Stylesheet, StylesheetBuilder, Value, XPath, XPathBuilder};
use crate::model::setting::IMPORT;
use crate::model::{Error, ErrorKind, Result};

/// Expands the name in `$input` with the prefixes that are in scope.
const EXPANDED_NAME: &str =
    "xs:QName($input) ! concat('Q{', namespace-uri-from-QName(.), '}', local-name-from-QName(.))";

/// Expressions and templates of a size `$n` that solve one problem, for a [`Comparison`](crate::Comparison) or a
/// [`DepthStudy`](crate::DepthStudy).
///
/// `$n` and `$input` are also passed as global parameters.
///
/// ```
/// use tailfold::{Comparison, Designs, Input};
///
/// let designs = Designs::new()
///     .import(Input::uri("tailfold:gallery/fibonacci.xsl"))
///     .expression("naive", "fib:naive($n)")
///     .expression("loop", "fib:iterative($n)");
/// let findings = Comparison::new().designs(designs).sizes([4, 8, 12, 16]).run(|_, _| {})?;
/// findings.check()?;
/// assert!(findings.to_text().contains("exponential, 1.62^n"));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Designs {
    imports: Vec<Input>,
    packages: Vec<Input>,
    context: XPathBuilder,
    parameters: Vec<(String, Value)>,
    designs: Vec<Design>,
    input: Option<String>,
}

#[derive(Clone, Debug)]
struct Design {
    name: String,
    body: Body,
}

#[derive(Clone, Debug, PartialEq)]
enum Body {
    Expression(String),
    /// The template of the design's name.
    Template,
    /// The function of that name, which takes the two strings of `$input`.
    Function,
}

impl Designs {
    /// No designs yet.
    pub fn new() -> Self {
        let (imports, packages, parameters, designs, input) = Default::default();
        Self { imports, packages, context: XPath::builder(), parameters, designs, input }
    }

    /// Brings a stylesheet's functions, templates, variables and root prefixes into scope, over those of earlier ones.
    pub fn import(mut self, stylesheet: Input) -> Self {
        self.imports.push(stylesheet);
        self
    }

    /// Offers a library package to `xsl:use-package` in what is imported.
    pub fn package(mut self, package: Input) -> Self {
        self.packages.push(package);
        self
    }

    /// Sets the static context of the expressions, such as their prefixes and their base URI.
    pub fn context(self, context: XPathBuilder) -> Self {
        Self { context, ..self }
    }

    /// Sets a global parameter of the imported stylesheets, static or not.
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// Adds an expression of `$n`, under a name that no other design has.
    pub fn expression(mut self, name: impl Into<String>, expression: impl Into<String>) -> Self {
        self.designs.push(Design { name: name.into(), body: Body::Expression(expression.into()) });
        self
    }

    /// Adds a named template, which gets the parameters `n` and `input`. Its name may have a prefix.
    pub fn template(mut self, name: impl Into<String>) -> Self {
        self.designs.push(Design { name: name.into(), body: Body::Template });
        self
    }

    /// Sets the expression that makes `$input` from `$n`. It is evaluated once for each size, and is not measured.
    pub fn input(self, expression: impl Into<String>) -> Self {
        Self { input: Some(expression.into()), ..self }
    }

    /// An expression that called the function would add a frame to the stack that is measured.
    pub(super) fn function(mut self, name: &str) -> Self {
        self.designs.push(Design { name: name.to_owned(), body: Body::Function });
        self
    }

    pub(super) fn is_empty(&self) -> bool {
        self.designs.is_empty()
    }

    pub(super) fn has_input(&self) -> bool {
        self.input.is_some()
    }

    /// `taken` are the names of what runs beside the designs.
    pub(super) fn check<'a>(&'a self, taken: impl Iterator<Item = &'a str>) -> Result<()> {
        let refuse = |message: String| Err(Error::new(ErrorKind::Usage, printable(&message)));
        let mut names = Vec::from_iter(taken);
        for Design { name, body } in &self.designs {
            if name.trim().is_empty() {
                return refuse("a design needs a name".to_owned());
            }
            if names.contains(&name.as_str()) {
                return refuse(format!("two designs are named {}", excerpt(name)));
            }
            if *body == Body::Template && self.imports.is_empty() {
                return refuse(format!("the template {} needs a stylesheet, from {IMPORT}", excerpt(name)));
            }
            names.push(name);
        }
        match self.parameters.iter().find(|(name, _)| name == N || (name == INPUT && self.has_input())) {
            Some((name, _)) => refuse(format!("${name} changes with the size, so it cannot be set as a parameter")),
            None => Ok(()),
        }
    }

    /// `has_strings` is whether the cases bring an `$input` of their own.
    pub(super) fn subjects(&self, has_strings: bool, settings: &Settings) -> Result<Vec<Subject>> {
        let has_input = has_strings || self.has_input();
        let subject = |Design { name, body }: &Design| match body {
            Body::Expression(expression) => self.compile(name, Start::Expression, expression, has_input, settings),
            Body::Template => {
                self.compile(name, Start::Template(self.expanded(name, settings)?), "()", false, settings)
            }
            Body::Function => self.compile(name, Start::Function(name.clone()), "()", false, settings),
        };
        self.designs.iter().map(subject).collect()
    }

    pub(super) fn input_maker(&self, settings: &Settings) -> Result<Option<Subject>> {
        self.input
            .as_ref()
            .map(|expression| self.compile("$input", Start::Expression, expression, false, settings))
            .transpose()
    }

    fn compile(
        &self,
        name: &str,
        start: Start,
        expression: &str,
        has_input: bool,
        settings: &Settings,
    ) -> Result<Subject> {
        let context = self.context.clone().name(printable(&excerpt(name))).variable(N);
        let context = if has_input { context.variable(INPUT) } else { context };
        let mut subject = Subject::compile(name, start, settings, |settings| {
            let builder = self
                .packages
                .iter()
                .cloned()
                .fold(Stylesheet::builder().settings(settings), StylesheetBuilder::package);
            let builder =
                self.parameters.iter().fold(builder, |builder, (name, value)| builder.static_parameter(name, value));
            builder.compile_expression(expression, &context, self.imports.clone())
        })?;
        subject.parameters.clone_from(&self.parameters);
        Ok(subject)
    }

    /// A template's name without its prefix, which only the imported stylesheets know.
    fn expanded(&self, name: &str, settings: &Settings) -> Result<String> {
        if !name.contains(':') || name.starts_with("Q{") {
            return Ok(name.to_owned());
        }
        let expander = self.compile(name, Start::Expression, EXPANDED_NAME, true, settings)?;
        let arguments = Arguments { input: Some(name.into()), ..Arguments::default() };
        let (expanded, _) = expander.time(&arguments, settings).map_err(|error| {
            let message = format!("cannot find the template {}: {}", excerpt(name), error.message());
            Error::new(ErrorKind::Usage, printable(&message))
        })?;
        Ok(expanded.strings()?.concat())
    }

    /// What a title calls the designs, with those that run beside them.
    pub(super) fn topic(&self, names: &[&str]) -> String {
        const MOST_NAMES: usize = 5;
        let designs = if names.len() > MOST_NAMES { format!("{} designs", names.len()) } else { listed(names) };
        let file = self.imports.last().map(|import| import.label().rsplit(['/', '\\']).next().unwrap_or_default());
        file.map_or(designs.clone(), |file| format!("{designs} in {}", excerpt(file)))
    }

    /// What each name stands for.
    pub(super) fn table(&self) -> Option<Block> {
        let row = |Design { name, body }: &Design| match body {
            Body::Expression(expression) => vec![name.clone(), expression.clone()],
            Body::Template | Body::Function => vec![name.clone(), "as the stylesheet declares it".to_owned()],
        };
        let input = self.input.iter().map(|input| vec!["$input".to_owned(), input.clone()]);
        let rows = Vec::from_iter(self.designs.iter().map(row).chain(input));
        (!rows.is_empty()).then(|| Table::block(&["name", "definition"], rows.into_iter()))
    }

    pub(super) fn listings(&self, settings: &Settings) -> Result<Vec<Block>> {
        let listing =
            |import: &Input| Ok(Block::Listing { title: import.label().to_owned(), source: import.decode(settings)? });
        self.imports.iter().map(listing).collect()
    }
}

impl Default for Designs {
    fn default() -> Self {
        Self::new()
    }
}
