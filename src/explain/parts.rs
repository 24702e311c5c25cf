//! Values as parts of a parameter: its children, its tail, the items that pass a test, and so on.

use std::cmp::Ordering;

use super::bindings::Bindings;
use super::linear::{Linear, Unknown};
use super::logic::Comparer;
use super::rules::overlap;
use crate::ir::properties::{Portion, ResultType};
use crate::ir::{BuiltinCall, Expr, Intrinsic, Kind, Loop, Step, Variable};
use crate::model::atomic::Comparison;
use crate::model::tree::Axis;

/// What is left of a parameter after some cuts, the first cut first.
#[derive(Clone)]
pub struct Part<'a> {
    pub whole: Variable,
    pub cuts: Vec<Cut<'a>>,
}

#[derive(Clone)]
pub enum Cut<'a> {
    Step(&'a Step),
    /// Of a map or an array: the one with this key, or else all.
    Members(Option<&'a Expr>),
    /// The items, members or characters from a position on, of a value that has `size` in all.
    Slice {
        first: Linear,
        length: Linear,
        size: Linear,
    },
    Filter(&'a Loop),
    /// The text before or after a delimiter.
    Before,
    After,
    /// The one item that a loop binds to this variable.
    Each(Variable),
    /// Some of it, but nothing twice.
    Subset,
}

/// Parts that together hold the value, or `None` if it has anything that is neither theirs nor constant.
pub fn of<'a>(bindings: &Bindings<'a>, expr: &'a Expr) -> Option<Vec<Part<'a>>> {
    let (expr, cut) = (bindings.resolved(expr), |whole, cut| cut_from(bindings, whole, cut));
    bindings.step(|| match &expr.kind {
        Kind::Constant(_) | Kind::Fail(_) => Some(Vec::new()),
        Kind::Local(it) if bindings.is_parameter(*it) => Some(vec![Part { whole: *it, cuts: Vec::new() }]),
        Kind::Local(it) => cut(bindings.source(*it).or(bindings.container(*it))?, Cut::Each(*it)),
        Kind::If(it) => of_all(bindings, [&it.then, &it.otherwise]),
        Kind::Sequence(operands) => of_all(bindings, operands),
        Kind::For(each) => of(bindings, &each.body),
        // `not(position() > $half)`, which spares the author an escaped `<`.
        Kind::Filter(each)
            if let Kind::Not(negated) = &each.body.kind
                && let Kind::Compare(it) = &negated.kind
                && each.position.is_some()
                && it.left.as_local() == each.position =>
        {
            window(bindings, &each.source, &it.right, |order| !it.comparison.holds(order))
        }
        Kind::Filter(each) => cut(&each.source, Cut::Filter(each)),
        Kind::Step(step) if step.axis == Axis::SelfNode => cut(&step.origin, Cut::Subset),
        Kind::Step(step) => cut(&step.origin, Cut::Step(step)),
        Kind::ItemAt(it) => item_at(bindings, &it[0], Linear::of(bindings, &it[1])),
        Kind::LastItem(items) => item_at(bindings, items, Linear::size_of(bindings, items)),
        Kind::Window(it) => window(bindings, &it.right, &it.left, |order| it.comparison.holds(order.reverse())),
        Kind::CallValue(it) if let [key] = it.arguments.as_slice() => cut(&it.function, Cut::Members(Some(key))),
        Kind::CallBuiltin(call) => of_built_in(bindings, call),
        _ => None,
    })
}

fn of_built_in<'a>(bindings: &Bindings<'a>, call: &'a BuiltinCall) -> Option<Vec<Part<'a>>> {
    use Intrinsic::*;
    let (whole, number) =
        (call.arguments.first()?, |place| call.arguments.get(place).map(|it| Linear::of(bindings, it)));
    let cut = |cut| cut_from(bindings, whole, cut);
    match (call.properties.intrinsic, call.properties.portion) {
        (Some(Union), _) => of_all(bindings, &call.arguments),
        (Some(Head), _) | (_, Some(Portion::First)) => item_at(bindings, whole, Linear::constant(1.0)),
        (Some(Tail), _) | (_, Some(Portion::Rest)) => slice(bindings, whole, Linear::constant(2.0), None),
        (Some(Subsequence | Substring), _) | (_, Some(Portion::Slice)) => slice(bindings, whole, number(1)?, number(2)),
        (Some(SubstringBefore), _) => cut(Cut::Before),
        (Some(SubstringAfter), _) => cut(Cut::After),
        (Some(Lookup | MapGet | ArrayGet), _) => cut(Cut::Members(call.arguments.get(1))),
        (_, Some(Portion::Members)) => cut(Cut::Members(None)),
        (_, Some(Portion::Pieces)) => {
            cut_from(bindings, call.arguments.iter().find(|it| it.as_constant().is_none())?, Cut::Subset)
        }
        _ if keeps_items(call) => cut(Cut::Subset),
        _ => None,
    }
}

/// Whether it gives items of its first argument.
pub fn keeps_items(call: &BuiltinCall) -> bool {
    matches!(call.properties.result, ResultType::Subset | ResultType::Permutation)
        || call.properties.portion == Some(Portion::Items)
        || call.is(Intrinsic::Restriction)
}

fn of_all<'a>(bindings: &Bindings<'a>, values: impl IntoIterator<Item = &'a Expr>) -> Option<Vec<Part<'a>>> {
    values.into_iter().map(|value| of(bindings, value)).collect::<Option<Vec<_>>>().map(|parts| parts.concat())
}

fn cut_from<'a>(bindings: &Bindings<'a>, whole: &'a Expr, cut: Cut<'a>) -> Option<Vec<Part<'a>>> {
    let mut parts = of(bindings, whole).filter(|parts| !parts.is_empty())?;
    parts.iter_mut().for_each(|part| part.cuts.push(cut.clone()));
    Some(parts)
}

/// Without a length it goes to the end.
fn slice<'a>(bindings: &Bindings<'a>, whole: &'a Expr, first: Linear, length: Option<Linear>) -> Option<Vec<Part<'a>>> {
    let size = Linear::size_of(bindings, whole);
    let length = length.unwrap_or_else(|| size.clone().plus(-1.0, &first).offset(1.0));
    cut_from(bindings, whole, Cut::Slice { first, length, size })
}

fn item_at<'a>(bindings: &Bindings<'a>, whole: &'a Expr, position: Linear) -> Option<Vec<Part<'a>>> {
    slice(bindings, whole, position, Some(Linear::constant(1.0)))
}

/// The items whose positions stand to the bound in an order that it `keeps`.
fn window<'a>(
    bindings: &Bindings<'a>,
    whole: &'a Expr,
    bound: &'a Expr,
    keeps: impl Fn(Ordering) -> bool,
) -> Option<Vec<Part<'a>>> {
    let (bound, at_bound) = (Linear::of(bindings, bound), f64::from(keeps(Ordering::Equal)));
    match (keeps(Ordering::Less), keeps(Ordering::Greater)) {
        (true, false) => slice(bindings, whole, Linear::constant(1.0), Some(bound.offset(at_bound - 1.0))),
        (false, true) => slice(bindings, whole, bound.offset(1.0 - at_bound), None),
        (false, false) => item_at(bindings, whole, bound),
        (true, true) => cut_from(bindings, whole, Cut::Subset),
    }
}

impl<'a> Part<'a> {
    fn axes(&self) -> impl Iterator<Item = Axis> {
        self.cuts.iter().filter_map(|cut| if let Cut::Step(step) = cut { Some(step.axis) } else { None })
    }

    /// How many levels below the whole its nodes lie at least; `None` if they can lie beside or above it.
    fn depth(&self) -> Option<usize> {
        self.axes().try_fold(0, |depth: usize, axis| match axis {
            Axis::Child | Axis::Attribute | Axis::Namespace | Axis::Descendant => Some(depth + 1),
            Axis::SelfNode | Axis::DescendantOrSelf => Some(depth),
            Axis::FollowingSibling | Axis::PrecedingSibling if depth > 0 => Some(depth),
            Axis::Parent => depth.checked_sub(1),
            _ => None,
        })
    }

    pub fn descends(&self) -> bool {
        self.depth().is_some_and(|depth| depth > 0)
    }

    pub fn stays_within(&self) -> bool {
        self.depth().is_some()
    }

    /// Whether it lies above or below the whole, so that the height of the tree bounds a recursion to it.
    pub fn is_vertical(&self) -> bool {
        self.descends() || !self.stays_within() && self.axes().all(|axis| axis == Axis::Parent || axis.climbs())
    }

    pub fn is_one_sibling(&self) -> bool {
        let is_sibling = |axis| matches!(axis, Axis::FollowingSibling | Axis::PrecedingSibling);
        self.is_one() && !self.stays_within() && self.axes().all(is_sibling)
    }

    /// Whether it has several nodes of which one, taken as the whole, would lead to another.
    pub fn nests(&self) -> bool {
        let is_far = |axis: Axis| {
            matches!(axis, Axis::Descendant | Axis::DescendantOrSelf) || axis.reaches_far() && !self.stays_within()
        };
        let mut since_one = self.cuts.iter().rev().take_while(|cut| !cut.picks_one());
        since_one.any(|cut| matches!(cut, Cut::Step(step) if is_far(step.axis)))
    }

    /// Whether it is one item, given that the whole is.
    pub fn is_one(&self) -> bool {
        self.cuts.last().is_some_and(|cut| cut.picks_one() || matches!(cut, Cut::Step(it) if it.axis == Axis::Parent))
    }

    /// Whether it is the whole with only a little left out.
    pub fn is_remainder(&self) -> bool {
        self.cuts.iter().all(|cut| match cut {
            Cut::Slice { length, size, .. } => length.is_below(size),
            _ => matches!(cut, Cut::After | Cut::Subset),
        })
    }

    /// Whether it is shorter than the whole by a fraction of that.
    pub fn is_fraction(&self) -> bool {
        self.cuts.iter().any(|cut| {
            let Cut::Slice { length, size, .. } = cut else { return false };
            size.terms.iter().any(|(size, _)| is_proper(length.coefficient(*size)))
        })
    }

    /// Whether the turns of a loop, which binds `item`, get parts that have nothing in common.
    pub fn differs_with(&self, bindings: &Bindings<'a>, item: Variable) -> bool {
        let follows_item = |number: &Linear| number.coefficient(Unknown::Value(item)) != 0.0;
        let differs = |cut: &Cut<'a>| match cut {
            Cut::Each(own) => *own == item,
            Cut::Members(Some(key)) => bindings.resolved(key).as_local() == Some(item),
            Cut::Slice { first, length, .. } => follows_item(first) && !follows_item(length),
            Cut::Filter(each) => each.conditions().iter().any(|condition| {
                matches!(&condition.kind, Kind::Compare(it) if it.comparison == Comparison::Equal)
                    && condition.reads(item)
            }),
            _ => false,
        };
        self.is_separable() && self.cuts.iter().any(differs)
    }

    /// Whether its items, each taken as a whole, have nothing in common.
    pub fn is_separable(&self) -> bool {
        self.stays_within() && !self.nests()
    }

    /// Whether the two have nothing in common.
    pub fn is_apart_from(&self, other: &Self, comparer: Comparer<'_, 'a>) -> bool {
        let [these, those] = [self, other].map(|part| part.cuts.iter().filter(|cut| !matches!(cut, Cut::Each(_))));
        self.whole == other.whole
            && these.zip(those).any(|(a, b)| a.is_apart_from(b, comparer) || b.is_apart_from(a, comparer))
    }
}

impl<'a> Cut<'a> {
    fn picks_one(&self) -> bool {
        matches!(self, Self::Slice { length, .. } if length.as_constant() == Some(1.0))
    }

    /// Given that they are made in the same value. It need only be true one way round.
    fn is_apart_from(&self, other: &Self, comparer: Comparer<'_, 'a>) -> bool {
        match (self, other) {
            (Self::Step(a), Self::Step(b)) => match (a.axis, b.axis) {
                (Axis::Child, Axis::Child) => !overlap(&a.test, &b.test),
                (Axis::Child | Axis::Attribute, axis) => {
                    axis.is_sideways() || axis == Axis::Attribute && a.axis != axis
                }
                _ => false,
            },
            (Self::Members(Some(a)), Self::Members(Some(b))) => comparer.are_different_constants(a, b),
            (Self::Slice { first, length, .. }, Self::Slice { first: next, .. }) => {
                first.clone().plus(1.0, length).offset(-1.0).is_below(next)
            }
            (Self::Filter(a), Self::Filter(b)) => comparer.identifying(a, b).are_exclusive(&a.body, &b.body),
            (Self::Before, Self::After) => true,
            _ => false,
        }
    }
}

pub fn are_one(parts: Option<&[Part]>) -> bool {
    matches!(parts, Some([only]) if only.is_one())
}

/// One that is nearly 1, like a rate of interest, shrinks too slowly to count.
pub fn is_proper(fraction: f64) -> bool {
    0.0 < fraction && fraction <= 0.8
}
