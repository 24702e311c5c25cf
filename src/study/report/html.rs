//! A page as HTML. It is well-formed XML too, so XPath can take a plot out of it.

use super::{Block, Column, Page, Section, Table};
use crate::page::{self, Escaped};
use std::fmt::{self, Formatter};

const STYLE: &str = include_str!("page.css");
/// A cell with more characters may wrap.
const LONG_CELL: usize = 22;

impl Page {
    pub fn to_html(&self) -> String {
        let sections = || self.sections.iter().filter(|section| !section.blocks.is_empty());
        page::framed(&self.title, STYLE, fmt::from_fn(|out| sections().try_for_each(|section| section.write(out))))
    }
}

impl Section {
    fn write(&self, out: &mut Formatter) -> fmt::Result {
        writeln!(out, "<section>\n<h2>{}</h2>", Escaped(&self.heading))?;
        // Neighbouring plots share a grid, to stand side by side where there is room.
        for run in self.blocks.chunk_by(|a, b| a.is_plot() == b.is_plot()) {
            writeln!(out, "<div{}>", if run[0].is_plot() { r#" class="plots""# } else { "" })?;
            run.iter().try_for_each(|block| block.write(out))?;
            writeln!(out, "</div>")?;
        }
        writeln!(out, "</section>")
    }
}

impl Block {
    fn is_plot(&self) -> bool {
        matches!(self, Block::Plot(_))
    }

    fn write(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Block::Prose(text) => writeln!(out, "<p>{}</p>", Escaped(text)),
            Block::List(items) => {
                writeln!(out, "<ul>")?;
                items.iter().try_for_each(|item| writeln!(out, "<li>{}</li>", Escaped(item)))?;
                writeln!(out, "</ul>")
            }
            Block::Table(table) => table.write(out),
            Block::Plot(plot) => plot.write(out),
            Block::Listing { title, source } => {
                let (title, source) = (Escaped(title), Escaped(source));
                writeln!(out, "<details><summary>{title}</summary><pre><code>{source}</code></pre></details>")
            }
        }
    }
}

impl Table {
    fn write(&self, out: &mut Formatter) -> fmt::Result {
        write!(out, r#"<div class="table" tabindex="0"><table><thead><tr>"#)?;
        for column in &self.columns {
            write!(out, "<th{}>{}</th>", column.class(), Escaped(column.heading()))?;
        }
        writeln!(out, "</tr></thead>")?;
        // Rules separate the groups of rows that start alike.
        for group in self.rows.chunk_by(|a, b| a.first() == b.first()) {
            writeln!(out, "<tbody>")?;
            group.iter().try_for_each(|row| self.write_row(out, row))?;
            writeln!(out, "</tbody>")?;
        }
        writeln!(out, "</table></div>")
    }

    fn write_row(&self, out: &mut Formatter, row: &[String]) -> fmt::Result {
        write!(out, "<tr>")?;
        for (index, (cell, column)) in row.iter().zip(&self.columns).enumerate() {
            // On a narrow screen each cell stands under its own copy of the heading.
            let heading = Escaped(column.heading());
            match self.columns.len() - index {
                span @ 2.. if index + 1 == row.len() => write!(out, r#"<td class="remark" colspan="{span}">"#)?,
                _ if cell.chars().count() > LONG_CELL => write!(out, r#"<td class="long" data-heading="{heading}">"#)?,
                _ => write!(out, r#"<td{} data-heading="{heading}">"#, column.class())?,
            }
            write!(out, "{}</td>", Escaped(cell))?;
        }
        writeln!(out, "</tr>")
    }
}

impl Column {
    fn class(&self) -> &'static str {
        match self {
            Column::Text(_) => "",
            Column::Number(_) => r#" class="number""#,
        }
    }
}
