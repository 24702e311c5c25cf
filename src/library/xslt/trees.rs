//! XSLT's functions on whole trees: snapshots and unparsed entities.

use crate::library::binding::builtins;
use crate::model::tree::UnparsedEntity;
use crate::model::{Atomic, Error, Item, Node, NodeKind, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:snapshot($input as item()*) as item()*" => snapshot,
    "op:unparsed-entity-uri($name as xs:string, $document as node()) as xs:anyURI" =>
        |name: Text, node: Node| {
            entity(&name, &node, "XTDE1370").map(|entity| Atomic::AnyUri(entity.map_or(Text::EMPTY, |it| it.uri)))
        },
    "op:unparsed-entity-public-id($name as xs:string, $document as node()) as xs:string" =>
        |name: Text, node: Node| {
            entity(&name, &node, "XTDE1380").map(|entity| entity.and_then(|it| it.public_id).unwrap_or(Text::EMPTY))
        },
};

fn snapshot(context: &mut Context, input: Sequence) -> Result<Sequence> {
    input.check_copyable()?;
    let copy = |item| match item {
        Item::Node(node) => context.tick().and_then(|()| node.snapshot()).map(Item::from),
        other => Ok(other),
    };
    input.into_iter().map(copy).collect()
}

fn entity(name: &str, node: &Node, code: &str) -> Result<Option<UnparsedEntity>> {
    if node.root().kind() != NodeKind::Document {
        return Err(Error::dynamic(code, "only a node in a document has unparsed entities"));
    }
    Ok(node.tree().unparsed_entity(name).cloned())
}
