//! Makes typed values from texts in one fixed form. How a format spells them is the business of `.sag` files.

use super::value::{Date, Time, Value, days_in};
use crate::role::Constructor;

/// Two-digit years from this one on are in the 1900s, as in POSIX.
const FIRST_SHORT_YEAR: u16 = 69;

/// The unit that keeps percentages apart from other numbers.
pub(super) const PERCENT: &str = "%";

/// What a constructor made.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(super) enum Typed {
    /// A value, and the unit of a number.
    Valid(Value<'static>, Box<str>),
    /// There is no such value: a 30th of February, an integer of 70 bits.
    Invalid,
}

/// The text of an argument, and its value if it is typed.
pub(super) type Argument<'a> = (&'a str, Option<&'a Typed>);

/// `None` for a date or time of which no part is there.
pub(super) fn construct(constructor: Constructor, arguments: &[Argument]) -> Option<Typed> {
    let text = |place: usize| arguments.get(place).map_or("", |argument| argument.0);
    let is_absent = arguments.iter().all(|(text, typed)| text.is_empty() && typed.is_none());
    let (value, unit) = match constructor {
        Constructor::Date | Constructor::Time | Constructor::Timestamp if is_absent => return None,
        Constructor::Missing => (Some(Value::Missing), ""),
        Constructor::Boolean => (text(0).parse().ok().map(Value::Boolean), ""),
        Constructor::Number => (Digits::new(text(0)).and_then(Digits::number), text(1)),
        Constructor::Percent => (Digits::new(text(0)).and_then(Digits::hundredth), PERCENT),
        Constructor::Date => (date(text(0), text(1), text(2)), ""),
        Constructor::Time => (time(std::array::from_fn(text)).map(Value::Time), ""),
        Constructor::Timestamp => (timestamp(arguments[0], arguments[1], text(2)), ""),
    };
    Some(value.map_or(Typed::Invalid, |value| Typed::Valid(value, unit.into())))
}

/// `-0012.50e3`, in its parts.
struct Digits<'a> {
    sign: &'a str,
    whole: &'a str,
    fraction: &'a str,
    exponent: &'a str,
}

impl<'a> Digits<'a> {
    fn new(text: &'a str) -> Option<Digits<'a>> {
        let (sign, unsigned) =
            text.strip_prefix('-').map_or(("", text.strip_prefix('+').unwrap_or(text)), |it| ("-", it));
        let (mantissa, exponent) = unsigned.split_at(unsigned.find(['e', 'E']).unwrap_or(unsigned.len()));
        let (whole, fraction) = mantissa.split_once('.').unwrap_or((mantissa, ""));
        let are_digits = whole.bytes().chain(fraction.bytes()).all(|byte| byte.is_ascii_digit());
        // Whoever reads the number as a float must not get infinity or lose it altogether.
        let is_within_floats = || {
            let is_zero = mantissa.bytes().all(|byte| matches!(byte, b'0' | b'.'));
            unsigned.parse::<f64>().is_ok_and(|it| it.is_normal() || is_zero)
        };
        let is_plain =
            exponent.is_empty() && (1..f64::MAX_10_EXP as usize).contains(&(whole.len() + fraction.len()));
        (are_digits && (is_plain || is_within_floats())).then_some(Digits { sign, whole, fraction, exponent })
    }

    fn number(self) -> Option<Value<'static>> {
        if !self.fraction.is_empty() || !self.exponent.is_empty() {
            return Some(self.decimal());
        }
        let magnitude = i128::from(self.whole.parse::<u64>().ok()?);
        i64::try_from(if self.sign.is_empty() { magnitude } else { -magnitude }).ok().map(Value::Integer)
    }

    fn hundredth(self) -> Option<Value<'static>> {
        let padded = format!("00{}{}", self.whole, self.fraction);
        let (whole, fraction) = padded.split_at(self.whole.len());
        Some(Digits { whole, fraction, ..self }.decimal())
    }

    fn decimal(self) -> Value<'static> {
        let whole = Some(self.whole.trim_start_matches('0')).filter(|it| !it.is_empty()).unwrap_or("0");
        let point = if self.fraction.is_empty() { "" } else { "." };
        Value::Decimal([self.sign, whole, point, self.fraction, self.exponent].concat().into())
    }
}

fn integer<T: std::str::FromStr>(digits: &str) -> Option<T> {
    digits.parse().ok().filter(|_| !digits.starts_with(['+', '-']))
}

fn date(year: &str, month: &str, day: &str) -> Option<Value<'static>> {
    let year = match (integer(year)?, year.len()) {
        (short @ FIRST_SHORT_YEAR.., ..=2) => 1900 + short,
        (short, ..=2) => 2000 + short,
        (year @ 1..=9999, _) => year,
        _ => return None,
    };
    let month = integer(month).filter(|month| (1..=12).contains(month))?;
    if day.is_empty() {
        return Some(Value::Month(Date { year, month, day: 1 }));
    }
    let day = integer(day).filter(|day| (1..=days_in(year, month)).contains(day))?;
    Some(Value::Date(Date { year, month, day }))
}

fn time([hour, minute, second, fraction, period]: [&str; 5]) -> Option<Time> {
    let hour: u32 = match (integer(hour)?, period) {
        (hour @ ..24, "") => hour,
        (hour @ ..=12, "am") => hour % 12,
        (hour @ ..24, "pm") => hour % 12 + 12,
        _ => return None,
    };
    let sixtieths =
        |digits: &str| if digits.is_empty() { Some(0) } else { integer::<u32>(digits).filter(|&it| it < 60) };
    let padding = 9_u32.checked_sub(fraction.len().try_into().ok()?)?;
    let nanoseconds = if fraction.is_empty() { 0 } else { integer::<u32>(fraction)? * 10_u32.pow(padding) };
    let seconds = hour * 3600 + sixtieths(minute)? * 60 + sixtieths(second)?;
    Some(Time { seconds, nanoseconds, fraction_digits: fraction.len() as u8, offset: None })
}

fn timestamp(date: Argument, time: Argument, offset: &str) -> Option<Value<'static>> {
    let part = |argument: Argument| match argument {
        ("", None) => Some(None),
        (_, Some(Typed::Valid(value, _))) => Some(Some(value.clone())),
        _ => None,
    };
    let offset = if offset.is_empty() { None } else { Some(minutes(offset)?) };
    match (part(date)?, part(time)?) {
        (Some(Value::Date(date)), Some(Value::Time(time))) => {
            Some(Value::Timestamp(date, Time { offset, ..time }))
        }
        (None, Some(Value::Time(time))) => Some(Value::Time(Time { offset, ..time })),
        (Some(date @ (Value::Date(_) | Value::Month(_))), None) if offset.is_none() => Some(date),
        _ => None,
    }
}

fn minutes(offset: &str) -> Option<i16> {
    let (sign, digits) = offset.split_at_checked(1).filter(|(sign, _)| matches!(*sign, "+" | "-"))?;
    let (hours, minutes) = match digits.split_once(':') {
        Some(parts) => parts,
        None if digits.len() > 2 => digits.split_at_checked(digits.len() - 2)?,
        None => (digits, "0"),
    };
    let minutes =
        integer::<i16>(hours).filter(|&it| it < 24)? * 60 + integer::<i16>(minutes).filter(|&it| it < 60)?;
    Some(if sign == "-" { -minutes } else { minutes })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn made(constructor: Constructor, texts: &[&str]) -> String {
        let arguments: Vec<Argument> = texts.iter().map(|&text| (text, None)).collect();
        match construct(constructor, &arguments) {
            Some(Typed::Valid(value, _)) => value.to_string(),
            Some(Typed::Invalid) => "invalid".to_owned(),
            None => "absent".to_owned(),
        }
    }

    #[test]
    fn numbers_keep_their_digits_or_are_refused() {
        let cases = [
            ("-1200.50", "-1200.50"),
            ("+.5", "0.5"),
            ("007.", "7"),
            ("1.5E-3", "1.5E-3"),
            ("-9223372036854775808", "-9223372036854775808"),
            ("9223372036854775808", "invalid"),
            ("73120448E610027", "invalid"),
            ("1e-999", "invalid"),
            ("1e", "invalid"),
            (".", "invalid"),
            ("--1", "invalid"),
        ];
        for (digits, value) in cases {
            assert_eq!(made(Constructor::Number, &[digits]), value, "{digits}");
        }
        for (digits, value) in [("12.5", "0.125"), ("-3", "-0.03"), ("1250", "12.50"), (".5", "0.005")] {
            assert_eq!(made(Constructor::Percent, &[digits]), value, "{digits}");
        }
    }

    #[test]
    fn dates_and_times_know_the_calendar_and_the_clock() {
        let dates = [
            (["69", "1", "1"], "1969-01-01"),
            (["68", "12", ""], "2068-12"),
            (["2000", "2", "29"], "2000-02-29"),
            (["1900", "2", "29"], "invalid"),
            (["0000", "1", "1"], "invalid"),
            (["", "1", "1"], "invalid"),
            (["", "", ""], "absent"),
        ];
        for (parts, value) in dates {
            assert_eq!(made(Constructor::Date, &parts), value, "{parts:?}");
        }
        let times = [
            (["12", "41", "", "", "am"], "00:41:00"),
            (["12", "05", "09", "250", "pm"], "12:05:09.250"),
            (["13", "00", "", "", "am"], "invalid"),
            (["24", "00", "", "", ""], "invalid"),
            (["1", "00", "00", "0123456789", ""], "invalid"),
        ];
        for (parts, value) in times {
            assert_eq!(made(Constructor::Time, &parts), value, "{parts:?}");
        }
        assert_eq!(
            ["+02", "-0730", "+5:45", "+24", "02"].map(minutes),
            [Some(120), Some(-450), Some(345), None, None]
        );
        assert_eq!(Date { year: 2024, month: 3, day: 5 }.days_since_epoch(), 19_787);
    }
}
