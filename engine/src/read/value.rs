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
    #[inline]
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
    #[inline]
    pub fn as_f64(&self) -> Option<f64> {
        match self {
            Value::Integer(integer) => Some(*integer as f64),
            Value::Decimal(digits) => short_decimal(digits).or_else(|| digits.parse().ok()),
            _ => None,
        }
    }

    /// The same value, free of the text that it was read from.
    pub fn into_owned(self) -> Value<'static> {
        match self {
            Value::Missing => Value::Missing,
            Value::Boolean(truth) => Value::Boolean(truth),
            Value::Integer(integer) => Value::Integer(integer),
            Value::Decimal(digits) => Value::Decimal(digits.into_owned().into()),
            Value::Date(date) => Value::Date(date),
            Value::Month(date) => Value::Month(date),
            Value::Time(time) => Value::Time(time),
            Value::Timestamp(date, time) => Value::Timestamp(date, time),
            Value::Text(text) => Value::Text(text.into_owned().into()),
        }
    }

    /// Appends what it prints as, several times quicker than `write!`.
    #[inline]
    pub fn print_to(&self, out: &mut Vec<u8>) {
        match self {
            Value::Missing => out.extend_from_slice(b"null"),
            Value::Boolean(true) => out.extend_from_slice(b"true"),
            Value::Boolean(false) => out.extend_from_slice(b"false"),
            Value::Integer(integer) => out.extend_from_slice(itoa::Buffer::new().format(*integer).as_bytes()),
            Value::Decimal(text) | Value::Text(text) => out.extend_from_slice(text.as_bytes()),
            Value::Date(date) => out.extend_from_slice(&date.printed()),
            Value::Month(date) => out.extend_from_slice(&date.printed()[.."2024-03".len()]),
            Value::Time(time) => time.print_to(out),
            Value::Timestamp(date, time) => {
                out.extend_from_slice(&date.printed());
                out.push(b'T');
                time.print_to(out);
            }
        }
    }
}

/// Up to 15 digits and their power of ten are exact as floats, so one division rounds rightly.
#[inline]
fn short_decimal(text: &str) -> Option<f64> {
    let unsigned = text.as_bytes().strip_prefix(b"-").unwrap_or(text.as_bytes());
    let (mut digits, mut divisor) = (0_i64, 0_i64);
    for &byte in (unsigned.len() <= 15).then_some(unsigned)? {
        match byte {
            b'0'..=b'9' => (digits, divisor) = (digits * 10 + i64::from(byte - b'0'), divisor * 10),
            b'.' => divisor = 1,
            _ => return None,
        }
    }
    let magnitude = digits as f64 / divisor.max(1) as f64;
    Some(if unsigned.len() < text.len() { -magnitude } else { magnitude })
}

#[inline]
fn two_digits(number: u32) -> [u8; 2] {
    [b'0' + (number / 10 % 10) as u8, b'0' + (number % 10) as u8]
}

impl Time {
    fn print_to(self, out: &mut Vec<u8>) {
        let parts = [self.seconds / 3600, self.seconds / 60 % 60, self.seconds % 60].map(two_digits);
        let [[h1, h2], [m1, m2], [s1, s2]] = parts;
        out.extend_from_slice(&[h1, h2, b':', m1, m2, b':', s1, s2]);
        if self.fraction_digits > 0 {
            // The leading 1 keeps the zeros after it.
            let mut buffer = itoa::Buffer::new();
            let digits = buffer.format(1_000_000_000 + u64::from(self.nanoseconds));
            out.push(b'.');
            out.extend(digits.bytes().skip(1).take(self.fraction_digits.into()));
        }
        if let Some(offset) = self.offset {
            let minutes = u32::from(offset.unsigned_abs());
            let [[h1, h2], [m1, m2]] = [minutes / 60, minutes % 60].map(two_digits);
            out.extend_from_slice(&[if offset < 0 { b'-' } else { b'+' }, h1, h2, b':', m1, m2]);
        }
    }
}

impl Type {
    /// The type that holds the values of this one and of its like.
    #[inline]
    pub(super) fn widest(self) -> Type {
        match self {
            Type::Integer => Type::Decimal,
            Type::Date => Type::Timestamp,
            other => other,
        }
    }
}

impl Date {
    #[inline]
    fn printed(self) -> [u8; 10] {
        let year = u32::from(self.year);
        let parts = [year / 100, year % 100, self.month.into(), self.day.into()].map(two_digits);
        let [[y1, y2], [y3, y4], [m1, m2], [d1, d2]] = parts;
        [y1, y2, y3, y4, b'-', m1, m2, b'-', d1, d2]
    }

    /// The days since 1 January 1970.
    #[inline]
    pub fn days_since_epoch(self) -> i32 {
        const DAYS_BEFORE_1970: i32 = 719_162;
        const DAYS_BEFORE_MONTH: [i32; 12] = [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334];
        let years = i32::from(self.year) - 1;
        let leap_day = (self.month > 2) & (days_in(self.year, 2) == 29);
        let months = DAYS_BEFORE_MONTH[usize::from(self.month.clamp(1, 12)) - 1] + i32::from(leap_day);
        years * 365 + years / 4 - years / 100 + years / 400 + months + i32::from(self.day)
            - 1
            - DAYS_BEFORE_1970
    }
}

#[inline]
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
        Value::Date(*self).fmt(out)
    }
}

impl fmt::Display for Time {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        Value::Time(*self).fmt(out)
    }
}

impl fmt::Display for Value<'_> {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut printed = Vec::new();
        self.print_to(&mut printed);
        out.pad(&String::from_utf8_lossy(&printed))
    }
}
