//! A study of depth as tables, plots and listings.

use super::results::{Cost, Results, Series};
use super::{ROW, Way};
use crate::study::figures::{bytes, count, time};
use crate::study::ladder::Measurement;
use crate::study::report::{self, Axis, Block, Page, Plot, Section, Table, Unit};

const COSTS: &str =
    "Costs are those of the deepest finished run. Bytes are native stack. For iterate, a call is a turn.";
const HISTORY: &str = "The row strategy makes a tail call for each cell. Without elimination, a sentence \
    or two can fill a fixed stack: so it failed in 2007.";

impl Results {
    /// `sources` are those of the shapes and of the row strategy.
    pub fn page(&self, sources: [String; 2]) -> Page {
        let listings = ["The five shapes", "The row strategy"].into_iter().zip(sources);
        let sections = vec![
            Section::new("Shapes of recursion", [self.summary(), Block::Prose(COSTS.to_owned())]),
            Section::new("The row strategy", [Block::Prose(HISTORY.to_owned()), self.row()]),
            Section::new("Plots", self.series.chunks(Way::ALL.len()).flat_map(|ways| self.plots(ways))),
            Section::new("Sources", listings.map(|(title, source)| Block::Listing { title: title.to_owned(), source })),
        ];
        Page { title: "How deep recursion can go".to_owned(), sections }
    }

    fn summary(&self) -> Block {
        let row = |series: &Series| {
            let deepest = series.climb.measured.last();
            let mut cells = vec![series.shape.to_owned(), series.way.name().to_owned(), count(self.reached(series))];
            cells.extend(deepest.map(Cost::of).map_or(["-", "-"].map(str::to_owned), |cost| {
                [format!("{:.1}", cost.nanoseconds), format!("{:.0}", cost.bytes)]
            }));
            cells.push(series.climb.stop.as_ref().map_or("done".to_owned(), |stop| stop.reason.clone()));
            cells
        };
        let rows = self.series.iter().filter(|series| series.shape != ROW).map(row);
        Table::block(&["shape", "way", ">depth reached", ">ns a call", ">bytes a call", "outcome"], rows)
    }

    fn row(&self) -> Block {
        let cells = |run: &Measurement| {
            let [calls, depth] = [run.counts.calls(), run.counts.depth() as u64].map(count);
            vec![run.answer.clone(), time(run.median()), calls, depth, bytes(run.counts.stack_bytes())]
        };
        let rows = self.series.iter().filter(|series| series.shape == ROW).flat_map(|series| {
            self.depths.iter().enumerate().filter_map(move |(index, depth)| {
                let start = [series.way.name().to_owned(), count(depth.isqrt().into())];
                Some(start.into_iter().chain(series.climb.cells(index, cells)?).collect())
            })
        });
        Table::block(&["way", ">length", ">answer", ">time", ">calls", ">depth", ">stack"], rows)
    }

    /// One shape in each way.
    fn plots(&self, ways: &[Series]) -> [Block; 2] {
        let plot = |quantity: &str, unit, of: fn(&Measurement) -> f64| {
            let line = |series: &Series| report::Series {
                name: series.way.name().to_owned(),
                points: self.runs(series).map(|(depth, run)| (depth.into(), of(run))).collect(),
                cut_off: series.climb.stop.is_some(),
            };
            Block::Plot(Plot {
                title: format!("{}: {quantity}", ways[0].shape),
                x: Axis { title: "depth of recursion".to_owned(), unit: Unit::Count },
                y: Axis { title: quantity.to_owned(), unit },
                series: ways.iter().map(line).collect(),
            })
        };
        [
            plot("time", Unit::Seconds, |run| run.median().as_secs_f64()),
            plot("deepest nesting", Unit::Count, |run| run.counts.depth() as f64),
        ]
    }
}
