//! What a run has worked out about each tree, kept for little longer than the tree lives.

use std::hash::Hash;
use std::sync::{Arc, Weak};

use rustc_hash::FxHashMap;

use crate::model::{Code, Function, Node, Sequence};
use crate::runtime::Context;

/// The values should name nodes by their places, since a node would keep its tree alive.
struct PerTree<Topic, Value> {
    entries: FxHashMap<(u64, Topic), (Weak<()>, Value)>,
    /// The size at which the entries of dead trees are next dropped.
    next_sweep: usize,
}

impl<Topic, Value> Default for PerTree<Topic, Value> {
    fn default() -> Self {
        Self { entries: FxHashMap::default(), next_sweep: 0 }
    }
}

/// What this run knows on a topic about the tree of a node. It starts as the default.
pub fn about<'a, Topic: Hash + Eq + 'static, Value: Default + 'static>(
    context: &'a mut Context,
    node: &Node,
    topic: Topic,
) -> &'a mut Value {
    let PerTree { entries, next_sweep } = context.state::<PerTree<Topic, Value>>();
    if entries.len() >= *next_sweep {
        entries.retain(|_, (tree, _)| tree.strong_count() > 0);
        *next_sweep = 2 * entries.len() + 4;
    }
    &mut entries.entry((node.tree().serial(), topic)).or_insert_with(|| (node.tree().watch(), Value::default())).1
}

/// Identifies a function within a run.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct FunctionId(usize, u32);

impl FunctionId {
    /// `None` if the function has captured variables, so that its results depend on more than its arguments.
    pub fn of(function: &Function) -> Option<Self> {
        Self::with_captures(function).filter(|(_, captures)| captures.is_empty()).map(|(id, _)| id)
    }

    /// The code of a function, and the values that it has captured.
    pub fn with_captures(function: &Function) -> Option<(Self, &[Sequence])> {
        match function.code() {
            Code::Routine { index, captures } => {
                Some((Self(Arc::as_ptr(function.program()?).addr(), *index), captures))
            }
            _ => None,
        }
    }
}
