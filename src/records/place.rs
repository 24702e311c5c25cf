//! Where a record is in its input.

use std::fmt;

use crate::model::Node;

/// It costs nothing until it is shown. The strings name the input.
#[derive(Clone, Copy)]
pub enum Place<'a> {
    Line(usize, &'a str),
    Row(usize, Option<&'a str>),
    Element(&'a Node),
}

impl fmt::Display for Place<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Line(line, input) => write!(out, "line {line} of {input}"),
            Self::Row(row, Some(input)) => write!(out, "row {row} of {input}"),
            Self::Row(row, None) => write!(out, "row {row}"),
            Self::Element(node) => {
                node.location().map_or(Ok(()), |at| Place::Line(at.line(), &at.source.name).fmt(out))
            }
        }
    }
}
