//! What a trace keeps of a call's arguments, and how it knows that they have occurred before.

use std::hash::BuildHasher;
use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::Value;
use crate::ir::{DynamicVariable, Program, Routine, RoutineId, RoutineKind};
use crate::model::{self, Atomic, Item, NodeKind, QName, Sequence, TypeSet};
use crate::runtime::digest::Digests;

/// A longer string is kept only abridged.
const LONGEST_KEPT: usize = 256;

/// The dynamic variables that can change what a template gives.
const CONTEXT: [DynamicVariable; 7] = {
    use DynamicVariable::*;
    [Mode, Tunnel, Group, GroupingKey, MergeGroup, MergeKey, RegexGroups]
};

/// A routine that has just been called.
pub struct Called<'a> {
    pub program: &'a Program,
    pub id: RoutineId,
    /// Its arguments, and then what it has captured.
    pub slots: &'a [Sequence],
    pub dynamic_values: &'a [Sequence],
}

impl Called<'_> {
    /// The name of the current mode, if this is a rule.
    pub fn mode(&self) -> Option<QName> {
        let number = self.dynamic_values[DynamicVariable::Mode as usize].as_integer()?;
        self.program.modes.get(number as usize).filter(|_| self.program[self.id].is_rule())?.name.clone()
    }
}

#[derive(Default)]
pub struct Arguments {
    /// Of each routine's parameters. One that is not shown has none.
    names: FxHashMap<RoutineId, Vec<Option<Arc<str>>>>,
    /// The number of the first call with each hash of a routine and its arguments.
    seen: FxHashMap<u64, usize>,
    digests: Digests,
    /// Arguments that may hold functions, which are hashed by their addresses. No other may get those.
    held: Vec<Sequence>,
}

impl Arguments {
    pub fn shown(&mut self, &Called { program, id, slots, .. }: &Called<'_>) -> Vec<Value> {
        let names = self.names.entry(id).or_insert_with(|| names(program, &program[id]));
        let given = names.iter().zip(slots).filter(|(_, value)| !value.is_unset());
        given.filter_map(|(name, value)| Some(Value::of(name.as_ref()?, value))).collect()
    }

    /// The number of the first call with these arguments, which is `number` if there has been none.
    /// Values that look alike and have one type and one digest are taken to be the same.
    pub fn first_call(&mut self, called: &Called<'_>, shown: &[Value], number: usize) -> usize {
        let Called { program, id, slots, dynamic_values } = *called;
        // A template also sees its caller's context. One that meets a node again repeats its work, at any position.
        let is_template = program[id].kind == RoutineKind::Template;
        let own = slots.iter().enumerate().filter(|(place, _)| !(is_template && (1..3).contains(place)));
        let context = CONTEXT.iter().filter(|_| is_template).map(|variable| &dynamic_values[*variable as usize]);
        let mut digests = Vec::new();
        for (place, value) in own.map(|(_, value)| value).chain(context).enumerate().filter(|(_, it)| !it.is_unset()) {
            let atomic_type =
                if let Some(Item::Atomic(atomic)) = value.single() { Some(atomic.atomic_type()) } else { None };
            digests.push((place, value.len(), atomic_type, self.digests.of(value)));
            if !value.types().is_subset(TypeSet::ATOMIC.union(TypeSet::NODES)) {
                self.held.push(value.clone());
            }
        }
        let looks = Vec::from_iter(shown.iter().map(|value| (&value.name, &value.abridged)));
        *self.seen.entry(self.digests.hasher.hash_one((id, digests, looks))).or_insert(number)
    }
}

fn names(program: &Program, routine: &Routine) -> Vec<Option<Arc<str>>> {
    let written = |name: Option<&QName>| Some(format!("${}", name.map_or("", QName::lexical)).into());
    if routine.kind != RoutineKind::Template {
        let own = routine.parameters.iter().take(routine.signature.parameters.len());
        return own.map(|variable| written(program.name_of(*variable))).collect();
    }
    // A named template is shown without the focus, which it seldom reads.
    let focus = [routine.is_rule().then(|| ".".into()), None, None];
    let all = || program.names.iter().flatten().map(|(_, name)| name);
    let keywords = routine.keywords.iter().map(|keyword| written(all().find(|name| name.id() == *keyword)));
    focus.into_iter().chain(keywords).collect()
}

impl Value {
    pub fn of(name: &Arc<str>, value: &Sequence) -> Self {
        let last = value.len().checked_sub(1).and_then(|last| value.get(last)).and_then(|item| match item {
            Item::Atomic(integer @ Atomic::Integer(_)) => Some(integer),
            Item::Atomic(value) => short(value.as_text()?),
            Item::Node(node) if node.kind() == NodeKind::Text => short(node.as_str()),
            _ => None,
        });
        Self { name: name.clone(), abridged: model::abridged(value), last, is_single: value.len() == 1 }
    }
}

/// A copy, so that no larger buffer is kept alive.
fn short(text: &str) -> Option<Atomic> {
    (text.len() <= LONGEST_KEPT).then(|| Atomic::String(text.into()))
}
