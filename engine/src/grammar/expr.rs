//! Regular expressions over characters and rules, which simplify as they are built.

use std::hash::{BuildHasher, Hash, Hasher};
use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::FxBuildHasher;

use super::count::Count;
use super::print::any_case_text;
use crate::{CharClass, Term};

/// Copying longer sequences into each other would let repeated doubling fill the memory before any limit is
/// checked.
const MAX_FLATTENED: usize = 10_000;

/// Cheap to clone, so an expression can stand for far more text than it holds in memory.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Expr(Arc<Measured>);

#[derive(Debug, PartialEq, Eq)]
struct Measured {
    hash: u64,
    size: usize,
    depth: usize,
    has_rules: bool,
    nullable: bool,
    shape: Shape,
}

/// `Never` and `Empty` occur only as a whole expression.
#[derive(Debug, PartialEq, Eq, Hash)]
pub(super) enum Shape {
    Never,
    Empty,
    Text(String),
    /// `i"…"`, of at least two characters.
    AnyCase(String),
    /// Sorted ranges that hold at least two characters.
    Class(Vec<(char, char)>),
    Rule(usize),
    Sequence(Vec<Expr>),
    Choice(Vec<Expr>),
    Optional(Expr),
    Star(Expr),
    Plus(Expr),
    /// A count that none of the three above can say.
    Repeat(Expr, Count),
}

impl Hash for Expr {
    fn hash<H: Hasher>(&self, state: &mut H) {
        self.0.hash.hash(state);
    }
}

impl Shape {
    pub(super) fn parts(&self) -> &[Expr] {
        match self {
            Shape::Sequence(parts) | Shape::Choice(parts) => parts,
            Shape::Optional(inner) | Shape::Star(inner) | Shape::Plus(inner) | Shape::Repeat(inner, _) => {
                std::slice::from_ref(inner)
            }
            _ => &[],
        }
    }
}

impl Expr {
    fn new(shape: Shape) -> Expr {
        let parts = shape.parts();
        let own_size = match &shape {
            Shape::Text(text) | Shape::AnyCase(text) => text.len(),
            Shape::Class(ranges) => ranges.len(),
            _ => 1,
        };
        let nullable = match &shape {
            Shape::Empty | Shape::Optional(_) | Shape::Star(_) => true,
            Shape::Repeat(_, Count { fewest: 0, .. }) => true,
            Shape::Sequence(_) => parts.iter().all(Expr::is_nullable),
            _ => parts.iter().any(Expr::is_nullable),
        };
        Expr(Arc::new(Measured {
            hash: FxBuildHasher.hash_one(&shape),
            size: parts.iter().map(Expr::size).fold(own_size, usize::saturating_add),
            depth: parts.iter().map(|part| part.depth() + 1).max().unwrap_or(0),
            has_rules: matches!(shape, Shape::Rule(_)) || parts.iter().any(Expr::has_rules),
            nullable,
            shape,
        }))
    }

    /// The choice between `productions`, without those that use a rule which is not `productive`.
    pub(super) fn lower(productions: &[Vec<Term<usize>>], productive: &dyn Fn(usize) -> bool) -> Expr {
        let sequence =
            |terms: &Vec<_>| Expr::sequence(terms.iter().map(|it| Expr::lower_term(it, productive)));
        Expr::choice(productions.iter().map(sequence))
    }

    fn lower_term(term: &Term<usize>, productive: &dyn Fn(usize) -> bool) -> Expr {
        match term {
            Term::Text(text) => Expr::text(text),
            Term::Class(class) => Expr::class(class),
            Term::Rule(rule) if productive(*rule) => Expr::rule(*rule),
            Term::Rule(_) => Expr::never(),
            Term::Group(options) => match any_case_text(term).filter(|text| text.chars().nth(1).is_some()) {
                Some(text) if text.to_uppercase() == text.to_lowercase() => Expr::text(&text),
                Some(text) => Expr::new(Shape::AnyCase(text)),
                None => Expr::lower(options, productive),
            },
            Term::Star(inner) => Expr::lower_term(inner, productive).star(),
            Term::Plus(inner) => Expr::lower_term(inner, productive).plus(),
        }
    }

    pub(super) fn never() -> Expr {
        Expr::new(Shape::Never)
    }

    pub(super) fn empty() -> Expr {
        Expr::new(Shape::Empty)
    }

    pub(super) fn rule(rule: usize) -> Expr {
        Expr::new(Shape::Rule(rule))
    }

    pub(super) fn text(text: &str) -> Expr {
        Expr::new(if text.is_empty() { Shape::Empty } else { Shape::Text(text.to_owned()) })
    }

    /// One class for each character of `i"…"`.
    pub(super) fn each_in_any_case(text: &str) -> Vec<Expr> {
        let class = |character: char| Expr::lower_term(&Term::in_any_case(&character.to_string()), &|_| true);
        text.chars().map(class).collect()
    }

    fn class(class: &CharClass) -> Expr {
        let ranges = class.ranges();
        match ranges[..] {
            [] => Expr::never(),
            [(first, last)] if first == last => Expr::new(Shape::Text(first.into())),
            _ => Expr::new(Shape::Class(ranges)),
        }
    }

    pub(super) fn sequence(parts: impl IntoIterator<Item = Expr>) -> Expr {
        let mut flat: Vec<Expr> = Vec::new();
        for part in parts {
            match part.shape() {
                Shape::Never => return part,
                Shape::Empty => {}
                Shape::Sequence(inner) if flat.len() + inner.len() <= MAX_FLATTENED => {
                    flat.extend_from_slice(inner)
                }
                Shape::Star(inner) if flat.last() == Some(inner) => {
                    flat.pop();
                    flat.push(inner.plus());
                }
                _ if flat
                    .last()
                    .is_some_and(|last| matches!(last.shape(), Shape::Star(it) if *it == part)) =>
                {
                    flat.pop();
                    flat.push(part.plus());
                }
                _ => flat.push(part),
            }
        }
        match flat.len() {
            0 => Expr::empty(),
            1 => flat.remove(0),
            _ => Expr::new(Shape::Sequence(flat)),
        }
    }

    /// Single characters and classes merge into one class, where the first of them stood.
    pub(super) fn choice(options: impl IntoIterator<Item = Expr>) -> Expr {
        let mut pending: Vec<_> = options.into_iter().collect();
        pending.reverse();
        let mut flat = IndexSet::with_hasher(FxBuildHasher);
        let (mut optional, mut spans, mut class_at) = (false, Vec::new(), None);
        while let Some(option) = pending.pop() {
            match option.shape() {
                Shape::Never => {}
                Shape::Empty | Shape::Optional(_) | Shape::Choice(_) => {
                    optional |= !matches!(option.shape(), Shape::Choice(_));
                    pending.extend(option.shape().parts().iter().rev().cloned());
                }
                Shape::Class(ranges) => spans.extend(ranges),
                Shape::Text(text) if text.chars().nth(1).is_none() => {
                    spans.extend(text.chars().map(|it| (it, it)))
                }
                _ => _ = flat.insert(option),
            }
            class_at = class_at.or((!spans.is_empty()).then_some(flat.len()));
        }
        let mut flat: Vec<_> = flat.into_iter().collect();
        if let Some(position) = class_at {
            flat.insert(position, Expr::class(&CharClass { negated: false, spans }));
        }
        let choice = match flat.len() {
            0 => Expr::never(),
            1 => flat.remove(0),
            _ => Expr::new(Shape::Choice(flat)),
        };
        if optional { choice.optional() } else { choice }
    }

    pub(super) fn optional(&self) -> Expr {
        match self.shape() {
            _ if self.is_nullable() => self.clone(),
            Shape::Never => Expr::empty(),
            Shape::Plus(inner) => inner.star(),
            _ => Expr::new(Shape::Optional(self.clone())),
        }
    }

    pub(super) fn star(&self) -> Expr {
        match self.shape() {
            Shape::Never | Shape::Empty => Expr::empty(),
            Shape::Optional(inner) | Shape::Star(inner) | Shape::Plus(inner) => inner.star(),
            _ => Expr::new(Shape::Star(self.clone())),
        }
    }

    fn plus(&self) -> Expr {
        match self.shape() {
            _ if self.is_nullable() => self.star(),
            Shape::Never | Shape::Plus(_) => self.clone(),
            _ => Expr::new(Shape::Plus(self.clone())),
        }
    }

    pub(super) fn repeat(&self, count: Count) -> Expr {
        if count.most == Some(0) {
            return Expr::empty();
        }
        let (item, inner) = self.repetition();
        let (item, count) = count.of(inner).map_or((self, count), |all| (item, all));
        match (item.shape(), count.fewest, count.most) {
            (_, 0, Some(1)) => item.optional(),
            (_, 0, None) | (Shape::Never, 0, _) => item.star(),
            (_, 1, None) => item.plus(),
            (_, 1, Some(1)) | (Shape::Never | Shape::Empty, ..) => item.clone(),
            _ => Expr::new(Shape::Repeat(item.clone(), count)),
        }
    }

    /// What it repeats, and how often. Anything else is itself, once.
    pub(super) fn repetition(&self) -> (&Expr, Count) {
        match self.shape() {
            Shape::Optional(item) => (item, Count::MAYBE),
            Shape::Star(item) => (item, Count { fewest: 0, most: None }),
            Shape::Plus(item) => (item, Count { fewest: 1, most: None }),
            Shape::Repeat(item, count) => (item, *count),
            _ => (self, Count::ONCE),
        }
    }

    /// What it has in a row. Anything but a sequence has only itself.
    pub(super) fn in_a_row(&self) -> &[Expr] {
        match self.shape() {
            Shape::Empty => &[],
            Shape::Sequence(parts) => parts,
            _ => std::slice::from_ref(self),
        }
    }

    /// Its alternatives. Anything but a choice has only itself.
    pub(super) fn options(&self) -> &[Expr] {
        match self.shape() {
            Shape::Never => &[],
            Shape::Choice(options) => options,
            _ => std::slice::from_ref(self),
        }
    }

    pub(super) fn as_rule(&self) -> Option<usize> {
        if let Shape::Rule(rule) = self.shape() { Some(*rule) } else { None }
    }

    /// Whether it matches one character, and nothing else.
    pub(super) fn is_character(&self) -> bool {
        match self.shape() {
            Shape::Text(text) => text.chars().nth(1).is_none(),
            shape => matches!(shape, Shape::Class(_)),
        }
    }

    pub(super) fn then(&self, next: &Expr) -> Expr {
        Expr::sequence([self.clone(), next.clone()])
    }

    pub(super) fn or(&self, other: &Expr) -> Expr {
        Expr::choice([self.clone(), other.clone()])
    }

    pub(super) fn shape(&self) -> &Shape {
        &self.0.shape
    }

    /// The number of parts when written out; saturates.
    pub(super) fn size(&self) -> usize {
        self.0.size
    }

    pub(super) fn depth(&self) -> usize {
        self.0.depth
    }

    pub(super) fn has_rules(&self) -> bool {
        self.0.has_rules
    }

    pub(super) fn is_never(&self) -> bool {
        *self.shape() == Shape::Never
    }

    /// Whether it matches the empty text even if no rule does.
    pub(super) fn is_nullable(&self) -> bool {
        self.0.nullable
    }

    pub(super) fn for_each_rule(&self, visit: &mut dyn FnMut(usize)) {
        match self.shape() {
            Shape::Rule(rule) => visit(*rule),
            shape => shape.parts().iter().filter(|it| it.has_rules()).for_each(|it| it.for_each_rule(visit)),
        }
    }

    pub(super) fn uses(&self, rule: usize) -> bool {
        let mut found = false;
        self.for_each_rule(&mut |used| found |= used == rule);
        found
    }

    /// The expression with each rule for which `replace` has an answer replaced by it.
    pub(super) fn substitute(&self, replace: &impl Fn(usize) -> Option<Expr>) -> Expr {
        let parts = self.shape().parts().iter().map(|part| part.substitute(replace));
        match self.shape() {
            _ if !self.has_rules() => self.clone(),
            Shape::Rule(rule) => replace(*rule).unwrap_or_else(|| self.clone()),
            Shape::Choice(_) => Expr::choice(parts),
            Shape::Repeat(inner, count) => inner.substitute(replace).repeat(*count),
            Shape::Optional(inner) => inner.substitute(replace).optional(),
            Shape::Star(inner) => inner.substitute(replace).star(),
            Shape::Plus(inner) => inner.substitute(replace).plus(),
            _ => Expr::sequence(parts),
        }
    }
}
