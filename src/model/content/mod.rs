//! XSLT's rules for complex content: turns a sequence of items and constructors into well-formed events.

mod prefixes;
mod recording;
mod start_tag;
mod transcript;

use super::tree::NodeRef;
use super::{Attribute, Error, Item, Namespaces, Node, NodeKind, QName, Receiver, Result, Sequence, Text, stack};
pub use recording::Recording;
use start_tag::StartTag;
pub use transcript::{Mark, Transcript};

pub struct Content<'receiver> {
    receiver: &'receiver mut dyn Receiver,
    /// Held back while attributes and namespaces may still come.
    tag: StartTag,
    /// For each open element, the namespaces that its children inherit.
    open: Vec<Namespaces>,
    parent: Parent,
    /// Whether the last item was atomic, so that another would follow a space.
    after_atomic: bool,
}

/// What the items at hand become the content of.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(usize)]
pub enum Parent {
    Result,
    Document,
    Element,
    /// The receiver is a `Recording`. All but new elements and text is held as items, to be judged when it is replayed.
    Undecided,
}

impl<'receiver> Content<'receiver> {
    pub fn new(receiver: &'receiver mut dyn Receiver) -> Self {
        Self { receiver, tag: StartTag::default(), open: Vec::new(), parent: Parent::Result, after_atomic: false }
    }

    /// Gives what `close_document` needs. A document within other content leaves only its children.
    #[inline]
    pub fn open_document(&mut self) -> Result<Parent> {
        self.separate()?;
        Ok(std::mem::replace(&mut self.parent, Parent::Document))
    }

    /// Notes a node that may leave no event, but keeps a space from coming between the atomic values round it.
    #[inline]
    fn separate(&mut self) -> Result<()> {
        self.after_atomic = false;
        if self.parent == Parent::Undecided { self.receiver.text("") } else { Ok(()) }
    }

    #[inline]
    pub fn close_document(&mut self, outer: Parent) {
        (self.parent, self.after_atomic) = (outer, false);
    }

    /// Gives what `close_element` needs.
    #[inline(never)]
    pub fn open_element(&mut self, name: &QName, namespaces: &Namespaces, inherit_namespaces: bool) -> Result<Parent> {
        self.flush()?;
        self.tag.start(name, namespaces, inherit_namespaces);
        self.after_atomic = false;
        Ok(std::mem::replace(&mut self.parent, Parent::Element))
    }

    /// The same for an element like this one.
    #[inline(never)]
    pub fn open_copy(&mut self, element: &Node, copy_namespaces: bool, inherit_namespaces: bool) -> Result<Parent> {
        let Some(name) = element.name() else { return Ok(self.parent) };
        let none = Namespaces::default();
        self.open_element(name, if copy_namespaces { element.namespaces() } else { &none }, inherit_namespaces)
    }

    #[inline(never)]
    pub fn close_element(&mut self, outer: Parent) -> Result<()> {
        (self.parent, self.after_atomic) = (outer, false);
        self.end_element()
    }

    pub fn leaf(&mut self, kind: NodeKind, name: Option<&QName>, value: &Text) -> Result<()> {
        self.after_atomic = false;
        match (kind, name) {
            (NodeKind::Text, _) if value.is_empty() => self.separate(),
            (NodeKind::Text, _) => self.shared_text(value),
            _ if self.parent == Parent::Undecided => self.hold_leaf(kind, name, value),
            (NodeKind::Attribute, Some(name)) => {
                self.tag_for("attribute", name.lexical())?.attribute(name, value);
                Ok(())
            }
            _ => self.rarer_leaf(kind, name, value),
        }
    }

    #[cold]
    fn hold_leaf(&mut self, kind: NodeKind, name: Option<&QName>, value: &Text) -> Result<()> {
        self.receiver.hold(Node::leaf(kind, name.cloned(), value.clone(), None).into(), true)
    }

    /// Apart from `leaf`, so that neither has enough cases for a jump table.
    #[inline(never)]
    fn rarer_leaf(&mut self, kind: NodeKind, name: Option<&QName>, value: &Text) -> Result<()> {
        match (kind, name) {
            (NodeKind::Namespace, _) => {
                let prefix = name.map_or("", QName::local);
                self.tag_for("namespace", prefix)?.namespace(prefix, value)
            }
            (NodeKind::Comment, _) => self.comment(value),
            (NodeKind::ProcessingInstruction, Some(target)) => self.processing_instruction(target, value),
            _ => self.shared_text(value),
        }
    }

    pub fn unescaped(&mut self, text: &str) -> Result<()> {
        self.after_atomic = false;
        self.unescaped_text(text)
    }

    pub fn items(&mut self, items: &Sequence, copy_namespaces: bool) -> Result<()> {
        if let Some(item) = items.single() {
            return self.item(item, copy_namespaces);
        }
        items.check_copyable()?;
        items.iter().try_for_each(|item| self.item(&item, copy_namespaces))
    }

    pub fn item(&mut self, item: &Item, copy_namespaces: bool) -> Result<()> {
        match item {
            Item::Node(node) => self.node(node, copy_namespaces),
            _ if self.parent == Parent::Undecided => self.receiver.hold(item.clone(), copy_namespaces),
            Item::Atomic(value) => {
                if std::mem::replace(&mut self.after_atomic, true) {
                    self.text(" ")?;
                }
                self.shared_text(&value.to_text())
            }
            Item::Array(members) => {
                stack::guarded(|| members.iter().try_for_each(|member| self.items(member, copy_namespaces)))
            }
            _ if self.parent == Parent::Result => Err(item.unwritable()),
            _ => Err(Error::dynamic("XTDE0450", format!("{} cannot be the content of a node", item.describe()))),
        }
    }

    #[inline(never)]
    pub fn node(&mut self, node: &Node, copy_namespaces: bool) -> Result<()> {
        match node.kind() {
            NodeKind::Attribute | NodeKind::Namespace => self.leaf(node.kind(), node.name(), &node.string_value()),
            _ => self.separate().and_then(|()| node.send(self, copy_namespaces)),
        }
    }

    /// Whether this is the error of an item that cannot stand where it was sent. The content is then as it was before.
    pub fn is_refusal(error: &Error) -> bool {
        matches!(error.code(), Some("XTDE0410" | "XTDE0420" | "XTDE0430" | "XTDE0440" | "XTDE0450"))
    }

    #[inline]
    fn tag_for(&mut self, kind: &str, name: &str) -> Result<&mut StartTag> {
        if self.parent == Parent::Element && self.tag.is_pending() {
            Ok(&mut self.tag)
        } else {
            Err(self.misplaced(kind, name))
        }
    }

    #[cold]
    fn misplaced(&self, kind: &str, name: &str) -> Error {
        if self.parent != Parent::Element {
            return Error::dynamic("XTDE0420", format!("the {kind} '{name}' has no element to belong to"));
        }
        Error::dynamic("XTDE0410", format!("the {kind} '{name}' comes after its element's children"))
            .with_help("write attributes and namespaces first")
    }

    #[inline]
    fn flush(&mut self) -> Result<()> {
        if self.tag.is_pending() { self.tag.send(&mut self.open, self.receiver) } else { Ok(()) }
    }
}

/// Takes copies of nodes, which inherit the namespaces of their new parents.
impl Receiver for Content<'_> {
    fn start_element(&mut self, name: &QName, namespaces: &Namespaces, attributes: &[Attribute]) -> Result<()> {
        self.flush()?;
        // Only the new parent's namespaces are handed down: within the copy, each element keeps its own.
        let mut inherited = self.open.last().cloned().unwrap_or_default();
        if name.uri().is_empty() && inherited.uri("").is_some() {
            inherited.bind("", "");
        }
        if inherited.is_empty() {
            self.receiver.start_element(name, namespaces, attributes)?;
        } else {
            let mut in_scope = self.tag.merges.of(&inherited, namespaces);
            in_scope.bind(name.prefix(), name.uri());
            self.receiver.start_element(name, &in_scope, attributes)?;
        }
        self.open.push(inherited);
        Ok(())
    }

    /// A copy that inherits no namespaces needs no change.
    fn graft(&mut self, element: NodeRef<'_>) -> Result<bool> {
        self.flush()?;
        if self.open.last().is_none_or(Namespaces::is_empty) { self.receiver.graft(element) } else { Ok(false) }
    }

    fn end_element(&mut self) -> Result<()> {
        self.flush()?;
        self.open.pop();
        self.receiver.end_element()
    }

    #[inline]
    fn text(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.flush()?;
        self.receiver.text(text)
    }

    #[inline]
    fn shared_text(&mut self, text: &Text) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.flush()?;
        self.receiver.shared_text(text)
    }

    fn unescaped_text(&mut self, text: &str) -> Result<()> {
        if text.is_empty() {
            return Ok(());
        }
        self.flush()?;
        self.receiver.unescaped_text(text)
    }

    fn comment(&mut self, text: &str) -> Result<()> {
        self.flush()?;
        self.receiver.comment(text)
    }

    fn processing_instruction(&mut self, target: &QName, data: &str) -> Result<()> {
        self.flush()?;
        self.receiver.processing_instruction(target, data)
    }
}
