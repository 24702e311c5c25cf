//! Adds measures to the pairs of a document or a table.

mod annotation;
mod review;

use std::io;

pub use annotation::Annotation;

use super::records::{Destination, counted};
use super::{Input, Records, Selectors, Settings, Strategy, Stylesheet, strategy};
use crate::fuzzy::{self, Metric};
use crate::ir::RoutineId;
use crate::model::setting::NAMES;
use crate::model::{Error, ErrorKind, Item, Node, Result};
use crate::records::{Measure, Measurer, Place, Task};
use crate::table::Table;

/// Writes an XML document again, with an attribute on each pair for the distance between its two strings.
///
/// Every other byte is kept. The document is streamed, on all cores, unless an expression needs more than a pair and
/// its ancestors' attributes. Expressions may use the prefixes that the document declares on its root element.
/// A table gets a last column instead.
///
/// ```
/// use tailfold::{Annotator, Input, Strategy};
///
/// let annotator = Annotator::new(Strategy::Row)?.select("//word").left("@typed").right(".");
/// let mut output = Vec::new();
/// annotator.annotate(Input::text(r#"<word typed="teh">the</word>"#), &mut output)?;
/// assert_eq!(output, b"<word typed=\"teh\" distance=\"2\">the</word>\n");
/// # Ok::<(), tailfold::Error>(())
/// ```
#[derive(Clone, Debug)]
#[must_use]
pub struct Annotator {
    /// The function that gives each pair its distance, with its stylesheet.
    function: (Stylesheet, RoutineId),
    /// `None` for a function of the user's.
    strategy: Option<Strategy>,
    selectors: Selectors,
    /// `None` for the metric's own.
    measures: Option<Vec<Measure>>,
    /// `None` for the measures' own.
    names: Option<Vec<String>>,
    options: fuzzy::Options,
    is_weighted: bool,
    settings: Settings,
}

impl Annotator {
    /// Computes the distance by one of the built-in strategies.
    pub fn new(strategy: Strategy) -> Result<Self> {
        let stylesheet = Stylesheet::compile(strategy.input(), &Settings::new())?;
        Ok(Self { strategy: Some(strategy), ..Self::with_function(&stylesheet, strategy.name())? })
    }

    /// Takes the value from an `xsl:function` of two strings, which gives at most one atomic value.
    ///
    /// Its name is written as in the stylesheet, as `Q{uri}local`, or as the local part alone if that is enough.
    pub fn with_function(stylesheet: &Stylesheet, name: &str) -> Result<Self> {
        Ok(Self {
            function: (stylesheet.clone(), stylesheet.function(name, 2)?),
            strategy: None,
            selectors: Selectors::default(),
            measures: None,
            names: None,
            options: fuzzy::Options::new(),
            is_weighted: false,
            settings: stylesheet.settings.clone(),
        })
    }

    /// Sets the expression that selects the pairs, in place of `//*:pair`. It must select elements, and at least one.
    pub fn select(mut self, expression: impl Into<String>) -> Self {
        self.selectors.select = Some(expression.into());
        self
    }

    /// Sets the expression for a pair's first string, in place of `*[1]`. If it gives nothing, there is no distance.
    /// In a table it names a column, which is needed unless only two hold text.
    pub fn left(mut self, expression: impl Into<String>) -> Self {
        self.selectors.left = Some(expression.into());
        self
    }

    /// Sets the expression for a pair's second string, in place of `*[2]`, or names its column.
    pub fn right(mut self, expression: impl Into<String>) -> Self {
        self.selectors.right = Some(expression.into());
        self
    }

    /// Declares a prefix for the expressions and the names. The empty prefix sets the namespace of unprefixed element
    /// names. Without it they are in none, unless that finds no pair: then they match under any default namespace.
    pub fn namespace(mut self, prefix: impl Into<String>, uri: impl Into<String>) -> Self {
        self.selectors.namespaces.push((prefix.into(), uri.into()));
        self
    }

    /// Sets what each pair gets, in place of its distance alone, or its similarity under a metric that has no distance.
    pub fn measures(self, measures: impl IntoIterator<Item = Measure>) -> Self {
        Self { measures: Some(measures.into_iter().collect()), ..self }
    }

    /// Sets the name of the attribute or the column, in place of `distance`. A pair loses any attribute that already has
    /// this name; a table that has such a column is refused.
    pub fn name(self, name: impl Into<String>) -> Self {
        self.names([name])
    }

    /// The same for several measures, in their order.
    pub fn names(self, names: impl IntoIterator<Item = impl Into<String>>) -> Self {
        Self { names: Some(names.into_iter().map(Into::into).collect()), ..self }
    }

    /// Sets how strings are compared, in place of any [`max`](Self::max) and [`weights`](Self::weights) so far.
    /// A strategy or a function gets them as they are compared, with one character for each unit.
    /// Only [`Strategy::Native`] takes a metric other than Levenshtein.
    pub fn options(self, options: fuzzy::Options) -> Self {
        Self { options, is_weighted: options.costs() != [1; 3], ..self }
    }

    /// Gives no attribute, an empty cell or a null to a pair whose distance is above `max`.
    pub fn max(self, max: usize) -> Self {
        Self { options: self.options.max(max), ..self }
    }

    /// Sets the cost of each kind of edit. Only a built-in strategy can take weights.
    pub fn weights(self, insert: u32, delete: u32, substitute: u32) -> Self {
        Self { options: self.options.weights(insert, delete, substitute), is_weighted: true, ..self }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Starts to describe a run on a document or a table, for more than [`annotate`](Self::annotate) offers.
    pub fn run<'a>(&'a self, records: impl Into<Records<'a>>) -> Annotation<'a> {
        Annotation::new(self, records.into())
    }

    /// Reads a document, and writes it with its distances. If that fails, a part may have been written.
    pub fn annotate(&self, input: Input, mut destination: impl io::Write) -> Result<()> {
        self.run(input).write_to(Destination::Local(&mut destination)).map(drop)
    }

    /// Writes a table again in its own format, with a last column of distances. If that fails, a part may have been
    /// written. The rows are measured in batches on several threads, and keep their order.
    ///
    /// ```
    /// use tailfold::{Annotator, Strategy, Table};
    ///
    /// let annotator = Annotator::new(Strategy::Native)?.left("typed").right("meant");
    /// let mut output = Vec::new();
    /// annotator.annotate_table(Table::stream("typos.csv", &b"typed;meant\nteh;the\n"[..]), &mut output)?;
    /// assert_eq!(output, b"typed;meant;distance\nteh;the;2\n");
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn annotate_table(&self, table: Table<'_>, destination: impl io::Write + Send) -> Result<()> {
        self.run(table).write(destination).map(drop)
    }

    /// The cell that each row of a table would get, in one run on this thread. A row without a pair gets none.
    /// With several measures, each row has a cell for each in turn. Errors number the rows from `first_row`.
    ///
    /// ```
    /// let annotator = tailfold::Annotator::new(tailfold::Strategy::Row)?;
    /// let cells = annotator.measure(1, &[Some(("chat", "act")), None])?;
    /// assert_eq!(Vec::from_iter(cells.iter().map(|cell| cell.as_ref()?.as_integer())), [Some(3), None]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn measure(&self, first_row: usize, rows: &[Option<(&str, &str)>]) -> Result<Vec<Option<super::Item>>> {
        let place = |index| Place::Row(first_row.saturating_add(index), None);
        let rows = Vec::from_iter(rows.iter().flat_map(|row| <[_; 2]>::from(row.unzip())));
        let cells = Task::Measure(&self.measurer(None)?)
            .with_scorer(self.settings.environment(), None, |scorer| scorer.score(&rows, 2, place))?;
        let cells = cells.map_err(Strategy::refusal_as_limit)?;
        Ok(cells.into_iter().map(|cell| cell.map(|value| super::Item(value.into()))).collect())
    }

    /// `document` is the context item of the function's global variables.
    fn measurer(&self, document: Option<Node>) -> Result<Measurer<'_>> {
        self.check_metric()?;
        let Self { function: (stylesheet, function), options, .. } = self;
        let (measures, mut parameters) = (self.chosen_measures(), Vec::new());
        if self.strategy.is_some() {
            let weights = options.costs().map(|weight| weight.cast_signed().into());
            parameters.extend(["insert", "delete", "substitute"].map(strategy::declared).into_iter().zip(weights));
            parameters.push((strategy::declared("cut-off"), options.cut_off().into()));
        } else if self.is_weighted {
            return Err(Error::new(ErrorKind::Usage, "weights apply to the built-in strategies, not to a function"));
        }
        let instance = stylesheet.instance(document.map(Item::from), parameters)?;
        let is_kernel = self.strategy == Some(Strategy::Native);
        Ok(Measurer { instance, function: *function, is_kernel, options: *options, measures, reviewer: None })
    }

    fn check_metric(&self) -> Result<()> {
        let usage = |problem| Error::new(ErrorKind::Usage, problem);
        let metric = self.options.checked().map_err(|error| usage(error.to_string()))?.chosen_metric();
        if metric != Metric::Levenshtein && self.strategy != Some(Strategy::Native) {
            let other = self.strategy.map_or("a function".into(), |other| format!("the strategy {}", other.name()));
            return Err(usage(format!("the metric {metric} goes with the strategy native, not with {other}")));
        }
        match self.chosen_measures().iter().find(|measure| matches!(measure, Measure::Distance | Measure::ErrorRate)) {
            Some(measure) if !metric.has_distance() => Err(usage(format!("the metric {metric} has no {measure}"))
                .with_help("its measures are similarity and diff")),
            _ => Ok(()),
        }
    }

    /// What the metric gives as it stands.
    fn own_measure(&self) -> &'static Measure {
        if self.options.chosen_metric().has_distance() { &Measure::Distance } else { &Measure::Similarity }
    }

    fn chosen_measures(&self) -> &[Measure] {
        self.measures.as_deref().unwrap_or(std::slice::from_ref(self.own_measure()))
    }

    /// One for each measure.
    fn added_names(&self) -> Result<Vec<String>> {
        let measures = self.chosen_measures();
        let own = || measures.iter().map(Measure::to_string).collect();
        let names = self.names.clone().unwrap_or_else(own);
        let repeated = names.iter().enumerate().find(|(index, name)| names[..*index].contains(name));
        let problem = match repeated {
            Some((_, name)) => format!("two measures have the name {name}"),
            None if measures.is_empty() => "there is no measure to add".to_owned(),
            None if names.len() == measures.len() => return Ok(names),
            None => {
                let measures = counted(measures.len() as u64, "measure needs", "measures need");
                format!("{measures} as many names, but {NAMES} gives {}", names.len())
            }
        };
        Err(Error::new(ErrorKind::Usage, problem))
    }
}
