//! What matching a pattern needs beyond XPath.

use crate::eval::Builtin;
use crate::library::binding::builtins;
use crate::model::{Node, Sequence};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:is-among($node as node(), $items as item()*) as xs:boolean" =>
        |node: Node, items: Sequence| items.into_iter().any(|item| item.as_node() == Some(&node)),
};
