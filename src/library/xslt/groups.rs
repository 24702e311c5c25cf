//! The groups of `xsl:for-each-group`. Each is an array of its first item, all its items and its key.

use std::iter;

use super::buckets::{Bucket, Buckets, values};
use super::parcels::{self, record};
use super::sort::collation;
use crate::library::binding::builtins;
use crate::library::comparer::Comparer;
use crate::model::{Atomic, AtomicType, Error, Item, Result, Sequence, Text, TypeSet};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // There is a parcel of keys, or a boolean, for each item.
    "op:group-by($items as item()*, $keys as item()*, $composite as xs:boolean, $collation as xs:string?) \
        as array(*)*" [portion(Portion::Pieces)] => by_key,
    "op:group-adjacent($items as item()*, $keys as item()*, $composite as xs:boolean, $collation as xs:string?) \
        as array(*)*" [portion(Portion::Pieces)] => adjacent,
    "op:group-starting-with($items as item()*, $matches as item()*) as array(*)*" [portion(Portion::Pieces)] =>
        |items: Sequence, matches: Vec<bool>| runs(&items, |place| matches[place], |_| Sequence::EMPTY),
    "op:group-ending-with($items as item()*, $matches as item()*) as array(*)*" [portion(Portion::Pieces)] =>
        |items: Sequence, matches: Vec<bool>| runs(&items, |place| matches[place - 1], |_| Sequence::EMPTY),
};

fn by_key(
    context: &mut Context,
    items: Sequence,
    keys: Sequence,
    is_composite: bool,
    collation: Option<Text>,
) -> Result<Sequence> {
    keys.check_copyable()?;
    let (comparer, types) = (comparer(context, collation)?, parcels::types(&keys));
    // Strings that are their own keys are all alike in a group, so none need be fetched from wherever it lies.
    let are_keys =
        items.is_same(&keys) && types == TypeSet::exactly(AtomicType::String) && comparer.collation.is_codepoint();
    let members = |bucket: &Bucket<u32>| match bucket.key.single() {
        Some(key) if are_keys => iter::repeat_n(key, bucket.members.len()).cloned().collect(),
        _ => gather(&items, &bucket.members),
    };
    let keyed = (0_u32..).zip(keys.into_iter().map(parcels::open));
    let buckets = Buckets::of_types(context, keyed, comparer, is_composite, types)?;
    Ok(buckets.buckets.into_iter().map(|bucket| group(members(&bucket), &bucket.key)).collect())
}

/// The items at these places.
fn gather(items: &Sequence, places: &[u32]) -> Sequence {
    let batches = places.chunks(32).flat_map(|batch| {
        // Cloning counts a reference, which waits for memory. A plain look at a batch first lets those waits overlap.
        std::hint::black_box(batch.iter().filter_map(|place| items.integer_at(*place as usize)).count());
        batch
    });
    batches.filter_map(|place| items.get(*place as usize)).collect()
}

fn adjacent(
    context: &mut Context,
    items: Sequence,
    keys: Sequence,
    is_composite: bool,
    collation: Option<Text>,
) -> Result<Sequence> {
    let (comparer, keys) = (comparer(context, collation)?, keys.into_iter().map(parcels::open).collect::<Vec<_>>());
    if let Some((place, key)) = keys.iter().enumerate().find(|(_, key)| key.len() != 1 && !is_composite) {
        return Err(Error::dynamic("XTTE1100", format!("group-adjacent must give one value, not {}", key.describe()))
            .of_item(items.get(place))
            .with_help("use string() or boolean() to get one value, or add composite=\"yes\""));
    }
    let differ = |left: &Sequence, right: &Sequence| {
        left.len() != right.len() || values(left).zip(values(right)).any(|(left, right)| !comparer.same(&left, &right))
    };
    Ok(runs(&items, |place| differ(&keys[place - 1], &keys[place]), |place| keys[place].clone()))
}

/// Groups of neighbours. The first item starts a group without being asked.
fn runs(items: &Sequence, starts_group: impl Fn(usize) -> bool, key: impl Fn(usize) -> Sequence) -> Sequence {
    let ends = (1..=items.len()).filter(|end| *end == items.len() || starts_group(*end));
    let ranges = ends.scan(0, |start, end| Some(std::mem::replace(start, end)..end));
    ranges.map(|range| group(items.clone().slice(range.clone()), &key(range.start))).collect()
}

fn group(items: Sequence, key: &Sequence) -> Item {
    let typed = |value| match value {
        Atomic::Untyped(text) => Atomic::DerivedString(AtomicType::LooseString, text.into()),
        value => value,
    };
    record([items.get(0).into(), items, values(key).map(typed).collect()])
}

fn comparer(context: &Context, name: Option<Text>) -> Result<Comparer> {
    let static_context = context.static_context();
    let named = name.map(|name| collation(&name, static_context.base_uri.as_deref(), "XTDE1110")).transpose()?;
    Ok(Comparer {
        collation: named.unwrap_or_else(|| static_context.collation.clone()),
        clock: context.clock().clone(),
    })
}
