//! Namespaces in the order of libxml2, which keeps with each element only the list of those that it declares.

use std::iter::successors;

use rustc_hash::FxHashMap;

use crate::library::binding::builtins;
use crate::model::{Item, Namespaces, Node, NodeKind, QName, Sequence};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:copied-namespaces($node as item()?) as namespace-node()*" [xslt1] => |item: Option<Item>| match item {
        Some(Item::Node(node)) if !node.namespaces().is_empty() => nodes(&with_name(declared(&node), node.name())),
        _ => Sequence::EMPTY,
    },
    "op:namespace-of($name as xs:QName) as namespace-node()?" [xslt1] =>
        |name: QName| nodes(&with_name(Namespaces::default(), Some(&name))),
    "op:namespace-order($nodes as node()*) as node()*" [xslt1, pure] => in_axis_order,
};

/// The namespaces that a node declares itself, in their order.
pub fn declared(node: &Node) -> Namespaces {
    let outer = node.parent().map(|parent| parent.namespaces().clone()).unwrap_or_default();
    node.namespaces().changes_from(&outer).collect()
}

/// The namespaces in scope on a node, those that are declared nearest first.
pub fn outwards(node: &Node) -> Namespaces {
    let (in_scope, mut ordered) = (node.namespaces(), Namespaces::default());
    for ancestor in successors(Some(node.clone()), Node::parent) {
        if ordered.len() == in_scope.len() {
            break;
        }
        for (prefix, uri) in declared(&ancestor).iter().filter(|(prefix, uri)| in_scope.binds(prefix, uri)) {
            ordered.bind(prefix, uri);
        }
    }
    ordered
}

/// The namespace of an element's name is declared after its own, and before any that its content adds.
pub fn with_name(mut namespaces: Namespaces, name: Option<&QName>) -> Namespaces {
    name.into_iter().for_each(|name| namespaces.bind(name.prefix(), name.uri()));
    namespaces
}

fn nodes(namespaces: &Namespaces) -> Sequence {
    let node = |(prefix, uri): (&str, &str)| {
        let name = (!prefix.is_empty()).then(|| QName::unqualified(prefix));
        Node::leaf(NodeKind::Namespace, name, uri.into(), None)
    };
    namespaces.iter().map(node).collect()
}

/// The namespace axis starts with `xml`, and then goes through the declarations from the farthest to the nearest.
fn in_axis_order(mut nodes: Vec<Node>) -> Sequence {
    for siblings in nodes.chunk_by_mut(|one, other| one.parent() == other.parent()).filter(|run| run.len() > 1) {
        let order = siblings[0].parent().map(|element| outwards(&element)).unwrap_or_default();
        let places: FxHashMap<_, _> = order.iter().map(|(prefix, _)| prefix).zip((1..=order.len()).rev()).collect();
        siblings.sort_by_key(|node| places.get(node.name().map_or("", QName::local)).copied());
    }
    nodes.into_iter().collect()
}
