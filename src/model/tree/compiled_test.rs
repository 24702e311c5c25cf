//! A node test, made ready to be tried on many records.

use super::{Axis, NodeKind, NodeRef};
use crate::model::{NameId, NameTest, NodeTest, TypeSet};

pub const ATTRIBUTES: TypeSet = TypeSet::node(NodeKind::Attribute);

#[derive(Clone, Copy)]
pub struct CompiledTest<'a> {
    pub test: &'a NodeTest,
    /// The one name that the test admits.
    pub name: Option<NameId>,
    /// The kinds that both the axis and the test admit.
    pub kinds: TypeSet,
}

impl<'a> CompiledTest<'a> {
    #[inline(always)]
    pub fn new(axis: Axis, test: &'a NodeTest) -> Self {
        let kinds = match axis {
            Axis::Attribute => test.kinds() & ATTRIBUTES,
            Axis::SelfNode => test.kinds(),
            _ => test.kinds().without(ATTRIBUTES),
        };
        let name = if let NodeTest::Named(_, NameTest::Name(name)) = test { Some(name.id()) } else { None };
        Self { test, name, kinds }
    }

    #[inline(always)]
    pub fn passes(&self, node: NodeRef) -> bool {
        self.kinds.intersects(TypeSet::node(node.record().kind()))
            && match self.name {
                Some(wanted) => node.tree.name(node.record()).is_some_and(|name| name.id() == wanted),
                None => matches!(self.test, NodeTest::Kinds(_)) || passes_rare_test(self.test, node),
            }
    }
}

#[inline(never)]
fn passes_rare_test(test: &NodeTest, node: NodeRef) -> bool {
    match test {
        NodeTest::Named(_, test) => node.tree.name(node.record()).is_some_and(|name| test.matches(name)),
        _ => test.matches(&node.to_node()),
    }
}
