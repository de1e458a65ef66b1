//! Writes a grammar for other tools.

mod abnf;
mod flavour;
mod lark;
mod left_recursion;
mod regex;
mod regular;
mod svg;

use rustc_hash::FxHashSet;

pub use self::flavour::Flavour;
use super::bnf::Bnf;
use super::expr::Expr;
use super::{Grammar, Rule};
use crate::limits::grouped;

/// A notation that a grammar can be written in.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// One anchored regular expression that every [`Flavour`] reads. They share no escape beyond U+00FF, so
    /// such characters stand for themselves, even invisible ones.
    Regex,
    /// A grammar for Lark's Earley parser.
    Lark,
    /// RFC 5234 with RFC 7405's case-sensitive strings, the start rule first. Left recursion is
    /// rewritten, unless that would be too large.
    Abnf,
    /// One `<svg>` element with a railroad diagram per rule.
    Svg,
}

/// Why a grammar cannot be exported.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ExportError {
    /// The named rule is recursive in a way that a regular expression cannot follow.
    #[error("the rule `{0}` nests inside itself, which a regular expression cannot express")]
    Nests(String),
    /// The grammar's language is empty.
    #[error("the grammar accepts no text")]
    AcceptsNothing,
    /// The result would be over a documented limit.
    #[error("the export is larger than the limit of {} parts or {} levels", grouped(MAX_SIZE), MAX_DEPTH)]
    Limit,
}

const MAX_SIZE: usize = 1_000_000;
const MAX_DEPTH: usize = 500;

impl Grammar {
    /// The grammar in another notation, ending in a line break.
    pub fn export(&self, format: Format) -> Result<String, ExportError> {
        Rules::new(self).export(format, None)
    }

    /// As [`Format::Regex`], but with the escapes and anchors of one engine.
    pub fn export_regex(&self, flavour: Flavour) -> Result<String, ExportError> {
        Rules::new(self).export(Format::Regex, Some(flavour))
    }
}

/// A grammar with one expression per rule. None uses a rule that derives no text.
#[derive(Debug, Clone)]
pub(super) struct Rules {
    pub(super) names: Vec<String>,
    pub(super) bodies: Vec<Expr>,
    pub(super) nullable: Vec<bool>,
    pub(super) start: usize,
}

impl Rules {
    pub(super) fn new(grammar: &Grammar) -> Rules {
        let bnf = Bnf::new(grammar);
        let productive = |rule: usize| bnf.rules[rule].shortest.is_some();
        Rules {
            names: grammar.rules.iter().map(Rule::instance_name).collect(),
            bodies: grammar.rules.iter().map(|rule| Expr::lower(&rule.productions, &productive)).collect(),
            nullable: (0..grammar.rules.len()).map(|rule| bnf.is_nullable(rule)).collect(),
            start: grammar.start,
        }
    }

    pub(super) fn export(self, format: Format, flavour: Option<Flavour>) -> Result<String, ExportError> {
        if self.bodies[self.start].is_never() {
            return Err(ExportError::AcceptsNothing);
        }
        if self.bodies.iter().map(Expr::size).sum::<usize>() > MAX_SIZE {
            return Err(ExportError::Limit);
        }
        match format {
            Format::Regex => regex::write(&regular::solve(self)?, flavour),
            Format::Lark => Ok(lark::write(&self)),
            Format::Abnf => Ok(match left_recursion::remove(self.clone()) {
                Ok(rewritten) => abnf::write(&rewritten),
                Err(_) => {
                    abnf::write(&self) + "; Left recursion is kept: without it this would be too large.\r\n"
                }
            }),
            Format::Svg => Ok(svg::write(&self)),
        }
    }

    /// The rules that the start uses: itself, then the others in source order.
    fn in_use(&self) -> Vec<usize> {
        let mut used = vec![self.start];
        let mut seen = FxHashSet::from_iter([self.start]);
        let mut next = 0;
        while let Some(&rule) = used.get(next) {
            self.bodies[rule].for_each_rule(&mut |rule| used.extend(seen.insert(rule).then_some(rule)));
            next += 1;
        }
        used[1..].sort_unstable();
        used
    }

    /// A distinct lower-case name for each rule, its words joined by `joint`, and none of them `reserved`.
    fn identifiers(&self, joint: &str, reserved: &[&str]) -> Vec<String> {
        let mut taken: FxHashSet<String> = reserved.iter().map(|&name| name.to_owned()).collect();
        let identifier = |(position, name): (usize, &String)| {
            let mut identifier = words(name).join(joint);
            while !taken.insert(identifier.clone()) {
                identifier = format!("{identifier}{joint}r{position}");
            }
            identifier
        };
        self.names.iter().enumerate().map(identifier).collect()
    }
}

/// `DayName{-1}` is `day`, `name`, `m1`.
fn words(name: &str) -> Vec<String> {
    let mut spaced = String::new();
    for character in name.chars() {
        if character.is_uppercase() && spaced.ends_with(char::is_lowercase) {
            spaced.push(' ');
        }
        spaced.push(if character == '-' { 'm' } else { character });
    }
    let mut words: Vec<_> = spaced
        .split(|it: char| !it.is_ascii_alphanumeric())
        .filter(|it| !it.is_empty())
        .map(str::to_lowercase)
        .collect();
    // A file's stem, which may start with anything, can lead the name.
    if !words.first().is_some_and(|word| word.starts_with(char::is_alphabetic)) {
        words.insert(0, "rule".to_owned());
    }
    words
}

/// Bounds the rewriting of rules, which can grow them exponentially.
#[derive(Default)]
struct Effort(usize);

impl Effort {
    /// Accounts for `steps` spent on making `expr`.
    fn spend(&mut self, steps: usize, expr: Expr) -> Result<Expr, ExportError> {
        self.0 = self.0.saturating_add(steps);
        let within = self.0 <= 20 * MAX_SIZE && expr.size() <= MAX_SIZE && expr.depth() <= MAX_DEPTH;
        if within { Ok(expr) } else { Err(ExportError::Limit) }
    }
}
