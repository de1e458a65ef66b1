//! The Parquet columns for some fields. A field with outliers has a column of text beside it, which holds them.

use std::sync::Arc;

use parquet::basic::{LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::errors::ParquetError;
use parquet::schema::types::Type as Schema;
use rustc_hash::FxHashSet;
use sag_engine::read::{Field, Type};

use super::column::{Column, Values};

/// The digits that decimals of 64 and of 128 bits hold.
const SHORT_DIGITS: usize = 18;
const LONG_DIGITS: usize = 38;

#[derive(PartialEq)]
pub(super) struct Layout {
    pub(super) schema: Arc<Schema>,
    /// They are empty.
    pub(super) columns: Vec<Column>,
    pub(super) notes: Vec<String>,
}

impl Layout {
    pub(super) fn new(fields: &[Field]) -> Result<Layout, ParquetError> {
        let mut names: FxHashSet<String> = fields.iter().map(|field| field.name.clone()).collect();
        let (mut types, mut columns, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for (number, field) in fields.iter().enumerate() {
            let mut parts = vec![(field.name.clone(), stored(field, &mut notes))];
            let is_text_field = field.kind == Type::Text;
            if field.outlier_count > 0 && !is_text_field {
                let mut name = format!("{}_text", field.name);
                while !names.insert(name.clone()) {
                    name.push('_');
                }
                notes.push(format!("in Parquet, the outliers of `{}` are in `{name}`", field.name));
                parts.push((name, text_type()));
            }
            for ((name, (physical, logical, values)), takes_outliers) in parts.into_iter().zip([false, true])
            {
                types.push(column_type(&name, physical, logical)?);
                columns.push(Column {
                    field: number,
                    takes_outliers,
                    is_text_field,
                    values,
                    levels: Vec::new(),
                });
            }
        }
        let schema = Arc::new(Schema::group_type_builder("records").with_fields(types).build()?);
        Ok(Layout { schema, columns, notes })
    }
}

fn text_type() -> (Physical, Option<LogicalType>, Values) {
    (Physical::BYTE_ARRAY, Some(LogicalType::String), Values::Text(Vec::new(), Vec::new()))
}

/// How a field is stored. What no Parquet type holds exactly is stored as JSON Lines would write it.
fn stored(field: &Field, notes: &mut Vec<String>) -> (Physical, Option<LogicalType>, Values) {
    let precision = field.precision;
    let (scale, digits) = (precision.fraction_digits, precision.whole_digits + precision.fraction_digits);
    let decimal = |digits: usize| Some(LogicalType::decimal(scale as i32, digits as i32));
    let (unit, tick) = if scale > 6 { (TimeUnit::NANOS, 1) } else { (TimeUnit::MICROS, 1000) };
    let mut note = |text: &str| notes.push(format!("in Parquet, `{}` {text}", field.name));
    match field.kind {
        Type::Boolean => (Physical::BOOLEAN, None, Values::Boolean(Vec::new())),
        Type::Integer => (Physical::INT64, None, Values::Integer(Vec::new())),
        Type::Decimal if precision.has_exponent || digits > LONG_DIGITS => {
            note("holds floats, which keep about 16 digits");
            (Physical::DOUBLE, None, Values::Float(Vec::new()))
        }
        Type::Decimal if digits <= SHORT_DIGITS => {
            (Physical::INT64, decimal(SHORT_DIGITS), Values::ShortDecimal(scale, Vec::new()))
        }
        Type::Decimal => {
            (Physical::FIXED_LEN_BYTE_ARRAY, decimal(LONG_DIGITS), Values::LongDecimal(scale, Vec::new()))
        }
        Type::Date => (Physical::INT32, Some(LogicalType::Date), Values::Date(Vec::new())),
        Type::Time if !precision.has_offset => {
            (Physical::INT64, Some(LogicalType::time(false, unit)), Values::Ticks(tick, Vec::new()))
        }
        Type::Timestamp if !(precision.has_offset && precision.lacks_offset) => {
            if precision.has_offset {
                note("holds instants in UTC, without their offsets");
            }
            (
                Physical::INT64,
                Some(LogicalType::timestamp(precision.has_offset, unit)),
                Values::Ticks(tick, Vec::new()),
            )
        }
        Type::Text => text_type(),
        _ => {
            note("is text, since Parquet has no type for its values");
            text_type()
        }
    }
}

fn column_type(
    name: &str,
    physical: Physical,
    logical: Option<LogicalType>,
) -> Result<Arc<Schema>, ParquetError> {
    let mut builder = Schema::primitive_type_builder(name, physical).with_repetition(Repetition::OPTIONAL);
    if let Some(LogicalType::Decimal(decimal)) = &logical {
        builder = builder.with_scale(decimal.scale).with_precision(decimal.precision);
    }
    if physical == Physical::FIXED_LEN_BYTE_ARRAY {
        builder = builder.with_length(size_of::<i128>() as i32);
    }
    builder.with_logical_type(logical).build().map(Arc::new)
}
