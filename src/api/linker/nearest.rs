//! Says how near the best pair came, when none matches.

use super::Linker;
use super::batch::{Batch, Record};
use crate::api::records::{counted, quoted};
use crate::fuzzy::{Criteria, Register};
use crate::model::setting::{BLOCK, MAX, MIN_SIMILARITY};
use crate::records::rounded;

/// No index helps to find the best of pairs that are all bad, so no more than about this many are compared.
const MOST_PAIRS: u64 = 25_000_000;
/// A comparison takes time in proportion to both lengths, so there are fewer where fields are longer than this.
const USUAL_BYTES: u64 = 50;
const MOST_BYTES: usize = 8 << 20;

/// The first left records.
pub struct Sample<'a> {
    linker: &'a Linker,
    records: Batch,
    /// How many records it takes, and how much text.
    capacity: usize,
    bytes: usize,
    /// So many make a pair, and are taken however long they are.
    fewest: usize,
}

impl<'a> Sample<'a> {
    /// To be compared with a right file, or else with each other.
    pub fn new(linker: &'a Linker, right: Option<&Batch>) -> Self {
        let share = |product: u64, right: Option<usize>| {
            let share = right.map_or((2 * product).isqrt(), |right| product.div_ceil(right.max(1) as u64));
            usize::try_from(share).unwrap_or(usize::MAX)
        };
        let work = MOST_PAIRS * USUAL_BYTES.pow(2) * linker.left.fields.len() as u64;
        Self {
            linker,
            records: linker.left.batch(),
            capacity: share(MOST_PAIRS, right.map(Batch::len)),
            bytes: share(work, right.map(|right| right.bytes)).min(MOST_BYTES),
            fewest: if right.is_some() { 1 } else { 2 },
        }
    }

    pub fn offer(&mut self, record: Record) {
        let count = self.records.len();
        if count < self.fewest || count < self.capacity && self.records.bytes < self.bytes {
            self.records.push(record.cells(self.linker.left.blocks.len()));
        }
    }

    /// The warning about `total` left records. Without a right file, they are compared with each other.
    pub fn warning(&self, total: u64, right: Option<(&Batch, &Register)>, criteria: Criteria) -> String {
        let (Self { linker, records, .. }, threshold) = (self, self.linker.min_similarity);
        let nearest = match right {
            Some((_, register)) => register.nearest(Some(&records.rows)),
            None => Register::new(&records.rows, criteria).nearest(None),
        };
        let scope = match (records.len() as u64, right) {
            (count, _) if count == total => String::new(),
            (count, Some(_)) => format!("for the first {}, ", counted(count, "left record", "left records")),
            (count, None) => format!("among the first {count} records, "),
        };
        let (is_one_file, right) = (right.is_none(), right.map_or(records, |(right, _)| right));
        let Some(link) = nearest else {
            if linker.left.blocks.is_empty() {
                return format!("no match: {scope}no two records have a field that is filled in both");
            }
            // Two files often write the same block in two ways.
            let [left, right] = [records, right].map(|batch| {
                let blocks = (0..linker.left.blocks.len()).map(|it| batch.rows.cell(0, linker.left.fields.len() + it));
                Vec::from_iter(blocks.map(quoted)).join(", ")
            });
            let examples =
                if is_one_file { String::new() } else { format!("; the files start with {left} and {right}") };
            return format!(
                "no match: {scope}no two records have equal {BLOCK} fields and a field to compare{examples}"
            );
        };
        let [left, right] = [records.record(link.left), right.record(link.right)].map(described);
        let (similarity, cause) = match (link.similarity, rounded(link.similarity)) {
            (exact, shown) if shown < threshold && exact < threshold => (shown, String::new()),
            (exact, shown) if exact + 1e-12 >= threshold => (shown, format!(", but a distance above {MAX}")),
            // Rounded up, it would seem to be enough.
            (exact, _) => ((exact * 1e4).floor() / 1e4, String::new()),
        };
        let setting = MIN_SIMILARITY.with_number(threshold);
        format!(
            "no match at {setting}; {scope}the nearest pair has a similarity of {similarity}{cause}: \
             {left} and {right}"
        )
    }
}

fn described(record: Record) -> String {
    let id = record.id().map_or_else(|| record.number().to_string(), quoted);
    format!("{id} ({})", Vec::from_iter(record.fields().map(quoted)).join(", "))
}
