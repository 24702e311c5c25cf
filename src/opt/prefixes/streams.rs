//! Forms that take an operand whole, where only the first few of their own items are read.
//!
//! A slice or a conversion has its operand cut off. A loop over the results of another moves into that one's body.

use smallvec::SmallVec;

use super::{Wanted, converts_each_item, is_producer, limit, limit_by, takes_few};
use crate::ir::{Draft, Expr, Intrinsic, Kind, Loop, StaticType};
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::{AtomicType, Occurrence, TypeSet, stack};
use crate::opt::purity::is_copyable;

/// Works on the routines from `first` onwards.
pub fn run(draft: &mut Draft, first: usize) {
    for place in first..draft.program.routines.len() {
        let mut body = draft.program.routines[place].body.take();
        visit(draft, &mut body, Wanted::All);
        draft.program.routines[place].body = body;
    }
}

fn visit(draft: &mut Draft, expr: &mut Expr, wanted: Wanted) {
    if matches!(expr.kind, Kind::Constant(_) | Kind::Local(_) | Kind::Global(_)) {
        return;
    }
    if wanted == Wanted::All && !takes_few(expr) || draft.has_effects(expr) {
        return expr.for_each_operand(|operand| visit(draft, operand, Wanted::All));
    }
    if wanted == Wanted::Some {
        convert_in_loop(draft, expr);
    }
    while wanted.may_stop() && nest_loops(draft, expr) {}
    limit_subsequence(expr);
    let takes_whole = match &expr.kind {
        Kind::Window(window) => {
            !matches!(window.comparison, Comparison::Equal | Comparison::Greater | Comparison::GreaterOrEqual)
        }
        kind => matches!(kind, Kind::Convert(_) | Kind::CallBuiltin(_)),
    };
    let count = expr.operands().len();
    let demands = SmallVec::<[_; 6]>::from_iter((0..count).map(|place| wanted.of_operand(expr, place)));
    for (operand, wanted) in expr.operands_mut().into_iter().zip(demands) {
        if let (true, Wanted::First(count)) = (takes_whole, wanted)
            && is_producer(operand)
        {
            limit(operand, count);
        }
        stack::guarded(|| visit(draft, operand, wanted));
    }
}

/// `subsequence($a, $start, $length)` needs nothing beyond `$start + $length`.
fn limit_subsequence(expr: &mut Expr) {
    if let Kind::CallBuiltin(call) = &mut expr.kind
        && let (true, [items, start, length]) = (call.is(Intrinsic::Subsequence), &mut call.arguments[..])
        && start.as_constant().and(length.as_constant()).is_none()
        && is_producer(items)
        && is_copyable(start)
        && is_copyable(length)
    {
        let mut end = start.clone().arithmetic(Arithmetic::Add, length.clone(), false, expr.span);
        // Only if both are rounded up can the last position be as high as that.
        if is_whole(start) || is_whole(length) {
            end = end.arithmetic(Arithmetic::Subtract, Expr::constant(0.5, expr.span), false, expr.span);
        }
        end.inferred = StaticType::one(TypeSet::exactly(AtomicType::Double));
        limit_by(items, end);
    }
}

fn is_whole(number: &Expr) -> bool {
    let constant = number.as_constant().and_then(|it| it.as_double());
    number.unconverted().inferred == StaticType::INTEGER || constant.is_some_and(|it| it.fract() == 0.0)
}

/// A conversion of the items that a loop makes becomes a loop over them.
fn convert_in_loop(draft: &mut Draft, expr: &mut Expr) {
    if converts_each_item(expr)
        && let Kind::Convert(convert) = &mut expr.kind
        && convert.check.required.occurrence == Occurrence::Any
        && matches!(convert.value.kind, Kind::For(_) | Kind::Filter(_))
    {
        let (item, span, source) = (draft.variable(), expr.span, convert.value.take());
        convert.value = Expr::local(item, span);
        convert.value.inferred = source.inferred.item();
        expr.wrap(|mut body| {
            body.inferred = body.inferred.item();
            Expr::new(Kind::For(Box::new(Loop::binding(source, item, body))), span)
        });
    }
}

/// `(a ! b)[c]` becomes `a ! b[c]`, and `(a ! b) ! c` becomes `a ! (b ! c)`. Tells whether it did.
fn nest_loops(draft: &mut Draft, expr: &mut Expr) -> bool {
    let outer = match &mut expr.kind {
        Kind::For(each) if each.position.or(each.size).is_none() => each,
        Kind::Filter(each) if each.ignores_positions() => each,
        _ => return false,
    };
    convert_in_loop(draft, &mut outer.source);
    while stack::guarded(|| nest_loops(draft, &mut outer.source)) {}
    // The body of a join must stay as it is.
    let Kind::For(inner) = &mut outer.source.kind else { return false };
    if !inner.joins.is_empty() {
        return false;
    }
    let results = inner.body.take();
    let mut nested = std::mem::replace(&mut outer.source, results);
    // What the inner loop makes is new each time, and so is never indexed.
    outer.joins.clear();
    expr.wrap(|outer| {
        if let Kind::For(inner) = &mut nested.kind {
            inner.body = outer;
        }
        nested
    });
    true
}
