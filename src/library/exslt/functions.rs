//! What `func:function` and `func:result` are lowered to.

use crate::library::binding::builtins;
use crate::model::{Array, Error, Item, NodeKind, Result, Sequence};
use crate::runtime::Builtin;

// A result travels in an array, which tells an empty node-set from no result at all.
pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:wrap-result($value as item()*) as array(*)" [is(WrapResult)] => |value: Sequence| Array::from_iter([value]),
    "op:unwrap-result($made as item()*, $default as item()*) as item()*" => unwrap,
};

fn unwrap(made: Sequence, default: Sequence) -> Result<Sequence> {
    // XSLT 1.0 has no empty text nodes, so an instruction that gives one has made nothing.
    let is_nothing =
        |item: &Item| matches!(item, Item::Node(node) if node.kind() == NodeKind::Text && node.as_str().is_empty());
    let mut made = made.into_iter().filter(|item| !is_nothing(item));
    match (made.next(), made.next()) {
        (None, _) => Ok(default),
        (Some(Item::Array(result)), None) => Ok(result.iter().next().cloned().unwrap_or_default()),
        _ => Err(Error::dynamic("XTDE1420", "a func:function must reach at most one func:result, and make no nodes")),
    }
}
