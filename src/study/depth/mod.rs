//! Runs designs of recursion at growing depths, with and without the two things that let it go deep.

mod json;
mod page;
mod problem;
mod results;
mod summary;

use std::time::Duration;

use self::problem::{Kind, Problem, ROW};
use self::results::{Results, Trial};
use super::cases::Cases;
use super::figures::abridged;
use super::ladder::Ladder;
use super::{Designs, Findings};
use crate::api::Settings;
use crate::model::{Error, ErrorKind, Result};
use crate::runtime::Backend;

/// How many characters of a design's name leave room for the way, in a message or a plot's title.
const NAME: usize = 24;
const DEPTHS: [u64; 5] = [100, 1000, 10_000, 100_000, 1_000_000];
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

/// Measures how deep your [`Designs`] can go, or else the built-in shapes of recursion, and what a call costs: on a
/// fixed stack without tail-call elimination, with stack growth alone, and with both.
///
/// ```
/// let findings = tailfold::DepthStudy::new().depths([10_000]).fixed_stack(100_000).run(|_, _| {})?;
/// assert!(findings.to_text().contains("the fixed stack of 100000 bytes is full"));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct DepthStudy {
    shapes: Vec<String>,
    designs: Designs,
    depths: Option<Vec<u32>>,
    fixed_stack: usize,
    budget: Duration,
    settings: Settings,
}

impl DepthStudy {
    /// The names of the built-in shapes: the templates of `tailfold:shapes.xsl`, and the row strategy.
    pub const SHAPES: [&str; 6] = ["self-tail", "mutual", "non-tail", "template", "iterate", ROW];

    /// Depths from a hundred to a million, a fixed stack of 1 MiB, and a budget of 2 s.
    pub fn new() -> Self {
        let (shapes, designs, depths) = Default::default();
        Self { shapes, designs, depths, fixed_stack: FIXED_STACK, budget: BUDGET, settings: Settings::new() }
    }

    /// Adds one of the [`SHAPES`](Self::SHAPES). If there is none, and no design, all are run.
    pub fn shape(mut self, name: impl Into<String>) -> Self {
        self.shapes.push(name.into());
        self
    }

    /// Sets your own designs. Their answers are checked against each other, and not against the shapes'.
    pub fn designs(self, designs: Designs) -> Self {
        Self { designs, ..self }
    }

    /// Sets the depths to try, which are a design's `$n`. Otherwise that grows to a million, or until the budget ends.
    pub fn depths(self, depths: impl IntoIterator<Item = u32>) -> Self {
        Self { depths: Some(depths.into_iter().collect()), ..self }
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
        let (problems, mut trials, mut sources) = (self.problems()?, Vec::new(), Vec::new());
        for (done, problem) in problems.iter().enumerate() {
            let progress = |activity: &str, share| progress(activity, (done as f64 + share) / problems.len() as f64);
            trials.push(self.trial(problem, progress)?);
            sources.extend(problem.designs.listings(&self.settings)?);
        }
        let results = Results { fixed_stack: self.fixed_stack, trials };
        let page = results.page(&self.designs, sources);
        Ok(Findings { page, json: results.json(), disagreement: results.disagreement() })
    }

    /// Those that have a design to run.
    fn problems(&self) -> Result<Vec<Problem>> {
        if let Some(unknown) = self.shapes.iter().find(|shape| !Self::SHAPES.contains(&shape.as_str())) {
            let help = format!("the shapes are {}", Self::SHAPES.join(", "));
            return Err(Error::new(ErrorKind::Usage, format!("'{unknown}' is not a shape")).with_help(help));
        }
        let runs_all = self.shapes.is_empty() && self.designs.is_empty();
        let is_wanted = |shape: &&str| runs_all || self.shapes.iter().any(|wanted| wanted == shape);
        let shapes = Self::SHAPES.into_iter().filter(is_wanted);
        self.designs.check(shapes.clone())?;
        let problems = [Problem::sum(shapes.clone()), Problem::distance(shapes), Problem::own(&self.designs)];
        Ok(problems.into_iter().filter(|problem| !problem.designs.is_empty()).collect())
    }

    fn trial(&self, problem: &Problem, progress: impl Fn(&str, f64)) -> Result<Trial> {
        let Problem { designs, case, .. } = problem;
        let cases = match (&self.depths, problem.kind) {
            (Some(depths), _) => Cases::chosen(depths.iter().map(|depth| case(u64::from(*depth)))),
            (None, Kind::Own) => Cases::Growing { most: DEPTHS[DEPTHS.len() - 1], case: *case },
            (None, _) => Cases::Chosen(DEPTHS.map(case).into()),
        };
        let settings = cases.bound(&self.settings);
        let mut subjects = Vec::new();
        for way in Way::ALL {
            let compiled = designs.subjects(false, &self.settings_for(way, &settings))?;
            subjects.extend(compiled.into_iter().enumerate().map(|(design, subject)| (design, way, subject)));
        }
        subjects.sort_by_key(|(design, ..)| *design);
        let names = subjects.iter().step_by(Way::ALL.len()).map(|(.., subject)| subject.name.clone()).collect();
        let subjects = Vec::from_iter(subjects.into_iter().map(|(_, way, mut subject)| {
            subject.name = format!("{} ({})", abridged(&subject.name, NAME), way.name());
            subject
        }));
        let input = designs.input_maker(&settings)?;
        let ladder = Ladder {
            subjects: &subjects,
            cases: &cases,
            input: input.as_ref(),
            context: None,
            budget: self.budget,
            times_evaluator: false,
            needs_counts: true,
        };
        Ok(Trial { kind: problem.kind, names, ascent: ladder.climb(progress)? })
    }

    fn settings_for(&self, way: Way, settings: &Settings) -> Settings {
        let mut settings = settings.clone().tail_calls(way == Way::Both).backend(Backend::Evaluator);
        settings.0.limits.stack = (way == Way::Fixed).then_some(self.fixed_stack);
        settings
    }
}

impl Default for DepthStudy {
    fn default() -> Self {
        Self::new()
    }
}
