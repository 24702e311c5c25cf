//! Places in a program's sources, as one small number each.

use std::sync::Arc;

use crate::model::{Location, Source};

/// An offset into all the sources of a `SourceMap`, laid end to end.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span(u32);

impl Span {
    /// For what the user did not write.
    pub const NONE: Self = Self(u32::MAX);

    /// The place `bytes` further on in the same source.
    pub fn advanced(self, bytes: usize) -> Self {
        u32::try_from(bytes).map_or(Self::NONE, |bytes| Self(self.0.saturating_add(bytes)))
    }
}

#[derive(Clone, Default)]
pub struct SourceMap {
    /// Each source with the span of its first byte, in ascending order.
    sources: Vec<(Span, Arc<Source>)>,
}

impl SourceMap {
    pub fn span(&mut self, location: &Location) -> Span {
        let known = self.sources.iter().rev().find(|(_, source)| Arc::ptr_eq(source, &location.source));
        let start = known.map(|(start, _)| *start).unwrap_or_else(|| self.add(location.source.clone()));
        start.advanced(location.offset)
    }

    /// Takes in a source, and gives the span of its first byte.
    pub fn add(&mut self, source: Arc<Source>) -> Span {
        let start = self.sources.last().map_or(Span(0), |(start, last)| start.advanced(last.text.len() + 1));
        self.sources.push((start, source));
        start
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let place = self.sources.partition_point(|(start, _)| *start <= span).checked_sub(1)?;
        let (start, source) = &self.sources[place];
        (span != Span::NONE).then(|| Location { source: source.clone(), offset: (span.0 - start.0) as usize })
    }
}
