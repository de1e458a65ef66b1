//! Makes typed values from texts in one fixed form. How a format spells them is the business of `.sag` files.

use std::borrow::Cow;

use super::recipe::{Recipe, Window};
use super::value::{Date, Time, Value, days_in};
use crate::role::Constructor;

/// Two-digit years from this one on are in the 1900s, as in POSIX.
const FIRST_SHORT_YEAR: u32 = 69;

/// The unit that keeps percentages apart from other numbers.
pub(super) const PERCENT: &str = "%";

/// What a constructor made.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) enum Typed<'a> {
    /// A value, and the unit of a number.
    Valid(Value<'a>, Cow<'a, str>),
    /// There is no such value: a 30th of February, an integer of 70 bits.
    Invalid,
}

impl Typed<'_> {
    pub(super) fn into_owned(self) -> Typed<'static> {
        match self {
            Typed::Valid(value, unit) => Typed::Valid(value.into_owned(), unit.into_owned().into()),
            Typed::Invalid => Typed::Invalid,
        }
    }
}

pub(super) fn construct<'a>(constructor: Constructor, arguments: &[Recipe], window: Window<'a>) -> Typed<'a> {
    let arguments = Arguments { recipes: arguments, window };
    let kept = |place: usize| arguments.recipes.get(place).map_or(Cow::Borrowed(""), |it| it.text(window));
    let (value, unit) = match constructor {
        Constructor::Missing => (Some(Value::Missing), "".into()),
        Constructor::Boolean => (arguments.text(0).parse().ok().map(Value::Boolean), "".into()),
        Constructor::Number => (number(kept(0)), kept(1)),
        Constructor::Percent => (Digits::new(&arguments.text(0)).map(Digits::hundredth), PERCENT.into()),
        Constructor::Date => (arguments.figures().and_then(calendar), "".into()),
        Constructor::Time => {
            let time = arguments.figures().and_then(|it| clock(it, &arguments.text(4)));
            (time.map(Value::Time), "".into())
        }
        Constructor::Timestamp => (timestamp(arguments), "".into()),
    };
    value.map_or(Typed::Invalid, |value| Typed::Valid(value, unit))
}

#[derive(Clone, Copy)]
struct Arguments<'a> {
    recipes: &'a [Recipe],
    window: Window<'a>,
}

impl<'a> Arguments<'a> {
    #[inline(always)]
    fn text(&self, place: usize) -> Cow<'a, str> {
        self.recipes.get(place).map_or(Cow::Borrowed(""), |it| it.peek(self.window))
    }

    fn figures<const N: usize>(&self) -> Option<[Figure; N]> {
        let mut figures = [(0, 0); N];
        for (place, each) in figures.iter_mut().enumerate() {
            *each = figure(self.text(place).as_bytes())?;
        }
        Some(figures)
    }

    /// The value of an argument that is typed, or absent.
    #[inline(always)]
    fn part(&self, place: usize) -> Option<Option<Value<'a>>> {
        let Some(recipe) = self.recipes.get(place).filter(|it| !it.is_absent()) else { return Some(None) };
        match recipe.call.as_ref()?.typed(self.window) {
            Typed::Valid(value, _) => Some(Some(value)),
            Typed::Invalid => None,
        }
    }
}

/// A number of up to nine digits, and how many they are. An absent one is 0, of no digits.
pub(super) type Figure = (u32, usize);

#[inline(always)]
pub(super) fn figure(digits: &[u8]) -> Option<Figure> {
    let digit = |byte: u8| Some(u32::from(byte.wrapping_sub(b'0'))).filter(|&it| it < 10);
    let number = match *digits {
        [tens, ones] => digit(tens)? * 10 + digit(ones)?,
        _ if digits.len() > 9 => return None,
        _ => digits.iter().try_fold(0, |sum, &byte| Some(sum * 10 + digit(byte)?))?,
    };
    Some((number, digits.len()))
}

fn number(text: Cow<str>) -> Option<Value> {
    match plain_number(&text) {
        Some(Value::Integer(integer)) => Some(Value::Integer(integer)),
        Some(_) => Some(Value::Decimal(text)),
        None => Digits::new(&text)?.number(),
    }
}

/// Most numbers are short, and written as JSON has them. They need no copy.
#[inline(always)]
pub(super) fn plain_number(text: &str) -> Option<Value<'_>> {
    let unsigned = text.as_bytes().strip_prefix(b"-").unwrap_or(text.as_bytes());
    if !(1..=18).contains(&unsigned.len()) {
        return None;
    }
    let (mut sum, mut whole) = (0, 0);
    while let Some(byte) = unsigned.get(whole).filter(|byte| byte.is_ascii_digit()) {
        (sum, whole) = (sum * 10 + i64::from(byte - b'0'), whole + 1);
    }
    match unsigned.split_at(whole) {
        (_, []) => Some(Value::Integer(if unsigned.len() < text.len() { -sum } else { sum })),
        ([_] | [b'1'..=b'9', ..], [b'.', fraction @ ..])
            if !fraction.is_empty() && fraction.iter().all(u8::is_ascii_digit) =>
        {
            Some(Value::Decimal(text.into()))
        }
        _ => None,
    }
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

    fn hundredth(self) -> Value<'static> {
        let padded = format!("00{}{}", self.whole, self.fraction);
        let (whole, fraction) = padded.split_at(self.whole.len());
        Digits { whole, fraction, ..self }.decimal()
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

#[inline(always)]
pub(super) fn calendar([year, month, day]: [Figure; 3]) -> Option<Value<'static>> {
    let year = match year {
        (short @ FIRST_SHORT_YEAR.., 1..=2) => 1900 + short,
        (short, 1..=2) => 2000 + short,
        (year @ 1..=9999, _) => year,
        _ => return None,
    } as u16;
    let (month @ 1..=12, _) = month else { return None };
    let month = month as u8;
    match day {
        (_, 0) => Some(Value::Month(Date { year, month, day: 1 })),
        (day, _) => (1..=days_in(year, month).into()).contains(&day).then_some(Value::Date(Date {
            year,
            month,
            day: day as u8,
        })),
    }
}

#[inline(always)]
pub(super) fn clock([hour, minute, second, (fraction, width)]: [Figure; 4], period: &str) -> Option<Time> {
    let hour = match (hour, period) {
        ((hour @ ..24, 1..), "") => hour,
        ((hour @ ..=12, 1..), "am") => hour % 12,
        ((hour @ ..24, 1..), "pm") => hour % 12 + 12,
        _ => return None,
    };
    let ((minute @ ..60, _), (second @ ..60, _)) = (minute, second) else {
        return None;
    };
    let nanoseconds = if width == 0 { 0 } else { fraction * 10_u32.pow(9 - width as u32) };
    let seconds = hour * 3600 + minute * 60 + second;
    Some(Time { seconds, nanoseconds, fraction_digits: width as u8, offset: None })
}

fn timestamp(arguments: Arguments) -> Option<Value<'static>> {
    let offset = arguments.text(2);
    let offset = if offset.is_empty() { None } else { Some(minutes(&offset)?) };
    match (arguments.part(0)?, arguments.part(1)?) {
        (Some(Value::Date(date)), Some(Value::Time(time))) => {
            Some(Value::Timestamp(date, Time { offset, ..time }))
        }
        (None, Some(Value::Time(time))) => Some(Value::Time(Time { offset, ..time })),
        (Some(Value::Date(date)), None) if offset.is_none() => Some(Value::Date(date)),
        (Some(Value::Month(date)), None) if offset.is_none() => Some(Value::Month(date)),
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
    use crate::read::recipe::{Call, Segment};

    fn made(constructor: Constructor, texts: &[&str]) -> String {
        let recipe = |&text: &&str| {
            Recipe::new(Some(Segment::Literal(text.into())).filter(|_| !text.is_empty()).as_slice(), &[])
        };
        let call = Call::new(constructor, texts.iter().map(recipe).collect());
        match call.map(|call| call.typed(Window::whole(""))) {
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
            ("00.50", "0.50"),
            ("-0.5", "-0.5"),
            ("-12", "-12"),
            ("1.2.3", "invalid"),
            ("-", "invalid"),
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
