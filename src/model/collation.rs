//! Collations: the rules by which strings are compared.

use std::borrow::Cow;
use std::cmp::Ordering;

use super::{Error, Result, Text};

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Collation {
    #[default]
    Codepoint,
    /// Code point order, with `A` to `Z` taken for `a` to `z`.
    AsciiCaseInsensitive,
}

/// Stands for a string: two keys from one collation are equal, and ordered, as their strings are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct CollationKey(Text);

impl Collation {
    pub const CODEPOINT_URI: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";
    const ASCII_CASE_INSENSITIVE_URI: &str =
        "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

    /// The collation with this absolute URI, or `FOCH0002`.
    pub fn from_uri(uri: &str) -> Result<Self> {
        match uri {
            Self::CODEPOINT_URI => Ok(Self::Codepoint),
            Self::ASCII_CASE_INSENSITIVE_URI => Ok(Self::AsciiCaseInsensitive),
            _ => Err(Error::dynamic("FOCH0002", format!("the collation {uri:?} is not supported")).with_help(format!(
                "use {} or {}",
                Self::CODEPOINT_URI,
                Self::ASCII_CASE_INSENSITIVE_URI
            ))),
        }
    }

    pub fn uri(&self) -> &str {
        match self {
            Self::Codepoint => Self::CODEPOINT_URI,
            Self::AsciiCaseInsensitive => Self::ASCII_CASE_INSENSITIVE_URI,
        }
    }

    #[inline]
    pub fn is_codepoint(&self) -> bool {
        matches!(self, Self::Codepoint)
    }

    /// UTF-8 sorts by its bytes as its code points do.
    #[inline]
    pub fn compare(&self, left: &str, right: &str) -> Ordering {
        let lower = |byte: u8| byte.to_ascii_lowercase();
        match self {
            Self::Codepoint => left.cmp(right),
            Self::AsciiCaseInsensitive => left.bytes().map(lower).cmp(right.bytes().map(lower)),
        }
    }

    #[inline]
    pub fn equals(&self, left: &str, right: &str) -> bool {
        if self.is_codepoint() { left == right } else { self.compare(left, right).is_eq() }
    }

    /// The text to search for substrings in. It has the same byte offsets as `text`.
    pub fn fold<'a>(&self, text: &'a str) -> Cow<'a, str> {
        match self {
            Self::Codepoint => Cow::Borrowed(text),
            Self::AsciiCaseInsensitive => Cow::Owned(text.to_ascii_lowercase()),
        }
    }

    pub fn key(&self, text: &Text) -> CollationKey {
        CollationKey(text.share(&self.fold(text)))
    }
}

impl CollationKey {
    /// Bytes that sort as the key does.
    pub fn as_bytes(&self) -> &[u8] {
        self.0.as_bytes()
    }
}

impl Ord for CollationKey {
    fn cmp(&self, other: &Self) -> Ordering {
        self.as_bytes().cmp(other.as_bytes())
    }
}

impl PartialOrd for CollationKey {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}
