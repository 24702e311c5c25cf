//! A page as HTML.

use super::markup::Escaped;
use super::{Block, Column, Page, Table};
use std::fmt::{self, Formatter};

impl Page {
    pub fn to_html(&self) -> String {
        fmt::from_fn(|out| self.write(out)).to_string()
    }

    fn write(&self, out: &mut Formatter) -> fmt::Result {
        let title = Escaped(&self.title);
        writeln!(out, "<!DOCTYPE html>\n<html lang=\"en\">\n<head>\n<meta charset=\"utf-8\"/>")?;
        writeln!(out, r#"<meta name="viewport" content="width=device-width, initial-scale=1"/>"#)?;
        writeln!(out, "<title>{title}</title>\n</head>\n<body>\n<h1>{title}</h1>")?;
        for section in &self.sections {
            writeln!(out, "<section>\n<h2>{}</h2>", Escaped(&section.heading))?;
            section.blocks.iter().try_for_each(|block| block.write(out))?;
            writeln!(out, "</section>")?;
        }
        writeln!(out, "</body>\n</html>")
    }
}

impl Block {
    fn write(&self, out: &mut Formatter) -> fmt::Result {
        match self {
            Block::Prose(text) => writeln!(out, "<p>{}</p>", Escaped(text)),
            Block::Table(table) => table.write(out),
            Block::Plot(plot) => writeln!(out, "<figure><figcaption>{}</figcaption></figure>", Escaped(&plot.title)),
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
        for column @ (Column::Text(heading) | Column::Number(heading)) in &self.columns {
            write!(out, "<th{}>{}</th>", column.class(), Escaped(heading))?;
        }
        writeln!(out, "</tr></thead><tbody>")?;
        for row in &self.rows {
            write!(out, "<tr>")?;
            for (index, (cell, column)) in row.iter().zip(&self.columns).enumerate() {
                match self.columns.len() - index {
                    span @ 2.. if index + 1 == row.len() => write!(out, r#"<td class="remark" colspan="{span}">"#)?,
                    _ => write!(out, "<td{}>", column.class())?,
                }
                write!(out, "{}</td>", Escaped(cell))?;
            }
            writeln!(out, "</tr>")?;
        }
        writeln!(out, "</tbody></table></div>")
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
