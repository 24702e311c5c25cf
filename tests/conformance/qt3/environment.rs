//! Sets up the static and dynamic context that a case asks for.

use std::collections::HashMap;
use std::fs;
use std::path::PathBuf;
use std::sync::Mutex;

use tailfold::{Document, Error, Input, Item, Settings, Value, XPath, XPathBuilder};

use crate::Result;
use crate::catalog::{Case, Element};
use crate::driver;

/// The catalog asks of this collation only that it ignores the case of ASCII letters.
const CASE_BLIND: &str = "http://www.w3.org/2010/09/qt-fots-catalog/collation/caseblind";
const OUR_CASE_BLIND: &str = "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

/// The documents that have been parsed, by their file and URI.
#[derive(Default)]
pub struct Sources(Mutex<HashMap<(PathBuf, Option<&'static str>), Document>>);

impl Sources {
    fn document(&self, source: Element) -> Result<Document> {
        let key = (source.path()?.canonicalize()?, source.attribute("uri"));
        let parsed = || self.0.lock().expect("nothing panics under this lock");
        if let Some(document) = parsed().get(&key) {
            return Ok(document.clone());
        }
        let input = key.1.into_iter().fold(Input::file(&key.0), Input::base_uri);
        let document = Document::read(input, &Settings::new().load_external(true))?;
        Ok(parsed().entry(key).or_insert(document).clone())
    }
}

pub struct Environment {
    /// All of the static context but the variables.
    pub context: XPathBuilder,
    pub settings: Settings,
    item: Option<Item>,
    variables: Vec<(&'static str, Value)>,
    /// The file that stands for each absolute URI.
    files: HashMap<String, PathBuf>,
}

impl Environment {
    pub fn of(case: &Case, sources: &Sources) -> Result<Self> {
        let definition = case.environment()?;
        let context = match definition.and_then(|it| it.child("static-base-uri")?.attribute("uri")) {
            None => XPath::builder().base_path(case.set.file),
            Some("#UNDEFINED") => XPath::builder(),
            Some(uri) => XPath::builder().base_uri(uri),
        };
        let (context, settings) = (context.backend(driver::backend()?), driver::settings()?);
        let empty = Self { context, settings, item: None, variables: Vec::new(), files: HashMap::new() };
        let mut parts = definition.into_iter().flat_map(Element::children);
        let mut environment = parts.try_fold(empty, |environment, part| environment.with(part, sources))?;
        let files = environment.files.clone();
        environment.settings = environment.settings.resolver(move |uri| files.get(uri).map(fs::read));
        Ok(environment)
    }

    fn with(mut self, part: Element, sources: &Sources) -> Result<Self> {
        if let ("source" | "resource", Some(uri)) = (part.name(), part.attribute("uri")) {
            let resolve = self.context.clone().variable("uri").compile("resolve-uri($uri)")?;
            self.files.insert(resolve.run().variable("uri", uri).evaluate()?.strings()?.concat(), part.path()?);
        }
        match part.name() {
            "source" => match part.attribute("role") {
                Some(".") => self.item = Some(sources.document(part)?.into()),
                Some(role) => self.variables.push((role.trim_start_matches('$'), sources.document(part)?.into())),
                None => {}
            },
            "collection" => {
                let mut items = Vec::new();
                for member in part.children() {
                    match member.name() {
                        "source" => items.push(sources.document(member)?.into()),
                        "query" => items.extend(self.evaluate(&member.content()?, false)?.iter()),
                        unknown => return Err(format!("cannot put <{unknown}> in a collection").into()),
                    }
                }
                let uri = part.attribute("uri").filter(|uri| !uri.is_empty());
                self.settings = self.settings.collection(uri, Value::from_iter(items));
            }
            "context-item" => self.item = self.select(part)?.get(0),
            "param" => self.variables.push((part.required("name")?, self.select(part)?)),
            "namespace" => self.context = self.context.namespace(part.required("prefix")?, part.required("uri")?),
            "decimal-format" => {
                let properties = part.attributes().filter(|(name, _)| *name != "name");
                self.context = self.context.decimal_format(part.expanded("name").unwrap_or_default(), properties);
            }
            "collation" if part.flag("default") == Some(true) => {
                self.context = self.context.default_collation(with_our_collation(part.required("uri")?));
            }
            "collation" | "resource" | "static-base-uri" | "description" | "created" | "modified" => {}
            unknown => return Err(format!("cannot set up <{unknown}>").into()),
        }
        Ok(self)
    }

    fn select(&self, part: Element) -> Result<Value> {
        Ok(self.evaluate(part.required("select")?, false)?)
    }

    pub fn evaluate(&self, expression: &str, is_compatible: bool) -> std::result::Result<Value, Error> {
        let context = self.context.clone().xpath_1_compatible(is_compatible);
        let context = self.variables.iter().fold(context, |context, (name, _)| context.variable(*name));
        let compiled = context.compile(&with_our_collation(expression))?;
        let run = self.item.iter().fold(compiled.run(), |run, item| run.context(item.clone()));
        let run = self.variables.iter().fold(run, |run, (name, value)| run.variable(*name, value));
        run.settings(&self.settings).evaluate()
    }
}

fn with_our_collation(text: &str) -> String {
    text.replace(CASE_BLIND, OUR_CASE_BLIND)
}
