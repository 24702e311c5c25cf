//! The syntax tree. Names and types are resolved, and abbreviations written out; parentheses remain.

use std::ops::Range;
use std::sync::Arc;

use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::Axis;
use crate::model::{Atomic, AtomicType, NodeTest, QName, SequenceType, Signature, stack};

#[derive(Debug)]
pub struct Syntax {
    pub form: Form,
    /// In bytes from the start of the text: of its operator if it has one, or else of its first token.
    pub offset: usize,
    /// From its first token to the end of its last.
    extent: Range<u32>,
}

#[derive(Debug)]
pub enum Form {
    Literal(Atomic),
    Variable(QName),
    /// `.`
    ContextItem,
    /// `a, b`. With no operands, what stands inside `()` or `{}`.
    Sequence(Vec<Syntax>),
    Parenthesized(Box<Syntax>),

    /// A `/` that stands alone or begins a path.
    Root,
    /// Two or more steps joined by `/`. A `//` is a step of its own, `descendant-or-self::node()`.
    Path(Vec<Syntax>),
    Step(Box<Step>),
    /// `base[predicate]`, where the base is no axis step.
    Filter(Box<[Syntax; 2]>),

    /// A static call, also by `=>`. An argument may be a `Placeholder`.
    Call(QName, Vec<Syntax>),
    DynamicCall(Box<Syntax>, Vec<Syntax>),
    /// `?` as an argument.
    Placeholder,
    /// `name#arity`
    FunctionReference(QName, usize),
    InlineFunction(Box<InlineFunction>),

    /// Keys and values.
    Map(Vec<[Syntax; 2]>),
    SquareArray(Vec<Syntax>),
    CurlyArray(Box<Syntax>),
    /// `base?keys`; `None` is `*`. The base of a unary lookup is a `ContextItem`.
    Lookup(Box<Syntax>, Option<Box<Syntax>>),

    /// One variable. A clause with several is a nest of these.
    Binding(Box<Binding>),
    /// The condition and the two branches.
    If(Box<[Syntax; 3]>),
    /// Operators group to the left.
    Binary(Operator, Box<[Syntax; 2]>),
    /// A run of signs, which negates its operand or not.
    Sign {
        negative: bool,
        operand: Box<Syntax>,
    },
    InstanceOf(Box<(Syntax, SequenceType)>),
    Treat(Box<(Syntax, SequenceType)>),
    Cast(Box<(Syntax, SingleType)>),
    Castable(Box<(Syntax, SingleType)>),
}

#[derive(Debug)]
pub struct Step {
    pub axis: Axis,
    /// Whether the axis was left to default: `a`, `attribute()`; not `@a`, `child::a` or `..`.
    pub has_default_axis: bool,
    pub test: NodeTest,
    /// Whether the test names a schema type, as in `element(a, xs:untyped)`.
    pub is_typed: bool,
    pub predicates: Vec<Syntax>,
}

#[derive(Debug)]
pub struct InlineFunction {
    pub parameters: Vec<QName>,
    pub signature: Arc<Signature>,
    pub body: Syntax,
}

#[derive(Debug)]
pub struct Binding {
    pub binder: Binder,
    pub name: QName,
    pub value: Syntax,
    pub body: Syntax,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Binder {
    For,
    Let,
    Some,
    Every,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Or,
    And,
    ValueComparison(Comparison),
    GeneralComparison(Comparison),
    Is,
    Precedes,
    Follows,
    Concatenate,
    Range,
    Arithmetic(Arithmetic),
    Union,
    Intersect,
    Except,
    /// `!`
    Map,
}

/// What a value can be cast to.
#[derive(Clone, Copy, Debug)]
pub struct SingleType {
    pub atomic: AtomicType,
    /// Whether it is a list of that type: `xs:NMTOKENS`, `xs:IDREFS` or `xs:ENTITIES`.
    pub is_list: bool,
    pub allows_empty: bool,
}

const LIST_TYPES: [(&str, AtomicType); 3] =
    [("ENTITIES", AtomicType::Entity), ("IDREFS", AtomicType::IdRef), ("NMTOKENS", AtomicType::NmToken)];

impl SingleType {
    /// The type with this local name in the namespace of XML Schema, if values can be cast to it.
    pub fn from_name(local: &str) -> Option<Self> {
        let (atomic, is_list) = match AtomicType::from_name(local) {
            Some(AtomicType::AnyAtomic | AtomicType::Notation) => return None,
            Some(atomic) => (atomic, false),
            None => (LIST_TYPES.iter().find(|(name, _)| *name == local)?.1, true),
        };
        Some(Self { atomic, is_list, allows_empty: true })
    }

    /// The local names of all such types.
    pub fn names() -> impl Iterator<Item = &'static str> {
        let types = AtomicType::ALL.iter().filter(|atomic| AtomicType::from_name(atomic.name()) == Some(**atomic));
        let names = types.map(|atomic| atomic.name()).chain(LIST_TYPES.map(|(name, _)| name));
        names.filter(|name| Self::from_name(name).is_some())
    }
}

impl Syntax {
    pub fn new(form: Form, offset: usize, extent: Range<usize>) -> Self {
        let narrow = |offset| u32::try_from(offset).unwrap_or(u32::MAX);
        Self { form, offset, extent: narrow(extent.start)..narrow(extent.end) }
    }

    pub fn extent(&self) -> Range<usize> {
        self.extent.start as usize..self.extent.end as usize
    }
}

impl Step {
    /// `axis::node()`
    pub fn any(axis: Axis) -> Self {
        Self { axis, has_default_axis: false, test: NodeTest::ANY, is_typed: false, predicates: Vec::new() }
    }

    /// Whether this is what `//` stands for.
    pub fn is_double_slash(&self) -> bool {
        self.axis == Axis::DescendantOrSelf && self.test == NodeTest::ANY && self.predicates.is_empty()
    }
}

impl Drop for Syntax {
    fn drop(&mut self) {
        if !matches!(self.form, Form::Literal(_) | Form::Variable(_) | Form::ContextItem) {
            stack::dropping(|| self.form = Form::ContextItem);
        }
    }
}
