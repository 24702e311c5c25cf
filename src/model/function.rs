//! Function items.

use std::any::Any;
use std::sync::Arc;
use std::{fmt, mem};

use smallvec::SmallVec;

use super::shared::Shared;
use super::teardown::{self, Container, Pending};
use super::{Error, Item, Native, QName, QuickType, Result, Sequence, SequenceType, Signature};

/// A function as a value. Maps and arrays, which can be called too, are items of their own.
#[derive(Clone)]
pub struct Function(Shared<Parts>);

struct Parts {
    prototype: Arc<Prototype>,
    code: Code,
}

/// What all closures of one routine have in common, so that making one counts a single reference.
pub struct Prototype {
    name: Option<QName>,
    signature: Arc<Signature>,
    /// The places of the parameters that have a type, each with a quick test for it.
    typed: SmallVec<[(usize, QuickType); 2]>,
    /// The compiled program that a `Code::Routine` is in. Only the evaluator can look into it.
    program: Option<Arc<dyn Any + Send + Sync>>,
}

impl Prototype {
    pub fn new(name: Option<QName>, signature: Arc<Signature>, program: Option<Arc<dyn Any + Send + Sync>>) -> Self {
        let typed = signature.parameters.iter().enumerate().filter(|(_, required)| **required != SequenceType::ANY);
        Self { name, typed: typed.map(|(place, required)| (place, required.quick())).collect(), signature, program }
    }
}

/// So many captures lie in the function's own allocation.
const FEW: usize = 3;

pub type Captures = SmallVec<[Sequence; FEW]>;

/// What calling a function does.
pub enum Code {
    /// Runs a routine, with the values that it closed over.
    Routine { index: u32, captures: Captures },
    /// Calls `target` with these arguments, each `None` being filled by the caller's next one.
    Partial { target: Sequence, arguments: Box<[Option<Sequence>]> },
    /// Calls `target`, converting the arguments and the result to this function's own signature. The result needs
    /// no check if the target promises the same type.
    Coerced { target: Sequence, checks_result: bool },
    /// Runs Rust code on arguments that were converted to the signature.
    Native(Native),
    /// Fails. No expression has such a function as its value: see `Sequence::deferring`.
    Fail(Error),
}

impl Function {
    #[inline]
    pub fn new(name: Option<QName>, signature: Arc<Signature>, code: Code) -> Self {
        Self(Shared::new(Parts { prototype: Arc::new(Prototype::new(name, signature, None)), code }))
    }

    /// A routine with `count` captures, each of which `capture` writes straight to its place.
    #[inline(always)]
    pub fn closure(
        prototype: Arc<Prototype>,
        index: u32,
        count: usize,
        mut capture: impl FnMut(usize, &mut Sequence),
    ) -> Self {
        let code = Code::Routine { index, captures: Captures::new() };
        Self(Shared::build(Parts { prototype, code }, |parts| {
            let Code::Routine { captures, .. } = &mut parts.code else { return };
            match count {
                ..=FEW => {
                    mem::forget(mem::replace(captures, Captures::from_buf_and_len([Sequence::VACANT; FEW], count)))
                }
                _ => captures.resize(count, Sequence::VACANT),
            }
            captures.iter_mut().enumerate().for_each(|(place, value)| capture(place, value));
        }))
    }

    #[inline]
    pub fn program(&self) -> Option<&Arc<dyn Any + Send + Sync>> {
        self.0.prototype.program.as_ref()
    }

    pub fn name(&self) -> Option<&QName> {
        self.0.prototype.name.as_ref()
    }

    #[inline]
    pub fn signature(&self) -> &Arc<Signature> {
        &self.0.prototype.signature
    }

    #[inline]
    pub fn arity(&self) -> usize {
        self.signature().parameters.len()
    }

    #[inline]
    pub fn code(&self) -> &Code {
        &self.0.code
    }

    pub fn as_native(&self) -> Option<&Native> {
        if let Code::Native(native) = self.code() { Some(native) } else { None }
    }

    /// The function as it is where this is the context item. Most do not depend on that.
    pub fn in_context(self, context_item: Option<Item>) -> Self {
        match self.as_native().filter(|native| native.reads_context) {
            Some(native) => self.with_native(native.in_context(context_item)),
            None => self,
        }
    }

    /// Another function of the same name and signature.
    pub fn with_native(&self, native: Native) -> Self {
        Self(Shared::new(Parts { prototype: self.0.prototype.clone(), code: Code::Native(native) }))
    }

    /// Whether these are as many arguments as it takes, and none needs converting.
    #[inline(always)]
    pub fn takes_as_they_are(&self, arguments: &[Sequence]) -> bool {
        let Prototype { signature, typed, .. } = &*self.0.prototype;
        let fits = |&(place, quick): &(usize, QuickType)| {
            quick.admits(&arguments[place]) || signature.parameters[place].takes_as_it_is(&arguments[place])
        };
        arguments.len() == signature.parameters.len() && typed.iter().all(fits)
    }

    /// The same for all handles on one function item.
    pub fn address(&self) -> usize {
        std::ptr::from_ref(&*self.0).addr()
    }

    /// Whether the two are handles on one function item.
    pub fn is_same(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
    }
}

impl Sequence {
    /// What a variable or an argument holds in place of a value whose error waits until it is read.
    pub fn deferring(error: Error) -> Self {
        let signature = Signature { parameters: Vec::new(), result: SequenceType::ANY };
        Function::new(None, Arc::new(signature), Code::Fail(error)).into()
    }

    #[inline(always)]
    pub fn deferred_error(&self) -> Option<&Error> {
        let Item::Function(function) = self.single()? else { return None };
        if let Code::Fail(error) = function.code() { Some(error) } else { None }
    }

    #[inline]
    pub fn raise_deferred(&self) -> Result<()> {
        self.deferred_error().cloned().map_or(Ok(()), Err)
    }
}

impl fmt::Display for Function {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            Some(name) => write!(out, "the function {name}#{}", self.arity()),
            None => write!(out, "an anonymous function of arity {}", self.arity()),
        }
    }
}

impl Drop for Parts {
    fn drop(&mut self) {
        // Continuation-passing style builds chains of closures as long as its recursion.
        teardown::prepare(self);
        if let Code::Routine { captures, .. } = &mut self.code {
            captures.iter_mut().for_each(Sequence::vacate);
            if !captures.spilled() {
                mem::forget(mem::take(captures));
            }
        }
    }
}

impl Container for Parts {
    fn surrender(&mut self, pending: &mut Pending) {
        match mem::replace(&mut self.code, Code::Routine { index: 0, captures: Captures::new() }) {
            Code::Routine { captures, .. } => captures.into_iter().for_each(|value| pending.add(value)),
            Code::Partial { target, arguments } => {
                arguments.into_iter().flatten().chain([target]).for_each(|value| pending.add(value));
            }
            Code::Coerced { target, .. } => pending.add(target),
            Code::Native(native) => pending.add(native.context_item.into()),
            Code::Fail(_) => {}
        }
    }
}

impl Container for Function {
    fn surrender(&mut self, pending: &mut Pending) {
        self.0.get_mut().into_iter().for_each(|parts| parts.surrender(pending));
    }
}
