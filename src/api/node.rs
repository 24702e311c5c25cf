//! Nodes as callers see them.

use std::fmt;
use std::iter::successors;

use super::{Document, names};
use crate::model::tree::Axis;
use crate::model::{self, NodeKind, NodeTest, QName, Result};
use crate::xml;

/// A node of a [`Document`], or of a tree that a run has made. It is cheap to clone, and keeps its whole tree alive.
///
/// Nodes are equal if they are the same node, and are ordered as in their document. The ways from one to another are
/// XPath's axes: an attribute has a parent but is no child, and no node is its own ancestor or descendant.
///
/// ```
/// let shop = tailfold::Document::parse("<shop>\n  <item id='1'>Tea &amp; milk</item>\n</shop>")?;
/// let item = shop.descendants().find(|node| node.has_name("item")).unwrap();
/// assert_eq!((item.attribute("id"), item.string_value(), item.line()), (Some("1"), "Tea & milk", Some(2)));
/// assert_eq!(item.parent(), shop.root_element());
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Node(pub(super) model::Node);

impl Node {
    /// What sort of node it is.
    pub fn kind(&self) -> NodeKind {
        self.0.kind()
    }

    /// Whether it is an element.
    pub fn is_element(&self) -> bool {
        self.kind() == NodeKind::Element
    }

    /// Its name as it is written, with any prefix. That of a document, a text or a comment is empty.
    #[doc(alias = "tag_name")]
    pub fn name(&self) -> &str {
        self.0.name().map_or("", QName::lexical)
    }

    /// Its name without the prefix.
    pub fn local_name(&self) -> &str {
        self.0.name().map_or("", QName::local)
    }

    /// The namespace of its name.
    pub fn namespace_uri(&self) -> Option<&str> {
        self.0.name().map(QName::uri).filter(|uri| !uri.is_empty())
    }

    /// The prefix of its name.
    pub fn prefix(&self) -> Option<&str> {
        self.0.name().map(QName::prefix).filter(|prefix| !prefix.is_empty())
    }

    /// Whether it has this name: either as it is written, or as `Q{uri}local`, which holds whatever the prefix is.
    ///
    /// ```
    /// let feed = tailfold::Document::parse("<a:feed xmlns:a='urn:atom'/>")?.root_element().unwrap();
    /// assert!(feed.has_name("a:feed") && feed.has_name("Q{urn:atom}feed") && !feed.has_name("feed"));
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    #[doc(alias = "has_tag_name")]
    pub fn has_name(&self, name: &str) -> bool {
        self.0.name().is_some_and(|own| names::is_spelling(name, own))
    }

    /// What `fn:string` gives: all the text within an element or a document, and the value of any other node.
    #[doc(alias = "text")]
    pub fn string_value(&self) -> &str {
        self.0.as_str()
    }

    /// The value of the attribute that [has this name](Self::has_name).
    pub fn attribute(&self, name: &str) -> Option<&str> {
        self.0.attribute_value(|own| names::is_spelling(name, own))
    }

    /// The attributes of an element. Declarations of namespaces are not among them.
    pub fn attributes(&self) -> impl ExactSizeIterator<Item = Self> + use<> {
        self.0.clone().into_attributes().map(Self)
    }

    /// Each prefix that is in scope on an element, but for `xml`, with its URI. That of the default namespace is empty.
    pub fn namespaces(&self) -> impl ExactSizeIterator<Item = (&str, &str)> {
        self.0.namespaces().iter()
    }

    /// The element or the document node that holds it.
    pub fn parent(&self) -> Option<Self> {
        self.0.parent().map(Self)
    }

    /// Its parent, the parent of that, and so on.
    pub fn ancestors(&self) -> impl Iterator<Item = Self> + use<> {
        successors(self.parent(), Self::parent)
    }

    /// Its elements, texts, comments and processing instructions.
    pub fn children(&self) -> impl Iterator<Item = Self> + use<> {
        successors(self.nearest(Axis::Child), Self::next_sibling)
    }

    /// Those of its children that are elements.
    pub fn child_elements(&self) -> impl Iterator<Item = Self> + use<> {
        self.children().filter(Self::is_element)
    }

    /// The first of those that [has this name](Self::has_name).
    pub fn child(&self, name: &str) -> Option<Self> {
        self.child_elements().find(|child| child.has_name(name))
    }

    /// Its children, their children and so on, in document order.
    pub fn descendants(&self) -> impl DoubleEndedIterator<Item = Self> + use<> {
        self.0.clone().into_descendants().map(Self)
    }

    /// The children of its parent that come after it.
    #[doc(alias = "next_siblings")]
    pub fn following_siblings(&self) -> impl Iterator<Item = Self> + use<> {
        successors(self.next_sibling(), Self::next_sibling)
    }

    /// Those that come before it, nearest first.
    #[doc(alias = "prev_siblings")]
    pub fn preceding_siblings(&self) -> impl Iterator<Item = Self> + use<> {
        successors(self.nearest(Axis::PrecedingSibling), |node| node.nearest(Axis::PrecedingSibling))
    }

    fn next_sibling(&self) -> Option<Self> {
        self.nearest(Axis::FollowingSibling)
    }

    #[inline]
    fn nearest(&self, axis: Axis) -> Option<Self> {
        static ANY: NodeTest = NodeTest::ANY;
        self.0.axis(axis, &ANY).next().map(Self)
    }

    /// The document that it is in. A node that a run has made may be in none.
    pub fn document(&self) -> Option<Document> {
        Some(self.0.root()).filter(|root| root.kind() == NodeKind::Document).map(Document)
    }

    /// What `fn:base-uri` gives: the URI that its relative references are resolved against.
    pub fn base_uri(&self) -> Option<String> {
        self.0.base_uri().map(|uri| uri.to_string())
    }

    /// The path to it from the root of its tree, with the document's own prefixes, as in `/orders/order[3]/@total`.
    pub fn path(&self) -> String {
        self.0.path()
    }

    /// The line of its [`file`](Self::file) on which it starts, counted from 1.
    ///
    /// A [`Document`] that was read keeps lines, unless [`Input::lines`](crate::Input::lines) says otherwise. What a
    /// run makes, or reads with `fn:doc`, has none. In HTML, attributes and texts have the line of the tag before them.
    pub fn line(&self) -> Option<usize> {
        self.0.file_and_line().map(|(_, line)| line as usize)
    }

    /// What errors call the input that it was read from, or the external entity or included file within that.
    pub fn file(&self) -> Option<&str> {
        self.0.file_and_line().map(|(file, _)| file).or_else(|| self.0.tree().document_name())
    }

    /// The node as XML, with no XML declaration. An attribute is written as `name="value"`.
    pub fn serialize(&self) -> Result<String> {
        xml::adaptive(&self.0.clone().into())
    }
}

impl fmt::Debug for Node {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.0, out)
    }
}
