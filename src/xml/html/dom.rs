//! The tree that html5ever builds: linked nodes in one list, so that moving one takes no time and none needs a stack.

use std::borrow::Cow;
use std::cell::{Cell, Ref, RefCell};
use std::num::NonZeroUsize;
use std::ops::{Index, IndexMut};

use html5ever::tendril::StrTendril;
use html5ever::tree_builder::{ElementFlags, NodeOrText, QuirksMode, TreeSink};
use html5ever::{Attribute, LocalName, QualName, local_name, ns};

use crate::limits;

/// A node's place in the list, counted from 1.
#[derive(Clone, Copy, PartialEq)]
pub struct NodeId(NonZeroUsize);

pub const DOCUMENT: NodeId = NodeId(NonZeroUsize::MIN);

#[derive(Default)]
pub enum Content {
    #[default]
    Document,
    Element {
        name: QualName,
        attributes: Vec<Attribute>,
        /// Whether it is MathML's `annotation-xml` with HTML inside.
        holds_html: bool,
    },
    Text(StrTendril),
    Comment(StrTendril),
}

#[derive(Default)]
pub struct Node {
    pub content: Content,
    /// Where in the page it was written.
    pub offset: u32,
    /// How many ancestors it had when it was last inserted.
    depth: u32,
    pub parent: Option<NodeId>,
    pub first_child: Option<NodeId>,
    last_child: Option<NodeId>,
    previous: Option<NodeId>,
    pub next: Option<NodeId>,
}

pub struct Dom(Vec<Node>);

impl Default for Dom {
    fn default() -> Self {
        Self(vec![Node::default()])
    }
}

impl Index<NodeId> for Dom {
    type Output = Node;

    fn index(&self, id: NodeId) -> &Node {
        &self.0[id.0.get() - 1]
    }
}

impl IndexMut<NodeId> for Dom {
    fn index_mut(&mut self, id: NodeId) -> &mut Node {
        &mut self.0[id.0.get() - 1]
    }
}

impl Dom {
    /// All nodes, in the order of their making.
    pub fn nodes(&self) -> &[Node] {
        &self.0
    }

    /// Puts an element's children in its place.
    pub fn dissolve(&mut self, element: NodeId) {
        let Some(parent) = self[element].parent else { return };
        while let Some(child) = self[element].first_child {
            self.insert(child, parent, Some(element));
        }
        self.detach(element);
    }

    fn next_id(&self) -> NodeId {
        NodeId(NonZeroUsize::MIN.saturating_add(self.0.len()))
    }

    fn add(&mut self, content: Content, offset: u32) -> NodeId {
        limits::spend(size_of::<Node>());
        limits::claim_growth::<Node>(self.0.len(), self.0.capacity());
        let id = self.next_id();
        self.0.push(Node { content, offset, ..Node::default() });
        id
    }

    /// The child that stands before `next`, or else the last.
    fn child_before(&self, parent: NodeId, next: Option<NodeId>) -> Option<NodeId> {
        next.map_or(self[parent].last_child, |next| self[next].previous)
    }

    /// Makes two children neighbours. `None` stands for either end of the list.
    fn link(&mut self, parent: NodeId, previous: Option<NodeId>, next: Option<NodeId>) {
        match previous {
            Some(previous) => self[previous].next = next,
            None => self[parent].first_child = next,
        }
        match next {
            Some(next) => self[next].previous = previous,
            None => self[parent].last_child = previous,
        }
    }

    fn detach(&mut self, node: NodeId) {
        if let Some(parent) = self[node].parent.take() {
            self.link(parent, self[node].previous, self[node].next);
        }
    }

    /// Moves `node` in front of `next`, or else to the end.
    fn insert(&mut self, node: NodeId, parent: NodeId, next: Option<NodeId>) {
        self.detach(node);
        self.link(parent, self.child_before(parent, next), Some(node));
        self.link(parent, Some(node), next);
        (self[node].parent, self[node].depth) = (Some(parent), self[parent].depth + 1);
    }
}

#[derive(Default)]
pub struct Sink {
    dom: RefCell<Dom>,
    /// The offsets that new nodes get.
    tag_offset: Cell<u32>,
    text_offset: Cell<u32>,
    /// The depth of the deepest element, and its offset.
    deepest: Cell<(u32, u32)>,
}

impl Sink {
    /// Says where the next tag and the next text stand.
    pub fn move_to(&self, tag: usize, text: usize) {
        self.tag_offset.set(tag as u32);
        self.text_offset.set(text as u32);
    }

    pub fn depth(&self) -> (usize, usize) {
        let (depth, offset) = self.deepest.get();
        (depth as usize, offset as usize)
    }

    pub fn next_id(&self) -> NodeId {
        self.dom.borrow().next_id()
    }

    /// The elements, outside SVG and MathML, among `first` and the nodes that were made after it.
    pub fn html_elements_from(&self, first: NodeId) -> Vec<(NodeId, LocalName)> {
        let dom = self.dom.borrow();
        let ids = (first.0.get()..dom.next_id().0.get()).filter_map(NonZeroUsize::new).map(NodeId);
        let named = |id| match &dom[id].content {
            Content::Element { name, .. } if name.ns == ns!(html) => Some((id, name.local.clone())),
            _ => None,
        };
        ids.filter_map(named).collect()
    }

    fn add(&self, content: Content) -> NodeId {
        self.dom.borrow_mut().add(content, self.tag_offset.get())
    }

    fn insert(&self, child: NodeOrText<NodeId>, parent: NodeId, next: Option<NodeId>) {
        let dom = &mut *self.dom.borrow_mut();
        let node = match child {
            NodeOrText::AppendNode(node) => node,
            NodeOrText::AppendText(text) => match dom.child_before(parent, next).map(|node| &mut dom[node].content) {
                Some(Content::Text(earlier)) => return earlier.push_tendril(&text),
                _ => dom.add(Content::Text(text), self.text_offset.get()),
            },
        };
        dom.insert(node, parent, next);
        if let Node { content: Content::Element { .. }, depth, offset, .. } = dom[node]
            && depth > self.deepest.get().0
        {
            self.deepest.set((depth, offset));
        }
    }
}

/// What a node that is no element is called, should html5ever ask.
static NO_NAME: QualName = QualName { prefix: None, ns: ns!(), local: local_name!("") };

impl TreeSink for Sink {
    type Handle = NodeId;
    type Output = Dom;
    type ElemName<'a> = Ref<'a, QualName>;

    fn finish(self) -> Dom {
        self.dom.into_inner()
    }

    /// HTML says how to recover from every error.
    fn parse_error(&self, _: Cow<'static, str>) {}

    fn set_quirks_mode(&self, _: QuirksMode) {}

    fn append_doctype_to_document(&self, _: StrTendril, _: StrTendril, _: StrTendril) {}

    fn get_document(&self) -> NodeId {
        DOCUMENT
    }

    /// A path could not reach a document of their own, so they are the template's children.
    fn get_template_contents(&self, template: &NodeId) -> NodeId {
        *template
    }

    fn allow_declarative_shadow_roots(&self, _: &NodeId) -> bool {
        false
    }

    fn same_node(&self, one: &NodeId, other: &NodeId) -> bool {
        one == other
    }

    fn elem_name<'a>(&'a self, element: &'a NodeId) -> Ref<'a, QualName> {
        Ref::map(self.dom.borrow(), |dom| match &dom[*element].content {
            Content::Element { name, .. } => name,
            _ => &NO_NAME,
        })
    }

    fn is_mathml_annotation_xml_integration_point(&self, element: &NodeId) -> bool {
        matches!(self.dom.borrow()[*element].content, Content::Element { holds_html: true, .. })
    }

    fn create_element(&self, name: QualName, attributes: Vec<Attribute>, flags: ElementFlags) -> NodeId {
        limits::spend(size_of_val(&*attributes));
        self.add(Content::Element { name, attributes, holds_html: flags.mathml_annotation_xml_integration_point })
    }

    fn create_comment(&self, text: StrTendril) -> NodeId {
        self.add(Content::Comment(text))
    }

    /// Only a parser of XML calls this. In HTML, an instruction is a comment.
    fn create_pi(&self, target: StrTendril, data: StrTendril) -> NodeId {
        self.create_comment(format!("?{target} {data}?").into())
    }

    fn append(&self, parent: &NodeId, child: NodeOrText<NodeId>) {
        self.insert(child, *parent, None);
    }

    fn append_before_sibling(&self, sibling: &NodeId, child: NodeOrText<NodeId>) {
        self.append_based_on_parent_node(sibling, sibling, child);
    }

    /// What a table cannot hold goes in front of it.
    fn append_based_on_parent_node(&self, table: &NodeId, otherwise: &NodeId, child: NodeOrText<NodeId>) {
        let parent = self.dom.borrow()[*table].parent;
        self.insert(child, parent.unwrap_or(*otherwise), parent.and(Some(*table)));
    }

    fn add_attrs_if_missing(&self, element: &NodeId, more: Vec<Attribute>) {
        let Content::Element { attributes, .. } = &mut self.dom.borrow_mut()[*element].content else { return };
        for attribute in more {
            if attributes.iter().all(|known| known.name != attribute.name) {
                attributes.push(attribute);
            }
        }
    }

    fn remove_from_parent(&self, node: &NodeId) {
        self.dom.borrow_mut().detach(*node);
    }

    fn reparent_children(&self, parent: &NodeId, new_parent: &NodeId) {
        let dom = &mut *self.dom.borrow_mut();
        while let Some(child) = dom[*parent].first_child {
            dom.insert(child, *new_parent, None);
        }
    }
}
