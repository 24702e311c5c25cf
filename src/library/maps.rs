//! Functions on maps.

use super::binding::builtins;
use super::higher_order::call_on_each;
use super::options::option;
use crate::model::{Array, Atomic, AtomicType, Error, Item, Map, Occurrence, Result, Sequence, Text, TypeSet};
use crate::model::{check_length, stack};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "map:merge($maps as map(*)*, $options as map(*) := absent) as map(*)" => merge,
    "map:size($map as map(*)) as xs:integer" [is(MapSize)] => |map: Map| map.len(),
    "map:keys($map as map(*)) as xs:anyAtomicType*" [pure, cost(High), stops_early] =>
        |context: &mut Context, map: Map| map.first_keys(context.wanted()),
    "map:contains($map as map(*), $key as xs:anyAtomicType) as xs:boolean" [is(MapContains)] =>
        |map: Map, key: Atomic| map.get(&key).is_some(),
    "map:get($map as map(*), $key as xs:anyAtomicType) as item()*" [is(MapGet)] =>
        |map: Map, key: Atomic| map.get(&key).cloned().unwrap_or_default(),
    "map:find($input as item()*, $key as xs:anyAtomicType) as array(*)" => find,
    "map:put($map as map(*), $key as xs:anyAtomicType, $value as item()*) as map(*)" [grows(1), is(MapPut)] => put,
    "map:entry($key as xs:anyAtomicType, $value as item()*) as map(*)" =>
        |key: Atomic, value: Sequence| put(Map::new(), key, value),
    "map:remove($map as map(*), $keys as xs:anyAtomicType*) as map(*)" => remove,
    "map:for-each($map as map(*), $action as function(xs:anyAtomicType, item()*) as item()*) as item()*" =>
        |context: &mut Context, map: Map, action: Item| {
            call_on_each(context, &action, map.iter().map(|(key, value)| [key.clone().into(), value.clone()]))
        },
};

/// A map up to this size is always merged into the one before it, which keeps entries in the order they were given.
const SMALL_MAP: usize = 32;

/// What `map:merge` does about two entries with the same key.
#[derive(Clone, Copy)]
enum Duplicates {
    Reject,
    UseFirst,
    UseLast,
    Combine,
}

impl Duplicates {
    fn from_options(options: &Map) -> Result<Self> {
        match option::<Text>(options, "duplicates", AtomicType::String, Occurrence::One)?.as_deref() {
            None | Some("use-first" | "use-any") => Ok(Self::UseFirst),
            Some("use-last") => Ok(Self::UseLast),
            Some("combine") => Ok(Self::Combine),
            Some("reject") => Ok(Self::Reject),
            Some(other) => Err(Error::dynamic("FOJS0005", format!("the option \"duplicates\" cannot be {other:?}"))
                .with_help("use reject, use-first, use-last, use-any or combine")),
        }
    }

    /// Adds an entry to `map`. `is_later` says whether it comes after those that are there.
    fn add(self, map: &mut Map, key: &Atomic, value: &Sequence, is_later: bool) -> Result<()> {
        if matches!((self, is_later), (Self::UseFirst, true) | (Self::UseLast, false)) && map.get(key).is_some() {
            return Ok(());
        }
        match (self, map.insert(key.clone(), value.clone())) {
            (Self::Reject, Some(_)) => {
                Err(Error::dynamic("FOJS0003", format!("two of the maps have {} as a key", key.describe())))
            }
            (Self::Combine, Some(present)) => {
                let (mut first, last) = if is_later { (present, value.clone()) } else { (value.clone(), present) };
                first.append(last)?;
                map.insert(key.clone(), first);
                Ok(())
            }
            _ => Ok(()),
        }
    }
}

fn merge(context: &mut Context, maps: Vec<Map>, options: Option<Map>) -> Result<Map> {
    let duplicates = options.as_ref().map_or(Ok(Duplicates::UseFirst), Duplicates::from_options)?;
    let mut maps = maps.into_iter();
    let mut merged = maps.next().unwrap_or_default();
    for mut other in maps {
        // An accumulator may stand on either side: the work is that of the smaller map.
        let is_later = other.len() <= SMALL_MAP.max(merged.len());
        if !is_later {
            std::mem::swap(&mut merged, &mut other);
        }
        for (key, value) in other.iter() {
            context.tick()?;
            duplicates.add(&mut merged, key, value, is_later)?;
        }
    }
    Ok(merged)
}

fn put(mut map: Map, key: Atomic, value: Sequence) -> Map {
    map.insert(key, value);
    map
}

fn remove(context: &mut Context, mut map: Map, keys: Sequence) -> Result<Map> {
    for key in keys.into_iter().filter_map(Item::into_atomic) {
        context.tick()?;
        map.remove(&key);
    }
    Ok(map)
}

fn find(context: &mut Context, input: Sequence, key: Atomic) -> Result<Array> {
    let mut found = Vec::new();
    search(context, &input, &key, &mut found)?;
    check_length(found.len())?;
    Ok(found.into())
}

fn search(context: &mut Context, input: &Sequence, key: &Atomic, found: &mut Vec<Sequence>) -> Result<()> {
    if !input.types().intersects(TypeSet::MAP.union(TypeSet::ARRAY)) {
        return Ok(());
    }
    input.iter().try_for_each(|item| {
        context.tick()?;
        stack::guarded(|| match item {
            Item::Map(map) => {
                found.extend(map.get(key).cloned());
                map.iter().try_for_each(|(_, value)| search(context, value, key, found))
            }
            Item::Array(members) => members.iter().try_for_each(|member| search(context, member, key, found)),
            _ => Ok(()),
        })
    })
}
