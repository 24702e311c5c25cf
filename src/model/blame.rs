//! Which node a dynamic error is about.
//!
//! No run keeps track of that. An error asks for it on its way out: first of the operation that failed, which may know
//! whose value it was given, and then of each loop and template rule that it leaves. The first answer stands.

use std::fmt;
use std::sync::Arc;

use super::tree::NodeIndex;
use super::{Atomic, Error, InputNode, Item, Location, Node, Sequence, Text};

/// Finds where a node was written, however long that takes.
pub type Finder = Arc<dyn Fn(&Node) -> Option<Location> + Send + Sync>;

/// What an error knows of its node.
#[derive(Clone, Default)]
pub struct Blame {
    node: Option<Bookmark>,
    /// The untyped value that could not be cast.
    value: Option<Text>,
    /// The outermost call that has been asked, by its depth. It is not asked again, and nor is any deeper one: a lazy
    /// variable or a deferred argument fails where it is read, but its context is where it was written.
    asked: Option<usize>,
    finder: Option<Finder>,
}

/// A node that is noted in case of an error.
#[derive(Clone)]
pub enum Bookmark {
    /// One of the source document, by that tree's serial number. The run keeps the tree, so this counts no reference.
    InSource(u64, NodeIndex),
    Held(Node),
}

impl Bookmark {
    #[inline(always)]
    pub fn new(node: &Node, source: Option<&Node>) -> Self {
        match source {
            Some(source) if std::ptr::eq(source.tree(), node.tree()) => {
                Self::InSource(node.tree().serial(), node.place())
            }
            _ => Self::Held(node.clone()),
        }
    }
}

impl From<Node> for Bookmark {
    fn from(node: Node) -> Self {
        Self::Held(node)
    }
}

impl Error {
    /// Notes the value that could not be cast, if it may be a node's.
    #[cold]
    pub(crate) fn of_value(mut self, value: &Atomic) -> Self {
        if let Atomic::Untyped(text) = value {
            self.blame_mut().value = Some(text.clone());
        }
        self
    }

    /// Blames the first node among an operation's operands that has the value which could not be cast.
    #[cold]
    #[inline(never)]
    pub(crate) fn of_operands(mut self, operands: &[&Sequence]) -> Self {
        let blame = self.blame_mut();
        if let Some(value) = blame.value.take() {
            // A range has no `item_at`, and so is not walked.
            let items = operands.iter().flat_map(|operand| (0..).map_while(|index| operand.item_at(index)));
            let node = items.filter_map(Item::as_node).find(|node| node.as_str() == value.as_str());
            blame.node = node.cloned().map(Bookmark::Held);
        }
        self
    }

    /// Offers the item that a function was working on, such as the one whose sort key is faulty.
    #[cold]
    pub(crate) fn of_item(self, item: Option<Item>) -> Self {
        self.in_context(0, item.and_then(Item::into_node).map(Bookmark::Held))
    }

    /// Offers the context node that the call at this depth has.
    #[cold]
    #[inline(never)]
    pub(crate) fn in_context(mut self, depth: usize, node: Option<Bookmark>) -> Self {
        let blame = self.blame_mut();
        if blame.node.is_none() && blame.asked.is_none_or(|asked| depth < asked) {
            blame.node = node;
        }
        self
    }

    /// Takes no more offers from the call at this depth, or from those within it. Depth 0 is the whole run.
    pub(crate) fn having_asked(mut self, depth: usize) -> Self {
        let asked = &mut self.blame_mut().asked;
        *asked = Some(asked.map_or(depth, |asked| asked.min(depth)));
        self
    }

    /// Ends the search at the end of a run that started with this context item.
    pub(crate) fn leaving_source(self, source: Option<&Node>) -> Self {
        let mut error = self.in_context(0, source.cloned().map(Bookmark::Held));
        let blame = error.blame_mut();
        if let Some(Bookmark::InSource(tree, place)) = blame.node {
            blame.node = source.filter(|it| it.tree().serial() == tree).map(|it| it.at_place(place).into());
        }
        (blame.value, blame.asked) = (None, None);
        error
    }

    /// Lets the error tell of its node. Only a run over whole documents does so, as a path in a piece would mislead.
    pub(crate) fn with_finder(mut self, finder: Finder) -> Self {
        self.blame_mut().finder.get_or_insert(finder);
        self
    }

    /// The node that a run was working on when it failed: the one whose value could not be converted, or else the
    /// context node of the innermost loop, path or template rule.
    ///
    /// If the node's tree keeps no [lines](crate::Node::line), each call reads its file again.
    ///
    /// ```
    /// use tailfold::{Document, XPath};
    ///
    /// let orders = Document::parse(r#"<orders><order total="1"/><order total="n/a"/></orders>"#)?;
    /// let error = XPath::compile("sum(//@total)")?.run().context(&orders).evaluate().unwrap_err();
    /// assert_eq!(error.input_node().unwrap().path(), "/orders/order[2]/@total");
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn input_node(&self) -> Option<InputNode> {
        let Blame { node: Some(Bookmark::Held(node)), finder: Some(find), .. } = self.blame() else { return None };
        (!self.kind().ends_run()).then(|| InputNode::new(node, || find(node)))
    }
}

impl fmt::Debug for Blame {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        if let Some(Bookmark::Held(node)) = &self.node { node.fmt(out) } else { out.write_str("None") }
    }
}
