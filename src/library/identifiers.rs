//! Finding nodes by the IDs that they have or refer to.

use rustc_hash::FxHashSet;

use super::binding::builtins;
use super::nodes::in_document_order;
use crate::model::{Error, Node, NodeKind, Result, Sequence, Text, lexical};
use crate::runtime::Builtin;

// Without a schema only attributes are IDs, so the first two functions agree.
pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:id($arg as xs:string*, $node as node() := .) as element()*" [pure] => id,
    "fn:element-with-id($arg as xs:string*, $node as node() := .) as element()*" => id,
    "fn:idref($arg as xs:string*, $node as node() := .) as node()*" => idref,
};

fn document_of(node: &Node) -> Result<Node> {
    Some(node.root())
        .filter(|root| root.kind() == NodeKind::Document)
        .ok_or_else(|| Error::dynamic("FODC0001", "IDs can be looked up only in a tree whose root is a document node"))
}

fn id(references: Vec<Text>, node: Node) -> Result<Sequence> {
    let document = document_of(&node)?;
    let ids = references.iter().flat_map(|list| lexical::tokens(list)).filter(|id| lexical::is_ncname(id));
    Ok(in_document_order(ids.filter_map(|id| document.element_with_id(id)).collect()).into_iter().collect())
}

fn idref(ids: Vec<Text>, node: Node) -> Result<Sequence> {
    let document = document_of(&node)?;
    let ids: FxHashSet<_> = ids.iter().map(|id| lexical::trim(id)).filter(|id| lexical::is_ncname(id)).collect();
    Ok(in_document_order(ids.into_iter().flat_map(|id| document.references_to(id)).collect()).into_iter().collect())
}
