//! The tokens of an `.ex` file.

use super::Fault;
use super::tree::Place;

const KEYWORDS: &str = "antipref bundle by constraint else emit false for from if iff import in infty let named nat \
    negative_examples not of options parsimony positive_examples pref preference productions slash start str \
    sum_over symbolic then true where";

/// Names are compared and copied for every instance.
const MAX_NAME_BYTES: usize = 200;

/// The longer ones first.
const SYMBOLS: &str = "-> => ?? ? , ; @ . { } [ ] ( ) * & | < > = + -";

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Class {
    /// A keyword or a symbol.
    Fixed,
    /// Of a rule or a label.
    Name,
    Variable,
    Integer,
    Decimal,
    String,
    End,
}

pub(super) struct Token<'a> {
    pub(super) class: Class,
    pub(super) text: &'a str,
    pub(super) offset: usize,
    pub(super) after_blank_line: bool,
    /// Those before it, and after it on its line.
    pub(super) comments: Vec<&'a str>,
}

/// The last token is always of the class [`Class::End`].
pub(super) fn tokens(text: &str, file: usize) -> Result<Vec<Token<'_>>, Fault> {
    let mut tokens: Vec<Token> = Vec::new();
    let (mut rest, mut comments) = (text, Vec::new());
    let (mut on_a_new_line, mut after_blank_line) = (true, false);
    loop {
        let space = &rest[..rest.len() - rest.trim_start().len()];
        let breaks = space.matches('\n').count().max(space.matches('\r').count());
        (on_a_new_line, after_blank_line) = (on_a_new_line || breaks > 0, after_blank_line || breaks > 1);
        rest = rest.trim_start();
        let offset = text.len() - rest.len();
        let fault = |message| Fault { place: Place { file, offset }, message };
        if rest.starts_with("(*") {
            let length = comment_length(rest).ok_or_else(|| fault("this comment has no `*)`".to_owned()))?;
            let owner =
                tokens.last_mut().filter(|_| !on_a_new_line).map_or(&mut comments, |it| &mut it.comments);
            owner.push(rest[1..length - 1].trim_matches('*').trim());
            rest = &rest[length..];
            continue;
        }
        let (class, length) = classify(rest).map_err(fault)?;
        let comments = std::mem::take(&mut comments);
        tokens.push(Token { class, text: &rest[..length], offset, after_blank_line, comments });
        if class == Class::End {
            return Ok(tokens);
        }
        (rest, on_a_new_line, after_blank_line) = (&rest[length..], false, false);
    }
}

fn classify(rest: &str) -> Result<(Class, usize), String> {
    let run = |from: usize, fits: fn(&u8) -> bool| from + rest.bytes().skip(from).take_while(fits).count();
    let Some(first) = rest.chars().next() else { return Ok((Class::End, 0)) };
    let sign = usize::from(first == '-');
    let whole = run(sign, u8::is_ascii_digit);
    let fraction = run(whole + 1, u8::is_ascii_digit);
    if whole > sign && rest[whole..].starts_with('.') && fraction > whole + 1 {
        Ok((Class::Decimal, fraction))
    } else if first.is_ascii_digit() {
        Ok((Class::Integer, whole))
    } else if first.is_ascii_alphabetic() {
        let length = run(0, |&byte| byte.is_ascii_alphanumeric() || byte == b'_');
        if length > MAX_NAME_BYTES {
            return Err(format!("this name is longer than the limit of {MAX_NAME_BYTES} characters"));
        }
        let is_keyword = KEYWORDS.split(' ').any(|keyword| keyword == &rest[..length]);
        let class = if first.is_ascii_uppercase() { Class::Name } else { Class::Variable };
        Ok((if is_keyword { Class::Fixed } else { class }, length))
    } else if first == '"' {
        string_length(rest)
            .map(|length| (Class::String, length))
            .ok_or("this string has no closing quote".to_owned())
    } else {
        let symbol = SYMBOLS.split(' ').find(|symbol| rest.starts_with(symbol));
        symbol
            .map(|it| (Class::Fixed, it.len()))
            .ok_or_else(|| format!("an `.ex` file cannot have {first:?} here"))
    }
}

/// A string runs past every quote that follows a backslash, even an escaped backslash, unless no other is left.
fn string_length(rest: &str) -> Option<usize> {
    let quotes = || rest.match_indices('"').skip(1).map(|(at, _)| at);
    quotes().find(|&at| !rest[..at].ends_with('\\')).or_else(|| quotes().last()).map(|at| at + 1)
}

/// Comments nest.
fn comment_length(rest: &str) -> Option<usize> {
    let (mut depth, mut at) = (0, 0);
    loop {
        match rest.as_bytes().get(at..at + 2)? {
            b"(*" => (depth, at) = (depth + 1, at + 2),
            b"*)" if depth == 1 => return Some(at + 2),
            b"*)" => (depth, at) = (depth - 1, at + 2),
            _ => at += 1,
        }
    }
}

/// What stands between a string's quotes, with every line break as `\n`.
pub(super) fn inside(string: &str) -> String {
    string[1..string.len() - 1].replace("\r\n", "\n").replace('\r', "\n")
}

/// The prototype replaces one kind of escape after the other, and leaves any other backslash alone.
pub(super) fn unescaped(text: &str) -> String {
    let escapes = [("\\\"", "\""), ("\\t", "\t"), ("\\r", "\r"), ("\\n", "\n"), ("\\\\", "\\")];
    escapes.iter().fold(text.to_owned(), |text, (escape, character)| text.replace(escape, character))
}
