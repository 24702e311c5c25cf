//! Paths, steps and predicates.

use super::{Compiler, checked};
use crate::ir::{self, Expr, Kind, Loop, Span};
use crate::model::tree::Axis;
use crate::model::{ItemType, NodeTest, Occurrence, Result, SequenceType};
use crate::xpath::syntax::{Form, Step, Syntax};

pub(super) fn nodes(occurrence: Occurrence) -> SequenceType {
    SequenceType { item: ItemType::Node(NodeTest::ANY), occurrence }
}

impl Compiler<'_> {
    /// `source[predicate]`
    pub fn filter(&mut self, source: Expr, predicate: &Syntax) -> Result<Expr> {
        let focus = self.context.draft.focus();
        let body = self.lower_in(focus, predicate)?;
        Ok(Expr::new(Kind::Filter(Box::new(Loop::focused(source, focus, body))), self.span(predicate)))
    }

    /// `source ! body`
    pub(super) fn for_each(&mut self, source: Expr, body: impl FnOnce(&mut Self) -> Result<Expr>) -> Result<Expr> {
        let focus = self.context.draft.focus();
        let body = self.under(Some(focus), body)?;
        let span = body.span;
        Ok(Expr::new(Kind::For(Box::new(Loop::focused(source, focus, body))), span))
    }

    pub(super) fn root(&mut self, span: Span) -> Result<Expr> {
        let node = checked(self.context.item(span), nodes(Occurrence::One), "XPTY0020", "the context item of `/`");
        self.context.call_converted("op:root", vec![node], span)
    }

    pub(super) fn path(&mut self, mut steps: &[Syntax], span: Span) -> Result<Expr> {
        let mut path = self.next_step(&mut steps, span)?;
        while !steps.is_empty() {
            let origins = checked(path, nodes(Occurrence::Any), "XPTY0019", "the left operand of `/`");
            path = in_document_order(self.for_each(origins, |this| this.next_step(&mut steps, span))?);
        }
        Ok(path)
    }

    /// In the XSLT 1.0 dialect, a path whose last step is along the namespace axis gives its nodes in libxml2's order.
    pub(super) fn in_axis_order(&mut self, path: Expr, last: Option<&Form>) -> Result<Expr> {
        match (last, path.span) {
            (Some(Form::Step(step)), span) if step.axis == Axis::Namespace && self.context.static_context.xslt1 => {
                self.context.call_converted("op:namespace-order", vec![path], span)
            }
            _ => Ok(path),
        }
    }

    /// Takes one step off the front, or two where `//a` can be `descendant::a`.
    fn next_step(&mut self, steps: &mut &[Syntax], span: Span) -> Result<Expr> {
        match *steps {
            [Syntax { form: Form::Step(first), .. }, syntax @ Syntax { form: Form::Step(second), .. }, rest @ ..]
                if first.is_double_slash() && second.axis == Axis::Child && second.predicates.is_empty() =>
            {
                *steps = rest;
                let span = self.span(syntax);
                self.step(second, Axis::Descendant, span)
            }
            [first, rest @ ..] => {
                *steps = rest;
                self.lower(first)
            }
            [] => Ok(self.context.item(span)),
        }
    }

    pub(super) fn step(&mut self, step: &Step, axis: Axis, span: Span) -> Result<Expr> {
        let along = ir::Step { origin: self.context.item(span), axis, test: step.test.clone() };
        let along = Expr::new(Kind::Step(Box::new(along)), span);
        let selected = step.predicates.iter().try_fold(along, |source, predicate| self.filter(source, predicate))?;
        Ok(if axis.is_reverse() { in_document_order(selected) } else { selected })
    }
}

fn in_document_order(items: Expr) -> Expr {
    let span = items.span;
    Expr::new(Kind::DocumentOrder(Box::new(items)), span)
}
