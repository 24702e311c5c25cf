//! Free-standing XPath expressions.

use std::fmt;
use std::path::Path;
use std::sync::{Arc, LazyLock};

use super::{Function, Item, Settings, Value, host, names};
use crate::ir::{DecimalFormats, Routine, RoutineId, StaticContext};
use crate::model::{Collation, Error, ErrorKind, Namespaces, Nesting, QName, Result, Sequence, Source, lexical, uri};
use crate::plan::Executable;
use crate::runtime::{self, Backend, ExpressionScope, FunctionTable, Instance, Machine};
use crate::{limits, xslt};

/// A compiled XPath 3.1 expression. Cheap to clone, and to share between threads.
///
/// The prefixes `fn`, `xs`, `map`, `array`, `math`, `err` and `fuzzy` are already declared.
///
/// ```
/// use tailfold::{Document, XPath};
///
/// let price = XPath::builder().namespace("s", "urn:shop").variable("id").compile("//s:item[@id = $id]/@price")?;
/// let shop = Document::parse(r#"<shop xmlns="urn:shop"><item id="tea" price="2.50"/></shop>"#)?;
/// assert_eq!(price.run().context(&shop).variable("id", "tea").evaluate()?.strings()?, ["2.50"]);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone)]
pub struct XPath {
    /// A function of the focus, and then of each variable.
    program: Arc<Executable>,
    entry: RoutineId,
    variables: Arc<[QName]>,
    functions: FunctionTable,
}

/// The static context in which expressions are compiled, from [`XPath::builder`].
#[derive(Clone, Debug)]
#[must_use]
pub struct XPathBuilder {
    name: String,
    namespaces: Vec<(String, String)>,
    fallback_namespaces: Vec<(String, String)>,
    variables: Vec<String>,
    pub(super) functions: Vec<Function>,
    base_uri: Option<String>,
    decimal_formats: Vec<(String, Vec<(String, String)>)>,
    collation: String,
    compatible: bool,
    nesting: Nesting,
    backend: Backend,
}

/// One evaluation of an expression, from [`XPath::run`].
#[derive(Debug)]
#[must_use]
pub struct Evaluation<'a> {
    expression: &'a XPath,
    context: Option<Item>,
    variables: Vec<(String, Value)>,
    pub(super) settings: Settings,
}

impl XPath {
    /// Compiles an expression that needs no variables, no prefixes of its own and no base URI.
    pub fn compile(expression: &str) -> Result<Self> {
        Self::builder().compile(expression)
    }

    /// Starts to describe a static context.
    pub fn builder() -> XPathBuilder {
        XPathBuilder {
            name: "<expression>".to_owned(),
            namespaces: Vec::new(),
            fallback_namespaces: Vec::new(),
            variables: Vec::new(),
            functions: Vec::new(),
            base_uri: None,
            decimal_formats: Vec::new(),
            collation: Collation::CODEPOINT_URI.to_owned(),
            compatible: false,
            nesting: Nesting::default(),
            backend: Backend::default(),
        }
    }

    /// Starts to describe an evaluation.
    pub fn run(&self) -> Evaluation<'_> {
        Evaluation { expression: self, context: None, variables: Vec::new(), settings: Settings::new() }
    }

    fn instance(&self, context_item: Option<Item>) -> Arc<Instance> {
        let context_item = context_item.map(|item| item.0);
        Arc::new(Instance { program: self.program.clone(), context_item, parameters: Vec::new() })
    }
}

impl Item {
    /// Calls a function, a map or an array, in a run of its own with these settings.
    ///
    /// A function that a stylesheet gave still has the global parameters of the run that gave it, but **not its
    /// sandbox** or other limits. To keep those, pass [`Stylesheet::settings`](crate::Stylesheet::settings).
    ///
    /// ```
    /// use tailfold::{Settings, XPath};
    ///
    /// let add = XPath::compile("let $n := 40 return function($m) { $n + $m }")?.run().evaluate()?.get(0).unwrap();
    /// assert_eq!(add.arity(), Some(1));
    /// assert_eq!(add.call([2.into()], &Settings::new())?.strings()?, ["42"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn call(&self, arguments: impl IntoIterator<Item = Value>, settings: &Settings) -> Result<Value> {
        // A function brings its own program along, so the run can start in any.
        static START: LazyLock<Result<XPath>> = LazyLock::new(|| limits::suspended(|| XPath::compile("()")));
        let (callee, arguments) =
            (Sequence::from(self.0.clone()), Vec::from_iter(arguments.into_iter().map(|it| it.0)));
        let (callee, instance) = (callee.as_callee()?, START.as_ref().map_err(Error::clone)?.instance(None));
        evaluate(instance, settings, |machine| machine.call_item(callee, arguments))
    }
}

fn evaluate(
    instance: Arc<Instance>,
    settings: &Settings,
    job: impl FnOnce(&mut Machine) -> Result<Sequence>,
) -> Result<Value> {
    let environment = settings.environment();
    runtime::run(instance, environment, job).map(Value).map_err(|error| error.with_finder(environment.finder()))
}

impl fmt::Debug for XPath {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("XPath").field("variables", &self.variables).finish_non_exhaustive()
    }
}

impl XPathBuilder {
    /// Sets what errors call the expression.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Declares a prefix. The empty prefix sets the namespace of unprefixed element and type names.
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.namespaces.push((prefix.into(), uri.into()));
        self
    }

    /// Declares a prefix that gives way to any other declaration of it, as one that is taken from a document should.
    pub fn fallback_namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.fallback_namespaces.push((prefix.into(), uri.into()));
        self
    }

    /// Declares a variable, as `local`, `Q{uri}local` or `prefix:local`.
    pub fn variable(mut self, name: impl Into<String>) -> Self {
        self.variables.push(name.into());
        self
    }

    /// Declares a function. It replaces any earlier one with the same name and arity.
    pub fn function(mut self, function: &Function) -> Self {
        self.functions.push(function.clone());
        self
    }

    /// Sets the static base URI, which functions such as `fn:doc` resolve against. It starts absent.
    pub fn base_uri(self, uri: impl Into<String>) -> Self {
        Self { base_uri: Some(uri.into()), ..self }
    }

    /// Sets the static base URI to that of a file or a folder.
    pub fn base_path(self, path: impl AsRef<Path>) -> Self {
        self.base_uri(uri::from_path(path.as_ref()))
    }

    /// Sets the collation that compares strings where none is named. It starts as the code point collation.
    pub fn default_collation(self, uri: impl Into<String>) -> Self {
        Self { collation: uri.into(), ..self }
    }

    /// Turns on XPath 1.0 compatibility mode, which converts operands and arguments as XPath 1.0 did.
    ///
    /// ```
    /// let sum = tailfold::XPath::builder().xpath_1_compatible(true).compile("'1' + (2, 3)")?;
    /// assert_eq!(sum.run().evaluate()?.strings()?, ["3"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn xpath_1_compatible(self, compatible: bool) -> Self {
        Self { compatible, ..self }
    }

    /// Refuses an expression that is nested more than `levels` deep, as [`Settings::max_nesting`] does in a stylesheet.
    pub fn max_nesting(self, levels: usize) -> Self {
        Self { nesting: Nesting(levels), ..self }
    }

    /// With [`Backend::Plain`] the expression is not optimised. What runs it is still up to [`Settings::backend`].
    pub fn backend(self, backend: Backend) -> Self {
        Self { backend, ..self }
    }

    /// Declares a format for `fn:format-number`, by the attributes of `xsl:decimal-format`.
    ///
    /// It is named as a variable is. The empty name stands for the default format.
    ///
    /// ```
    /// let german = [("decimal-separator", ","), ("grouping-separator", ".")];
    /// let price = tailfold::XPath::builder().decimal_format("", german).compile("format-number(1234.5, '#.##0,00')")?;
    /// assert_eq!(price.run().evaluate()?.strings()?, ["1.234,50"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn decimal_format(
        mut self,
        name: impl Into<String>,
        properties: impl IntoIterator<Item = (impl Into<String>, impl Into<String>)>,
    ) -> Self {
        let properties = properties.into_iter().map(|(property, value)| (property.into(), value.into()));
        self.decimal_formats.push((name.into(), properties.collect()));
        self
    }

    /// Compiles an expression in this context.
    pub fn compile(&self, expression: &str) -> Result<XPath> {
        let declared = self.static_context()?;
        let (program, entry) = host::compile(&self.name, expression, &declared)
            .map_err(|first| host::with_all_errors(first, &self.name, expression, &declared))?;
        Ok(XPath { program, entry, variables: declared.variables.into(), functions: declared.functions })
    }

    /// An expression in this context, for the compiler of stylesheets.
    pub(super) fn beside_stylesheets(&self, expression: &str) -> Result<xslt::Expression> {
        let ExpressionScope { static_context, variables, .. } = self.static_context()?;
        Ok(xslt::Expression {
            source: Source::new(&self.name, expression),
            static_context: Arc::unwrap_or_clone(static_context),
            fixed_prefixes: self.namespaces.iter().map(|(prefix, _)| prefix.clone()).collect(),
            variables,
        })
    }

    pub(super) fn static_context(&self) -> Result<ExpressionScope> {
        let namespaces = self.declared_namespaces()?;
        let variables = self.variables.iter().map(|name| names::resolved(name, &namespaces)).collect::<Result<_>>()?;
        let (base_uri, collation) = (self.base_uri.as_deref().map(Into::into), Collation::from_uri(&self.collation)?);
        let decimal_formats = Arc::new(self.declared_formats(&namespaces)?);
        let static_context = StaticContext {
            namespaces,
            decimal_formats,
            base_uri,
            collation,
            compatible: self.compatible,
            xslt1: false,
            library: None,
            nesting: self.nesting,
        };
        let mut functions = FunctionTable::default();
        self.functions.iter().for_each(|function| functions.add(function.0.clone()));
        Ok(ExpressionScope { static_context: Arc::new(static_context), variables, functions, backend: self.backend })
    }

    fn declared_formats(&self, namespaces: &Namespaces) -> Result<DecimalFormats> {
        let mut formats = DecimalFormats::default();
        for (name, properties) in &self.decimal_formats {
            let name = (!name.is_empty()).then(|| names::resolved(name, namespaces)).transpose()?;
            formats.declare(name, properties.iter().map(|(property, value)| (property.as_str(), value.as_str())))?;
        }
        Ok(formats)
    }

    fn declared_namespaces(&self) -> Result<Namespaces> {
        let mut namespaces = names::standard_namespaces();
        for (prefix, uri) in &self.namespaces {
            if !prefix.is_empty() && !lexical::is_ncname(prefix) {
                return Err(Error::new(ErrorKind::Usage, format!("'{prefix}' cannot be a prefix")));
            }
            namespaces.bind(prefix, uri);
        }
        for (prefix, uri) in &self.fallback_namespaces {
            if namespaces.uri(prefix).is_none() && self.namespaces.iter().all(|(declared, _)| declared != prefix) {
                namespaces.bind(prefix, uri);
            }
        }
        Ok(namespaces)
    }
}

impl Evaluation<'_> {
    /// Sets the context item, which starts absent.
    pub fn context(self, item: impl Into<Item>) -> Self {
        Self { context: Some(item.into()), ..self }
    }

    /// Gives a variable its value, by the name it was declared with. Every declared variable needs one.
    pub fn variable(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.variables.push((name.into(), value.into()));
        self
    }

    /// Replaces all of its settings, which start as the default ones. See also [`adjust`](Self::adjust).
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Evaluates the expression.
    pub fn evaluate(self) -> Result<Value> {
        self.settings.check_against_expression(&self.expression.functions);
        self.evaluate_under(&self.settings)
    }

    /// The same as a part of other work, whose settings need not all suit an expression.
    pub(crate) fn evaluate_under(&self, settings: &Settings) -> Result<Value> {
        let values = self.values()?;
        let (instance, entry) = (self.expression.instance(self.context.clone()), self.expression.entry);
        let arguments = Routine::focus_arguments(instance.context_item.clone()).into_iter().chain(values);
        evaluate(instance, settings, |machine| machine.call(entry, arguments))
    }

    /// The value of each declared variable, in order.
    fn values(&self) -> Result<Vec<Sequence>> {
        let declared = &self.expression.variables;
        let mut values = vec![None; declared.len()];
        for (name, value) in &self.variables {
            let expanded = names::expanded(name).ok();
            let is_it = |known: &QName| expanded.as_ref().map_or(known.lexical() == name, |name| name == known);
            let undeclared = || Error::new(ErrorKind::Usage, format!("${name} was not declared when compiling"));
            values[declared.iter().position(is_it).ok_or_else(undeclared)?] = Some(value.0.clone());
        }
        let missing = |name| Error::dynamic("XPDY0002", format!("${name} was given no value"));
        declared.iter().zip(values).map(|(name, value)| value.ok_or_else(|| missing(name))).collect()
    }
}
