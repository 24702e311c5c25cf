//! What `func:function` and `func:result` are lowered to.

use crate::library::binding::builtins;
use crate::model::{Array, Error, Item, Result, Sequence};
use crate::runtime::Builtin;

// A result travels in an array, which tells an empty node-set from no result at all.
pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:wrap-result($value as item()*) as array(*)" [is(WrapResult)] => |value: Sequence| Array::from_iter([value]),
    "op:unwrap-result($made as item()*, $default as item()*) as item()*" => unwrap,
};

fn unwrap(made: Sequence, default: Sequence) -> Result<Sequence> {
    match made.single() {
        None if made.is_empty() => Ok(default),
        Some(Item::Array(result)) => Ok(result.iter().next().cloned().unwrap_or_default()),
        _ => Err(Error::dynamic("XTDE1420", "a func:function must reach at most one func:result, and make no nodes")),
    }
}
