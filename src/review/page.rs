//! A review as one page. Its script, `review.js`, draws it from data that the page holds as JSON.

use serde_json::{Value, json};

use super::changes::{self, Changes, Span};
use super::excerpt::{Excerpt, Excerpts};
use super::sample::{Member, WORST};
use super::{Review, Scale, Subject};
use crate::fuzzy::Options;
use crate::model::setting::Setting;
use crate::page::Viewer;

const VIEWER: Viewer = Viewer {
    body: include_str!("review.html"),
    style: include_str!("review.css"),
    script: concat!(
        include_str!("text.js"),
        include_str!("chart.js"),
        include_str!("list.js"),
        include_str!("review.js")
    ),
};

impl Review {
    pub fn into_html(self, subject: &Subject) -> String {
        VIEWER.page(&subject.title, &self.into_data(subject))
    }

    pub(super) fn into_data(self, subject: &Subject) -> Value {
        let Self { scale, mut histogram, mut sample } = self;
        sample.thin(&mut histogram);
        sample.members.sort_unstable_by_key(|member| member.position);
        let mut bins = Vec::from_iter(histogram.bins.iter().filter_map(|(tick, bin)| Some(((*tick)?, bin.count))));
        bins.sort_unstable();
        let pair = |Member { merit, names, score, fields, .. }: &Member| {
            let fields = Value::from_iter(fields.iter().map(|excerpts| field(excerpts, subject.options)));
            Value::from(vec![histogram.tick(*merit).into(), score.as_str().into(), names.as_slice().into(), fields])
        };
        let mut data = json!({
            "title": subject.title,
            "noun": subject.noun,
            "score": subject.score,
            "sides": subject.sides,
            "names": subject.names,
            "fields": subject.fields,
            "method": subject.method,
            "options": ([subject.options.phrases(), subject.rules.clone()].concat()),
            "totals": subject.totals,
            "option": subject.option.map(Setting::before_value),
            "ifEmpty": subject.if_empty,
            "isSimilarity": scale == Scale::Similarity,
            "threshold": subject.threshold.and_then(|score| histogram.tick(scale.merit(score))),
            "count": sample.offered,
            "worst": WORST,
            "exponent": histogram.exponent,
            "bins": bins,
        });
        data["pairs"] = sample.members.iter().map(pair).collect();
        data
    }
}

/// The left and the right string, of which a missing one is `null`.
fn field(excerpts: &Excerpts, options: Options) -> Value {
    let changes = match excerpts.texts() {
        [Some(left), Some(right)] => changes::between([left, right], options, excerpts.are_ragged),
        _ => Default::default(),
    };
    excerpts
        .sides
        .iter()
        .zip(&changes)
        .map(|(excerpt, changes)| excerpt.as_ref().map(|it| parts(it, changes)))
        .collect()
}

/// A string is unchanged text, and a number counts the characters that are left out. An array is changed words: its
/// strings are by turns the characters that are kept and those that are not.
fn parts(Excerpt { text, before, after }: &Excerpt, changes: &Changes) -> Value {
    let words = joined(changes.words.iter().chain(&changes.characters));
    let mut characters = joined(changes.characters.iter()).into_iter().peekable();
    let (mut parts, mut done) = (vec![Value::from(*before)], 0);
    let mut take_until = |end: usize| Value::from(&text[std::mem::replace(&mut done, end)..end]);
    for word in words {
        parts.push(take_until(word.start));
        let inner = std::iter::from_fn(|| characters.next_if(|span| span.end <= word.end));
        parts.push(inner.flat_map(|span| [span.start, span.end]).chain([word.end]).map(&mut take_until).collect());
    }
    parts.extend([take_until(text.len()), Value::from(*after)]);
    parts.into_iter().filter(|part| part != "" && part != 0).collect()
}

/// In order, with one span for those that touch.
fn joined<'a>(spans: impl Iterator<Item = &'a Span>) -> Vec<Span> {
    let mut spans = Vec::from_iter(spans.cloned());
    spans.sort_by_key(|span| span.start);
    spans.dedup_by(|next, last| {
        let do_touch = next.start <= last.end;
        if do_touch {
            last.end = last.end.max(next.end);
        }
        do_touch
    });
    spans
}
