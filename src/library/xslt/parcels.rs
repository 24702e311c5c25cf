//! A sequence as one item, so that a loop can give exactly one key for each item that it visits.

use crate::library::binding::builtins;
use crate::model::{Array, Item, Sequence, TypeSet};
use crate::runtime::Builtin;

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:parcel($key as xs:anyAtomicType*) as item()" [is(Parcel)] =>
        |key: Sequence| if key.len() == 1 { key } else { record([key]).into() },
};

/// The key in an item that `op:parcel` gave.
#[inline]
pub fn open(parcel: Item) -> Sequence {
    match parcel {
        Item::Array(members) => field(&members, 0),
        value => value.into(),
    }
}

/// Covers the values in all these parcels.
pub fn types(parcels: &Sequence) -> TypeSet {
    if parcels.types().is_subset(TypeSet::ATOMIC) {
        return parcels.types();
    }
    parcels.iter().fold(TypeSet::NONE, |types, parcel| types | open(parcel).types())
}

/// An array whose members have fixed meanings.
pub fn record(fields: impl IntoIterator<Item = Sequence>) -> Item {
    Item::Array(fields.into_iter().collect())
}

pub fn field(record: &Array, place: usize) -> Sequence {
    record.get(place).cloned().unwrap_or_default()
}
