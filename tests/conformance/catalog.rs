//! Reads a catalog of test sets, with a parser that is not the one under test.
//!
//! Catalogs are leaked, because the thread of a case that hangs outlives any scope.

use std::fs;
use std::path::{Path, PathBuf};

use encoding_rs::{UTF_8, WINDOWS_1252};
use roxmltree::{Document, Node, ParsingOptions};
use tailfold::{XPath, XPathBuilder};

use crate::Result;

/// An element of the catalog or of a test set.
#[derive(Clone, Copy)]
pub struct Element {
    node: Node<'static, 'static>,
    /// The file that holds it.
    pub file: &'static Path,
}

/// A `test-case`, with the elements around it.
#[derive(Clone, Copy)]
pub struct Case {
    pub name: &'static str,
    pub set_name: &'static str,
    pub element: Element,
    pub set: Element,
    catalog: Element,
}

/// Every case of the suite in `folder`, in the catalog's order.
pub fn cases(folder: &Path) -> Result<Vec<Case>> {
    let catalog = Element::read(folder.join("catalog.xml"))?;
    let mut cases = Vec::new();
    for entry in catalog.children_named("test-set") {
        let (set_name, set) = (entry.required("name")?, Element::read(entry.path()?)?);
        for element in set.children_named("test-case") {
            cases.push(Case { name: element.required("name")?, set_name, element, set, catalog });
        }
    }
    Ok(cases)
}

/// Every case of the XML suite. Its sets are named by their folders.
pub fn xml_cases(folder: &Path) -> Result<Vec<Case>> {
    let catalog = Element::read(folder.join("cleaned/xmlconf-flattened.xml"))?;
    let mut cases = Vec::new();
    for set in catalog.children_named("TESTCASES") {
        let set_name = set.node.attribute((roxmltree::NS_XML_URI, "base")).ok_or("a set has no folder")?;
        for node in set.node.descendants().filter(|node| node.has_tag_name("TEST")) {
            let element = Element { node, ..set };
            cases.push(Case { name: element.required("ID")?, set_name, element, set, catalog });
        }
    }
    Ok(cases)
}

impl Case {
    /// The definition of its environment, wherever that stands.
    pub fn environment(&self) -> Result<Option<Element>> {
        let Some(own) = self.element.child("environment") else { return Ok(None) };
        let Some(name) = own.attribute("ref") else { return Ok(Some(own)) };
        let mut shared = self.set.children_named("environment").chain(self.catalog.children_named("environment"));
        let found = shared.find(|environment| environment.attribute("name") == Some(name));
        Ok(Some(found.ok_or_else(|| format!("no environment is called {name}"))?))
    }

    /// That of the whole suite.
    pub fn folder(&self) -> &'static Path {
        self.catalog.file.parent().expect("a file lies in a folder")
    }

    /// What must hold of its result.
    pub fn assertion(&self) -> Result<Element> {
        Ok(self.element.child("result").and_then(|result| result.children().next()).ok_or("nothing is asserted")?)
    }
}

impl Element {
    fn read(path: PathBuf) -> Result<Self> {
        let parse = || -> Result<_> {
            let options = ParsingOptions { allow_dtd: true, ..ParsingOptions::default() };
            Ok((Document::parse_with_options(fs::read_to_string(&path)?.leak(), options)?, path.canonicalize()?))
        };
        let parsed = parse().map_err(|error| format!("{}: {error}", path.display()))?;
        let (document, file) = Box::leak(Box::new(parsed));
        Ok(Self { node: document.root_element(), file })
    }

    pub fn name(self) -> &'static str {
        self.node.tag_name().name()
    }

    pub fn attribute(self, name: &str) -> Option<&'static str> {
        self.node.attribute(name)
    }

    pub fn attributes(self) -> impl Iterator<Item = (&'static str, &'static str)> {
        self.node.attributes().map(|attribute| (attribute.name(), attribute.value()))
    }

    /// The value of an `xs:QName` attribute, as `local` or `Q{uri}local`.
    pub fn expanded(self, name: &str) -> Option<String> {
        let value = self.attribute(name)?;
        let Some((prefix, local)) = value.split_once(':').filter(|_| !value.starts_with("Q{")) else {
            return Some(value.to_owned());
        };
        Some(format!("Q{{{}}}{local}", self.node.lookup_namespace_uri(Some(prefix))?))
    }

    /// Adds the prefixes that are in scope to a static context.
    pub fn in_scope(self, context: XPathBuilder) -> XPathBuilder {
        let prefixed = self.node.namespaces().filter_map(|namespace| Some((namespace.name()?, namespace.uri())));
        prefixed.fold(context, |context, (prefix, uri)| context.namespace(prefix, uri))
    }

    /// Makes a URI absolute against that of the file.
    pub fn resolve(self, uri: &str) -> Result<String> {
        let resolve = XPath::builder().base_path(self.file).compile("resolve-uri(.)")?;
        Ok(resolve.run().context(uri).evaluate()?.strings()?.concat())
    }

    pub fn required(self, name: &str) -> Result<&'static str> {
        Ok(self.attribute(name).ok_or_else(|| format!("<{}> has no {name}", self.name()))?)
    }

    /// The value of an `xs:boolean` attribute.
    pub fn flag(self, name: &str) -> Option<bool> {
        self.attribute(name).map(|value| matches!(value, "true" | "1" | "yes"))
    }

    pub fn children(self) -> impl Iterator<Item = Self> {
        self.node.children().filter(Node::is_element).map(move |node| Self { node, ..self })
    }

    pub fn children_named(self, name: &str) -> impl Iterator<Item = Self> {
        self.children().filter(move |child| child.name() == name)
    }

    pub fn child(self, name: &str) -> Option<Self> {
        self.children_named(name).next()
    }

    /// The file that its `file` attribute names.
    pub fn path(self) -> Result<PathBuf> {
        Ok(self.file.with_file_name(self.required("file")?))
    }

    /// The text of the file that it names, or else its own.
    pub fn content(self) -> Result<String> {
        if self.attribute("file").is_some() {
            return Ok(decoded(&fs::read(self.path()?)?));
        }
        Ok(self.node.children().filter(Node::is_text).filter_map(|text| text.text()).collect())
    }
}

/// Text in the encoding that its byte-order mark shows, or else in UTF-8 if it can be, or else in Latin-1.
pub fn decoded(bytes: &[u8]) -> String {
    let encoding = if str::from_utf8(bytes).is_ok() { UTF_8 } else { WINDOWS_1252 };
    encoding.decode(bytes).0.into_owned()
}
