//! Reads an `.ex` file.
//!
//! The prototype declares no precedence, so every operator takes all that follows it: `a b | c` is `a (b | c)`,
//! `not A & B` is `not (A & B)`, and `i - 1 + j` is `i - (1 + j)`.

mod expressions;
mod rules;
mod statements;

use super::Fault;
use super::lexer::{self, Class, Token};
use super::tree::{Declaration, Kind, Place, Problem};

/// Everything that follows works on the tree by recursion. A chain of operators nests too.
const MAX_DEPTH: usize = 500;

type Parsed<T> = Result<T, Fault>;

struct Parser<'a> {
    tokens: Vec<Token<'a>>,
    next: usize,
    file: usize,
    depth: usize,
}

pub(super) fn parse(text: &str, file: usize) -> Parsed<Problem> {
    Parser { tokens: lexer::tokens(text, file)?, next: 0, file, depth: 0 }.problem()
}

impl<'a> Parser<'a> {
    fn problem(&mut self) -> Parsed<Problem> {
        let (mut imports, mut declarations) = (Vec::new(), Vec::new());
        while self.eat("import") {
            let place = self.place();
            imports.push((self.string()?, place));
        }
        let mut first = 0;
        while !self.at("start") {
            let (place, after_blank_line) = (self.place(), self.token().after_blank_line);
            let kind = self.declaration()?;
            self.expect(".")?;
            let comments = self.comments(std::mem::replace(&mut first, self.next));
            declarations.push(Declaration { place, comments, after_blank_line, kind });
        }
        let place = self.place();
        self.expect("start")?;
        let start = (self.take(Class::Name, "the name of a rule")?.into(), place);
        let (positives, negatives) =
            (self.examples("positive_examples")?, self.examples("negative_examples")?);
        self.take(Class::End, "examples or the end of the file")?;
        Ok(Problem { imports, declarations, start, positives, negatives, comments: self.comments(first) })
    }

    fn declaration(&mut self) -> Parsed<Kind> {
        if self.token().class == Class::Name {
            self.rule().map(Kind::Rule)
        } else if self.eat("constraint") {
            self.condition().map(Kind::Constraint)
        } else if self.eat("preference") {
            self.preference().map(Kind::Preference)
        } else if self.eat("emit") {
            self.emit().map(Kind::Emit)
        } else if self.eat("symbolic") {
            self.binding().map(Kind::Symbolic)
        } else {
            Err(self.unexpected("a rule, `constraint`, `preference`, `emit`, `symbolic` or `start`"))
        }
    }

    fn examples(&mut self, keyword: &str) -> Parsed<Vec<String>> {
        let mut examples = Vec::new();
        if self.eat(keyword) {
            self.expect("{")?;
            while !self.eat("}") {
                if !examples.is_empty() {
                    self.expect(",")?;
                }
                examples.push(if self.eat(".") { String::new() } else { lexer::unescaped(&self.string()?) });
            }
        }
        Ok(examples)
    }

    /// Those of the tokens taken from `first` on.
    fn comments(&self, first: usize) -> Vec<String> {
        let comments = self.tokens[first..self.next].iter().flat_map(|token| &token.comments);
        comments
            .flat_map(|it| it.split(['\n', '\r']))
            .filter(|it| !it.is_empty())
            .map(str::to_owned)
            .collect()
    }

    fn token(&self) -> &Token<'a> {
        &self.tokens[self.next]
    }

    fn place(&self) -> Place {
        Place { file: self.file, offset: self.token().offset }
    }

    /// Whether these keywords or symbols come next.
    fn at_all(&self, texts: &[&str]) -> bool {
        self.tokens[self.next..].iter().map(|token| &token.text).take(texts.len()).eq(texts)
    }

    fn at(&self, text: &str) -> bool {
        self.at_all(&[text])
    }

    fn eat_all(&mut self, texts: &[&str]) -> bool {
        let found = self.at_all(texts);
        self.next += if found { texts.len() } else { 0 };
        found
    }

    fn eat(&mut self, text: &str) -> bool {
        self.eat_all(&[text])
    }

    fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    fn take(&mut self, class: Class, description: &str) -> Parsed<&'a str> {
        if self.token().class != class {
            return Err(self.unexpected(description));
        }
        self.next += 1;
        Ok(self.tokens[self.next - 1].text)
    }

    /// With its escapes as written.
    fn string(&mut self) -> Parsed<String> {
        self.take(Class::String, "a string").map(lexer::inside)
    }

    fn integer(&mut self) -> Parsed<i64> {
        let too_large = self.fault(format!("this number is larger than the limit of {}", i32::MAX));
        self.take(Class::Integer, "a number")?.parse::<i32>().map(i64::from).map_err(|_| too_large)
    }

    fn enclosed<T>(&mut self, ends: [&str; 2], inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        self.expect(ends[0])?;
        let result = self.nested(inner)?;
        self.expect(ends[1]).map(|()| result)
    }

    /// Levels that `inner` [deepens](Parser::deepen) by end with it.
    fn nested<T>(&mut self, inner: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        let depth = self.depth;
        let result = self.deepen().and_then(|()| inner(self));
        self.depth = depth;
        result
    }

    fn deepen(&mut self) -> Parsed<()> {
        self.depth += 1;
        match self.depth {
            ..=MAX_DEPTH => Ok(()),
            _ => Err(self.fault(format!("this is nested deeper than the limit of {MAX_DEPTH} levels"))),
        }
    }

    fn unexpected(&self, wanted: &str) -> Fault {
        let found = match self.token().class {
            Class::End => "the file ends".to_owned(),
            Class::String => "found a string".to_owned(),
            _ => format!("found `{}`", self.token().text),
        };
        self.fault(format!("expected {wanted}, but {found}"))
    }

    fn fault(&self, message: String) -> Fault {
        Fault { place: self.place(), message }
    }
}
