//! EXSLT's common module.

use crate::library::binding::builtins;
use crate::model::{Atomic, Item, Node, NodeKind, Result, Sequence};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "exsl:node-set($object as item()*) as node()*" => node_set,
    "exsl:object-type($object as item()*) as xs:string" => |object: Sequence| object_type(object.into_first()),
};

/// A temporary tree is a node already.
pub(super) fn node_set(object: Sequence) -> Result<Sequence> {
    object.check_copyable()?;
    let to_node = |item| match item {
        Item::Node(node) => Ok(node),
        other => Ok(Node::leaf(NodeKind::Text, None, other.string_value()?, None)),
    };
    object.into_iter().map(to_node).collect()
}

fn object_type(first: Option<Item>) -> &'static str {
    match first {
        Some(Item::Node(node)) if node.kind() == NodeKind::Document && !node.tree().was_read() => "RTF",
        None | Some(Item::Node(_)) => "node-set",
        Some(Item::Atomic(Atomic::Boolean(_))) => "boolean",
        Some(Item::Atomic(value)) if value.is_numeric() => "number",
        Some(Item::Atomic(value)) if value.as_text().is_some() => "string",
        Some(_) => "external",
    }
}
