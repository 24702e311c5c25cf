//! What matching a pattern needs beyond XPath.

use rustc_hash::FxHashMap;

use super::per_tree::{FunctionId, about};
use crate::library::binding::builtins;
use crate::model::tree::NodeIndex;
use crate::model::{Function, Item, Node, Result};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:is-selected($node as node(), $origin as node(), $step as item()) as xs:boolean" => is_selected,
};

/// The nodes that one step selects from each origin, in order, as far as they are in the origin's tree.
type Selections = FxHashMap<NodeIndex, Box<[NodeIndex]>>;

/// The step is evaluated once for each origin, unless it has captured variables.
fn is_selected(context: &mut Context, node: Node, origin: Node, step: Function) -> Result<bool> {
    let (topic, is_among) = (FunctionId::of(&step), |places: &[NodeIndex]| places.binary_search(&node.place()).is_ok());
    if let Some(places) = about::<_, Selections>(context, &node, topic).get(&origin.place()) {
        return Ok(is_among(places));
    }
    let selected = context.call(&step.into(), [origin.clone().into()])?;
    selected.check_copyable()?;
    let nodes = selected.into_iter().filter_map(Item::into_node);
    let mut places: Box<_> =
        nodes.filter(|other| other.tree().serial() == node.tree().serial()).map(|other| other.place()).collect();
    places.sort();
    let found = is_among(&places);
    if topic.is_some() {
        about::<_, Selections>(context, &node, topic).insert(origin.place(), places);
    }
    Ok(found)
}
