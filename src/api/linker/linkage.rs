//! One run of a linker: its files, its outputs, its threads and its progress.

use std::fmt;
use std::io::Write;
use std::num::NonZeroUsize;
use std::sync::atomic::{AtomicU64, Ordering};

use super::Linker;
use super::batch::Batch;
use super::delivery::{Delivery, Handler, LinkSummary, Match, Output};
use super::review::Reviewer;
use super::search::Search;
use crate::api::records::{Reader, Records};
use crate::api::selectors::Selection;
use crate::fuzzy::Register;
use crate::model::Result;
use crate::model::setting::{BLOCK, LIMIT, MIN_SIMILARITY, ONE_TO_ONE, SELECT_RIGHT};
use crate::records::Progress;

/// Left records are looked up once they are so many or so large, which is enough to keep every thread busy.
const BATCH_RECORDS: usize = 1 << 16;
const BATCH_BYTES: usize = 16 << 20;

/// One run of a linker, from [`Linker::run`] or [`Linker::deduplicate`].
///
/// Matches come in the order of the left records, the best first, and equal ones in the order of the right records.
///
/// ```
/// use tailfold::{Linker, Table};
///
/// let people = Table::stream("people.csv", &b"id,name\na,Ann Leeson\nb,Bob Ray\nc,Anne Leeson\n"[..]);
/// let (linker, mut pairs) = (Linker::new().on("name", "name").id("id", "id"), Vec::new());
/// linker.deduplicate(people).for_each(|found| pairs.push([found.left.number(), found.right.number()]))?;
/// assert_eq!(pairs, [[1, 3]]);
/// # Ok::<(), tailfold::Error>(())
/// ```
#[must_use]
pub struct Linkage<'a> {
    linker: &'a Linker,
    left: Records<'a>,
    right: Option<Records<'a>>,
    unmatched: Option<Output<'a>>,
    page: Option<&'a mut String>,
    threads: Option<NonZeroUsize>,
    progress: Option<Box<Progress<'a>>>,
}

impl<'a> Linkage<'a> {
    pub(super) fn new(linker: &'a Linker, mut left: Records<'a>, right: Option<Records<'a>>) -> Self {
        let (threads, progress) = left.take_run_options();
        Self { linker, left, right, unmatched: None, page: None, threads, progress }
    }

    /// Also writes the left records that have no match, as CSV: the id or the number, and the fields that are compared.
    pub fn unmatched(self, destination: impl Write + Send + 'a) -> Self {
        Self { unmatched: Some(Box::new(destination)), ..self }
    }

    /// Sets `page` to the review page, one HTML file, once the run has succeeded. It has a histogram of the similarities,
    /// and the differences of up to 5,000 matches.
    pub fn review(self, page: &'a mut String) -> Self {
        Self { page: Some(page), ..self }
    }

    /// Works on this many threads, in place of one for each core.
    pub fn threads(self, threads: NonZeroUsize) -> Self {
        Self { threads: Some(threads), ..self }
    }

    /// Tells `handler` now and then how many left records are done, and about which share that is, if it is known.
    pub fn on_progress(self, handler: impl Fn(u64, Option<f64>) + Sync + 'a) -> Self {
        Self { progress: Some(Box::new(handler)), ..self }
    }

    /// Writes the matches as CSV: `left,right,similarity`, and each field of both records. If that fails, a part may
    /// have been written.
    ///
    /// A cell that a spreadsheet would take for a formula gets an apostrophe in front, and a warning counts those.
    pub fn write(self, destination: impl Write + Send + 'a) -> Result<LinkSummary> {
        self.deliver(Some(Box::new(destination)), None)
    }

    /// Gives `handler` each match in turn, on any of the threads.
    pub fn for_each(self, handler: impl FnMut(Match) + Send + 'a) -> Result<LinkSummary> {
        self.deliver(None, Some(Box::new(handler)))
    }

    fn deliver(mut self, links: Option<Output<'a>>, handler: Option<Handler<'a>>) -> Result<LinkSummary> {
        let mut delivery = Delivery::new(self.linker, links, self.unmatched.take())?;
        delivery.handler = handler;
        self.linker.settings.enforce(|| self.search(delivery)).map_err(|error| {
            error.with_remedies(
                &format!("compare fewer pairs with {BLOCK} or a higher {MIN_SIMILARITY},"),
                &format!("put the smaller file on the right, give {ONE_TO_ONE} a {LIMIT},"),
            )
        })
    }

    fn search(self, mut delivery: Delivery<'a>) -> Result<LinkSummary> {
        let Self { linker, mut left, mut right, page, threads, progress, .. } = self;
        let criteria = linker.criteria()?;
        linker.check_files(&left, right.as_ref())?;
        right.iter_mut().try_for_each(|right| left.share_options(right, "link"))?;
        let (total, progress) = (Estimate::default(), progress.unwrap_or_else(|| Box::new(|_, _| ())));
        let report = |done| progress(done, total.share(done));
        let follow = |read, share| total.revise(read, share);
        let right_reader = Reader::new("link", &linker.settings, threads);
        let left_reader = right_reader.with_progress(&follow);
        let (left, right) = (left_reader.open(left)?, right.map(|right| right_reader.open(right)).transpose()?);
        let files = (left.name.clone(), right.as_ref().map(|right| right.name.clone()));
        delivery.reviewer = page.map(|page| Reviewer::new(linker, files, page));
        let left_selection = Selection::of_records(linker.left.select.as_deref(), &linker.namespaces);
        let right_selection =
            linker.right.select.as_deref().map_or(left_selection, |it| left_selection.with(SELECT_RIGHT, it));
        report(0);
        // A single file is held, as a right one is.
        let (held, streamed) = match right {
            Some(right) => (right, Some(left)),
            None => (left, None),
        };
        let held = linker.right.read(&right_reader, held, right_selection, &linker.options, |_| Ok(()))?;
        let register = Register::new(&held.rows, criteria).threads(right_reader.threads);
        let mut search = Search::new(linker, criteria, (&held, &register), streamed.is_none(), delivery);
        let link_if_full = |batch: &mut Batch| {
            if batch.len() >= BATCH_RECORDS || batch.bytes >= BATCH_BYTES {
                search.link(batch, report)?;
                batch.advance();
            }
            Ok(())
        };
        let rest = streamed
            .map(|left| linker.left.read(&left_reader, left, left_selection, &linker.options, link_if_full))
            .transpose()?;
        let rest = rest.as_ref().unwrap_or(&held);
        total.revise((rest.offset + rest.len()) as u64, Some(1.0));
        search.link(rest, report)?;
        search.finish(&right_reader)
    }
}

/// How many records the left file seems to have, by the share of it that those so far have taken. It is 0 if unknown.
#[derive(Default)]
struct Estimate(AtomicU64);

impl Estimate {
    fn revise(&self, read: u64, share: Option<f64>) {
        self.0.store(share.map_or(0, |share| (read as f64 / share) as u64), Ordering::Relaxed);
    }

    fn share(&self, done: u64) -> Option<f64> {
        let total = self.0.load(Ordering::Relaxed);
        (total > 0).then(|| (done as f64 / total as f64).min(1.0))
    }
}

impl fmt::Debug for Linkage<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.debug_struct("Linkage").field("left", &self.left).field("right", &self.right).finish_non_exhaustive()
    }
}
