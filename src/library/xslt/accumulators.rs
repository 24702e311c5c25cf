//! Accumulators. Each walks a tree once, only as far as it has been asked, so that it can use others on the way.

use std::cell::{Cell, OnceCell, RefCell};
use std::cmp::Reverse;
use std::rc::Rc;

use super::parcels::{self, field};
use super::per_tree::{FunctionId, about};
use crate::library::binding::{FromValue, builtins};
use crate::model::tree::{Axis, NodeIndex};
use crate::model::{Array, Error, Function, Item, Node, NodeKind, NodeTest, Result, Sequence};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // Given a root, the definition returns an array: the initial value, and a function for each phase. That takes a
    // node and the value so far, and returns the new value in an array, or nothing if no rule matches.
    "op:accumulator($definition as item(), $item as item()?, $is-before as xs:boolean) as item()*" => value,
    "op:copy-accumulators($copies as item()*, $originals as item()*) as item()*" => copy_accumulators,
    "op:withhold-accumulators($items as item()*, $definitions as item()*) as item()*" => withhold,
};

/// The start or the end of a node, ordered as a walk meets them.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Event {
    /// The node itself, or for an end the first node after it.
    next: NodeIndex,
    is_start: bool,
    node: Reverse<NodeIndex>,
}

impl Event {
    fn of(node: &Node, is_start: bool) -> Self {
        Self { next: if is_start { node.place() } else { node.place_after() }, is_start, node: Reverse(node.place()) }
    }

    fn successor(self, tree: &Node) -> Option<Self> {
        let node = tree.at_place(self.node.0);
        let (axis, ending) =
            if self.is_start { (Axis::Child, Some(node.clone())) } else { (Axis::FollowingSibling, node.parent()) };
        let starting = node.axis(axis, &NodeTest::ANY).next();
        starting.map(|node| Self::of(&node, true)).or_else(|| Some(Self::of(&ending?, false)))
    }
}

/// One accumulator's walk over one tree.
#[derive(Default)]
struct Walk {
    /// What the definition has returned.
    parts: OnceCell<Array>,
    reached: Cell<Option<Event>>,
    changes: RefCell<Vec<(Event, Sequence)>>,
    is_moving: Cell<bool>,
}

impl Walk {
    fn advance(&self, context: &mut Context, definition: Item, root: Node, goal: Event) -> Result<()> {
        if self.parts.get().is_none() {
            let parts = Array::from_value(context.call(&definition, [root.clone().into()])?)?;
            self.parts.get_or_init(|| parts);
        }
        let [on_start, on_end] = [1, 2].map(|phase| self.part(phase).into_first());
        let next = || self.reached.get().map_or(Some(Event::of(&root, true)), |reached| reached.successor(&root));
        while let Some(event) = next().filter(|event| *event <= goal) {
            context.tick()?;
            if let Some(rules) = if event.is_start { &on_start } else { &on_end } {
                let value = self.after(self.changes.borrow().len());
                let node = || root.at_place(event.node.0);
                let changed = context.call(rules, [node().into(), value]);
                let changed = changed.map_err(|error| error.in_context(0, Some(node().into())))?;
                self.changes.borrow_mut().extend(changed.into_first().map(|value| (event, parcels::open(value))));
            }
            self.reached.set(Some(event));
        }
        Ok(())
    }

    fn part(&self, place: usize) -> Sequence {
        self.parts.get().map(|parts| field(parts, place)).unwrap_or_default()
    }

    /// The value after so many changes.
    fn after(&self, count: usize) -> Sequence {
        count.checked_sub(1).map_or_else(|| self.part(0), |last| self.changes.borrow()[last].1.clone())
    }
}

fn value(context: &mut Context, definition: Function, item: Option<Item>, is_before: bool) -> Result<Sequence> {
    let node = match item {
        Some(Item::Node(node)) if !matches!(node.kind(), NodeKind::Attribute | NodeKind::Namespace) => node,
        Some(item) => return Err(Error::dynamic("XTTE3360", format!("{} has no accumulators", item.describe()))),
        None => return Err(Error::dynamic("XTDE3350", "an accumulator's value needs a context item")),
    };
    let node = original(context, node);
    let (id, name) = (FunctionId::of(&definition), definition.name().map_or("", |name| name.lexical()));
    if about::<_, Withheld>(context, &node, ()).iter().flatten().any(|withheld| Some(*withheld) == id) {
        return Err(Error::dynamic("XTDE3362", format!("the accumulator {name} does not apply to this document"))
            .with_help(
                "name it in use-accumulators, on the initial xsl:mode or on the instruction that reads the document",
            ));
    }
    let event = Event::of(&node, is_before);
    let walk = about::<_, Rc<Walk>>(context, &node, id).clone();
    if walk.reached.get() < Some(event) {
        if walk.is_moving.replace(true) {
            return Err(Error::dynamic("XTDE3400", format!("the accumulator {name} depends on itself")).uncatchable());
        }
        let outcome = walk.advance(context, definition.into(), node.root(), event);
        walk.is_moving.set(false);
        outcome?;
    }
    Ok(walk.after(walk.changes.borrow().partition_point(|(change, _)| *change <= event)))
}

/// The accumulators that do not apply to a tree. `None` until some way of reaching the tree has said.
type Withheld = Option<Vec<FunctionId>>;

fn withhold(context: &mut Context, items: Sequence, definitions: Sequence) -> Sequence {
    let id = |item| if let Item::Function(definition) = item { FunctionId::of(&definition) } else { None };
    let definitions: Vec<_> = definitions.into_iter().filter_map(id).collect();
    for item in items.iter() {
        if let Item::Node(node) = item {
            apply_all_but(context, &node, &definitions);
        }
    }
    items
}

/// A document is read once, however it is reached. So it has each accumulator that any of those ways gives it.
fn apply_all_but(context: &mut Context, node: &Node, definitions: &[FunctionId]) {
    let withheld = about::<_, Withheld>(context, node, ()).get_or_insert_with(|| definitions.to_vec());
    withheld.retain(|definition| definitions.contains(definition));
}

/// For a document that `fn:doc` and its kin give.
pub fn apply_all(context: &mut Context, document: &Node) {
    apply_all_but(context, document, &[]);
}

/// For a tree that has the accumulator values of another: the place of the copy, and its original.
type Source = Option<(NodeIndex, Node)>;

fn copy_accumulators(context: &mut Context, copies: Sequence, originals: Sequence) -> Sequence {
    for pair in copies.iter().zip(originals) {
        if let (Item::Node(copy), Item::Node(original)) = pair {
            *about::<_, Source>(context, &copy, ()) = Some((copy.place(), original));
        }
    }
    copies
}

fn original(context: &mut Context, mut node: Node) -> Node {
    while let Some((copy, original)) = about::<_, Source>(context, &node, ())
        && let Some(counterpart) = node.counterpart(&node.at_place(*copy), original)
    {
        node = counterpart;
    }
    node
}
