//! Where the results go. Every match and every record without one passes here, in the final order.

use std::io::Write;

use super::Linker;
use super::batch::{Batch, Record};
use super::review::Reviewer;
use crate::api::records::{Reader, counted};
use crate::fuzzy::Link;
use crate::model::Result;
use crate::table::Sheet;

/// Two records that match.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Match<'a> {
    /// The record of the left file, or the earlier one in a single file.
    pub left: Record<'a>,
    /// The other.
    pub right: Record<'a>,
    /// From 0 to 1, not rounded.
    pub similarity: f64,
}

/// The totals of a [`Linkage`](crate::Linkage).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct LinkSummary {
    /// How many records the left file has.
    pub left: u64,
    /// How many the right one has. A single file is both.
    pub right: u64,
    /// How many pairs match.
    pub links: u64,
    /// How many left records are in none of them.
    pub unmatched: u64,
}

pub type Output<'a> = Box<dyn Write + Send + 'a>;
pub type Handler<'a> = Box<dyn FnMut(Match) + Send + 'a>;

#[derive(Default)]
pub struct Delivery<'a> {
    links: Option<Sheet<'a>>,
    unmatched: Option<Sheet<'a>>,
    pub handler: Option<Handler<'a>>,
    pub reviewer: Option<Reviewer<'a>>,
    pub summary: LinkSummary,
}

impl<'a> Delivery<'a> {
    pub fn new(linker: &Linker, links: Option<Output<'a>>, unmatched: Option<Output<'a>>) -> Result<Self> {
        let Linker { left, right, .. } = linker;
        // In a table, `@id` finds a column `id`.
        let heading = |field: &String| field.strip_prefix('@').unwrap_or(field).to_owned();
        let both = |(left, right)| [format!("left_{}", heading(left)), format!("right_{}", heading(right))];
        let compared = left.fields.iter().zip(&right.fields).flat_map(both);
        let links = links
            .map(|out| Sheet::new(out, ["left", "right", "similarity"].map(String::from).into_iter().chain(compared)));
        let id = left.id.as_ref().map_or("left".to_owned(), heading);
        let unmatched = unmatched.map(|out| Sheet::new(out, [id].into_iter().chain(left.fields.iter().map(heading))));
        Ok(Self { links: links.transpose()?, unmatched: unmatched.transpose()?, ..Self::default() })
    }

    pub fn wants_unmatched(&self) -> bool {
        self.unmatched.is_some()
    }

    /// Takes all the links of one left record, to records of `right`.
    pub fn matched(&mut self, left: Record, right: &Batch, links: &[Link]) -> Result<()> {
        self.summary.links += links.len() as u64;
        for link in links {
            let found = Match { left, right: right.record(link.right), similarity: link.similarity };
            self.handler.iter_mut().for_each(|handler| handler(found));
            self.reviewer.iter_mut().for_each(|reviewer| reviewer.add(found));
            self.links.iter_mut().try_for_each(|sheet| write_match(sheet, found))?;
        }
        Ok(())
    }

    pub fn unmatched(&mut self, record: Record) -> Result<()> {
        self.summary.unmatched += 1;
        let Some(sheet) = &mut self.unmatched else { return Ok(()) };
        write_id(sheet, record);
        record.fields().for_each(|field| sheet.text(field));
        sheet.end_row()
    }

    /// `no_match` is the warning that there is none.
    pub fn finish(self, reader: &Reader, no_match: Option<&str>) -> Result<LinkSummary> {
        no_match.into_iter().for_each(|warning| reader.warn(warning));
        let defused = self.links.into_iter().chain(self.unmatched).map(Sheet::finish).sum::<Result<u64>>()?;
        if defused > 0 {
            reader.warn(&format!(
                "{} an apostrophe in front, so that a spreadsheet does not take it for a formula",
                counted(defused, "cell got", "cells each got")
            ));
        }
        self.reviewer.into_iter().for_each(|reviewer| reviewer.finish(&self.summary, no_match));
        Ok(self.summary)
    }
}

fn write_match(sheet: &mut Sheet, Match { left, right, similarity }: Match) -> Result<()> {
    write_id(sheet, left);
    write_id(sheet, right);
    sheet.fraction(similarity);
    left.fields().zip(right.fields()).flat_map(<[_; 2]>::from).for_each(|field| sheet.text(field));
    sheet.end_row()
}

fn write_id(sheet: &mut Sheet, record: Record) {
    match record.id() {
        Some(id) => sheet.text(id),
        None => sheet.integer(record.number()),
    }
}
