//! The operators and constructors of XPath that are compiled to calls. Users cannot name them.

use std::sync::Arc;

use super::arrays::member;
use super::binding::{FromValue, Rest, builtins};
use crate::model::{Array, Atomic, AtomicType, Code, Error, Function, Item, Map, Node, NodeKind, Occurrence, Result};
use crate::model::{Sequence, SequenceType, Signature, Text, lexical};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:negate($v as xs:anyAtomicType?) as xs:numeric?" [pure, is(Negate), phrase("negated")] => negate,
    "op:plus($v as xs:anyAtomicType?) as xs:numeric?" [jit(JitResult::LikeFirstArgument)] =>
        |value: Option<Atomic>| value.as_ref().map(Atomic::affirm).transpose(),
    "op:cast-list($v as xs:anyAtomicType?, $itemType as xs:string) as xs:anyAtomicType*" => cast_list,

    "op:is($a as node()?, $b as node()?) as xs:boolean?"
        [pure, nodes(Inspection), compares_identities, is(SameNode), phrase("compared with another node")] =>
        |left: Option<Node>, right: Option<Node>| Some(left? == right?),
    "op:precedes($a as node()?, $b as node()?) as xs:boolean?"
        [pure, nodes(Inspection), compares_identities, phrase("compared with another node")] =>
        |left: Option<Node>, right: Option<Node>| Some(left? < right?),
    "op:follows($a as node()?, $b as node()?) as xs:boolean?"
        [pure, nodes(Inspection), compares_identities, phrase("compared with another node")] =>
        |left: Option<Node>, right: Option<Node>| Some(left? > right?),
    "op:root($n as node()) as document-node()" [pure, is(DocumentRoot)] => root,

    "op:map($keyOrValue as item()* ...) as map(*)" [is(NewMap), phrase("put into a map")] => map,
    "op:array($member as item()* ...) as array(*)" [is(NewArray), phrase("put into an array")] =>
        |Rest(members): Rest<Sequence>| Array::from_iter(members),
    "op:curly-array($items as item()*) as array(*)" [phrase("put into an array")] => curly_array,
    "op:lookup($in as item()*, $keys as xs:anyAtomicType*) as item()*"
        [pure, cost(Low), is(Lookup), phrase("an operand of `?`")] => lookup,
    "op:lookup-all($in as item()*) as item()*"
        [pure, cost(High), stops_early, portion(Portion::Members), phrase("an operand of `?`")] => lookup_all,
    "op:partial($f as function(*), $holes as xs:integer*, $argument as item()* ...) as function(*)"
        [phrase("used in a partial application")] => partial,
    // Has its argument computed, for the effects that this may have.
    "op:force($value as item()*) as empty-sequence()" => |_: Sequence| Sequence::EMPTY,
};

fn negate(value: Option<Atomic>) -> Result<Option<Atomic>> {
    match value {
        Some(Atomic::Integer(value)) if value != i64::MIN => Ok(Some((-value).into())),
        _ => value.as_ref().map(Atomic::negate).transpose(),
    }
}

/// A cast to `xs:NMTOKENS`, `xs:IDREFS` or `xs:ENTITIES`. `item_type` is the local name of the type of their items.
fn cast_list(context: &mut Context, value: Option<Atomic>, item_type: Text) -> Result<Sequence> {
    let target = AtomicType::from_name(&item_type)
        .ok_or_else(|| Error::compile("XPST0051", format!("there is no atomic type xs:{item_type}")))?;
    let Some(value) = value else { return Ok(Sequence::EMPTY) };
    let refusal = |code| Error::dynamic(code, format!("{} cannot be cast to a list of {target}", value.describe()));
    match value.as_lexical_form() {
        Some(text) => {
            if lexical::trim(text).is_empty() {
                return Err(refusal("FORG0001"));
            }
            let tokens = lexical::tokens(text).map(|token| Atomic::from(text.share(token)));
            tokens.map(|token| token.cast(target, &context.static_context().namespaces)).collect()
        }
        None => Err(refusal("XPTY0004")),
    }
}

fn root(node: Node) -> Result<Node> {
    let root = node.root();
    if root.kind() == NodeKind::Document {
        return Ok(root);
    }
    let message = format!("\"/\" needs a document, but the root of this tree is {}", Item::from(root).describe());
    Err(Error::dynamic("XPDY0050", message).with_help("start the path with root() or with a variable"))
}

fn map(Rest(keys_and_values): Rest<Sequence>) -> Result<Map> {
    let (mut map, mut parts) = (Map::new(), keys_and_values.into_iter());
    while let (Some(key), Some(value)) = (parts.next(), parts.next()) {
        if let Err(key) = map.insert_new(Atomic::from_value(key)?, value) {
            return Err(Error::dynamic("XQDY0137", format!("two entries have {} as their key", key.describe())));
        }
    }
    Ok(map)
}

fn curly_array(context: &mut Context, items: Sequence) -> Result<Array> {
    items.check_copyable()?;
    Array::try_collect(items.into_iter().map(|item| context.tick().map(|()| Sequence::from(item))))
}

fn lookup(context: &mut Context, containers: Sequence, keys: Sequence) -> Result<Sequence> {
    let mut found = Sequence::EMPTY;
    for container in containers {
        let mut keys = keys.iter().filter_map(Item::into_atomic);
        let mut add = |value: Sequence| context.tick().and_then(|()| found.append(value));
        match &container {
            Item::Map(map) => keys.try_for_each(|key| add(map.get(&key).cloned().unwrap_or_default()))?,
            Item::Array(array) => keys.try_for_each(|key| add(member(array, position(key)?)?))?,
            _ => return Err(no_container(&container)),
        }
    }
    Ok(found)
}

fn position(key: Atomic) -> Result<i64> {
    if let Atomic::Integer(position) = key {
        return Ok(position);
    }
    let converted = SequenceType::atomic(AtomicType::Integer, Occurrence::One).convert(key.into());
    i64::from_value(converted.map_err(|error| error.during("a position in an array"))?)
}

fn lookup_all(context: &mut Context, containers: Sequence) -> Result<Sequence> {
    let mut found = Sequence::EMPTY;
    for container in containers {
        let (map, array) = match &container {
            Item::Map(map) => (Some(map), None),
            Item::Array(array) => (None, Some(array)),
            _ => return Err(no_container(&container)),
        };
        let members = array.into_iter().flat_map(|array| (0..array.len()).filter_map(|index| array.get(index)));
        for value in map.into_iter().flat_map(Map::iter).map(|(_, value)| value).chain(members) {
            context.tick()?;
            found.append(value.clone())?;
            if found.len() >= context.wanted() {
                return Ok(found);
            }
        }
    }
    Ok(found)
}

#[cold]
fn no_container(item: &Item) -> Error {
    Error::dynamic("XPTY0004", format!("\"?\" needs a map or an array, found {}", item.describe()))
}

/// `holes` are the places of the placeholders, counted from 0; `fixed` are the other arguments.
fn partial(target: Item, holes: Vec<i64>, Rest(fixed): Rest<Sequence>) -> Result<Function> {
    let signature = signature_of(&target);
    let count = holes.len() + fixed.len();
    if count != signature.parameters.len() {
        return Err(Error::wrong_arity(&target.describe(), count));
    }
    let (mut parameters, mut arguments) = (Vec::new(), Vec::new());
    let (mut holes, mut fixed) = (holes.into_iter().peekable(), fixed.into_iter());
    for (place, required) in (0..).zip(&signature.parameters) {
        if holes.next_if_eq(&place).is_some() {
            parameters.push(required.clone());
            arguments.push(None);
        } else {
            let role = |error: Error| error.during(format_args!("argument {} of {}", place + 1, target.describe()));
            arguments.push(Some(required.convert(fixed.next().unwrap_or_default()).map_err(role)?));
        }
    }
    let code = Code::Partial { target: target.into(), arguments: arguments.into() };
    Ok(Function::new(None, Arc::new(Signature { parameters, result: signature.result.clone() }), code))
}

fn signature_of(function: &Item) -> Arc<Signature> {
    let key = match function {
        Item::Function(function) => return function.signature().clone(),
        Item::Array(_) => AtomicType::Integer,
        _ => AtomicType::AnyAtomic,
    };
    Arc::new(Signature { parameters: vec![SequenceType::atomic(key, Occurrence::One)], result: SequenceType::ANY })
}
