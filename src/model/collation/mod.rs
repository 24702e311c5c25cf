//! Collations: the rules by which strings are compared.

mod alphanumeric;
#[cfg(feature = "collation")]
mod parameters;
mod saxon;
#[cfg(feature = "collation")]
mod uca;

use std::cmp::Ordering;
use std::ops::Range;
use std::sync::Arc;

use super::{Error, Result, Text, text};
use alphanumeric::Alphanumeric;

#[derive(Clone, Debug, Default, PartialEq)]
pub enum Collation {
    #[default]
    Codepoint,
    /// Code point order, with `A` to `Z` taken for `a` to `z`.
    AsciiCaseInsensitive,
    #[cfg(feature = "collation")]
    Uca(Arc<uca::Uca>),
    Alphanumeric(Arc<Alphanumeric>),
}

/// Stands for a string: two keys from one collation are equal, and ordered, as their strings are.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum CollationKey {
    Text(Text),
    Bytes(Vec<u8>),
}

/// Where in a text a substring is looked for.
#[derive(Clone, Copy, PartialEq)]
pub enum Anchoring {
    Anywhere,
    Start,
    End,
}

/// How much spaces and hyphens count.
#[derive(Clone, Copy, Debug, PartialEq)]
enum Spacing {
    Significant,
    /// Only where the letters are the same, as in Java's collators, on which Saxon's are built.
    LikeAccents,
}

impl Collation {
    pub const CODEPOINT_URI: &str = "http://www.w3.org/2005/xpath-functions/collation/codepoint";
    /// Parameters may follow, as in `?lang=sv;caseFirst=upper`.
    pub const UCA_URI: &str = "http://www.w3.org/2013/collation/UCA";
    const SAXON_URI: &str = "http://saxon.sf.net/collation";
    const ASCII_CASE_INSENSITIVE_URI: &str =
        "http://www.w3.org/2005/xpath-functions/collation/html-ascii-case-insensitive";

    /// The collation with this absolute URI, or `FOCH0002`.
    pub fn from_uri(uri: &str) -> Result<Self> {
        match uri.split_once('?').unwrap_or((uri, "")) {
            _ if uri == Self::CODEPOINT_URI => Ok(Self::Codepoint),
            _ if uri == Self::ASCII_CASE_INSENSITIVE_URI => Ok(Self::AsciiCaseInsensitive),
            (Self::UCA_URI, query) => Self::uca(uri, query, Spacing::Significant),
            (Self::SAXON_URI, query) => Self::saxon(uri, query),
            _ => Err(unsupported(uri).with_help(format!(
                "use {}, {} or {}",
                Self::UCA_URI,
                Self::CODEPOINT_URI,
                Self::ASCII_CASE_INSENSITIVE_URI
            ))),
        }
    }

    #[cfg(feature = "collation")]
    fn uca(uri: &str, query: &str, spacing: Spacing) -> Result<Self> {
        Ok(Self::Uca(uca::Uca::new(uri, query, spacing)?.into()))
    }

    #[cfg(not(feature = "collation"))]
    fn uca(uri: &str, _: &str, _: Spacing) -> Result<Self> {
        Err(unsupported(uri).with_help("build Tailfold with its feature `collation`"))
    }

    fn saxon(uri: &str, query: &str) -> Result<Self> {
        let saxon::Request { uca, is_alphanumeric } =
            saxon::Request::parse(query).map_err(|unmet| unsupported(uri).with_help(format!("leave out {unmet}")))?;
        let words = uca.map_or(Ok(Self::Codepoint), |query| Self::uca(uri, &query, Spacing::LikeAccents))?;
        Ok(if is_alphanumeric { Self::Alphanumeric(Alphanumeric { uri: uri.into(), words }.into()) } else { words })
    }

    pub fn uri(&self) -> &str {
        match self {
            Self::Codepoint => Self::CODEPOINT_URI,
            Self::AsciiCaseInsensitive => Self::ASCII_CASE_INSENSITIVE_URI,
            #[cfg(feature = "collation")]
            Self::Uca(uca) => &uca.uri,
            Self::Alphanumeric(order) => &order.uri,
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
            #[cfg(feature = "collation")]
            Self::Uca(uca) => uca.compare(left, right),
            Self::Alphanumeric(order) => order.key(left).cmp(&order.key(right)),
        }
    }

    #[inline]
    pub fn equals(&self, left: &str, right: &str) -> bool {
        if self.is_codepoint() { left == right } else { self.compare(left, right).is_eq() }
    }

    /// As `compare`, without reading short texts as strings.
    #[inline]
    pub fn compare_texts(&self, left: &Text, right: &Text) -> Ordering {
        if self.is_codepoint() { left.cmp(right) } else { self.compare(left, right) }
    }

    /// The same for `equals`.
    #[inline]
    pub fn equal_texts(&self, left: &Text, right: &Text) -> bool {
        if self.is_codepoint() { left == right } else { self.compare(left, right).is_eq() }
    }

    /// The same for `find`.
    #[inline]
    pub fn find_in_text(
        &self,
        text: &Text,
        part: &Text,
        place: Anchoring,
        tick: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Option<Range<usize>>> {
        if self.is_codepoint() {
            Ok(place.find(text.as_bytes(), part.as_bytes()))
        } else {
            self.find(text, part, place, tick)
        }
    }

    /// The bytes of the first occurrence of `part` at `place`. A slow search calls `tick` as it goes.
    #[cfg_attr(not(feature = "collation"), expect(unused_variables))]
    pub fn find(
        &self,
        text: &str,
        part: &str,
        place: Anchoring,
        tick: &mut dyn FnMut() -> Result<()>,
    ) -> Result<Option<Range<usize>>> {
        match self {
            Self::Codepoint => Ok(place.find(text.as_bytes(), part.as_bytes())),
            Self::AsciiCaseInsensitive => {
                Ok(place.find(&text.as_bytes().to_ascii_lowercase(), &part.as_bytes().to_ascii_lowercase()))
            }
            #[cfg(feature = "collation")]
            Self::Uca(uca) => uca.find(text, part, place, tick),
            Self::Alphanumeric(_) => {
                Err(Error::dynamic("FOCH0004", "an alphanumeric collation cannot find substrings"))
            }
        }
    }

    pub fn key(&self, text: &Text) -> CollationKey {
        match self {
            Self::Codepoint => CollationKey::Text(text.clone()),
            Self::AsciiCaseInsensitive => CollationKey::Bytes(text.as_bytes().to_ascii_lowercase()),
            #[cfg(feature = "collation")]
            Self::Uca(uca) => CollationKey::Bytes(uca.key(text)),
            Self::Alphanumeric(order) => CollationKey::Bytes(order.key(text)),
        }
    }
}

fn unsupported(uri: &str) -> Error {
    Error::dynamic("FOCH0002", format!("the collation {uri:?} is not supported"))
}

impl Anchoring {
    /// The bytes of the first occurrence of `part`, by code point.
    #[inline(always)]
    pub fn find(self, text: &[u8], part: &[u8]) -> Option<Range<usize>> {
        let start = match self {
            Self::Start if part.len() < 2 || text.first() != part.first() => {
                (part.is_empty() || text.first() == part.first()).then_some(0)
            }
            Self::Start => text.starts_with(part).then_some(0),
            Self::End => text.strip_suffix(part).map(<[u8]>::len),
            Self::Anywhere => text::find(text, part),
        }?;
        Some(start..start + part.len())
    }
}

impl CollationKey {
    /// Bytes that sort as the key does.
    pub fn as_bytes(&self) -> &[u8] {
        match self {
            Self::Text(text) => text.as_bytes(),
            Self::Bytes(bytes) => bytes,
        }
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
