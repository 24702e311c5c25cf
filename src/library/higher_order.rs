//! Functions that take functions.

use super::binding::{FromValue, builtins};
use super::comparer::Comparer;
use super::sequences::collect;
use super::sorting::sort_by_key;
use crate::model::{Array, Error, Item, QName, Result, Sequence};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fn:function-name($func as function(*)) as xs:QName?" => function_name,
    "fn:function-arity($func as function(*)) as xs:integer" => |function: Item| arity(&function),
    "fn:apply($function as function(*), $array as array(*)) as item()*" => apply,

    "fn:for-each($seq as item()*, $action as function(item()) as item()*) as item()*" [is(ForEach)] =>
        |context: &mut Context, items: Sequence, action: Item| {
            call_on_each(context, &action, singletons(items).map(|item| [item]))
        },
    "fn:for-each-pair($seq1 as item()*, $seq2 as item()*, $action as function(item(), item()) as item()*) as item()*" =>
        |context: &mut Context, left: Sequence, right: Sequence, action: Item| {
            call_on_each(context, &action, singletons(left).zip(singletons(right)).map(<[_; 2]>::from))
        },
    "fn:filter($seq as item()*, $f as function(item()) as xs:boolean) as item()*" [gives(Subset), is(Filter)] =>
        filter,
    "fn:fold-left($seq as item()*, $zero as item()*, $f as function(item()*, item()) as item()*) as item()*"
        [is(FoldLeft)] =>
        |context: &mut Context, items: Sequence, zero: Sequence, step: Item| {
            fold_left(context, singletons(items), zero, &step)
        },
    "fn:fold-right($seq as item()*, $zero as item()*, $f as function(item(), item()*) as item()*) as item()*" =>
        |context: &mut Context, items: Sequence, zero: Sequence, step: Item| {
            fold_right(context, singletons(items), zero, &step)
        },
    "fn:sort($input as item()*, $collation as xs:string? := absent, \
        $key as function(item()) as xs:anyAtomicType* := absent) as item()*"
        [pure, jit(JitResult::Integers), up_to_arity(1)] => sort,
};

fn singletons(items: Sequence) -> impl DoubleEndedIterator<Item = Sequence> {
    items.into_iter().map(Sequence::from)
}

fn function_name(function: Item) -> Option<QName> {
    if let Item::Function(function) = function { function.name().cloned() } else { None }
}

/// Maps and arrays are functions of one argument.
fn arity(function: &Item) -> usize {
    if let Item::Function(function) = function { function.arity() } else { 1 }
}

fn apply(context: &mut Context, function: Item, arguments: Array) -> Result<Sequence> {
    if arity(&function) != arguments.len() {
        let message = format!("{} cannot be applied to an array of size {}", function.describe(), arguments.len());
        return Err(Error::dynamic("FOAP0001", message).with_help("give the array one member for each parameter"));
    }
    // Letting go of the array first leaves an accumulator in it unshared.
    let members: Vec<Sequence> = arguments.iter().cloned().collect();
    drop(arguments);
    context.call(&function, members)
}

/// The results of calling `action` with each list of arguments, one after another.
pub fn call_on_each<const ARITY: usize>(
    context: &mut Context,
    action: &Item,
    calls: impl Iterator<Item = [Sequence; ARITY]>,
) -> Result<Sequence> {
    let mut results = Sequence::EMPTY;
    for arguments in calls {
        context.tick()?;
        results.append(context.call(action, arguments)?)?;
    }
    Ok(results)
}

/// Whether `value` passes a test that is declared to give one boolean.
pub fn passes(context: &mut Context, test: &Item, value: &Sequence) -> Result<bool> {
    context.tick()?;
    bool::from_value(context.call(test, [value.clone()]).map_err(|error| error.of_item(value.single().cloned()))?)
}

fn filter(context: &mut Context, items: Sequence, test: Item) -> Result<Sequence> {
    let mut kept = Sequence::EMPTY;
    for item in singletons(items) {
        if passes(context, &test, &item)? {
            kept.append(item)?;
        }
    }
    Ok(kept)
}

pub fn fold_left(
    context: &mut Context,
    mut values: impl Iterator<Item = Sequence>,
    zero: Sequence,
    step: &Item,
) -> Result<Sequence> {
    values.try_fold(zero, |folded, value| context.tick().and_then(|()| context.call(step, [folded, value])))
}

pub fn fold_right(
    context: &mut Context,
    mut values: impl DoubleEndedIterator<Item = Sequence>,
    zero: Sequence,
    step: &Item,
) -> Result<Sequence> {
    values.try_rfold(zero, |folded, value| context.tick().and_then(|()| context.call(step, [value, folded])))
}

fn sort(context: &mut Context, items: Sequence, comparer: Comparer, key: Option<Item>) -> Result<Sequence> {
    if key.is_none() {
        if items.as_range().is_some() {
            return Ok(items);
        }
        if let Some(mut integers) = (0..items.len()).map(|index| items.integer_at(index)).collect::<Option<Vec<_>>>() {
            integers.sort_unstable();
            return Ok(integers.into_iter().collect());
        }
    }
    items.check_copyable()?;
    let sorted = sort_by_key(context, singletons(items), &comparer, key.as_ref())?;
    collect(context, sorted)
}
