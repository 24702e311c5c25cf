//! A required type, with the rules for meeting it and the words for failing to.

use std::fmt;

use crate::model::{Error, QName, Result, Sequence, SequenceType};

#[derive(Clone, Debug)]
pub struct Check {
    pub required: SequenceType,
    pub conversion: Conversion,
    /// The W3C code for a value of the wrong type.
    pub code: &'static str,
    pub role: Role,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Conversion {
    /// The value must match as it is.
    None,
    /// The function conversion rules.
    Function,
    /// The same in XPath 1.0 compatibility mode.
    Compatible,
    /// The same in the XSLT 1.0 dialect, where numbers are written and read in another way.
    Xpath1,
}

impl Conversion {
    /// Whether it follows XPath 1.0 in taking a sequence's first item, and in making a string or a number of anything.
    pub fn is_compatible(self) -> bool {
        matches!(self, Self::Compatible | Self::Xpath1)
    }
}

/// What the checked value is for.
#[derive(Clone, Debug)]
pub enum Role {
    /// Counted from 0.
    Argument(usize, QName),
    /// The same for a function item, which may have no name.
    ItemArgument {
        place: usize,
        name: Option<QName>,
        arity: usize,
    },
    Result(QName),
    Variable(QName),
    /// A phrase such as "the left operand of `/`".
    Other(&'static str),
}

impl Check {
    /// A check by the function conversion rules.
    pub fn new(required: SequenceType, code: &'static str, role: Role) -> Self {
        Self { required, conversion: Conversion::Function, code, role }
    }

    #[inline]
    pub fn apply(&self, value: Sequence) -> Result<Sequence> {
        match self.conversion {
            Conversion::Function => self.required.convert(value),
            Conversion::Compatible => self.required.convert_compatibly(value),
            Conversion::Xpath1 => self.required.convert_as_xpath1(value),
            Conversion::None if self.required.matches(&value) => Ok(value),
            Conversion::None => Err(self.mismatch(&value)),
        }
        .map_err(|error| self.explain(error))
    }

    /// Whether it makes a number as XPath 1.0 does.
    pub fn reads_xpath1_number(&self) -> bool {
        self.conversion == Conversion::Xpath1 && self.required.takes_one_double()
    }

    /// Whether a value that has passed `other` needs no second look.
    pub fn is_equivalent(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || (self.conversion == other.conversion && self.required == other.required)
    }

    #[cold]
    fn mismatch(&self, value: &Sequence) -> Error {
        let culprit = value.iter().take(1 << 20).find(|item| !self.required.item.matches(item));
        let found = culprit.map_or_else(|| value.describe(), |item| item.describe());
        Error::dynamic("XPTY0004", format!("expected {}, found {found}", self.required))
    }

    #[cold]
    fn explain(&self, error: Error) -> Error {
        // To XSLT, a failed cast is one more way of not having the declared type.
        let is_mismatch =
            error.code() == Some("XPTY0004") || (error.code() == Some("FORG0001") && self.code.starts_with("XTTE"));
        let error = if is_mismatch { error.with_code(self.code) } else { error };
        error.during(&self.role)
    }
}

impl fmt::Display for Role {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Argument(index, function) => write!(out, "argument {} of {function}()", index + 1),
            Self::ItemArgument { place, name: Some(name), arity } => {
                write!(out, "argument {} of the function {name}#{arity}", place + 1)
            }
            Self::ItemArgument { place, arity, .. } => {
                write!(out, "argument {} of an anonymous function of arity {arity}", place + 1)
            }
            Self::Result(name) => write!(out, "the result of {name}"),
            Self::Variable(name) => write!(out, "the value of ${name}"),
            Self::Other(phrase) => out.write_str(phrase),
        }
    }
}
