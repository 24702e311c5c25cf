//! The groups of `xsl:merge`. The inputs are laid end to end, and the stable sort merges their runs.

use std::ops::Range;

use super::parcels::{self, field, record};
use super::sort::{Column, Rule, Table};
use crate::library::binding::{FromValue, builtins};
use crate::model::{Array, Error, Item, Result, Sequence, Text};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // The options are the `SORT_OPTIONS` of each key.
    "op:agreed-options($options as array(*)*, $others as array(*)*) as array(*)*" => agreed,
    // A source is an array: whether it needs sorting, and its inputs.
    // An input is an array: its items, and for each of those a parcel for each key.
    // A group is an array: its first item, all its items, its key, and the number of each item's source.
    "op:merge($options as array(*)*, $sources as array(*)*) as array(*)*" => merge,
    "op:merge-group($group as array(*), $names as xs:string*, $name as xs:string) as item()*" => from_source,
};

#[derive(Default)]
struct Inputs {
    rules: Vec<Rule>,
    /// Each with the number of its source.
    items: Vec<(usize, Item)>,
    /// For each item, one for each rule.
    parcels: Vec<Item>,
    /// The inputs that must be in order already.
    sorted: Vec<Range<usize>>,
}

impl Inputs {
    fn add(&mut self, number: usize, source: &Array) -> Result<()> {
        for input in Vec::<Array>::from_value(field(source, 1))? {
            let start = self.items.len();
            self.items.extend(field(&input, 0).into_iter().map(|item| (number, item)));
            self.parcels.extend(field(&input, 1));
            self.sorted.extend((!field(source, 0).truth()?).then_some(start..self.items.len()));
        }
        Ok(())
    }

    fn table(&self, context: &mut Context) -> Result<Table> {
        let column = |(place, rule)| {
            let parcels = self.parcels.iter().skip(place).step_by(self.rules.len()).cloned();
            Column::new(context, rule, parcels)
                .map_err(|error| if error.code() == Some("XTDE1030") { error.with_code("XTTE2230") } else { error })
        };
        self.rules.iter().enumerate().map(column).collect::<Result<_>>().map(Table)
    }

    fn key(&self, row: usize) -> Sequence {
        self.parcels[row * self.rules.len()..][..self.rules.len()].iter().cloned().flat_map(parcels::open).collect()
    }

    fn group(&self, rows: &[usize]) -> Item {
        let items: Sequence = rows.iter().map(|row| self.items[*row].1.clone()).collect();
        record([items.get(0).into(), items, self.key(rows[0]), rows.iter().map(|row| self.items[*row].0).collect()])
    }
}

fn rules(context: &Context, options: Sequence) -> Result<Vec<Rule>> {
    Vec::<Array>::from_value(options)?.iter().map(|options| Rule::new(context, options)).collect()
}

fn agreed(context: &mut Context, options: Sequence, others: Sequence) -> Result<Sequence> {
    if rules(context, options.clone())? != rules(context, others)? {
        return Err(Error::dynamic("XTDE2210", "the merge sources must compare their keys in the same way"));
    }
    Ok(options)
}

fn merge(context: &mut Context, options: Sequence, sources: Vec<Array>) -> Result<Sequence> {
    let mut inputs = Inputs { rules: rules(context, options)?, ..Inputs::default() };
    sources.iter().enumerate().try_for_each(|(number, source)| inputs.add(number, source))?;
    let table = inputs.table(context)?;
    let mut followers = inputs.sorted.iter().flat_map(|rows| rows.clone().skip(1));
    if let Some(row) = followers.find(|row| table.compare(row - 1, *row).is_gt()) {
        let message = format!("a merge source is out of order where its key is {}", inputs.key(row).describe());
        return Err(Error::dynamic("XTDE2220", message).with_help("add sort-before-merge=\"yes\""));
    }
    let rows: Vec<_> = table.sorted_rows().collect();
    Ok(rows.chunk_by(|left, right| table.compare(*left, *right).is_eq()).map(|rows| inputs.group(rows)).collect())
}

fn from_source(group: Array, names: Vec<Text>, name: Text) -> Result<Sequence> {
    let number = names.iter().position(|known| *known == name && !name.is_empty());
    let number = number.ok_or_else(|| Error::dynamic("XTDE3490", format!("no merge source is named '{name}'")))?;
    let members = field(&group, 1).into_iter().zip(field(&group, 3));
    Ok(members.filter(|(_, source)| source.as_integer() == Some(number as i64)).map(|(item, _)| item).collect())
}
