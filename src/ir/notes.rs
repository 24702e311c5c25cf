//! What a front end knows of a program and the core language does not show. Only a check asks for it.

use super::{Span, Variable};
use crate::model::Node;

#[derive(Default)]
pub struct Notes {
    /// The local variables and parameters that an element declares.
    pub locals: Vec<(Variable, Node)>,
    /// The calls that ask what the processor has, such as `function-available`. Most have become constants.
    pub inquiries: Vec<Span>,
}
