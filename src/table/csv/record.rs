//! Finds where rows and cells lie. Nothing is copied, so that a row can be written back as it was spelled.

use std::borrow::Cow;
use std::ops::Range;

use memchr::{memchr, memchr2, memchr3};

/// A row, by its places in the text.
#[derive(Default)]
pub struct Record {
    /// Each with its quotes, if it has any. There is at least one.
    pub cells: Vec<Range<usize>>,
    /// Where the next row starts.
    pub next: usize,
    /// How many lines it takes.
    pub lines: usize,
    /// Whether a space after a separator belongs to the separator.
    pub is_spaced: bool,
}

pub enum Stop {
    /// The text ends before the row does.
    Unfinished,
    Malformed(&'static str),
}

impl Record {
    /// Becomes the row at `start`. `is_whole` says that no more text will follow.
    pub fn scan(&mut self, text: &str, start: usize, separator: u8, is_whole: bool) -> Result<(), Stop> {
        let (bytes, mut start) = (text.as_bytes(), start);
        self.cells.clear();
        self.lines = 1;
        loop {
            let rest = &bytes[start..];
            let unquoted = || memchr3(separator, b'\n', b'\r', rest).unwrap_or(rest.len());
            let length = match rest.starts_with(b"\"").then(|| quoted_length(rest, separator, is_whole)) {
                Some(Ok(length)) => {
                    self.lines += line_ends(&rest[..length]);
                    length
                }
                // Many programs that write tabs know no quoting, so that a cell may well start with a quotation.
                Some(Err(Stop::Malformed(_))) if separator == b'\t' => unquoted(),
                Some(Err(stop)) => return Err(stop),
                None => unquoted(),
            };
            self.cells.push(start..start + length);
            let (delimiter, is_last) = match rest[length..] {
                [] | [b'\r'] if !is_whole => return Err(Stop::Unfinished),
                [] => (0, true),
                [b'\r', b'\n', ..] => (2, true),
                [byte, ..] => (1, byte != separator),
            };
            start += length + delimiter;
            if is_last {
                self.next = start;
                return Ok(());
            }
            start += usize::from(self.is_spaced && bytes.get(start) == Some(&b' '));
        }
    }

    /// Where the last cell ends.
    pub fn end(&self) -> usize {
        self.cells.last().map_or(self.next, |cell| cell.end)
    }

    pub fn values<'a>(&self, text: &'a str) -> Vec<Cow<'a, str>> {
        self.cells.iter().map(|cell| value(&text[cell.clone()])).collect()
    }

    pub fn is_blank(&self, text: &str) -> bool {
        self.cells.iter().all(|cell| text[cell.clone()].trim().is_empty())
    }
}

/// The length of the cell that starts with a quote.
fn quoted_length(bytes: &[u8], separator: u8, is_whole: bool) -> Result<usize, Stop> {
    let mut length = 1;
    while let Some(quote) = memchr(b'"', &bytes[length..]) {
        length += quote + 1;
        match bytes.get(length) {
            Some(b'"') => length += 1,
            Some(byte) if ![separator, b'\n', b'\r'].contains(byte) => {
                return Err(Stop::Malformed("has text after the quote that closes a cell"));
            }
            _ => return Ok(length),
        }
    }
    Err(if is_whole { Stop::Malformed("has a quote that is never closed") } else { Stop::Unfinished })
}

fn line_ends(bytes: &[u8]) -> usize {
    let Some(first) = memchr2(b'\n', b'\r', bytes) else { return 0 };
    bytes[first..].windows(2).filter(|pair| matches!(pair, [b'\n', _]) || pair[0] == b'\r' && pair[1] != b'\n').count()
}

/// The string that a cell stands for.
pub fn value(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if !inside.contains('"') => inside.into(),
        Some(inside) if inside.split("\"\"").all(|part| !part.contains('"')) => inside.replace("\"\"", "\"").into(),
        _ => cell.into(),
    }
}

/// Adds a cell to a row.
pub fn append(row: &mut String, separator: u8, value: &str) {
    row.push(separator.into());
    if value.contains([separator.into(), '"', '\n', '\r']) {
        row.extend(["\"", &value.replace('"', "\"\""), "\""]);
    } else {
        row.push_str(value);
    }
}
