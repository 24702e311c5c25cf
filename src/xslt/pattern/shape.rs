//! What can be read off the syntax of a pattern: its parts, its node test and its default priority.

use crate::model::tree::Axis;
use crate::model::{NameTest, NodeKind, NodeTest, TypeSet, stack};
use crate::xpath::syntax::{Form, Operator, Step, Syntax};

/// The kinds of node that can be children.
const CHILDREN: TypeSet = TypeSet::NODES
    .without(TypeSet::node(NodeKind::Document))
    .without(TypeSet::node(NodeKind::Attribute))
    .without(TypeSet::node(NodeKind::Namespace));

/// The operands of the outermost unions, without their parentheses.
pub fn alternatives(pattern: &Syntax) -> Vec<&Syntax> {
    let (mut found, mut pending) = (Vec::new(), vec![pattern]);
    while let Some(pattern) = pending.pop() {
        match &pattern.form {
            Form::Binary(Operator::Union, operands) => pending.extend(operands.iter().rev()),
            Form::Parenthesized(inner) => pending.push(inner),
            _ => found.push(pattern),
        }
    }
    found
}

pub fn steps(pattern: &Syntax) -> &[Syntax] {
    if let Form::Path(steps) = &pattern.form { steps } else { std::slice::from_ref(pattern) }
}

/// The base of `base[a][b]`, and the predicates in order.
pub fn filters(mut base: &Syntax) -> (&Syntax, Vec<&Syntax>) {
    let mut predicates = Vec::new();
    while let Form::Filter(operands) = &base.form {
        base = &operands[0];
        predicates.push(&operands[1]);
    }
    predicates.reverse();
    (base, predicates)
}

/// What every item that the pattern matches passes; `None` if it need not be a node.
pub fn test(pattern: &Syntax) -> Option<NodeTest> {
    stack::guarded(|| match &pattern.form {
        Form::ContextItem => None,
        Form::Root => Some(NodeTest::kind(NodeKind::Document)),
        Form::Step(step) => Some(step_test(step)),
        Form::Path(steps) => test(steps.last()?).or(Some(NodeTest::ANY)),
        Form::Parenthesized(inner) => test(inner),
        Form::Binary(Operator::Union, operands) => {
            Some(NodeTest::Kinds(test(&operands[0])?.kinds() | test(&operands[1])?.kinds()))
        }
        Form::Filter(operands) | Form::Binary(_, operands) => test(&operands[0]),
        _ => Some(NodeTest::ANY),
    })
}

/// The axis as a pattern means it: `document-node()` stands for the document itself.
pub fn axis(step: &Step) -> Axis {
    let is_document = step.test.kinds() == TypeSet::node(NodeKind::Document);
    if step.has_default_axis && is_document { Axis::SelfNode } else { step.axis }
}

/// The step's test, narrowed to the nodes that its axis can reach.
pub fn step_test(step: &Step) -> NodeTest {
    let reachable = match axis(step) {
        Axis::Child | Axis::Descendant => CHILDREN,
        axis @ (Axis::Attribute | Axis::Namespace) => TypeSet::node(axis.principal_kind()),
        _ => TypeSet::NODES,
    };
    let kinds = step.test.kinds();
    if kinds.is_subset(reachable) { step.test.clone() } else { NodeTest::Kinds(kinds & reachable) }
}

/// Whether all that the pattern selects are children, attributes or namespaces of the context node.
pub fn is_one_level(pattern: &Syntax) -> bool {
    stack::guarded(|| match &pattern.form {
        Form::Step(step) => matches!(axis(step), Axis::Child | Axis::Attribute | Axis::Namespace),
        Form::Parenthesized(inner) => is_one_level(inner),
        Form::Binary(_, operands) => operands.iter().all(is_one_level),
        _ => false,
    })
}

pub fn default_priority(mut pattern: &Syntax) -> f64 {
    loop {
        pattern = match &pattern.form {
            Form::Parenthesized(inner) => inner,
            Form::Binary(Operator::Intersect | Operator::Except, operands) => &operands[0],
            Form::ContextItem => return -1.0,
            Form::Filter(_) if test(pattern).is_none() => return 1.0,
            Form::Root => return -0.5,
            Form::Step(step) if step.predicates.is_empty() => return test_priority(&step.test, step.is_typed),
            _ => return 0.5,
        };
    }
}

fn test_priority(test: &NodeTest, is_typed: bool) -> f64 {
    match (test, is_typed) {
        (NodeTest::Document(inner) | NodeTest::Typed(inner, _), _) => test_priority(inner, is_typed),
        (NodeTest::Named(_, NameTest::Name(_)), true) => 0.25,
        (NodeTest::Named(_, NameTest::Name(_)), false) | (_, true) => 0.0,
        (NodeTest::Named(..), false) => -0.25,
        (NodeTest::Kinds(_), false) => -0.5,
    }
}
