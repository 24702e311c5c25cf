//! Parts of a text: `char=` and `line=` as in RFC 5147, and the `search=` of DocBook's tools.

use std::ops::Range;

use md5::{Digest, Md5};

use super::fault;
use crate::model::Result;

pub struct TextRange {
    selection: Selection,
    /// Whether the indentation that the lines share is removed.
    strips: bool,
    /// How many characters the whole text must have.
    length: Option<usize>,
    /// The MD5 that its bytes must have, in hexadecimal.
    digest: Option<String>,
}

enum Selection {
    /// The numbers count what lies before each end.
    Characters(Range<usize>),
    Lines(Range<usize>),
    Search(Option<Landmark>, Option<Landmark>),
}

/// The line at one end of a search, as in `2/text/;after`.
struct Landmark {
    occurrence: usize,
    text: String,
    edge: Edge,
}

#[derive(Clone, Copy, PartialEq)]
enum Edge {
    Included,
    Excluded,
    /// The blank lines next to it are excluded too.
    Trimmed,
}

impl TextRange {
    pub fn parse(text: &str) -> Result<Self> {
        Self::read(text).ok_or_else(|| {
            fault(format!("'{text}' is not a range of text"))
                .with_help("write line=2,5 or char=10,20 or search=/first/,/last/")
        })
    }

    fn read(text: &str) -> Option<Self> {
        let (scheme, mut rest) = text.trim().split_once('=')?;
        let selection = match scheme {
            "char" => Selection::Characters(positions(&mut rest)?),
            "line" => Selection::Lines(positions(&mut rest)?),
            "search" => {
                let first = Landmark::read(&mut rest, [";from", ";after"]);
                let last = eat(&mut rest, ",").then(|| Landmark::read(&mut rest, [";to", ";before"]));
                Selection::Search(first, last.flatten())
            }
            _ => return None,
        };
        let mut range = Self { selection, strips: false, length: None, digest: None };
        let mut options = rest.split(';');
        options.next().filter(|before| before.is_empty())?;
        for option in options {
            // A comma is followed by the encoding to which a check applies.
            match option.split(',').next()?.split_once('=') {
                None if option == "strip" => range.strips = true,
                Some(("length", length)) => range.length = Some(length.parse().ok()?),
                Some(("md5", digest)) => range.digest = Some(digest.to_ascii_lowercase()),
                _ => return None,
            }
        }
        Some(range)
    }

    pub fn check_digest(&self, bytes: &[u8]) -> Result<()> {
        let Some(expected) = &self.digest else { return Ok(()) };
        let found: String = Md5::digest(bytes).iter().map(|byte| format!("{byte:02x}")).collect();
        let differs = || fault(format!("the text has the MD5 {found}, but its range says md5={expected}"));
        (found == *expected).then_some(()).ok_or_else(differs)
    }

    pub fn select(&self, text: &str) -> Result<String> {
        if let Some((expected, found)) = self.length.map(|length| (length, characters(text).count()))
            && expected != found
        {
            return Err(fault(format!("the text has {found} characters, but its range says length={expected}")));
        }
        let part: String = match &self.selection {
            Selection::Characters(range) => characters(text).take(range.end).skip(range.start).collect(),
            Selection::Lines(range) => lines(text).take(range.end).skip(range.start).collect(),
            Selection::Search(first, last) => between(&lines(text).collect::<Vec<_>>(), first, last)?.concat(),
        };
        Ok(if self.strips { unindented(&part) } else { part })
    }
}

impl Landmark {
    /// Any character may stand for the slashes.
    fn read(input: &mut &str, [including, excluding]: [&str; 2]) -> Option<Self> {
        let mut rest = *input;
        let occurrence = number(&mut rest).unwrap_or(1);
        let delimiter = rest.chars().next().filter(|first| !",;".contains(*first))?;
        let text;
        (text, *input) = rest[delimiter.len_utf8()..].split_once(delimiter)?;
        let edges = [(including, Edge::Included), (excluding, Edge::Excluded), (";trim", Edge::Trimmed)];
        let edge = edges.into_iter().find(|(word, _)| eat(input, word)).map_or(Edge::Included, |(_, edge)| edge);
        Some(Self { occurrence, text: text.to_owned(), edge })
    }

    /// The index of its line, from `start` on.
    fn find(&self, lines: &[&str], start: usize) -> Result<usize> {
        let mut found = (start..lines.len()).filter(|index| lines[*index].contains(&self.text));
        let index = self.occurrence.checked_sub(1).and_then(|skipped| found.nth(skipped));
        index.ok_or_else(|| fault(format!("the search for '{}' finds no line", self.text)))
    }
}

fn between<'a>(lines: &'a [&str], first: &Option<Landmark>, last: &Option<Landmark>) -> Result<&'a [&'a str]> {
    let (mut range, mut searched) = (0..lines.len(), 0);
    if let Some(first) = first {
        searched = first.find(lines, 0)? + 1;
        range.start = searched - usize::from(first.edge == Edge::Included);
    }
    if let Some(last) = last {
        range.end = last.find(lines, searched)? + usize::from(last.edge == Edge::Included);
    }
    let trims = |landmark: &Option<Landmark>, line: &str| {
        landmark.as_ref().is_some_and(|landmark| landmark.edge == Edge::Trimmed) && line.trim().is_empty()
    };
    let lines = &lines[range];
    let lines = &lines[lines.iter().take_while(|line| trims(first, line)).count()..];
    Ok(&lines[..lines.len() - lines.iter().rev().take_while(|line| trims(last, line)).count()])
}

/// `2,5`, `2,` or `,5`. A single number is a position, which holds nothing.
fn positions(input: &mut &str) -> Option<Range<usize>> {
    let start = number(input);
    let end = if eat(input, ",") { number(input) } else { start };
    start.or(end)?;
    Some(start.unwrap_or(0)..end.unwrap_or(usize::MAX)).filter(|range| range.start <= range.end)
}

fn number(input: &mut &str) -> Option<usize> {
    let digits;
    (digits, *input) = input.split_at(input.bytes().take_while(u8::is_ascii_digit).count());
    (!digits.is_empty()).then(|| digits.parse().unwrap_or(usize::MAX))
}

fn eat(input: &mut &str, token: &str) -> bool {
    input.strip_prefix(token).map(|rest| *input = rest).is_some()
}

/// A line end counts as one, however it is written.
fn characters(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let character;
        (character, rest) = rest.split_at(if rest.starts_with("\r\n") { 2 } else { rest.chars().next()?.len_utf8() });
        Some(character)
    })
}

/// With their ends.
fn lines(mut rest: &str) -> impl Iterator<Item = &str> {
    std::iter::from_fn(move || {
        let (length, line) = (rest.find(['\n', '\r']).unwrap_or(rest.len()), rest);
        let end = length + characters(&rest[length..]).next().map_or(0, str::len);
        rest = &rest[end..];
        Some(&line[..end]).filter(|line| !line.is_empty())
    })
}

fn unindented(text: &str) -> String {
    let indentation = |line: &str| line.bytes().take_while(|byte| b" \t".contains(byte)).count();
    let shared = lines(text).filter(|line| !line.trim().is_empty()).map(indentation).min().unwrap_or(0);
    lines(text).map(|line| &line[shared.min(indentation(line))..]).collect()
}
