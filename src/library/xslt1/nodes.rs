//! Nodes as libxslt makes and copies them.

use std::iter::successors;

use crate::library::binding::builtins;
use crate::model::tree::Builder;
use crate::model::{Attribute, Item, Namespaces, Node, NodeKind, QName, Receiver, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "exsl:node-set($object as item()*) as node()*" [xslt1] => node_set,
    "op:original($value as item()*) as item()*" [xslt1] => original,
    "op:declared-namespaces($node as item()?) as namespace-node()*" [xslt1] =>
        |item: Option<Item>| if let Some(Item::Node(node)) = item { namespace_nodes(&node) } else { Sequence::EMPTY },
    "op:instruction-value($text as xs:string) as xs:string" [xslt1] =>
        |text: Text| Text::from(text.replace("?>", "? >")),
    // Has its argument computed, for the messages and files that this may make.
    "op:force($value as item()*) as empty-sequence()" [xslt1] => |_: Sequence| Sequence::EMPTY,
};

/// A value that is no node becomes a text node, in a document of its own if it is not empty.
fn node_set(object: Sequence) -> Result<Sequence> {
    let Some(Item::Atomic(value)) = object.single() else { return Ok(object) };
    let mut document = Builder::document(None);
    document.text(&value.xpath1_string())?;
    let text = document.finish()?.children().next();
    Ok(text.unwrap_or_else(|| Node::leaf(NodeKind::Text, None, Text::EMPTY, None)).into())
}

/// The namespaces that a node declares itself, in their order.
pub fn declared_namespaces(node: &Node) -> Namespaces {
    let outer = node.parent().map(|parent| parent.namespaces().clone()).unwrap_or_default();
    node.namespaces().changes_from(&outer).collect()
}

/// The namespaces in scope on a node, those that are declared nearest first.
pub fn namespaces_outwards(node: &Node) -> Namespaces {
    let (in_scope, mut ordered) = (node.namespaces(), Namespaces::default());
    for ancestor in successors(Some(node.clone()), Node::parent) {
        if ordered.len() == in_scope.len() {
            break;
        }
        let declared = declared_namespaces(&ancestor);
        declared.iter().filter(|(prefix, uri)| in_scope.binds(prefix, uri)).for_each(|(p, uri)| ordered.bind(p, uri));
    }
    ordered
}

fn namespace_nodes(element: &Node) -> Sequence {
    let node = |(prefix, uri): (&str, &str)| {
        let name = (!prefix.is_empty()).then(|| QName::unqualified(prefix));
        Node::leaf(NodeKind::Namespace, name, uri.into(), None)
    };
    if element.namespaces().is_empty() {
        return Sequence::EMPTY;
    }
    declared_namespaces(element).iter().map(node).collect()
}

/// What `xsl:copy-of` is to copy in place of a value.
fn original(context: &mut Context, value: Sequence) -> Result<Sequence> {
    if let Some(Item::Atomic(atomic)) = value.single() {
        return Ok(Node::leaf(NodeKind::Text, None, atomic.xpath1_string(), None).into());
    }
    let mut with_order = |item| match item {
        Item::Node(node) if node.namespaces().len() > 1 => {
            context.tick().and_then(|()| reordered(node)).map(Item::Node)
        }
        other => Ok(other),
    };
    value.into_iter().map(&mut with_order).collect()
}

/// An element like this one, whose namespaces will be declared in the order in which libxslt finds them.
fn reordered(element: Node) -> Result<Node> {
    let namespaces = namespaces_outwards(&element);
    let Some(name) = element.name().filter(|_| !namespaces.iter().eq(element.namespaces().iter())) else {
        return Ok(element);
    };
    let attribute = |node: Node| Some(Attribute { name: node.name()?.clone(), value: node.string_value() });
    let mut builder = Builder::element(None);
    builder.start_element(name, &namespaces, &Vec::from_iter(element.attributes().filter_map(attribute)))?;
    element.children().try_for_each(|child| child.send(&mut builder, true))?;
    builder.finish()
}
