//! The forms of the core language, each defined beside its name.

use std::sync::Arc;

use super::{Check, GlobalId, ModeId, RoutineId, Shortcut, Span, StaticContext, StaticType};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::{Axis, Contents};
use crate::model::{
    AtomicType, Error, NameId, NameTest, Namespaces, NodeKind, NodeTest, QName, Sequence, SequenceType, Signature,
    Text, stack,
};

/// An expression. A front end builds one with `Expr::new`; the passes fill in the rest.
pub struct Expr {
    pub kind: Kind,
    pub span: Span,
    pub inferred: StaticType,
    /// Whether it is a tail call, or may end in one.
    pub tail: bool,
    pub shortcut: Shortcut,
}

/// Bound once in a whole program, until the last pass renumbers it as a slot of its routine's frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Variable(pub u32);

// An explicit tag makes dispatch one load and one jump.
#[repr(u8)]
pub enum Kind {
    // Values.
    Constant(Sequence),
    /// A local variable. Its `last` use moves the value out, so that it can be grown in place.
    Local {
        variable: Variable,
        last: bool,
    },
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
    /// The body's result, remembered for these arguments.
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
    /// `fn:min` or `fn:max` of the call's arguments joined, which builds no sequence if each is an integer.
    Extreme {
        greatest: bool,
        call: Box<BuiltinCall>,
    },
    /// The second operand, computed when it is first reached and then kept in the first, a variable that starts unset.
    Once(Box<[Expr; 2]>),
    /// The body's value, which is kept from one call to the next while it cannot have changed.
    Remembered(Box<Remembered>),
    /// The operand, after making sure of room on the native stack. Deep expressions have one every few levels.
    Guard(Box<Expr>),
    /// Tells the run's profile what is happening.
    Probe(Probe),
    /// The whole body of this template, which meets the passes when it is first called.
    Deferred(RoutineId),
}

#[derive(Clone, Copy, Debug)]
pub enum Probe {
    /// A call of this routine has begun. It lasts as long as the probe's value.
    Entry(RoutineId),
    /// The running routine is about to be replaced.
    TailCall,
    /// A turn of a loop has begun.
    Turn,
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
}

impl DynamicVariable {
    pub const ALL: [Self; 11] = {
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
        ]
    };
}

pub struct If {
    /// Taken for its effective boolean value.
    pub condition: Expr,
    pub then: Expr,
    pub otherwise: Expr,
}

pub struct Let {
    pub variable: Variable,
    pub value: Expr,
    pub body: Expr,
}

pub struct Bind {
    pub dynamic: DynamicVariable,
    pub value: Expr,
    pub body: Expr,
}

pub struct Try {
    pub body: Expr,
    /// In a handler, an array of the code, description, value, module, line and column.
    pub error: Variable,
    pub handlers: Vec<Handler>,
}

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

pub struct Loop {
    pub source: Expr,
    pub item: Variable,
    /// A pass drops these two where nothing reads them.
    pub position: Option<Variable>,
    pub size: Option<Variable>,
    pub body: Expr,
    /// Set by a pass.
    pub join: Option<Join>,
}

/// One of a loop's conditions, which equates a key of the item with a value that is the same for all items.
#[derive(Clone, Copy)]
pub struct Join {
    pub condition: u8,
    pub key_is_left: bool,
}

pub struct Remembered {
    /// The one variable that the body reads.
    pub node: Expr,
    /// `None` if it reads none.
    pub reach: Option<Reach>,
    pub body: Expr,
}

/// All that matters about a node.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Reach {
    Node,
    Parent,
    Root,
}

pub struct Iterate {
    /// Each with its first value, which sees the parameters before it.
    pub parameters: Vec<(Variable, Expr)>,
    pub each: Loop,
    /// Follows the last item, unless a `Break` came first. It sees the parameters.
    pub completion: Expr,
}

pub struct Memoize {
    pub arguments: Vec<Expr>,
    pub body: Expr,
}

pub struct Call {
    pub routine: RoutineId,
    pub arguments: Box<[Expr]>,
}

pub struct BuiltinCall {
    /// Its place in the table of built-ins.
    pub index: u32,
    /// As it is declared: `fn:count`.
    pub name: &'static str,
    pub result: StaticType,
    pub arguments: Vec<Expr>,
    pub static_context: Arc<StaticContext>,
}

pub struct ValueCall {
    pub function: Expr,
    pub arguments: Vec<Expr>,
}

pub struct Apply {
    pub select: Expr,
    /// `None` is the current mode.
    pub mode: Option<ModeId>,
    pub search: Search,
    pub parameters: Vec<(NameId, Expr)>,
    /// A shortcut: what `select` gives while this variable holds one node.
    pub contents: Option<(Variable, Contents)>,
}

/// Which of a mode's rules an `Apply` considers.
pub enum Search {
    All,
    /// `xsl:next-match`: those after the current rule. The one selected item keeps this position and size.
    AfterCurrent([Expr; 2]),
    /// `xsl:apply-imports`: those that the current rule's module imports; otherwise as above.
    Imported([Expr; 2]),
}

pub struct Lambda {
    /// Set where the lambda stands for a reference to a named function.
    pub name: Option<QName>,
    /// Whether it is an inline function in the user's text.
    pub is_written: bool,
    pub signature: Arc<Signature>,
    pub parameters: Vec<Variable>,
    /// Converts its own result to the signature's type.
    pub body: Expr,
}

pub struct Chain {
    pub first: Expr,
    pub rest: Vec<(Arithmetic, Expr)>,
}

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
}

pub struct Convert {
    pub value: Expr,
    pub check: Arc<Check>,
}

pub struct Cast {
    pub value: Expr,
    pub target: AtomicType,
    pub allows_empty: bool,
    pub static_context: Arc<StaticContext>,
}

pub struct Step {
    pub origin: Expr,
    pub axis: Axis,
    pub test: NodeTest,
}

pub struct Document {
    pub content: Expr,
    pub base_uri: Option<Text>,
}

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

pub struct ShallowCopy {
    pub source: Expr,
    pub copy_namespaces: bool,
    pub inherit_namespaces: bool,
    pub content: Expr,
}

pub struct DeepCopy {
    pub source: Expr,
    pub copy_namespaces: bool,
    pub base_uri: Option<Text>,
}

pub struct ResultDocument {
    /// At most one string, which is resolved against the base output URI.
    pub href: Expr,
    /// Maps from the names of serialization parameters to their values, and parameter elements. The last one wins.
    pub parameters: Expr,
    /// For the names in those values.
    pub namespaces: Namespaces,
    /// Whether it is an error for the run to read its URI, or to write to it again.
    pub is_exclusive: bool,
    /// Whether the parameters have XSLT 1.0's defaults.
    pub is_xslt1: bool,
    pub content: Expr,
}

impl Drop for Expr {
    fn drop(&mut self) {
        if !matches!(self.kind, Kind::Constant(_) | Kind::Local { .. }) {
            stack::dropping(|| self.kind = Kind::Constant(Sequence::EMPTY));
        }
    }
}
