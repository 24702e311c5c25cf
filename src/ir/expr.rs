//! The forms of the core language, each defined beside its name.

use std::sync::Arc;

use super::{Check, GlobalId, Intrinsic, ModeId, Properties, RoutineId, Span, StaticContext, StaticType};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::Axis;
use crate::model::{
    Atomic, AtomicType, Error, NameId, NameTest, Namespaces, NodeKind, NodeTest, QName, Sequence, SequenceType,
    Signature, Text, stack,
};

/// An expression. A front end builds one with `Expr::new`; the passes fill in the rest.
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    pub inferred: StaticType,
    /// Whether it is a tail call, or may end in one. A `Convert` that does is planned as `Op::CheckLater`, and
    /// then its operand.
    pub tail: bool,
}

/// A local variable. It is bound in just one place of its routine.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

#[derive(Clone)]
pub enum Kind {
    // Values.
    Constant(Sequence),
    Local(Variable),
    /// A global variable, evaluated when it is first needed.
    Global(GlobalId),
    /// The innermost binding of a dynamic variable, or `Sequence::UNSET`.
    Dynamic(DynamicVariable),
    /// Whether the operand, a parameter or a dynamic variable, is other than `Sequence::UNSET`.
    Supplied(Box<Expr>),
    /// A part of the focus; XPDY0002 if it is empty.
    Present(Box<Expr>),
    /// Raises the error, if it is reached.
    Fail(Error),

    // Control. A call is in tail position at the end of a `Sequence`, in a branch of an `If`, in the body of a `Let`
    // or a `Bind`, in a handler, and under a `Convert`.
    /// The operands' items, in order.
    Sequence(Vec<Expr>),
    If(Box<If>),
    Let(Box<Let>),
    /// Gives a dynamic variable a value while the body, and the templates that it calls, run.
    Bind(Box<Bind>),
    /// The body's result, or else the result of the first handler that takes its error.
    Try(Box<Try>),
    /// The body's results for each item of the source: `for`, `!`, `/` and `xsl:for-each`.
    For(Box<Loop>),
    /// The items of the source for which the body holds as a predicate: a number is compared with the position.
    Filter(Box<Loop>),
    /// `xsl:iterate`: a `For` that carries parameters from one item to the next.
    Iterate(Box<Iterate>),
    /// Gives new values, all at once, to some parameters of the `Iterate` whose body this ends.
    NextIteration(Vec<(Variable, Expr)>),
    /// Yields its operand and leaves the `Iterate` whose body this ends.
    Break(Box<Expr>),
    /// The body's result, cached for these arguments.
    Memoize(Box<Memoize>),

    // Calls.
    /// Runs a function or named template. The arguments already have the types of its signature.
    Call(Call),
    /// Runs a built-in. The arguments already have the types of its signature.
    CallBuiltin(Box<BuiltinCall>),
    /// Calls a function, map or array, converting the arguments to its signature.
    CallValue(Box<ValueCall>),
    /// Runs the template rule that matches each selected item.
    Apply(Box<Apply>),
    /// An inline function. A pass turns each into a routine and a `Closure`.
    Lambda(Box<Lambda>),
    /// A routine as a function item, with values for the parameters that follow those of its signature.
    Closure(Call),

    // Operators. They atomize their operands, and check how many items those have.
    /// Whether every operand has a true effective boolean value. The first that has not decides.
    And(Vec<Expr>),
    /// Whether some operand has a true effective boolean value. The first that has decides.
    Or(Vec<Expr>),
    /// A chain of operations, applied from left to right.
    Arithmetic(Box<Chain>),
    Compare(Box<Compare>),
    /// `first to last`, both of type `xs:integer?`.
    Range(Box<[Expr; 2]>),
    /// The operand, made or found to have a type.
    Convert(Box<Convert>),
    InstanceOf(Box<(Expr, SequenceType)>),
    Cast(Box<Cast>),
    /// Whether the cast would succeed.
    Castable(Box<Cast>),

    // Paths.
    /// The nodes on an axis of each origin in turn, in axis order; XPTY0020 if an origin is no node.
    Step(Box<Step>),
    /// Nodes sorted and without duplicates, other items as they are; XPTY0018 for a mixture.
    DocumentOrder(Box<Expr>),

    // Node construction.
    Document(Box<Document>),
    Element(Box<Element>),
    /// An attribute, text, comment, processing instruction or namespace node.
    Leaf(Box<Leaf>),
    /// `xsl:copy`: one item at most; a document or an element gets new content.
    ShallowCopy(Box<ShallowCopy>),
    /// `xsl:copy-of`.
    DeepCopy(Box<DeepCopy>),
    /// Sends its content to a result of its own, and gives nothing. It binds `DynamicVariable::OutputUri`.
    ResultDocument(Box<ResultDocument>),

    // Forms that only the passes write.
    /// `sequence[index]`, where the index does not depend on the focus.
    ItemAt(Box<[Expr; 2]>),
    /// `right[left > position()]` or the like, where `left` does not depend on the focus.
    Window(Box<Compare>),
    /// `sequence[last()]`.
    LastItem(Box<Expr>),
    /// `fn:count`.
    Count(Box<Expr>),
    /// `fn:exists`, which stops at the first item.
    Exists(Box<Expr>),
    /// `fn:not`.
    Not(Box<Expr>),
    /// The second operand, once the first, a variable, has been computed. Fails if that holds a deferred error.
    Force(Box<[Expr; 2]>),
    /// The operand's value, or else its error as a value, which a `Force` raises. Only arguments and variables hold one.
    Defer(Box<Expr>),
    /// The body's value, cached from one call to the next for as long as it cannot have changed.
    Hoisted(Box<Hoisted>),
}

/// The dynamically scoped part of XSLT's context. A function or a global variable starts with all of it unset.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DynamicVariable {
    /// The number of the current mode. `Apply` binds it.
    Mode,
    /// The place of the current template rule in its mode. `Apply` binds it.
    Rule,
    /// A map from the names of tunnel parameters to their values.
    Tunnel,
    Group,
    GroupingKey,
    MergeGroup,
    MergeKey,
    RegexGroups,
    /// The routines of the attribute sets that are being evaluated.
    AttributeSets,
    /// Unset in temporary output state.
    FinalOutput,
    OutputUri,
    /// Within how many bodies of a `Try` the code runs, unless none. Calls of functions keep it.
    TryDepth,
}

/// A bit for each dynamic variable.
pub type DynamicSet = u16;

impl DynamicVariable {
    pub const fn bit(self) -> DynamicSet {
        1 << self as u16
    }

    pub const ALL: [Self; 12] = {
        use DynamicVariable::*;
        [
            Mode,
            Rule,
            Tunnel,
            Group,
            GroupingKey,
            MergeGroup,
            MergeKey,
            RegexGroups,
            AttributeSets,
            FinalOutput,
            OutputUri,
            TryDepth,
        ]
    };
}

#[derive(Clone)]
pub struct If {
    /// Taken for its effective boolean value.
    pub condition: Expr,
    pub then: Expr,
    pub otherwise: Expr,
}

#[derive(Clone)]
pub struct Let {
    pub variable: Variable,
    pub value: Expr,
    pub body: Expr,
    pub evaluation: Evaluation,
}

/// When a variable is computed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evaluation {
    /// Where it is bound. Front ends write this, and mean "when it is first read": `opt::laziness` makes that so.
    Eager,
    /// At the first `Force` that is reached, as if where it is bound.
    Lazy,
    /// The same for a value that has been moved out of a loop. Its errors belong to the place that reads it.
    Hoisted,
}

#[derive(Clone)]
pub struct Bind {
    pub dynamic: DynamicVariable,
    pub value: Expr,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Try {
    pub body: Expr,
    /// In a handler, an array of the code, description, value, module, line and column.
    pub error: Variable,
    pub handlers: Vec<Handler>,
}

#[derive(Clone)]
pub struct Handler {
    /// The codes that it takes; `None` for all.
    pub codes: Option<Vec<NameTest>>,
    pub body: Expr,
}

/// The focus is three ordinary variables. A template receives them as its first parameters, empty if absent.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Focus {
    pub item: Variable,
    pub position: Variable,
    pub size: Variable,
}

#[derive(Clone)]
pub struct Loop {
    pub source: Expr,
    pub item: Variable,
    /// A pass drops these two where nothing reads them.
    pub position: Option<Variable>,
    pub size: Option<Variable>,
    pub body: Expr,
    /// Set by a pass, where a hash index can find the items that matter.
    pub joins: Vec<Join>,
    pub origin: LoopOrigin,
}

/// How much of a loop its author would recognise, and a trace therefore shows.
#[derive(Clone, Copy, PartialEq)]
pub enum LoopOrigin {
    Written,
    /// Its iterations are the author's, as in `xsl:for-each-group`, but its items are the compiler's.
    OverRecords,
    /// The compiler has made it, as for sort keys.
    Implied,
}

/// One of a loop's conditions, which equates a key of the item with a value that is the same for all items.
#[derive(Clone, Copy)]
pub struct Join {
    pub condition: u8,
    pub key_is_left: bool,
}

#[derive(Clone)]
pub struct Hoisted {
    /// Tells it from the program's other hoisted values. Nothing binds or reads it.
    pub name: Variable,
    /// The variables that the body reads.
    pub inputs: Vec<Expr>,
    pub reach: Reach,
    pub body: Expr,
}

/// What a hoisted value depends on: its inputs, or else the parent or the root of the one node in its only input.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Value,
    Parent,
    Root,
}

#[derive(Clone)]
pub struct Iterate {
    /// Each with its first value, which sees the parameters before it.
    pub parameters: Vec<(Variable, Expr)>,
    pub each: Loop,
    /// Follows the last item, unless a `Break` came first. It sees the parameters.
    pub completion: Expr,
}

#[derive(Clone)]
pub struct Memoize {
    /// Whether equal arguments must give the very same nodes again, so that those may never be dropped.
    pub keeps_identity: bool,
    pub arguments: Vec<Expr>,
    pub body: Expr,
}

#[derive(Clone)]
pub struct Call {
    pub routine: RoutineId,
    pub arguments: Box<[Expr]>,
}

#[derive(Clone)]
pub struct BuiltinCall {
    /// Its place in the table of built-ins.
    pub index: u32,
    /// As it is declared, `fn:count`. It is for messages only.
    pub name: &'static str,
    pub properties: &'static Properties,
    pub result: StaticType,
    pub arguments: Vec<Expr>,
    pub static_context: Arc<StaticContext>,
}

impl BuiltinCall {
    pub fn is(&self, intrinsic: Intrinsic) -> bool {
        self.properties.intrinsic == Some(intrinsic)
    }

    /// Whether it stands for an operator or an instruction, rather than for a function that users can name.
    pub fn is_hidden(&self) -> bool {
        self.name.starts_with("op:")
    }
}

#[derive(Clone)]
pub struct ValueCall {
    pub function: Expr,
    pub arguments: Vec<Expr>,
}

#[derive(Clone)]
pub struct Apply {
    pub select: Expr,
    /// `None` is the current mode.
    pub mode: Option<ModeId>,
    pub search: Search,
    pub parameters: Vec<(NameId, Expr)>,
}

/// Which of a mode's rules an `Apply` considers.
#[derive(Clone)]
pub enum Search {
    All,
    /// `xsl:next-match`: those after the current rule. The one selected item keeps this position and size.
    AfterCurrent([Expr; 2]),
    /// `xsl:apply-imports`: those that the current rule's module imports; otherwise as above.
    Imported([Expr; 2]),
}

#[derive(Clone)]
pub struct Lambda {
    /// Set where the lambda stands for a reference to a named function.
    pub name: Option<QName>,
    /// Whether it is an inline function in the user's text.
    pub is_user_defined: bool,
    pub signature: Arc<Signature>,
    pub parameters: Vec<Variable>,
    /// Converts its own result to the signature's type.
    pub body: Expr,
}

#[derive(Clone)]
pub struct Chain {
    pub first: Expr,
    pub rest: Vec<(Arithmetic, Expr)>,
    /// In XPath 1.0 compatibility mode an operand is its first item, made a double unless it is a time or a duration.
    pub is_compatible: bool,
}

#[derive(Clone)]
pub struct Compare {
    pub left: Expr,
    pub comparison: Comparison,
    pub right: Expr,
    pub style: CompareStyle,
    pub static_context: Arc<StaticContext>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CompareStyle {
    /// `eq`, `lt`...
    Value,
    /// `=`, `<`...
    General,
    /// The same in XPath 1.0 compatibility mode.
    Compatible,
    /// The same in the XSLT 1.0 dialect.
    Xpath1,
}

impl CompareStyle {
    /// Whether it follows XPath 1.0 in comparing anything with a number as a number.
    #[inline]
    pub fn is_compatible(self) -> bool {
        matches!(self, Self::Compatible | Self::Xpath1)
    }

    /// A value as such a comparison makes a number of it.
    #[inline]
    pub fn number(self, value: &Atomic) -> f64 {
        if self == Self::Xpath1 { value.xpath1_number() } else { value.number() }
    }
}

#[derive(Clone)]
pub struct Convert {
    pub value: Expr,
    pub check: Arc<Check>,
}

#[derive(Clone)]
pub struct Cast {
    pub value: Expr,
    pub target: AtomicType,
    pub allows_empty: bool,
    pub static_context: Arc<StaticContext>,
}

#[derive(Clone)]
pub struct Step {
    pub origin: Expr,
    pub axis: Axis,
    pub test: NodeTest,
}

#[derive(Clone)]
pub struct Document {
    pub content: Expr,
    pub base_uri: Option<Text>,
}

#[derive(Clone)]
pub struct Element {
    /// One `xs:QName`.
    pub name: Expr,
    /// Those that the names of the element and its attributes need are added to these.
    pub namespaces: Namespaces,
    /// Whether its children inherit its namespaces.
    pub inherit_namespaces: bool,
    pub content: Expr,
    pub base_uri: Option<Text>,
}

#[derive(Clone)]
pub struct Leaf {
    pub kind: NodeKind,
    /// One `xs:QName` that suits the kind; empty for text, a comment or the default namespace.
    pub name: Expr,
    /// At most one item, whose string value suits the kind.
    pub value: Expr,
    /// Whether output escaping is disabled, which counts only while `DynamicVariable::FinalOutput` is set.
    pub unescaped: bool,
    pub base_uri: Option<Text>,
}

#[derive(Clone)]
pub struct ShallowCopy {
    pub source: Expr,
    pub copy_namespaces: bool,
    pub inherit_namespaces: bool,
    pub content: Expr,
}

#[derive(Clone)]
pub struct DeepCopy {
    pub source: Expr,
    pub copy_namespaces: bool,
    pub base_uri: Option<Text>,
}

#[derive(Clone)]
pub struct ResultDocument {
    /// At most one string, which is resolved against a URI that follows it, or else against the base output URI.
    pub href: Expr,
    /// Maps from the names of serialization parameters to their values, and parameter elements. The last one wins.
    pub parameters: Expr,
    /// For the names in those values.
    pub namespaces: Namespaces,
    pub kind: ResultKind,
    pub content: Expr,
}

/// The instruction that makes a result document. All but the first have the defaults of XSLT 1.0.
#[derive(Clone, Copy, PartialEq)]
pub enum ResultKind {
    /// `xsl:result-document`: it is an error for the run to read its URI, or to write to it again.
    Standard,
    /// `exsl:document`, whose `href` starts from the result that encloses it.
    Exslt,
    /// Xalan's `redirect:write`.
    Redirect,
    /// Its `redirect:open` and `redirect:close`, between which all that is written to a URI goes into one file.
    Open,
    Close,
}

impl Clone for Expr {
    fn clone(&self) -> Self {
        Self { kind: stack::guarded(|| self.kind.clone()), ..*self }
    }
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Constant(_) | Kind::Local(_)) {
            stack::dropping(|| self.kind = Kind::Constant(Sequence::EMPTY));
        }
    }
}
