//! Whether two expressions are sure to be equal, and whether two conditions exclude each other.

use std::cmp::Ordering;
use std::mem::discriminant;

use super::bindings::Bindings;
use crate::ir::{Compare, Expr, Kind, Loop, Variable};
use crate::model::atomic::Comparison;
use crate::model::{Item, Sequence};

/// Compares expressions of one routine.
#[derive(Clone, Copy)]
pub struct Comparer<'s, 'a> {
    bindings: &'s Bindings<'a>,
    /// Two loops that are being compared, whose variables count as the same.
    loops: Option<[&'a Loop; 2]>,
}

impl<'s, 'a> Comparer<'s, 'a> {
    pub fn new(bindings: &'s Bindings<'a>) -> Self {
        Self { bindings, loops: None }
    }

    pub fn identifying(self, a: &'a Loop, b: &'a Loop) -> Self {
        Self { loops: Some([a, b]), ..self }
    }

    fn identifies(self, a: Variable, b: Variable) -> bool {
        self.loops.is_some_and(|[one, other]| one.variables().zip(other.variables()).any(|pair| pair == (a, b)))
    }

    pub fn are_equal(self, a: &'a Expr, b: &'a Expr) -> bool {
        let (a, b) = (self.bindings.resolved(a), self.bindings.resolved(b));
        let compare = || {
            let mut inner = self;
            let is_same_form = match (&a.kind, &b.kind) {
                (Kind::Constant(a), Kind::Constant(b)) => constants_are_equal(a, b) == Some(true),
                (Kind::Local(a), Kind::Local(b)) => a == b || self.identifies(*a, *b),
                (Kind::Global(a), Kind::Global(b)) => a == b,
                (Kind::Call(a), Kind::Call(b)) => a.routine == b.routine,
                (Kind::CallBuiltin(a), Kind::CallBuiltin(b)) => a.index == b.index,
                (Kind::Step(a), Kind::Step(b)) => (a.axis, &a.test) == (b.axis, &b.test),
                (Kind::Arithmetic(a), Kind::Arithmetic(b)) => a.rest.iter().zip(&b.rest).all(|(a, b)| a.0 == b.0),
                (Kind::Compare(a), Kind::Compare(b)) | (Kind::Window(a), Kind::Window(b)) => {
                    a.comparison == b.comparison
                }
                (Kind::For(a), Kind::For(b)) | (Kind::Filter(a), Kind::Filter(b)) => {
                    inner = self.identifying(a, b);
                    true
                }
                (
                    Kind::Sequence(_) | Kind::If(_) | Kind::And(_) | Kind::Or(_) | Kind::Not(_) | Kind::Range(_),
                    other,
                )
                | (Kind::ItemAt(_) | Kind::LastItem(_) | Kind::Count(_) | Kind::Exists(_), other)
                | (Kind::CallValue(_), other) => discriminant(&a.kind) == discriminant(other),
                _ => false,
            };
            let (these, those) = (a.operands(), b.operands());
            let are_equal = |(a, b)| inner.are_equal(a, b);
            Some(is_same_form && these.len() == those.len() && these.into_iter().zip(those).all(are_equal))
        };
        a.address() == b.address() || self.bindings.step(compare) == Some(true)
    }

    pub fn are_different_constants(self, a: &'a Expr, b: &'a Expr) -> bool {
        let [a, b] = [a, b].map(|it| self.bindings.resolved(it).as_constant());
        a.zip(b).and_then(|(a, b)| constants_are_equal(a, b)) == Some(false)
    }

    /// Whether at most one of two conditions holds.
    pub fn are_exclusive(self, a: &'a Expr, b: &'a Expr) -> bool {
        let (a, b) = (self.bindings.resolved(a), self.bindings.resolved(b));
        let compare = || {
            Some(match (&a.kind, &b.kind) {
                (Kind::And(all), _) => all.iter().any(|a| self.are_exclusive(a, b)),
                (_, Kind::And(all)) => all.iter().any(|b| self.are_exclusive(a, b)),
                (Kind::Not(a), _) => self.are_equal(a, b),
                (_, Kind::Not(b)) => self.are_equal(a, b),
                (Kind::Compare(a), Kind::Compare(b)) => self.comparisons_are_exclusive(a, b),
                _ => false,
            })
        };
        self.bindings.step(compare) == Some(true)
    }

    fn comparisons_are_exclusive(self, a: &'a Compare, b: &'a Compare) -> bool {
        let both_hold = |turn: fn(Ordering) -> Ordering| {
            let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater];
            orders.into_iter().any(|order| a.comparison.holds(order) && b.comparison.holds(turn(order)))
        };
        let are_equations = [a, b].iter().all(|it| it.comparison == Comparison::Equal);
        if !self.are_equal(&a.left, &b.left) {
            return self.are_equal(&a.left, &b.right)
                && self.are_equal(&a.right, &b.left)
                && !both_hold(Ordering::reverse);
        }
        self.are_equal(&a.right, &b.right) && !both_hold(|order| order)
            || are_equations && self.are_different_constants(&a.right, &b.right)
    }
}

/// `None` unless each is at most one atomic value.
fn constants_are_equal(a: &Sequence, b: &Sequence) -> Option<bool> {
    let text = |value: &Sequence| match value.get(0) {
        Some(Item::Atomic(atomic)) if value.len() == 1 => Some(Some(atomic.to_text())),
        Some(_) => None,
        None => Some(None),
    };
    Some(if a.is_unset() || b.is_unset() { a.is_unset() == b.is_unset() } else { text(a)? == text(b)? })
}
