//! Adds distances to the pairs of a document, by running `annotate.xsl` with the right parameters, or to a table.

use std::io;
use std::sync::Arc;

use super::host::function_item;
use super::{Document, Input, Selectors, Settings, Strategy, Stylesheet, Value, names, strategy};
use crate::eval::{Delivery, Instance};
use crate::fuzzy;
use crate::ir::RoutineId;
use crate::model::{Atomic, Error, ErrorKind, Item, Namespaces, Node, QName, Result, Sequence, ns};
use crate::table::{Columns, Measure, Table};
use crate::xml::{OutputOptions, ReadOptions, SavedForm};

/// Writes an XML document again, with an attribute on each pair for the distance between its two strings.
///
/// Comments, processing instructions, prefixes, white space, the DOCTYPE, the encoding and the line ends are kept.
/// Expressions may use the prefixes that the document declares on its root element. A table gets a last column instead.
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
    annotate: Stylesheet,
    /// The function that gives each pair its value, with its stylesheet.
    measure: (Stylesheet, RoutineId),
    /// `None` for a function of the user's.
    strategy: Option<Strategy>,
    selectors: Selectors,
    name: String,
    max: Option<usize>,
    weights: Option<[u32; 3]>,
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
            measure: (stylesheet.clone(), stylesheet.function(name, 2)?),
            annotate: Stylesheet::compile(Input::uri("tailfold:annotate.xsl"), &Settings::new())?,
            strategy: None,
            selectors: Selectors::default(),
            name: "distance".to_owned(),
            max: None,
            weights: None,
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

    /// Sets the name of the attribute or the column, in place of `distance`. A pair loses any attribute that already has
    /// this name; a table that has such a column is refused.
    pub fn name(self, name: impl Into<String>) -> Self {
        Self { name: name.into(), ..self }
    }

    /// Gives no attribute, an empty cell or a null to a pair whose distance is above `max`.
    pub fn max(self, max: usize) -> Self {
        Self { max: Some(max), ..self }
    }

    /// Sets the cost of each kind of edit. Only a built-in strategy can take weights.
    pub fn weights(self, insert: u32, delete: u32, substitute: u32) -> Self {
        Self { weights: Some([insert, delete, substitute]), ..self }
    }

    /// Replaces the settings.
    pub fn settings(self, settings: &Settings) -> Self {
        Self { settings: settings.clone(), ..self }
    }

    /// Reads a document, and writes it with its distances. If that fails, a part may have been written.
    pub fn annotate(&self, input: Input, destination: impl io::Write) -> Result<()> {
        // The DOCTYPE is written back, so its defaults need not be.
        let options =
            ReadOptions { attribute_defaults: false, keep_ignorable_space: true, ..self.settings.document_options() };
        let input = input.fetched(&self.settings)?;
        let form = SavedForm::of(input.as_bytes());
        let document = input.read(options, &self.settings)?;
        let parameters = self.parameters(&document)?;
        let run = self.annotate.run().settings(&self.settings).document(&Document(document.clone()));
        let run = parameters.into_iter().fold(run, |run, (name, value)| run.parameter(name, Value(value)));
        let mut output = OutputOptions::like(document.tree());
        form.set_encoding(&mut output)?;
        run.invocation()?.write(Delivery::Bytes, &output, &mut form.line_ends(destination)).map_err(refusal_as_limit)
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
    pub fn annotate_table(&self, table: Table<'_>, mut destination: impl io::Write + Send) -> Result<()> {
        if self.selectors.select.is_some() {
            return Err(Error::new(ErrorKind::Usage, "--select applies to XML: in a table, every row is a pair")
                .with_help("name two columns with --left and --right"));
        }
        let columns =
            Columns { sides: [self.selectors.left.as_deref(), self.selectors.right.as_deref()], added: &self.name };
        table.annotate(columns, &self.for_rows()?, &mut destination).map_err(refusal_as_limit)
    }

    /// The cell that each row of a table would get, in one run on this thread. A row without a pair gets none.
    /// Errors number the rows from `first_row`.
    ///
    /// ```
    /// let annotator = tailfold::Annotator::new(tailfold::Strategy::Row)?;
    /// let cells = annotator.measure(1, &[Some(("chat", "act")), None])?;
    /// assert_eq!(Vec::from_iter(cells.iter().map(|cell| cell.as_ref()?.as_integer())), [Some(3), None]);
    /// # Ok::<(), tailfold::Error>(())
    /// ```
    pub fn measure(&self, first_row: usize, rows: &[Option<(&str, &str)>]) -> Result<Vec<Option<super::Item>>> {
        let place = |index| format!("row {}", first_row.saturating_add(index));
        let cells = self.for_rows()?.with_scorer(|scorer| scorer.score(rows, place))?.map_err(refusal_as_limit)?;
        Ok(cells.into_iter().map(|cell| cell.map(|value| super::Item(value.into()))).collect())
    }

    fn for_rows(&self) -> Result<Measure<'_>> {
        Ok(Measure {
            instance: self.instance(None)?,
            function: self.measure.1,
            kernel: (self.strategy == Some(Strategy::Native)).then(|| self.kernel()),
            max: self.max,
            environment: self.settings.environment(),
        })
    }

    fn parameters(&self, document: &Node) -> Result<[(&'static str, Sequence); 6]> {
        let namespaces = document.document_element().map(|root| root.namespaces().clone()).unwrap_or_default();
        let name = self.attribute_name(&namespaces)?;
        let [left, right] = self.selectors.sides(document)?;
        Ok([
            ("name", Atomic::QName(name).into()),
            ("left", left.into()),
            ("right", right.into()),
            ("measure", function_item(self.instance(Some(document.clone().into()))?, self.measure.1).into()),
            ("max", self.max.into()),
            ("pairs", self.selectors.pairs(document, &self.settings)?),
        ])
    }

    fn attribute_name(&self, namespaces: &Namespaces) -> Result<QName> {
        let name = names::resolved(&self.name, namespaces)?;
        if name.is("", "xmlns") || name.uri() == ns::XMLNS {
            return Err(Error::new(ErrorKind::Usage, format!("{name} is reserved for declaring namespaces")));
        }
        Ok(name)
    }

    /// The measure's stylesheet, with its parameters.
    fn instance(&self, context: Option<Item>) -> Result<Arc<Instance>> {
        let mut parameters = Vec::new();
        if self.strategy.is_some() {
            let weights = self.weights.into_iter().flatten().map(|weight| i64::from(weight).into());
            parameters.extend(["insert", "delete", "substitute"].map(strategy::declared).into_iter().zip(weights));
            parameters.push((strategy::declared("cut-off"), self.max.into()));
        } else if self.weights.is_some() {
            return Err(Error::new(ErrorKind::Usage, "weights apply to the built-in strategies, not to a function"));
        }
        self.measure.0.instance(context, parameters)
    }

    fn kernel(&self) -> fuzzy::Options {
        let [insert, delete, substitute] = self.weights.unwrap_or([1; 3]);
        self.max.into_iter().fold(fuzzy::Options::new().weights(insert, delete, substitute), fuzzy::Options::max)
    }
}

fn refusal_as_limit(error: Error) -> Error {
    if !Strategy::is_refusal(&error) {
        return error;
    }
    error.with_kind(ErrorKind::Limit).with_help("choose one of those with --strategy")
}
