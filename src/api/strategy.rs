//! The designs of Levenshtein distance that ship as stylesheets.

use std::fmt;
use std::str::FromStr;

use super::Input;
use crate::model::setting::STRATEGY;
use crate::model::{Error, ErrorKind, QName};

/// The namespace of the strategies' functions and parameters.
const NAMESPACE: &str = "urn:tailfold:strategy";

/// A way to compute Levenshtein distance in XSLT. All give the same answers.
///
/// Each is a stylesheet that yours can import as `tailfold:NAME.xsl`. It declares the function `NAME($from, $to)` in
/// the namespace `urn:tailfold:strategy`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// Three-way recursion. It is exponential, and refuses a pair that would need more than a billion calls.
    Naive,
    /// The same recursion with `cache="yes"`.
    Memo,
    /// One tail call a cell, with the previous and the current row as accumulators.
    Row,
    /// Nested `xsl:iterate`.
    Iterate,
    /// A fold over one string of a scan over the other.
    Fold,
    /// Keeps the whole table.
    Matrix,
    /// `fuzzy:distance`, the bit-parallel kernel.
    #[default]
    Native,
}

impl Strategy {
    /// Every strategy.
    pub fn all() -> impl Iterator<Item = Self> + Clone {
        [Self::Naive, Self::Memo, Self::Row, Self::Iterate, Self::Fold, Self::Matrix, Self::Native].into_iter()
    }

    /// Its name in lower case, which [`str::parse`] reads back.
    pub fn name(self) -> &'static str {
        match self {
            Self::Naive => "naive",
            Self::Memo => "memo",
            Self::Row => "row",
            Self::Iterate => "iterate",
            Self::Fold => "fold",
            Self::Matrix => "matrix",
            Self::Native => "native",
        }
    }

    pub(crate) fn input(self) -> Input {
        Input::uri(format!("tailfold:{self}.xsl"))
    }

    /// A stylesheet can raise only dynamic errors, but the naive strategy's refusal is a limit.
    pub(crate) fn is_refusal(error: &Error) -> bool {
        error.name() == Some(&declared("too-many-calls"))
    }

    pub(super) fn refusal_as_limit(error: Error) -> Error {
        if !Self::is_refusal(&error) {
            return error;
        }
        error.with_kind(ErrorKind::Limit).with_help(format!("choose one of those with {STRATEGY}"))
    }
}

/// A name that the strategies' stylesheets declare.
pub(super) fn declared(local: &str) -> QName {
    QName::new("strategy", NAMESPACE, local)
}

impl fmt::Display for Strategy {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.pad(self.name())
    }
}

impl FromStr for Strategy {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|strategy| strategy.name() == name).ok_or_else(|| {
            let names: Vec<_> = Self::all().map(Self::name).collect();
            Error::new(ErrorKind::Usage, format!("'{name}' is not a strategy"))
                .with_help(format!("the strategies are {}", names.join(", ")))
        })
    }
}
