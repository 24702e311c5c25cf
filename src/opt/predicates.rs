//! Rewrites the predicates that do not look at the item into indexing and slicing.

use super::harmless::is_harmless;
use super::inference::is_index;
use super::purity::is_copyable;
use super::simplify::Simplifier;
use crate::ir::{Compare, Expr, Kind, Loop, Span, Variable};
use crate::model::atomic::Comparison;
use crate::model::tree::Axis;
use crate::model::{TypeSet, stack};

impl Simplifier<'_> {
    pub fn filter(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        if each.size.is_some() && each.body.as_local() == each.size {
            return Some(self.make(Kind::LastItem(Box::new(each.source.take())), span));
        }
        self.as_condition(&mut each.body);
        if let Some(windowed) = self.peel_bound(each, span) {
            return Some(windowed);
        }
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

    /// `a[position() le 3 and b]` becomes `a[position() le 3][b]`.
    fn peel_bound(&mut self, each: &mut Loop, span: Span) -> Option<Expr> {
        let (Some(position), None, Kind::And(conditions)) = (each.position, each.size, &mut each.body.kind) else {
            return None;
        };
        let as_bound = |condition| compared_with(condition, position).filter(|(bound, _)| !bound.reads(each.item));
        let can_go_first = |place: &usize| {
            let Some((bound, comparison)) = as_bound(&conditions[*place]) else { return false };
            // An earlier condition may be there to keep the bound from failing.
            let is_safe = bound.inferred.is_one(TypeSet::NUMERIC) && is_harmless(bound, &|_| true);
            let is_only_one = || conditions.iter().filter(|other| other.reads(position)).count() == 1;
            (is_safe || conditions[..*place].iter().all(|earlier| as_bound(earlier).is_some()))
                && (matches!(comparison, Comparison::Greater | Comparison::GreaterOrEqual) || is_only_one())
        };
        let place = (0..conditions.len()).find(can_go_first).filter(|_| conditions.len() > 1)?;
        let mut window = bound_of(&mut conditions.remove(place), position)?;
        window.right = each.source.take();
        self.discard(&Expr::local(position, span));
        self.improve(&mut each.body);
        let rest = Loop {
            position: Some(position).filter(|_| self.is_used(position)),
            ..Loop::binding(self.make(Kind::Window(window), span), each.item, each.body.take())
        };
        Some(stack::guarded(|| self.make(Kind::Filter(Box::new(rest)), span)))
    }

    /// Applies `select` to the loop's source, where the loop's size, if anything reads it, has been counted once.
    fn with_size(&mut self, each: &mut Loop, span: Span, select: impl FnOnce(Expr) -> Kind) -> Expr {
        let source = each.source.take();
        let Some(size) = each.size else { return self.make(select(source), span) };
        // Children are counted and indexed where they lie.
        if matches!(&source.kind, Kind::Step(step) if step.axis == Axis::Child && is_copyable(&source)) {
            let count = self.simplified(Expr::new(Kind::Count(Box::new(source.clone())), span));
            let mut binding = Expr::let_in(size, count, self.make(select(source), span));
            self.improve(&mut binding);
            return binding;
        }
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

/// For a comparison of the position with something else: that, and how it stands to the position.
fn compared_with(predicate: &Expr, position: Variable) -> Option<(&Expr, Comparison)> {
    let Kind::Compare(compare) = &predicate.kind else { return None };
    let (bound, comparison) = match (compare.left.as_local(), compare.right.as_local()) {
        (Some(variable), _) if variable == position => (&compare.right, compare.comparison.reversed()),
        (_, Some(variable)) if variable == position => (&compare.left, compare.comparison),
        _ => return None,
    };
    (!bound.reads(position)).then_some((bound, comparison))
}

/// Takes such a comparison, turned so that the position is on the right.
fn bound_of(predicate: &mut Expr, position: Variable) -> Option<Box<Compare>> {
    let (_, comparison) = compared_with(predicate, position)?;
    let Kind::Compare(compare) = &mut predicate.kind else { return None };
    let Compare { left, right, style, static_context, .. } = &mut **compare;
    let bound = if left.as_local() == Some(position) { right } else { left };
    let (right, static_context) = (Expr::empty(bound.span), static_context.clone());
    Some(Box::new(Compare { left: bound.take(), comparison, right, style: *style, static_context }))
}
