//! Guesses which of a grammar's alternatives ordinary data takes, from what they are made of.
//!
//! Data is mostly words and numbers, with as few marks around them as will do. So a bare cell is more usual
//! than a quoted or an empty one, and padding or a fixed preamble is usually left out.

use std::ops::Range;

use super::characters::printable;
use crate::grammar::bnf::{Bnf, Symbol};

/// A class with so many letters and digits leaves its text to the writer.
const OPEN_CLASS: usize = 5;

/// How much more often words come without marks or a fixed prefix than with them.
const PLAIN_ODDS: usize = 9;

/// The most that a symbol can say.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Content {
    Marks,
    FixedWords,
    OpenWords,
}

pub(super) struct Habits {
    rules: Vec<Content>,
    classes: Vec<Content>,
    /// Per rule: whether its shortest text has anything but letters and digits.
    needs_marks: Vec<bool>,
    /// Per rule: the positions of its usual productions.
    usual: Vec<Vec<usize>>,
}

impl Habits {
    pub(super) fn new(bnf: &Bnf) -> Habits {
        let mut habits = Habits {
            rules: vec![Content::Marks; bnf.rules.len()],
            classes: bnf.classes.iter().map(|ranges| content_of_class(ranges)).collect(),
            needs_marks: vec![false; bnf.rules.len()],
            usual: Vec::new(),
        };
        let mut users = vec![Vec::new(); bnf.rules.len()];
        for (user, rule) in bnf.rules.iter().enumerate() {
            for (position, symbols) in rule.productions.iter().enumerate() {
                let is_shortest = rule.shortest.is_some_and(|it| it.production == position);
                for &symbol in symbols {
                    if let Symbol::Rule(used) = symbol {
                        users[used as usize].push((user, is_shortest));
                    } else {
                        habits.rules[user] = habits.rules[user].max(habits.content(symbol));
                        habits.needs_marks[user] |= is_shortest && habits.needs_mark(symbol);
                    }
                }
            }
        }
        let mut pending: Vec<usize> = (0..users.len()).collect();
        while let Some(used) = pending.pop() {
            for &(user, is_shortest) in &users[used] {
                let before = (habits.rules[user], habits.needs_marks[user]);
                habits.rules[user] = before.0.max(habits.rules[used]);
                habits.needs_marks[user] |= is_shortest && habits.needs_marks[used];
                pending.extend(((habits.rules[user], habits.needs_marks[user]) != before).then_some(user));
            }
        }
        habits.usual = bnf.rules.iter().map(|rule| habits.most_usual(&rule.productions, bnf)).collect();
        habits
    }

    pub(super) fn productions(&self, rule: u32) -> &[usize] {
        &self.usual[rule as usize]
    }

    pub(super) fn has_words(&self, symbol: Symbol) -> bool {
        self.content(symbol) > Content::Marks
    }

    /// How often `item` repeats: padding not at all, a letter as in a word, and anything larger once or twice.
    pub(super) fn count(&self, item: Symbol, bnf: &Bnf) -> Range<usize> {
        match bnf.shortest_length(&[item]) {
            _ if !self.has_words(item) => 0..1,
            Some(1) if !self.needs_mark(item) => 2..5,
            _ => 1..3,
        }
    }

    fn content(&self, symbol: Symbol) -> Content {
        match symbol {
            Symbol::Char(character) if character.is_alphanumeric() => Content::FixedWords,
            Symbol::Char(_) => Content::Marks,
            Symbol::Class(class) => self.classes[class as usize],
            Symbol::Rule(rule) => self.rules[rule as usize],
        }
    }

    fn needs_mark(&self, symbol: Symbol) -> bool {
        match symbol {
            Symbol::Rule(rule) => self.needs_marks[rule as usize],
            _ => !self.has_words(symbol),
        }
    }

    fn most_usual(&self, productions: &[Vec<Symbol>], bnf: &Bnf) -> Vec<usize> {
        let describe = |symbols: &Vec<Symbol>| {
            let content = symbols.iter().map(|&it| self.content(it)).max().unwrap_or(Content::Marks);
            let has_prefix = symbols.first().is_some_and(|&it| self.content(it) == Content::FixedWords);
            let is_bare = !has_prefix && !symbols.iter().any(|&it| self.needs_mark(it));
            (content, is_bare, bnf.shortest_length(symbols) == Some(0))
        };
        let all: Vec<_> = productions.iter().map(describe).collect();
        let has_bare_words =
            all.iter().any(|&(content, is_bare, _)| content == Content::OpenWords && is_bare);
        // Each entry is one chance of being drawn, and the first tier that has any is taken.
        let chances = |&(content, is_bare, is_empty): &(Content, bool, bool)| match content {
            Content::OpenWords if is_bare => (0, PLAIN_ODDS),
            Content::OpenWords => (0, 1),
            _ if is_empty && !has_bare_words => (0, PLAIN_ODDS),
            Content::FixedWords => (1, 1),
            Content::Marks => (2, 1),
        };
        let best = all.iter().map(|it| chances(it).0).min();
        let usual = all.iter().map(chances).enumerate().filter(|(_, (tier, _))| Some(*tier) == best);
        usual.flat_map(|(position, (_, chances))| std::iter::repeat_n(position, chances)).collect()
    }
}

fn content_of_class(ranges: &[(char, char)]) -> Content {
    let ascii = printable(ranges).into_iter().filter(char::is_ascii_alphanumeric).count();
    let beyond = ranges.iter().filter(|(first, _)| !first.is_ascii());
    let letters =
        beyond.flat_map(|&(first, last)| (first..=last).take(OPEN_CLASS)).filter(|it| it.is_alphanumeric());
    match ascii + letters.take(OPEN_CLASS).count() {
        0 => Content::Marks,
        1..OPEN_CLASS => Content::FixedWords,
        _ => Content::OpenWords,
    }
}
