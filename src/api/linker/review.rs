//! The review page of a linker's run.

use super::{LinkSummary, Linker, Match, Record};
use crate::model::setting::MIN_SIMILARITY;
use crate::records::rounded;
use crate::review::{Pair, Review, Scale, Subject};

pub struct Reviewer<'a> {
    linker: &'a Linker,
    /// The names of the left file and of the right one.
    files: (String, Option<String>),
    review: Review,
    page: &'a mut String,
}

impl<'a> Reviewer<'a> {
    pub fn new(linker: &'a Linker, files: (String, Option<String>), page: &'a mut String) -> Self {
        Self { linker, files, review: Review::new(Scale::Similarity), page }
    }

    pub fn add(&mut self, Match { left, right, similarity }: Match) {
        let name = |record: Record| record.id().map_or_else(|| record.number().to_string(), str::to_owned);
        let is_present = |field: &&str| !field.trim().is_empty();
        let both = |(left, right)| [left, right].map(|field| Some(field).filter(is_present));
        self.review.add(similarity, || Pair {
            names: vec![name(left), name(right)],
            score: rounded(similarity).to_string(),
            fields: left.fields().zip(right.fields()).map(both).collect(),
        });
    }

    /// `no_match` is the warning that there is none.
    pub fn finish(self, summary: &LinkSummary, no_match: Option<&str>) {
        let Self { linker, files: (left, right), review, page } = self;
        let heading =
            |(left, right): (&String, _)| if left == right { left.clone() } else { format!("{left} = {right}") };
        let files = match right {
            Some(_) => vec![("Left records", summary.left), ("Right records", summary.right)],
            None => vec![("Records", summary.left)],
        };
        let found =
            [("Links", summary.links), ("Matched", summary.left - summary.unmatched), ("Unmatched", summary.unmatched)];
        let (title, sides) = match right {
            Some(right) => (format!("Links between {left} and {right}"), [left, right]),
            None => (format!("Near-duplicates in {left}"), ["the earlier record", "the later one"].map(str::to_owned)),
        };
        *page = review.into_html(&Subject {
            title,
            noun: "link",
            score: "similarity".to_owned(),
            sides,
            names: "records",
            fields: linker.left.fields.iter().zip(&linker.right.fields).map(heading).collect(),
            method: linker.options.chosen_metric().name(),
            options: linker.options,
            rules: rules(linker),
            totals: files.into_iter().chain(found).map(|(name, count)| (name, count as f64)).collect(),
            option: Some(MIN_SIMILARITY),
            threshold: Some(linker.min_similarity),
            if_empty: no_match.map(|warning| format!("There is {warning}.")).unwrap_or_default(),
        });
    }
}

fn rules(Linker { left, limit, is_one_to_one, .. }: &Linker) -> Vec<String> {
    let blocks = left.blocks.iter().map(|block| format!("only where {block} is equal"));
    let limit = (*limit < usize::MAX).then(|| format!("the best {limit} for each record"));
    blocks.chain(limit).chain(is_one_to_one.then(|| "one to one".to_owned())).collect()
}
