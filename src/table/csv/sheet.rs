//! Writes a new CSV file that a spreadsheet can open without taking a cell for a formula.

use std::io::Write;

use crate::model::Result;
use crate::records::rounded;
use crate::table::unwritable;

/// Rows are written once they have so many bytes. So a run that fails at its start prints nothing.
const BUFFER: usize = 1 << 16;
/// What starts a formula. Spreadsheets in East Asia take the wide forms too.
const FORMULA_MARKS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];

pub struct Sheet<'a> {
    out: Box<dyn Write + Send + 'a>,
    /// Each cell is followed by a comma, until its row ends.
    text: String,
    /// How many cells got an apostrophe.
    defused: u64,
}

impl<'a> Sheet<'a> {
    /// A heading that is taken already gets a number, as in `name_2`.
    pub fn new(out: Box<dyn Write + Send + 'a>, headings: impl IntoIterator<Item = String>) -> Result<Self> {
        let (mut sheet, mut taken) = (Self { out, text: String::new(), defused: 0 }, Vec::new());
        for heading in headings {
            let mut names = [heading.clone()].into_iter().chain((2..).map(|number| format!("{heading}_{number}")));
            taken.extend(names.find(|name| !taken.contains(name)));
        }
        taken.iter().for_each(|heading| sheet.text(heading));
        sheet.end_row().map(|()| sheet)
    }

    pub fn text(&mut self, cell: &str) {
        let mark = if may_be_formula(cell) { "'" } else { "" };
        self.defused += mark.len() as u64;
        // Where spreadsheets split at semicolons or tabs, what follows one would start a cell.
        if cell.bytes().fold(false, |any, byte| any | matches!(byte, b',' | b'"' | b'\n' | b'\r' | b';' | b'\t')) {
            self.text.extend(["\"", mark]);
            cell.split_inclusive('"').for_each(|it| self.text.extend([it, if it.ends_with('"') { "\"" } else { "" }]));
            self.text.push_str("\",");
        } else {
            self.text.extend([mark, cell, ","]);
        }
    }

    pub fn integer(&mut self, cell: usize) {
        self.text.extend([itoa::Buffer::new().format(cell), ","]);
    }

    /// A number from 0 to 1, with at most four decimals.
    pub fn fraction(&mut self, cell: f64) {
        let (parts, mut digits) = ((rounded(cell) * 1e4).round() as u32, itoa::Buffer::new());
        self.text.push_str(digits.format(parts / 10_000));
        // The leading 1 keeps the zeros after the point.
        let decimals = digits.format(10_000 + parts % 10_000)[1..].trim_end_matches('0');
        self.text.extend([if decimals.is_empty() { "" } else { "." }, decimals, ","]);
    }

    pub fn end_row(&mut self) -> Result<()> {
        self.text.pop();
        self.text.push('\n');
        if self.text.len() >= BUFFER {
            self.out.write_all(self.text.as_bytes()).map_err(unwritable)?;
            self.text.clear();
        }
        Ok(())
    }

    /// Tells how many cells were changed.
    pub fn finish(mut self) -> Result<u64> {
        self.out.write_all(self.text.as_bytes()).and_then(|()| self.out.flush()).map_err(unwritable)?;
        Ok(self.defused)
    }
}

/// Some spreadsheets trim a cell first. A plain negative number is no formula, and stays a number.
fn may_be_formula(cell: &str) -> bool {
    let is_digits = |text: &str| !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit());
    let is_negative_number = || cell.strip_prefix('-').is_some_and(|rest| rest.splitn(2, '.').all(is_digits));
    cell.starts_with(['\t', '\r']) || cell.trim_start().starts_with(FORMULA_MARKS) && !is_negative_number()
}
