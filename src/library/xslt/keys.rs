//! `fn:key`: a hash index for each key and tree, built when it is first needed.

use std::rc::Rc;

use rustc_hash::FxHashMap;

use super::buckets::{Buckets, values};
use super::parcels::{self, field};
use super::per_tree::{FunctionId, about};
use crate::library::binding::{FromValue, builtins};
use crate::library::comparer::Comparer;
use crate::model::tree::NodeIndex;
use crate::model::{Array, Atomic, AtomicType, Collation, Error, Function, Map, Node, NodeKind};
use crate::model::{Result, Sequence, Text, TypeSet, lexical};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // Given a root, the definition returns an array: the collation, whether the key is composite, whether its values
    // are strings as in XSLT 1.0, and the matching nodes, each followed by the parcel of its key.
    "op:key($definition as item(), $values as xs:anyAtomicType*, $top as node()) as node()*" => key,
    "op:key($definition as item()?, $values as xs:string*, $top as node()) as node()*" [xslt1] =>
        |context: &mut Context, definition: Option<Function>, wanted: Sequence, top: Node| {
            definition.map_or(Ok(Sequence::EMPTY), |definition| key(context, definition, wanted, top))
        },
    // `generate-id($a) = generate-id($b)`, with which XSLT 1.0 finds the first node of a key.
    "op:same-node($a as node()?, $b as node()?) as xs:boolean" [pure, nodes(Inspection), compares_identities, is(SameNode)] =>
        |a: Option<Node>, b: Option<Node>| a == b,
    "op:definition($name as xs:string, $table as map(*), $code as xs:string, $kind as xs:string) as item()" =>
        definition,
    // To libxslt, a key that is not declared has no nodes.
    "op:definition($name as xs:string, $table as map(*), $code as xs:string, $kind as xs:string) as item()?" [xslt1] =>
        |context: &mut Context, name: Text, table: Map, code: Text, kind: Text| {
            definition(context, name, table, code, kind).unwrap_or_default()
        },
};

/// The definition of a key or an accumulator whose name is computed.
fn definition(context: &mut Context, name: Text, table: Map, code: Text, kind: Text) -> Result<Sequence> {
    let resolved = context.static_context().namespaces.resolve(lexical::trim(&name));
    let found = resolved.and_then(|name| table.get(&Atomic::QName(name)).cloned());
    found.ok_or_else(|| Error::dynamic(&code, format!("no {kind} is named '{name}'")))
}

struct Index {
    nodes: Buckets<NodeIndex>,
    compares_strings: bool,
}

#[derive(Clone, Default)]
enum Progress {
    #[default]
    Unbuilt,
    Building,
    Built(Rc<Index>),
}

/// The big buckets that have been asked for, by the address of their index, so that `key(...)[1]` takes constant time.
/// They keep their trees alive, and so are dropped whenever another index is built.
#[derive(Default)]
struct Recent(FxHashMap<(usize, usize), Sequence>);

const BIG_BUCKET: usize = 8;

fn key(context: &mut Context, definition: Function, wanted: Sequence, top: Node) -> Result<Sequence> {
    let index = index(context, definition, &top)?;
    wanted.check_copyable()?;
    let wanted = if index.compares_strings { strings(wanted) } else { wanted };
    let within_top = |bucket: usize| {
        let places = &index.nodes.buckets[bucket].members;
        let rest = &places[places.partition_point(|place| *place < top.place())..];
        &rest[..rest.partition_point(|place| top.contains(*place))]
    };
    let nodes = |places: &[NodeIndex]| places.iter().map(|place| top.at_place(*place)).collect::<Sequence>();
    match &mut index.nodes.find(&wanted)[..] {
        [bucket] if top.kind() == NodeKind::Document && index.nodes.buckets[*bucket].members.len() >= BIG_BUCKET => {
            let recent = context.state::<Recent>().0.entry((Rc::as_ptr(&index).addr(), *bucket));
            Ok(recent.or_insert_with(|| nodes(within_top(*bucket))).clone())
        }
        [bucket] => Ok(nodes(within_top(*bucket))),
        buckets => {
            buckets.sort_unstable();
            let distinct = buckets.chunk_by(usize::eq).map(|same| same[0]);
            let mut places: Vec<_> = distinct.flat_map(within_top).copied().collect();
            places.sort();
            places.dedup();
            Ok(nodes(&places))
        }
    }
}

fn index(context: &mut Context, definition: Function, node: &Node) -> Result<Rc<Index>> {
    let topic = FunctionId::of(&definition);
    match about(context, node, topic) {
        Progress::Built(index) => return Ok(index.clone()),
        Progress::Building => {
            let name = definition.name().map_or("", |name| name.lexical());
            return Err(Error::dynamic("XTDE0640", format!("the key {name} depends on itself")).uncatchable());
        }
        progress => *progress = Progress::Building,
    }
    let built = build(context, definition, node.root()).map(Rc::new);
    context.state::<Recent>().0.clear();
    *about(context, node, topic) = built.clone().map_or(Progress::Unbuilt, Progress::Built);
    built
}

fn build(context: &mut Context, definition: Function, root: Node) -> Result<Index> {
    if root.kind() != NodeKind::Document {
        return Err(Error::dynamic("XTDE1270", "key() can only search a tree whose root is a document node"));
    }
    let parts = Array::from_value(context.call(&definition.into(), [root.into()])?)?;
    let collation = Collation::from_uri(&Text::from_value(field(&parts, 0))?)?;
    let (is_composite, compares_strings) = (field(&parts, 1).truth()?, field(&parts, 2).truth()?);
    let entries = field(&parts, 3);
    let (mut keyed, mut entries) = (Vec::with_capacity(entries.len() / 2), entries.into_iter());
    while let (Some(node), Some(key)) = (entries.next(), entries.next().map(parcels::open)) {
        keyed.push((Node::from_value(node.into())?.place(), if compares_strings { strings(key) } else { key }));
    }
    keyed.sort_by_key(|(place, _)| *place);
    let comparer = Comparer { collation, clock: context.clock().clone() };
    let nodes = Buckets::new(context, keyed, comparer, is_composite, TypeSet::exactly(AtomicType::Double))?;
    Ok(Index { nodes, compares_strings })
}

fn strings(key: Sequence) -> Sequence {
    let textual = TypeSet::exactly(AtomicType::String) | TypeSet::exactly(AtomicType::Untyped);
    if key.types().is_subset(textual) { key } else { values(&key).map(Atomic::into_text).collect() }
}
