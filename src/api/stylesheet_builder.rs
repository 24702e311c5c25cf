//! What a stylesheet is given when it is compiled.

use std::sync::Arc;

use super::host::Compilers;
use super::{BUILTINS, Input, Settings, Stylesheet, Value, XPathBuilder, names};
use crate::explain::Explanation;
use crate::files::FileSet;
use crate::model::{Error, ErrorKind, Result};
use crate::xslt;

/// The compilation of a stylesheet, from [`Stylesheet::builder`].
///
/// ```
/// use tailfold::{Input, Stylesheet};
///
/// let stylesheet = Stylesheet::builder().static_parameter("debug", true).compile(Input::text(
///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform">
///          <xsl:param name="debug" static="yes" select="false()"/>
///          <xsl:template name="xsl:initial-template"><xsl:text use-when="$debug">checked</xsl:text></xsl:template>
///        </xsl:stylesheet>"#,
/// ))?;
/// assert_eq!(stylesheet.run().to_value()?.strings()?, ["checked"]);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct StylesheetBuilder {
    pub(super) settings: Settings,
    parameters: Vec<(String, Value)>,
    parameter_expressions: Vec<(String, String)>,
    output_parameters: Vec<(String, String)>,
    packages: Vec<Input>,
    xslt1: bool,
    /// These two are set by `compile_expression`.
    imports: Vec<Input>,
    expression: Option<Arc<xslt::Expression>>,
}

/// The stylesheet of an expression that imports none.
const BLANK: &str = r#"<transform version="3.0" xmlns="http://www.w3.org/1999/XSL/Transform"/>"#;

impl StylesheetBuilder {
    /// Replaces the default settings, for the compilation and for the runs.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Sets a parameter that has `static="yes"`, by its name as `local` or `Q{uri}local`. On others it has no effect.
    pub fn static_parameter(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// Declares a global parameter with this `select`, above any that the stylesheet has, as xsltproc's `--param` does.
    ///
    /// The expression sees the source document, the stylesheet's functions, and the prefixes of its outermost element,
    /// which the name may use too. An error in it is placed in the file `parameter NAME`.
    pub fn parameter_expression(mut self, name: impl Into<String>, expression: impl Into<String>) -> Self {
        self.parameter_expressions.push((name.into(), expression.into()));
        self
    }

    /// Sets a serialization parameter, such as `indent`, in place of what the unnamed `xsl:output` says of it.
    ///
    /// Names in the value may use the prefixes of the stylesheet's outermost element, and a `parameter-document` is a
    /// path. A wrong name or value makes the compilation fail with [`ErrorKind::Usage`].
    pub fn output_parameter(mut self, name: impl Into<String>, value: impl Into<String>) -> Self {
        self.output_parameters.push((name.into(), value.into()));
        self
    }

    /// Offers a library package to `xsl:use-package` and `fn:transform`, which take the highest version that fits.
    pub fn package(mut self, package: Input) -> Self {
        self.packages.push(package);
        self
    }

    /// Takes the stylesheet for XSLT 1.0, and runs it as libxslt does. Without this, one with `version="1.0"` has the
    /// backwards-compatible behaviour of XSLT 3.0.
    pub fn xslt1(self, xslt1: bool) -> Self {
        Self { xslt1, ..self }
    }

    /// Compiles a stylesheet with the modules that it imports.
    pub fn compile(&self, input: Input) -> Result<Stylesheet> {
        let (job, name) = (FileSet::new(), input.label().into());
        let builder = Self { settings: self.settings.clone().file_set(&job), ..self.clone() };
        let compiled = builder.with_module(input, |principal| {
            builder.compile_principal(principal).map_err(|error| builder.advise(error, principal))
        })?;
        Ok(Stylesheet { settings: self.settings.clone(), name, modules: job.into_inputs().collect(), ..compiled })
    }

    /// Compiles an expression that sees the functions, global variables and keys of some stylesheets, and the prefixes
    /// of their outermost elements. A later stylesheet overrides an earlier one, and `context` overrides their prefixes.
    ///
    /// A run that chooses no other start evaluates the expression. Each variable of `context` needs a
    /// [`template_parameter`](crate::Transform::template_parameter). The backend is that of the settings.
    ///
    /// ```
    /// use tailfold::{Input, Stylesheet, XPath};
    ///
    /// let (context, row) = (XPath::builder().variable("word"), Input::uri("tailfold:row.xsl"));
    /// let distance = Stylesheet::builder().compile_expression("strategy:row($word, 'cut')", &context, [row])?;
    /// assert_eq!(distance.run().template_parameter("word", "cats").to_value()?.strings()?, ["2"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn compile_expression(
        &self,
        expression: &str,
        context: &XPathBuilder,
        imports: impl IntoIterator<Item = Input>,
    ) -> Result<Stylesheet> {
        let mut builder = Self { imports: Vec::from_iter(imports), ..self.clone() };
        builder.expression = Some(Arc::new(context.beside_stylesheets(expression)?));
        builder.settings = context.functions.iter().fold(builder.settings, Settings::function);
        let principal = builder.imports.pop().unwrap_or_else(|| Input::text(BLANK));
        builder.compile(principal)
    }

    /// Compiles a stylesheet only to tell which of its calls are tail calls, where tail calls are not switched off.
    pub fn explain(&self, input: Input) -> Result<Explanation> {
        let environment = self.settings.environment();
        self.with_module(input, |principal| {
            self.with_options(|options| xslt::draft(principal, &BUILTINS, environment, options)).map(Explanation::new)
        })
    }

    /// Reads the principal module for `job`, and keeps both within the limits.
    pub(super) fn with_module<T>(&self, input: Input, job: impl FnOnce(xslt::Input) -> Result<T>) -> Result<T> {
        self.settings.enforce(|| {
            let input = input.fetched(&self.settings)?;
            job(module(&input, &input.decode(&self.settings)?))
        })
    }

    pub(super) fn compile_principal(&self, principal: xslt::Input) -> Result<Stylesheet> {
        let environment = self.settings.environment();
        let compiled = self.with_options(|options| xslt::compile(principal, &BUILTINS, environment, options))?;
        let host = Arc::new(Compilers { packages: self.packages.clone() });
        let (name, modules) = Default::default();
        Ok(Stylesheet { compiled: Arc::new(compiled), host, settings: self.settings.clone(), name, modules })
    }

    /// Names the XSLT 1.0 dialect, if the stylesheet compiles in it.
    pub(super) fn advise(&self, error: Error, principal: xslt::Input) -> Error {
        let silent = self.settings.clone().on_warning(|_| {});
        let is_xslt1 =
            |options: &xslt::Options| Ok(xslt::is_xslt1(principal, &BUILTINS, silent.environment(), options));
        let is_avoidable =
            !self.xslt1 && error.kind() == ErrorKind::Static && self.with_options(is_xslt1).unwrap_or(false);
        if is_avoidable { xslt::name_dialect(error) } else { error }
    }

    pub(super) fn with_options<T>(&self, job: impl FnOnce(&xslt::Options) -> Result<T>) -> Result<T> {
        let inputs = || self.packages.iter().chain(&self.imports);
        let texts = inputs().map(|input| input.decode(&self.settings)).collect::<Result<Vec<_>>>()?;
        let mut packages = Vec::from_iter(inputs().zip(&texts).map(|(input, text)| module(input, text)));
        let (imports, expression) = (packages.split_off(self.packages.len()), self.expression.as_deref());
        let parameters = self.parameters.iter().map(|(name, value)| Ok((names::expanded(name)?, value.0.clone())));
        let parameters = parameters.collect::<Result<_>>()?;
        job(&xslt::Options {
            load_external: true,
            xslt1: self.xslt1,
            parameters,
            parameter_expressions: self.parameter_expressions.clone(),
            output_parameters: self.output_parameters.clone(),
            packages,
            imports,
            expression,
        })
    }
}

fn module<'a>(input: &'a Input, text: &'a str) -> xslt::Input<'a> {
    let (name, base_uri) = (&input.name, input.base_uri.as_deref());
    match base_uri {
        // A stylesheet that is embedded in a document.
        Some(uri) if uri.contains('#') => xslt::Input::Uri { uri, name },
        _ => xslt::Input::Text { text, name, base_uri },
    }
}
