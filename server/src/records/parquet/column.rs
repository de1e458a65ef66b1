//! The values of one Parquet column that are not written yet.

use parquet::data_type::{
    BoolType, ByteArray, ByteArrayType, DoubleType, FixedLenByteArrayType, Int32Type, Int64Type,
};
use parquet::errors::ParquetError;
use parquet::file::writer::SerializedColumnWriter;
use sag_engine::read::{Date, Time, Value};

#[derive(Clone, PartialEq)]
pub(super) enum Values {
    Boolean(Vec<bool>),
    Integer(Vec<i64>),
    /// Each decimal is an integer with so many digits after the point.
    ShortDecimal(usize, Vec<i64>),
    LongDecimal(usize, Vec<i128>),
    Float(Vec<f64>),
    Date(Vec<i32>),
    /// Each time counts ticks of so many nanoseconds.
    Ticks(i64, Vec<i64>),
    /// The texts, and where each ends.
    Text(Vec<u8>, Vec<usize>),
}

#[derive(Clone, PartialEq)]
pub(super) struct Column {
    /// The field, and whether this column holds its outliers.
    pub(super) field: usize,
    pub(super) takes_outliers: bool,
    pub(super) is_text_field: bool,
    pub(super) values: Values,
    /// Per row: 1 if it has a value, else 0.
    pub(super) levels: Vec<i16>,
}

/// A number as an integer with `scale` digits after the point.
fn scaled(value: &Value, scale: usize) -> Option<i128> {
    let (number, fraction_digits) = match value {
        Value::Integer(integer) => (i128::from(*integer), 0),
        Value::Decimal(written) => {
            let unsigned = written.strip_prefix('-').unwrap_or(written);
            let append = |number: i128, byte: u8| {
                number.checked_mul(10)?.checked_add(char::from(byte).to_digit(10)?.into())
            };
            let magnitude = unsigned.bytes().filter(|&byte| byte != b'.').try_fold(0, append)?;
            let fraction_digits = unsigned.bytes().rev().position(|byte| byte == b'.').unwrap_or(0);
            (if unsigned.len() < written.len() { -magnitude } else { magnitude }, fraction_digits)
        }
        _ => return None,
    };
    (0..scale.checked_sub(fraction_digits)?).try_fold(number, |number, _| number.checked_mul(10))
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
    pub(super) fn push(&mut self, value: &Value) -> Option<()> {
        let is_outlier = matches!(value, Value::Text(_)) && !self.is_text_field;
        let is_here = !matches!(value, Value::Missing) && is_outlier == self.takes_outliers;
        self.levels.push(is_here.into());
        match (&mut self.values, value) {
            _ if !is_here => {}
            (Values::Text(bytes, ends), _) => {
                value.print_to(bytes);
                ends.push(bytes.len());
            }
            (Values::Boolean(truths), &Value::Boolean(truth)) => truths.push(truth),
            (Values::Integer(integers), &Value::Integer(integer)) => integers.push(integer),
            (Values::ShortDecimal(scale, numbers), _) => {
                numbers.push(scaled(value, *scale)?.try_into().ok()?)
            }
            (Values::LongDecimal(scale, numbers), _) => numbers.push(scaled(value, *scale)?),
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

    pub(super) fn write(self, writer: &mut SerializedColumnWriter) -> Result<usize, ParquetError> {
        let levels = Some(&self.levels[..]);
        match self.values {
            Values::Boolean(all) => writer.typed::<BoolType>().write_batch(&all, levels, None),
            Values::Integer(all) | Values::ShortDecimal(_, all) | Values::Ticks(_, all) => {
                writer.typed::<Int64Type>().write_batch(&all, levels, None)
            }
            Values::LongDecimal(_, all) => {
                let all: Vec<_> = all.iter().map(|number| number.to_be_bytes().to_vec().into()).collect();
                writer.typed::<FixedLenByteArrayType>().write_batch(&all, levels, None)
            }
            Values::Float(all) => writer.typed::<DoubleType>().write_batch(&all, levels, None),
            Values::Date(all) => writer.typed::<Int32Type>().write_batch(&all, levels, None),
            Values::Text(bytes, ends) => {
                let (bytes, mut start) = (ByteArray::from(bytes), 0);
                let text = |end: usize| {
                    let start = std::mem::replace(&mut start, end);
                    bytes.slice(start, end - start)
                };
                let all: Vec<_> = ends.into_iter().map(text).collect();
                writer.typed::<ByteArrayType>().write_batch(&all, levels, None)
            }
        }
    }
}
