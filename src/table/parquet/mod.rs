//! Parquet: the chunks of the old columns are copied as they are, and each row group gets one more.

mod added;
mod file;
mod footer;
mod input;

use std::fs::File;
use std::io::{BufWriter, Write};
use std::sync::Arc;

use arrow_schema::{Field, Schema};
use base64::prelude::{BASE64_STANDARD, Engine};
use parquet::arrow::{ARROW_SCHEMA_META_KEY, encode_arrow_schema};
use parquet::basic::Compression;
use parquet::bloom_filter::Sbbf;
use parquet::column::writer::ColumnCloseResult;
use parquet::file::metadata::KeyValue;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedFileWriter, SerializedRowGroupWriter};
use parquet::schema::types::Type;

use super::job::{Job, unwritable};
use super::measure::Cell;
use crate::model::Result;
use added::Kind;
use footer::FooterHolder;
use input::Input;

const OUTPUT_BUFFER: usize = 1 << 18;

pub fn annotate(job: &Job, file: File, out: &mut (dyn Write + Send)) -> Result<()> {
    let input = Input::open(job, file)?;
    job.in_order(
        input.batches(job.measure.batch_rows()).map(Ok),
        |batch, cursor, scorer| input.score(batch, cursor, scorer),
        |batches| write(job, &input, batches, BufWriter::with_capacity(OUTPUT_BUFFER, out)),
    )
}

fn write(
    job: &Job,
    input: &Input,
    batches: &mut dyn Iterator<Item = Result<Vec<Cell>>>,
    out: impl Write + Send,
) -> Result<()> {
    let first = batches.next().transpose()?.unwrap_or_default();
    let kind = Kind::of(job.measure, &first);
    let mut batches = [Ok(first)].into_iter().chain(batches);
    let mut writer = writer(input, kind.field(job.columns.added)?, FooterHolder::new(out))?;
    let (mut done, total) = (0, input.metadata.file_metadata().num_rows());
    for (index, group) in input.metadata.row_groups().iter().enumerate() {
        let mut group_writer = writer.next_row_group().map_err(unwritable)?;
        copy_columns(input, index, &mut group_writer)?;
        if let Some(mut column) = group_writer.next_column().map_err(unwritable)? {
            let end = done + group.num_rows() as u64;
            while done < end
                && let Some(cells) = batches.next().transpose()?
            {
                kind.write(&cells, &mut column)?;
                done += cells.len() as u64;
                (job.progress)(done, Some(done as f64 / total as f64));
            }
            column.close().map_err(unwritable)?;
        }
        group_writer.close().map_err(unwritable)?;
    }
    writer.inner_mut().hold();
    let (columns, orders) = (writer.schema_descr().num_columns(), input.metadata.file_metadata().column_orders());
    writer.into_inner().map_err(unwritable)?.finish(columns, orders.map_or(&[], Vec::as_slice)).map_err(unwritable)
}

/// A writer for the input's schema and metadata, with one more column that is compressed like the left one.
fn writer<W: Write + Send>(input: &Input, (column, field): (Type, Field), out: W) -> Result<SerializedFileWriter<W>> {
    let (about, groups) = (input.metadata.file_metadata(), input.metadata.row_groups());
    let fields = about.schema().get_fields().iter().cloned().chain([Arc::new(column)]).collect();
    let schema = Type::group_type_builder(about.schema().name()).with_fields(fields).build().map_err(unwritable)?;
    let extended = |entry: &KeyValue| match entry.value.as_deref().filter(|_| entry.key == ARROW_SCHEMA_META_KEY) {
        Some(schema) => with_field(schema, &field)
            .map(|schema| KeyValue::new(entry.key.clone(), schema))
            .ok_or_else(|| input.damaged("its Arrow schema cannot be read")),
        None => Ok(entry.clone()),
    };
    let entries = about.key_value_metadata().map(|entries| entries.iter().map(extended).collect()).transpose()?;
    let order = groups.first().and_then(|group| group.sorting_columns());
    let properties = WriterProperties::builder()
        .set_key_value_metadata(entries)
        // Readers decide by this whether to trust the statistics that are copied.
        .set_created_by(about.created_by().unwrap_or_default().to_owned())
        .set_sorting_columns(order.filter(|_| groups.iter().all(|group| group.sorting_columns() == order)).cloned())
        .set_compression(groups.first().map_or(Compression::SNAPPY, |it| it.column(input.sides[0]).compression()))
        // A dictionary precedes its pages, which would have to wait in memory for the end of the row group.
        .set_dictionary_enabled(false);
    SerializedFileWriter::new(out, Arc::new(schema), Arc::new(properties.build())).map_err(unwritable)
}

/// Arrow keeps the types that Parquet cannot express in a schema of its own, which must have every column.
fn with_field(encoded: &str, field: &Field) -> Option<String> {
    let schema = arrow_ipc::convert::try_schema_from_ipc_buffer(&BASE64_STANDARD.decode(encoded).ok()?).ok()?;
    let fields: Vec<_> = schema.fields().iter().cloned().chain([Arc::new(field.clone())]).collect();
    Some(encode_arrow_schema(&Schema::new_with_metadata(fields, schema.metadata)))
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
