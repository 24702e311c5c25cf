//! Functions that compile during a run.

use std::sync::Arc;

use rustc_hash::FxHashMap;

use super::binding::{Rest, builtins};
use crate::eval::{Builtin, Context, FunctionTable, StaticContext};
use crate::model::{Function, Item, Map, QName, Result, Sequence};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "op:function-table($functions as function(*)*) as map(*)" => function_table,
    "op:function-lookup($name as xs:QName, $arity as xs:integer, $declared as map(*), $intrinsics as function(*)*,
        $focus as item()? ...) as function(*)?" => function_lookup,
};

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
        return Ok(found.into());
    }
    let reference = format!("Q{{{}}}{}#{arity}", name.uri(), name.local());
    match compiled(context, reference, StaticContext { site: context.site().clone(), variables: Vec::new(), functions })
    {
        Ok(reference) => context.call(&reference, focus),
        Err(error) if error.code() == Some("XPST0017") => Ok(Sequence::EMPTY),
        Err(error) => Err(error),
    }
}

/// By the address of the site, the text and the variables. A site outlives the run, and so keeps its address.
#[derive(Default)]
struct Compiled(FxHashMap<(usize, String, Vec<QName>), Result<Item>>);

/// The expression as a function of the focus and the variables. A run compiles each only once.
fn compiled(context: &mut Context, text: String, scope: StaticContext) -> Result<Item> {
    let host = context.environment().host;
    let key = (Arc::as_ptr(&scope.site).addr(), text, scope.variables.clone());
    let entry = context.state::<Compiled>().0.entry(key);
    entry.or_insert_with_key(|(_, text, _)| host.compile_expression(text, &scope).map(Item::from)).clone()
}
