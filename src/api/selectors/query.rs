//! Selectors, compiled: finds the records of a document or of a piece of one, and reads their strings.

use std::sync::Arc;

use super::Selection;
use crate::api::host;
use crate::ir::{Check, Expr, Role, RoutineId, Variable};
use crate::model::setting::{LEFT, ON, RIGHT, Setting};
use crate::model::{AtomicType, Error, Item, Node, NodeKind, Occurrence, Result, SequenceType, Text};
use crate::opt::streaming;
use crate::records::{Field, Place};
use crate::runtime::{self, Environment, ExpressionScope, Instance, Machine};

/// How the error starts that a field is not one value.
const FIELD: &str = "a field of a record";

pub struct Query {
    /// The text of `select`.
    pub selection: String,
    pub(super) option: Setting,
    /// The one that gives the first field.
    field_option: Setting,
    pub(super) selects_pairs: bool,
    select: Compiled,
    fields: Vec<Compiled>,
    /// Selects the elements that a stream must keep whole. `None` if the whole document is needed.
    kept_whole: Option<Compiled>,
}

/// A function of its context node.
struct Compiled(Arc<Instance>, RoutineId);

impl Query {
    /// `adapt` may change each expression before it is analysed.
    pub(super) fn compile(
        context: &ExpressionScope,
        Selection { option, expression: selection, selects_pairs, .. }: Selection,
        fields: &[Field],
        adapt: &mut dyn FnMut(&mut Expr),
    ) -> Result<Self> {
        let mut compile = |(option, text): (Setting, &str), finish: &mut dyn FnMut(Expr, Variable) -> Expr| {
            let (program, entry) = host::compile_on_node(option.name(), text, context, |mut body, item| {
                adapt(&mut body);
                finish(body, item)
            })?;
            Ok::<_, Error>(Compiled(host::instance(program), entry))
        };
        let mut can_stream = true;
        let role = if selects_pairs { "a string of a pair" } else { FIELD };
        let mut as_string = |body: Expr, item| {
            let required = SequenceType::atomic(AtomicType::AnyAtomic, Occurrence::Optional);
            let body = body.converted(Check::new(required, "XPTY0004", Role::Other(role)));
            can_stream &= streaming::needs_only_record(&body, item);
            body
        };
        let field_option = fields.first().map_or(ON, |field| field.option);
        let fields = fields.iter().map(|field| compile((field.option, field.expression), &mut as_string));
        let fields = fields.collect::<Result<_>>()?;
        let select = compile((option, selection), &mut |body, _| body)?;
        let kept_whole = compile((option, selection), &mut |body, item| {
            let (span, kept_whole) = (body.span, streaming::elements_to_keep_whole(body, item));
            can_stream &= kept_whole.is_some();
            kept_whole.unwrap_or_else(|| Expr::empty(span))
        })?;
        let (selection, kept_whole) = (selection.to_owned(), can_stream.then_some(kept_whole));
        Ok(Self { selection, option, field_option, selects_pairs, select, fields, kept_whole })
    }

    /// The first node that must stay whole, in a document of start tags alone.
    pub fn outermost_record(&self, document: &Node, environment: &Environment) -> Result<Option<Node>> {
        let Some(Compiled(instance, entry)) = &self.kept_whole else { return Ok(Some(document.clone())) };
        let nodes =
            runtime::run(instance.clone(), environment, |machine| machine.call(*entry, [document.clone().into()]))?;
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
        let mut records = Vec::new();
        // A vast range of integers has no room here, and is refused below.
        let _ = records.try_reserve_exact(selected.len());
        selected.into_iter().try_for_each(|item| record(item).map(|record| records.push(record)))?;
        records.sort_unstable();
        records.dedup();
        Ok(records)
    }

    fn not_an_element(&self, item: &Item) -> Error {
        let message =
            format!("{} selects {}, which is not an element of the document", self.selection, item.describe());
        Error::dynamic("XPTY0004", message).with_help(match self.selects_pairs {
            true => format!("select the elements to annotate, and reach their strings with {LEFT} and {RIGHT}"),
            false => {
                format!("select the elements that are the records, and reach their fields with {}", self.field_option)
            }
        })
    }

    /// Adds what to do about a field of several items. The two strings of a pair seldom are.
    fn advised(&self, error: Error) -> Error {
        match error.message().starts_with(FIELD) {
            true => error.with_help("take the first, as in alias[1], or all, as in string-join(alias, ' ')"),
            false => error,
        }
    }

    /// The fields of each record in turn. With `needs_all`, those after one that is missing are left out too.
    pub fn fields(&self, machine: &mut Machine, records: &[Node], needs_all: bool) -> Result<Vec<Option<Text>>> {
        let fields = self.fields.iter().map(|Compiled(instance, entry)| Ok((machine.admit(instance.clone())?, *entry)));
        let fields = fields.collect::<Result<Vec<_>>>()?;
        let mut rows = vec![None; records.len() * fields.len()];
        for (record, row) in records.iter().zip(rows.chunks_mut(fields.len())) {
            for (&(program, entry), string) in fields.iter().zip(row) {
                let value = machine.call_in(program, entry, record.clone().into());
                let value = value.map_err(|error| self.advised(error));
                let value = value.map_err(|error| place(record).into_iter().fold(error, Error::during))?;
                match value.into_first().and_then(Item::into_atomic) {
                    Some(value) => *string = Some(value.into_text()),
                    None if needs_all => break,
                    None => {}
                }
            }
        }
        Ok(rows)
    }
}

/// Where a record is, if its document was read with locations.
fn place(record: &Node) -> Option<String> {
    record.location().map(|_| Place::Element(record).to_string())
}
