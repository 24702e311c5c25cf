//! What a dynamic call does with a value that is no function: a map or an array is looked up, and the rest refused.

use std::fmt::Display;

use super::{AtomicType, Error, Item, Occurrence, Result, Sequence, SequenceType};

impl Sequence {
    #[inline]
    pub fn as_callee(&self) -> Result<&Item> {
        self.single().ok_or_else(|| no_function(&self.describe()))
    }
}

impl Item {
    /// Calls a map or an array.
    pub fn look_up(&self, arguments: Vec<Sequence>) -> Result<Sequence> {
        let only = |callee: &str| <[_; 1]>::try_from(arguments).map_err(|all| Error::wrong_arity(&callee, all.len()));
        match self {
            Item::Map(map) => {
                let key = only("a map").and_then(|[key]| key.into_optional_atomic("the key of a map"))?;
                let key =
                    key.ok_or_else(|| Error::dynamic("XPTY0004", "the key of a map cannot be an empty sequence"))?;
                Ok(map.get(&key).cloned().unwrap_or_default())
            }
            Item::Array(members) => {
                let integer = SequenceType::atomic(AtomicType::Integer, Occurrence::One);
                let position = only("an array").and_then(|[position]| integer.convert(position))?;
                let number = position.get(0).and_then(Item::into_atomic).and_then(|value| value.to_double());
                let member = number.and_then(|number| members.get((number as usize).wrapping_sub(1)));
                member.cloned().ok_or_else(|| {
                    let (position, size) = (position.describe(), members.len());
                    Error::dynamic("FOAY0001", format!("{position} is no position in an array of size {size}"))
                })
            }
            _ => Err(no_function(&self.describe())),
        }
    }
}

impl Error {
    #[cold]
    pub(crate) fn wrong_arity(callee: &dyn Display, count: usize) -> Self {
        let noun = if count == 1 { "argument" } else { "arguments" };
        Self::dynamic("XPTY0004", format!("{callee} cannot be called with {count} {noun}"))
    }
}

#[cold]
fn no_function(description: &str) -> Error {
    Error::dynamic("XPTY0004", format!("{description} cannot be called"))
}
