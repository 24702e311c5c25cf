//! The expressions that find the records of a document, and the two strings of each.

use std::sync::Arc;

use super::{Document, Settings, XPath, XPathBuilder, host};
use crate::eval::{self, Environment, Instance, Machine, StaticContext};
use crate::ir::{Check, Expr, Kind, Role, RoutineId, Variable, streaming};
use crate::model::{AtomicType, Error, ErrorKind, Item, NameTest, Namespaces, Node, NodeKind, NodeTest};
use crate::model::{Occurrence, Result, SequenceType, Text};
use crate::records::{Job, Task};
use census::Census;

pub mod census;

/// As the user wrote them.
#[derive(Clone, Debug, Default)]
pub struct Selectors {
    pub select: Option<String>,
    pub left: Option<String>,
    pub right: Option<String>,
    pub namespaces: Vec<(String, String)>,
}

/// The selectors, compiled for one document.
pub struct Query {
    /// The text of `select`.
    pub selection: String,
    select: Compiled,
    fields: [Compiled; 2],
    /// Selects the elements that a stream must keep whole. `None` if the whole document is needed.
    kept_whole: Option<Compiled>,
}

/// The ways to read the selectors.
pub struct Readings {
    /// By XPath's rules, under which an element's name without a prefix is in no namespace.
    pub strict: Query,
    /// Such a name matches any element that is written so. It is used if `strict` finds no record with both strings,
    /// and is `None` where it could make no difference.
    pub as_written: Option<Query>,
}

/// A function of its context node.
struct Compiled(Arc<Instance>, RoutineId);

/// The option that gives an expression, and its text.
pub type Field<'a> = (&'static str, &'a str);

impl Selectors {
    /// The expressions for the two fields that a job reads.
    pub fn fields<'a>(&'a self, job: &Job<'a>) -> [Field<'a>; 2] {
        let [left, right] = self.sides();
        job.task.fields(left, right, ("--key", job.fields[1].unwrap_or_default()))
    }

    fn sides(&self) -> [Field<'_>; 2] {
        [("--left", self.left.as_deref().unwrap_or("*[1]")), ("--right", self.right.as_deref().unwrap_or("*[2]"))]
    }

    /// The prefixes that the document declares on its root element, and then the user's own.
    pub fn prefixes(&self, document: &Node) -> Namespaces {
        let root = document.document_element().map(|root| root.namespaces().clone()).unwrap_or_default();
        let own = self.namespaces.iter().map(|(prefix, uri)| (&**prefix, &**uri));
        root.iter().filter(|(prefix, _)| !prefix.is_empty()).chain(own).collect()
    }

    /// `document` need only have the root element's start tag.
    pub fn compile(&self, fields: [Field; 2], document: &Node) -> Result<Readings> {
        let declare = |compiler: XPathBuilder, (prefix, uri): (&str, &str)| compiler.namespace(prefix, uri);
        let context = self.prefixes(document).iter().fold(XPath::builder(), declare).base_path(".").static_context()?;
        let selection = self.select.as_deref().unwrap_or("//*:pair");
        let strict = Query::compile(&context, selection, fields, &mut |_| ())?;
        let mut differs = false;
        let as_written = Query::compile(&context, selection, fields, &mut |body| differs |= match_as_written(body))?;
        let has_default = self.namespaces.iter().any(|(prefix, _)| prefix.is_empty());
        Ok(Readings { strict, as_written: (differs && !has_default).then_some(as_written) })
    }

    /// The strings of each pair that has both.
    pub fn strings(&self, Document(document): &Document, settings: &Settings) -> Result<Vec<[String; 2]>> {
        let readings = self.compile(self.sides(), document)?;
        let strings = Task::Collect.with_scorer(settings.environment(), |scorer| {
            let query = readings.choose(|strict| strict.finds_pair(scorer.machine, document))?;
            let pairs = query.records(scorer.machine, document)?;
            if pairs.is_empty() {
                return Err(Census::of(document, 0).no_pair(&query.selection));
            }
            query.fields(scorer.machine, &pairs, false)
        })??;
        let both = |[left, right]: [Option<Text>; 2]| Some([left?.to_string(), right?.to_string()]);
        let strings = Vec::from_iter(strings.into_iter().filter_map(both));
        if strings.is_empty() {
            return Err(Error::new(ErrorKind::Dynamic, "no pair has both a left and a right string")
                .with_help("reach the strings from each pair with --left and --right"));
        }
        Ok(strings)
    }
}

impl Readings {
    /// `finds_pair` tells whether a query finds any record with both strings.
    pub fn choose(&self, finds_pair: impl FnOnce(&Query) -> Result<bool>) -> Result<&Query> {
        let Some(as_written) = &self.as_written else { return Ok(&self.strict) };
        match finds_pair(&self.strict) {
            Ok(true) => Ok(&self.strict),
            Err(error) if error.kind() != ErrorKind::Dynamic => Err(error),
            // The error may be for want of the very elements that the other reading finds.
            Ok(false) | Err(_) => Ok(as_written),
        }
    }

    /// Whether a document with this root element can be streamed, whichever reading is chosen.
    pub fn can_stream(&self, root: &Node, environment: &Environment) -> bool {
        let mut queries = [&self.strict].into_iter().chain(&self.as_written);
        queries.all(|query| matches!(query.outermost_record(root, environment), Ok(None)))
    }
}

impl Query {
    fn compile(
        context: &StaticContext,
        selection: &str,
        fields: [Field; 2],
        adapt: &mut dyn FnMut(&mut Expr),
    ) -> Result<Self> {
        let mut compile = |(name, text): Field, finish: &mut dyn FnMut(Expr, Variable) -> Expr| {
            let (program, entry) = host::compile_on_node(name, text, context, |mut body, item| {
                adapt(&mut body);
                finish(body, item)
            })?;
            Ok::<_, Error>(Compiled(host::instance(program), entry))
        };
        let mut can_stream = true;
        let mut as_string = |body: Expr, item| {
            let required = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::Optional);
            let body = body.converted(Check::new(required, "XPTY0004", Role::Other("a string of a pair")));
            can_stream &= streaming::needs_only_record(&body, item);
            body
        };
        let fields = [compile(fields[0], &mut as_string)?, compile(fields[1], &mut as_string)?];
        let select = compile(("--select", selection), &mut |body, _| body)?;
        let kept_whole = compile(("--select", selection), &mut |body, item| {
            let (span, kept_whole) = (body.span, streaming::elements_to_keep_whole(body, item));
            can_stream &= kept_whole.is_some();
            kept_whole.unwrap_or_else(|| Expr::empty(span))
        })?;
        Ok(Self { selection: selection.to_owned(), select, fields, kept_whole: can_stream.then_some(kept_whole) })
    }

    /// The first node that must stay whole, in a document of start tags alone.
    pub fn outermost_record(&self, document: &Node, environment: &Environment) -> Result<Option<Node>> {
        let Some(Compiled(instance, entry)) = &self.kept_whole else { return Ok(Some(document.clone())) };
        let nodes =
            eval::run(instance.clone(), environment, |machine| machine.call(*entry, [document.clone().into()]))?;
        Ok(nodes.iter().filter_map(Item::into_node).min())
    }

    /// The selected elements, in document order.
    pub fn records(&self, machine: &mut Machine, document: &Node) -> Result<Vec<Node>> {
        let Compiled(instance, entry) = &self.select;
        let program = machine.admit(instance.clone())?;
        let selected = machine.call_in(program, *entry, document.clone().into())?;
        let record = |item: Item| match item {
            Item::Node(node)
                if node.kind() == NodeKind::Element && node.tree().serial() == document.tree().serial() =>
            {
                Ok(node)
            }
            other => Err(self.not_an_element(&other)),
        };
        let mut records = selected.into_iter().map(record).collect::<Result<Vec<_>>>()?;
        records.sort();
        records.dedup();
        Ok(records)
    }

    fn not_an_element(&self, item: &Item) -> Error {
        let message =
            format!("{} selects {}, which is not an element of the document", self.selection, item.describe());
        Error::dynamic("XPTY0004", message)
            .with_help("select the elements to annotate, and reach their strings with --left and --right")
    }

    /// The two fields of each record. Unless the second is a key, it is of no use without the first.
    pub fn fields(&self, machine: &mut Machine, records: &[Node], is_keyed: bool) -> Result<Vec<[Option<Text>; 2]>> {
        let [Compiled(first, _), Compiled(second, _)] = &self.fields;
        let programs = [machine.admit(first.clone())?, machine.admit(second.clone())?];
        let mut rows = vec![[None, None]; records.len()];
        for (record, row) in records.iter().zip(&mut rows) {
            for field in 0..row.len() {
                let value = machine.call_in(programs[field], self.fields[field].1, record.clone().into());
                match value
                    .map_err(|error| place(record).into_iter().fold(error, Error::during))?
                    .into_first()
                    .and_then(Item::into_atomic)
                {
                    Some(value) => row[field] = Some(value.into_text()),
                    None if is_keyed => {}
                    None => break,
                }
            }
        }
        Ok(rows)
    }

    pub fn finds_pair(&self, machine: &mut Machine, document: &Node) -> Result<bool> {
        for record in self.records(machine, document)? {
            if self.fields(machine, &[record], false)?.iter().flatten().all(Option::is_some) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}

/// Where a record is, if its document was read with locations.
pub fn place(record: &Node) -> Option<String> {
    record.location().map(|place| format!("line {} of {}", place.line(), place.source.name))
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
