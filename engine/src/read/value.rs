//! The values of fields, and how they are written.

use std::borrow::Cow;
use std::fmt;

/// What a cell means. It prints as JSON has it, without quotes.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Value<'a> {
    /// An empty cell, or a mark such as `NA`.
    Missing,
    /// A truth value.
    Boolean(bool),
    /// A whole number.
    Integer(i64),
    /// A number with the digits that were written, in JSON's form: `-1200.50`, `1.5e-3`.
    Decimal(Cow<'a, str>),
    /// A day.
    Date(Date),
    /// A month, as its first day.
    Month(Date),
    /// A time of day.
    Time(Time),
    /// A day and a time.
    Timestamp(Date, Time),
    /// A text as it was written.
    Text(Cow<'a, str>),
}

/// The type of a field.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Type {
    /// See [`Value::Text`].
    Text,
    /// See [`Value::Boolean`].
    Boolean,
    /// See [`Value::Integer`].
    Integer,
    /// Decimals, and perhaps integers among them.
    Decimal,
    /// See [`Value::Date`].
    Date,
    /// See [`Value::Month`].
    Month,
    /// See [`Value::Time`].
    Time,
    /// Timestamps, and perhaps dates among them.
    Timestamp,
}

/// A day of the Gregorian calendar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Date {
    /// From 1 to 9999.
    pub year: u16,
    /// From 1.
    pub month: u8,
    /// From 1.
    pub day: u8,
}

/// A time of day.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Time {
    /// The whole seconds since midnight.
    pub seconds: u32,
    /// The fraction of a second.
    pub nanoseconds: u32,
    /// How many digits the fraction was written with.
    pub fraction_digits: u8,
    /// The minutes ahead of UTC, if they were written.
    pub offset: Option<i16>,
}

impl Value<'_> {
    /// Its type, unless it is missing.
    pub fn type_of(&self) -> Option<Type> {
        Some(match self {
            Value::Missing => return None,
            Value::Boolean(_) => Type::Boolean,
            Value::Integer(_) => Type::Integer,
            Value::Decimal(_) => Type::Decimal,
            Value::Date(_) => Type::Date,
            Value::Month(_) => Type::Month,
            Value::Time(_) => Type::Time,
            Value::Timestamp(..) => Type::Timestamp,
            Value::Text(_) => Type::Text,
        })
    }

    /// The nearest float, if it is a number.
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Value::Integer(integer) => Some(*integer as f64),
            Value::Decimal(digits) => digits.parse().ok(),
            _ => None,
        }
    }
}

impl Type {
    /// The type that holds the values of this one and of its like.
    pub(super) fn widest(self) -> Type {
        match self {
            Type::Integer => Type::Decimal,
            Type::Date => Type::Timestamp,
            other => other,
        }
    }
}

impl Date {
    /// The days since 1 January 1970.
    pub fn days_since_epoch(self) -> i32 {
        const DAYS_BEFORE_1970: i32 = 719_162;
        let years = i32::from(self.year) - 1;
        let months: i32 = (1..self.month).map(|month| i32::from(days_in(self.year, month))).sum();
        years * 365 + years / 4 - years / 100 + years / 400 + months + i32::from(self.day)
            - 1
            - DAYS_BEFORE_1970
    }
}

pub(super) fn days_in(year: u16, month: u8) -> u8 {
    match month {
        2 if year.is_multiple_of(4) && (!year.is_multiple_of(100) || year.is_multiple_of(400)) => 29,
        2 => 28,
        4 | 6 | 9 | 11 => 30,
        _ => 31,
    }
}

impl fmt::Display for Type {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        out.write_str(&format!("{self:?}").to_lowercase())
    }
}

impl fmt::Display for Date {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:04}-{:02}-{:02}", self.year, self.month, self.day)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(out, "{:02}:{:02}:{:02}", self.seconds / 3600, self.seconds / 60 % 60, self.seconds % 60)?;
        if self.fraction_digits > 0 {
            let width = usize::from(self.fraction_digits);
            write!(out, ".{:0width$}", self.nanoseconds / 10_u32.pow(9 - u32::from(self.fraction_digits)))?;
        }
        let Some(offset) = self.offset else { return Ok(()) };
        write!(out, "{}{:02}:{:02}", if offset < 0 { '-' } else { '+' }, offset.abs() / 60, offset.abs() % 60)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Value::Missing => out.write_str("null"),
            Value::Boolean(truth) => truth.fmt(out),
            Value::Integer(integer) => integer.fmt(out),
            Value::Decimal(text) | Value::Text(text) => out.write_str(text),
            Value::Date(date) => date.fmt(out),
            Value::Month(date) => write!(out, "{:04}-{:02}", date.year, date.month),
            Value::Time(time) => time.fmt(out),
            Value::Timestamp(date, time) => write!(out, "{date}T{time}"),
        }
    }
}
