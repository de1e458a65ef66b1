//! A metagrammar of the prototype, without the forms that only abbreviate others.

use std::cmp::Ordering;
use std::rc::Rc;

pub(super) type Name = Rc<str>;

#[derive(Clone, Copy)]
pub(super) struct Place {
    pub(super) file: usize,
    pub(super) offset: usize,
}

pub(super) struct Problem {
    pub(super) imports: Vec<(String, Place)>,
    pub(super) declarations: Vec<Declaration>,
    pub(super) start: (Name, Place),
    pub(super) positives: Vec<String>,
    pub(super) negatives: Vec<String>,
    /// Those after the last declaration.
    pub(super) comments: Vec<String>,
}

pub(super) struct Declaration {
    pub(super) place: Place,
    /// Those before it, in it and on its last line.
    pub(super) comments: Vec<String>,
    pub(super) after_blank_line: bool,
    pub(super) kind: Kind,
}

pub(super) enum Kind {
    Rule(Rule),
    Constraint(Condition),
    Preference(Preference),
    Emit(Emit),
    Symbolic(Binder),
}

pub(super) struct Rule {
    pub(super) name: Name,
    pub(super) parameters: Vec<Binder>,
    pub(super) candidates: Vec<Candidate>,
}

/// One optional production for each value of its binders.
pub(super) struct Candidate {
    pub(super) binders: Vec<Binder>,
    pub(super) guard: Condition,
    pub(super) term: Term,
    pub(super) label: Option<Reference>,
}

pub(super) struct Preference {
    pub(super) binders: Vec<Binder>,
    pub(super) weight: Decimal,
    pub(super) measure: Measure,
    /// How many of some productions are included.
    pub(super) included: Number,
}

/// `digits` / 10 ^ `decimals`
#[derive(Clone, Copy)]
pub(super) struct Decimal {
    pub(super) digits: i64,
    pub(super) decimals: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Measure {
    /// The weight counts once for each.
    Each,
    /// It counts once if all are included.
    Bundle,
    /// It counts `all / (included + 1)` times, rounded down.
    Parsimony,
}

pub(super) struct Emit {
    pub(super) binders: Vec<Binder>,
    pub(super) pieces: Vec<Piece>,
    pub(super) condition: Condition,
}

pub(super) enum Piece {
    Text(String),
    Number(Number),
}

/// A variable and its range, both ends included.
#[derive(Clone)]
pub(super) struct Binder {
    pub(super) variable: Name,
    pub(super) first: Rc<Number>,
    pub(super) last: Rc<Number>,
}

#[derive(Clone)]
pub(super) struct Reference {
    pub(super) name: Name,
    pub(super) indices: Vec<Number>,
}

pub(super) enum Term {
    Text(String),
    Range(char, char),
    Rule(Reference),
    Repeat(Box<Term>),
    Sequence(Vec<Term>),
    Choice(Vec<Term>),
}

#[derive(Clone)]
pub(super) enum Number {
    Constant(i64),
    Variable(Name),
    /// `infty`, with its value in the prototype's first round. It grows for as long as no grammar is found.
    Infinity(i64),
    Add(Box<Number>, Box<Number>),
    Subtract(Box<Number>, Box<Number>),
    If(Box<Condition>, Box<Number>, Box<Number>),
    Sum(Box<Binder>, Box<Number>),
    Productions(Reference),
}

#[derive(Clone)]
pub(super) enum Condition {
    Constant(bool),
    Label(Reference),
    Not(Box<Condition>),
    Compare(Number, Ordering, Number),
    Join(Box<Condition>, Connective, Box<Condition>),
    /// `And` or `Or`, over every value.
    Over(Connective, Box<Binder>, Box<Condition>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Connective {
    And,
    Or,
    Implies,
    Iff,
}

/// Something that an expression names.
#[derive(Clone, Copy)]
pub(super) enum Mention<'a> {
    Variable(&'a Name),
    Label(&'a Reference),
    Productions(&'a Reference),
}

impl Reference {
    /// Names with different numbers of indices have nothing to do with each other.
    pub(super) fn family(&self) -> (Name, usize) {
        (self.name.clone(), self.indices.len())
    }
}

impl Term {
    pub(super) fn references(&self) -> Vec<&Reference> {
        match self {
            Term::Text(_) | Term::Range(..) => Vec::new(),
            Term::Rule(reference) => vec![reference],
            Term::Repeat(term) => term.references(),
            Term::Sequence(terms) | Term::Choice(terms) => terms.iter().flat_map(Term::references).collect(),
        }
    }
}

impl Number {
    /// 1 if the condition holds, or else 0.
    pub(super) fn one_if(condition: Condition) -> Number {
        Number::If(condition.into(), Number::Constant(1).into(), Number::Constant(0).into())
    }

    /// The reverse of [`Number::one_if`].
    pub(super) fn as_condition(&self) -> Option<&Condition> {
        let Number::If(condition, then, otherwise) = self else { return None };
        matches!((&**then, &**otherwise), (Number::Constant(1), Number::Constant(0))).then_some(condition)
    }

    pub(super) fn plus(self, amount: i64) -> Number {
        Number::Add(self.into(), Number::Constant(amount).into())
    }

    /// Leaves out what stands in indices and ranges.
    pub(super) fn mentions(&self) -> Vec<Mention<'_>> {
        match self {
            Number::Constant(_) | Number::Infinity(_) => Vec::new(),
            Number::Variable(name) => vec![Mention::Variable(name)],
            Number::Add(left, right) | Number::Subtract(left, right) => {
                [left.mentions(), right.mentions()].concat()
            }
            Number::If(condition, then, otherwise) => {
                [condition.mentions(), then.mentions(), otherwise.mentions()].concat()
            }
            Number::Sum(_, body) => body.mentions(),
            Number::Productions(reference) => vec![Mention::Productions(reference)],
        }
    }
}

impl Condition {
    pub(super) fn mentions(&self) -> Vec<Mention<'_>> {
        match self {
            Condition::Constant(_) => Vec::new(),
            Condition::Label(reference) => vec![Mention::Label(reference)],
            Condition::Not(inner) | Condition::Over(_, _, inner) => inner.mentions(),
            Condition::Compare(left, _, right) => [left.mentions(), right.mentions()].concat(),
            Condition::Join(left, _, right) => [left.mentions(), right.mentions()].concat(),
        }
    }
}

impl Kind {
    /// What a statement names.
    pub(super) fn mentions(&self) -> Vec<Mention<'_>> {
        match self {
            Kind::Constraint(condition) | Kind::Emit(Emit { condition, .. }) => condition.mentions(),
            Kind::Preference(preference) => preference.included.mentions(),
            Kind::Rule(_) | Kind::Symbolic(_) => Vec::new(),
        }
    }
}

impl Problem {
    pub(super) fn rules(&self) -> impl Iterator<Item = &Rule> {
        self.declarations
            .iter()
            .filter_map(|it| if let Kind::Rule(rule) = &it.kind { Some(rule) } else { None })
    }
}

impl Rule {
    pub(super) fn family(&self) -> (Name, usize) {
        (self.name.clone(), self.parameters.len())
    }

    pub(super) fn references(&self) -> impl Iterator<Item = &Reference> {
        self.candidates.iter().flat_map(|candidate| candidate.term.references())
    }
}
