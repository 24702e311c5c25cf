//! Binds a declaration to a plain Rust function.
//!
//! A family is a constant made by `builtins!` and listed in `FAMILIES`:
//!
//! ```text
//! pub const FUNCTIONS: &[Builtin] = builtins! {
//!     "fn:string-length($arg as xs:string? := fn:string(.)) as xs:integer"
//!         [pure, jit(JitResult::Integer), is(StringLength)] => |text: Text| text.character_count(),
//!     "fn:reverse($arg as item()*) as item()*" [pure, gives(Permutation)] => reverse,
//! };
//!
//! fn reverse(context: &mut Context, items: Sequence) -> Result<Sequence> { ... }
//! ```
//!
//! The brackets hold its `ir::Properties`, which tell the optimiser what it may assume. Most built-ins need none.
//!
//! The compiler converts the arguments to the declared types, and trusts the declared result. The function may take
//! `&mut Context` first, and then one parameter for each argument:
//!
//! | Parameter | Takes |
//! |---|---|
//! | `Sequence` | Anything; it `is_unset` if the argument is `absent` |
//! | `Item`, `Atomic`, `Node`, `Function`, `Map`, `Array`, `QName`, `Moment`, `Duration`, `f64`, `bool` | One such item |
//! | `i64` | One integer; a bigger one becomes the nearest that fits |
//! | `Text` | The string value of one item, or none as the empty string |
//! | `Option<T>` | `None` for an empty sequence or an `absent` argument |
//! | `Vec<T>` | Each item of a sequence |
//! | `Collation`, `Comparer` | The URI of a collation, or none for the default one |
//! | `Rest<T>` | This argument and all that follow |
//!
//! It returns whatever converts into a `Sequence`, or a `Result` of that. Arguments are moved in, so a value that
//! nothing else holds can grow in place.

use smallvec::SmallVec;

use crate::ir::StaticContext;
use crate::model::atomic::{Duration, Moment};
use crate::model::{Array, Atomic, Collation, Error, Function, Item, Map, Node, QName, Result, Sequence, Text, uri};
use crate::runtime::Context;

/// Makes a `&[Builtin]` of `declaration [properties] => function` entries.
macro_rules! builtins {
    ($($declaration:literal $([$($property:ident $(($value:expr))?),*])? => $function:expr),* $(,)?) => {
        &[$($crate::runtime::Builtin {
            declaration: $declaration,
            properties: {
                #[allow(unused_imports)]
                use $crate::ir::properties::{Cost::*, Intrinsic::*, JitResult, Portion, ResultType::*, Usage::*};
                $crate::ir::Properties::NONE$($(.$property($($value)?))*)?
            },
            body: |context| $crate::library::binding::Body::run($function, context),
        }),*]
    };
}

pub(super) use builtins;

/// A Rust type that stands for an XPath value.
pub trait FromValue: Sized {
    /// Fails only if `value` was not first converted to a type that fits.
    fn from_value(value: Sequence) -> Result<Self>;

    /// The same for an argument. The commonest types read it where it lies.
    #[inline(always)]
    fn from_argument(argument: &mut Sequence) -> Result<Self> {
        Self::from_value(argument.take())
    }

    #[inline(always)]
    fn absent() -> Result<Self> {
        Self::from_value(Sequence::UNSET)
    }
}

impl FromValue for Sequence {
    #[inline]
    fn from_value(value: Sequence) -> Result<Self> {
        Ok(value)
    }
}

impl FromValue for Text {
    fn from_value(value: Sequence) -> Result<Self> {
        match value.into_first() {
            Some(Item::Atomic(value)) => Ok(value.into_text()),
            None => Ok(Self::EMPTY),
            Some(other) => other.string_value(),
        }
    }

    #[inline(always)]
    fn from_argument(argument: &mut Sequence) -> Result<Self> {
        argument.take_text().map_or_else(|| Self::from_value(argument.take()), Ok)
    }

    #[inline(always)]
    fn absent() -> Result<Self> {
        Ok(Self::EMPTY)
    }
}

impl<T: FromValue> FromValue for Option<T> {
    #[inline]
    fn from_value(value: Sequence) -> Result<Self> {
        if value.is_empty() { Ok(None) } else { T::from_value(value).map(Some) }
    }

    #[inline(always)]
    fn from_argument(argument: &mut Sequence) -> Result<Self> {
        if argument.is_empty() { Ok(None) } else { T::from_argument(argument).map(Some) }
    }

    #[inline(always)]
    fn absent() -> Result<Self> {
        Ok(None)
    }
}

impl<T: FromValue> FromValue for Vec<T> {
    fn from_value(value: Sequence) -> Result<Self> {
        value.try_map(|item| T::from_value(item.into()))
    }
}

/// For the types that are cheaper to copy out of an argument than to move.
macro_rules! from_lent_item {
    ($($target:ty: $pattern:pat => $result:expr,)*) => {$(
        impl FromValue for $target {
            #[inline]
            fn from_value(mut value: Sequence) -> Result<Self> {
                Self::from_argument(&mut value)
            }

            #[inline(always)]
            fn from_argument(argument: &mut Sequence) -> Result<Self> {
                let lent = if let Some($pattern) = argument.single() { $result } else { None };
                lent.ok_or_else(|| misdeclared(stringify!($target)))
            }
        }
    )*};
}

from_lent_item! {
    Node: Item::Node(node) => Some(node.clone()),
    bool: Item::Atomic(Atomic::Boolean(value)) => Some(*value),
    i64: Item::Atomic(value) => value.to_saturated_integer(),
    f64: Item::Atomic(value) => value.to_double(),
}

macro_rules! from_item {
    ($($target:ty: $pattern:pat => $result:expr,)*) => {$(
        impl FromValue for $target {
            #[inline]
            fn from_value(value: Sequence) -> Result<Self> {
                let taken = match value.into_first() {
                    Some($pattern) => $result,
                    _ => None,
                };
                taken.ok_or_else(|| misdeclared(stringify!($target)))
            }
        }
    )*};
}

from_item! {
    Item: item => Some(item),
    Atomic: Item::Atomic(value) => Some(value),
    Function: Item::Function(function) => Some(function),
    Map: Item::Map(map) => Some(map),
    Array: Item::Array(members) => Some(members),
    QName: Item::Atomic(Atomic::QName(name)) => Some(name),
    Moment: Item::Atomic(Atomic::Moment(_, moment)) => Some(moment),
    Duration: Item::Atomic(Atomic::Duration(_, duration)) => Some(*duration),
}

#[cold]
fn misdeclared(expected: &str) -> Error {
    Error::dynamic("XPTY0004", format!("a built-in function was given a value that is no {expected}"))
}

/// The type of a parameter of a built-in's function.
pub trait Parameter: Sized {
    fn from_call(context: &mut Context, index: usize) -> Result<Self>;
}

impl<T: FromValue> Parameter for T {
    #[inline(always)]
    fn from_call(context: &mut Context, index: usize) -> Result<Self> {
        context.argument(index).map_or_else(Self::absent, Self::from_argument)
    }
}

impl Parameter for Collation {
    #[inline(always)]
    fn from_call(context: &mut Context, index: usize) -> Result<Self> {
        let static_context = context.static_context();
        Option::<Text>::from_call(context, index)?
            .map_or_else(|| Ok(static_context.collation.clone()), |name| named(&name, static_context))
    }
}

fn named(collation: &str, static_context: &StaticContext) -> Result<Collation> {
    let base = static_context.base_uri.as_ref().filter(|_| !uri::is_absolute(collation));
    Collation::from_uri(base.and_then(|base| uri::resolve(base, collation)).as_deref().unwrap_or(collation))
}

/// The remaining arguments of a call.
pub struct Rest<T>(pub SmallVec<[T; 4]>);

impl<T: FromValue> Parameter for Rest<T> {
    #[inline]
    fn from_call(context: &mut Context, first: usize) -> Result<Self> {
        let mut arguments = SmallVec::new();
        for index in first..context.argument_count() {
            arguments.push(T::from_call(context, index)?);
        }
        Ok(Self(arguments))
    }
}

/// The type of the result of a built-in's function.
pub trait Outcome {
    fn deliver(self, context: &mut Context) -> Result<()>;
}

impl<T: Into<Sequence>> Outcome for T {
    #[inline(always)]
    fn deliver(self, context: &mut Context) -> Result<()> {
        context.give(self);
        Ok(())
    }
}

impl<T: Into<Sequence>> Outcome for Result<T> {
    #[inline(always)]
    fn deliver(self, context: &mut Context) -> Result<()> {
        self?.deliver(context)
    }
}

/// A function that can serve as a built-in. `Shape` only keeps the implementations apart.
pub trait Body<Shape> {
    fn run(self, context: &mut Context) -> Result<()>;
}

/// The shape of a function that takes the context before its arguments.
pub struct WithContext;

macro_rules! body {
    ($($name:ident: $parameter:ident $index:literal),*) => {
        impl<Callable, Out: Outcome, $($parameter: Parameter),*> Body<($($parameter,)*)> for Callable
        where
            Callable: FnOnce($($parameter),*) -> Out,
        {
            #[inline]
            fn run(self, context: &mut Context) -> Result<()> {
                self($($parameter::from_call(context, $index)?),*).deliver(context)
            }
        }

        impl<Callable, Out: Outcome, $($parameter: Parameter),*> Body<fn(WithContext, $($parameter),*)> for Callable
        where
            Callable: FnOnce(&mut Context, $($parameter),*) -> Out,
        {
            #[inline]
            fn run(self, context: &mut Context) -> Result<()> {
                $(let $name = $parameter::from_call(context, $index)?;)*
                self(context, $($name),*).deliver(context)
            }
        }
    };
}

body!();
body!(a: A 0);
body!(a: A 0, b: B 1);
body!(a: A 0, b: B 1, c: C 2);
body!(a: A 0, b: B 1, c: C 2, d: D 3);
body!(a: A 0, b: B 1, c: C 2, d: D 3, e: E 4);
body!(a: A 0, b: B 1, c: C 2, d: D 3, e: E 4, f: F 5);
