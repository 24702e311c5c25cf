//! One run of a stylesheet.

use std::io;
use std::sync::Arc;

use super::stylesheet::choices;
use super::{Document, Input, Settings, Stylesheet, Value, names};
use crate::eval::{self, Instance};
use crate::ir::RoutineId;
use crate::model::tree::Builder;
use crate::model::{Error, ErrorKind, Item, QName, Result, Sequence, ns};
use crate::xml::{OutputOptions, ReadOptions, Serializer};

/// One run of a stylesheet, from [`Stylesheet::run`].
///
/// With a source document it applies templates to that. With none, it calls `xsl:initial-template`.
/// Names are written `local` or `Q{uri}local`.
#[derive(Debug)]
#[must_use]
pub struct Transform<'a> {
    stylesheet: &'a Stylesheet,
    source: Option<Source>,
    start: Start,
    parameters: Vec<(String, Value)>,
    settings: Settings,
}

#[derive(Debug)]
enum Source {
    Unread(Input),
    Read(Document),
}

#[derive(Debug)]
enum Start {
    Default,
    Template(String),
    Mode(String),
}

/// All that the evaluator needs to start.
pub(super) struct Invocation {
    pub instance: Arc<Instance>,
    pub routine: RoutineId,
    pub arguments: Vec<Sequence>,
    pub settings: Settings,
}

impl<'a> Transform<'a> {
    pub(super) fn new(stylesheet: &'a Stylesheet) -> Self {
        let settings = stylesheet.settings.clone();
        Self { stylesheet, source: None, start: Start::Default, parameters: Vec::new(), settings }
    }

    /// Sets the source document to one that the run reads for itself.
    pub fn input(self, input: Input) -> Self {
        Self { source: Some(Source::Unread(input)), ..self }
    }

    /// Sets the source document to one that is already read. A stylesheet with `xsl:strip-space` works on a copy.
    pub fn document(self, document: &Document) -> Self {
        Self { source: Some(Source::Read(document.clone())), ..self }
    }

    /// Sets a global parameter. As XSLT prescribes, one that the stylesheet does not declare has no effect.
    pub fn parameter(mut self, name: impl Into<String>, value: impl Into<Value>) -> Self {
        self.parameters.push((name.into(), value.into()));
        self
    }

    /// Starts by calling this template, in place of any [`mode`](Self::mode).
    pub fn template(self, name: impl Into<String>) -> Self {
        Self { start: Start::Template(name.into()), ..self }
    }

    /// Starts by applying templates in this mode, in place of any [`template`](Self::template).
    /// `#default` and `#unnamed` are understood too.
    pub fn mode(self, name: impl Into<String>) -> Self {
        Self { start: Start::Mode(name.into()), ..self }
    }

    /// Replaces the settings that the stylesheet was compiled with.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Runs, and writes the result as `xsl:output` defines while it is made. A run that fails may have written a part.
    pub fn write_to(self, mut destination: impl io::Write) -> Result<()> {
        let options = &self.stylesheet.compiled.output;
        self.invocation()?.write(options, &mut destination)
    }

    /// Runs, and gives the result as `xsl:output` defines, but for the encoding, which is UTF-8.
    pub fn to_text(self) -> Result<String> {
        let mut options = self.stylesheet.compiled.output.clone();
        options.set("encoding", "UTF-8")?;
        options.set("byte-order-mark", "no")?;
        let mut bytes = Vec::new();
        self.invocation()?.write(&options, &mut bytes)?;
        String::from_utf8(bytes).map_err(|error| Error::new(ErrorKind::Output, error.to_string()))
    }

    /// Runs, and gives the result as a tree.
    pub fn to_document(self) -> Result<Document> {
        let Invocation { instance, routine, arguments, settings } = self.invocation()?;
        let mut builder = Builder::document(None);
        eval::run(instance, settings.environment(), |machine| machine.send(routine, arguments, &mut builder))?;
        builder.finish().map(Document)
    }

    /// Runs, and gives the raw result: the items themselves, not a document made of them.
    pub fn to_value(self) -> Result<Value> {
        let Invocation { instance, routine, arguments, settings } = self.invocation()?;
        eval::run(instance, settings.environment(), |machine| machine.call(routine, arguments)).map(Value)
    }

    fn invocation(self) -> Result<Invocation> {
        let Self { stylesheet, source, start, parameters, settings } = self;
        let parameters = parameters.into_iter().map(|(name, value)| Ok((names::expanded(&name)?, value.0)));
        let parameters = parameters.collect::<Result<_>>()?;
        let item = source.map(|source| stylesheet.source_item(source, &settings)).transpose()?;
        let (routine, arguments) = match (start, item.clone()) {
            (Start::Template(name), item) => stylesheet.template_call(&names::expanded(&name)?, item)?,
            (Start::Default, None) => {
                stylesheet.template_call(&QName::new("xsl", ns::XSL, "initial-template"), None)?
            }
            (Start::Default, Some(item)) => (stylesheet.compiled.default_mode, vec![item.into()]),
            (Start::Mode(name), Some(item)) => (stylesheet.mode(&name)?, vec![item.into()]),
            (Start::Mode(_), None) => return Err(Error::dynamic("XTDE0044", "a mode needs a source document")),
        };
        Ok(Invocation { instance: stylesheet.instance(item, parameters)?, routine, arguments, settings })
    }
}

impl Stylesheet {
    fn source_item(&self, source: Source, settings: &Settings) -> Result<Item> {
        let strip_space = self.compiled.program.strip_space.as_deref().map(|strips| strips as _);
        let root = match source {
            Source::Unread(input) => {
                input.read(ReadOptions { strip_space, ..settings.document_options() }, settings)?
            }
            Source::Read(document) => match strip_space {
                Some(strips) => document.0.without_space(strips)?,
                None => document.0,
            },
        };
        Ok(root.into())
    }

    fn template_call(&self, name: &QName, item: Option<Item>) -> Result<(RoutineId, Vec<Sequence>)> {
        let templates = &self.compiled.templates;
        let Some(&template) = templates.get(name) else {
            let help = choices("named templates", templates.keys());
            return Err(Error::dynamic("XTDE0040", format!("the stylesheet has no template named {name}"))
                .with_help(format!("give it an input document, or choose with --template; {help}")));
        };
        let unset = self.compiled.program[template].keywords.iter().map(|_| Sequence::UNSET);
        Ok((template, eval::focus_arguments(item).into_iter().chain(unset).collect()))
    }

    fn mode(&self, name: &str) -> Result<RoutineId> {
        let key = match name {
            "#default" => return Ok(self.compiled.default_mode),
            "#unnamed" => None,
            _ => Some(names::expanded(name)?),
        };
        self.compiled.modes.get(&key).copied().ok_or_else(|| {
            Error::dynamic("XTDE0045", format!("the stylesheet has no mode named {name}"))
                .with_help(choices("named modes", self.compiled.modes.keys().flatten()))
        })
    }
}

impl Invocation {
    pub fn write(self, options: &OutputOptions, destination: &mut dyn io::Write) -> Result<()> {
        let mut serializer = Serializer::new(destination, options)?;
        eval::run(self.instance, self.settings.environment(), |machine| {
            if options.needs_items() {
                return machine.call(self.routine, self.arguments)?.iter().try_for_each(|item| serializer.item(&item));
            }
            machine.send(self.routine, self.arguments, &mut serializer)
        })?;
        serializer.finish()
    }
}
