//! The new columns: their types, and the writing of their cells.

use arrow_schema::{DataType as ArrowType, Field};
use parquet::basic::{LogicalType, Repetition, Type as PhysicalType};
use parquet::column::writer::{ColumnWriter, get_typed_column_writer_mut};
use parquet::data_type::{BoolType, ByteArrayType, DataType, DoubleType, Int64Type};
use parquet::schema::types::Type;

use crate::model::{Atomic, AtomicType, Error, ItemType, Result};
use crate::records::{Cell, Job, Measure};
use crate::table::unwritable;

pub struct Column {
    pub name: String,
    pub kind: Kind,
}

impl Column {
    pub fn parquet_field(&self) -> Result<Type> {
        let (physical, logical) = match self.kind {
            Kind::Integer => (PhysicalType::INT64, None),
            Kind::Double => (PhysicalType::DOUBLE, None),
            Kind::Boolean => (PhysicalType::BOOLEAN, None),
            Kind::String => (PhysicalType::BYTE_ARRAY, Some(LogicalType::String)),
        };
        let field = Type::primitive_type_builder(&self.name, physical).with_repetition(Repetition::OPTIONAL);
        field.with_logical_type(logical).build().map_err(unwritable)
    }

    pub fn arrow_field(&self) -> Field {
        let arrow = match self.kind {
            Kind::Integer => ArrowType::Int64,
            Kind::Double => ArrowType::Float64,
            Kind::Boolean => ArrowType::Boolean,
            Kind::String => ArrowType::Utf8,
        };
        Field::new(&self.name, arrow, true)
    }
}

#[derive(Clone, Copy, Debug)]
pub enum Kind {
    Integer,
    Double,
    Boolean,
    String,
}

impl Kind {
    /// `first` are the cells of the first rows.
    pub fn of_each(job: &Job, first: &[Cell]) -> Vec<Self> {
        let kind = |index: usize| {
            let first = column(first, index, job.added.len());
            let Some(measurer) = job.task.measurer() else { return Self::narrowest(&ItemType::Any, first) };
            match measurer.measures[index] {
                Measure::Distance => {
                    Self::narrowest(&measurer.instance.program[measurer.function].signature.result.item, first)
                }
                Measure::Similarity | Measure::ErrorRate => Self::Double,
                Measure::Diff => Self::String,
            }
        };
        (0..job.added.len()).map(kind).collect()
    }

    /// The narrowest that holds what is declared, or else the first values.
    fn narrowest<'a>(declared: &ItemType, first: impl Iterator<Item = &'a Cell> + Clone) -> Self {
        let fits = |wide| {
            let wide = ItemType::Atomic(wide);
            match declared {
                ItemType::Any | ItemType::Atomic(AtomicType::AnyAtomic) => {
                    first.clone().flatten().all(|value| wide.matches(&value.clone().into()))
                }
                _ => declared.is_subtype_of(&wide),
            }
        };
        [
            (AtomicType::Integer, Self::Integer),
            (AtomicType::Numeric, Self::Double),
            (AtomicType::Boolean, Self::Boolean),
        ]
        .into_iter()
        .find_map(|(wide, kind)| fits(wide).then_some(kind))
        .unwrap_or(Self::String)
    }

    pub fn write<'a>(self, cells: impl Iterator<Item = &'a Cell> + Clone, column: &mut ColumnWriter) -> Result<()> {
        match self {
            Self::Integer => write_as::<Int64Type>(cells, column, |value| match value {
                Atomic::Integer(integer) => Some(*integer),
                Atomic::DerivedInteger(_, integer) => integer.to_i64(),
                _ => None,
            }),
            Self::Double => write_as::<DoubleType>(cells, column, Atomic::to_double),
            Self::Boolean => write_as::<BoolType>(cells, column, |value| match value {
                Atomic::Boolean(truth) => Some(*truth),
                _ => None,
            }),
            Self::String => write_as::<ByteArrayType>(cells, column, |value| Some((*value.to_text()).into())),
        }
    }
}

/// One column's cells among those of whole rows.
pub fn column(rows: &[Cell], index: usize, width: usize) -> impl Iterator<Item = &Cell> + Clone {
    rows.iter().skip(index).step_by(width)
}

fn write_as<'a, T: DataType>(
    cells: impl Iterator<Item = &'a Cell> + Clone,
    column: &mut ColumnWriter,
    convert: impl Fn(&Atomic) -> Option<T::T>,
) -> Result<()> {
    let misfit = |value: &Atomic| {
        Error::dynamic("XPTY0004", format!("a column of {} cannot hold {}", T::get_physical_type(), value.describe()))
            .with_help("declare what the function gives, as in as=\"xs:double\" or as=\"xs:string\"")
    };
    let values = cells.clone().flatten().map(|value| convert(value).ok_or_else(|| misfit(value)));
    let values: Vec<_> = values.collect::<Result<_>>()?;
    let levels: Vec<i16> = cells.map(|cell| cell.is_some().into()).collect();
    get_typed_column_writer_mut::<T>(column).write_batch(&values, Some(&levels), None).map(drop).map_err(unwritable)
}
