//! Records as Parquet. A field with outliers has a column of text beside it, which holds them.

use std::io;
use std::sync::Arc;

use parquet::basic::{Compression, LogicalType, Repetition, TimeUnit, Type as Physical};
use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DoubleType, FixedLenByteArray, FixedLenByteArrayType, Int32Type,
    Int64Type,
};
use parquet::errors::ParquetError;
use parquet::file::properties::WriterProperties;
use parquet::file::writer::{SerializedColumnWriter, SerializedFileWriter};
use parquet::schema::types::Type as Schema;
use rustc_hash::FxHashSet;
use sag_engine::read::{Date, Description, Field, Record, Time, Type, Value};

use super::output::{Sink, Writer};

/// A group of rows is written once its values take about this much memory.
const GROUP_BYTES: usize = 32 << 20;
/// What a value takes besides its text.
const VALUE_BYTES: usize = 40;

/// The digits that decimals of 64 and of 128 bits hold.
const SHORT_DIGITS: usize = 18;
const LONG_DIGITS: usize = 38;

/// The values of one column that are not written yet.
enum Values {
    Boolean(Vec<bool>),
    Integer(Vec<i64>),
    /// Each decimal is an integer with so many digits after the point.
    ShortDecimal(usize, Vec<i64>),
    LongDecimal(usize, Vec<FixedLenByteArray>),
    Float(Vec<f64>),
    Date(Vec<i32>),
    /// Each time counts ticks of so many nanoseconds.
    Ticks(i64, Vec<i64>),
    Text(Vec<ByteArray>),
}

struct Column {
    /// The field, and whether this column holds its outliers.
    field: usize,
    takes_outliers: bool,
    is_text_field: bool,
    values: Values,
    /// Per row: 1 if it has a value, else 0.
    levels: Vec<i16>,
}

pub(super) struct Parquet {
    file: SerializedFileWriter<Sink>,
    columns: Vec<Column>,
    bytes: usize,
    notes: Vec<String>,
}

fn text_type() -> (Physical, Option<LogicalType>, Values) {
    (Physical::BYTE_ARRAY, Some(LogicalType::String), Values::Text(Vec::new()))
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

impl Parquet {
    pub(super) fn new(sink: Sink, description: &Description) -> io::Result<Parquet> {
        if description.fields.is_empty() {
            return Err(io::Error::other("Parquet needs a column, and there is none"));
        }
        let mut names: FxHashSet<String> =
            description.fields.iter().map(|field| field.name.clone()).collect();
        let (mut types, mut columns, mut notes) = (Vec::new(), Vec::new(), Vec::new());
        for (number, field) in description.fields.iter().enumerate() {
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
        let schema = Schema::group_type_builder("records").with_fields(types).build()?;
        let properties = WriterProperties::builder().set_compression(Compression::SNAPPY).build();
        Ok(Parquet {
            file: SerializedFileWriter::new(sink, Arc::new(schema), Arc::new(properties))?,
            columns,
            bytes: 0,
            notes,
        })
    }

    fn write_group(&mut self) -> Result<(), ParquetError> {
        let mut group = self.file.next_row_group()?;
        for column in &mut self.columns {
            let Some(mut writer) = group.next_column()? else { break };
            column.write(&mut writer)?;
            writer.close()?;
        }
        self.bytes = 0;
        group.close().map(drop)
    }
}

/// A number as an integer with `scale` digits after the point.
fn scaled(value: &Value, scale: usize) -> Option<i128> {
    let digits = value.to_string();
    let (whole, fraction) = digits.split_once('.').unwrap_or((&digits, ""));
    format!("{whole}{fraction:0<scale$}").parse().ok().filter(|_| fraction.len() <= scale)
}

fn ticks(date: Option<Date>, time: Option<Time>, tick: i64) -> Option<i64> {
    let midnight = date.map_or(0, |date| i64::from(date.days_since_epoch()) * 86_400);
    let (seconds, nanoseconds) = time.map_or((0, 0), |time| {
        (i64::from(time.seconds) - 60 * i64::from(time.offset.unwrap_or(0)), i64::from(time.nanoseconds))
    });
    (midnight + seconds).checked_mul(1_000_000_000 / tick)?.checked_add(nanoseconds / tick)
}

impl Column {
    /// `None` if the value does not fit the column's type.
    fn push(&mut self, value: &Value) -> Option<()> {
        let is_outlier = matches!(value, Value::Text(_)) && !self.is_text_field;
        let is_here = *value != Value::Missing && is_outlier == self.takes_outliers;
        self.levels.push(is_here.into());
        match (&mut self.values, value) {
            _ if !is_here => {}
            (Values::Text(texts), _) => texts.push(value.to_string().into_bytes().into()),
            (Values::Boolean(truths), &Value::Boolean(truth)) => truths.push(truth),
            (Values::Integer(integers), &Value::Integer(integer)) => integers.push(integer),
            (Values::ShortDecimal(scale, numbers), _) => {
                numbers.push(scaled(value, *scale)?.try_into().ok()?)
            }
            (Values::LongDecimal(scale, numbers), _) => {
                numbers.push(scaled(value, *scale)?.to_be_bytes().to_vec().into())
            }
            (Values::Float(numbers), _) => numbers.push(value.as_f64()?),
            (Values::Date(days), Value::Date(date)) => days.push(date.days_since_epoch()),
            (Values::Ticks(tick, all), &Value::Date(date)) => all.push(ticks(Some(date), None, *tick)?),
            (Values::Ticks(tick, all), &Value::Time(time)) => all.push(ticks(None, Some(time), *tick)?),
            (Values::Ticks(tick, all), &Value::Timestamp(date, time)) => {
                all.push(ticks(Some(date), Some(time), *tick)?)
            }
            _ => return None,
        }
        Some(())
    }

    fn write(&mut self, writer: &mut SerializedColumnWriter) -> Result<usize, ParquetError> {
        use std::mem::take;
        let levels = take(&mut self.levels);
        let levels = Some(&levels[..]);
        match &mut self.values {
            Values::Boolean(all) => writer.typed::<BoolType>().write_batch(&take(all), levels, None),
            Values::Integer(all) | Values::ShortDecimal(_, all) | Values::Ticks(_, all) => {
                writer.typed::<Int64Type>().write_batch(&take(all), levels, None)
            }
            Values::LongDecimal(_, all) => {
                writer.typed::<FixedLenByteArrayType>().write_batch(&take(all), levels, None)
            }
            Values::Float(all) => writer.typed::<DoubleType>().write_batch(&take(all), levels, None),
            Values::Date(all) => writer.typed::<Int32Type>().write_batch(&take(all), levels, None),
            Values::Text(all) => writer.typed::<ByteArrayType>().write_batch(&take(all), levels, None),
        }
    }
}

impl Writer for Parquet {
    fn record(&mut self, record: Record) -> io::Result<()> {
        for column in &mut self.columns {
            let value = &record.values[column.field];
            let unfit = || io::Error::other(format!("line {}: Parquet cannot hold {value}", record.line));
            column.push(value).ok_or_else(unfit)?;
            self.bytes += VALUE_BYTES + record.texts[column.field].len();
        }
        if self.bytes >= GROUP_BYTES {
            self.write_group()?;
        }
        Ok(())
    }

    fn finish(mut self: Box<Self>) -> io::Result<Vec<String>> {
        if self.bytes > 0 {
            self.write_group()?;
        }
        io::Write::flush(&mut self.file.into_inner()?)?;
        Ok(self.notes)
    }
}
