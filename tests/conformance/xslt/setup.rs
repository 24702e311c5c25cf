//! Compiles the stylesheet of a case, and starts it as the case asks.

use std::collections::HashMap;
use std::fs;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, UNIX_EPOCH};

use tailfold::{Document, Error, Input, Item, Settings, Stylesheet, Transform, Value, XPath};

use super::dependencies;
use crate::Result;
use crate::catalog::{Case, Element};
use crate::driver;

/// From 1970 to 15 June 2025. A case compares the current time with a date that lay ahead when it was written.
const NOW: Duration = Duration::from_secs(1_750_000_000);

/// The files that a copy of the suite may leave out for their size.
const LARGE_FILES: [&str; 2] = ["tests/strm/docs/big-transactions.xml", "tests/strm/docs/big-transaction-content.xml"];

pub struct Setup {
    /// The children of the case's `test`, and then those of its environment.
    parts: Vec<Element>,
    pub settings: Settings,
    pub base_output_uri: Option<String>,
    lacks_input: Arc<AtomicBool>,
}

impl Setup {
    pub fn of(case: &Case) -> Result<Self> {
        let holders = case.element.child("test").into_iter().chain(case.environment()?);
        let parts: Vec<_> = holders.flat_map(Element::children).collect();
        let mut settings = driver::settings()?.current_time(UNIX_EPOCH + NOW)?.on_result_document(|_, _| Ok(()));
        settings = settings.assertions(dependencies::enables_assertions(case));
        settings = settings.xinclude(parts.iter().any(|part| part.flag("xinclude") == Some(true)));
        let mut files = HashMap::new();
        for &part in &parts {
            match (part.name(), part.attribute("uri")) {
                ("source" | "resource", Some(uri)) if part.attribute("file").is_some() => {
                    files.insert(part.resolve(uri)?, part.path()?);
                }
                ("collection", Some(uri)) => {
                    let members = part.children().map(|member| collected(member, &settings));
                    let members = members.collect::<Result<Value>>()?;
                    let uri = (!uri.is_empty()).then(|| part.resolve(uri)).transpose()?;
                    settings = settings.collection(uri.as_deref(), members);
                }
                _ => {}
            }
        }
        let file = parts.iter().find(|part| part.name() == "output").and_then(|output| output.attribute("file"));
        let base_output_uri = match file.unwrap_or("principal-result") {
            "#absent" => None,
            file => Some(case.element.resolve(file)?),
        };
        let (folder, lacks_input) = (case.folder(), Arc::new(AtomicBool::new(false)));
        let lack = lacks_input.clone();
        let declared = parts.iter().filter_map(|part| part.attribute("file"));
        let on_the_web: Vec<_> = declared.filter(|file| file.contains("://")).collect();
        let settings = settings.resolver(move |uri| {
            let is_left_out = |file: &&str| uri.ends_with(file) && !folder.join(file).exists();
            if on_the_web.contains(&uri) || LARGE_FILES.iter().any(is_left_out) {
                lack.store(true, Ordering::Relaxed);
            }
            files.get(uri).map(fs::read)
        });
        Ok(Self { parts, base_output_uri, settings, lacks_input })
    }

    /// Whether the case has asked for a file that this copy of the suite leaves out, or that its catalog has on the web.
    pub fn lacks_input(&self) -> bool {
        self.lacks_input.load(Ordering::Relaxed)
    }

    fn parts(&self, name: &str) -> impl Iterator<Item = Element> {
        self.parts.iter().copied().filter(move |part| part.name() == name)
    }

    pub fn part(&self, name: &str) -> Option<Element> {
        self.parts(name).next()
    }

    fn source(&self) -> Option<Element> {
        self.parts("source").find(|source| source.attribute("role") == Some("."))
    }

    /// The inner error is the engine's answer, and the outer one the runner's failure.
    pub fn compile(&self) -> Result<std::result::Result<Stylesheet, Error>> {
        let mut modules = self.parts("stylesheet").chain(self.parts("package"));
        let principal = modules.find(|module| module.attribute("role") != Some("secondary"));
        let principal = match (principal, self.source()) {
            (Some(module), _) => Some(Input::file(module.path()?)),
            (None, Some(source)) => input(source)?.associated_stylesheet(&self.settings)?,
            (None, None) => None,
        };
        let mut builder = Stylesheet::builder().settings(&self.settings);
        for parameter in self.parts("param").filter(|parameter| is_static(*parameter)) {
            builder = builder.static_parameter(name(parameter)?, select(parameter, None)?);
        }
        for package in self.parts("package").filter(|package| package.attribute("role") == Some("secondary")) {
            builder = builder.package(Input::file(package.path()?));
        }
        Ok(builder.compile(principal.ok_or("there is no principal stylesheet")?))
    }

    pub fn transform<'a>(&self, stylesheet: &'a Stylesheet) -> Result<Transform<'a>> {
        let mut transform = self.base_output_uri.iter().fold(stylesheet.run(), Transform::base_output_uri);
        if let Some(source) = self.source() {
            transform = match source.attribute("select") {
                // A streamed document cannot be the global context item.
                None if source.flag("streaming") == Some(true) => {
                    transform.selection(Document::read(input(source)?, &self.settings)?)
                }
                None => transform.input(input(source)?),
                Some(_) => {
                    let item = self.selected(source)?.get(0).ok_or("the source selects nothing")?;
                    transform.selection(item.clone()).context(item)
                }
            };
        }
        for parameter in self.parts("param").filter(|parameter| !is_static(*parameter)) {
            transform = transform.parameter(name(parameter)?, select(parameter, None)?);
        }
        self.parts.iter().try_fold(transform, |transform, &part| self.started(transform, part))
    }

    fn started<'a>(&self, transform: Transform<'a>, start: Element) -> Result<Transform<'a>> {
        let mut parameters = start.children_named("param");
        let transform = match (start.name(), start.attribute("select")) {
            ("initial-template", _) => transform.template(name(start)?),
            ("initial-mode", None) => transform.mode(name(start)?),
            ("initial-mode", Some(_)) => transform.mode(name(start)?).selection(self.selected(start)?),
            ("initial-function", _) => {
                let arguments = parameters.map(|argument| select(argument, None)).collect::<Result<Vec<_>>>()?;
                return Ok(transform.function(name(start)?, arguments));
            }
            _ => return Ok(transform),
        };
        parameters.try_fold(transform, |transform, parameter| {
            let is_tunnel = parameter.flag("tunnel") == Some(true);
            let pass = if is_tunnel { Transform::tunnel_parameter } else { Transform::template_parameter };
            Ok(pass(transform, name(parameter)?, select(parameter, None)?))
        })
    }

    /// What an element selects from the source document, if there is one.
    fn selected(&self, part: Element) -> Result<Value> {
        let source =
            self.source().filter(|source| source.attribute("file").is_some() || source.child("content").is_some());
        let document = source.map(|source| Result::Ok(Document::read(input(source)?, &self.settings)?)).transpose()?;
        select(part, document.map(Item::from))
    }
}

fn is_static(parameter: Element) -> bool {
    parameter.flag("static") == Some(true)
}

fn name(part: Element) -> Result<String> {
    Ok(part.expanded("name").ok_or_else(|| format!("<{}> has no valid name", part.name()))?)
}

fn select(part: Element, context: Option<Item>) -> Result<Value> {
    let cast = if part.attribute("as") == Some("xs:string") { " ! string()" } else { "" };
    let expression = format!("({}){cast}", part.required("select")?);
    let expression = part.in_scope(XPath::builder().base_path(part.file)).compile(&expression)?;
    Ok(context.into_iter().fold(expression.run(), |run, item| run.context(item)).evaluate()?)
}

fn input(source: Element) -> Result<Input> {
    Ok(match source.child("content") {
        Some(content) => Input::text(content.content()?).base_path(source.file),
        None => Input::file(source.path()?),
    })
}

/// A member of a collection: a document, or the element that a fragment identifier names.
fn collected(source: Element, settings: &Settings) -> Result<Item> {
    let (file, id) = source.required("file")?.split_once('#').unzip();
    let path = file.map_or(source.path()?, |file| source.file.with_file_name(file));
    let document = Document::read(Input::file(path), settings)?;
    let Some(id) = id else { return Ok(document.into()) };
    let found =
        XPath::builder().variable("id").compile("id($id)")?.run().context(document).variable("id", id).evaluate()?;
    Ok(found.get(0).ok_or_else(|| format!("no element has the ID {id}"))?)
}
