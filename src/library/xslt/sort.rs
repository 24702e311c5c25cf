//! `xsl:sort`. Each key becomes a column of integers in its order, so that most comparisons are one instruction.

use std::cmp::Ordering;

use super::{options, parcels};
use crate::library::binding::{FromValue, Rest, builtins};
use crate::library::comparer::Comparer;
use crate::library::sorting::sorted_indexes;
use crate::limits;
use crate::model::{Array, Atomic, Collation, CollationKey, Error, Item, Result, Sequence, Text, uri};
use crate::runtime::{Builtin, Context};

pub const FUNCTIONS: &[Builtin] = builtins! {
    // The further arguments alternate: the `SORT_OPTIONS` of a key, and a parcel for each item.
    "op:sort($items as item()*, $keys as item()* ...) as item()*" [portion(Portion::Items)] => sort,
};

/// The attributes that say how to compare the values of one key.
pub const SORT_OPTIONS: [&str; 6] = ["order", "data-type", "collation", "lang", "case-order", "stable"];

fn sort(context: &mut Context, items: Sequence, Rest(keys): Rest<Sequence>) -> Result<Sequence> {
    let mut columns = Vec::new();
    for [options, parcels] in keys.as_chunks().0 {
        let rule = Rule::new(context, &Array::from_value(options.clone())?)?;
        let culprit = || items.get(parcels.iter().position(|parcel| rule.value(parcel).is_err())?);
        columns.push(Column::new(context, &rule, parcels.iter()).map_err(|error| error.of_item(culprit()))?);
    }
    Ok(Table(columns).sorted_rows().filter_map(|row| items.get(row)).collect())
}

/// The collation that a URI names, which may be relative. An unknown one is the error `code`.
pub fn collation(name: &str, base_uri: Option<&str>, code: &str) -> Result<Collation> {
    let resolved = base_uri.filter(|_| !uri::is_absolute(name)).and_then(|base| uri::resolve(base, name));
    Collation::from_uri(resolved.as_deref().unwrap_or(name)).map_err(|error| error.with_code(code))
}

/// How the values of one key are compared.
#[derive(PartialEq)]
pub struct Rule {
    is_descending: bool,
    data_type: Option<Text>,
    collation: Collation,
}

impl Rule {
    pub fn new(context: &Context, options: &Array) -> Result<Self> {
        let ([order, data_type, name, language, case_order], static_context) =
            (options::unpack(options), context.static_context());
        let collation = match (name, language.filter(|language| !language.is_empty()), case_order) {
            (Some(name), ..) => collation(&name, static_context.base_uri.as_deref(), "XTDE1035")?,
            // libxslt orders by code points unless it is given a language.
            (None, None, case_order) if case_order.is_none() || static_context.xslt1 => {
                static_context.collation.clone()
            }
            (None, language, case_order) => {
                let language = language.as_deref().unwrap_or("en");
                let first = case_order.as_deref().map_or("lower", |order| order.trim_end_matches("-first"));
                collation(&format!("{}?lang={language};caseFirst={first}", Collation::UCA_URI), None, "XTDE1035")?
            }
        };
        Ok(Self { is_descending: order.as_deref() == Some("descending"), data_type, collation })
    }

    fn value(&self, parcel: Item) -> Result<Option<Atomic>> {
        let key = parcels::open(parcel);
        if key.len() > 1 {
            return Err(Error::dynamic("XTTE1020", format!("a sort key must be one value, not {}", key.describe())));
        }
        let value = key.into_first().and_then(Item::into_atomic);
        // `string` and `number` convert the key, so an empty one becomes "" or NaN.
        Ok(match self.data_type.as_deref() {
            Some("text") => Some(value.map(Atomic::into_text).unwrap_or_default().into()),
            Some("number") => Some(value.map_or(f64::NAN, |value| value.number()).into()),
            _ => value,
        })
    }
}

/// The values of one key.
pub struct Column {
    /// Ordered as the values are, with 0 for an empty key. Strings of equal rank may still differ.
    ranks: Vec<u64>,
    /// Empty unless the values are strings.
    strings: Vec<Option<CollationKey>>,
    is_descending: bool,
}

impl Column {
    pub fn new(context: &mut Context, rule: &Rule, parcels: impl Iterator<Item = Item>) -> Result<Self> {
        let values = parcels.map(|parcel| rule.value(parcel)).collect::<Result<Vec<_>>>()?;
        let mut strings = Vec::new();
        let ranks = if values.iter().flatten().all(|value| value.as_text().is_some()) {
            for value in &values {
                context.tick()?;
                strings.push(value.as_ref().and_then(Atomic::as_text).map(|text| rule.collation.key(text)));
            }
            strings.iter().map(|key| string_rank(key, 0)).collect()
        } else if let Some(ranks) = values.iter().map(|value| value.as_ref().map_or(Some(0), number_rank)).collect() {
            ranks
        } else {
            let comparer = Comparer { collation: rule.collation.clone(), clock: context.clock().clone() };
            ranks_by_comparison(context, &comparer, &values)?
        };
        Ok(Self { ranks, strings, is_descending: rule.is_descending })
    }

    /// The rank of a row among those whose strings agree in their first `depth` bytes.
    fn directed_rank(&self, row: usize, depth: usize) -> u64 {
        let rank = if depth == 0 { self.ranks[row] } else { string_rank(&self.strings[row], depth) };
        if self.is_descending { !rank } else { rank }
    }

    fn is_longer(&self, row: usize, length: usize) -> bool {
        self.strings.get(row).and_then(bytes).is_some_and(|bytes| bytes.len() > length)
    }

    fn compare(&self, left: usize, right: usize) -> Ordering {
        let string = |row| self.strings.get(row).and_then(bytes);
        let ordering = self.ranks[left].cmp(&self.ranks[right]).then_with(|| string(left).cmp(&string(right)));
        if self.is_descending { ordering.reverse() } else { ordering }
    }
}

/// A column for each key, the major one first, and a row for each item.
pub struct Table(pub Vec<Column>);

impl Table {
    pub fn compare(&self, left: usize, right: usize) -> Ordering {
        self.0.iter().map(|column| column.compare(left, right)).find(|order| order.is_ne()).unwrap_or(Ordering::Equal)
    }

    /// The sort is stable, and merges the runs that are in order already.
    ///
    /// It compares only ranks. Rows that tie are ranked again, by the next bytes of their strings or by the next key.
    pub fn sorted_rows(&self) -> impl Iterator<Item = usize> + use<> {
        let count = self.0.first().map_or(0, |major| major.ranks.len());
        let mut rows: Vec<_> = (0..count).map(|row| (0, row)).collect();
        let mut ties = vec![(0..count, &self.0[..], 0)];
        while let Some((range, columns, depth)) = ties.pop() {
            let [column, minor @ ..] = columns else { continue };
            limits::spend(range.len() * size_of::<u64>());
            let (mut end, tied) = (range.start, &mut rows[range]);
            tied.iter_mut().for_each(|(rank, row)| *rank = column.directed_rank(*row, depth));
            tied.sort_by_key(|(rank, _)| *rank);
            for run in tied.chunk_by(|left, right| left.0 == right.0) {
                end += run.len();
                if let [(_, row), _, ..] = run {
                    let (range, deeper) = (end - run.len()..end, depth + BYTES_IN_RANK);
                    ties.push(if column.is_longer(*row, deeper) {
                        (range, columns, deeper)
                    } else {
                        (range, minor, 0)
                    });
                }
            }
        }
        rows.into_iter().map(|(_, row)| row)
    }
}

fn bytes(key: &Option<CollationKey>) -> Option<&[u8]> {
    key.as_ref().map(CollationKey::as_bytes)
}

const BYTES_IN_RANK: usize = 7;

/// The bytes from `depth` on, and then a byte that tells how many they are, or that more follow.
fn string_rank(key: &Option<CollationKey>, depth: usize) -> u64 {
    let Some(rest) = bytes(key).map(|bytes| &bytes[depth..]) else { return 0 };
    let padded = || std::array::from_fn(|place| rest.get(place).copied().unwrap_or(0));
    let mut rank: [u8; 8] = rest.first_chunk().copied().unwrap_or_else(padded);
    rank[BYTES_IN_RANK] = 1 + rest.len().min(BYTES_IN_RANK + 1) as u8;
    u64::from_be_bytes(rank)
}

/// The bits of a number that a double holds exactly, arranged to ascend with it. NaN comes first.
fn number_rank(value: &Atomic) -> Option<u64> {
    let number = match *value {
        Atomic::Double(number) if number.is_nan() => return Some(1),
        // The sum turns a negative zero into a positive one.
        Atomic::Double(number) => number + 0.0,
        Atomic::Integer(number) if number.unsigned_abs() <= 1 << f64::MANTISSA_DIGITS => number as f64,
        _ => return None,
    };
    Some(if number < 0.0 { !number.to_bits() } else { number.to_bits() | 1 << 63 })
}

fn ranks_by_comparison(context: &mut Context, comparer: &Comparer, values: &[Option<Atomic>]) -> Result<Vec<u64>> {
    let mut compare = |left: usize, right: usize| match (&values[left], &values[right]) {
        (Some(left), Some(right)) => {
            context.tick()?;
            comparer.order(left, right).map_err(|error| error.with_code("XTDE1030").during("sorting"))
        }
        (left, right) => Ok(left.is_some().cmp(&right.is_some())),
    };
    let mut ranks = vec![0; values.len()];
    for pair in sorted_indexes(values.len(), &mut compare)?.windows(2) {
        ranks[pair[1]] = ranks[pair[0]] + u64::from(compare(pair[0], pair[1])?.is_ne());
    }
    Ok(ranks)
}
