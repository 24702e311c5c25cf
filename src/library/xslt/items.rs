//! What instructions ask of the items that their content gives.

use crate::library::binding::builtins;
use crate::model::{Atomic, Error, Item, Map, NodeKind, Result, Sequence, stack};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:tunnelled($all as item()*, $name as xs:QName) as item()*" [is(Tunnelled)] =>
        |all: Option<Map>, name: Atomic| all.and_then(|all| all.get(&name).cloned()).unwrap_or(Sequence::UNSET),
    "op:populated($items as item()*) as item()*" => |items: Sequence| -> Result<Sequence> {
        items.check_copyable()?;
        Ok(items.into_iter().filter(|item| !is_unpopulated(item)).collect())
    },
    "op:is-vacuous($items as item()*) as xs:boolean" [is(IsVacuous)] =>
        |items: Sequence| items.iter().all(|item| is_vacuous(&item)),
    "op:disjoint-maps($maps as item()*) as map(*)" => disjoint_maps,
};

/// What `xsl:where-populated` drops.
fn is_unpopulated(item: &Item) -> bool {
    match item {
        Item::Node(node) if matches!(node.kind(), NodeKind::Document | NodeKind::Element) => {
            node.children().next().is_none()
        }
        Item::Node(node) => node.as_str().is_empty(),
        Item::Map(map) => map.is_empty(),
        other => holds_only(other, is_unpopulated),
    }
}

/// What would add nothing to an element.
fn is_vacuous(item: &Item) -> bool {
    match item {
        Item::Node(node) if node.kind() == NodeKind::Document => node.children().next().is_none(),
        Item::Node(node) => node.kind() == NodeKind::Text && node.as_str().is_empty(),
        other => holds_only(other, is_vacuous),
    }
}

/// Whether the item is an empty string, or an array of nothing but `nothing`.
fn holds_only(item: &Item, nothing: fn(&Item) -> bool) -> bool {
    match item {
        Item::Atomic(value) => value.to_text().is_empty(),
        Item::Array(members) => stack::guarded(|| members.iter().flat_map(Sequence::iter).all(|item| nothing(&item))),
        _ => false,
    }
}

/// The smaller of two maps is added to the larger, so a recursion that extends a map is not quadratic.
fn disjoint_maps(context: &mut Context, maps: Sequence) -> Result<Map> {
    let mut all = Map::new();
    for item in maps {
        let Item::Map(mut more) = item else {
            return Err(Error::dynamic("XTTE3375", format!("xsl:map holds only maps, not {}", item.describe())));
        };
        if more.len() > all.len() {
            std::mem::swap(&mut more, &mut all);
        }
        for (key, value) in more.iter() {
            context.tick()?;
            if all.insert(key.clone(), value.clone()).is_some() {
                return Err(Error::dynamic("XTDE3365", format!("two entries have {} as their key", key.describe())));
            }
        }
    }
    Ok(all)
}
