//! Runs each shape of recursion at growing depths, with and without the two things that let it go deep.

mod json;
mod page;
mod results;

use std::time::Duration;

use self::results::{Results, Series};
use super::Findings;
use super::ladder::Ladder;
use super::strings::Pair;
use super::subject::Subject;
use crate::api::{Input, Settings, Strategy, Stylesheet, Transform};
use crate::model::Result;
use crate::runtime::Backend;

/// The templates of `shapes.xsl`, and then the row strategy.
const SHAPES: [&str; 6] = ["self-tail", "mutual", "non-tail", "template", "iterate", ROW];
const ROW: &str = "row";
const SHAPES_URI: &str = "tailfold:shapes.xsl";
const DEPTHS: [u32; 5] = [100, 1000, 10_000, 100_000, 1_000_000];
const BUDGET: Duration = Duration::from_secs(2);
const FIXED_STACK: usize = 1 << 20;

#[derive(Clone, Copy, PartialEq)]
enum Way {
    Fixed,
    Growth,
    Both,
}

impl Way {
    const ALL: [Self; 3] = [Self::Fixed, Self::Growth, Self::Both];

    fn name(self) -> &'static str {
        match self {
            Self::Fixed => "fixed stack",
            Self::Growth => "stack growth",
            Self::Both => "growth and tail calls",
        }
    }
}

/// Measures how deep each shape of recursion can go, and what a call costs: on a fixed stack without tail-call
/// elimination, with stack growth alone, and with both.
///
/// ```
/// let findings = tailfold::DepthStudy::new().depths([10_000]).fixed_stack(100_000).run(|_, _| {})?;
/// assert!(findings.to_text().contains("the fixed stack of 100000 bytes is full"));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct DepthStudy {
    depths: Vec<u32>,
    fixed_stack: usize,
    budget: Duration,
    settings: Settings,
}

impl DepthStudy {
    /// Depths from a hundred to a million, a fixed stack of 1 MiB, and a budget of 2 s.
    pub fn new() -> Self {
        Self { depths: DEPTHS.into(), fixed_stack: FIXED_STACK, budget: BUDGET, settings: Settings::new() }
    }

    /// Sets the depths to try.
    pub fn depths(self, depths: impl IntoIterator<Item = u32>) -> Self {
        let mut depths = Vec::from_iter(depths);
        depths.sort_unstable();
        Self { depths, ..self }
    }

    /// Sets the size of the fixed stack.
    pub fn fixed_stack(self, bytes: usize) -> Self {
        Self { fixed_stack: bytes, ..self }
    }

    /// Sets the time for each shape in each way. One that passes it is cut off, and skips the greater depths.
    pub fn budget(self, budget: Duration) -> Self {
        Self { budget, ..self }
    }

    /// Replaces the settings. Their limits apply to each single run.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Measures, and tells `progress` what is running and what share of the work is done.
    pub fn run(&self, progress: impl Fn(&str, f64)) -> Result<Findings> {
        let mut series = Vec::new();
        for (shape, way) in SHAPES.into_iter().flat_map(|shape| Way::ALL.map(|way| (shape, way))) {
            let subject = Subject::compile(input(shape), &self.settings_for(way))?;
            let ladder = Ladder {
                name: &format!("{shape}, {}", way.name()),
                subject: &subject,
                budget: self.budget,
                times_evaluator: false,
            };
            let climb = ladder.climb(
                &self.depths,
                |stylesheet, &depth| start(stylesheet, shape, depth),
                |activity, share| {
                    progress(activity, (series.len() as f64 + share) / (SHAPES.len() * Way::ALL.len()) as f64);
                },
            )?;
            series.push(Series { shape, way, climb });
        }
        let results = Results { depths: self.depths.clone(), fixed_stack: self.fixed_stack, series };
        let sources = [input(SHAPES[0]).decode(&self.settings)?, input(ROW).decode(&self.settings)?];
        Ok(Findings { page: results.page(sources), json: results.json(), disagreement: results.disagreement() })
    }

    fn settings_for(&self, way: Way) -> Settings {
        let mut settings = self.settings.clone().tail_calls(way == Way::Both).backend(Backend::Evaluator);
        settings.0.limits.stack = (way == Way::Fixed).then_some(self.fixed_stack);
        settings
    }
}

impl Default for DepthStudy {
    fn default() -> Self {
        Self::new()
    }
}

fn input(shape: &str) -> Input {
    if shape == ROW { Strategy::Row.input() } else { Input::uri(SHAPES_URI) }
}

/// The strings whose table has about `depth` cells, for each of which the row strategy makes a call.
fn row_pair(depth: u32) -> Pair {
    Pair::of_length(depth.isqrt() as usize)
}

fn start<'a>(stylesheet: &'a Stylesheet, shape: &str, depth: u32) -> Result<Transform<'a>> {
    if shape == ROW {
        return row_pair(depth).pass_to(stylesheet, ROW);
    }
    Ok(stylesheet.run().template(shape).parameter("depth", i64::from(depth)))
}
