//! Annotates an XML document: as a stream if the expressions allow it, and otherwise on its tree.
//!
//! The two ways differ only in where a batch of records comes from. Both give it to `Annotating::batch`, and splice
//! what that makes into the document's own bytes.

use std::io::{Read, Write};

use super::inventory::Inventory;
use super::remarks::Remarks;
use super::xml_file::{self, XmlFile};
use crate::api::names;
use crate::api::selectors::census::Census;
use crate::api::selectors::{Query, Readings, Selection, Trial};
use crate::model::{Error, ErrorKind, Namespaces, Node, QName, Result, ns};
use crate::records::{Job, Place, Scorer, Source, Task};
use crate::xml::{Head, Piece, PieceReader, Splicer, Splices, Stream};

/// The records in a batch from a tree: as many as a piece of a stream has, if they are of this size.
const BYTES_PER_RECORD: usize = 128;

/// Without a destination, the document is only read.
pub fn annotate(mut file: XmlFile, selection: Selection, job: &Job, out: Option<&mut dyn Write>) -> Result<()> {
    let (environment, base_uri) = (job.environment, file.base_uri.clone());
    let options = xml_file::options(file.settings, job.name, base_uri.as_deref());
    let compile = |document: &Node| {
        let prefixes = selection.prefixes(document);
        let names = job.added.iter().map(|name| attribute_name(name, &prefixes)).collect::<Result<Vec<_>>>()?;
        if let Some((_, name)) = names.iter().enumerate().find(|(index, name)| names[..*index].contains(name)) {
            return Err(Error::new(ErrorKind::Usage, format!("two measures have the name {name}")));
        }
        Ok((names, selection.compile(job.fields, document)?))
    };
    if file.whole.is_none() {
        let bytes = file.source.peek()?;
        let head = Head::read(bytes.size, bytes, file.encoding, &options)?;
        let reader = head.reader(&options, &environment.files.resolver)?;
        let (names, readings) = compile(&reader.root)?;
        if readings.can_stream(&reader.root, environment) {
            return Streaming { job, head: &head, reader: &reader }.annotate(&mut file.source, &readings, &names, out);
        }
    }
    let (piece, document) = file.whole()?;
    let (names, readings) = compile(document)?;
    annotate_tree(job, piece, document, &readings, &names, out)
}

fn attribute_name(name: &str, prefixes: &Namespaces) -> Result<QName> {
    let name = names::resolved(name, prefixes)?;
    if name.is("", "xmlns") || name.uri() == ns::XMLNS {
        return Err(Error::new(ErrorKind::Usage, format!("{name} is reserved for declaring namespaces")));
    }
    Ok(name)
}

fn annotate_tree(
    job: &Job,
    piece: &Piece,
    document: &Node,
    readings: &Readings,
    names: &[QName],
    out: Option<&mut dyn Write>,
) -> Result<()> {
    job.document.get_or_init(|| document.clone());
    let (query, records) = job.with_scorer(|Scorer { machine, .. }| {
        let query = readings.choose(|| readings.try_strict(machine, document), job.environment)?;
        query.records(machine, document).map(|records| (query, records))
    })??;
    if records.is_empty() {
        return Err(Census::of(document, 0).no_record(query, Some(job.name)));
    }
    let (annotating, mut splicer) = (Annotating { job, query, names }, out.map(Splicer::new));
    splicer.iter_mut().try_for_each(|splicer| splicer.begin(piece))?;
    let mut remarks = Remarks::default();
    job.in_order(
        records.chunks(job.batch_bytes().div_ceil(BYTES_PER_RECORD)).map(Ok),
        |records, (): &mut (), scorer| annotating.batch(piece, records, scorer),
        |results| {
            for result in results {
                let (splices, more) = result?;
                remarks.add(more);
                splicer.iter_mut().try_for_each(|splicer| splicer.splice(piece, &splices))?;
                job.report(Some(remarks.records as f64 / records.len() as f64));
            }
            Ok(())
        },
    )?;
    remarks.deliver(job, &query.selection)?;
    splicer.map_or(Ok(()), |mut splicer| splicer.end(piece).and_then(|()| splicer.finish()))
}

struct Streaming<'a> {
    job: &'a Job<'a>,
    head: &'a Head,
    reader: &'a PieceReader<'a>,
}

impl Streaming<'_> {
    fn annotate(
        &self,
        source: &mut Source,
        readings: &Readings,
        names: &[QName],
        out: Option<&mut dyn Write>,
    ) -> Result<()> {
        let Self { job, reader, .. } = *self;
        let query = readings.choose(|| self.try_strict(source, readings), job.environment)?;
        let (annotating, mut splicer) = (Annotating { job, query, names }, out.map(Splicer::new));
        let (mut remarks, mut census, share) = (Remarks::default(), Census::default(), source.gauge());
        job.in_order(
            self.pieces(source.read()?, query)?,
            |mut piece, has_records: &mut bool, scorer| {
                let document = reader.tree(&mut piece)?;
                let records = query.records(scorer.machine, &document)?;
                *has_records |= !records.is_empty();
                let census = (!*has_records).then(|| Census::of(&document, piece.depth()));
                annotating.batch(&piece, &records, scorer).map(|done| (piece, done, census))
            },
            |results| {
                for result in results {
                    let (piece, (splices, more), counts) = result?;
                    remarks.add(more);
                    census.add(counts.unwrap_or_default());
                    splicer.iter_mut().try_for_each(|splicer| splicer.write(&piece, &splices))?;
                    job.report(share());
                }
                Ok(())
            },
        )?;
        if remarks.records == 0 {
            return Err(census.no_record(query, Some(job.name)));
        }
        remarks.deliver(job, &query.selection)?;
        splicer.map_or(Ok(()), Splicer::finish)
    }

    /// Reads ahead, as far as the first record that has all its fields.
    fn try_strict(&self, source: &mut Source, readings: &Readings) -> Result<Trial> {
        let (&Self { job, reader, .. }, share) = (self, source.gauge());
        job.in_order(
            self.pieces(source.peek()?, &readings.first)?,
            |mut piece, (): &mut (), scorer| readings.try_strict(scorer.machine, &reader.tree(&mut piece)?),
            |results| {
                let mut results = results.inspect(|_| job.report(share()));
                results.find(|trial| !matches!(trial, Ok(Trial::NoPair))).unwrap_or(Ok(Trial::NoPair))
            },
        )
    }

    fn pieces(&self, bytes: impl Read + Send, query: &Query) -> Result<impl Iterator<Item = Result<Piece>> + Send> {
        let (mut stream, job) = (Stream::open(bytes, self.head, self.reader)?, self.job);
        Ok(std::iter::from_fn(move || {
            stream.next(job.batch_bytes(), |open| query.outermost_record(open, job.environment))
        }))
    }
}

struct Annotating<'a> {
    job: &'a Job<'a>,
    query: &'a Query,
    names: &'a [QName],
}

impl Annotating<'_> {
    fn batch(&self, piece: &Piece, records: &[Node], scorer: &mut Scorer) -> Result<(Splices, Remarks)> {
        let Self { job, query, names } = *self;
        let (width, mut remarks) = (job.fields.len(), Remarks::default());
        let values = query.fields(scorer.machine, records, matches!(job.task, Task::Measure(_)))?;
        let mut strings = Vec::from_iter(values.iter().map(Option::as_deref));
        if matches!(job.task, Task::Visit(_)) {
            remarks.inventory = Inventory::of(records, &strings, width);
        }
        for (record, strings) in records.iter().zip(strings.chunks_mut(width)) {
            let is_out_of_reach = !names.is_empty() && !piece.has_tag_of(record);
            remarks.note(job, record, strings.iter().all(Option::is_some), is_out_of_reach);
            if is_out_of_reach {
                strings.fill(None);
            }
        }
        let cells = scorer.score(&strings, width, |index| Place::Element(&records[index]))?;
        let mut splices = Splices::default();
        for (record, cells) in records.iter().zip(cells.chunks(names.len().max(1))) {
            splices.set_attributes(piece, record, names, cells)?;
        }
        Ok((splices, remarks))
    }
}
