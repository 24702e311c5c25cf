//! The key under a plot. SVG does not wrap text, so it is laid out here, in a font of fixed width.

use super::Series;
use super::pen::Pen;
use crate::page::Escaped;
use std::fmt::{self, Formatter};

const CHARACTER: f64 = 7.3;
const LINE: f64 = 19.0;
const SAMPLE: f64 = 30.0;
/// From the start of a sample to its name.
const INDENT: f64 = SAMPLE + 6.0;
const GUTTER: f64 = 12.0;

pub struct Legend {
    entries: Vec<Entry>,
    column_width: f64,
    columns: usize,
}

struct Entry {
    /// None for the cut-off mark.
    pen: Option<Pen>,
    lines: Vec<String>,
}

impl Legend {
    pub fn new(series: &[Series], width: f64) -> Legend {
        let entry = |pen, name: &str| Entry { pen, lines: wrap(name, width - INDENT) };
        let named = series.iter().enumerate().map(|(index, series)| match series.drawable().next() {
            Some(_) => entry(Some(Pen(index)), &series.name),
            None if series.cut_off => entry(Some(Pen(index)), &format!("{} (cut off)", series.name)),
            None => entry(Some(Pen(index)), &format!("{} (no data)", series.name)),
        });
        let has_cross = series.iter().any(|series| series.cut_off && series.drawable().next().is_some());
        let entries: Vec<_> = named.chain(has_cross.then(|| entry(None, "cut off"))).collect();
        let widths = entries.iter().flat_map(|entry| &entry.lines).map(|line| line.chars().map(advance).sum());
        let columns = (((width + GUTTER) / (INDENT + widths.fold(0.0, f64::max) + GUTTER)) as usize).max(1);
        Legend { entries, column_width: (width + GUTTER) / columns as f64, columns }
    }

    pub fn height(&self) -> f64 {
        self.entries.chunks(self.columns).map(row_height).sum()
    }

    pub fn write(&self, out: &mut Formatter, left: f64, top: f64) -> fmt::Result {
        let mut y = top + LINE / 2.0;
        for row in self.entries.chunks(self.columns) {
            for (column, entry) in row.iter().enumerate() {
                entry.write(out, left + column as f64 * self.column_width, y)?;
            }
            y += row_height(row);
        }
        Ok(())
    }
}

impl Entry {
    fn write(&self, out: &mut Formatter, x: f64, y: f64) -> fmt::Result {
        let middle = (x + SAMPLE / 2.0, y);
        match self.pen {
            Some(pen) => pen.draw(out, &[(x, y), (x + SAMPLE, y)], &[middle])?,
            None => Pen::GREY.mark_cut_off(out, middle)?,
        }
        self.lines.iter().enumerate().try_for_each(|(index, line)| {
            let (x, y) = (x + INDENT, y + index as f64 * LINE);
            writeln!(out, r#"<text class="name" x="{x:.1}" y="{y:.1}" dy=".35em">{}</text>"#, Escaped(line))
        })
    }
}

fn row_height(row: &[Entry]) -> f64 {
    row.iter().map(|entry| entry.lines.len() as f64 * LINE).fold(0.0, f64::max)
}

/// Errs on the wide side: from the first Hangul letters on, a character may take two cells.
fn advance(character: char) -> f64 {
    if character < '\u{1100}' { CHARACTER } else { 2.0 * CHARACTER }
}

fn wrap(text: &str, width: f64) -> Vec<String> {
    let (mut lines, mut line, mut used) = (Vec::new(), String::new(), 0.0);
    for character in text.chars() {
        if used + advance(character) > width {
            lines.push(std::mem::take(&mut line));
            used = 0.0;
        }
        line.push(character);
        used += advance(character);
    }
    lines.push(line);
    lines
}
