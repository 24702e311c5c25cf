//! Where a frame holds the item of each loop, so that an error can name its node.

use super::{Cursor, Label, Plan, Slot};
use crate::model::{Item, Node, Sequence};

/// How to find the item that a loop has come to.
#[derive(Clone, Copy)]
pub struct LoopItem {
    /// The body may have moved the item out of here, unless the loop has no other hold on it.
    pub slot: Slot,
    pub cursor: Option<Cursor>,
    /// Whether an array stands for its first member, as it does for a group.
    pub is_record: bool,
}

impl LoopItem {
    fn node(self, frame: &[Sequence]) -> Option<&Node> {
        let listed = self.cursor.and_then(|Cursor { items, position, .. }| {
            frame[items as usize].item_at((frame[position as usize].as_integer()? as usize).checked_sub(1)?)
        });
        match listed.or(frame[self.slot as usize].single())? {
            Item::Array(members) if self.is_record => members.get(0)?.as_node(),
            item => item.as_node(),
        }
    }
}

impl Plan {
    /// The item of the innermost loop round an instruction whose item is a node.
    pub fn context_node<'a>(&self, Label(place): Label, frame: &'a [Sequence]) -> Option<&'a Node> {
        self.loop_items.iter().filter(|(labels, _)| labels.contains(&place)).find_map(|(_, item)| item.node(frame))
    }
}
