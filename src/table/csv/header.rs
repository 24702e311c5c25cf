//! Finds the separator and the header, which need not be the first row.

use std::cmp::Reverse;

use super::can_separate;
use super::record::Record;
use crate::records::{Job, extension};
use crate::table::columns;
use crate::table::text::BYTE_ORDER_MARK;

/// How many rows are looked at.
const SAMPLE: usize = 100;

pub struct Header {
    pub separator: u8,
    pub record: Record,
    /// The line of the row after it.
    pub next_line: usize,
    /// The first row above it that looks like a header too, as it is as wide and mostly filled.
    pub rival: Option<Record>,
}

impl Header {
    /// The likeliest header near the start of `text`, if there is any row.
    pub fn find(job: &Job, text: &str, separator: Option<u8>, is_whole: bool) -> Option<Self> {
        let body = text.trim_start_matches(BYTE_ORDER_MARK);
        let declared = declared_separator(body);
        let usual = if matches!(&*extension(job.name), "tsv" | "tab") { b"\t,;|" } else { b",;\t|" };
        let candidates = separator.or(declared).map_or(usual.to_vec(), |separator| vec![separator]);
        let rows = |separator| {
            let (mut start, mut next_line) = (text.len() - body.len(), 1);
            let rows = std::iter::from_fn(move || {
                let mut record = Record::default();
                record.scan(text, start, separator, is_whole).ok().filter(|()| start < text.len())?;
                (start, next_line) = (record.next, next_line + record.lines);
                Some(Self { separator, record, next_line, rival: None })
            });
            rows.skip(declared.iter().len()).filter(|row| !row.record.is_blank(text)).take(SAMPLE).collect()
        };
        let best = candidates.into_iter().filter_map(|separator| Self::likeliest(job, text, rows(separator)));
        best.min_by_key(|(rank, _)| Reverse(*rank)).map(|(_, header)| header)
    }

    /// Whether the header and the rows below it have a space after every separator, as in `1, 2, 3`.
    pub fn is_spaced(&self, text: &str, is_whole: bool) -> bool {
        let mut record = Record { is_spaced: true, ..Record::default() };
        let mut start = self.record.cells[0].start;
        for _ in 0..SAMPLE {
            if start == text.len() || record.scan(text, start, self.separator, is_whole).is_err() {
                break;
            }
            if record.cells.windows(2).any(|pair| pair[0].end + 1 == pair[1].start && !pair[1].is_empty()) {
                return false;
            }
            start = record.next;
        }
        self.separator != b' '
    }

    /// The first row with the wanted names, or failing that with several names. Its rank is highest if the separator
    /// gives the other rows its width.
    fn likeliest(job: &Job, text: &str, mut rows: Vec<Self>) -> Option<(impl Ord + Copy + use<>, Self)> {
        let fitness = |row: &Self| {
            let names = row.record.values(text);
            let found = job.names().filter(|wanted| columns::has(wanted, &names)).count();
            (found, filled(&names) > 1)
        };
        let place = (0..rows.len()).min_by_key(|place| Reverse(fitness(&rows[*place])))?;
        let width = rows[place].record.cells.len();
        let alike = rows[place..].iter().filter(|row| row.record.cells.len() == width).count();
        let (rank, header) = ((fitness(&rows[place]), alike, width), rows.swap_remove(place));
        let mut above = rows.into_iter().take(place).map(|row| row.record);
        let rival = above.find(|row| row.cells.len() == width && 2 * filled(&row.values(text)) > width);
        Some((rank, Self { rival, ..header }))
    }
}

fn filled(cells: &[impl AsRef<str>]) -> usize {
    cells.iter().filter(|cell| !cell.as_ref().trim().is_empty()).count()
}

/// What a first line such as `sep=;` says to a spreadsheet.
fn declared_separator(text: &str) -> Option<u8> {
    let (key, rest) = text.trim_start_matches('"').as_bytes().split_at_checked(4)?;
    match *rest {
        [separator, b'"' | b'\r' | b'\n', ..] if key.eq_ignore_ascii_case(b"sep=") && can_separate(separator) => {
            Some(separator)
        }
        _ => None,
    }
}
