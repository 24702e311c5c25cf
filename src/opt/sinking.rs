//! Moves each variable's binding into the innermost branch that holds all its uses, and drops one that has none.
//!
//! It is the cheapest kind of laziness, and the only one that can turn a bound call into a tail call: authors who know
//! a lazy processor bind the recursive call first, and test for the base case after.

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
    /// The innermost region that holds all the uses seen so far.
    used_in: FxHashMap<Variable, usize>,
    unused: FxHashSet<Variable>,
    destinations: FxHashMap<Variable, Branch>,
    on_their_way: FxHashMap<Branch, Vec<(Variable, Expr)>>,
}

pub fn sink(body: &mut Expr) {
    let mut sinker = Sinker::default();
    sinker.regions.push(Region { parent: 0, depth: 0, branch: None });
    sinker.survey(body, 0);
    if !sinker.destinations.is_empty() || !sinker.unused.is_empty() {
        sinker.carry(body);
    }
}

/// Whether all operands but the first are branches.
fn has_branches(expr: &Expr) -> bool {
    matches!(expr.kind, Kind::If(_) | Kind::And(_) | Kind::Or(_))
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
                let all = self.used_in.get(variable).map_or(region, |earlier| self.common(*earlier, region));
                self.used_in.insert(*variable, all);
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
                if !self.used_in.contains_key(&binding.variable) {
                    self.unused.insert(binding.variable);
                    return;
                }
                let destination = self.destination(binding.variable, region);
                return self.survey(&binding.value, destination);
            }
            Kind::For(_)
            | Kind::Filter(_)
            | Kind::Iterate(_)
            | Kind::Lambda(_)
            | Kind::Try(_)
            | Kind::Bind(_)
            | Kind::ResultDocument(_) => {
                region = self.open(region, None);
            }
            _ => {}
        }
        expr.operands().into_iter().for_each(|operand| self.survey(operand, region));
    }

    fn destination(&mut self, variable: Variable, home: usize) -> usize {
        let mut destination = self.used_in.remove(&variable).unwrap_or(home);
        let mut region = destination;
        while region != home {
            let Region { parent, branch, .. } = self.regions[region];
            (destination, region) = (if branch.is_some() { destination } else { parent }, parent);
        }
        if let Some(branch) = self.regions[destination].branch.filter(|_| destination != home) {
            self.destinations.insert(variable, branch);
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
                None => break,
            }
            *expr = binding.body.take();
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
