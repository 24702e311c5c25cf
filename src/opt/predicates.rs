//! Rewrites the predicates that do not look at the item into indexing and slicing.

use super::inference::is_index;
use super::simplify::Simplifier;
use crate::ir::{Compare, Expr, Kind, Loop, Span, Variable};

impl Simplifier<'_> {
    pub fn filter(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        if each.size.is_some() && each.body.as_local() == each.size {
            return Some(self.make(Kind::LastItem(Box::new(each.source.take())), span));
        }
        self.as_condition(&mut each.body);
        if self.is_used(each.item) {
            return None;
        }
        match each.position {
            Some(position) => {
                let mut window = bound_of(&mut each.body, position)?;
                Some(self.with_size(each, span, |source| {
                    window.right = source;
                    Kind::Window(window)
                }))
            }
            None if each.size.is_none() || is_index(each.body.inferred) => {
                let index = each.body.take();
                Some(self.with_size(each, span, |source| Kind::ItemAt(Box::new([source, index]))))
            }
            None => None,
        }
    }

    /// Applies `select` to the loop's source, where the loop's size, if anything reads it, has been counted once.
    fn with_size(&mut self, each: &mut Loop, span: Span, select: impl FnOnce(Expr) -> Kind) -> Expr {
        let source = each.source.take();
        let Some(size) = each.size else { return self.make(select(source), span) };
        let items = self.new_variable(source.inferred);
        let [counted, selected] = [(); 2].map(|()| self.read(items, &source));
        let (count, selection) = (self.make(Kind::Count(Box::new(counted)), span), self.make(select(selected), span));
        [(size, count), (items, source)].into_iter().fold(selection, |body, (variable, value)| {
            let mut binding = Expr::let_in(variable, value, body);
            self.improve(&mut binding);
            binding
        })
    }
}

/// Takes a comparison of the position with something else, turned so that the position is on the right.
fn bound_of(predicate: &mut Expr, position: Variable) -> Option<Box<Compare>> {
    let Kind::Compare(compare) = &mut predicate.kind else { return None };
    let Compare { left, comparison, right, style, static_context } = &mut **compare;
    let (bound, comparison) = match (left.as_local(), right.as_local()) {
        (Some(variable), _) if variable == position => (right, comparison.reversed()),
        (_, Some(variable)) if variable == position => (left, *comparison),
        _ => return None,
    };
    let right = Expr::empty(bound.span);
    (!bound.reads(position)).then(|| {
        Box::new(Compare {
            left: bound.take(),
            comparison,
            right,
            style: *style,
            static_context: static_context.clone(),
        })
    })
}
