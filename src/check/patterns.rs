//! What the syntax of a pattern shows of the nodes that it can match.

use crate::model::tree::Axis;
use crate::model::{ItemType, NameTest, NodeKind, NodeTest, TypeSet, ns, stack};
use crate::xpath::syntax::{Form, Operator, Step, Syntax};
use crate::xslt::shape;

const DOCUMENT: TypeSet = TypeSet::node(NodeKind::Document);
const ELEMENT: TypeSet = TypeSet::node(NodeKind::Element);

/// The kinds of node that a path can select from nodes of some kinds, or else why it selects nothing.
type Selection = Result<TypeSet, String>;

/// Why no node matches a pattern, if that is certain.
pub fn impossibility(pattern: &Syntax) -> Option<String> {
    select(pattern, TypeSet::NODES).err()
}

fn select(path: &Syntax, origins: TypeSet) -> Selection {
    stack::guarded(|| match &path.form {
        Form::Root => Ok(DOCUMENT),
        Form::ContextItem => Ok(origins),
        Form::Parenthesized(inner) => select(inner, origins),
        Form::Path(steps) => steps.iter().try_fold(origins, |origins, step| select(step, origins)),
        Form::Step(step) => step.predicates.iter().try_fold(follow(step, origins)?, |kinds, it| filter(it, kinds)),
        Form::Filter(parts) => filter(&parts[1], select(&parts[0], origins)?),
        Form::Binary(Operator::Union, operands) => match operands.each_ref().map(|it| select(it, origins)) {
            [Ok(left), Ok(right)] => Ok(left | right),
            [left, right] => left.or(right),
        },
        Form::Binary(Operator::Intersect | Operator::Except, operands) => select(&operands[0], origins),
        _ => Ok(TypeSet::NODES),
    })
}

fn follow(step: &Step, origins: TypeSet) -> Selection {
    let (has_children, has_attributes) = (origins.intersects(DOCUMENT | ELEMENT), origins.intersects(ELEMENT));
    let lack = |what| Err(format!("{} has no {what}", describe(origins)));
    let reachable = match shape::axis(step) {
        Axis::Child | Axis::Descendant if !has_children => return lack("children"),
        Axis::Attribute if !has_attributes => return lack("attributes"),
        Axis::Namespace if !has_attributes => return lack("namespaces"),
        Axis::Attribute if matches!(&step.test, NodeTest::Named(_, NameTest::Name(name)) if name.is("", "xmlns")) => {
            return Err("a namespace declaration is not an attribute".to_owned());
        }
        Axis::SelfNode => origins,
        Axis::DescendantOrSelf if !has_children => origins,
        _ => TypeSet::NODES,
    };
    match shape::step_test(step).kinds() & reachable {
        TypeSet::NONE if step.is_typed => Err("no node has this type, as Tailfold is not schema-aware".to_owned()),
        TypeSet::NONE => Err(format!("the {} axis has no such node here", step.axis.name())),
        kinds => Ok(kinds),
    }
}

fn filter(predicate: &Syntax, kinds: TypeSet) -> Selection {
    match &predicate.form {
        Form::Literal(position) if position.is_numeric() && position.number() < 1.0 => {
            Err("positions count from 1".to_owned())
        }
        Form::Call(name, arguments) if name.is(ns::FN, "false") && arguments.is_empty() => {
            Err("its predicate is always false".to_owned())
        }
        _ => select(predicate, kinds).map(|_| kinds),
    }
}

fn describe(kinds: TypeSet) -> &'static str {
    let nouns = [
        (NodeKind::Document, "a document node"),
        (NodeKind::Attribute, "an attribute"),
        (NodeKind::Text, "a text node"),
        (NodeKind::Comment, "a comment"),
        (NodeKind::ProcessingInstruction, "a processing instruction"),
    ];
    nouns.into_iter().find(|(kind, _)| TypeSet::node(*kind) == kinds).map_or("such a node", |(_, noun)| noun)
}

/// Whether `wide` is certain to match all that `narrow` does, as its steps ask for less than the last steps of that.
pub fn covers(wide: &Syntax, narrow: &Syntax) -> bool {
    let (wide, narrow) = (shape::steps(wide), shape::steps(narrow));
    let covers_step = |(wide, narrow): (&Syntax, &Syntax)| match (&wide.form, &narrow.form) {
        (Form::Root, Form::Root) => true,
        (Form::Step(wide), Form::Step(narrow)) => {
            let [wide_test, narrow_test] = [wide, narrow].map(|step| ItemType::Node(shape::step_test(step)));
            wide.predicates.is_empty()
                && shape::axis(wide) == shape::axis(narrow)
                && narrow_test.is_subtype_of(&wide_test)
        }
        _ => false,
    };
    wide.len() <= narrow.len() && wide.iter().rev().zip(narrow.iter().rev()).all(covers_step)
}
