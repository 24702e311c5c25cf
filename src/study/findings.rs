//! What a study has found, in each of its forms.

use std::fmt;

use super::report::Page;
use super::terminal;
use crate::model::{Error, ErrorKind, Result};

/// The results of a [`Comparison`](crate::Comparison) or a [`DepthStudy`](crate::DepthStudy).
pub struct Findings {
    pub(super) page: Page,
    pub(super) json: serde_json::Value,
    pub(super) disagreement: Option<String>,
}

impl Findings {
    /// Fails if two answers to the same question differ.
    pub fn check(&self) -> Result<()> {
        self.disagreement.as_ref().map_or(Ok(()), |message| Err(Error::new(ErrorKind::Dynamic, message)))
    }

    /// Tables for a terminal. Their layout may change.
    pub fn to_text(&self) -> String {
        terminal::text(&self.page)
    }

    /// Every figure, as JSON.
    pub fn to_json(&self) -> String {
        format!("{:#}\n", self.json)
    }

    /// One page with plots, tables and sources, which needs no script and fetches nothing.
    pub fn to_html(&self) -> String {
        self.page.to_html()
    }
}

impl fmt::Debug for Findings {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Findings").field("disagreement", &self.disagreement).finish_non_exhaustive()
    }
}
