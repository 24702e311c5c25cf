//! Cuts a text table into batches of whole rows, and checks their shape.

use std::io::Read;
use std::ops::Range;

use super::header::Header;
use super::record::{self, Record, Stop};
use crate::model::setting::{LEFT, RIGHT, SEPARATOR};
use crate::model::{Error, Result};
use crate::records::{Job, Task, unreadable};
use crate::table::columns;
use crate::table::passage::Passage;
use crate::table::text::TextReader;

const BATCH_BYTES: usize = 1 << 18;
/// Keeps a stray quote from drawing the rest of the file into memory.
const LONGEST_ROW: usize = 64 << 20;

pub struct Batch {
    pub passage: Passage,
    /// Blank lines are not among them.
    pub rows: Vec<Row>,
    /// The job's fields of each row in turn. They are `None` in a spreadsheet's empty row.
    pub fields: Vec<Option<Range<usize>>>,
}

pub struct Row {
    pub line: usize,
    /// Where the new cells go.
    pub end: usize,
}

pub struct Batches<'a, R> {
    job: &'a Job<'a>,
    pub reader: TextReader<R>,
    /// What has been decoded. All before `start` is in a batch.
    text: String,
    start: usize,
    line: usize,
    is_whole: bool,
    pub separator: u8,
    is_spaced: bool,
    width: usize,
    places: Vec<usize>,
}

impl<'a, R: Read> Batches<'a, R> {
    /// Also gives the bytes before the first batch, with the new columns' names.
    pub fn open(job: &'a Job, mut reader: TextReader<R>, separator: Option<u8>) -> Result<(Self, Vec<u8>)> {
        let mut text = String::new();
        let is_whole = fill(&mut reader, &mut text, BATCH_BYTES)?;
        let header = Header::find(job, &text, separator, is_whole)
            .ok_or_else(|| unreadable(job.name, "it has no row that could name its columns"))?;
        let is_spaced = header.is_spaced(&text, is_whole);
        let Header { separator, record, next_line, rival } = header;
        let names = record.values(&text);
        let names: Vec<&str> = names.iter().map(AsRef::as_ref).collect();
        // A separator at the end of each line, or an index, makes a column without a name.
        let is_meant = |place: usize| names.len() == 2 || !names[place].trim().is_empty();
        let places = columns::find(job, &names, is_meant).map_err(|error| match names.len() {
            1 => error.with_help(format!("name what stands between the cells with {SEPARATOR}")),
            _ => error,
        })?;
        // A row of data seldom has both names of a pair, but may well have a single one, such as 2.
        if let Some(rival) = rival.filter(|_| matches!(job.task, Task::Visit(_))) {
            let (line, others) = (next_line - record.lines, columns::list(&rival.values(&text)));
            job.warn(&format!(
                "{}: line {line} is taken for the header, as it has the names asked for, and the rows above it are \
                 left out; the first of its width has {others}",
                job.name
            ));
        }
        let (head, mut added) = (reader.passage(text[..record.next].to_owned()), String::new());
        job.added.iter().for_each(|name| record::append(&mut added, separator, name));
        let mut splicer = head.splicer();
        splicer.insert(record.end(), &added)?;
        let head = splicer.finish();
        let (start, width) = (record.next, names.len());
        Ok((Self { job, reader, text, start, line: next_line, is_whole, separator, is_spaced, width, places }, head))
    }

    fn batch(&mut self) -> Result<Option<Batch>> {
        let (mut rows, mut fields, mut record, mut length) =
            (Vec::new(), Vec::new(), Record { is_spaced: self.is_spaced, ..Record::default() }, 0);
        while rows.len() < self.job.batch_rows() && length < self.job.batch_bytes() {
            let text = &self.text[self.start..];
            if self.is_whole && length == text.len() {
                break;
            }
            match record.scan(text, length, self.separator, self.is_whole) {
                Ok(()) => {
                    rows.extend(self.row(&record, text, &mut fields)?);
                    (length, self.line) = (record.next, self.line + record.lines);
                }
                Err(Stop::Unfinished) if length > 0 => break,
                Err(Stop::Unfinished) if text.len() > LONGEST_ROW => {
                    return Err(self.bad_quote(&format!("starts a row of over {} MB", LONGEST_ROW >> 20)));
                }
                Err(Stop::Unfinished) => {
                    self.text.drain(..std::mem::take(&mut self.start));
                    let wanted = BATCH_BYTES.max(2 * self.text.len());
                    self.is_whole = fill(&mut self.reader, &mut self.text, wanted)?;
                }
                Err(Stop::Malformed(problem)) => return Err(self.bad_quote(problem)),
            }
        }
        let text = self.text[self.start..][..length].to_owned();
        self.start += length;
        Ok((length > 0).then(|| Batch { passage: self.reader.passage(text), rows, fields }))
    }

    fn row(&self, record: &Record, text: &str, fields: &mut Vec<Option<Range<usize>>>) -> Result<Option<Row>> {
        let width = record.cells.len();
        if width == self.width {
            // Where the pair is all there is, two empty cells are two empty strings.
            let is_empty = width > 2 && record.cells.iter().all(Range::is_empty);
            fields.extend(self.places.iter().map(|place| (!is_empty).then(|| record.cells[*place].clone())));
            return Ok(Some(Row { line: self.line, end: record.end() }));
        }
        if record.is_blank(text) {
            return Ok(None);
        }
        let cells = if width == 1 { "cell" } else { "cells" };
        let problem = format!("line {} has {width} {cells}, but the header has {}", self.line, self.width);
        let separator = char::from(self.separator);
        let mut help = format!("give each row every cell, and put quotes round one that holds {separator:?}");
        if self.job.names().next().is_none() {
            help += &format!("; if a title was taken for the header, name the columns with {LEFT} and {RIGHT}");
        }
        Err(unreadable(self.job.name, problem).with_help(help))
    }

    fn bad_quote(&self, problem: &str) -> Error {
        unreadable(self.job.name, format_args!("line {} {problem}", self.line))
            .with_help("end a quoted cell with a quote, and write each quote inside it twice")
    }
}

impl<R: Read> Iterator for Batches<'_, R> {
    type Item = Result<Batch>;

    fn next(&mut self) -> Option<Self::Item> {
        self.batch().transpose()
    }
}

/// Makes `text` at least `length` long, and tells whether the file has ended instead.
fn fill(reader: &mut TextReader<impl Read>, text: &mut String, length: usize) -> Result<bool> {
    while text.len() < length {
        if !reader.append_to(text)? {
            return Ok(true);
        }
    }
    Ok(false)
}
