//! Splits a text into tokens.

use crate::SyntaxKind::{self, *};
use crate::error::{SyntaxError, range};
use crate::{lookalikes, strings};

const LINE_BREAKS: [char; 2] = ['\n', '\r'];

#[derive(Debug, Clone, Copy)]
pub(crate) struct Token {
    pub(crate) kind: SyntaxKind,
    pub(crate) range: rowan::TextRange,
    /// Whether it is a string that was cut off at the end of its line.
    pub(crate) unclosed: bool,
}

#[derive(Debug, Default)]
pub(crate) struct Lexed {
    pub(crate) tokens: Vec<Token>,
    pub(crate) errors: Vec<SyntaxError>,
    /// The strings that [`LineBreaks::Doubted`] cuts short, each with the rest of the line that it ends on.
    pub(crate) doubtful: Vec<rowan::TextRange>,
    /// Whether a string was still open at the end of its line.
    pub(crate) has_open_line: bool,
}

/// What to make of a string that ends on a later line, when that line also makes sense by itself.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum LineBreaks {
    /// The string spans lines, as the language says.
    Trusted,
    /// The string lacks its closing quote.
    Doubted,
}

pub(crate) fn lex(text: &str, line_breaks: LineBreaks) -> Lexed {
    let mut lexer = Lexer { text, at: 0, line_breaks, far_quote: None, lexed: Lexed::default() };
    lexer.lexed.tokens.reserve(text.len() / 2);
    while let Some(first) = text[lexer.at..].chars().next() {
        lexer.token(first);
    }
    lexer.lexed
}

struct Lexer<'a> {
    text: &'a str,
    at: usize,
    line_breaks: LineBreaks,
    /// The last search for a quote on a later line, kept so that unclosed strings cost linear time.
    far_quote: Option<FarQuote>,
    lexed: Lexed,
}

#[derive(Clone, Copy)]
struct FarQuote {
    /// The length of the text when there is none.
    position: usize,
    line_end: usize,
    doubtful: bool,
}

impl<'a> Lexer<'a> {
    fn rest(&self) -> &'a str {
        &self.text[self.at..]
    }

    fn push(&mut self, kind: SyntaxKind, length: usize) {
        self.lexed.tokens.push(Token { kind, range: range(self.at, self.at + length), unclosed: false });
        self.at += length;
    }

    /// Reads the next `length` bytes as the token they were meant to be, and says what to write.
    fn push_mistaken(&mut self, kind: SyntaxKind, length: usize, message: &str, replacement: &str) {
        let error = SyntaxError::new(range(self.at, self.at + length), message);
        self.lexed.errors.push(error.replaced_by(replacement));
        self.push(kind, length);
    }

    fn length_while(&self, test: impl Fn(char) -> bool) -> usize {
        self.rest().find(|character| !test(character)).unwrap_or(self.rest().len())
    }

    fn token(&mut self, first: char) {
        let rest = self.rest();
        match first {
            '\u{feff}' if self.at == 0 => self.push(Whitespace, first.len_utf8()),
            _ if first.is_ascii_whitespace() => {
                self.push(Whitespace, self.length_while(|next| next.is_ascii_whitespace()));
            }
            '/' if rest.starts_with("//") => {
                let kind =
                    if rest.starts_with("///") && !rest.starts_with("////") { DocComment } else { Comment };
                self.push(kind, self.length_while(|next| !LINE_BREAKS.contains(&next)));
            }
            '"' => self.string(),
            '0'..='9' => self.integer(),
            'a'..='z' | 'A'..='Z' | '_' => self.word(),
            _ => match punctuation(rest.as_bytes()) {
                Some((kind, length)) => self.push(kind, length),
                None => self.stranger(first),
            },
        }
    }

    fn integer(&mut self) {
        let length = self.length_while(|next| next.is_ascii_digit());
        if self.rest()[..length].parse::<i64>().is_err() {
            let message = format!("this integer is larger than the limit of {}", i64::MAX);
            self.lexed.errors.push(SyntaxError::limit(range(self.at, self.at + length), message));
        }
        self.push(Integer, length);
    }

    fn word(&mut self) {
        let length = self.length_while(|next| next.is_alphanumeric() || next == '_');
        let word = &self.rest()[..length];
        if let Some(foreign) = word.chars().find(|character| !character.is_ascii()) {
            let message =
                format!("a name is made of ASCII letters, digits and `_`, so it cannot hold `{foreign}`");
            self.lexed.errors.push(SyntaxError::new(range(self.at, self.at + length), message));
        }
        self.push(SyntaxKind::from_reserved(word).unwrap_or(Name), length);
    }

    fn string(&mut self) {
        let near = self.at + 1 + strings::quote_or_line_end(&self.rest()[1..]);
        let closing = if self.text[near..].starts_with('"') { Some(near) } else { self.quote_after(near) };
        let Some(closing) = closing else { return self.unclosed_string(&self.text[self.at..near]) };
        let literal = &self.text[self.at..=closing];
        if literal.contains('\\') {
            strings::unescape(literal, |place, message| {
                self.lexed
                    .errors
                    .push(SyntaxError::new(range(self.at + place.start, self.at + place.end), message));
            });
        }
        self.push(String, literal.len());
    }

    /// The quote that closes a string still open at `line_end`.
    fn quote_after(&mut self, line_end: usize) -> Option<usize> {
        self.lexed.has_open_line = true;
        let text = self.text;
        let quote = self.far_quote.filter(|quote| quote.position >= line_end).unwrap_or_else(|| {
            let position = strings::closing_quote(&text[line_end..]).map_or(text.len(), |at| line_end + at);
            let start = text[..position].rfind(LINE_BREAKS).map_or(0, |at| at + 1);
            let end = text[position..].find(LINE_BREAKS).map_or(text.len(), |at| position + at);
            FarQuote { position, line_end: end, doubtful: strings::is_balanced(&text[start..end]) }
        });
        self.far_quote = Some(quote);
        if quote.position == text.len() {
            return None;
        }
        if quote.doubtful {
            self.lexed.doubtful.push(range(self.at, quote.line_end));
        }
        (!quote.doubtful || self.line_breaks == LineBreaks::Trusted).then_some(quote.position)
    }

    fn unclosed_string(&mut self, line: &str) {
        if let Some((content, rest)) = line[1..].split_once('”')
            && !rest.contains('"')
        {
            return self.misquoted('”', content, 1 + content.len() + '”'.len_utf8());
        }
        let range = range(self.at, self.at + line.trim_end().len());
        self.lexed.errors.push(SyntaxError::new(range, "this string has no closing `\"`"));
        self.lexed.tokens.push(Token { kind: String, range, unclosed: true });
        self.at = range.end().into();
    }

    fn misquoted(&mut self, quote: char, content: &str, length: usize) {
        let style = if quote == '\'' { "single" } else { "curly" };
        let message = format!("{style} quotes do not make a string: use straight double quotes (`\"`)");
        let content = content.replace("\\\"", "\"").replace('"', "\\\"");
        self.push_mistaken(String, length, &message, &format!("\"{content}\""));
    }

    /// Reads something that starts no token, as what it resembles if it resembles anything.
    fn stranger(&mut self, first: char) {
        let width = first.len_utf8();
        if let Some((mark, name, kind)) = lookalikes::mark(self.rest()) {
            let spelling = kind.spelling().unwrap_or_default();
            self.push_mistaken(
                kind,
                mark.len(),
                &format!("`{mark}` is {name}: write `{spelling}`"),
                spelling,
            );
        } else if let Some((name, replacement)) = lookalikes::space(first) {
            let length = self.length_while(|next| next == first);
            let advice = if replacement.is_empty() { "remove it" } else { "use an ordinary space" };
            let message = format!("this is {name} (U+{:04X}): {advice}", u32::from(first));
            self.push_mistaken(Whitespace, length, &message, &replacement.repeat(length / width));
        } else if let Some(closers) = lookalikes::closing_quotes(first) {
            let inside = &self.rest()[width..];
            match inside.char_indices().find(|(_, next)| closers.contains(next) || LINE_BREAKS.contains(next))
            {
                Some((end, closer)) if closers.contains(&closer) => {
                    self.misquoted(first, &inside[..end], width + end + closer.len_utf8());
                }
                _ => self.push(Unknown, width),
            }
        } else if first.is_alphanumeric() {
            self.word();
        } else {
            self.push(Unknown, width);
        }
    }
}

/// `||` is left as two bars, because only the parser knows whether one belongs to `|productions(…)|`.
fn punctuation(text: &[u8]) -> Option<(SyntaxKind, usize)> {
    Some(match text {
        [b'=', b'=', ..] | [b':', b':', b'=', ..] => return None,
        [b'<', b'=', b'>', ..] => (Iff, 3),
        [b'-', b'>', ..] => (Arrow, 2),
        [b'=', b'>', ..] => (Implies, 2),
        [b'<', b'>', ..] | [b'!', b'=', ..] => (NotEqual, 2),
        [b'<', b'=', ..] => (LessEqual, 2),
        [b'>', b'=', ..] => (GreaterEqual, 2),
        [b'&', b'&', ..] => (AndAnd, 2),
        [b':', b':', ..] => (ColonColon, 2),
        [b'%', ..] => (Percent, 1),
        [b'.', ..] => (Dot, 1),
        [b',', ..] => (Comma, 1),
        [b':', ..] => (Colon, 1),
        [b'?', ..] => (Question, 1),
        [b'|', ..] => (Pipe, 1),
        [b'^', ..] => (Caret, 1),
        [b'(', ..] => (LParen, 1),
        [b')', ..] => (RParen, 1),
        [b'[', ..] => (LBracket, 1),
        [b']', ..] => (RBracket, 1),
        [b'{', ..] => (LBrace, 1),
        [b'}', ..] => (RBrace, 1),
        [b'*', ..] => (Star, 1),
        [b'+', ..] => (Plus, 1),
        [b'-', ..] => (Minus, 1),
        [b'!', ..] => (Bang, 1),
        [b'=', ..] => (Equal, 1),
        [b'<', ..] => (Less, 1),
        [b'>', ..] => (Greater, 1),
        _ => return None,
    })
}
