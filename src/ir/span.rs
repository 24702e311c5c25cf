//! Places in a program's sources, as one small number each.

use std::sync::Arc;

use crate::model::{Location, Region, Source};

/// A part of a source. Every instruction has one, so it takes only four bytes.
///
/// Markup shows its own end, so its span is just an offset into all the sources of a `SourceMap`, laid end to end.
/// That of an expression is the number of a `Stretch` in the map.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Span(u32);

/// Spans below this are offsets.
const FIRST_STRETCH: u32 = 1 << 31;

impl Span {
    /// For what the user did not write.
    pub const NONE: Self = Self(u32::MAX);

    /// The place `bytes` further on in the same source, if this is an offset.
    pub fn advanced(self, bytes: usize) -> Self {
        let offset = (self.0 as usize).saturating_add(bytes);
        if offset < FIRST_STRETCH as usize { Self(offset as u32) } else { Self::NONE }
    }
}

/// The offset at which an expression's errors are reported, and how many of its bytes lie before and after that.
#[derive(Clone, Copy)]
struct Stretch {
    place: Span,
    before: u16,
    after: u16,
}

#[derive(Clone, Default)]
pub struct SourceMap {
    /// Each source with the span of its first byte, in ascending order.
    sources: Vec<(Span, Arc<Source>)>,
    stretches: Vec<Stretch>,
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

    /// The span between two offsets, whose errors are reported at a third. It reaches at most 64 KB either way.
    pub fn stretch(&mut self, start: Span, place: Span, end: Span) -> Span {
        let number = u32::try_from(self.stretches.len()).ok().and_then(|count| FIRST_STRETCH.checked_add(count));
        let Some(number) = number.filter(|_| place.0 < FIRST_STRETCH) else { return place };
        let distance = |from: Span, to: Span| u16::try_from(to.0.saturating_sub(from.0)).unwrap_or(u16::MAX);
        self.stretches.push(Stretch { place, before: distance(start, place), after: distance(place, end) });
        Span(number)
    }

    /// The span that reaches as far as `outer`, and is reported where `inner` is.
    pub fn widened(&mut self, inner: Span, outer: Span) -> Span {
        let (Some(own), Some(Stretch { place, before, after })) = (self.stretch_of(inner), self.stretch_of(outer))
        else {
            return inner;
        };
        self.stretch(Span(place.0 - u32::from(before)), own.place, place.advanced(after.into()))
    }

    fn stretch_of(&self, span: Span) -> Option<Stretch> {
        self.stretches.get(span.0.checked_sub(FIRST_STRETCH)? as usize).copied()
    }

    pub fn location(&self, span: Span) -> Option<Location> {
        let span = self.stretch_of(span).map_or(span, |stretch| stretch.place);
        let place = self.sources.partition_point(|(start, _)| *start <= span).checked_sub(1)?;
        let (start, source) = &self.sources[place];
        (span.0 < FIRST_STRETCH).then(|| Location { source: source.clone(), offset: (span.0 - start.0) as usize })
    }

    pub fn region(&self, span: Span) -> Option<Region> {
        let location = self.location(span)?;
        let Some(Stretch { before, after, .. }) = self.stretch_of(span) else { return Some(location.markup()) };
        let start = location.offset.saturating_sub(before.into());
        // What comes out of a declared entity has no length here, and the reference stands for it.
        let is_in_entity = after == 0 && location.source.text.as_bytes().get(location.offset) == Some(&b'&');
        let end = if is_in_entity { location.clone().markup().bytes.end } else { location.offset + usize::from(after) };
        Some(Region { bytes: start..end, location })
    }
}
