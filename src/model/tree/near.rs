//! Nodes that are only borrowed, and the steps that stay near them. Neither counts a reference to the tree.

use std::ops::Range;

use triomphe::Arc;

use super::compiled_test::{ATTRIBUTES, CompiledTest};
use super::{Axis, NO_NODE, Node, NodeIndex, NodeKind, Record, Tree};
use crate::model::atomic::double_in;
use crate::model::{Atomic, NameId, NodeTest, Text, TypeSet};

/// Any node but a namespace node of an element.
#[derive(Clone, Copy)]
pub struct NodeRef<'a> {
    pub(super) tree: &'a Arc<Tree>,
    pub(super) index: u32,
}

/// A walk among siblings, in the order of its axis.
pub struct Near<'a> {
    tree: &'a Arc<Tree>,
    compiled: CompiledTest<'a>,
    cursor: u32,
    /// Where the siblings end or, going backwards, their parent.
    bound: u32,
    is_reverse: bool,
}

/// A step that stays near its origin, made ready to be taken many times.
pub struct NearStep {
    route: Route,
    test: NodeTest,
    name: Option<NameId>,
    kinds: TypeSet,
}

/// The near axes, in so few kinds that choosing one takes no jump table.
#[derive(Clone, Copy)]
enum Route {
    /// Attributes and children.
    Inside,
    /// The node itself, or its parent.
    To {
        parent: bool,
    },
    Beside {
        is_reverse: bool,
    },
}

impl Node {
    #[inline(always)]
    pub fn borrowed(&self) -> Option<NodeRef<'_>> {
        (self.namespace() == 0).then_some(NodeRef { tree: &self.tree, index: self.index() })
    }
}

impl<'a> NodeRef<'a> {
    #[inline(always)]
    pub(super) fn record(self) -> &'a Record {
        &self.tree.records[self.index as usize]
    }

    #[inline(always)]
    pub fn to_node(self) -> Node {
        Node { tree: self.tree.clone(), place: NodeIndex::new(self.index, 0) }
    }

    #[inline(always)]
    pub fn as_str(self) -> &'a str {
        self.tree.value(self.record())
    }

    #[inline(always)]
    pub fn as_bytes(self) -> &'a [u8] {
        self.tree.buffer(self.record().kind()).part_bytes(self.record().range())
    }

    #[inline(always)]
    pub fn string_value(self) -> Text {
        self.tree.buffer(self.record().kind()).slice(self.record().range())
    }

    /// Those characters of the string value, counted from 0, that exist.
    #[inline]
    pub fn characters(self, range: Range<usize>) -> Text {
        self.tree.buffer(self.record().kind()).characters_within(self.record().range(), range)
    }

    /// The string value read as a double, if it is one.
    #[inline]
    pub fn number(self) -> Option<f64> {
        double_in(self.as_bytes())
    }

    #[inline(always)]
    pub fn is_untyped(self) -> bool {
        !matches!(self.record().kind(), NodeKind::Comment | NodeKind::ProcessingInstruction | NodeKind::Namespace)
    }

    #[inline(always)]
    pub fn typed_value(self) -> Atomic {
        if self.is_untyped() { Atomic::Untyped(self.string_value()) } else { self.string_value().into() }
    }

    /// The nodes on `axis` that pass `test`, with next to nothing to set up. `None` for an axis that leads further.
    #[inline(always)]
    pub fn near(self, axis: Axis, test: &'a NodeTest) -> Option<Near<'a>> {
        Some(self.walk(Route::of(axis)?, CompiledTest::new(axis, test)))
    }

    /// The same with even less.
    #[inline(always)]
    pub fn step(self, NearStep { route, test, name, kinds }: &'a NearStep) -> Near<'a> {
        self.walk(*route, CompiledTest { test, name: *name, kinds: *kinds })
    }

    #[inline(always)]
    fn walk(self, route: Route, compiled: CompiledTest<'a>) -> Near<'a> {
        let (Self { tree, index }, record @ &Record { parent, end, .. }) = (self, self.record());
        let (cursor, bound, is_reverse) = match route {
            Route::Inside
                if compiled.kinds != ATTRIBUTES
                    && compiled.name.is_some_and(|name| tree.lacks_among(name, index..end)) =>
            {
                (0, 0, false)
            }
            Route::Inside => (index + 1, end, false),
            Route::To { parent: false } => (index, end, false),
            Route::To { .. } if parent != NO_NODE => (parent, parent + 1, false),
            Route::Beside { is_reverse } if parent != NO_NODE && record.kind() != NodeKind::Attribute => {
                if is_reverse {
                    (index, parent, true)
                } else {
                    (end, tree.records[parent as usize].end, false)
                }
            }
            _ => (0, 0, false),
        };
        Near { tree, compiled, cursor, bound, is_reverse }
    }
}

impl Route {
    #[inline(always)]
    fn of(axis: Axis) -> Option<Self> {
        Some(match axis {
            Axis::Child | Axis::Attribute => Self::Inside,
            Axis::SelfNode | Axis::Parent => Self::To { parent: axis == Axis::Parent },
            Axis::FollowingSibling | Axis::PrecedingSibling => {
                Self::Beside { is_reverse: axis == Axis::PrecedingSibling }
            }
            _ => return None,
        })
    }
}

impl NearStep {
    /// `None` for an axis that leads further.
    pub fn new(axis: Axis, test: &NodeTest) -> Option<Self> {
        let CompiledTest { name, kinds, .. } = CompiledTest::new(axis, test);
        Some(Self { route: Route::of(axis)?, test: test.clone(), name, kinds })
    }
}

impl Near<'_> {
    /// The record before a node is its parent, or lies within an attribute of the parent or the sibling before.
    #[inline]
    fn previous_sibling(&self) -> Option<u32> {
        let mut index = Some(self.cursor - 1).filter(|index| *index != self.bound)?;
        while self.tree.records[index as usize].parent != self.bound {
            index = self.tree.records[index as usize].parent;
        }
        Some(index)
    }
}

impl<'a> Iterator for Near<'a> {
    type Item = NodeRef<'a>;

    #[inline(always)]
    fn next(&mut self) -> Option<NodeRef<'a>> {
        loop {
            let index = match self.is_reverse {
                true => self.previous_sibling()?,
                false => Some(self.cursor).filter(|index| *index < self.bound)?,
            };
            let node = NodeRef { tree: self.tree, index };
            self.cursor = if self.is_reverse { index } else { node.record().end };
            if self.compiled.passes(node) {
                return Some(node);
            }
            // Attributes come first.
            if self.compiled.kinds == ATTRIBUTES && node.record().kind() != NodeKind::Attribute {
                return None;
            }
        }
    }
}
