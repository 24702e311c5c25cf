//! Nodes as libxslt makes and copies them.

use std::iter::once;

use rustc_hash::FxHashMap;

use super::namespaces;
use crate::library::binding::builtins;
use crate::library::xslt::about;
use crate::model::tree::{Builder, NodeIndex};
use crate::model::{Attribute, Item, Node, NodeKind, QName, Receiver, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "exsl:node-set($object as item()*) as node()*" [xslt1] => node_set,
    "op:original($value as item()*) as item()*" [xslt1] => original,
    "fn:generate-id($arg as node()? := .) as xs:string" [xslt1, pure, is(GenerateId)] =>
        |context: &mut Context, node: Option<Node>| node.map(|node| generate_id(context, node)).unwrap_or_default(),
    "op:instruction-value($text as xs:string) as xs:string" [xslt1] =>
        |text: Text| Text::from(text.replace("?>", "? >")),
};

/// A value that is no node becomes a text node, in a document of its own if it is not empty.
fn node_set(object: Sequence) -> Result<Sequence> {
    let Some(Item::Atomic(value)) = object.single() else { return Ok(object) };
    let mut document = Builder::document(None);
    document.text(&value.xpath1_string())?;
    let text = document.finish()?.children().next();
    Ok(text.unwrap_or_else(|| Node::leaf(NodeKind::Text, None, Text::EMPTY, None)).into())
}

/// Nodes are numbered in the order in which their IDs are first asked for.
fn generate_id(context: &mut Context, node: Node) -> String {
    /// The number that was given last.
    #[derive(Default)]
    struct Last(u64);

    let (owner, suffix) = match (node.kind(), node.parent()) {
        (NodeKind::Namespace, Some(element)) => {
            let prefix = node.name().map_or("", QName::local).bytes().map(|byte| format!("{byte:02X}"));
            (element, String::from_iter(once("ns".to_owned()).chain(prefix)))
        }
        _ => (node, String::new()),
    };
    let Last(last) = *context.state();
    let numbers: &mut FxHashMap<NodeIndex, u64> = about(context, &owner, ());
    let number = *numbers.entry(owner.place()).or_insert(last + 1);
    *context.state() = Last(last.max(number));
    format!("id{number}{suffix}")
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
    let namespaces = namespaces::outwards(&element);
    let Some(name) = element.name().filter(|_| !namespaces.iter().eq(element.namespaces().iter())) else {
        return Ok(element);
    };
    let attribute = |node: Node| Some(Attribute { name: node.name()?.clone(), value: node.string_value() });
    let mut builder = Builder::element(None);
    builder.start_element(name, &namespaces, &Vec::from_iter(element.attributes().filter_map(attribute)))?;
    element.children().try_for_each(|child| child.send(&mut builder, true))?;
    builder.finish()
}
