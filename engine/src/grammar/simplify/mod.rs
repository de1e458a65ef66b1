//! Rewrites a grammar for people to read, keeping its language.
//!
//! An induced grammar still has the shape of its metagrammar, with a rule for every choice that was made:
//!
//! ```text
//! Time -> Clock Zone.                 Mark{0} -> ":".             Digits{1} -> Digit.
//! Clock -> Fields{1}{0}.              Zone -> "".                 Digits{2} -> Digits{1} Digit.
//! Fields{1}{0} -> Hour Mark{0} Minute.    Hour -> Digits{1} | Digits{2}.    Minute -> Digits{2}.
//! ```
//!
//! | Step | File | In the example |
//! | --- | --- | --- |
//! | Empty and dead rules go | `draft` | `Zone` |
//! | Chains fold into counts | `chains` | `Hour -> Digit^[1, 2]` |
//! | Fixed texts and small alphabets are inlined | `trivial` | `Mark{0}`, `Digit` |
//! | Of two names for one thing, the outer stays | `trivial` | `Time -> Hour ":" Minute` |
//! | While there are many rules, the short ones that are no *field* go | `thin` | |
//! | Indices that tell nothing apart are dropped | `names` | |
//!
//! Which names carry meaning is told by their place alone; see [`Draft::fields`]. Every step only puts a body
//! in place of its name, or applies a law of regular expressions (`fold`), so the language cannot change.
//! Each passes over the grammar a fixed number of times, and copies only what is small.

mod chains;
mod draft;
mod fold;
mod names;
mod plain;
mod print;
#[cfg(test)]
mod tests;
mod thin;
mod trivial;

use std::fmt;

use self::draft::Draft;
use super::export::Rules;
use super::expr::{Expr, Shape};
use super::{ExportError, Flavour, Format, Grammar, Node};
use crate::{Budget, Error};

/// A grammar with few rules, for people to read. It prints as a `.sag` file with the same language.
#[derive(Debug, Clone)]
pub struct Simplified {
    rules: Vec<SimplifiedRule>,
    meaning: Rules,
    /// The members of types that stand as indices.
    members: Vec<String>,
}

/// One rule of a [`Simplified`] grammar.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct SimplifiedRule {
    /// The name with the indices that tell it from others, as in `Year` or `Day{February}`.
    pub name: String,
    /// The position in [`Grammar::rules`] of the rule that it came from, which derives the same texts.
    pub origin: usize,
    /// Its declaration, which may take several lines.
    pub text: String,
}

impl Grammar {
    /// The same language in few rules, in time that is about linear in the grammar's size.
    pub fn simplified(&self) -> Simplified {
        let mut draft = Draft::new(self);
        draft.fold_chains();
        // Inlining brings out further literals, aliases and duplicates.
        for _ in 0..2 {
            draft.inline_literals();
            draft.merge_aliases();
            draft.merge_duplicates();
        }
        draft.merge_aliases();
        draft.inline_selections();
        draft.thin_out();
        // Two families that called each other in turn are one chain by now.
        draft.fold_chains();
        draft.merge_aliases();
        draft.squeeze();
        Simplified::new(&draft)
    }
}

impl Simplified {
    fn new(draft: &Draft) -> Simplified {
        let names = draft.names(&draft.census());
        let mut position = vec![0; draft.bodies.len()];
        names.rules.iter().enumerate().for_each(|(new, &(old, _))| position[old] = new);
        let mut meaning = Rules { names: Vec::new(), bodies: Vec::new(), nullable: Vec::new(), start: 0 };
        let mut rules = Vec::new();
        for (origin, name) in &names.rules {
            let body = draft.bodies[*origin].substitute(&|rule| Some(Expr::rule(position[rule])));
            let text = print::declaration(&name.head, &body, &|rule| &names.rules[rule].1.used);
            rules.push(SimplifiedRule { name: name.used.clone(), origin: *origin, text });
            meaning.names.push(name.used.clone());
            meaning.bodies.push(body);
            meaning.nullable.push(draft.nullable[*origin]);
        }
        Simplified { rules, meaning, members: names.members.into_iter().collect() }
    }

    /// The rules as they are printed. The first is the start.
    pub fn rules(&self) -> &[SimplifiedRule] {
        &self.rules
    }

    /// The position of the rule that is printed with this name.
    pub fn position(&self, name: &str) -> Option<usize> {
        self.rules.iter().position(|rule| rule.name == name)
    }

    /// Like [`Grammar::parse`], with positions in [`Simplified::rules`]. A rule that is one class and repeats
    /// gets no nodes, as it would have one for each character.
    pub fn parse(&self, text: &str, budget: &Budget) -> Result<Option<Vec<Node>>, Error> {
        let bodies = &self.meaning.bodies;
        let mut is_shown = vec![true; bodies.len()];
        let mut pending: Vec<_> = bodies.iter().map(|body| (body, false)).collect();
        while let Some((expr, repeats)) = pending.pop() {
            match expr.shape() {
                Shape::Rule(rule) => is_shown[*rule] &= !(repeats && bodies[*rule].is_character()),
                shape => {
                    let repeats = repeats || expr.repetition().1.most.is_none();
                    pending.extend(shape.parts().iter().map(|part| (part, repeats)));
                }
            }
        }
        let is_shown = |rule: usize| is_shown.get(rule) == Some(&true);
        plain::grammar(bodies, text.len()).parse_showing(text, is_shown, budget)
    }

    /// The grammar in another notation, ending in a line break.
    pub fn export(&self, format: Format) -> Result<String, ExportError> {
        self.meaning.clone().export(format, None)
    }

    /// As [`Format::Regex`], but with the escapes and anchors of one engine.
    pub fn export_regex(&self, flavour: Flavour) -> Result<String, ExportError> {
        self.meaning.clone().export(Format::Regex, Some(flavour))
    }
}

impl fmt::Display for Simplified {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.rules.iter().try_for_each(|rule| writeln!(out, "{}", rule.text))?;
        writeln!(out)?;
        if !self.members.is_empty() {
            writeln!(out, "type Index = {}.", self.members.join(" | "))?;
        }
        writeln!(out, "start {}.", self.rules[0].name)
    }
}
