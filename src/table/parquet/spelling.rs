//! The text that stands for a value of a column.

use dashu_int::IBig;
use jiff::civil::{Time, date};
use jiff::{SignedDuration, Span};
use parquet::basic::{ConvertedType, LogicalType, Repetition, TimeUnit, Type as PhysicalType};
use parquet::data_type::ByteArray;
use parquet::schema::types::Type;

use crate::records::Content;

/// More digits after the point than any writer has, so that a damaged file cannot ask for a vast string.
const LARGEST_SCALE: usize = 1000;

#[derive(Clone, Copy, PartialEq)]
pub enum Spelling {
    Text,
    /// A writer that infers types cannot tell that a column without values is meant for text.
    Nulls,
    Signed,
    Unsigned,
    /// With its number of digits after the point.
    Decimal(usize),
    /// A float or a truth value, as Rust writes it.
    Plain,
    Date,
    /// With the nanoseconds in its unit.
    Timestamp(i64),
    Uuid,
}

impl Spelling {
    /// `None` if such a column cannot be a field with this content.
    pub fn of(column: &Type, content: Content) -> Option<Self> {
        Self::of_any(column).filter(|spelling| match spelling {
            Self::Text | Self::Nulls => true,
            Self::Signed | Self::Unsigned => content != Content::Text,
            _ => content == Content::Scalar,
        })
    }

    fn of_any(column: &Type) -> Option<Self> {
        use ConvertedType as Converted;
        let info = column.get_basic_info();
        if !column.is_primitive() || info.repetition() == Repetition::REPEATED {
            return None;
        }
        Some(match (info.logical_type_ref(), info.converted_type(), column.get_physical_type()) {
            (Some(LogicalType::Unknown), ..) => Self::Nulls,
            (Some(LogicalType::Uuid), ..) => Self::Uuid,
            (Some(LogicalType::Timestamp(timestamp)), ..) if timestamp.unit == TimeUnit::NANOS => Self::Timestamp(1),
            (Some(LogicalType::Time(_)), ..) => return None,
            (_, Converted::UTF8 | Converted::ENUM | Converted::JSON, _) => Self::Text,
            (_, Converted::UINT_8 | Converted::UINT_16 | Converted::UINT_32 | Converted::UINT_64, _) => Self::Unsigned,
            (_, Converted::INT_8 | Converted::INT_16 | Converted::INT_32 | Converted::INT_64, _)
            | (_, Converted::NONE, PhysicalType::INT32 | PhysicalType::INT64) => Self::Signed,
            (_, Converted::DECIMAL, _) => {
                Self::Decimal(column.get_scale().try_into().ok().filter(|scale| *scale <= LARGEST_SCALE)?)
            }
            (_, Converted::DATE, _) => Self::Date,
            (_, Converted::TIMESTAMP_MILLIS, _) => Self::Timestamp(1_000_000),
            (_, Converted::TIMESTAMP_MICROS, _) | (_, _, PhysicalType::INT96) => Self::Timestamp(1000),
            (_, _, PhysicalType::BOOLEAN | PhysicalType::FLOAT | PhysicalType::DOUBLE) => Self::Plain,
            _ => return None,
        })
    }

    /// Of a value that is stored as an integer, whose bits are read both ways.
    pub fn integer(self, signed: i64, unsigned: u64) -> ByteArray {
        let epoch = date(1970, 1, 1);
        let text = match self {
            Self::Unsigned => Some(unsigned.to_string()),
            Self::Decimal(scale) => Some(decimal(&signed.into(), scale)),
            Self::Date => {
                Span::new().try_days(signed).and_then(|days| epoch.checked_add(days)).ok().map(|day| day.to_string())
            }
            Self::Timestamp(unit) => {
                let per_second = 1_000_000_000 / unit;
                let since = SignedDuration::new(signed / per_second, (signed % per_second * unit) as i32);
                // pandas keeps dates as their midnights.
                let moment = epoch.at(0, 0, 0, 0).checked_add(since).ok();
                moment.map(|it| if it.time() == Time::MIN { it.date().to_string() } else { it.to_string() })
            }
            _ => None,
        };
        // So is a date beyond the year 9999 written.
        text.unwrap_or_else(|| signed.to_string()).into_bytes().into()
    }

    /// Of a value that is stored as bytes.
    pub fn bytes(self, bytes: ByteArray) -> ByteArray {
        match self {
            Self::Decimal(scale) => decimal(&IBig::from_be_bytes(bytes.data()), scale).into_bytes().into(),
            Self::Uuid => {
                let dash = |index| if matches!(index, 4 | 6 | 8 | 10) { "-" } else { "" };
                let digits = bytes.data().iter().enumerate().map(|(index, byte)| format!("{}{byte:02x}", dash(index)));
                String::from_iter(digits).into_bytes().into()
            }
            _ => bytes,
        }
    }
}

/// A whole number has no point, as columns of integers with gaps are often stored as floats. NaN is such a gap.
pub fn plain(value: impl ToString) -> ByteArray {
    Some(value.to_string()).filter(|text| text != "NaN").unwrap_or_default().into_bytes().into()
}

fn decimal(unscaled: &IBig, scale: usize) -> String {
    let mut text = format!("{unscaled:0width$}", width = scale + 1 + usize::from(*unscaled < IBig::ZERO));
    if scale > 0 {
        text.insert(text.len() - scale, '.');
    }
    text
}
