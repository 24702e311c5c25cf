//! Finds the costly expressions that keep giving the same value, and hoists them: has that value cached.
//!
//! Each still runs when it is first reached, so no error is invented. Only pure ones qualify, so no
//! new node is shared.

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::{joins, purity};
use crate::ir::{CompareStyle, Draft, Evaluation, Expr, Hoisted, Intrinsic, Kind, Let, Reach, StaticType, Variable};
use crate::model::atomic::Comparison;
use crate::model::tree::Axis;
use crate::model::{TypeSet, stack};

/// An expression with more variables counts as impure, which keeps the pass linear.
const MOST_READS: usize = 32;

/// A value is cached by no more variables than this.
const MOST_INPUTS: usize = 4;

/// A variable that a value depends on, and which part of the node in it counts.
#[derive(Clone, Copy)]
struct Anchor {
    variable: Variable,
    reach: Reach,
}

/// What the value of a pure expression depends on, and what it takes to compute it.
#[derive(Clone, Default)]
struct Needs {
    reads: SmallVec<[Anchor; 2]>,
    cost: Cost,
    /// Whether it walks along siblings or the whole document from some node.
    goes_sideways: bool,
}

#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Cost {
    #[default]
    Slight,
    /// More than reading a variable, but no more than a look into a table.
    Moderate,
    High,
}

/// For how long a value stays the same, the longest first.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Life {
    Run,
    Tree(Variable),
    /// One run of the loop that lies within so many others.
    Loop(usize),
    Siblings(Variable),
    Moment,
}

struct Finder<'draft> {
    draft: &'draft mut Draft,
    /// Within how many loops each variable is bound, if any.
    depths: FxHashMap<Variable, usize>,
    /// For each loop around the expression at hand, the values that stay the same while it runs.
    loops: Vec<Vec<(Variable, Expr)>>,
}

pub fn run(draft: &mut Draft, first: usize) {
    let mut finder = Finder { draft, depths: FxHashMap::default(), loops: Vec::new() };
    for place in first..finder.draft.program.routines.len() {
        let mut body = finder.draft.program.routines[place].body.take();
        finder.depths.clear();
        finder.visit_repeated(&mut body);
        finder.draft.program.routines[place].body = body;
    }
}

impl Needs {
    fn add(&mut self, other: Self) {
        for read in other.reads {
            match self.reads.iter_mut().find(|known| known.variable == read.variable) {
                Some(known) => known.reach = known.reach.min(read.reach),
                None => self.reads.push(read),
            }
        }
        self.cost = self.cost.max(other.cost);
        self.goes_sideways |= other.goes_sideways;
    }
}

impl Finder<'_> {
    /// `None` if the expression is not pure. Its consumer `may_stop` before the last item.
    fn visit(&mut self, expr: &mut Expr, may_stop: bool) -> Option<Needs> {
        match expr.kind {
            Kind::Constant(_) | Kind::Global(_) => Some(Needs::default()),
            _ if let Some(anchor) = anchor(expr) => Some(Needs { reads: smallvec![anchor], ..Needs::default() }),
            _ => stack::guarded(|| self.visit_form(expr, may_stop)),
        }
    }

    /// Visits the body of a routine or a loop.
    fn visit_repeated(&mut self, body: &mut Expr) -> Option<Needs> {
        let needs = self.visit(body, false)?;
        self.keep(body, &needs, Life::Moment, false);
        Some(needs)
    }

    fn visit_form(&mut self, expr: &mut Expr, may_stop: bool) -> Option<Needs> {
        let is_searched = joins::mark(expr, |variable| self.depth_of(variable) >= self.loops.len());
        if let (true, Kind::For(each) | Kind::Filter(each)) = (is_searched, &mut expr.kind)
            && let Some(ancestor) = summit(&mut each.source)
        {
            // Many nodes lead to one ancestor, so what is searched is cached for that.
            let (variable, mut value) = (self.draft.variable(), Expr::empty(ancestor.span));
            ancestor.wrap(|found| {
                value = found;
                Expr::local(variable, value.span)
            });
            expr.wrap(|search| Expr::let_in(variable, value, search));
            return self.visit_form(expr, may_stop);
        }
        let body = expr.as_loop().map(|each| std::ptr::from_ref(&each.body));
        let bound = expr.bound();
        let depth = self.loops.len() + usize::from(body.is_some());
        self.depths.extend(bound.iter().filter(|_| depth > 0).map(|variable| (*variable, depth)));
        let may_stop = match expr.kind {
            Kind::Exists(_) | Kind::ItemAt(_) | Kind::Window(_) => true,
            Kind::Count(_) | Kind::LastItem(_) | Kind::CallBuiltin(_) | Kind::Compare(_) => false,
            // A loop has all of a source that it cannot walk, and an index needs all.
            Kind::For(ref each) | Kind::Filter(ref each) if !matches!(each.source.kind, Kind::Step(_)) => {
                may_stop && !is_searched && matches!(each.source.kind, Kind::For(_) | Kind::Filter(_))
            }
            _ => may_stop,
        };

        let mut whole = purity::is_pure(expr).then(|| own_needs(expr));
        let (mut invariants, mut costly) = (Vec::new(), SmallVec::<[_; 2]>::new());
        for (place, operand) in expr.operands_mut().into_iter().enumerate() {
            let needs = if body == Some(std::ptr::from_ref(operand)) {
                self.loops.push(Vec::new());
                let needs = self.visit_repeated(operand);
                invariants = self.loops.pop().unwrap_or_default();
                needs
            } else {
                let needs = self.visit(operand, may_stop);
                costly.extend(
                    needs.as_ref().filter(|needs| needs.cost > Cost::Slight).map(|needs| (place, needs.clone())),
                );
                needs
            };
            match (&mut whole, needs) {
                (Some(whole), Some(needs)) if whole.reads.len() + needs.reads.len() <= MOST_READS => whole.add(needs),
                _ => whole = None,
            }
        }
        if let Some(whole) = &mut whole {
            whole.reads.retain(|read| !bound.contains(&read.variable));
        }
        if !costly.is_empty() {
            let outer = whole.as_ref().map_or(Life::Moment, |whole| self.life(whole));
            let searched = searched_operand(expr, is_searched);
            let mut operands = expr.operands_mut();
            for (place, needs) in costly {
                let life = self.life(&needs);
                if !self.keep(operands[place], &needs, outer, may_stop)
                    && (searched, needs.cost) == (Some(place), Cost::High)
                    && needs.reads.len() <= MOST_INPUTS
                    && if needs.goes_sideways {
                        life < outer && !is_searched
                    } else {
                        life < outer || life == Life::Moment
                    }
                {
                    operands[place].wrap(|body| hoisted(self.draft.variable(), &needs.reads, body));
                }
            }
        }
        for (variable, value) in invariants.into_iter().rev() {
            let (span, evaluation) = (expr.span, Evaluation::Hoisted);
            expr.wrap(|body| Expr::new(Kind::Let(Box::new(Let { variable, value, body, evaluation })), span));
        }
        count_under_bindings(expr);
        whole
    }

    fn depth_of(&self, variable: Variable) -> usize {
        self.depths.get(&variable).copied().unwrap_or(0)
    }

    fn life(&self, needs: &Needs) -> Life {
        let depth = needs.reads.iter().map(|read| self.depth_of(read.variable)).max();
        match (&needs.reads[..], depth) {
            (_, None) => Life::Run,
            ([Anchor { variable, reach: Reach::Root }], _) => Life::Tree(*variable),
            (_, Some(depth)) if depth < self.loops.len() => Life::Loop(depth),
            ([Anchor { variable, reach: Reach::Parent }], _) => Life::Siblings(*variable),
            _ => Life::Moment,
        }
    }

    /// Hoists a value if it outlives that of the `outer` expression, and tells whether it did.
    fn keep(&mut self, expr: &mut Expr, needs: &Needs, outer: Life, may_stop: bool) -> bool {
        let may_be_endless = needs.goes_sideways || !expr.inferred.has_only(TypeSet::NODES);
        if needs.cost == Cost::Slight || (may_stop && may_be_endless && expr.inferred.allows_many()) {
            return false;
        }
        match self.life(needs) {
            life if life >= outer => return false,
            Life::Loop(depth) if needs.cost == Cost::High || !expr.inferred.allows_many() => {
                let (variable, span) = (self.draft.variable(), expr.span);
                expr.wrap(|value| {
                    self.loops[depth].push((variable, value));
                    Expr::local(variable, span)
                });
            }
            _ if needs.cost == Cost::High => expr.wrap(|body| hoisted(self.draft.variable(), &needs.reads, body)),
            _ => return false,
        }
        true
    }
}

/// `count(let $a := A return B)` becomes `let $a := A return count(B)`, so that nodes are counted as they are found.
fn count_under_bindings(mut expr: &mut Expr) {
    while let Kind::Count(counted) = &mut expr.kind
        && let Kind::Let(binding) = &mut counted.kind
    {
        let body = binding.body.take();
        let mut outer = std::mem::replace(&mut **counted, body);
        outer.inferred = expr.inferred;
        std::mem::swap(expr, &mut outer);
        let Kind::Let(binding) = &mut expr.kind else { return };
        binding.body = outer;
        expr = &mut binding.body;
    }
}

/// The operand that is searched by a varying key or position, and so is likely to be searched again.
fn searched_operand(expr: &Expr, is_join: bool) -> Option<usize> {
    match &expr.kind {
        Kind::ItemAt(operands) if operands[1].as_constant().is_none() => Some(1),
        Kind::Window(window) if window.left.as_constant().is_none() => Some(1),
        Kind::Compare(compare) if compare.comparison == Comparison::Equal && compare.style != CompareStyle::Value => {
            [&compare.left, &compare.right]
                .into_iter()
                .position(|side| side.as_local().is_none() && starts_from_list(side))
        }
        _ => (is_join || expr.as_call_of(Intrinsic::IndexOf).is_some()).then_some(0),
    }
}

/// Whether it is a path from a variable that may hold many items, such as `$rows/@id`.
fn starts_from_list(mut path: &Expr) -> bool {
    loop {
        path = match &path.kind {
            Kind::Step(step) => &step.origin,
            Kind::For(each) => &each.source,
            Kind::Convert(convert) => &convert.value,
            Kind::DocumentOrder(nodes) => nodes,
            _ => return path.as_local().is_some() && path.inferred.allows_many(),
        };
    }
}

/// Where a chain of steps turns from climbing to descending, unless that is an anchor already.
fn summit(mut path: &mut Expr) -> Option<&mut Expr> {
    loop {
        let Kind::Step(step) = &mut path.kind else { return None };
        path = &mut step.origin;
        let last = match &path.kind {
            Kind::DocumentOrder(nodes) => nodes,
            Kind::ItemAt(operands) => &operands[0],
            _ => &*path,
        };
        if matches!(&last.kind, Kind::Step(step) if step.axis.is_reverse()) {
            return anchor(path).is_none().then_some(path);
        }
    }
}

/// A variable, or the parent or the root of the node in one.
fn anchor(expr: &Expr) -> Option<Anchor> {
    let (mut node, reach) = match &expr.kind {
        Kind::Local(variable) => return Some(Anchor { variable: *variable, reach: Reach::Value }),
        Kind::Step(step) if step.axis == Axis::Parent && !step.origin.inferred.allows_many() => {
            (&step.origin, Reach::Parent)
        }
        Kind::CallBuiltin(call) if call.is(Intrinsic::Root) || call.is(Intrinsic::DocumentRoot) => {
            (call.arguments.first()?, Reach::Root)
        }
        _ => return None,
    };
    loop {
        node = match &node.kind {
            Kind::Present(operand) => operand,
            Kind::Convert(convert) => &convert.value,
            _ => return node.as_local().map(|variable| Anchor { variable, reach }),
        };
    }
}

fn own_needs(expr: &Expr) -> Needs {
    use Axis::*;
    let (is_costly, goes_sideways) = match &expr.kind {
        Kind::Step(step) => (
            step.origin.inferred.allows_many() || !matches!(step.axis, SelfNode | Parent | Attribute),
            step.axis.is_sideways(),
        ),
        Kind::For(each) | Kind::Filter(each) => (each.source.inferred.allows_many(), false),
        Kind::Convert(convert) => (atomizes_many(expr, &convert.value), false),
        Kind::CallBuiltin(call) => (purity::is_costly(call), false),
        _ => (false, false),
    };
    // Machine code computes a number sooner than it looks one up.
    let works_on_text = matches!(&expr.kind, Kind::CallBuiltin(call)
        if call.arguments.iter().any(|argument| !argument.inferred.items.intersects(TypeSet::NUMERIC)));
    let cost = if is_costly {
        Cost::High
    } else if works_on_text {
        Cost::Moderate
    } else {
        Cost::Slight
    };
    Needs { reads: SmallVec::new(), cost, goes_sideways }
}

fn atomizes_many(conversion: &Expr, value: &Expr) -> bool {
    let StaticType { items, occurrence } = conversion.inferred;
    occurrence.allows_many() && items.is_subset(TypeSet::ATOMIC) && value.inferred.items.intersects(TypeSet::NODES)
}

fn hoisted(name: Variable, reads: &[Anchor], body: Expr) -> Expr {
    let (span, reach) = (body.span, if let [only] = reads { only.reach } else { Reach::Value });
    let inputs = reads.iter().map(|read| Expr::local(read.variable, span)).collect();
    Expr::new(Kind::Hoisted(Box::new(Hoisted { name, inputs, reach, body })), span)
}
