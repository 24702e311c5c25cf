//! Opens a Parquet file, and decodes its two columns.
//!
//! Every kind of string in Arrow, dictionaries included, is a column of byte arrays in the file. A key may also be an
//! integer, which stands for its digits.

use std::fs::File;
use std::ops::Range;
use std::panic::{self, AssertUnwindSafe};
use std::sync::Arc;
use std::{fmt, str};

use parquet::basic::{Compression, ConvertedType, LogicalType, Repetition, Type as PhysicalType};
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
use crate::limits;
use crate::model::{Error, ErrorKind, Result};
use crate::records::{Cell, Job, PARQUET_MARK, Scorer, unreadable};
use crate::table::columns;

/// How many rows are decoded at a time.
const STEP: usize = 2048;
/// The length of the nonce and the tag that sign a plain footer.
const SIGNATURE: usize = 12 + 16;

pub struct Input<'a> {
    name: &'a str,
    pub file: SharedFile,
    pub metadata: ParquetMetaData,
    /// The two columns, by their places among the leaves of the schema.
    pub sides: [usize; 2],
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
    columns: [ColumnReader; 2],
}

impl<'a> Input<'a> {
    pub fn open(job: &Job<'a>, file: File) -> Result<Self> {
        let name = job.name;
        let file = SharedFile::new(file).map_err(|error| unreadable(name, error))?;
        let metadata = footer(name, &file)?;
        let schema = metadata.file_metadata().schema_descr();
        let fields = schema.root_schema().get_fields();
        let names: Vec<_> = fields.iter().map(|field| field.name()).collect();
        let mut sides = columns::find(job, &names, |place| is_text(&fields[place]))?;
        for (side, is_key) in sides.iter_mut().zip([false, job.task.is_keyed()]) {
            let is_fit = is_text(&fields[*side]) || is_key && is_integer(&fields[*side]);
            let leaf = (0..schema.num_columns()).find(|leaf| schema.get_column_root_idx(*leaf) == *side);
            *side = leaf
                .filter(|_| is_fit)
                .ok_or_else(|| not_text(name, &fields[*side]).with_help(columns::advice(is_key)))?;
        }
        Ok(Self { name, file, metadata, sides })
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
                let [left, right] = self.sides.map(|side| self.column(group, side));
                cursor.insert(Cursor { group, row: 0, columns: [left?, right?] })
            }
        };
        let schema = self.metadata.file_metadata().schema_descr();
        for (column, leaf) in cursor.columns.iter_mut().zip(self.sides) {
            let count = rows.start - cursor.row;
            self.decode(|| match column {
                _ if holds_only_nulls(schema.column(leaf).self_type()) => Ok(0),
                ColumnReader::ByteArrayColumnReader(column) => column.skip_records(count),
                ColumnReader::Int32ColumnReader(column) => column.skip_records(count),
                ColumnReader::Int64ColumnReader(column) => column.skip_records(count),
                _ => Ok(0),
            })?;
        }
        cursor.row = rows.end;
        let mut cells = Vec::with_capacity(rows.len());
        for start in rows.clone().step_by(STEP) {
            let place = |index| format!("row {} of {}", offset + start + index + 1, self.name);
            let count = STEP.min(rows.end - start);
            let [first, second] = [0, 1].map(|side| self.read(self.sides[side], &mut cursor.columns[side], count));
            let (first, second) = (first?, second?);
            let fields = |(index, (first, second)): (usize, (Option<_>, Option<_>))| match (
                first.map(str::from_utf8).transpose(),
                second.map(str::from_utf8).transpose(),
            ) {
                (Ok(first), Ok(second)) => Ok([first, second]),
                _ => Err(unreadable(&place(index), "its text is not UTF-8")),
            };
            let fields: Vec<_> = first.rows().zip(second.rows()).enumerate().map(fields).collect::<Result<_>>()?;
            cells.append(&mut scorer.score(&fields, place)?);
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

    fn read(&self, leaf: usize, column: &mut ColumnReader, count: usize) -> Result<Strings> {
        let about = self.metadata.file_metadata().schema_descr().column(leaf);
        let is_unsigned = matches!(about.converted_type(), ConvertedType::UINT_32 | ConvertedType::UINT_64);
        let digits = |signed: i64, unsigned: u64| {
            ByteArray::from(if is_unsigned { unsigned.to_string() } else { signed.to_string() }.into_bytes())
        };
        match column {
            _ if holds_only_nulls(about.self_type()) => Ok(Strings { levels: vec![0; count], values: Vec::new() }),
            ColumnReader::ByteArrayColumnReader(column) => self.read_as(column, count, |bytes| bytes),
            ColumnReader::Int32ColumnReader(column) => {
                self.read_as(column, count, |integer| digits(integer.into(), integer.cast_unsigned().into()))
            }
            ColumnReader::Int64ColumnReader(column) => {
                self.read_as(column, count, |integer| digits(integer, integer.cast_unsigned()))
            }
            _ => Err(not_text(self.name, about.self_type())),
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
fn footer(name: &str, file: &SharedFile) -> Result<ParquetMetaData> {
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
        return Err(unreadable(name, "the Parquet file has encrypted columns").with_help("annotate a decrypted copy"));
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

fn is_text(field: &Type) -> bool {
    let info = field.get_basic_info();
    field.is_primitive()
        && info.repetition() != Repetition::REPEATED
        && (matches!(info.converted_type(), ConvertedType::UTF8 | ConvertedType::ENUM | ConvertedType::JSON)
            || holds_only_nulls(field))
}

fn is_integer(field: &Type) -> bool {
    use ConvertedType::{INT_8, INT_16, INT_32, INT_64, NONE, UINT_8, UINT_16, UINT_32, UINT_64};
    let info = field.get_basic_info();
    field.is_primitive()
        && info.repetition() != Repetition::REPEATED
        && matches!(field.get_physical_type(), PhysicalType::INT32 | PhysicalType::INT64)
        && matches!(
            info.converted_type(),
            NONE | INT_8 | INT_16 | INT_32 | INT_64 | UINT_8 | UINT_16 | UINT_32 | UINT_64
        )
}

/// A writer that infers types cannot tell that such a column is meant for text.
fn holds_only_nulls(field: &Type) -> bool {
    field.get_basic_info().logical_type_ref() == Some(&LogicalType::Unknown)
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
