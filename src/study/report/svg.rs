//! A plot as SVG. It is drawn about as wide as a phone, so its text stays legible when it is scaled to fit.

use super::legend::Legend;
use super::pen::{Pen, Point, markers};
use super::scale::Scale;
use super::{Plot, Series};
use crate::page::{COLOURS, Escaped};
use std::fmt::{self, Formatter};

const STYLE: &str = include_str!("plot.css");

const WIDTH: f64 = 420.0;
const MARGIN: f64 = 12.0;
// The edges of the area that holds the data.
const LEFT: f64 = 84.0;
const RIGHT: f64 = WIDTH - 26.0;
const TOP: f64 = 44.0;
const BOTTOM: f64 = 284.0;
/// The axes stand off from the data, so that no marker lies on them.
const STAND_OFF: f64 = 9.0;
const LEGEND_TOP: f64 = BOTTOM + 58.0;

impl Plot {
    /// An image that brings its own style and background, so that it can be taken out of its page.
    pub(super) fn write(&self, out: &mut Formatter) -> fmt::Result {
        let legend = Legend::new(&self.series, WIDTH - 2.0 * MARGIN);
        let (title, height) = (Escaped(&self.title), LEGEND_TOP + legend.height() + MARGIN);
        write!(out, r#"<svg xmlns="http://www.w3.org/2000/svg" class="plot" role="img" "#)?;
        writeln!(out, r#"width="{WIDTH}" height="{height}" viewBox="0 0 {WIDTH} {height}"><title>{title}</title>"#)?;
        writeln!(out, "<style>\n{COLOURS}{STYLE}</style>")?;
        writeln!(out, r#"<rect class="paper" width="100%" height="100%" rx="8"/>"#)?;
        writeln!(out, r#"<text class="title" x="{MARGIN}" y="24">{title}</text>"#)?;
        let points = self.series.iter().flat_map(Series::drawable);
        let (x, y) = (Scale::holding(points.clone().map(|(x, _)| x)), Scale::holding(points.map(|(_, y)| y)));
        self.write_x_axis(out, &x)?;
        self.write_y_axis(out, &y)?;
        self.write_series(out, &x, &y)?;
        legend.write(out, MARGIN, LEGEND_TOP)?;
        writeln!(out, "</svg>")
    }

    fn write_series(&self, out: &mut Formatter, x: &Scale, y: &Scale) -> fmt::Result {
        let lines: Vec<_> = self.series.iter().map(|series| series.line(x, y)).collect();
        for (index, ((series, line), markers)) in self.series.iter().zip(&lines).zip(markers(&lines)).enumerate() {
            let Some(&(last_x, last_y)) = line.last() else { continue };
            write!(out, "<g><title>{}</title>", Escaped(&series.name))?;
            Pen(index).draw(out, line, &markers)?;
            if series.cut_off {
                Pen(index).mark_cut_off(out, (last_x + 11.0, last_y))?;
            }
            writeln!(out, "</g>")?;
        }
        Ok(())
    }

    fn write_x_axis(&self, out: &mut Formatter, scale: &Scale) -> fmt::Result {
        let y = BOTTOM + STAND_OFF;
        for (share, label) in scale.ticks(self.x.unit) {
            let x = across(share);
            write!(out, r#"<path class="grid" d="M{x:.1} {TOP}V{y}"/>"#)?;
            writeln!(out, r#"<text class="tick" x="{x:.1}" y="{y}" dy="16" text-anchor="middle">{label}</text>"#)?;
        }
        writeln!(out, r#"<path class="axis" d="M{} {y}H{RIGHT}"/>"#, LEFT - STAND_OFF)?;
        scale.gap().map_or(Ok(()), |share| write_break(out, (across(share), y)))?;
        write_axis_title(out, &self.x.title, (across(0.5), y + 36.0), 0)
    }

    fn write_y_axis(&self, out: &mut Formatter, scale: &Scale) -> fmt::Result {
        let x = LEFT - STAND_OFF;
        for (share, label) in scale.ticks(self.y.unit) {
            let y = up(share);
            write!(out, r#"<path class="grid" d="M{x} {y:.1}H{RIGHT}"/>"#)?;
            writeln!(out, r#"<text class="tick" x="{x}" y="{y:.1}" dx="-5" dy="4" text-anchor="end">{label}</text>"#)?;
        }
        writeln!(out, r#"<path class="axis" d="M{x} {TOP}V{}"/>"#, BOTTOM + STAND_OFF)?;
        scale.gap().map_or(Ok(()), |share| write_break(out, (x, up(share))))?;
        write_axis_title(out, &self.y.title, (MARGIN + 6.0, up(0.5)), -90)
    }
}

impl Series {
    /// A negative, infinite or NaN coordinate has no place on the axes, and counts as missing.
    pub(super) fn drawable(&self) -> impl Iterator<Item = Point> + Clone {
        let fits = |value| (0.0..f64::INFINITY).contains(value);
        self.points.iter().filter(move |(x, y)| fits(x) && fits(y)).copied()
    }

    /// Where its points lie in the image, from left to right.
    fn line(&self, x_scale: &Scale, y_scale: &Scale) -> Vec<Point> {
        let mut line: Vec<_> = self.drawable().map(|(x, y)| (across(x_scale.share(x)), up(y_scale.share(y)))).collect();
        line.sort_by(|a, b| a.0.total_cmp(&b.0));
        line
    }
}

fn across(share: f64) -> f64 {
    LEFT + share * (RIGHT - LEFT)
}

fn up(share: f64) -> f64 {
    BOTTOM - share * (BOTTOM - TOP)
}

fn write_break(out: &mut Formatter, (x, y): Point) -> fmt::Result {
    writeln!(out, r#"<path class="axis" d="M{x:.1} {y:.1}m-5 2 7-7m-4 10 7-7"/>"#)
}

fn write_axis_title(out: &mut Formatter, title: &str, (x, y): Point, angle: i32) -> fmt::Result {
    write!(out, r#"<text transform="translate({x} {y}) rotate({angle})" text-anchor="middle">"#)?;
    writeln!(out, r#"{} <tspan class="tick">(log scale)</tspan></text>"#, Escaped(title))
}
