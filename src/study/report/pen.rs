//! How a series is drawn. Colour, dashes and marker all differ, so that any one of them tells neighbours apart.

use std::collections::HashMap;
use std::fmt::{self, Formatter};

/// The classes `pen0` and up in `plot.css`.
const COLOURS: usize = 8;
const DASHES: [&str; 5] = ["none", "7 3", "2 3", "9 3 2 3", "4 4"];
/// Outlines around the current point.
const MARKERS: [&str; 7] = [
    "m-3.5 0a3.5 3.5 0 1 0 7 0a3.5 3.5 0 1 0-7 0",
    "m-3.5-3.5h7v7h-7z",
    "m0-5 4.5 8h-9z",
    "m0-5 5 5-5 5-5-5z",
    "m0 5 4.5-8h-9z",
    "m-5 0h10m-5-5v10",
    "m5 0-8 4.5v-9z",
];

pub type Point = (f64, f64);

/// The look of the series in this position.
#[derive(Clone, Copy)]
pub struct Pen(pub usize);

impl Pen {
    pub const GREY: Pen = Pen(COLOURS - 1);

    pub fn draw(self, out: &mut Formatter, line: &[Point], markers: &[Point]) -> fmt::Result {
        let (colour, dashes) = (self.0 % COLOURS, DASHES[self.0 % DASHES.len()]);
        write!(out, r#"<g class="pen pen{colour}"><polyline stroke-dasharray="{dashes}" points=""#)?;
        line.iter().try_for_each(|(x, y)| write!(out, "{x:.1},{y:.1} "))?;
        write!(out, r#""/><path d=""#)?;
        markers.iter().try_for_each(|(x, y)| write!(out, "M{x:.1} {y:.1}{}", MARKERS[self.0 % MARKERS.len()]))?;
        writeln!(out, r#""/></g>"#)
    }

    pub fn mark_cut_off(self, out: &mut Formatter, (x, y): Point) -> fmt::Result {
        writeln!(out, r#"<path class="cut pen{}" d="M{x:.1} {y:.1}m-3.5-3.5 7 7m0-7-7 7"/>"#, self.0 % COLOURS)
    }
}

/// The points of each line that get a marker. Lines that coincide take turns, so that none hides another, and each
/// keeps its last.
pub fn markers(lines: &[Vec<Point>]) -> Vec<Vec<Point>> {
    let spot = |&(x, y): &Point| [x, y].map(|coordinate| (coordinate / 3.0) as i32);
    let mut visitors = HashMap::<_, Vec<usize>>::new();
    for (index, line) in lines.iter().enumerate() {
        line.iter().for_each(|point| visitors.entry(spot(point)).or_default().push(index));
    }
    let marked = |(index, line): (usize, &Vec<Point>)| {
        let has_turn = |&(turn, point): &(usize, &Point)| {
            let visitors = &visitors[&spot(point)];
            visitors[turn % visitors.len()] == index || turn + 1 == line.len()
        };
        line.iter().enumerate().filter(has_turn).map(|(_, &point)| point).collect()
    };
    lines.iter().enumerate().map(marked).collect()
}
