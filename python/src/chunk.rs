//! The strings of one Arrow array, read where they lie.
//!
//! Arrow's C interface checks nothing, so no offset, key or byte is trusted. Rows are checked as they are read, which
//! shares that work among the threads and brings the text into the cache just before it is measured.

use std::ops::Range;

use arrow_array::cast::AsArray;
use arrow_array::types::ArrowDictionaryKeyType;
use arrow_array::{
    Array, DictionaryArray, GenericStringArray, OffsetSizeTrait, StringViewArray, downcast_dictionary_array,
};
use arrow_buffer::{ArrowNativeType, Buffer, ToByteSlice};
use arrow_data::{ByteView, MAX_INLINE_VIEW_LEN};
use arrow_schema::DataType;

/// The position of a row that is not UTF-8, or that points outside its buffers.
pub type Damaged = usize;

/// Whether `read` knows the array's layout. A column that is all nulls may have any type.
pub fn holds_strings(array: &dyn Array) -> bool {
    let is_text = |kind: &DataType| matches!(kind, DataType::Utf8 | DataType::LargeUtf8 | DataType::Utf8View);
    match array.data_type() {
        DataType::Null => true,
        DataType::Dictionary(_, values) if is_text(values) => true,
        other => is_text(other) || array.null_count() == array.len(),
    }
}

/// Adds the strings of some rows to `strings`.
pub fn read<'a>(array: &'a dyn Array, rows: Range<usize>, strings: &mut Vec<Option<&'a str>>) -> Result<(), Damaged> {
    downcast_dictionary_array! {
        array => read_keys(array, rows, strings),
        DataType::Utf8 => read_offsets(array.as_string::<i32>(), rows, strings),
        DataType::LargeUtf8 => read_offsets(array.as_string::<i64>(), rows, strings),
        DataType::Utf8View => read_views(array.as_string_view(), rows, strings),
        _ => {
            strings.extend(rows.map(|_| None));
            Ok(())
        }
    }
}

fn read_offsets<'a, Offset: OffsetSizeTrait>(
    array: &'a GenericStringArray<Offset>,
    rows: Range<usize>,
    strings: &mut Vec<Option<&'a str>>,
) -> Result<(), Damaged> {
    let (offsets, bytes) = (array.value_offsets(), array.value_data());
    let extent = |rows: Range<usize>| offsets[rows.start].as_usize()..offsets[rows.end].as_usize();
    let text = Text::new(bytes, extent(rows.clone()));
    each_valid(array, rows, strings, |row| text.get(extent(row..row + 1)))
}

fn read_views<'a>(
    array: &'a StringViewArray,
    rows: Range<usize>,
    strings: &mut Vec<Option<&'a str>>,
) -> Result<(), Damaged> {
    let views = array.views();
    let buffer = |view: &ByteView| array.data_buffers().get(view.buffer_index as usize).map(Buffer::as_slice);
    let extent = |view: &ByteView| view.offset as usize..(view.offset as usize).saturating_add(view.length as usize);
    // Long strings lie one after the other, unless the column has been sorted or thinned out.
    let long =
        views[rows.clone()].iter().map(|view| ByteView::from(*view)).filter(|it| it.length > MAX_INLINE_VIEW_LEN);
    let total = long.clone().map(|view| view.length as usize).fold(0, usize::saturating_add);
    let first = long.clone().next().unwrap_or_default();
    let (bytes, start) = (buffer(&first).unwrap_or_default(), first.offset as usize);
    let text = Text::new(bytes, start..start.saturating_add(total).min(bytes.len()));
    each_valid(array, rows, strings, |row| match ByteView::from(views[row]) {
        ByteView { length: length @ ..=MAX_INLINE_VIEW_LEN, .. } => {
            str::from_utf8(&views[row].to_byte_slice()[size_of_val(&length)..][..length as usize]).ok()
        }
        view if view.buffer_index == first.buffer_index => text.get(extent(&view)),
        view => utf8(buffer(&view)?, extent(&view)),
    })
}

fn read_keys<'a, Key: ArrowDictionaryKeyType>(
    array: &'a DictionaryArray<Key>,
    rows: Range<usize>,
    strings: &mut Vec<Option<&'a str>>,
) -> Result<(), Damaged> {
    let (keys, values) = (array.keys(), array.values());
    for row in rows {
        match keys.is_valid(row).then(|| keys.value(row).as_usize()) {
            Some(key) if key < values.len() => read(values, key..key + 1, strings).map_err(|_| row)?,
            Some(_) => return Err(row),
            None => strings.push(None),
        }
    }
    Ok(())
}

fn each_valid<'a>(
    array: &impl Array,
    rows: Range<usize>,
    strings: &mut Vec<Option<&'a str>>,
    string: impl Fn(usize) -> Option<&'a str>,
) -> Result<(), Damaged> {
    let (nulls, mut damaged) = (array.nulls(), None);
    strings.extend(rows.map(|row| {
        let is_valid = nulls.is_none_or(|nulls| nulls.is_valid(row));
        is_valid.then(|| {
            string(row).unwrap_or_else(|| {
                damaged.get_or_insert(row);
                ""
            })
        })
    }));
    damaged.map_or(Ok(()), Err)
}

/// A buffer with one stretch that has been checked at once, which is much quicker than string by string.
struct Text<'a> {
    bytes: &'a [u8],
    start: usize,
    /// Empty if the stretch is not UTF-8. That alone is no damage, since a null may hold anything.
    checked: &'a str,
}

impl<'a> Text<'a> {
    fn new(bytes: &'a [u8], stretch: Range<usize>) -> Self {
        Self { bytes, start: stretch.start, checked: utf8(bytes, stretch).unwrap_or_default() }
    }

    #[inline]
    fn get(&self, extent: Range<usize>) -> Option<&'a str> {
        let within = extent.start.wrapping_sub(self.start)..extent.end.wrapping_sub(self.start);
        self.checked.get(within).or_else(|| utf8(self.bytes, extent))
    }
}

fn utf8(bytes: &[u8], extent: Range<usize>) -> Option<&str> {
    simdutf8::basic::from_utf8(bytes.get(extent)?).ok()
}
