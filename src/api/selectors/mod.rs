//! The expressions that find the records of a document and the fields of each, and what their names mean.

pub mod census;
mod query;

use std::slice;

pub use query::Query;

use super::{Document, Settings, XPath, XPathBuilder};
use crate::ir::{Expr, Kind};
use crate::model::setting::{DEFAULT_NAMESPACE, LEFT, RIGHT, SELECT, Setting};
use crate::model::{Error, ErrorKind, NameTest, Namespaces, Node, NodeKind, NodeTest, Result, Text};
use crate::records::{Field, Task};
use crate::runtime::{Environment, Machine};
use census::Census;

/// Those of pairs, as the user wrote them.
#[derive(Clone, Debug, Default)]
pub struct Selectors {
    pub select: Option<String>,
    pub left: Option<String>,
    pub right: Option<String>,
    pub namespaces: Vec<(String, String)>,
}

/// Which elements of a document are its records.
#[derive(Clone, Copy)]
pub struct Selection<'a> {
    /// The option that gives the expression, for errors.
    option: Setting,
    expression: &'a str,
    namespaces: &'a [(String, String)],
    /// Whether errors speak of pairs and their strings, or of records and their fields.
    selects_pairs: bool,
}

/// The ways to read the selectors.
pub struct Readings {
    /// The only one, or else the strict one: by XPath's rules, an element's name without a prefix is in no namespace.
    pub first: Query,
    /// Such a name matches any element that is written so. It is used if `first` finds no pair with all its fields,
    /// and is `None` where it could make no difference.
    pub as_written: Option<Query>,
}

/// What the strict reading finds.
#[derive(PartialEq)]
pub enum Trial {
    NoPair,
    Pair,
    /// One with other strings than the other reading gives, as when `string(name)` is empty.
    DoubtfulPair,
}

impl Selectors {
    pub fn selection(&self) -> Selection<'_> {
        let expression = self.select.as_deref().unwrap_or("//*:pair");
        Selection { selects_pairs: true, ..Selection::of_records(Some(expression), &self.namespaces) }
    }

    pub fn sides(&self) -> [Field<'_>; 2] {
        [Field::left(self.left.as_deref()), Field::right(self.right.as_deref())]
    }

    /// The strings of each pair that has both.
    pub fn strings(&self, Document(document): &Document, settings: &Settings) -> Result<Vec<[String; 2]>> {
        let readings = self.selection().compile(&self.sides(), document)?;
        let strings = Task::Collect.with_scorer(settings.environment(), Some(document), |scorer| {
            let query = readings.choose(|| readings.try_strict(scorer.machine, document), settings.environment())?;
            let pairs = query.records(scorer.machine, document)?;
            if pairs.is_empty() {
                return Err(Census::of(document, 0).no_record(query, None));
            }
            query.fields(scorer.machine, &pairs, true)
        })??;
        let both = |[left, right]: &[Option<Text>; 2]| Some([left.as_ref()?.to_string(), right.as_ref()?.to_string()]);
        let strings = Vec::from_iter(strings.as_chunks().0.iter().filter_map(both));
        if strings.is_empty() {
            return Err(Error::new(ErrorKind::Dynamic, "no pair has both a left and a right string")
                .with_help(format!("reach the strings from each pair with {LEFT} and {RIGHT}")));
        }
        Ok(strings)
    }
}

impl<'a> Selection<'a> {
    /// Without an expression, the records are the children of the root element.
    pub fn of_records(expression: Option<&'a str>, namespaces: &'a [(String, String)]) -> Self {
        Self { option: SELECT, expression: expression.unwrap_or("/*/*"), namespaces, selects_pairs: false }
    }

    /// The same with the expression of another option.
    pub fn with(self, option: Setting, expression: &'a str) -> Self {
        Self { option, expression, ..self }
    }

    /// The prefixes that the document declares on its root element, and then the user's own.
    pub fn prefixes(&self, document: &Node) -> Namespaces {
        let root = document.document_element().map(|root| root.namespaces().clone()).unwrap_or_default();
        let own = self.namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri));
        root.iter().filter(|(prefix, _)| !prefix.is_empty()).chain(own).collect()
    }

    /// `document` need only have the root element's start tag.
    pub fn compile(&self, fields: &[Field], document: &Node) -> Result<Readings> {
        let declare = |compiler: XPathBuilder, (prefix, uri): (&str, &str)| compiler.namespace(prefix, uri);
        let context = self.prefixes(document).iter().fold(XPath::builder(), declare).base_path(".").static_context()?;
        let strict = Query::compile(&context, *self, fields, &mut |_| ())?;
        let mut differs = false;
        let as_written = Query::compile(&context, *self, fields, &mut |body| differs |= match_as_written(body))?;
        let has_default = self.namespaces.iter().any(|(prefix, _)| prefix.is_empty());
        Ok(match (differs && !has_default).then_some(as_written) {
            // A record may lack any of its fields, so no trial could show that the strict reading was meant.
            Some(as_written) if !self.selects_pairs => Readings { first: as_written, as_written: None },
            as_written => Readings { first: strict, as_written },
        })
    }
}

impl Readings {
    /// `try_strict` gives the first outcome in the document that is not `NoPair`.
    pub fn choose(&self, try_strict: impl FnOnce() -> Result<Trial>, environment: &Environment) -> Result<&Query> {
        let Some(as_written) = &self.as_written else { return Ok(&self.first) };
        match try_strict() {
            Ok(Trial::Pair) => Ok(&self.first),
            Ok(Trial::DoubtfulPair) => {
                (environment.files.reading.warn)(&format!(
                    "a name without a prefix matches no element in a default namespace here, which changes the \
                     strings; write *:name, or name the namespace with {DEFAULT_NAMESPACE}"
                ));
                Ok(&self.first)
            }
            Err(error) if error.kind() != ErrorKind::Dynamic => Err(error),
            // The error may be for want of the very elements that the other reading finds.
            Ok(Trial::NoPair) | Err(_) => Ok(as_written),
        }
    }

    /// Looks for a record with all its fields by the strict reading, in a document or a piece of one.
    pub fn try_strict(&self, machine: &mut Machine, document: &Node) -> Result<Trial> {
        for record in self.first.records(machine, document)? {
            let mut fields = |query: &Query| query.fields(machine, slice::from_ref(&record), true);
            let strings = fields(&self.first)?;
            if strings.iter().all(Option::is_some) {
                let is_doubtful = self.as_written.iter().any(|query| fields(query).is_ok_and(|it| it != strings));
                return Ok(if is_doubtful { Trial::DoubtfulPair } else { Trial::Pair });
            }
        }
        Ok(Trial::NoPair)
    }

    /// Whether a document with this root element can be streamed, whichever reading is chosen.
    pub fn can_stream(&self, root: &Node, environment: &Environment) -> bool {
        let mut queries = [&self.first].into_iter().chain(&self.as_written);
        queries.all(|query| matches!(query.outermost_record(root, environment), Ok(None)))
    }
}

/// Lets each element name without a prefix match under any default namespace, and tells whether there was one.
fn match_as_written(expr: &mut Expr) -> bool {
    let mut has_any = false;
    if let Kind::Step(step) = &mut expr.kind
        && let NodeTest::Named(NodeKind::Element, test) = &mut step.test
        && let NameTest::Name(name) = test
        && name.uri().is_empty()
    {
        (*test, has_any) = (NameTest::Unprefixed(name.local().into()), true);
    }
    expr.for_each_operand(|operand| has_any |= match_as_written(operand));
    has_any
}
