//! Runs designs side by side: the user's, or the strategies for Levenshtein distance.

mod json;
mod page;
mod results;
mod summary;

use std::time::Duration;

use self::results::{Results, Scale};
use super::cases::{Case, Cases};
use super::figures::count;
use super::ladder::Ladder;
use super::report::Block;
use super::strings::Pair;
use super::subject::{Question, Start, Subject};
use super::{Designs, Findings};
use crate::api::{Document, Input, Selectors, Settings, Strategy};
use crate::model::{Error, ErrorKind, Result};

/// The first three give even an exponential strategy enough points for a fit.
const LENGTHS: [u64; 13] = [3, 5, 7, 10, 15, 20, 50, 100, 200, 500, 1000, 3000, 10_000];
const MOST_LENGTH: u64 = 1_000_000;
/// Where sizes stop growing for a design that never tires, such as a logarithmic one.
const MOST_SIZE: u64 = 1_000_000_000;
/// The strategies then take about 25 s in all.
const BUDGET: Duration = Duration::from_millis(3500);

/// Measures designs side by side: their answers, time, calls, depth, memory and growth. They are your
/// [`Designs`] for any problem, or else the strategies for Levenshtein distance.
///
/// ```
/// use tailfold::{Comparison, Strategy};
///
/// let comparison = Comparison::new().strategy(Strategy::Naive).strategy(Strategy::Row).lengths([2, 3, 4]);
/// let findings = comparison.run(|_, _| {})?;
/// findings.check()?;
/// assert!(findings.to_text().contains("exponential"));
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Comparison {
    strategies: Vec<Strategy>,
    functions: Vec<(Input, String)>,
    designs: Designs,
    sizes: Option<Vec<u64>>,
    document: Option<Document>,
    selectors: Selectors,
    budget: Duration,
    settings: Settings,
}

impl Comparison {
    /// Every strategy, on strings of 3 to 10,000 characters, for 3.5 s each.
    pub fn new() -> Self {
        let (strategies, functions, designs, sizes, document, selectors, settings) = Default::default();
        Self { strategies, functions, designs, sizes, document, selectors, budget: BUDGET, settings }
    }

    /// Adds a strategy. If there is none, and no design, all are run.
    pub fn strategy(mut self, strategy: Strategy) -> Self {
        if !self.strategies.contains(&strategy) {
            self.strategies.push(strategy);
        }
        self
    }

    /// Adds an `xsl:function` of two strings, named as for
    /// [`Annotator::with_function`](crate::Annotator::with_function).
    pub fn function(mut self, stylesheet: Input, name: impl Into<String>) -> Self {
        self.functions.push((stylesheet, name.into()));
        self
    }

    /// Sets your own designs.
    ///
    /// Beside a strategy, a function or a document, `$input` is a pair's two strings. The designs are checked against
    /// the strategies and functions if each of them reads it.
    pub fn designs(self, designs: Designs) -> Self {
        Self { designs, ..self }
    }

    /// Sets the values of `$n`, when there is no document. Otherwise they grow until each design's budget ends.
    pub fn sizes(self, sizes: impl IntoIterator<Item = u64>) -> Self {
        Self { sizes: Some(sizes.into_iter().collect()), ..self }
    }

    /// Sets the lengths of the strings that are made up when there is no document.
    pub fn lengths(self, lengths: impl IntoIterator<Item = u32>) -> Self {
        self.sizes(lengths.into_iter().map(u64::from))
    }

    /// Measures the pairs of this document, from the smallest up.
    pub fn document(self, document: &Document) -> Self {
        Self { document: Some(document.clone()), ..self }
    }

    /// Sets the expression that selects the document's pairs, in place of `//*:pair`.
    pub fn select(mut self, expression: impl Into<String>) -> Self {
        self.selectors.select = Some(expression.into());
        self
    }

    /// Sets the expression for a pair's first string, in place of `*[1]`. A pair that lacks a string is left out.
    pub fn left(mut self, expression: impl Into<String>) -> Self {
        self.selectors.left = Some(expression.into());
        self
    }

    /// Sets the expression for a pair's second string, in place of `*[2]`.
    pub fn right(mut self, expression: impl Into<String>) -> Self {
        self.selectors.right = Some(expression.into());
        self
    }

    /// Sets the time for the timed runs of each design. One that passes it is cut off, and skips the larger sizes.
    pub fn budget(self, budget: Duration) -> Self {
        Self { budget, ..self }
    }

    /// Replaces the settings. Their limits apply to each single run.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Measures, and tells `progress` what is running and what share of the work is done.
    /// A limit is a finding, but any other error in a design ends the comparison.
    pub fn run(&self, progress: impl Fn(&str, f64)) -> Result<Findings> {
        let functions = self.functions();
        self.designs.check(functions.iter().map(|(name, ..)| name.as_str()))?;
        let has_strings = self.document.is_some() || !(functions.is_empty() || self.designs.has_input());
        let cases = self.cases(has_strings)?;
        let settings = cases.bound(&self.settings);
        let (mut subjects, mut sources) = (Vec::new(), self.designs.listings(&settings)?);
        for (name, stylesheet, function) in &functions {
            let subject = Subject::of_stylesheet(name, Start::Function(function.clone()), stylesheet, &settings)?;
            sources.push(Block::Listing { title: name.clone(), source: subject.source_of(function)? });
            subjects.push(subject);
        }
        let mut designs = self.designs.subjects(has_strings, &settings)?;
        // A design that never looks at the two strings cannot be computing their distance.
        let is_one_question = functions.is_empty() || designs.iter().all(Subject::reads_input);
        if is_one_question {
            designs.iter_mut().for_each(|design| design.question = Question::Distance);
        }
        subjects.extend(designs);
        let input = self.designs.input_maker(&settings)?;
        let ladder = Ladder {
            subjects: &subjects,
            cases: &cases,
            input: input.as_ref(),
            context: self.document.as_ref(),
            budget: self.budget,
            times_evaluator: true,
            needs_counts: false,
        };
        let scale = match (&self.document, self.designs.is_empty() && has_strings) {
            (Some(_), _) => Scale::Pair,
            (None, true) => Scale::Length,
            (None, false) => Scale::Size,
        };
        let results = Results { ascent: ladder.climb(progress)?, scale, budget: self.budget, is_one_question };
        let page = results.page(&self.designs, sources);
        Ok(Findings { page, json: results.json(), disagreement: results.ascent.disagreement() })
    }

    /// `has_strings` is whether a case is a pair of strings.
    fn cases(&self, has_strings: bool) -> Result<Cases> {
        let refuse = |message: &str| Err(Error::new(ErrorKind::Usage, message));
        let (case, most): (fn(u64) -> Case, _) =
            if has_strings { (Case::of_length, MOST_LENGTH) } else { (Case::of_size, MOST_SIZE) };
        match (&self.document, &self.sizes) {
            (Some(_), _) if self.designs.has_input() => {
                refuse("a document's pairs are the $input, so none can be made")
            }
            (Some(document), _) => {
                let pairs = self.selectors.strings(document, &self.settings)?;
                Ok(Cases::chosen(pairs.into_iter().map(Pair::new).map(Case::of_pair)))
            }
            (None, Some(sizes)) if has_strings && sizes.iter().any(|size| *size > most) => {
                refuse(&format!("the strings for a strategy can have at most {} characters", count(most)))
            }
            (None, Some(sizes)) => Ok(Cases::chosen(sizes.iter().copied().map(case))),
            (None, None) if self.designs.is_empty() && has_strings => Ok(Cases::Usual(LENGTHS.map(case).into())),
            (None, None) => Ok(Cases::Growing { most, case }),
        }
    }

    /// The functions of two strings: what the report calls each, its stylesheet, and its name there.
    fn functions(&self) -> Vec<(String, Input, String)> {
        let runs_all = self.strategies.is_empty() && self.designs.is_empty();
        let strategies = if runs_all { Strategy::all().collect() } else { self.strategies.clone() };
        let built_in = strategies.into_iter().map(|strategy| (strategy.input(), strategy.name().to_owned()));
        let mut functions: Vec<(String, Input, String)> = Vec::new();
        for (stylesheet, function) in built_in.chain(self.functions.clone()) {
            let name = match functions.iter().filter(|(.., other)| *other == function).count() {
                0 => function.clone(),
                namesakes => format!("{function} ({})", namesakes + 1),
            };
            functions.push((name, stylesheet, function));
        }
        functions
    }
}

impl Default for Comparison {
    fn default() -> Self {
        Self::new()
    }
}
