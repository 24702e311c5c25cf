//! Record linkage, in the namespace `urn:tailfold:fuzzy`.

use super::binding::builtins;
use super::fuzzy::record;
use super::fuzzy_options::{bound, min_similarity, read_options};
use super::options::{option, typed_option};
use crate::fuzzy::{Criteria, Link, Register, Rows};
use crate::model::{
    Atomic, AtomicType, Error, Item, ItemType, Map, Occurrence, Result, Sequence, SequenceType, Text, memory,
};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    "fuzzy:link($left as item()*, $right as item()*, $options as map(*) := absent) as map(*)*" =>
        |context: &mut Context, left: Sequence, right: Sequence, options: Option<Map>| {
            link(context, &left, Some(&right), &options.unwrap_or_default())
        },
    "fuzzy:duplicates($items as item()*, $options as map(*) := absent) as map(*)*" =>
        |context: &mut Context, items: Sequence, options: Option<Map>| {
            link(context, &items, None, &options.unwrap_or_default())
        },
};

/// Without `right`, the items of `left` are compared with each other.
fn link(context: &mut Context, left: &Sequence, right: Option<&Sequence>, options: &Map) -> Result<Sequence> {
    let criteria = criteria(options)?;
    let is_one_to_one = option(options, "one-to-one", AtomicType::Boolean, Occurrence::One)? == Some(true);
    let [left_columns, right_columns] = Columns::of_both_sides(options)?;
    let left_rows = left_columns.read(context, left)?;
    let mut links = Vec::new();
    let take = |_, found: &[Link]| memory::reserve(&mut links, found.len()).map(|()| links.extend(found));
    match right {
        Some(right) => Register::new(&right_columns.read(context, right)?, criteria).link(&left_rows, take)?,
        None => Register::new(&left_rows, criteria).deduplicate(take)?,
    }
    if is_one_to_one {
        Link::one_to_one(&mut links, right.is_none());
    }
    let (keys, right) = (["left", "right", "similarity"].map(Atomic::from), right.unwrap_or(left));
    let maps = links.into_iter().map(|link| {
        context.tick()?;
        Ok(record(&keys, [left.get(link.left).into(), right.get(link.right).into(), link.similarity.into()]))
    });
    maps.collect()
}

fn criteria(options: &Map) -> Result<Criteria> {
    let criteria = bound(options, "limit")?.into_iter().fold(Criteria::new(read_options(options)?), Criteria::limit);
    Ok(min_similarity(options)?.into_iter().fold(criteria, Criteria::min_similarity))
}

/// The functions that give the cells of one side's items. With none for the fields, an item is its own field.
struct Columns {
    fields: Vec<Item>,
    blocks: Vec<Item>,
}

impl Columns {
    fn of_both_sides(options: &Map) -> Result<[Self; 2]> {
        let required = SequenceType { item: ItemType::Function(None), occurrence: Occurrence::Any };
        let functions = |name| typed_option::<Vec<Item>>(options, name, &required);
        let (fields, blocks) = (functions("on")?.unwrap_or_default(), functions("block")?.unwrap_or_default());
        let right = Self {
            fields: functions("on-right")?.unwrap_or_else(|| fields.clone()),
            blocks: functions("block-right")?.unwrap_or_else(|| blocks.clone()),
        };
        let left = Self { fields, blocks };
        let counts =
            [("on", left.field_count(), right.field_count()), ("block", left.blocks.len(), right.blocks.len())];
        match counts.into_iter().find(|(_, left, right)| left != right) {
            Some((name, left, right)) => Err(Error::dynamic(
                "FORG0001",
                format!("the options \"{name}\" and \"{name}-right\" need as many functions, not {left} and {right}"),
            )),
            None => Ok([left, right]),
        }
    }

    fn field_count(&self) -> usize {
        self.fields.len().max(1)
    }

    fn read(&self, context: &mut Context, items: &Sequence) -> Result<Rows> {
        let (mut rows, mut cells) = (Rows::new(self.field_count(), self.blocks.len()), Vec::new());
        for item in items.iter() {
            context.tick()?;
            if self.fields.is_empty() {
                let help = "say what to compare with the option \"on\", as in map { 'on': function($m) { $m?name } }";
                cells.push(item.string_value().map_err(|error| error.with_help(help))?);
            }
            for function in self.fields.iter().chain(&self.blocks) {
                cells.push(cell(context.call(function, [item.clone().into()])?)?);
            }
            rows.push(cells.iter().map(Text::as_str));
            cells.clear();
        }
        Ok(rows)
    }
}

/// One function cannot stand for several fields, since one that is missing would move the rest up.
fn cell(value: Sequence) -> Result<Text> {
    let value = value.atomize()?;
    if value.len() > 1 {
        let message = format!("a field or a block takes one value, but its function gave {}", value.describe());
        return Err(Error::dynamic("XPTY0004", message).with_help("give a function for each field, or use string-join"));
    }
    value.into_first().map_or(Ok(Text::EMPTY), |item| item.string_value())
}
