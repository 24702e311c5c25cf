//! Comparisons of numbers, texts and booleans, and of short lists of them.

use std::mem::ManuallyDrop;

use super::decide;
use super::numbers::as_small_decimal;
use crate::eval::Frame;
use crate::ir::CompareStyle;
use crate::model::atomic::{Comparison, Decimal, double_in, read_xpath1};
use crate::model::tree::NodeRef;
use crate::model::{Atomic, Item, Sequence};
use crate::plan::Operand;
use crate::runtime::index::WORTH_INDEXING;

/// An item, as far as a comparison looks at it.
#[derive(Clone, Copy)]
pub enum Comparable<'a> {
    Integer(i64),
    Double(f64),
    Decimal(&'a Decimal),
    /// As UTF-8.
    String(&'a [u8]),
    Untyped(&'a [u8]),
}

impl<'a> Comparable<'a> {
    #[inline(always)]
    pub fn at(value: &'a Sequence, index: usize) -> Option<Self> {
        match value.item_at(index) {
            Some(Item::Atomic(Atomic::String(text))) => Some(Self::String(text.as_bytes())),
            Some(Item::Node(node)) => node.borrowed().map(Self::of_node),
            Some(Item::Atomic(other)) => Self::of_other(other),
            _ => value.integer_at(index).map(Self::Integer),
        }
    }

    #[inline]
    fn of_other(value: &'a Atomic) -> Option<Self> {
        match value {
            Atomic::Integer(integer) => Some(Self::Integer(*integer)),
            Atomic::Double(double) => Some(Self::Double(*double)),
            Atomic::Untyped(text) => Some(Self::Untyped(text.as_bytes())),
            Atomic::Decimal(decimal) => Some(Self::Decimal(decimal)),
            Atomic::DerivedString(_, text) => Some(Self::String(text.as_bytes())),
            _ => None,
        }
    }

    #[inline(always)]
    pub fn of_node(node: NodeRef<'a>) -> Self {
        let text = node.as_bytes();
        if node.is_untyped() { Self::Untyped(text) } else { Self::String(text) }
    }

    /// `None` where the comparison might fail.
    #[inline(always)]
    pub fn holds(self, comparison: Comparison, style: CompareStyle, other: Self) -> Option<bool> {
        match (self, other) {
            (Self::String(left) | Self::Untyped(left), Self::String(right) | Self::Untyped(right))
                if !comparison.is_ordering() =>
            {
                Some((left == right) == (comparison == Comparison::Equal))
            }
            _ => self.holds_by_order(comparison, style, other),
        }
    }

    #[inline(never)]
    fn holds_by_order(self, comparison: Comparison, style: CompareStyle, other: Self) -> Option<bool> {
        let order = match (self, other) {
            _ if style.is_compatible() => None,
            (Self::Integer(left), Self::Integer(right)) => Some(left.cmp(&right)),
            (Self::String(left) | Self::Untyped(left), Self::String(right) | Self::Untyped(right)) => {
                Some(left.cmp(right))
            }
            (Self::Decimal(left), Self::Decimal(right)) => Some(left.cmp(right)),
            (Self::Decimal(left), Self::Integer(right)) => Some(left.cmp(&right.into())),
            (Self::Integer(left), Self::Decimal(right)) => Some(Decimal::from(left).cmp(right)),
            _ => None,
        };
        match order {
            Some(order) => Some(comparison.holds(order)),
            None => Some(comparison.on_doubles(self.to_double(style)?, other.to_double(style)?)),
        }
    }

    #[inline(always)]
    fn to_double(self, style: CompareStyle) -> Option<f64> {
        match (self, style) {
            (Self::Integer(integer), _) => Some(integer as f64),
            (Self::Double(double), _) => Some(double),
            (Self::Decimal(decimal), _) => Some(decimal.to_f64()),
            (Self::String(text) | Self::Untyped(text), CompareStyle::Compatible) => {
                Some(double_in(text).unwrap_or(f64::NAN))
            }
            (Self::String(text) | Self::Untyped(text), CompareStyle::Xpath1) => Some(read_xpath1(text)),
            (Self::Untyped(text), CompareStyle::General) => double_in(text),
            _ => None,
        }
    }
}

/// Beyond this, not every integer is a double, which matters in compatibility mode.
#[inline(always)]
fn is_exact(integer: i64, style: CompareStyle) -> bool {
    !style.is_compatible() || integer.unsigned_abs() < 1 << 53
}

#[inline(always)]
pub fn with_integer(
    frame: &mut Frame<'_>,
    value: Operand,
    comparison: Comparison,
    style: CompareStyle,
    integer: i64,
) -> Option<bool> {
    let left = frame.get(value);
    match (left.as_integer(), left.as_double()) {
        (Some(left), _) if is_exact(left, style) => Some(comparison.holds(left.cmp(&integer))),
        (_, Some(left)) => Some(comparison.on_doubles(left, integer as f64)),
        _ => other_with_integer(frame, value, comparison, style, integer),
    }
}

#[inline(never)]
fn other_with_integer(
    frame: &mut Frame<'_>,
    value: Operand,
    comparison: Comparison,
    style: CompareStyle,
    integer: i64,
) -> Option<bool> {
    let holds = with_others(frame.get(value), &ManuallyDrop::new(integer.into()), comparison, style)?;
    decide(frame, [value], holds)
}

#[inline(always)]
pub fn compare(
    frame: &mut Frame<'_>,
    operands: &[Operand; 2],
    comparison: Comparison,
    style: CompareStyle,
) -> Option<bool> {
    match (frame.get(operands[0]).single(), frame.get(operands[1]).single()) {
        (Some(Item::Atomic(Atomic::Integer(left))), Some(Item::Atomic(Atomic::Integer(right))))
            if is_exact(*left, style) =>
        {
            Some(comparison.holds(left.cmp(right)))
        }
        (Some(Item::Atomic(Atomic::Double(left))), Some(Item::Atomic(Atomic::Double(right)))) => {
            Some(comparison.on_doubles(*left, *right))
        }
        // Inline texts own no memory, and so need no release.
        (Some(Item::Atomic(Atomic::String(left))), Some(Item::Atomic(Atomic::String(right))))
            if left.is_inline() && right.is_inline() && !comparison.is_ordering() =>
        {
            Some((left == right) == (comparison == Comparison::Equal))
        }
        _ => compare_others(frame, operands, comparison, style),
    }
}

#[inline(never)]
pub fn is_in_range(frame: &Frame<'_>, operands: &[Operand; 3]) -> Option<bool> {
    let integer = |place: usize| frame.get(operands[place]).as_integer();
    Some((integer(1)?..=integer(2)?).contains(&integer(0)?))
}

#[inline(never)]
fn compare_others(
    frame: &mut Frame<'_>,
    operands: &[Operand; 2],
    comparison: Comparison,
    style: CompareStyle,
) -> Option<bool> {
    let (left, right) = (frame.get(operands[0]), frame.get(operands[1]));
    if let (Some(left), Some(right)) = (left.as_double(), right.as_double()) {
        return Some(comparison.on_doubles(left, right));
    }
    let holds = match (left.as_text(), right.as_text()) {
        (Some(left), Some(right)) if !comparison.is_ordering() => (left == right) == (comparison == Comparison::Equal),
        (Some(left), Some(right)) if !style.is_compatible() => comparison.holds(left.cmp(right)),
        _ => with_others(left, right, comparison, style)?,
    };
    decide(frame, *operands, holds)
}

#[inline(always)]
fn with_others(left: &Sequence, right: &Sequence, comparison: Comparison, style: CompareStyle) -> Option<bool> {
    match as_small_decimal(left).and_then(|left| left.compare(as_small_decimal(right)?)) {
        Some(order) if !style.is_compatible() => Some(comparison.holds(order)),
        _ => any_pair(left, right, comparison, style),
    }
}

#[inline(never)]
fn any_pair(left: &Sequence, right: &Sequence, comparison: Comparison, style: CompareStyle) -> Option<bool> {
    let boolean =
        |value: &Sequence| if let Item::Atomic(Atomic::Boolean(truth)) = value.single()? { Some(*truth) } else { None };
    match (boolean(left), boolean(right)) {
        (Some(left), Some(right)) => return Some(comparison.holds(left.cmp(&right))),
        (None, None) if is_scanned(left, style) && is_scanned(right, style) => {}
        _ => return None,
    }
    if let Some(text) = left.as_text().filter(|_| comparison == Comparison::Equal) {
        let mut texts = (0..right.len()).map(|index| match right.item_at(index) {
            Some(Item::Atomic(Atomic::String(other))) => Some(other == text),
            _ => None,
        });
        if let Some(is_among) = texts.find(|is_equal| *is_equal != Some(false)).unwrap_or(Some(false)) {
            return Some(is_among);
        }
    }
    for index in 0..left.len() {
        if with_any_of(Comparable::at(left, index)?, comparison, style, right)? {
            return Some(true);
        }
    }
    // An array or a map among the others might make it an error.
    (!left.is_empty() || (0..right.len()).all(|index| Comparable::at(right, index).is_some())).then_some(false)
}

/// Whether a side has as many items as the style takes, and too few for an index.
#[inline(always)]
pub fn is_scanned(side: &Sequence, style: CompareStyle) -> bool {
    side.single().is_some() || (style != CompareStyle::Value && side.len() < WORTH_INDEXING)
}

#[inline(always)]
pub fn with_any_of(
    left: Comparable<'_>,
    comparison: Comparison,
    style: CompareStyle,
    right: &Sequence,
) -> Option<bool> {
    for index in 0..right.len() {
        if left.holds(comparison, style, Comparable::at(right, index)?)? {
            return Some(true);
        }
    }
    Some(false)
}
