//! EXSLT's sets module.

use rustc_hash::FxHashSet;

use crate::library::binding::builtins;
use crate::library::nodes::in_document_order;
use crate::model::{Node, Sequence};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "set:difference($first as node()*, $second as node()*) as node()*" => by_membership(false),
    "set:intersection($first as node()*, $second as node()*) as node()*" => by_membership(true),
    "set:has-same-node($first as node()*, $second as node()*) as xs:boolean" =>
        |first: Vec<Node>, second: Vec<Node>| !by_membership(true)(first, second).is_empty(),
    "set:distinct($nodes as node()*) as node()*" => distinct,
    "set:leading($first as node()*, $second as node()*) as node()*" => beside(Node::lt),
    "set:trailing($first as node()*, $second as node()*) as node()*" => beside(Node::gt),
};

fn kept(nodes: Vec<Node>, keep: impl FnMut(&Node) -> bool) -> Sequence {
    in_document_order(nodes).into_iter().filter(keep).collect()
}

fn by_membership(is_member: bool) -> impl Fn(Vec<Node>, Vec<Node>) -> Sequence {
    move |first, second| {
        let second = in_document_order(second);
        kept(first, |node| second.binary_search(node).is_ok() == is_member)
    }
}

fn distinct(nodes: Vec<Node>) -> Sequence {
    let mut seen = FxHashSet::default();
    kept(nodes, |node| seen.insert(node.string_value()))
}

/// The nodes of the first set on one side of the first node of the second, which must be among them.
fn beside(is_on_side: fn(&Node, &Node) -> bool) -> impl Fn(Vec<Node>, Vec<Node>) -> Sequence {
    move |first, second| match second.iter().min() {
        Some(pivot) if !first.contains(pivot) => Sequence::EMPTY,
        pivot => kept(first, |node| pivot.is_none_or(|pivot| is_on_side(node, pivot))),
    }
}
