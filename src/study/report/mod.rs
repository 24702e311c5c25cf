//! A report as plain data, which renders itself as one HTML page that needs no script and fetches nothing.
//!
//! Every string here is text, never markup: the renderers escape it.

mod html;
mod legend;
mod pen;
mod scale;
mod svg;
#[cfg(test)]
mod tests;

pub struct Page {
    pub title: String,
    pub sections: Vec<Section>,
}

pub struct Section {
    pub heading: String,
    pub blocks: Vec<Block>,
}

impl Section {
    pub fn new(heading: &str, blocks: impl IntoIterator<Item = Block>) -> Self {
        Self { heading: heading.to_owned(), blocks: blocks.into_iter().collect() }
    }
}

pub enum Block {
    /// A paragraph.
    Prose(String),
    /// Sentences, each on a line of its own.
    List(Vec<String>),
    Table(Table),
    Plot(Plot),
    /// Source code, folded away under its title.
    Listing {
        title: String,
        source: String,
    },
}

pub struct Table {
    pub columns: Vec<Column>,
    /// A cell for each column. The last cell of a shorter row spans the rest, as a remark.
    pub rows: Vec<Vec<String>>,
}

impl Table {
    /// A heading that starts with `>` stands over numbers.
    pub fn block(headings: &[&str], rows: impl Iterator<Item = Vec<String>>) -> Block {
        let column = |heading: &&str| {
            heading
                .strip_prefix('>')
                .map_or(Column::Text((*heading).to_owned()), |rest| Column::Number(rest.to_owned()))
        };
        Block::Table(Self { columns: headings.iter().map(column).collect(), rows: rows.collect() })
    }
}

/// A column's heading, and what stands under it.
pub enum Column {
    Text(String),
    /// Aligned to the right.
    Number(String),
}

impl Column {
    pub fn heading(&self) -> &str {
        let (Self::Text(heading) | Self::Number(heading)) = self;
        heading
    }
}

/// Lines on two logarithmic axes. A series has the same look in every plot that lists it in the same position.
pub struct Plot {
    pub title: String,
    pub x: Axis,
    pub y: Axis,
    pub series: Vec<Series>,
}

pub struct Axis {
    /// What is measured. The ticks show the unit.
    pub title: String,
    pub unit: Unit,
}

#[derive(Clone, Copy)]
pub enum Unit {
    Count,
    Seconds,
    Bytes,
}

pub struct Series {
    pub name: String,
    /// `(x, y)`, in any order. Zero is drawn on a line of its own, below the logarithmic scale.
    pub points: Vec<(f64, f64)>,
    /// Whether a limit stopped the series from going further, which is marked after its last point.
    pub cut_off: bool,
}
