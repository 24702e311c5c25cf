//! Finds the records of two lists that match, or the near-duplicates in one. The [filter](super::filter) proposes
//! pairs, and the kernels decide.

mod criteria;
mod matching;
mod pair;
#[cfg(test)]
mod tests;

use std::num::NonZeroUsize;
use std::ops::Range;

use hashbrown::HashMap;

pub use criteria::Criteria;
pub use pair::Link;

use super::filter::{Bound, Filter};
use super::rounds::Rounds;
use super::{Options, Rows};
use crate::limits;
use matching::{Matching, TooManyLinks};

/// Under a limit, the best matches are first sought at this similarity, where the filter leaves little to measure.
const FIRST_TRY: f64 = 0.85;

/// The right side of a linkage, indexed. Threads can share it.
///
/// The links are always those of comparing all records with all. They come in the order of the left records, each
/// one's best first, and ties in the order of the right records.
///
/// ```
/// use tailfold::fuzzy::{Criteria, Options, Register, Rows};
///
/// let (mut left, mut right) = (Rows::new(2, 0), Rows::new(2, 0));
/// left.push(["Jon Smith", "4 High Street"]);
/// right.push(["Ann Lee", "4 High Street"]);
/// right.push(["John Smith", ""]);
/// let mut found = Vec::new();
/// Register::new(&right, Criteria::new(Options::new())).link(&left, |_, links| {
///     found.extend(links.iter().map(|link| (link.left, link.right, link.similarity)));
///     Ok::<(), ()>(())
/// })?;
/// assert_eq!(found, [(0, 1, 0.9)]);
/// # Ok::<(), ()>(())
/// ```
#[derive(Debug)]
pub struct Register {
    /// Prepared.
    rows: Rows,
    /// The filter's group for each [`block`].
    groups: HashMap<Vec<u8>, usize>,
    filter: Filter,
    criteria: Criteria,
    threads: NonZeroUsize,
}

impl Register {
    /// Copies the records.
    pub fn new(right: &Rows, criteria: Criteria) -> Self {
        let (rows, mut groups) = (prepared(right, 0..right.len(), right, &criteria.options), HashMap::new());
        let members = (0..rows.len()).filter_map(|row| {
            limits::claim_growth::<(Vec<u8>, usize)>(groups.len(), groups.capacity());
            let unused = groups.len();
            Some((*groups.entry(block(&rows, row)?).or_insert(unused), row))
        });
        let bound = Bound::new(&criteria.options, criteria.options.costs().into_iter().fold(1, u64::max));
        let filter = Filter::new(bound, &rows, members.collect(), 1.0 - criteria.first_try());
        Self { rows, groups, filter, criteria, threads: NonZeroUsize::MIN }
    }

    /// Searches on this many threads, in place of the calling one alone.
    #[must_use]
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Gives `take` the links of some left records at a time, with the number of those records that are done. It is
    /// called on this thread, about once a second or more often, and stops the search by failing.
    ///
    /// Each call reads the whole index, so it is best to pass tens of thousands of records at once. They need the
    /// right ones' number of fields and of blocks: what they lack is missing.
    pub fn link<E>(&self, left: &Rows, take: impl FnMut(usize, &[Link]) -> Result<(), E>) -> Result<(), E> {
        self.in_rounds(Some(left), self.criteria, take)
    }

    /// The same for the register's own records. Each pair comes once, with the earlier record on the left.
    pub fn deduplicate<E>(&self, take: impl FnMut(usize, &[Link]) -> Result<(), E>) -> Result<(), E> {
        self.in_rounds(None, self.criteria, take)
    }

    /// The best pair, however far apart. That may take as long as comparing all with all.
    pub(crate) fn nearest(&self, left: Option<&Rows>) -> Option<Link> {
        let options = Options { max: None, ..self.criteria.options };
        let (criteria, mut best) = (Criteria::new(options).min_similarity(0.0).limit(1), None);
        // The index knows the cut-off.
        let uncut = (options != self.criteria.options).then(|| Self::new(&self.rows, criteria).threads(self.threads));
        let Ok(()) = uncut.as_ref().unwrap_or(self).in_rounds(left, criteria, |_, links| {
            best = links.iter().copied().chain(best).min_by_key(Link::by_merit);
            Ok::<(), std::convert::Infallible>(())
        });
        best
    }

    fn in_rounds<E>(
        &self,
        left: Option<&Rows>,
        criteria: Criteria,
        mut take: impl FnMut(usize, &[Link]) -> Result<(), E>,
    ) -> Result<(), E> {
        let (count, mut done) = (left.unwrap_or(&self.rows).len(), 0);
        let mut rounds = Rounds::new(self.threads);
        while done < count {
            let parts = rounds.run(done..count, |rows| Ok((rows.end, self.links(left, rows, criteria)?)));
            for part in parts {
                let Ok((end, links)) = part.map_err(|TooManyLinks| rounds.shrink()) else { break };
                if links.len() > TooManyLinks::COUNT / Rounds::GROWTH {
                    rounds.hold();
                }
                done = end;
                take(done, &links)?;
            }
        }
        Ok(())
    }

    fn links(&self, left: Option<&Rows>, rows: Range<usize>, criteria: Criteria) -> Result<Vec<Link>, TooManyLinks> {
        let own = left.map(|left| prepared(left, rows.clone(), &self.rows, &criteria.options));
        let (texts, offset) = own.as_ref().map_or((&self.rows, 0), |own| (own, rows.start));
        let rows = rows.start - offset..rows.end - offset;
        let mut matching = Matching::new([texts, &self.rows], rows.clone(), criteria);
        let first_try = Some(criteria.first_try()).filter(|first_try| *first_try > criteria.min_similarity);
        for least in first_try.into_iter().chain([criteria.min_similarity]) {
            let mut queries = Vec::from_iter(rows.clone().filter_map(|row| {
                let group = self.groups.get(&block(texts, row)?).filter(|_| matching.restart_unless_full(row))?;
                let mut query = self.filter.query(texts, row, 1.0 - least, self.filter.places(*group));
                query.rows.start = if left.is_some() { 0 } else { row + 1 };
                Some(query)
            }));
            self.filter
                .search(&self.rows, &mut queries, |queries, candidates| matching.check(queries, candidates, least))?;
        }
        Ok(matching.into_links().map(|link| Link { left: link.left + offset, ..link }).collect())
    }
}

/// Some of `rows` as they are compared, with as many fields and blocks as `model` has.
fn prepared(rows: &Rows, some: Range<usize>, model: &Rows, options: &Options) -> Rows {
    let mut prepared = Rows::new(model.fields, model.blocks);
    for row in some {
        let field = |field| if field < rows.fields { rows.cell(row, field) } else { "" };
        let fields = (0..model.fields).map(|index| options.comparable(field(index)));
        let blocks = (0..model.blocks).map(|block| options.preparation.comparable(rows.cell(row, rows.fields + block)));
        prepared.push(fields.chain(blocks).map(|cell| if cell.trim_start().is_empty() { "".into() } else { cell }));
    }
    prepared
}

/// A record's blocks as one key. `None` if it can match nothing, as it lacks one of them, or all its fields.
fn block(rows: &Rows, row: usize) -> Option<Vec<u8>> {
    /// UTF-8 never has this byte.
    const SEPARATOR: &[u8] = b"\xFF";
    let cell = |column| Some(rows.cell(row, column).as_bytes()).filter(|cell| !cell.is_empty());
    (0..rows.fields).find_map(cell)?;
    Some((rows.fields..rows.width()).map(cell).collect::<Option<Vec<_>>>()?.join(SEPARATOR))
}

impl Criteria {
    fn first_try(self) -> f64 {
        if self.limit < usize::MAX { self.min_similarity.max(FIRST_TRY) } else { self.min_similarity }
    }
}
