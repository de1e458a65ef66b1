//! Compiles a grammar into instructions whose choices are ordered, and which mark where roles begin and end.

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::left_recursion;
use crate::grammar::Grammar;
use crate::parse::{Alphabet, CharSet};
use crate::{Error, Term};

/// The position of an instruction.
pub(super) type Point = usize;

/// What a parse records between two characters. A number is the position of a rule in the grammar.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Tag {
    Open(usize),
    /// Opens where the innermost open one did: left recursion learns late what stands around a match.
    Reopen(usize),
    Close,
}

#[derive(Debug)]
pub(super) enum Op {
    Read {
        set: u32,
        next: Point,
    },
    /// The earlier way is the better.
    Fork(Vec<Point>),
    Call {
        rule: usize,
        next: Point,
    },
    Return,
    Mark {
        tag: Tag,
        next: Point,
    },
    /// Starts a left-recursive rule, unless that is already waiting for its first character.
    Enter {
        rule: usize,
        next: Point,
    },
    /// Ends a left-recursive rule, unless its match becomes the beginning of a longer one.
    Grow {
        rule: usize,
        ways: Vec<Growth>,
        next: Point,
    },
}

/// One way from the start of a rule to a use of itself, taken after that use has matched.
#[derive(Debug)]
pub(super) struct Growth {
    pub(super) tags: Vec<Tag>,
    /// Where each call on the way goes on, outermost first.
    pub(super) returns: Vec<Point>,
}

/// A rule's instructions. `entry` leads to `body` and `end` to the return, by way of whatever wraps the rule.
#[derive(Debug, Clone, Copy)]
pub(super) struct Routine {
    pub(super) entry: Point,
    pub(super) body: Point,
    pub(super) end: Point,
    pub(super) has_role: bool,
}

#[derive(Debug)]
pub(super) struct Code {
    pub(super) ops: Vec<Op>,
    pub(super) routines: Vec<Routine>,
    pub(super) start: Point,
    pub(super) alphabet: Alphabet,
}

#[derive(Default)]
struct Compiler {
    ops: Vec<Op>,
    sets: IndexSet<CharSet, FxBuildHasher>,
}

impl Code {
    pub(super) fn new(grammar: &Grammar) -> Result<Code, Error> {
        let mut compiler = Compiler::default();
        let mut routines = Vec::new();
        for (number, rule) in grammar.rules().iter().enumerate() {
            let has_role = rule.role.is_some();
            let mut end = compiler.push(Op::Return);
            if has_role {
                end = compiler.push(Op::Mark { tag: Tag::Close, next: end });
            }
            let ways = rule.productions.iter().map(|terms| compiler.sequence(terms, end)).collect();
            let body = compiler.push(Op::Fork(ways));
            let entry =
                if has_role { compiler.push(Op::Mark { tag: Tag::Open(number), next: body }) } else { body };
            routines.push(Routine { entry, body, end, has_role });
        }
        let Compiler { mut ops, sets } = compiler;
        left_recursion::unwind(&mut ops, &mut routines)?;
        Ok(Code { start: routines[grammar.start()].entry, ops, routines, alphabet: Alphabet::new(sets) })
    }
}

impl Compiler {
    fn push(&mut self, op: Op) -> Point {
        self.ops.push(op);
        self.ops.len() - 1
    }

    fn read(&mut self, set: CharSet, next: Point) -> Point {
        let set = self.sets.insert_full(set).0 as u32;
        self.push(Op::Read { set, next })
    }

    fn sequence(&mut self, terms: &[Term<usize>], next: Point) -> Point {
        terms.iter().rev().fold(next, |next, term| self.term(term, next))
    }

    fn term(&mut self, term: &Term<usize>, next: Point) -> Point {
        match term {
            Term::Text(text) => text.chars().rev().fold(next, |next, it| self.read(vec![(it, it)], next)),
            Term::Class(class) => self.read(class.ranges(), next),
            &Term::Rule(rule) => self.push(Op::Call { rule, next }),
            Term::Group(options) => {
                let ways = options.iter().map(|option| self.sequence(option, next)).collect();
                self.push(Op::Fork(ways))
            }
            Term::Star(inner) | Term::Plus(inner) => {
                let again = self.push(Op::Return);
                let body = self.term(inner, again);
                self.ops[again] = Op::Fork(vec![body, next]);
                if matches!(term, Term::Star(_)) { again } else { body }
            }
        }
    }
}
