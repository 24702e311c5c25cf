//! Functions that compile during a run.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::binding::{Rest, builtins};
use crate::ir::Routine;
use crate::ir::StaticContext;
use crate::model::{Atomic, Error, ErrorKind, Function, Item, Map, Node, QName, Result, Sequence, Text};
use crate::runtime::{Builtin, Context, ExpressionScope, FunctionTable};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:transform($options as map(*)) as map(*)" => transform,
    "op:function-table($functions as function(*)*) as map(*)" => function_table,
    "op:in-context($function as function(*), $item as item()?) as function(*)" => Function::in_context,
    "op:function-lookup($name as xs:QName, $arity as xs:integer, $declared as map(*), $intrinsics as function(*)*,
        $focus as item()? ...) as function(*)?" => function_lookup,
    "op:evaluate($xpath as xs:string, $functions as map(*), $variables as map(*), $namespaces as node()?,
        $base-uri as xs:string?, $item as item()?) as item()*" => evaluate,
    "op:schema-aware($flag as xs:string) as empty-sequence()" => schema_aware,
    "op:with-params($listed as map(*), $computed as item()*) as map(*)" => with_params,
};

fn transform(context: &mut Context, options: Map) -> Result<Map> {
    context.environment().compilers.transform(context, options)
}

fn function_table(functions: Vec<Function>) -> Map {
    let mut table = FunctionTable::default();
    functions.into_iter().for_each(|function| table.add(function));
    table.0
}

/// A built-in is found by compiling a reference to it, which then has the focus and static context of the call.
fn function_lookup(
    context: &mut Context,
    name: QName,
    arity: i64,
    declared: Map,
    intrinsics: Vec<Function>,
    Rest(focus): Rest<Sequence>,
) -> Result<Sequence> {
    let (Ok(arity), functions) = (usize::try_from(arity), FunctionTable(declared)) else { return Ok(Sequence::EMPTY) };
    let is_wanted = |function: &Function| function.name() == Some(&name) && function.arity() == arity;
    let found = functions.find(&name, arity).or_else(|| intrinsics.into_iter().find(is_wanted));
    // No built-in has a namespace that a braced URI cannot hold.
    if found.is_some() || name.uri().contains(['{', '}']) {
        let item = focus.into_iter().next().and_then(Sequence::into_first);
        return Ok(found.map(|function| function.in_context(item)).into());
    }
    let reference = format!("Q{{{}}}{}#{arity}", name.uri(), name.local());
    match compiled(context, Request { text: reference.as_str().into(), ..Request::default() }, functions) {
        Ok(reference) => context.call(&reference, focus),
        Err(error) if error.code() == Some("XPST0017") => Ok(Sequence::EMPTY),
        Err(error) => Err(error),
    }
}

fn evaluate(
    context: &mut Context,
    text: Text,
    functions: Map,
    variables: Map,
    namespaces: Option<Node>,
    base_uri: Option<Text>,
    item: Option<Item>,
) -> Result<Sequence> {
    let owned = |(prefix, uri): (&str, &str)| (prefix.into(), uri.into());
    let namespaces = namespaces.map(|node| node.namespaces().iter().map(owned).collect());
    let (names, values): (_, Vec<_>) =
        variables.iter().filter_map(|(key, value)| Some((as_name(key)?, value.clone()))).unzip();
    let request = Request { text, variables: names, namespaces, base_uri };
    let expression = compiled(context, request, FunctionTable(functions)).map_err(|error| match error.kind() {
        ErrorKind::Static => error.with_kind(ErrorKind::Dynamic).with_code("XTDE3160"),
        _ => error,
    })?;
    context.call(&expression, Routine::focus_arguments(item).into_iter().chain(values))
}

/// There are no schemas to be aware of, so the flag has only to be valid.
fn schema_aware(flag: Text) -> Result<Sequence> {
    let invalid = || Error::dynamic("XTDE0030", format!("schema-aware must be yes or no, not '{flag}'"));
    super::xslt::boolean(&flag).map(|_| Sequence::EMPTY).ok_or_else(invalid)
}

fn with_params(mut listed: Map, computed: Sequence) -> Result<Map> {
    match computed.single() {
        Some(Item::Map(map)) if map.iter().all(|(key, _)| as_name(key).is_some()) => {
            map.iter().for_each(|(key, value)| drop(listed.insert(key.clone(), value.clone())));
            Ok(listed)
        }
        _ => Err(Error::dynamic("XTTE3165", "with-params must be one map, whose keys are QNames")),
    }
}

fn as_name(key: &Atomic) -> Option<QName> {
    if let Atomic::QName(name) = key { Some(name.clone()) } else { None }
}

/// An expression, and how its static context differs from that of the call.
#[derive(Default, PartialEq, Eq, Hash)]
pub struct Request {
    pub text: Text,
    pub variables: Vec<QName>,
    pub namespaces: Option<Vec<(Text, Text)>>,
    pub base_uri: Option<Text>,
}

/// By `Context::static_context_key`: an expression calls the functions of the instance that it was compiled for.
#[derive(Default)]
struct Compiled(FxHashMap<((usize, usize), Request), Result<Item>>);

/// The expression as a function of the focus and the variables. A run compiles each only once.
pub fn compiled(context: &mut Context, request: Request, functions: FunctionTable) -> Result<Item> {
    let (host, static_context) = (&context.environment().compilers, context.static_context());
    let backend = context.environment().backend;
    let compile = |(_, request): &(_, Request)| {
        let mut static_context = StaticContext::clone(static_context);
        if let Some(bindings) = &request.namespaces {
            static_context.namespaces = bindings.iter().map(|(prefix, uri)| (&**prefix, &**uri)).collect();
        }
        static_context.base_uri = request.base_uri.clone().or(static_context.base_uri);
        let scope = ExpressionScope {
            static_context: Arc::new(static_context),
            variables: request.variables.clone(),
            functions,
            backend,
        };
        host.compile_expression(&request.text, &scope).map(Item::from)
    };
    let key = (context.static_context_key(), request);
    context.state::<Compiled>().0.entry(key).or_insert_with_key(compile).clone()
}
