//! Function items.

use std::any::Any;
use std::fmt;
use std::sync::Arc;

use smallvec::SmallVec;

use super::shared::Shared;
use super::teardown::{self, Container, Pending};
use super::{QName, Result, Sequence, Signature};

/// A function as a value. Maps and arrays, which can be called too, are items of their own.
#[derive(Clone)]
pub struct Function(Shared<Parts>);

struct Parts {
    prototype: Arc<Prototype>,
    code: Code,
}

/// What all closures of one routine have in common, so that making one counts a single reference.
pub struct Prototype {
    pub name: Option<QName>,
    pub signature: Arc<Signature>,
    /// The compiled program that a `Code::Routine` is in. Only the evaluator can look into it.
    pub program: Option<Arc<dyn Any + Send + Sync>>,
}

pub type Captures = SmallVec<[Sequence; 2]>;

pub type NativeBody = dyn Fn(Vec<Sequence>) -> Result<Sequence> + Send + Sync;

/// What calling a function does.
pub enum Code {
    /// Runs a routine, with the values that it closed over.
    Routine { index: u32, captures: Captures },
    /// Calls `target` with these arguments, each `None` being filled by the caller's next one.
    Partial { target: Sequence, arguments: Box<[Option<Sequence>]> },
    /// Calls `target`, converting the arguments and the result to this function's own signature.
    Coerced { target: Sequence },
    /// Runs Rust code on arguments that were converted to the signature.
    Native(Box<NativeBody>),
}

impl Function {
    #[inline]
    pub fn new(name: Option<QName>, signature: Arc<Signature>, code: Code) -> Self {
        Self(Shared::new(Parts { prototype: Arc::new(Prototype { name, signature, program: None }), code }))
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
            (0..count).for_each(|_| captures.push(Sequence::VACANT));
            captures.iter_mut().enumerate().for_each(|(place, value)| capture(place, value));
        }))
    }

    #[inline]
    pub fn program(&self) -> Option<&Arc<dyn Any + Send + Sync>> {
        self.0.prototype.program.as_ref()
    }

    #[inline]
    pub fn captures(&self) -> &[Sequence] {
        if let Code::Routine { captures, .. } = self.code() { captures } else { &[] }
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

    /// Whether the two are handles on one function item.
    pub fn is_same(&self, other: &Self) -> bool {
        self.0.is_same(&other.0)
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
    }
}

impl Container for Parts {
    fn surrender(&mut self, pending: &mut Pending) {
        match std::mem::replace(&mut self.code, Code::Coerced { target: Sequence::EMPTY }) {
            Code::Routine { captures, .. } => captures.into_iter().for_each(|value| pending.add(value)),
            Code::Partial { target, arguments } => {
                arguments.into_iter().flatten().chain([target]).for_each(|value| pending.add(value));
            }
            Code::Coerced { target } => pending.add(target),
            Code::Native(_) => {}
        }
    }
}

impl Container for Function {
    fn surrender(&mut self, pending: &mut Pending) {
        self.0.get_mut().into_iter().for_each(|parts| parts.surrender(pending));
    }
}
