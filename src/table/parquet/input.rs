//! Opens a Parquet file, and decodes the columns that a job reads.
//!
//! Every kind of string in Arrow, dictionaries included, is a column of byte arrays in the file.

use std::fs::File;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::{fmt, str};

use parquet::basic::{Compression, ConvertedType};
use parquet::column::reader::{ColumnReader, ColumnReaderImpl, get_column_reader};
use parquet::data_type::{ByteArray, DataType};
use parquet::file::FOOTER_SIZE;
use parquet::file::metadata::{
    FooterTail, PageIndexPolicy, ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader,
};
use parquet::file::reader::{ChunkReader, Length};
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::Type;

use super::file::SharedFile;
use super::spelling::{self, Spelling};
use crate::limits;
use crate::model::{Error, ErrorKind, Result};
use crate::records::{Cell, Content, Job, PARQUET_MARK, Place, Scorer, unreadable};
use crate::table::columns;

/// How many rows are decoded at a time.
const STEP: usize = 2048;
/// The length of the nonce and the tag that sign a plain footer.
const SIGNATURE: usize = 12 + 16;

pub struct Input<'a> {
    name: &'a str,
    pub file: SharedFile,
    pub metadata: ParquetMetaData,
    /// The column of each field, by its place among the leaves of the schema.
    pub leaves: Vec<(usize, Spelling)>,
}

/// Some rows of one row group.
pub struct Batch {
    group: usize,
    rows: Range<usize>,
    /// How many rows the earlier groups have.
    offset: usize,
}

/// Where a thread is in a row group. It only moves forwards, over the pages that other threads decode.
pub struct Cursor {
    group: usize,
    row: usize,
    columns: Vec<ColumnReader>,
}

impl<'a> Input<'a> {
    pub fn open(job: &Job<'a>, file: File) -> Result<Self> {
        let name = job.name;
        let file = SharedFile::new(file).map_err(|error| unreadable(name, error))?;
        let metadata = footer(job.verb, name, &file)?;
        let schema = metadata.file_metadata().schema_descr();
        let fields = schema.root_schema().get_fields();
        let names: Vec<_> = fields.iter().map(|field| field.name()).collect();
        let places = columns::find(job, &names, |place| Spelling::of(&fields[place], Content::Text).is_some())?;
        let leaves = places.into_iter().zip(job.fields).map(|(place, field)| {
            let leaf = (0..schema.num_columns()).find(|leaf| schema.get_column_root_idx(*leaf) == place);
            leaf.zip(Spelling::of(&fields[place], field.content))
                .ok_or_else(|| not_text(name, &fields[place]).with_help(field.advice()))
        });
        let leaves = leaves.collect::<Result<_>>()?;
        Ok(Self { name, file, metadata, leaves })
    }

    pub fn batches(&self, size: usize) -> impl Iterator<Item = Batch> {
        let mut total = 0_usize;
        self.metadata.row_groups().iter().enumerate().flat_map(move |(group, metadata)| {
            let (count, offset) = (metadata.num_rows() as usize, total);
            total = total.saturating_add(count);
            (0..count).step_by(size).map(move |start| Batch { group, rows: start..count.min(start + size), offset })
        })
    }

    pub fn score(&self, batch: Batch, cursor: &mut Option<Cursor>, scorer: &mut Scorer) -> Result<Vec<Cell>> {
        let Batch { group, rows, offset } = batch;
        let cursor = match cursor {
            Some(cursor) if cursor.group == group => cursor,
            _ => {
                let columns = self.leaves.iter().map(|(leaf, _)| self.column(group, *leaf)).collect::<Result<_>>()?;
                cursor.insert(Cursor { group, row: 0, columns })
            }
        };
        for (column, (_, spelling)) in cursor.columns.iter_mut().zip(&self.leaves) {
            let count = rows.start - cursor.row;
            self.decode(|| match column {
                _ if *spelling == Spelling::Nulls => Ok(0),
                ColumnReader::ByteArrayColumnReader(column) => column.skip_records(count),
                ColumnReader::FixedLenByteArrayColumnReader(column) => column.skip_records(count),
                ColumnReader::Int32ColumnReader(column) => column.skip_records(count),
                ColumnReader::Int64ColumnReader(column) => column.skip_records(count),
                ColumnReader::Int96ColumnReader(column) => column.skip_records(count),
                ColumnReader::FloatColumnReader(column) => column.skip_records(count),
                ColumnReader::DoubleColumnReader(column) => column.skip_records(count),
                ColumnReader::BoolColumnReader(column) => column.skip_records(count),
            })?;
        }
        cursor.row = rows.end;
        let mut cells = Vec::with_capacity(rows.len());
        for start in rows.clone().step_by(STEP) {
            let place = |index| Place::Row(offset + start + index + 1, Some(self.name));
            let count = STEP.min(rows.end - start);
            let columns = cursor.columns.iter_mut().zip(&self.leaves);
            let columns = columns.map(|(column, (_, spelling))| self.read(column, *spelling, count));
            let (columns, width) = (columns.collect::<Result<Vec<_>>>()?, self.leaves.len());
            let mut strings = vec![None; count * width];
            for (field, column) in columns.iter().enumerate() {
                for (index, bytes) in column.rows().enumerate() {
                    let text = bytes.map(str::from_utf8).transpose();
                    strings[index * width + field] =
                        text.map_err(|_| unreadable(&place(index).to_string(), "its text is not UTF-8"))?;
                }
            }
            cells.append(&mut scorer.score(&strings, width, place)?);
        }
        Ok(cells)
    }

    fn column(&self, group: usize, leaf: usize) -> Result<ColumnReader> {
        let group = self.metadata.row_group(group);
        let chunk = group.column(leaf);
        if chunk.compression() == Compression::LZO {
            return Err(
                unreadable(self.name, "LZO is not supported").with_help("write it again with snappy, zstd or gzip")
            );
        }
        // The size of a page is not known before it is unpacked, but those of one step hold about their share.
        let steps = (group.num_rows() as usize).div_ceil(STEP).max(1);
        limits::try_claim(chunk.uncompressed_size().clamp(0, i32::MAX.into()) as usize / steps)?;
        let pages = SerializedPageReader::new(Arc::new(self.file.clone()), chunk, group.num_rows() as usize, None);
        Ok(get_column_reader(chunk.column_descr_ptr(), Box::new(pages.map_err(|error| self.damaged(error))?)))
    }

    fn read(&self, column: &mut ColumnReader, spelling: Spelling, count: usize) -> Result<Strings> {
        match column {
            _ if spelling == Spelling::Nulls => Ok(Strings { levels: vec![0; count], values: Vec::new() }),
            ColumnReader::ByteArrayColumnReader(column) if spelling == Spelling::Text => {
                self.read_as(column, count, |bytes| bytes)
            }
            ColumnReader::ByteArrayColumnReader(column) => self.read_as(column, count, |it| spelling.bytes(it)),
            ColumnReader::FixedLenByteArrayColumnReader(column) => {
                self.read_as(column, count, |it| spelling.bytes(it.into()))
            }
            ColumnReader::Int32ColumnReader(column) => {
                self.read_as(column, count, |it| spelling.integer(it.into(), it.cast_unsigned().into()))
            }
            ColumnReader::Int64ColumnReader(column) => {
                self.read_as(column, count, |it| spelling.integer(it, it.cast_unsigned()))
            }
            ColumnReader::Int96ColumnReader(column) => {
                self.read_as(column, count, |it| spelling.integer(it.to_micros(), 0))
            }
            ColumnReader::FloatColumnReader(column) => self.read_as(column, count, spelling::plain),
            ColumnReader::DoubleColumnReader(column) => self.read_as(column, count, spelling::plain),
            ColumnReader::BoolColumnReader(column) => self.read_as(column, count, spelling::plain),
        }
    }

    fn read_as<T: DataType>(
        &self,
        column: &mut ColumnReaderImpl<T>,
        count: usize,
        text: impl Fn(T::T) -> ByteArray,
    ) -> Result<Strings> {
        let (mut levels, mut values) = (Vec::with_capacity(count), Vec::with_capacity(count));
        if self.decode(|| column.read_records(count, Some(&mut levels), None, &mut values))?.0 < count {
            return Err(self.damaged("a column has too few rows"));
        }
        // A column that cannot hold nulls has no levels.
        levels.resize(count, 1);
        Ok(Strings { levels, values: values.into_iter().map(text).collect() })
    }

    /// The decoders of the `parquet` crate meet some damaged pages with an assertion rather than an error.
    fn decode<T>(&self, step: impl FnOnce() -> parquet::errors::Result<T>) -> Result<T> {
        let decoded = panic::catch_unwind(AssertUnwindSafe(step)).map_err(|_| self.damaged("a page is malformed"))?;
        decoded.map_err(|error| self.damaged(error))
    }

    pub fn damaged(&self, reason: impl fmt::Display) -> Error {
        damaged(self.name, reason)
    }
}

struct Strings {
    /// For each row, 1 if it has a value.
    levels: Vec<i16>,
    values: Vec<ByteArray>,
}

impl Strings {
    fn rows(&self) -> impl Iterator<Item = Option<&[u8]>> {
        let mut values = self.values.iter().map(ByteArray::data);
        self.levels.iter().map(move |level| if *level == 1 { values.next() } else { None })
    }
}

/// The metadata, checked so that every column chunk lies within the file.
fn footer(verb: &str, name: &str, file: &SharedFile) -> Result<ParquetMetaData> {
    let is_marked = |start| file.get_bytes(start, PARQUET_MARK.len()).is_ok_and(|bytes| bytes == PARQUET_MARK);
    if !is_marked(0) {
        return Err(unreadable(name, "it is not a Parquet file, or it is encrypted"));
    }
    if !is_marked(file.len() - PARQUET_MARK.len() as u64) {
        return Err(
            unreadable(name, "the Parquet file is cut off: it has no footer").with_help("copy or write it again")
        );
    }
    if is_signed(file) == Some(true) {
        return Err(
            unreadable(name, "the Parquet file has encrypted columns").with_help(format!("{verb} a decrypted copy"))
        );
    }
    let metadata = ParquetMetaDataReader::new()
        .with_metadata_options(Some(ParquetMetaDataOptions::new().with_encoding_stats_as_mask(false)))
        .with_page_index_policy(PageIndexPolicy::Optional)
        .parse_and_finish(file)
        .map_err(|error| damaged(name, error))?;
    let is_inside = |start: i64, length: i64| start >= 0 && length >= 0 && start as u64 + length as u64 <= file.len();
    let is_sound = metadata.row_groups().iter().all(|group| {
        let mut chunks = group.columns().iter();
        group.num_rows() >= 0
            && chunks
                .all(|it| is_inside(it.dictionary_page_offset().unwrap_or(it.data_page_offset()), it.compressed_size()))
    });
    if is_sound { Ok(metadata) } else { Err(damaged(name, "a column lies outside it")) }
}

/// Whether a signature follows the metadata, as it does in every encrypted file whose footer is plain.
///
/// The `parquet` crate skips the fields that say so outright, unless it is built with a library of ciphers.
fn is_signed(file: &SharedFile) -> Option<bool> {
    let end = file.len().checked_sub(FOOTER_SIZE as u64)?;
    let length = FooterTail::try_new(file.get_bytes(end, FOOTER_SIZE).ok()?.first_chunk()?).ok()?.metadata_length();
    let unsigned = file.get_bytes(end.checked_sub(length as u64)?, length.checked_sub(SIGNATURE)?).ok()?;
    let is_whole = |metadata| ParquetMetaDataReader::decode_metadata(metadata).is_ok();
    // Thrift ends a structure with a zero.
    Some(is_whole(&unsigned) && !is_whole(unsigned.strip_suffix(&[0])?))
}

fn not_text(name: &str, field: &Type) -> Error {
    let kind = match field.get_basic_info().converted_type() {
        ConvertedType::NONE if field.is_primitive() => field.get_physical_type().to_string(),
        ConvertedType::NONE | ConvertedType::UTF8 => "nested".to_owned(),
        converted => converted.to_string(),
    };
    let message = format!("the column '{}' of {name} is not text: its type is {}", field.name(), kind.to_lowercase());
    Error::new(ErrorKind::Input, message)
}

fn damaged(name: &str, reason: impl fmt::Display) -> Error {
    unreadable(name, format_args!("the Parquet file is damaged ({reason})"))
}
