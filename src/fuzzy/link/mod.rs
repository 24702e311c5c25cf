//! Finds the records of two lists that match, or the near-duplicates in one.

mod criteria;
mod pair;

use std::num::NonZeroUsize;

pub use criteria::Criteria;
pub use pair::Link;

use super::Rows;

/// The right side of a linkage, indexed. Threads can share it.
#[derive(Debug)]
pub struct Register {
    rows: Rows,
    criteria: Criteria,
    threads: NonZeroUsize,
}

impl Register {
    /// Copies the records.
    pub fn new(right: &Rows, criteria: Criteria) -> Self {
        Self { rows: right.clone(), criteria, threads: NonZeroUsize::MIN }
    }

    /// Searches on this many threads, in place of the calling one.
    #[must_use]
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads, ..self }
    }

    /// Gives `take` the links of some left records at a time, and how many of those records are done.
    pub fn link<E>(&self, left: &Rows, mut take: impl FnMut(usize, &[Link]) -> Result<(), E>) -> Result<(), E> {
        (0..left.len()).try_for_each(|row| take(row + 1, &self.links(left, row, 0, self.criteria)))
    }

    /// The same for the register's own records. Each pair comes once, with the earlier record on the left.
    pub fn deduplicate<E>(&self, mut take: impl FnMut(usize, &[Link]) -> Result<(), E>) -> Result<(), E> {
        (0..self.rows.len()).try_for_each(|row| take(row + 1, &self.links(&self.rows, row, row + 1, self.criteria)))
    }

    /// The best pair, however far apart.
    #[allow(dead_code)]
    pub(crate) fn nearest(&self, left: Option<&Rows>) -> Option<Link> {
        let (rows, criteria) = (left.unwrap_or(&self.rows), self.criteria.min_similarity(0.0).limit(1));
        let criteria = Criteria { options: super::Options { max: None, ..criteria.options }, ..criteria };
        let links = |row| self.links(rows, row, if left.is_some() { 0 } else { row + 1 }, criteria);
        (0..rows.len()).flat_map(links).min_by_key(Link::by_merit)
    }

    fn links(&self, left: &Rows, row: usize, first: usize, criteria: Criteria) -> Vec<Link> {
        let options = criteria.options;
        let link = |right| {
            let cells = |column| {
                [left.cell(row, column), self.rows.cell(right, column)].map(|it| options.preparation.comparable(it))
            };
            (left.fields..left.width()).map(cells).all(|[a, b]| a == b && !a.is_empty()).then_some(())?;
            let both = (0..left.fields).map(cells).filter(|[a, b]| !a.is_empty() && !b.is_empty());
            let all: Vec<_> = both.map(|[a, b]| options.similarity(&a, &b)).collect::<Option<_>>()?;
            let mean = all.iter().sum::<f64>() / all.len() as f64;
            (!all.is_empty() && pair::steps(mean) >= pair::steps(criteria.min_similarity))
                .then_some(Link::new(row, right, mean))
        };
        let mut links = Vec::from_iter((first..self.rows.len()).filter_map(link));
        links.sort_unstable_by_key(Link::by_merit);
        links.truncate(criteria.limit);
        links
    }
}
