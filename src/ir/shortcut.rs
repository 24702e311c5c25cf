//! The commonest small expressions, in a form that their parent can evaluate without a call.

use super::{Compare, Expr, Kind, Variable};
use crate::model::TypeSet;
use crate::model::atomic::{Arithmetic, Comparison};
use crate::model::tree::Axis;

/// A longer path has no shortcut, since following one takes stack.
const LONGEST_PATH: u8 = 8;

/// What an expression gives while its variables hold plain integers, or single nodes. Otherwise its `Kind` decides.
#[derive(Clone, Copy)]
#[repr(u8)]
pub enum Shortcut {
    None,
    /// `$i`, `$i + 1` or `$i - 1`.
    Offset(Variable, i32),
    Constant(i32),
    /// `$i = 0`.
    CompareToConstant(Comparison, Variable, i32),
    /// `$i < $j`.
    CompareVariables(Comparison, Variable, Variable),
    /// So many steps from a variable, each of which is likely to find one node near the last.
    Path(u8),
    /// `=` or `!=` between such a path and another, a variable or a constant.
    CompareTexts,
}

impl Shortcut {
    /// The shortcut of an expression whose operands have theirs.
    pub fn of(expr: &Expr) -> Self {
        match &expr.kind {
            Kind::Local { .. } if expr.inferred.has_only(TypeSet::NODES) => Self::Path(0),
            Kind::Step(step) if matches!(step.axis, Axis::Child | Axis::Attribute | Axis::Parent | Axis::SelfNode) => {
                Self::of_step(expr)
            }
            Kind::ItemAt(operands) if matches!(operands[1].shortcut, Self::Constant(_) | Self::Offset(..)) => {
                Self::of_step(&operands[0])
            }
            Kind::LastItem(operand) => Self::of_step(operand),
            Kind::Compare(compare) if compares_texts(compare) => Self::CompareTexts,
            Kind::Local { variable, .. } => Self::Offset(*variable, 0),
            Kind::Constant(value) => {
                value.as_integer().and_then(|integer| integer.try_into().ok()).map_or(Self::None, Self::Constant)
            }
            Kind::Arithmetic(chain) if let [(operator, right)] = &chain.rest[..] => {
                match (chain.first.shortcut, operator, right.shortcut) {
                    (Self::Offset(variable, 0), Arithmetic::Add, Self::Constant(step))
                    | (Self::Constant(step), Arithmetic::Add, Self::Offset(variable, 0)) => {
                        Self::Offset(variable, step)
                    }
                    (Self::Offset(variable, 0), Arithmetic::Subtract, Self::Constant(step @ 0..)) => {
                        Self::Offset(variable, -step)
                    }
                    _ => Self::None,
                }
            }
            Kind::Compare(compare) => match (compare.left.shortcut, compare.right.shortcut) {
                (Self::Offset(left, 0), Self::Constant(right)) => {
                    Self::CompareToConstant(compare.comparison, left, right)
                }
                (Self::Offset(left, 0), Self::Offset(right, 0)) => {
                    Self::CompareVariables(compare.comparison, left, right)
                }
                _ => Self::None,
            },
            _ => Self::None,
        }
    }

    fn of_step(expr: &Expr) -> Self {
        let Kind::Step(step) = &expr.kind else { return Self::None };
        match step.origin.shortcut {
            Self::Path(steps @ ..LONGEST_PATH) => Self::Path(steps + 1),
            _ if step.origin.as_local().is_some() => Self::Path(1),
            _ => Self::None,
        }
    }
}

fn compares_texts(Compare { left, comparison, right, .. }: &Compare) -> bool {
    let is_path = |side: &Expr| matches!(side.shortcut, Shortcut::Path(_));
    let may_be_text = |side: &Expr| {
        let is_leaf = matches!(side.kind, Kind::Local { .. } | Kind::Constant(_));
        is_path(side) || (is_leaf && !side.inferred.has_only(TypeSet::NUMERIC))
    };
    matches!(comparison, Comparison::Equal | Comparison::NotEqual)
        && ((is_path(left) && may_be_text(right)) || (is_path(right) && may_be_text(left)))
}
