//! What a term means to a reader of data, beyond the text that it matches.

use std::sync::Arc;

/// `I` is an integer: an expression in a metagrammar, a number in a grammar.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Role<I> {
    /// `name{index}: term`. A missing index is `next`.
    Field(Arc<str>, Vec<Option<I>>),
    /// `record term`
    Record,
    /// `heading term`
    Heading,
    /// `terms gives pieces`
    Gives(Vec<Piece<I>>),
}

/// A part of the value after `gives`.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Piece<I> {
    Text(String),
    /// `str(…)`
    Integer(I),
    /// `char(…)`
    Character(I),
    /// The value of a field that was matched inside, or the empty text.
    Field(Arc<str>),
    Call(Constructor, Vec<Vec<Piece<I>>>),
}

/// A built-in function from texts to a typed value.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Constructor {
    Number,
    Percent,
    Boolean,
    Missing,
    Date,
    Time,
    Timestamp,
}

/// How a constructor after `gives` is called.
#[derive(Debug)]
pub struct Signature {
    pub(crate) constructor: Constructor,
    /// Its name.
    pub name: &'static str,
    /// The names of its parameters.
    pub parameters: &'static [&'static str],
    /// How many of them must be given.
    pub required: usize,
    /// What it makes of them.
    pub meaning: &'static str,
}

/// Every constructor.
pub const CONSTRUCTORS: &[Signature] = &[
    Signature {
        constructor: Constructor::Number,
        name: "number",
        parameters: &["digits", "unit"],
        required: 1,
        meaning: "An integer or a decimal, from a text such as `-1200.50`. All numbers of a field share one unit.",
    },
    Signature {
        constructor: Constructor::Percent,
        name: "percent",
        parameters: &["digits"],
        required: 1,
        meaning: "A hundredth of a number: `12.5` gives 0.125.",
    },
    Signature {
        constructor: Constructor::Boolean,
        name: "boolean",
        parameters: &["truth"],
        required: 1,
        meaning: "A truth value, from `true` or `false`.",
    },
    Signature {
        constructor: Constructor::Missing,
        name: "missing",
        parameters: &[],
        required: 0,
        meaning: "No value.",
    },
    Signature {
        constructor: Constructor::Date,
        name: "date",
        parameters: &["year", "month", "day"],
        required: 2,
        meaning: "A day that the calendar has, or without a day a month. Years of two digits run from 1969 to 2068.",
    },
    Signature {
        constructor: Constructor::Time,
        name: "time",
        parameters: &["hour", "minute", "second", "fraction", "period"],
        required: 2,
        meaning: "A time of day. The period is `am` or `pm` on a clock of twelve hours.",
    },
    Signature {
        constructor: Constructor::Timestamp,
        name: "timestamp",
        parameters: &["date", "time", "offset"],
        required: 2,
        meaning: "A date with a time, or whichever is there. The offset is written `+02`, `+0200` or `+02:00`.",
    },
];

impl Constructor {
    pub(crate) fn name(self) -> &'static str {
        CONSTRUCTORS.iter().find(|it| it.constructor == self).map_or("", |it| it.name)
    }
}

impl<I> Role<I> {
    pub(crate) fn try_map<J, E>(&self, convert: &mut impl FnMut(&I) -> Result<J, E>) -> Result<Role<J>, E> {
        Ok(match self {
            Role::Field(name, indices) => {
                let indices = indices.iter().map(|index| index.as_ref().map(&mut *convert).transpose());
                Role::Field(name.clone(), indices.collect::<Result<_, _>>()?)
            }
            Role::Record => Role::Record,
            Role::Heading => Role::Heading,
            Role::Gives(pieces) => Role::Gives(try_map(pieces, convert)?),
        })
    }
}

fn try_map<I, J, E>(
    pieces: &[Piece<I>],
    convert: &mut impl FnMut(&I) -> Result<J, E>,
) -> Result<Vec<Piece<J>>, E> {
    let map = |piece: &Piece<I>| {
        Ok(match piece {
            Piece::Text(text) => Piece::Text(text.clone()),
            Piece::Integer(value) => Piece::Integer(convert(value)?),
            Piece::Character(code) => Piece::Character(convert(code)?),
            Piece::Field(name) => Piece::Field(name.clone()),
            Piece::Call(constructor, arguments) => {
                let arguments = arguments.iter().map(|argument| try_map(argument, convert));
                Piece::Call(*constructor, arguments.collect::<Result<_, _>>()?)
            }
        })
    };
    pieces.iter().map(map).collect()
}
