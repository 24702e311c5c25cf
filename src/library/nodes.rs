//! The accessors of the data model, and other functions on nodes.

use std::iter::successors;

use rustc_hash::FxHashMap;

use super::binding::builtins;
use crate::model::tree::Axis;
use crate::model::{Atomic, Item, Node, NodeKind, NodeTest, QName, Result, Sequence, Text, ns};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:string($arg as item()? := .) as xs:string" [pure, nodes(Absorption), is(String)] => string,
    "fn:data($arg as item()* := .) as xs:anyAtomicType*" [pure, nodes(Absorption), is(Data)] => Sequence::atomize,
    "fn:node-name($arg as node()? := .) as xs:QName?" [pure, nodes(Inspection)] =>
        |node: Option<Node>| node?.name().cloned(),
    "fn:nilled($arg as node()? := .) as xs:boolean?" =>
        |node: Option<Node>| (node?.kind() == NodeKind::Element).then_some(false),
    "fn:base-uri($arg as node()? := .) as xs:anyURI?" [nodes(Inspection)] =>
        |node: Option<Node>| node?.base_uri().map(Atomic::AnyUri),

    "fn:name($arg as node()? := .) as xs:string" [pure, nodes(Inspection)] =>
        |node: Option<Node>| name_part(node, QName::lexical_text),
    "fn:local-name($arg as node()? := .) as xs:string" [pure, nodes(Inspection)] =>
        |node: Option<Node>| name_part(node, QName::local_text),
    "fn:namespace-uri($arg as node()? := .) as xs:anyURI" [pure, nodes(Inspection)] =>
        |node: Option<Node>| Atomic::AnyUri(name_part(node, |name| name.uri().into())),
    "fn:lang($testlang as xs:string?, $node as node() := .) as xs:boolean" [nodes(Inspection)] => lang,
    "fn:root($arg as node()? := .) as node()?" [pure, is(Root)] => |node: Option<Node>| node.map(|node| node.root()),
    "fn:path($arg as node()? := .) as xs:string?" =>
        |context: &mut Context, node: Option<Node>| node.map(|node| path(node, context.state())),
    "fn:has-children($node as node()? := .) as xs:boolean" [nodes(Absorption)] =>
        |node: Option<Node>| node.is_some_and(|node| node.children().next().is_some()),
    "fn:innermost($nodes as node()*) as node()*" [nodes(Transmission)] => innermost,
    "fn:outermost($nodes as node()*) as node()*" [nodes(Transmission)] => outermost,
    "fn:generate-id($arg as node()? := .) as xs:string" [pure, is(GenerateId)] =>
        |node: Option<Node>| node.map(generate_id).unwrap_or_default(),
};

/// Sorts nodes, and drops repeats. Runs that are in order already are only merged.
pub fn in_document_order(mut nodes: Vec<Node>) -> Vec<Node> {
    nodes.sort();
    nodes.dedup();
    nodes
}

fn string(item: Option<Item>) -> Result<Text> {
    match item {
        Some(Item::Atomic(value)) => Ok(value.into_text()),
        Some(item) => item.string_value(),
        None => Ok(Text::EMPTY),
    }
}

fn name_part(node: Option<Node>, part: impl Fn(&QName) -> Text) -> Text {
    node.as_ref().and_then(Node::name).map_or(Text::EMPTY, part)
}

fn self_and_ancestors(node: Node) -> impl Iterator<Item = Node> {
    successors(Some(node), Node::parent)
}

fn lang(wanted: Text, node: Node) -> bool {
    self_and_ancestors(node).find_map(|node| node.attribute(ns::XML, "lang")).is_some_and(|language| {
        let language = language.as_str().to_lowercase();
        language.strip_prefix(&wanted.to_lowercase()).is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
    })
}

/// The positions that `fn:path` has counted, so that a call for each of many siblings does not count them all again.
#[derive(Default)]
struct Positions(FxHashMap<(u64, u32, u32), usize>);

impl Positions {
    /// Nearer the start than this, counting is cheaper than remembering.
    const FEW: usize = 16;

    /// Among the siblings of the same kind and name.
    fn of(&mut self, node: &Node) -> usize {
        let same_kind = NodeTest::kind(node.kind());
        let (mut uncounted, mut position) = (vec![node.identity()], 0);
        for sibling in node.axis(Axis::PrecedingSibling, &same_kind).filter(|other| other.name() == node.name()) {
            if let Some(known) = self.0.get(&sibling.identity()) {
                position = *known;
                break;
            }
            uncounted.push(sibling.identity());
        }
        let last = position + uncounted.len();
        self.0.extend(uncounted.into_iter().zip((Self::FEW..=last).rev()));
        last
    }
}

fn path(node: Node, positions: &mut Positions) -> String {
    let start = if node.root().kind() == NodeKind::Document { String::new() } else { format!("Q{{{}}}root()", ns::FN) };
    let below_root = self_and_ancestors(node).filter(|node| node.parent().is_some());
    let mut steps: Vec<_> = below_root.map(|node| step(&node, positions.of(&node))).collect();
    if steps.is_empty() && start.is_empty() {
        return "/".to_owned();
    }
    steps.push(start);
    steps.reverse();
    steps.join("/")
}

/// The step that leads to a node from its parent.
fn step(node: &Node, position: usize) -> String {
    let (uri, local) = node.name().map_or(("", ""), |name| (name.uri(), name.local()));
    match node.kind() {
        NodeKind::Element => format!("Q{{{uri}}}{local}[{position}]"),
        NodeKind::Attribute if uri.is_empty() => format!("@{local}"),
        NodeKind::Attribute => format!("@Q{{{uri}}}{local}"),
        NodeKind::Namespace if local.is_empty() => format!("namespace::*[Q{{{}}}local-name()=\"\"]", ns::FN),
        NodeKind::Namespace => format!("namespace::{local}"),
        kind => format!("{}({local})[{position}]", kind.keyword()),
    }
}

/// The nearest node that is, or holds, both. Only the nodes between the two are visited.
fn common_ancestor(earlier: &Node, later: &Node) -> Option<Node> {
    self_and_ancestors(later.clone()).find(|ancestor| ancestor <= earlier)
}

fn innermost(nodes: Vec<Node>) -> Sequence {
    let nodes = in_document_order(nodes);
    let without_descendant =
        nodes.windows(2).filter(|pair| common_ancestor(&pair[0], &pair[1]).as_ref() != pair.first());
    without_descendant.map(|pair| &pair[0]).chain(nodes.last()).cloned().collect()
}

fn outermost(nodes: Vec<Node>) -> Sequence {
    let nodes = in_document_order(nodes);
    let mut kept = Vec::from_iter(nodes.first());
    for pair in nodes.windows(2) {
        if common_ancestor(&pair[0], &pair[1]).as_ref() < kept.last().copied() {
            kept.push(&pair[1]);
        }
    }
    kept.into_iter().cloned().collect()
}

fn generate_id(node: Node) -> String {
    let ((tree, index, namespace), mut digits) = (node.identity(), itoa::Buffer::new());
    let mut id = String::with_capacity(16);
    id.extend(["t", digits.format(tree)]);
    id.extend(["n", digits.format(index)]);
    if namespace != 0 {
        id.extend(["s", digits.format(namespace)]);
    }
    id
}
