//! A study of depth as tables, plots and listings.

use super::NAME;
use super::problem::Kind;
use super::results::{Results, Series};
use crate::study::Designs;
use crate::study::climb::Measurement;
use crate::study::figures::{abridged, bytes, count, excerpt, or_dash, time};
use crate::study::report::{self, Axis, Block, Page, Plot, Section, Table, Unit};
use crate::study::trend::{self, Quantity};

const COSTS: &str = "Costs are those of the largest finished run, in processor time and native stack. A loop's turn \
    counts as a call. A deep stack costs more for each call, since its memory is new: the plots compare the ways at \
    equal sizes.";
const HISTORY: &str = "The row strategy makes a tail call for each cell. Without elimination, a sentence \
    or two can fill a fixed stack: so it failed in 2007.";

impl Results {
    pub fn page(&self, designs: &Designs, sources: Vec<Block>) -> Page {
        let (heading, who) = if designs.is_empty() { ("Shapes of recursion", "shape") } else { ("Designs", "design") };
        let mut sections = vec![
            Section::new("Findings", [Block::List(self.summary())]),
            Section::new(heading, [self.costs(who), Block::Prose(COSTS.to_owned())]),
        ];
        if self.trials.iter().any(|trial| trial.kind == Kind::Distance) {
            sections.push(Section::new("The row strategy", [Block::Prose(HISTORY.to_owned()), self.row()]));
        }
        sections.push(Section::new("Plots", self.designs().flat_map(plots)));
        sections.push(Section::new("Sources", designs.table().into_iter().chain(sources)));
        let names = Vec::from_iter(self.designs().map(|[series, ..]| series.name));
        let topic = if designs.is_empty() { "recursion".to_owned() } else { designs.topic(&names) };
        Page { title: format!("How deep {topic} can go"), sections }
    }

    fn costs(&self, who: &str) -> Block {
        let row = |series: Series| {
            let (cost, stop) = (series.cost(), series.climb.stop.as_ref());
            let reason =
                stop.map_or("done", |stop| if series.overflows() { "the stack is full" } else { &stop.reason });
            vec![
                excerpt(series.name),
                series.way.name().to_owned(),
                or_dash(series.largest().map(count)),
                count(series.reached()),
                or_dash(trend::nesting(series.climb).map(|growth| growth.order.name().to_owned())),
                or_dash(cost.nanoseconds.map(|nanoseconds| format!("{nanoseconds:.1}"))),
                or_dash(cost.bytes.map(|bytes| format!("{bytes:.0}"))),
                reason.to_owned(),
            ]
        };
        let headings =
            [who, "way", ">largest n", ">depth reached", "nesting", ">ns a call", ">bytes a call", "outcome"];
        Table::block(&headings, self.series().map(row))
    }

    fn row(&self) -> Block {
        let cells = |run: &Measurement| {
            let counts =
                run.counts.iter().flat_map(|it| [count(it.calls()), count(it.depth() as u64), bytes(it.stack_bytes())]);
            [run.answer.clone(), time(run.times.median())].into_iter().chain(counts).collect()
        };
        let rows = self.series().filter(|series| series.kind == Kind::Distance).flat_map(|series| {
            series.cases.iter().enumerate().filter_map(move |(index, case)| {
                let start = [series.way.name().to_owned(), count(case.pair.as_ref()?.lengths[0] as u64)];
                Some(start.into_iter().chain(series.climb.cells(index, cells)?).collect())
            })
        });
        Table::block(&["way", ">length", ">answer", ">time", ">calls", ">depth", ">stack"], rows)
    }
}

/// One design in each way.
fn plots(ways: [Series; 3]) -> [Block; 2] {
    [("time", Quantity::TIME, Unit::Seconds), (Quantity::DEPTH.name, Quantity::DEPTH, Unit::Count)].map(
        |(title, quantity, unit)| {
            let line = |series: Series| report::Series {
                name: series.way.name().to_owned(),
                points: quantity.points(series.climb),
                cut_off: series.climb.stop.is_some(),
            };
            let size = if ways[0].kind == Kind::Own { "size n" } else { "depth of recursion" };
            Block::Plot(Plot {
                title: format!("{}: {title}", abridged(ways[0].name, NAME)),
                x: Axis { title: size.to_owned(), unit: Unit::Count },
                y: Axis { title: quantity.name.to_owned(), unit },
                series: ways.map(line).into(),
            })
        },
    )
}
