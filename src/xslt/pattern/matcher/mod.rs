//! Lowers a pattern to a condition that walks upward from the item.
//!
//! Siblings are counted only for a predicate that may be positional. A step that cannot be run backward is
//! evaluated forward, from each node that could be its origin. The run remembers both the counts and the steps.

mod predicates;

use super::shape;
use crate::ir::{self, Expr, Handler, Kind, Loop, Span, Try, Variable};
use crate::model::tree::Axis;
use crate::model::{ItemType, NodeTest, Occurrence, Result, SequenceType, stack};
use crate::xpath;
use crate::xpath::syntax::{Form, Operator, Step, Syntax};
use crate::xslt::compiler::let_all;

pub struct Matcher<'a, 'x> {
    pub xpath: &'a mut xpath::Compiler<'x>,
    pub span: Span,
}

/// Taken for its effective boolean value. `None` always holds.
type Condition = Option<Expr>;

impl Matcher<'_, '_> {
    /// Whether the item matches. An error in an alternative counts as its not matching.
    pub fn matches_safely(&mut self, pattern: &Syntax, item: Variable) -> Result<Expr> {
        self.matches_any(&shape::alternatives(pattern), item)
    }

    pub fn matches_any(&mut self, patterns: &[&Syntax], item: Variable) -> Result<Expr> {
        let mut alternatives = Vec::new();
        for alternative in patterns {
            let rest = self.beyond_test(alternative, item)?.map(|body| {
                let handlers = vec![Handler { codes: None, body: Expr::constant(false, self.span) }];
                let error = self.variable();
                self.make(Kind::Try(Box::new(Try { body, error, handlers })))
            });
            alternatives.push(self.all([self.passes_test(alternative, item), rest]));
        }
        Ok(self.make(Kind::Or(alternatives)))
    }

    fn matches(&mut self, pattern: &Syntax, item: Variable) -> Result<Expr> {
        let rest = self.beyond_test(pattern, item)?;
        Ok(self.all([self.passes_test(pattern, item), rest]))
    }

    fn passes_test(&self, pattern: &Syntax, item: Variable) -> Condition {
        shape::test(pattern).map(|test| self.is_instance(item, ItemType::Node(test)))
    }

    /// The rest of the pattern, as a boolean, for an item that has passed `shape::test`.
    pub fn beyond_test(&mut self, pattern: &Syntax, item: Variable) -> Result<Condition> {
        let condition = stack::guarded(|| match &pattern.form {
            Form::Parenthesized(inner) => self.beyond_test(inner, item),
            Form::Binary(Operator::Union, _) => self.matches_safely(pattern, item).map(Some),
            Form::Binary(operator, operands) if shape::is_one_level(pattern) => {
                let (left, mut right) = (self.beyond_test(&operands[0], item)?, self.matches(&operands[1], item)?);
                if *operator == Operator::Except {
                    right = self.call("fn:not", vec![right])?;
                }
                Ok(Some(self.all([left, Some(right)])))
            }
            _ if shape::test(pattern).is_none() => {
                let selected = self.lower_at(item, pattern)?;
                self.call("fn:exists", vec![selected]).map(Some)
            }
            _ => self.path(shape::steps(pattern), item),
        })?;
        Ok(condition.map(|condition| self.all([Some(condition)])))
    }

    /// Whether the steps can lead to a node that has passed the test of the last of them.
    fn path(&mut self, steps: &[Syntax], node: Variable) -> Result<Condition> {
        let Some((last, before)) = steps.split_last() else { return Ok(None) };
        let (base, predicates) = shape::filters(last);
        stack::guarded(|| match &base.form {
            Form::Root => Ok(None),
            Form::Step(step) => self.axis_step(last, step, before, node),
            Form::ContextItem if predicates.is_empty() => self.origin(Axis::SelfNode, before, node),
            Form::Variable(_) | Form::Call(..) => {
                let root = self.call("fn:root", vec![self.local(node)])?;
                self.is_selected(node, root, last).map(Some)
            }
            Form::Parenthesized(inner) if before.is_empty() || shape::is_one_level(inner) => {
                let Some(mut conditions) = self.plain_predicates(predicates, node)? else {
                    return self.forward(last, Axis::AncestorOrSelf, before, node);
                };
                conditions.insert(0, self.beyond_test(inner, node)?);
                conditions.push(self.origin(Axis::Parent, before, node)?);
                Ok(self.all_if_any(conditions))
            }
            _ => self.forward(last, Axis::AncestorOrSelf, before, node),
        })
    }

    fn axis_step(&mut self, syntax: &Syntax, step: &Step, before: &[Syntax], node: Variable) -> Result<Condition> {
        let back = match shape::axis(step) {
            Axis::SelfNode => Axis::SelfNode,
            Axis::Descendant => Axis::Ancestor,
            Axis::DescendantOrSelf => Axis::AncestorOrSelf,
            _ => Axis::Parent,
        };
        let mut conditions = Vec::new();
        let mut has_counted = false;
        for (place, predicate) in step.predicates.iter().enumerate() {
            let lowered = self.predicate(predicate, node)?;
            conditions.push(Some(match lowered.is_positional {
                false => lowered.value,
                true if step.axis == Axis::Child && back == Axis::Parent && !has_counted => {
                    has_counted = true;
                    self.among_siblings(lowered, step, place, node)?
                }
                true if back == Axis::SelfNode => self.alone(lowered)?,
                true => return self.forward_step(syntax, step, back, before, node),
            }));
        }
        // The parent is the cheaper test, and spares predicates the nodes that they were not written for.
        let place = if back == Axis::Parent { 0 } else { conditions.len() };
        conditions.insert(place, self.origin(back, before, node)?);
        Ok(self.all_if_any(conditions))
    }

    /// Whether some node on the axis is where the steps `before` lead.
    fn origin(&mut self, back: Axis, before: &[Syntax], node: Variable) -> Result<Condition> {
        if before.is_empty() {
            return Ok(None);
        }
        let origin = self.variable();
        let condition = self.path(before, origin)?;
        self.some_origin(back, before, node, origin, condition).map(Some)
    }

    fn some_origin(
        &mut self,
        back: Axis,
        before: &[Syntax],
        node: Variable,
        origin: Variable,
        condition: Condition,
    ) -> Result<Expr> {
        let mut origins = self.step(node, back, before.last().and_then(shape::test).unwrap_or(NodeTest::ANY));
        if condition.is_some() {
            origins = self.make(Kind::Filter(Box::new(Loop::binding(origins, origin, self.all([condition])))));
        }
        self.call("fn:exists", vec![origins])
    }

    /// Evaluates `step` from each node on the axis `back` that the steps `before` lead to.
    fn forward(&mut self, step: &Syntax, back: Axis, before: &[Syntax], node: Variable) -> Result<Condition> {
        let origin = self.variable();
        let conditions = [self.path(before, origin)?, Some(self.is_selected(node, self.local(origin), step)?)];
        self.some_origin(back, before, node, origin, Some(self.all(conditions))).map(Some)
    }

    /// As `forward`, but a first step also matches a node with no parent, as if that were an only child.
    fn forward_step(
        &mut self,
        syntax: &Syntax,
        step: &Step,
        back: Axis,
        before: &[Syntax],
        node: Variable,
    ) -> Result<Condition> {
        let usual = self.forward(syntax, back, before, node)?;
        if !before.is_empty() || back != Axis::Parent {
            return Ok(usual);
        }
        let alone = self.filtered(self.local(node), &step.predicates)?;
        Ok(Some(Expr::conditional(self.step(node, back, NodeTest::ANY), self.all([usual]), alone, self.span)))
    }

    fn is_selected(&mut self, node: Variable, origin: Expr, step: &Syntax) -> Result<Expr> {
        let parameter = self.variable();
        let step = Expr::lambda(vec![parameter], self.lower_at(parameter, step)?);
        self.call("op:is-selected", vec![self.local(node), origin, step])
    }

    fn filtered(&mut self, source: Expr, predicates: &[Syntax]) -> Result<Expr> {
        predicates.iter().try_fold(source, |source, predicate| self.xpath.filter(source, predicate))
    }

    /// An expression with one item as its whole focus.
    fn lower_at(&mut self, item: Variable, syntax: &Syntax) -> Result<Expr> {
        let focus = self.xpath.context.draft.focus();
        let body = self.xpath.lower_in(Some(focus), syntax)?;
        let one = || Expr::constant(1_i64, self.span);
        Ok(let_all(vec![(focus.item, self.local(item)), (focus.position, one()), (focus.size, one())], body))
    }

    fn all(&self, conditions: impl IntoIterator<Item = Condition>) -> Expr {
        self.make(Kind::And(conditions.into_iter().flatten().collect()))
    }

    fn all_if_any(&self, conditions: Vec<Condition>) -> Condition {
        conditions.iter().any(Option::is_some).then(|| self.all(conditions))
    }

    fn is_instance(&self, variable: Variable, item: ItemType) -> Expr {
        let required = SequenceType { item, occurrence: Occurrence::One };
        self.make(Kind::InstanceOf(Box::new((self.local(variable), required))))
    }

    fn step(&self, node: Variable, axis: Axis, test: NodeTest) -> Expr {
        self.make(Kind::Step(Box::new(ir::Step { origin: self.local(node), axis, test })))
    }

    fn call(&mut self, name: &str, arguments: Vec<Expr>) -> Result<Expr> {
        self.xpath.context.call(name, arguments, self.span)
    }

    fn variable(&mut self) -> Variable {
        self.xpath.context.draft.variable()
    }

    fn local(&self, variable: Variable) -> Expr {
        Expr::local(variable, self.span)
    }

    fn make(&self, kind: Kind) -> Expr {
        Expr::new(kind, self.span)
    }
}
