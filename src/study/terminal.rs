//! A page as plain text: its prose and tables, without its plots and listings.

use super::report::{Block, Column, Page, Table};
use crate::model::lexical::is_harmful;

const GAP: &str = "  ";

pub fn text(page: &Page) -> String {
    let mut paragraphs = vec![printable(&page.title) + "\n"];
    for section in &page.sections {
        let blocks = section.blocks.iter().filter_map(|block| match block {
            Block::Prose(prose) => Some(printable(prose) + "\n"),
            Block::List(items) => Some(items.iter().map(|item| printable(item) + "\n").collect()),
            Block::Table(table) => Some(aligned(table)),
            Block::Plot(_) | Block::Listing { .. } => None,
        });
        let blocks: Vec<_> = blocks.collect();
        if !blocks.is_empty() {
            paragraphs.push(format!("== {} ==\n", printable(&section.heading)));
            paragraphs.extend(blocks);
        }
    }
    paragraphs.join("\n")
}

/// Spells out the characters with which a user's text could forge a row.
pub fn printable(text: &str) -> String {
    let mut shown = String::new();
    for character in text.chars() {
        if is_harmful(character) {
            shown.extend(character.escape_default());
        } else {
            shown.push(character);
        }
    }
    shown
}

fn aligned(table: &Table) -> String {
    let headings = table.columns.iter().map(|column| printable(column.heading()));
    let cells = table.rows.iter().map(|row| row.iter().map(|cell| printable(cell)).collect());
    let rows: Vec<Vec<String>> = [headings.collect()].into_iter().chain(cells).collect();
    let is_remark = |row: &[String], index| row.len() < table.columns.len() && index + 1 == row.len();
    let width = |index| {
        let cells = rows.iter().filter(|row| !is_remark(row, index)).filter_map(|row| row.get(index));
        cells.map(|cell: &String| cell.chars().count()).max().unwrap_or(0)
    };
    let widths: Vec<usize> = (0..table.columns.len()).map(width).collect();
    let line = |row: &Vec<String>| {
        let cells = row.iter().enumerate().map(|(index, cell)| {
            let padding = " ".repeat(widths[index].saturating_sub(cell.chars().count()));
            match table.columns[index] {
                Column::Number(_) if !is_remark(row, index) => padding + cell,
                _ => format!("{cell}{padding}"),
            }
        });
        format!("{}\n", cells.collect::<Vec<_>>().join(GAP).trim_end())
    };
    rows.iter().map(line).collect()
}
