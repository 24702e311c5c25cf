//! One run of a stylesheet.

use std::path::Path;
use std::{io, mem};

use super::invocation::Invocation;
use super::pipeline::Pipeline;
use super::start::Start;
use super::stripping::Stripper;
use super::{Document, Input, Item, Serialized, Settings, Stylesheet, Value, names};
use crate::files::FileSet;
use crate::ir::RoutineId;
use crate::model::setting::TEMPLATE;
use crate::model::{Error, ErrorKind, Map, QName, Result, Sequence, Text, memory, uri};
use crate::runtime::{self, Delivery, Held};
use crate::xml::{OutputOptions, ReadOptions};

/// One run of a stylesheet, from [`Stylesheet::run`].
///
/// With a source document it applies templates to that. With none, it calls `xsl:initial-template`.
/// The last of [`template`](Self::template), [`mode`](Self::mode), [`function`](Self::function) and [`call`](Self::call)
/// chooses another start. Names are written `local` or `Q{uri}local`.
#[derive(Debug)]
#[must_use]
pub struct Transform<'a> {
    stylesheet: &'a Stylesheet,
    /// The stages that follow it.
    later: Vec<&'a Stylesheet>,
    source: Option<Source>,
    selection: Option<Value>,
    context: Option<Item>,
    start: Start,
    parameters: Vec<(String, Value)>,
    template_parameters: Vec<(String, Value)>,
    tunnel_parameters: Vec<(String, Value)>,
    base_output_uri: Option<Text>,
    pub(super) settings: Settings,
}

#[derive(Debug)]
enum Source {
    Unread(Input),
    Read(Document),
}

impl<'a> Transform<'a> {
    pub(super) fn new(stylesheet: &'a Stylesheet) -> Self {
        let settings = stylesheet.settings.clone();
        let (source, selection, context, start, parameters, template_parameters, tunnel_parameters) =
            Default::default();
        Self {
            stylesheet,
            later: Vec::new(),
            source,
            selection,
            context,
            start,
            parameters,
            template_parameters,
            tunnel_parameters,
            base_output_uri: None,
            settings,
        }
    }

    /// Sets the source document to one that the run reads for itself. The value of JSON takes its place.
    pub fn input(self, input: Input) -> Self {
        Self { source: Some(Source::Unread(input)), ..self }
    }

    /// Sets the source document to one that is already read. A stylesheet with `xsl:strip-space` works on a copy.
    pub fn document(self, document: &Document) -> Self {
        Self { source: Some(Source::Read(document.clone())), ..self }
    }

    /// Applies templates to these items, in place of the source document. `xsl:strip-space` applies to their documents.
    pub fn selection(self, items: impl Into<Value>) -> Self {
        Self { selection: Some(items.into()), ..self }
    }

    /// Sets the context item of global variables and of an initial template, in place of the source document.
    pub fn context(self, item: impl Into<Item>) -> Self {
        Self { context: Some(item.into()), ..self }
    }

    /// Sets a global parameter. As XSLT prescribes, one that the stylesheet does not declare has no effect.
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// Passes a parameter to the initial template, or to the rules that match the initial selection.
    pub fn template_parameter(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.template_parameters.push((name.into(), value.into()));
        self
    }

    /// Passes a tunnel parameter in the same way.
    pub fn tunnel_parameter(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.tunnel_parameters.push((name.into(), value.into()));
        self
    }

    /// Starts by calling this template.
    pub fn template(self, name: impl Into<String>) -> Self {
        Self { start: Start::Template(name.into()), ..self }
    }

    /// Starts by applying templates in this mode. `#default` and `#unnamed` are understood too.
    pub fn mode(self, name: impl Into<String>) -> Self {
        Self { start: Start::Mode(name.into()), ..self }
    }

    /// Starts by calling this function, which must be public.
    ///
    /// ```
    /// let stylesheet = tailfold::Stylesheet::parse(
    ///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
    ///          <xsl:function name="my:square" visibility="public">
    ///            <xsl:param name="n"/>
    ///            <xsl:sequence select="$n * $n"/>
    ///          </xsl:function>
    ///        </xsl:stylesheet>"#,
    /// )?;
    /// assert_eq!(stylesheet.run().function("Q{urn:my}square", [12.into()]).to_value()?.strings()?, ["144"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn function(self, name: impl Into<String>, arguments: impl IntoIterator<Item = Value>) -> Self {
        Self { start: Start::Function(name.into(), arguments.into_iter().map(|value| value.0).collect()), ..self }
    }

    /// Starts by calling any `xsl:function`, public or not.
    ///
    /// It is named `Q{uri}local`, or with the prefix of its declaration, or by the local part alone if no other function
    /// of its arity has that. [`to_value`](Self::to_value) gives its result.
    ///
    /// ```
    /// let stylesheet = tailfold::Stylesheet::parse(
    ///     r#"<xsl:stylesheet version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform" xmlns:my="urn:my">
    ///          <xsl:param name="factor"/>
    ///          <xsl:function name="my:scale">
    ///            <xsl:param name="n"/>
    ///            <xsl:sequence select="$n * $factor"/>
    ///          </xsl:function>
    ///        </xsl:stylesheet>"#,
    /// )?;
    /// assert_eq!(stylesheet.signatures("my:scale")?[0].len(), 1);
    /// assert_eq!(stylesheet.run().parameter("factor", 3).call("my:scale", [14.into()]).to_value()?.strings()?, ["42"]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn call(self, name: impl Into<String>, arguments: impl IntoIterator<Item = Value>) -> Self {
        Self { start: Start::Call(name.into(), arguments.into_iter().map(|value| value.0).collect()), ..self }
    }

    pub(crate) fn routine(self, routine: RoutineId, arguments: impl IntoIterator<Item = Value>) -> Self {
        Self { start: Start::Routine(routine, arguments.into_iter().map(|value| value.0).collect()), ..self }
    }

    /// Passes the result on to another stylesheet as a tree, which has the base URI of the source. May be repeated.
    ///
    /// The source and the start are those of the first stage, and `xsl:output` is that of the last. All stages have the
    /// run's global parameters, base output URI and settings, and share its limits. Their result documents appear together.
    ///
    /// ```
    /// use tailfold::{Input, Stylesheet};
    ///
    /// let double = Stylesheet::parse(
    ///     r#"<n xsl:version="3.0" xmlns:xsl="http://www.w3.org/1999/XSL/Transform"><xsl:value-of select="2 * n"/></n>"#,
    /// )?;
    /// let run = double.run().input(Input::text("<n>1</n>")).then(&double).then(&double);
    /// assert!(run.to_text()?.ends_with("<n>8</n>"));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn then(mut self, stylesheet: &'a Stylesheet) -> Self {
        self.later.push(stylesheet);
        self
    }

    /// Sets the absolute URI of the principal result, against which `xsl:result-document` resolves its `href`.
    ///
    /// Without one, that is the working folder. Each secondary result becomes a file when the run has succeeded, unless
    /// [`Settings::on_result_document`] takes it.
    pub fn base_output_uri(self, uri: impl Into<String>) -> Self {
        Self { base_output_uri: Some(uri.into().into()), ..self }
    }

    /// Sets the base output URI to that of a file or a folder.
    pub fn base_output_path(self, path: impl AsRef<Path>) -> Self {
        self.base_output_uri(uri::from_path(path.as_ref()))
    }

    /// Replaces all the settings that the stylesheet was compiled with, its sandbox too. To change only some, use
    /// [`timeout`](Self::timeout) and its like, or [`adjust`](Self::adjust).
    ///
    /// The run gives a [warning](Settings::on_warning) if it loses a sandbox, or if a setting that only the compiler heeds
    /// comes too late. If `settings` has no handler, the stylesheet's gets that.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Runs, and writes the result as `xsl:output` defines while it is made. A run that fails may have written a part.
    pub fn write_to(self, destination: impl io::Write) -> Result<()> {
        self.stage(destination)?.commit()
    }

    /// The same, but the result documents are given back for the caller to commit, perhaps with the principal result.
    pub fn stage(self, mut destination: impl io::Write) -> Result<FileSet> {
        let options = self.output();
        self.execute(|invocation| invocation.write(Delivery::Bytes, options, &mut destination)).map(|(files, _)| files)
    }

    /// Runs, and gives the result as `xsl:output` defines.
    pub fn to_bytes(self) -> Result<Serialized> {
        let (options, mut bytes) = (self.output(), Vec::new());
        let write =
            |invocation: Invocation| invocation.write(Delivery::Bytes, options, &mut memory::Buffer(&mut bytes));
        let (files, explicit) = self.execute(write)?;
        files.commit().map(|()| Serialized::new(bytes, explicit.as_ref().unwrap_or(options)))
    }

    /// The same but for the encoding, which is UTF-8.
    pub fn to_text(self) -> Result<String> {
        let (options, mut bytes) = (self.output().in_utf8(), Vec::new());
        let write =
            |invocation: Invocation| invocation.write(Delivery::Text, &options, &mut memory::Buffer(&mut bytes));
        self.execute(write)?.0.commit()?;
        String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Output, error.to_string()))
    }

    /// Runs, and gives the result as a tree.
    pub fn to_document(self) -> Result<Document> {
        self.into_trees(Delivery::Items).map(|(principal, _)| principal)
    }

    /// The same, and gives each secondary result as a tree too, with its absolute URI. None of them is written.
    pub fn to_documents(self) -> Result<(Document, Vec<(String, Document)>)> {
        self.into_trees(Delivery::AllItems)
    }

    fn into_trees(self, delivery: Delivery) -> Result<(Document, Vec<(String, Document)>)> {
        let (options, base_uri) = (self.output(), self.base_output_uri.clone());
        let tree = |held: Held, uri| runtime::result_tree(held.items, &held.options, uri).map(Document);
        let (trees, files) = self.execute(|invocation| {
            let (principal, mut results) = invocation.build(delivery, options, base_uri)?;
            let secondary =
                results.secondary.drain(..).map(|(uri, held)| Ok((uri.to_string(), tree(held, Some(uri))?)));
            Ok(((Document(principal), secondary.collect::<Result<_>>()?), results.into_files()))
        })?;
        files.commit().map(|()| trees)
    }

    /// Runs, and gives the raw result: the items themselves, not a document made of them.
    pub fn to_value(self) -> Result<Value> {
        self.evaluate_holding(|| ())
    }

    /// The same, holding a guard from the first call to its return, so that a clock in it sees none of the set-up.
    pub(crate) fn evaluate_holding<G>(self, guard: impl FnOnce() -> G) -> Result<Value> {
        let (items, files) = self.execute(|invocation| {
            let (implicit, mut results) = invocation.run(Delivery::Items, |machine, routine, arguments| {
                let _guard = guard();
                machine.call(routine, arguments)
            })?;
            let items = results.take_principal(implicit.is_empty())?.map_or(implicit, |held| held.items);
            Ok((items, results.into_files()))
        })?;
        files.commit().map(|()| Value(items))
    }

    fn output(&self) -> &'a OutputOptions {
        &self.later.last().unwrap_or(&self.stylesheet).compiled.output
    }

    /// Reads the source and has `work` do the last stage, all within the limits. No result may replace an input.
    fn execute<T>(mut self, work: impl FnOnce(Invocation) -> Result<T>) -> Result<T> {
        let job = self.settings.0.files.resolver.file_set();
        let stages = [self.stylesheet].into_iter().chain(self.later.iter().copied());
        self.settings.check_against(stages.clone());
        stages.flat_map(|stage| stage.modules.iter()).for_each(|module| job.protect(module));
        let source = self.source.as_ref().and_then(|source| match source {
            Source::Read(document) => uri::to_path(&document.0.document_uri()?),
            Source::Unread(input) => input.path(),
        });
        source.into_iter().for_each(|path| job.protect(path));
        self.settings.0.files.resolver.protect_from(&job);
        self.settings.0.limits.clone().enforce(|| {
            let (first, later, parameters) = (self.stylesheet, mem::take(&mut self.later), self.parameters.clone());
            Pipeline { first, later, parameters }.run(self, work)
        })
    }

    pub(super) fn invocation(self) -> Result<Invocation> {
        let Self { stylesheet, mut settings, .. } = self;
        settings.0.compilers = stylesheet.host.clone();
        let mut stripper = Stripper::new(stylesheet.compiled.program.strip_space.as_deref().map(|strips| strips as _));
        let source = match self.source {
            Some(Source::Unread(input)) => Some(stylesheet.read_source(input, &settings)?),
            Some(Source::Read(document)) => Some(stripper.strip(document.0.into())?),
            None => None,
        };
        let json = source.as_ref().and_then(Sequence::single).filter(|item| item.as_node().is_none());
        if self.selection.is_none() && json.is_some_and(|item| self.start.passes_over(stylesheet, item)) {
            (settings.environment().files.reading.warn)(&format!(
                "no template rule matches JSON, which has no nodes; \
                 write match=\".\" in place of match=\"/\", or start with {TEMPLATE}"
            ));
        }
        let selection = self.selection.map(|items| stripper.strip(items.0)).transpose()?.or_else(|| source.clone());
        let context = self.context.map(|item| stripper.strip(item.0.into())).transpose()?;
        let item = context.or(source).and_then(Sequence::into_first);
        let instance = stylesheet.instance(item.clone(), expanded(self.parameters)?)?;
        let (routine, arguments) =
            self.start.call(stylesheet, item, selection, &expanded(self.template_parameters)?)?;
        let mut tunnel = Map::new();
        expanded(self.tunnel_parameters)?.into_iter().for_each(|(name, value)| drop(tunnel.insert(name.into(), value)));
        let files = settings.0.files.resolver.file_set();
        Ok(Invocation { instance, routine, arguments, tunnel, base_output_uri: self.base_output_uri, settings, files })
    }
}

fn expanded(parameters: Vec<(String, Value)>) -> Result<Vec<(QName, Sequence)>> {
    parameters.into_iter().map(|(name, value)| Ok((names::expanded(&name)?, value.0))).collect()
}

impl Stylesheet {
    fn read_source(&self, input: Input, settings: &Settings) -> Result<Sequence> {
        let strip_space = self.compiled.program.strip_space.as_deref().map(|strips| strips as _);
        let keep_ignorable_space = self.compiled.program.keep_ignorable_space;
        let (tolerant, usual) = (self.compiled.program.is_xslt1, settings.document_options());
        input.read_value(ReadOptions { strip_space, keep_ignorable_space, tolerant, ..usual }, settings)
    }
}
