//! What a built-in declares about itself. The optimiser, the planner and the JIT know built-ins by nothing else.

use crate::model::atomic::Rounding;

/// Written in brackets after a declaration in `library/`, each by the method of its name. The default is to promise
/// nothing, which is always safe.
#[derive(Clone, Copy)]
pub struct Properties {
    /// Whether equal arguments give the same value, the same nodes included, and the call does nothing else.
    pub is_pure: bool,
    pub cost: Cost,
    pub result: ResultType,
    pub node_usage: Usage,
    /// Of how many of its first arguments the result may be a longer version.
    pub grown_arguments: usize,
    /// Whether it looks at `Context::wanted`, and then takes no longer than those items need.
    pub stops_early: bool,
    /// Whether it atomizes its first argument itself, which lets an error name the node whose value is wrong.
    pub atomizes: bool,
    pub loads_documents: bool,
    pub compares_identities: bool,
    /// What machine code may expect back if it calls the built-in. It calls no others.
    #[cfg_attr(not(feature = "native"), expect(dead_code, reason = "only the JIT reads it"))]
    pub jit_result: Option<JitResult>,
    pub intrinsic: Option<Intrinsic>,
    /// For an operator, what `explain` says has happened to an operand.
    pub phrase: Option<&'static str>,
    /// What part of an argument it gives, by which `explain` follows a recursion. An intrinsic need not say.
    pub portion: Option<Portion>,
    /// A call with more arguments has none of these properties.
    pub greatest_arity: usize,
    /// Whether only the XSLT 1.0 dialect has it, in place of any other of its name.
    pub is_xslt1: bool,
}

/// The time that a call takes, beside that of looking up its result.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Cost {
    /// Much longer if an argument has many items.
    ByArguments,
    Low,
    High,
}

/// How the type of the result follows from that of the first argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ResultType {
    Declared,
    /// Some of its items.
    Subset,
    /// All of its items.
    Permutation,
    /// The least or the greatest of its values.
    Extreme,
    /// An integer, if it is one.
    KeepsIntegers,
}

/// A part of the first argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Portion {
    /// Some of its items, in any order.
    Items,
    /// The members of a map or an array.
    Members,
    First,
    Rest,
    /// From the position in the second argument, as many as the third says.
    Slice,
    /// Groups or substrings that have nothing in common. They are of the first argument that is not constant.
    Pieces,
}

/// What a form does with the nodes of an operand, in the terms of streamability in XSLT 3.0.
#[derive(Clone, Copy)]
pub enum Usage {
    /// Looks at no more than their names and identities, and at their ancestors' start tags.
    Inspection,
    /// Reads their content.
    Absorption,
    /// Gives some of them as its result.
    Transmission,
    /// May go anywhere from them.
    Navigation,
}

#[derive(Clone, Copy)]
pub enum JitResult {
    LikeFirstArgument,
    Integer,
    Integers,
    Double,
    Boolean,
}

/// A built-in whose meaning the compiler knows, so that a rewrite, an instruction or machine code can stand in for it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Intrinsic {
    // Sequences.
    Count,
    Exists,
    Empty,
    Head,
    Tail,
    Subsequence,
    Reverse,
    IndexOf,
    ForEach,
    Filter,
    FoldLeft,
    // Numbers and booleans.
    Boolean,
    Not,
    Number,
    Negate,
    Abs,
    /// `floor`, `ceiling` and the two that round to the nearest.
    Round(Rounding),
    Sqrt,
    Sum,
    Min,
    Max,
    // Strings.
    String,
    Concat,
    StringLength,
    Substring,
    SubstringBefore,
    SubstringAfter,
    Contains,
    StartsWith,
    EndsWith,
    // Maps and arrays.
    NewMap,
    NewArray,
    Lookup,
    MapGet,
    MapContains,
    MapPut,
    MapSize,
    ArrayGet,
    ArraySize,
    // Nodes.
    Data,
    Root,
    /// The `/` at the start of a path.
    DocumentRoot,
    Union,
    /// The operator `is`, or a comparison of two generated IDs.
    SameNode,
    /// `intersect` or `except`.
    Restriction,
    GenerateId,
    // Others.
    Error,
    Message,
    SimpleContent,
    Parcel,
    Tunnelled,
    IsVacuous,
    /// `func:result` of EXSLT.
    WrapResult,
}

impl Properties {
    pub const NONE: Self = Self {
        is_pure: false,
        cost: Cost::ByArguments,
        result: ResultType::Declared,
        node_usage: Usage::Navigation,
        grown_arguments: 0,
        stops_early: false,
        atomizes: false,
        loads_documents: false,
        compares_identities: false,
        jit_result: None,
        intrinsic: None,
        phrase: None,
        portion: None,
        greatest_arity: usize::MAX,
        is_xslt1: false,
    };

    pub const fn pure(self) -> Self {
        Self { is_pure: true, ..self }
    }

    pub const fn cost(self, cost: Cost) -> Self {
        Self { cost, ..self }
    }

    pub const fn gives(self, result: ResultType) -> Self {
        Self { result, ..self }
    }

    pub const fn nodes(self, node_usage: Usage) -> Self {
        Self { node_usage, ..self }
    }

    pub const fn grows(self, grown_arguments: usize) -> Self {
        Self { grown_arguments, ..self }
    }

    pub const fn stops_early(self) -> Self {
        Self { stops_early: true, ..self }
    }

    pub const fn atomizes(self) -> Self {
        Self { atomizes: true, ..self }
    }

    pub const fn loads_documents(self) -> Self {
        Self { loads_documents: true, ..self }
    }

    pub const fn compares_identities(self) -> Self {
        Self { compares_identities: true, ..self }
    }

    pub const fn jit(self, result: JitResult) -> Self {
        Self { jit_result: Some(result), ..self }
    }

    pub const fn is(self, intrinsic: Intrinsic) -> Self {
        Self { intrinsic: Some(intrinsic), ..self }
    }

    pub const fn phrase(self, phrase: &'static str) -> Self {
        Self { phrase: Some(phrase), ..self }
    }

    pub const fn portion(self, portion: Portion) -> Self {
        Self { portion: Some(portion), ..self }
    }

    pub const fn up_to_arity(self, greatest_arity: usize) -> Self {
        Self { greatest_arity, ..self }
    }

    pub const fn xslt1(self) -> Self {
        Self { is_xslt1: true, ..self }
    }

    /// Those of a call with so many arguments.
    pub fn at_arity(&'static self, arity: usize) -> &'static Self {
        if arity <= self.greatest_arity { self } else { &Self::NONE }
    }
}
