//! The commonest small expressions, in a form that their parent can evaluate without a call.

use super::{Expr, Kind, Variable};
use crate::model::atomic::{Arithmetic, Comparison};

/// What an expression gives while its variables hold plain integers. When they do not, its `Kind` decides.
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
}

impl Shortcut {
    /// The shortcut of an expression whose operands have theirs.
    pub fn of(expr: &Expr) -> Self {
        match &expr.kind {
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
}
