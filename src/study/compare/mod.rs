//! Runs the strategies, and the user's functions, on the same pairs of strings.

mod json;
mod page;
mod results;

use std::time::Duration;

use self::results::{Entry, Results};
use super::Findings;
use super::ladder::Ladder;
use super::strings::Pair;
use super::subject::Subject;
use crate::api::{Document, Input, Selectors, Settings, Strategy, Transform};
use crate::model::Result;

/// The first three give even an exponential strategy enough points for a fit.
const LENGTHS: [u32; 13] = [3, 5, 7, 10, 15, 20, 50, 100, 200, 500, 1000, 3000, 10_000];
/// Five of the strategies use all of it, which makes about 20 s in all.
const BUDGET: Duration = Duration::from_millis(3500);

/// Measures designs of Levenshtein distance side by side: their answers, time, calls, depth, memory and growth.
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
    lengths: Vec<u32>,
    document: Option<Document>,
    selectors: Selectors,
    budget: Duration,
    settings: Settings,
}

/// A function of two strings.
struct Contender {
    subject: Subject,
    function: String,
    /// What the report calls it.
    name: String,
    source: String,
}

impl Comparison {
    /// Every strategy, on strings of 3 to 10,000 characters, for 3.5 s each.
    pub fn new() -> Self {
        let (strategies, functions, document, selectors, settings) = Default::default();
        Self { strategies, functions, lengths: LENGTHS.into(), document, selectors, budget: BUDGET, settings }
    }

    /// Adds a strategy. If none is added, all are run.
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

    /// Sets the lengths of the strings that are made up when there is no document.
    pub fn lengths(self, lengths: impl IntoIterator<Item = u32>) -> Self {
        Self { lengths: lengths.into_iter().collect(), ..self }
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

    /// Sets the time for each strategy or function. One that passes it is cut off, and skips the larger pairs.
    pub fn budget(self, budget: Duration) -> Self {
        Self { budget, ..self }
    }

    /// Replaces the settings. Their limits apply to each single run.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Measures, and tells `progress` what is running and what share of the work is done.
    /// A limit is a finding, but any other error in a function ends the comparison.
    pub fn run(&self, progress: impl Fn(&str, f64)) -> Result<Findings> {
        let (pairs, contenders) = (self.pairs()?, self.contenders()?);
        let (total, mut entries) = (contenders.len() as f64, Vec::new());
        for Contender { subject, function, name, source } in contenders {
            let ladder = Ladder { name: &name, subject: &subject, budget: self.budget, times_evaluator: true };
            let climb = ladder.climb(
                &pairs,
                |stylesheet, pair| {
                    Ok(self.document.iter().cloned().fold(pair.pass_to(stylesheet, &function)?, Transform::context))
                },
                |activity, share| progress(activity, (entries.len() as f64 + share) / total),
            )?;
            entries.push(Entry { name, source, climb });
        }
        let results = Results { pairs, shows_strings: self.document.is_some(), entries, budget: self.budget };
        Ok(Findings { page: results.page(), json: results.json(), disagreement: results.disagreement() })
    }

    fn pairs(&self) -> Result<Vec<Pair>> {
        let mut pairs: Vec<_> = match &self.document {
            Some(document) => self.selectors.strings(document, &self.settings)?.into_iter().map(Pair::new).collect(),
            None => self.lengths.iter().map(|&length| Pair::of_length(length as usize)).collect(),
        };
        pairs.sort_by(|a, b| a.size().total_cmp(&b.size()));
        Ok(pairs)
    }

    fn contenders(&self) -> Result<Vec<Contender>> {
        let strategies = if self.strategies.is_empty() { Strategy::all().collect() } else { self.strategies.clone() };
        let built_in = strategies.into_iter().map(|strategy| (strategy.input(), strategy.name().to_owned()));
        let mut contenders: Vec<Contender> = Vec::new();
        for (input, function) in built_in.chain(self.functions.clone()) {
            let subject = Subject::compile(input, &self.settings)?;
            let source = subject.plain.source(subject.plain.function(&function, 2)?);
            let name = match contenders.iter().filter(|other| other.function == function).count() {
                0 => function.clone(),
                namesakes => format!("{function} ({})", namesakes + 1),
            };
            contenders.push(Contender { subject, function, name, source });
        }
        Ok(contenders)
    }
}

impl Default for Comparison {
    fn default() -> Self {
        Self::new()
    }
}
