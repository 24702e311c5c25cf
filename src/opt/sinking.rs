//! Moves each variable's binding into the innermost branch that holds all its uses, and drops one that has none.
//!
//! It is the cheapest kind of laziness, and the only one that can turn a bound call into a tail call: authors who know
//! a lazy processor bind the recursive call first, and test for the base case after.
//!
//! A path along a far-reaching axis that is read only once goes all the way to its reader, which may need few of its nodes.

use rustc_hash::{FxHashMap, FxHashSet};

use crate::ir::{Expr, Kind, Variable};
use crate::model::stack;

/// A branch is known by its address.
type Branch = usize;

/// A part of a routine that runs only on some condition, or that no binding may enter.
struct Region {
    parent: usize,
    depth: u32,
    /// `None` for the inside of a loop, a function, a `Try` or a `Bind`, where a value would not mean or cost the same.
    branch: Option<Branch>,
}

#[derive(Default)]
struct Sinker {
    regions: Vec<Region>,
    /// The innermost region that holds all the uses seen so far, and whether there has been only one.
    used_in: FxHashMap<Variable, (usize, bool)>,
    /// The paths that take the place of their variable, from when its binding has been passed.
    substitutes: FxHashMap<Variable, Option<Expr>>,
    unused: FxHashSet<Variable>,
    destinations: FxHashMap<Variable, Branch>,
    on_their_way: FxHashMap<Branch, Vec<(Variable, Expr)>>,
}

pub fn sink(body: &mut Expr) {
    let mut sinker = Sinker::default();
    sinker.regions.push(Region { parent: 0, depth: 0, branch: None });
    sinker.survey(body, 0);
    if !sinker.destinations.is_empty() || !sinker.unused.is_empty() || !sinker.substitutes.is_empty() {
        sinker.carry(body);
    }
}

/// Whether all operands but the first are branches.
fn has_branches(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::If(_) | Kind::And(_) | Kind::Or(_))
}

/// Whether it is a path whose first step is along such an axis.
fn reaches_far(mut path: &Expr) -> bool {
    loop {
        path = match &path.kind {
            Kind::Step(step) => return step.axis.reaches_far(),
            Kind::For(each) | Kind::Filter(each) => &each.source,
            Kind::Convert(convert) => &convert.value,
            Kind::DocumentOrder(nodes) => nodes,
            _ => return false,
        };
    }
}

impl Sinker {
    fn open(&mut self, parent: usize, branch: Option<Branch>) -> usize {
        self.regions.push(Region { parent, depth: self.regions[parent].depth + 1, branch });
        self.regions.len() - 1
    }

    fn common(&self, mut one: usize, mut other: usize) -> usize {
        while one != other {
            if self.regions[one].depth < self.regions[other].depth {
                std::mem::swap(&mut one, &mut other);
            }
            one = self.regions[one].parent;
        }
        one
    }

    fn survey(&mut self, expr: &Expr, region: usize) {
        match &expr.kind {
            Kind::Constant(_) => {}
            Kind::Local(variable) => {
                let earlier = self.used_in.get(variable).map(|(earlier, _)| self.common(*earlier, region));
                self.used_in.insert(*variable, (earlier.unwrap_or(region), earlier.is_none()));
            }
            _ => stack::guarded(|| self.survey_operands(expr, region)),
        }
    }

    fn survey_operands(&mut self, expr: &Expr, mut region: usize) {
        match &expr.kind {
            _ if has_branches(expr) => {
                for (place, operand) in expr.operands().into_iter().enumerate() {
                    let inner = if place == 0 { region } else { self.open(region, Some(operand.address())) };
                    self.survey(operand, inner);
                }
                return;
            }
            Kind::Let(binding) => {
                self.survey(&binding.body, region);
                let Some((used_in, is_read_once)) = self.used_in.remove(&binding.variable) else {
                    self.unused.insert(binding.variable);
                    return;
                };
                let destination = self.destination(used_in, region);
                if is_read_once && destination == used_in && reaches_far(&binding.value) {
                    self.substitutes.insert(binding.variable, None);
                } else if let Some(branch) = self.regions[destination].branch.filter(|_| destination != region) {
                    self.destinations.insert(binding.variable, branch);
                }
                return self.survey(&binding.value, destination);
            }
            Kind::For(each) | Kind::Filter(each) => {
                let inner = self.open(region, None);
                self.survey(&each.body, inner);
                return self.survey(&each.source, region);
            }
            Kind::Iterate(_) | Kind::Lambda(_) | Kind::Try(_) | Kind::Bind(_) | Kind::ResultDocument(_) => {
                region = self.open(region, None);
            }
            _ => {}
        }
        expr.look_at_operands(|operand| self.survey(operand, region));
    }

    /// The innermost region round the uses that a binding may enter.
    fn destination(&self, used_in: usize, home: usize) -> usize {
        let (mut destination, mut region) = (used_in, used_in);
        while region != home {
            let Region { parent, branch, .. } = self.regions[region];
            (destination, region) = (if branch.is_some() { destination } else { parent }, parent);
        }
        destination
    }

    fn carry(&mut self, expr: &mut Expr) {
        while let Kind::Let(binding) = &mut expr.kind {
            match self.destinations.remove(&binding.variable) {
                Some(branch) => {
                    self.on_their_way.entry(branch).or_default().push((binding.variable, binding.value.take()))
                }
                None if self.unused.contains(&binding.variable) => {}
                None if let Some(path) = self.substitutes.get_mut(&binding.variable) => {
                    *path = Some(binding.value.take());
                }
                None => break,
            }
            *expr = binding.body.take();
        }
        if let Some(Some(path)) = expr.as_local().and_then(|variable| self.substitutes.remove(&variable)) {
            *expr = path;
        }
        if has_branches(expr) {
            for branch in expr.operands_mut().into_iter().skip(1) {
                for (variable, value) in self.on_their_way.remove(&branch.address()).into_iter().flatten().rev() {
                    *branch = Expr::let_in(variable, value, branch.take());
                }
            }
        }
        expr.for_each_operand(|operand| self.carry(operand));
    }
}
