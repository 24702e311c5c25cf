//! The compiler's view of a stylesheet: elements that are already stripped, checked and given their context.

use std::sync::{Arc, OnceLock};

use super::load::Inherited;
use super::vocabulary::{self, Definition};
use super::written::Written;
use crate::ir::Span;
use crate::model::{Error, NameTest, Node, QName, Result, Sequence, lexical, ns, stack};
use crate::xpath::Syntax;

pub struct Element {
    pub node: Node,
    pub name: QName,
    /// `None` for an element in the XSLT namespace that XSLT 3.0 does not have.
    pub definition: Option<&'static Definition>,
    /// The value of its `name` attribute, if that is a name without a prefix.
    pub plain_name: Option<QName>,
    pub span: Span,
    pub attributes: Vec<Attribute>,
    pub children: Vec<Child>,
    /// For a template whose `children` are only its parameters, the place of the rest among the `Bodies`.
    pub body: Option<usize>,
    pub inherited: Arc<Inherited>,
    /// The value of a static variable or parameter.
    pub static_value: Option<Sequence>,
}

pub struct Attribute {
    pub node: Node,
    pub name: QName,
    pub value: Written,
    /// Its expression or pattern, if a second thread has parsed that ahead.
    pub syntax: OnceLock<Arc<Syntax>>,
}

pub enum Child {
    Element(Arc<Element>),
    Text(Written),
}

impl Element {
    pub fn is_xslt(&self) -> bool {
        !self.definition.is_some_and(Definition::is_literal)
    }

    /// Whether this is the XSLT element with this local name.
    #[inline]
    pub fn is(&self, local: &str) -> bool {
        self.definition.is_some_and(|definition| definition.name == local)
    }

    /// Whether an attribute is for XSLT to define: in no namespace, or in XSLT's on a literal result element.
    pub fn defines(&self, attribute: &Attribute) -> bool {
        if self.is_xslt() { attribute.name.uri().is_empty() } else { attribute.name.uri() == ns::XSL }
    }

    /// An attribute that XSLT defines. Inlined, it compares names with a constant and calls nothing.
    #[inline(always)]
    pub fn attribute(&self, local: &str) -> Option<&Attribute> {
        self.attributes.iter().find(|attribute| attribute.name.local() == local && self.defines(attribute))
    }

    pub fn required(&self, local: &str) -> Result<&Attribute> {
        self.attribute(local).ok_or_else(|| self.error("XTSE0010", format!("{} needs a {local} attribute", self.name)))
    }

    /// The value of an attribute without the white space around it.
    pub fn token(&self, local: &str) -> Option<&str> {
        self.attribute(local).map(|attribute| attribute.value.trimmed())
    }

    /// An attribute that the vocabulary lists as a boolean.
    pub fn flag(&self, local: &str) -> Option<bool> {
        self.attribute(local).map(Attribute::is_true)
    }

    /// The name in the `name` attribute.
    pub fn declared_name(&self) -> Result<QName> {
        if let Some(name) = &self.plain_name {
            return Ok(name.clone());
        }
        let attribute = self.required("name")?;
        self.resolve(attribute, attribute.value.trimmed())
    }

    /// The names that an optional attribute lists.
    pub fn names_in(&self, local: &str) -> Result<Vec<QName>> {
        let Some(attribute) = self.attribute(local) else { return Ok(Vec::new()) };
        lexical::tokens(&attribute.value.text).map(|name| self.resolve(attribute, name)).collect()
    }

    /// An EQName in one of this element's attributes. Without a prefix it is in no namespace.
    pub fn resolve(&self, attribute: &Attribute, name: &str) -> Result<QName> {
        self.resolve_with_default(attribute, name, "")
    }

    pub fn resolve_with_default(&self, attribute: &Attribute, name: &str, default: &str) -> Result<QName> {
        if let Some((uri, local)) = split_braced(name).filter(|(_, local)| lexical::is_ncname(local)) {
            return Ok(QName::new("", &lexical::normalize_space(uri), local));
        }
        match lexical::split_qname(name) {
            Some(("", local)) => Ok(QName::new("", default, local)),
            Some((prefix, local)) => Ok(QName::new(prefix, self.namespace(attribute, prefix)?, local)),
            None => Err(attribute.error("XTSE0020", format!("'{name}' is not a valid name"))),
        }
    }

    /// A name test in one of this element's attributes. `None` is `*`.
    pub fn name_test(&self, attribute: &Attribute, test: &str, default: &str) -> Result<Option<NameTest>> {
        Ok(Some(if test == "*" {
            return Ok(None);
        } else if let Some((uri, "*")) = split_braced(test) {
            NameTest::Namespace(uri.into())
        } else if let Some(prefix) = test.strip_suffix(":*") {
            NameTest::Namespace(self.namespace(attribute, prefix)?.into())
        } else if let Some(local) = test.strip_prefix("*:").filter(|local| lexical::is_ncname(local)) {
            NameTest::Local(local.into())
        } else {
            NameTest::Name(self.resolve_with_default(attribute, test, default)?)
        }))
    }

    fn namespace(&self, attribute: &Attribute, prefix: &str) -> Result<&str> {
        self.node.namespaces().uri(prefix).ok_or_else(|| {
            attribute
                .error("XTSE0280", format!("the prefix {prefix} is not declared"))
                .with_help(format!("add xmlns:{prefix}=\"...\" to the stylesheet"))
        })
    }

    pub fn elements(&self) -> impl DoubleEndedIterator<Item = &Arc<Self>> {
        self.children.iter().filter_map(Child::as_element)
    }

    pub fn is_abstract(&self) -> bool {
        self.token("visibility") == Some("abstract")
    }

    /// Those within an `xsl:use-package`.
    pub fn overriding_declarations(&self) -> impl Iterator<Item = &Arc<Self>> {
        self.elements().filter(|child| child.is("override")).flat_map(|child| child.elements())
    }

    /// Whether this is a child of `xsl:override`.
    pub fn is_overriding(&self) -> bool {
        self.node.parent().is_some_and(|parent| is_override(&parent))
    }

    /// Whether this stands anywhere within `xsl:override`.
    pub fn is_in_override(&self) -> bool {
        std::iter::successors(self.node.parent(), Node::parent).any(|ancestor| is_override(&ancestor))
    }

    /// Whether it has children other than `xsl:fallback`.
    pub fn has_content(&self) -> bool {
        !self.children.iter().all(|child| child.is("fallback"))
    }

    pub fn error(&self, code: &str, message: impl Into<String>) -> Error {
        Error::compile(code, message).over(self.node.region())
    }

    pub fn unsupported(&self) -> Error {
        self.error("XTSE0010", format!("{} is not supported", self.name))
    }
}

impl Attribute {
    pub fn is_true(&self) -> bool {
        matches!(self.value.trimmed(), "yes" | "true" | "1")
    }

    pub fn error(&self, code: &str, message: impl Into<String>) -> Error {
        Error::compile(code, message).over(self.node.region())
    }

    /// XTSE0020, for a value that is not what is `expected`.
    pub fn invalid(&self, expected: &str) -> Error {
        self.error("XTSE0020", format!("{} must be {expected}, not '{}'", self.name, self.value.text))
    }
}

impl Child {
    pub fn as_element(&self) -> Option<&Arc<Element>> {
        if let Self::Element(element) = self { Some(element) } else { None }
    }

    /// Whether this is the XSLT element with this local name.
    #[inline]
    pub fn is(&self, local: &str) -> bool {
        self.as_element().is_some_and(|element| element.is(local))
    }

    /// Whether this is an element that stands before the instructions of its parent.
    pub fn is_header(&self) -> bool {
        ["param", "sort", "context-item", "on-completion"].iter().any(|name| self.is(name))
    }
}

/// Splits off the XSLT elements with this local name that the children begin with.
pub fn leading<'a>(children: &'a [Child], local: &str) -> (Vec<&'a Arc<Element>>, &'a [Child]) {
    let (first, rest) = children.split_at(children.iter().take_while(|child| child.is(local)).count());
    (first.iter().filter_map(Child::as_element).collect(), rest)
}

/// What the vocabulary says of the elements with this name.
pub fn definition(name: &QName) -> Option<&'static Definition> {
    if name.uri() == ns::XSL { vocabulary::definition(name.local()) } else { Some(&vocabulary::LITERAL) }
}

fn is_override(node: &Node) -> bool {
    node.name().is_some_and(|name| name.is(ns::XSL, "override"))
}

/// The parts of `Q{uri}rest`.
fn split_braced(name: &str) -> Option<(&str, &str)> {
    name.strip_prefix("Q{")?.split_once('}').filter(|(uri, _)| !uri.contains('{'))
}

impl Drop for Element {
    fn drop(&mut self) {
        if !self.children.is_empty() {
            stack::dropping(|| self.children.clear());
        }
    }
}
