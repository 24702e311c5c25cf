//! Looks up batches of left records, and brings each together with its links.

use super::Linker;
use super::batch::{Batch, Record};
use super::delivery::{Delivery, LinkSummary};
use super::nearest::Sample;
use super::spool::Spool;
use crate::api::records::Reader;
use crate::fuzzy::{Criteria, Link, Register};
use crate::limits;
use crate::model::Result;

pub struct Search<'a> {
    criteria: Criteria,
    right: &'a Batch,
    register: &'a Register,
    /// In a single file, which records are the later one of a match. `None` for two files.
    are_matched: Option<Vec<bool>>,
    /// The last record may take away the first one's match, so under one-to-one all links wait, with their left records.
    waiting: Option<(Vec<Link>, Spool<'a>)>,
    sample: Sample<'a>,
    delivery: Delivery<'a>,
}

impl<'a> Search<'a> {
    pub fn new(
        linker: &'a Linker,
        criteria: Criteria,
        (right, register): (&'a Batch, &'a Register),
        is_one_file: bool,
        delivery: Delivery<'a>,
    ) -> Self {
        let are_matched = is_one_file.then(|| vec![false; right.len()]);
        let waiting = linker.is_one_to_one.then(|| (Vec::new(), Spool::new(&linker.left)));
        let sample = Sample::new(linker, (!is_one_file).then_some(right));
        Self { criteria, right, register, are_matched, waiting, sample, delivery }
    }

    /// Takes the next left records, or all those of a single file. Tells `progress` how many of the file are done.
    pub fn link(&mut self, left: &Batch, progress: impl Fn(u64)) -> Result<()> {
        let (register, is_one_file, mut next) = (self.register, self.are_matched.is_some(), 0);
        let mut take = |done: usize, mut links: &[Link]| {
            for row in std::mem::replace(&mut next, done)..done {
                self.found(left.record(row), take_links(&mut links, row))?;
            }
            progress((left.offset + done) as u64);
            Ok(limits::check()?)
        };
        if is_one_file { register.deduplicate(&mut take) } else { register.link(&left.rows, &mut take) }
    }

    fn found(&mut self, record: Record, links: &[Link]) -> Result<()> {
        self.delivery.summary.left += 1;
        let has_match = self.delivery.summary.links > 0 || self.waiting.as_ref().is_some_and(|it| !it.0.is_empty());
        if !has_match {
            self.sample.offer(record);
        }
        let Some((waiting, spool)) = &mut self.waiting else { return self.deliver(record, links) };
        for link in links {
            limits::claim_growth::<Link>(waiting.len(), waiting.capacity());
            waiting.push(Link::new(record.number() - 1, link.right, link.similarity));
        }
        let can_be_told_now = links.is_empty() && self.are_matched.is_none() && !self.delivery.wants_unmatched();
        if can_be_told_now { self.delivery.unmatched(record) } else { spool.push(record) }
    }

    fn deliver(&mut self, record: Record, links: &[Link]) -> Result<()> {
        let mut is_matched = !links.is_empty();
        if let Some(are_matched) = &mut self.are_matched {
            links.iter().for_each(|link| are_matched[link.right] = true);
            is_matched |= are_matched[record.number() - 1];
        }
        if is_matched { self.delivery.matched(record, self.right, links) } else { self.delivery.unmatched(record) }
    }

    pub fn finish(mut self, reader: &Reader) -> Result<LinkSummary> {
        if let Some((mut links, spool)) = self.waiting.take() {
            Link::one_to_one(&mut links, self.are_matched.is_some());
            let mut links = &links[..];
            spool.replay(|record| self.deliver(record, take_links(&mut links, record.number() - 1)))?;
        }
        let summary = &mut self.delivery.summary;
        summary.right = self.right.len() as u64;
        let right = self.are_matched.is_none().then_some((self.right, self.register));
        let no_match = (summary.links == 0).then(|| self.sample.warning(summary.left, right, self.criteria));
        self.delivery.finish(reader, no_match.as_deref())
    }
}

/// Splits off the first links, which are those of the record at `left`.
fn take_links<'a>(links: &mut &'a [Link], left: usize) -> &'a [Link] {
    let count = links.iter().take_while(|link| link.left == left).count();
    links.split_off(..count).unwrap_or_default()
}
