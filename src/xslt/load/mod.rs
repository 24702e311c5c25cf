//! Loading: finds a stylesheet's modules, and lists their declarations by import precedence.
//!
//! Declarations are read strictly in document order, each module at the place that refers to it.

mod ahead;
mod bodies;
mod elements;
mod inherited;
mod libraries;
mod mend;
mod overrides;
mod reader;
mod statics;
mod validate;
mod version;

use std::mem;
use std::ops::Range;
use std::sync::Arc;

pub use bodies::{Bodies, Unread};
use elements::{ElementReader, Scratch};
pub use inherited::{Inherited, decimal};
pub use libraries::Use;
pub use mend::doubt;

use super::element::{Attribute, Element};
use super::vocabulary::Definition;
use super::{Input, Options, exslt};
use crate::ir::{Draft, SourceMap, Span};
use crate::model::{Error, Location, Node, NodeKind, QName, Result, lexical, ns, stack, uri};
use crate::runtime::Environment;
use crate::xpath::Builtins;

/// Modules that each import the next one twice would otherwise be read an exponential number of times.
const MOST_MODULES: usize = 10_000;

pub struct Package {
    /// The outermost element of the principal module.
    pub root: Arc<Element>,
    /// The import precedence of that module.
    pub precedence: u32,
    /// Those of `Options::imports`.
    pub imported: Vec<Arc<Element>>,
    /// By ascending import precedence, and then in declaration order.
    pub declarations: Vec<Declaration>,
    /// The outermost element of each of its modules, as it was read.
    pub modules: Vec<Node>,
    /// Its `xsl:expose` elements.
    pub exposures: Vec<Arc<Element>>,
    pub uses: Vec<Use>,
}

#[derive(Clone)]
pub struct Declaration {
    /// A top-level XSLT element, or the literal result element of a simplified stylesheet.
    pub element: Arc<Element>,
    /// The import precedences of all that its stylesheet level imports. Its own is the range's end.
    pub imports: Range<u32>,
}

impl Declaration {
    pub fn precedence(&self) -> u32 {
        self.imports.end
    }
}

struct Loader<'a> {
    sources: &'a mut SourceMap,
    builtins: &'static Builtins,
    reader: reader::Reader<'a>,
    ahead: Option<ahead::Ahead>,
    options: &'a Options<'a>,
    libraries: Vec<libraries::Library>,
    /// The outermost elements of the library packages that are being read.
    open_libraries: Vec<Node>,
    reading: Reading,
    module_count: usize,
    /// All packages share one count, so that an overriding rule ranks above those of the used package.
    next_precedence: u32,
    scratch: Scratch,
    unread: &'a mut Unread,
}

/// What is known of the package that is being read.
#[derive(Default)]
struct Reading {
    /// The URIs of the modules that are being read, outermost first.
    open: Vec<String>,
    /// The stylesheet levels that are being read, each by the number of its first module.
    levels: Vec<usize>,
    /// In the XSLT 1.0 dialect, the context of the module of this level that was last read from.
    latest: Arc<Inherited>,
    statics: statics::Statics,
    /// The `input-type-annotations` that some module has asked for.
    annotations: Option<String>,
    declarations: Vec<Declaration>,
    modules: Vec<Node>,
    exposures: Vec<Arc<Element>>,
    uses: Vec<Use>,
}

pub fn load(
    input: Input,
    draft: &mut Draft,
    unread: &mut Unread,
    builtins: &'static Builtins,
    environment: &Environment,
    options: &Options,
) -> Result<Package> {
    let (libraries, open_libraries, reading, module_count, next_precedence) = Default::default();
    let mut loader = Loader {
        sources: &mut draft.program.sources,
        builtins,
        reader: reader::Reader { environment, load_external: options.load_external, tolerant: options.xslt1 },
        ahead: None,
        options,
        libraries,
        open_libraries,
        reading,
        module_count,
        next_precedence,
        scratch: Scratch::default(),
        unread,
    };
    loader.scratch.errors = draft.errors.clone();
    loader.list_libraries()?;
    let mut imported = Vec::new();
    for input in &options.imports {
        match draft.errors.recover(loader.open(*input).and_then(|root| loader.level(&root)))? {
            Some(root) => imported.push(root),
            None => draft.errors.lose_module(),
        }
    }
    let root = loader.open(input)?;
    let mut package = loader.package(&root)?;
    loader.override_parameters(&mut package)?;
    draft.warnings = loader.scratch.warnings;
    draft.report_warnings(&*environment.files.reading.warn);
    Ok(Package { imported, ..package })
}

impl ElementReader for Loader<'_> {
    fn scratch(&mut self) -> &mut Scratch {
        &mut self.scratch
    }

    fn source(&mut self, node: &Node) -> Span {
        node.location().map_or(Span::NONE, |location| self.sources.span(&Location { offset: 0, ..location }))
    }

    fn preprocess(&mut self, element: &mut Element, outer: &Inherited) -> Result<bool> {
        self.apply_statics(element, outer)
    }
}

impl Loader<'_> {
    /// The outermost element of a module.
    fn read(&self, input: Input) -> Result<Node> {
        match input {
            Input::Uri { uri, name } => self.reader.read_uri(uri, name),
            Input::Text { text, name, base_uri } => self.reader.read_text(text, name, base_uri),
            Input::Package { name, range } => self.library(name, range),
        }
    }

    /// The same for a module that no other refers to.
    fn open(&mut self, input: Input) -> Result<Node> {
        self.reading.open = if let Input::Uri { uri, .. } = input { vec![uri.to_owned()] } else { Vec::new() };
        self.read(input)
    }

    fn package(&mut self, root: &Node) -> Result<Package> {
        let root = self.level(root)?;
        let Reading { declarations, modules, exposures, uses, .. } = mem::take(&mut self.reading);
        Ok(Package {
            root,
            precedence: self.next_precedence - 1,
            imported: Vec::new(),
            declarations,
            modules,
            exposures,
            uses,
        })
    }

    /// Takes in a module with those that it includes, after those that they import.
    fn level(&mut self, root: &Node) -> Result<Arc<Element>> {
        let (first_import, mut elements) = (self.next_precedence, Vec::new());
        self.reading.levels.push(self.module_count);
        let importer = mem::take(&mut self.reading.latest);
        let root = self.module(root, &mut elements);
        self.reading.latest = importer;
        self.reading.levels.pop();
        let imports = first_import..self.next_precedence;
        self.next_precedence += 1;
        self.reading
            .declarations
            .extend(elements.into_iter().map(|element| Declaration { element, imports: imports.clone() }));
        root
    }

    fn module(&mut self, node: &Node, level: &mut Vec<Arc<Element>>) -> Result<Arc<Element>> {
        self.reading.modules.push(node.clone());
        let errors = self.scratch.errors.clone();
        errors.enter_module(node.location());
        let outermost = Inherited::outermost(node, self.reader.environment.limits.nesting, self.options.xslt1)?;
        let (mut root, is_wanted) = self.start_tag(node, &outermost)?;
        if !is_wanted {
            root.inherited = Inherited::of(&root, &Arc::default(), &errors)?;
            return Ok(Arc::new(root));
        }
        if !root.is_xslt() {
            if root.attribute("version").is_none() {
                return Err(root
                    .error("XTSE0150", format!("{} is not a stylesheet", root.name))
                    .with_help(format!("a stylesheet starts with xsl:stylesheet, in the namespace {}", ns::XSL)));
            }
            self.complete(&mut root)?;
            let root = Arc::new(root);
            level.push(root.clone());
            return Ok(root);
        }
        if root.is("package") {
            errors.recover(libraries::version(&root))?;
        } else if !root.is("stylesheet") && !root.is("transform") {
            let error = root.error("XTSE0010", format!("{} cannot be the outermost element", root.name));
            if !mend::respell(&mut root, Definition::holds_declarations) {
                return Err(error);
            }
            errors.report(error)?;
        }
        validate::attributes(&mut root, &errors)?;
        if let Some(wanted) = root.token("input-type-annotations").filter(|wanted| *wanted != "unspecified")
            && self.reading.annotations.get_or_insert_with(|| wanted.to_owned()) != wanted
        {
            errors.report(root.error("XTSE0265", "two modules disagree about input-type-annotations"))?;
        }
        // A static expression must run in its turn, as it sees only the static variables before it.
        // A survey keeps every element, as it may come back to any.
        let bodies_can_wait = !statics::may_occur_in(node) && !errors.recovers();
        self.reading_ahead(node, |loader| {
            node.children().try_for_each(|child| {
                loader.share_namespaces(&mut root);
                if bodies_can_wait && child.name().is_some_and(|name| name.is(ns::XSL, "template")) {
                    loader.template(&child, &root).map(|template| level.push(template))
                } else {
                    let outcome = loader.top_level(&child, &root, level);
                    outcome.or_else(|error| errors.report(error).map(|()| mend::lose(&errors, &child, &root)))
                }
            })
        })?;
        Ok(Arc::new(root))
    }

    /// In libxslt, what a module excludes or calls an extension counts for all that is read later in its level.
    fn share_namespaces(&mut self, root: &mut Element) {
        if self.options.xslt1 && !Arc::ptr_eq(&root.inherited, &self.reading.latest) {
            root.inherited = root.inherited.sharing(&self.reading.latest);
            self.reading.latest = root.inherited.clone();
        }
    }

    fn top_level(&mut self, node: &Node, root: &Element, level: &mut Vec<Arc<Element>>) -> Result<()> {
        let refuse = |code, message| Err(Error::compile(code, message).over(node.region()));
        match (node.kind(), node.name().map(QName::uri)) {
            (NodeKind::Text, _) if !lexical::trim(node.as_str()).is_empty() => {
                refuse("XTSE0120", "text cannot stand at the top level of a stylesheet")
            }
            (NodeKind::Element, Some("")) if self.start_tag(node, &root.inherited)?.1 => {
                refuse("XTSE0130", "a top-level element must be in a namespace")
            }
            (NodeKind::Element, Some(ns::XSL)) => match self.child(node, root)? {
                Some(element) if element.is("import-schema") => {
                    Err(element.error("XTSE1650", "Tailfold is not a schema-aware processor"))
                }
                Some(element) if element.is("include") => {
                    self.follow(element.required("href")?, "XTSE0180", |loader, root| loader.module(root, level))
                }
                Some(element) if element.is("import") => {
                    self.follow(element.required("href")?, "XTSE0210", Self::level)
                }
                Some(element) if element.is("use-package") => self.use_package(element, level),
                Some(element) if element.is("expose") => {
                    self.reading.exposures.push(Arc::new(element));
                    Ok(())
                }
                element => {
                    level.extend(element.map(|element| self.bind_static(element)).transpose()?);
                    Ok(())
                }
            },
            (NodeKind::Element, _) if node.name().is_some_and(exslt::is_declaration) => {
                level.extend(self.child(node, root)?.map(Arc::new));
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Reads the module that `href` names, and hands its outermost element to `take`.
    fn follow(
        &mut self,
        href: &Attribute,
        cycle_code: &str,
        take: impl FnOnce(&mut Self, &Node) -> Result<Arc<Element>>,
    ) -> Result<()> {
        let reference = href.value.trimmed();
        let uri = module_uri(&href.node, reference).ok_or_else(|| {
            href.error("XTSE0165", format!("'{reference}' is not a valid URI, or there is no base URI to resolve it"))
        })?;
        if self.reading.open.contains(&uri) {
            return self
                .scratch
                .errors
                .report(href.error(cycle_code, format!("'{reference}' imports or includes itself")));
        }
        self.count_module(href)?;
        let early = self.ahead.as_mut().and_then(|ahead| ahead.take(&href.node, self.reader));
        let root =
            early.unwrap_or_else(|| self.reader.read_uri(&uri, "")).map_err(|error| error.over(href.node.region()))?;
        if root.name().is_some_and(|name| name.is(ns::XSL, "package")) {
            return Err(href
                .error("XTSE0165", format!("'{reference}' is a package, which cannot be imported or included"))
                .with_help("use xsl:use-package"));
        }
        self.reading.open.push(uri);
        let outcome = stack::guarded(|| take(self, &root));
        self.reading.open.pop();
        outcome.map(drop)
    }

    fn count_module(&mut self, reference: &Attribute) -> Result<()> {
        self.module_count += 1;
        if self.module_count > MOST_MODULES {
            self.scratch.errors.give_up();
            return Err(
                reference.error("XTSE0165", format!("the stylesheet refers to more than {MOST_MODULES} modules"))
            );
        }
        Ok(())
    }
}

fn module_uri(href: &Node, reference: &str) -> Option<String> {
    uri::resolve(href.base_uri().as_deref().unwrap_or(""), reference)
}
