//! Parquet: the chunks of the old columns are copied as they are, and each row group gets more.

mod added;
mod arrow;
mod file;
mod footer;
mod input;
mod metadata;
mod spelling;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::Compression;
use parquet::bloom_filter::Sbbf;
use parquet::column::writer::{ColumnCloseResult, get_column_writer};
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedPageWriter, SerializedRowGroupWriter, TrackedWrite};
use parquet::schema::types::Type;

use super::unwritable;
use crate::model::Result;
use crate::records::{Cell, Job};
use added::{Column, Kind};
use footer::FooterHolder;
use input::Input;

const OUTPUT_BUFFER: usize = 1 << 18;

pub fn annotate(job: &Job, file: File, out: Option<&mut (dyn Write + Send)>) -> Result<()> {
    let input = Input::open(job, file)?;
    let total = input.metadata.file_metadata().num_rows() as f64;
    let report = |_: &Result<_>| {
        let done = job.ledger().summary.pairs;
        job.report(Some(done as f64 / total));
    };
    job.in_order(
        input.batches(job.batch_rows()).map(Ok),
        |batch, cursor, scorer| input.score(batch, cursor, scorer),
        |batches| match (batches.inspect(report), out) {
            (batches, Some(out)) => write(job, &input, batches, BufWriter::with_capacity(OUTPUT_BUFFER, out)),
            (mut batches, None) => batches.try_for_each(|cells| cells.map(drop)),
        },
    )
}

fn write(
    job: &Job,
    input: &Input,
    mut batches: impl Iterator<Item = Result<Vec<Cell>>>,
    out: impl Write + Send,
) -> Result<()> {
    let first = batches.next().transpose()?;
    let kinds = Kind::of_each(job, first.as_deref().unwrap_or_default());
    let mut batches = first.map(Ok).into_iter().chain(batches);
    let added = Vec::from_iter(kinds.iter().zip(job.added).map(|(&kind, name)| Column { name: name.clone(), kind }));
    let mut writer = writer(job, input, &added, FooterHolder::new(out))?;
    for (index, group) in input.metadata.row_groups().iter().enumerate() {
        let chunks = new_chunks(&writer, &kinds, &mut batches, group.num_rows() as usize)?;
        let mut group_writer = writer.next_row_group().map_err(unwritable)?;
        copy_columns(input, index, &mut group_writer)?;
        for (bytes, about) in chunks {
            group_writer.append_column(&bytes, about).map_err(unwritable)?;
        }
        group_writer.close().map_err(unwritable)?;
    }
    writer.inner_mut().hold();
    let (columns, orders) = (writer.schema_descr().num_columns(), input.metadata.file_metadata().column_orders());
    writer.into_inner().map_err(unwritable)?.finish(columns, orders.map_or(&[], Vec::as_slice)).map_err(unwritable)
}

/// The new columns of the next `rows` rows. They are made side by side but stored one after another, so they wait in
/// memory, compressed.
fn new_chunks(
    writer: &SerializedFileWriter<impl Write + Send>,
    kinds: &[Kind],
    batches: &mut impl Iterator<Item = Result<Vec<Cell>>>,
    rows: usize,
) -> Result<Vec<(Bytes, ColumnCloseResult)>> {
    let mut buffers = Vec::from_iter(kinds.iter().map(|_| TrackedWrite::new(Vec::new())));
    let leaves = writer.schema_descr().columns();
    let mut columns =
        Vec::from_iter(leaves[leaves.len() - kinds.len()..].iter().zip(&mut buffers).map(|(leaf, buffer)| {
            get_column_writer(leaf.clone(), writer.properties().clone(), Box::new(SerializedPageWriter::new(buffer)))
        }));
    let mut done = 0;
    while done < rows
        && let Some(cells) = batches.next().transpose()?
    {
        for (index, (kind, column)) in kinds.iter().zip(&mut columns).enumerate() {
            kind.write(added::column(&cells, index, kinds.len()), column)?;
        }
        done += cells.len() / kinds.len();
    }
    let closed = columns.into_iter().map(|column| column.close()).collect::<Result<Vec<_>, _>>().map_err(unwritable)?;
    let chunk =
        |(buffer, about): (TrackedWrite<Vec<u8>>, _)| Ok((buffer.into_inner().map_err(unwritable)?.into(), about));
    buffers.into_iter().zip(closed).map(chunk).collect()
}

/// A writer for the input's schema and metadata, with more columns that are compressed like the first that is read.
fn writer<W: Write + Send>(job: &Job, input: &Input, added: &[Column], out: W) -> Result<SerializedFileWriter<W>> {
    let (about, groups) = (input.metadata.file_metadata(), input.metadata.row_groups());
    let old = about.schema().get_fields().iter().cloned().map(Ok);
    let fields = old.chain(added.iter().map(|column| column.parquet_field().map(Arc::new))).collect::<Result<_>>()?;
    let schema = Type::group_type_builder(about.schema().name()).with_fields(fields).build().map_err(unwritable)?;
    let order = groups.first().and_then(|group| group.sorting_columns());
    let properties = WriterProperties::builder()
        .set_key_value_metadata(metadata::extended(job, input, added)?)
        // Readers decide by this whether to trust the statistics that are copied.
        .set_created_by(about.created_by().unwrap_or_default().to_owned())
        .set_sorting_columns(order.filter(|_| groups.iter().all(|group| group.sorting_columns() == order)).cloned())
        .set_compression(groups.first().map_or(Compression::SNAPPY, |it| it.column(input.leaves[0].0).compression()))
        // A dictionary precedes its pages, which would have to wait in memory for the end of the row group.
        .set_dictionary_enabled(false);
    SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build())).map_err(unwritable)
}

fn copy_columns(input: &Input, index: usize, writer: &mut SerializedRowGroupWriter<impl Write + Send>) -> Result<()> {
    let (group, pages) = (input.metadata.row_group(index), input.metadata.page_index_for_row_group(index));
    for (leaf, chunk) in group.columns().iter().enumerate() {
        let copy = ColumnCloseResult {
            bytes_written: chunk.compressed_size() as u64,
            rows_written: group.num_rows() as u64,
            metadata: chunk.clone(),
            bloom_filter: Sbbf::read_from_column_chunk(chunk, &input.file).map_err(|error| input.damaged(error))?,
            column_index: pages.column_index(leaf).cloned(),
            offset_index: pages.offset_index(leaf).cloned(),
        };
        writer.append_column(&input.file, copy).map_err(unwritable)?;
    }
    Ok(())
}
