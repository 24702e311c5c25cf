//! JSON Lines: each line is written back as it was, with more members before its closing brace.

use std::borrow::Cow;
use std::fmt;
use std::io::{Read, Write};
use std::ops::Range;
use std::sync::atomic::{AtomicBool, Ordering};

use serde_core::de::{Deserialize, Deserializer, MapAccess, Visitor};
use serde_json::value::RawValue;

use super::columns;
use super::passage::Passage;
use super::text::{self, BYTE_ORDER_MARK, TextReader};
use crate::model::{Atomic, Error, Result};
use crate::records::{Cell, Content, Field, Job, Place, Scorer, unreadable};

/// The keys in so much of the file are its columns, though later lines may have others.
const SAMPLE: usize = 1 << 18;

struct Batch {
    passage: Passage,
    first_line: usize,
}

/// The top-level members of one line.
struct Members<'a>(Vec<(Cow<'a, str>, &'a RawValue)>);

/// One of the keys that are read.
struct Wanted<'a> {
    field: Field<'a>,
    name: String,
    was_seen: AtomicBool,
}

/// `share` tells how much of the file has been read.
pub fn annotate(
    job: &Job,
    mut reader: TextReader<impl Read + Send>,
    share: &dyn Fn() -> Option<f64>,
    out: &mut dyn Write,
) -> Result<()> {
    let mut rest = String::new();
    let sampled = fill_with_lines(&mut reader, &mut rest, SAMPLE)?;
    let (names, wanted) = find_keys(job, &rest[..sampled], reader.has_ended())?;
    let (mut line, size) = (1, job.batch_bytes());
    let batches = std::iter::from_fn(|| {
        let batch = fill_with_lines(&mut reader, &mut rest, size).map(|length| {
            let (text, first_line) = (String::from(rest.drain(..length).as_str()), line);
            line += lines(&text).count();
            (length > 0).then(|| Batch { passage: reader.passage(text), first_line })
        });
        batch.transpose()
    });
    text::write_batches(job, batches, |batch, scorer| annotated(job, &wanted, batch, scorer), share, out)?;
    text::finish(job, &reader, out)?;
    let mut unseen = wanted.iter().filter(|key| !key.was_seen.load(Ordering::Relaxed));
    unseen.try_for_each(|key| columns::place(job.name, &key.name, &names).map(drop))
}

/// Reads on to the end of the line in which `text` reaches `size`, and tells where that is.
fn fill_with_lines(reader: &mut TextReader<impl Read>, text: &mut String, size: usize) -> Result<usize> {
    let mut searched = size;
    loop {
        // A carriage return at the very end may be half of a line end.
        match text.as_bytes().get(searched..).and_then(|rest| memchr::memchr2(b'\n', b'\r', rest)) {
            Some(found) if searched + found + 1 < text.len() => {
                return Ok(searched + found + 1 + usize::from(text[searched + found..].starts_with("\r\n")));
            }
            _ => searched = searched.max(text.len().saturating_sub(1)),
        }
        if !reader.append_to(text)? {
            return Ok(text.len());
        }
    }
}

/// Where each line lies, without the white space round it.
fn lines(text: &str) -> impl Iterator<Item = Range<usize>> {
    let is_line_end = |at: &usize| !text[*at..].starts_with("\r\n");
    let ends = memchr::memchr2_iter(b'\n', b'\r', text.as_bytes()).filter(is_line_end);
    let last = (!text.is_empty() && !text.ends_with(['\n', '\r'])).then_some(text.len());
    let mut start = 0;
    ends.chain(last).map(move |end| {
        let line = &text[std::mem::replace(&mut start, end + 1)..end];
        let line = line.trim_start_matches([BYTE_ORDER_MARK, ' ', '\t']);
        end - line.len()..end - line.len() + line.trim_ascii_end().len()
    })
}

/// All the keys in `sample`, and those to read.
fn find_keys<'a>(job: &Job<'a>, sample: &str, is_whole: bool) -> Result<(Vec<String>, Vec<Wanted<'a>>)> {
    let (mut names, mut holds_text) = (Vec::new(), hashbrown::HashMap::new());
    for (number, line) in (1..).zip(lines(sample)).filter(|(_, line)| !line.is_empty()) {
        for (name, value) in members(job, number, &sample[line])?.0 {
            let is_text = holds_text.entry(name.clone()).or_insert_with(|| {
                names.push(name.into_owned());
                false
            });
            *is_text |= value.get().starts_with('"');
        }
    }
    if names.is_empty() && is_whole {
        return Err(unreadable(job.name, "it has no row that could name its columns"));
    }
    let mut known = names.clone();
    // A key may first occur further on.
    for name in job.names().filter(|_| !is_whole) {
        if !columns::has(name, &known) {
            known.push(name.to_owned());
        }
    }
    let places = columns::find(job, &known, |place| holds_text.get(&*known[place]) == Some(&true))?;
    let wanted = |(&field, place): (_, usize)| Wanted { field, name: known[place].clone(), was_seen: false.into() };
    Ok((names, job.fields.iter().zip(places).map(wanted).collect()))
}

fn annotated(job: &Job, wanted: &[Wanted], batch: Batch, scorer: &mut Scorer) -> Result<Vec<u8>> {
    let Batch { passage, first_line } = batch;
    let text = &passage.text;
    let rows = Vec::from_iter((first_line..).zip(lines(text)).filter(|(_, line)| !line.is_empty()));
    let mut values = Vec::with_capacity(rows.len() * wanted.len());
    for (number, line) in &rows {
        let members = members(job, *number, &text[line.clone()])?;
        members.0.iter().try_for_each(|(name, _)| columns::check_not_added(job, name))?;
        wanted.iter().try_for_each(|key| key.read(job, *number, &members).map(|value| values.push(value)))?;
    }
    let strings = Vec::from_iter(values.iter().map(Option::as_deref));
    let cells = scorer.score(&strings, wanted.len(), |index| Place::Line(rows[index].0, job.name))?;
    if job.added.is_empty() {
        return Ok(Vec::new());
    }
    let keys = Vec::from_iter(job.added.iter().map(|name| quoted(name)));
    let (mut splicer, mut added) = (passage.splicer(), String::new());
    for ((_, line), cells) in rows.iter().zip(cells.chunks(keys.len())) {
        let members = text[line.start..line.end - "}".len()].trim_ascii_end();
        added.clear();
        // The new members are spaced like the first.
        let is_spaced = members.split_once("\":").is_some_and(|(_, value)| value.starts_with(' '));
        let [comma, colon] = if is_spaced { [", ", ": "] } else { [",", ":"] };
        for (index, (key, cell)) in keys.iter().zip(cells).enumerate() {
            added.extend([if index == 0 && members == "{" { "" } else { comma }, key, colon, &value(cell)]);
        }
        splicer.insert(line.start + members.len(), &added)?;
    }
    Ok(splicer.finish())
}

impl Wanted<'_> {
    /// Its string among the members of the line with this number.
    fn read<'a>(&self, job: &Job, number: usize, Members(members): &Members<'a>) -> Result<Option<Cow<'a, str>>> {
        let Self { field, name, was_seen } = self;
        // Of a repeated key, most programs take the last.
        let Some(&(_, value)) = members.iter().rfind(|(key, _)| key == name) else { return Ok(None) };
        if !was_seen.load(Ordering::Relaxed) {
            was_seen.store(true, Ordering::Relaxed);
        }
        let fault = |problem| unreadable(job.name, format_args!("the {} of line {number} {problem}", quoted(name)));
        let written = value.get();
        match (written.as_bytes(), field.content) {
            (b"null", _) => Ok(None),
            ([b'"', ..], _) => string(value).map(Some).map_err(|_| fault("has half of a surrogate pair")),
            ([b'-' | b'0'..=b'9', ..], Content::Key) | (b"true" | b"false", Content::Scalar) => {
                Ok(Some(written.into()))
            }
            // Integers with gaps among them are often written as floats.
            ([b'-' | b'0'..=b'9', ..], Content::Scalar) => Ok(Some(written.trim_end_matches(".0").into())),
            _ => Err(fault("is not text").with_help(field.advice())),
        }
    }
}

fn members<'a>(job: &Job, number: usize, line: &'a str) -> Result<Members<'a>> {
    serde_json::from_str(line).map_err(|error| malformed(job, number, &error))
}

fn malformed(job: &Job, number: usize, error: &serde_json::Error) -> Error {
    let reason = error.to_string();
    let reason = reason.rsplit_once(" at line ").map_or(&*reason, |(reason, _)| reason);
    unreadable(job.name, format_args!("line {number} is not a JSON object: {reason}"))
        .with_help("JSON Lines has one whole object on each line")
}

/// The text of a JSON string.
fn string(written: &RawValue) -> serde_json::Result<Cow<'_, str>> {
    let inside = written.get().get(1..written.get().len() - 1).filter(|inside| !inside.contains('\\'));
    inside.map_or_else(|| serde_json::from_str(written.get()).map(Cow::Owned), |inside| Ok(inside.into()))
}

fn quoted(text: &str) -> String {
    serde_json::Value::from(text).to_string()
}

fn value(cell: &Cell) -> Cow<'static, str> {
    match cell {
        None => "null".into(),
        Some(value @ Atomic::Boolean(_)) => value.to_string().into(),
        Some(value) if value.to_double().is_some_and(f64::is_finite) => value.to_text().to_string().into(),
        Some(value) => quoted(&value.to_text()).into(),
    }
}

impl<'a> Deserialize<'a> for Members<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}

impl<'a> Visitor<'a> for Members<'a> {
    type Value = Self;

    fn expecting(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str("an object")
    }

    fn visit_map<A: MapAccess<'a>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while let Some((key, value)) = map.next_entry()? {
            self.0.push((string(key).map_err(serde_core::de::Error::custom)?, value));
        }
        Ok(self)
    }
}
