//! The variables in force at some place, and the values of the expressions that they decide.

use std::cell::Cell;
use std::rc::Rc;

use super::Fault;
use super::tree::{Binder, Condition, Connective, Name, Number, Place, Reference};

/// A metagrammar that takes more is beyond the limits of `sag` as well.
const MAX_STEPS: usize = 10_000_000;

/// Why something has no value, or cannot be written as it stands.
pub(super) enum Stuck {
    /// It needs the value of the variable that was bound at this [depth](Scope::depth).
    Variable(usize),
    /// It needs a value for `infty`.
    Infinity,
    Fault(String),
}

pub(super) type Attempt<T> = Result<T, Stuck>;

impl Stuck {
    pub(super) fn at(self, place: Place) -> Fault {
        let message = match self {
            Stuck::Fault(message) => message,
            Stuck::Variable(_) | Stuck::Infinity => "this has no equivalent in a .sag file".to_owned(),
        };
        Fault { place, message }
    }
}

/// A global variable, with its first value and the one after its last.
pub(super) type Symbolic = (Name, [i64; 2]);

/// How many productions a label or an instance stands for.
pub(super) type Sizes<'a> = &'a dyn Fn(&Reference, Vec<i64>, bool) -> i64;

#[derive(Clone, Default)]
pub(super) struct Scope {
    /// The innermost last. One without a value is written by its name.
    variables: Vec<(Name, Option<i64>)>,
    pub(super) symbolics: Rc<[Symbolic]>,
    /// Whether `infty` has no value. Otherwise it has that of the prototype's first round.
    pub(super) is_unbounded: bool,
    steps: Rc<Cell<usize>>,
}

impl Scope {
    pub(super) fn depth(&self) -> usize {
        self.variables.len()
    }

    pub(super) fn with(&self, variable: &Name, value: Option<i64>) -> Scope {
        let mut inner = self.clone();
        inner.variables.push((variable.clone(), value));
        inner
    }

    pub(super) fn bounded(&self) -> Scope {
        Scope { is_unbounded: false, ..self.clone() }
    }

    /// The scopes of the two ends of a range, in which a global variable stands for the same end of its own.
    pub(super) fn ends(&self) -> [Scope; 2] {
        [0, 1].map(|end| {
            let mut scope = self.clone();
            scope.variables.extend(self.symbolics.iter().map(|(name, ends)| (name.clone(), Some(ends[end]))));
            scope
        })
    }

    pub(super) fn spend(&self, steps: usize) -> Attempt<()> {
        self.steps.set(self.steps.get().saturating_add(steps));
        match self.steps.get() {
            ..=MAX_STEPS => Ok(()),
            _ => Err(Stuck::Fault(
                "spelling this out takes more than the limit of 10,000,000 steps".to_owned(),
            )),
        }
    }

    /// Each value of a binder, with the scope that has it.
    pub(super) fn values(&self, binder: &Binder) -> Attempt<impl Iterator<Item = (i64, Scope)>> {
        let [lower, upper] = self.ends();
        let (first, last) = (lower.number(&binder.first, None)?, upper.number(&binder.last, None)?);
        let count = usize::try_from(last.saturating_sub(first).saturating_add(1)).unwrap_or(0);
        self.spend(count.saturating_mul(1 + self.depth() + self.symbolics.len()))?;
        Ok((first..=last).map(|value| (value, self.with(&binder.variable, Some(value)))))
    }

    /// Calls `visit` for every combination of values.
    pub(super) fn for_each(
        &self,
        binders: &[Binder],
        visit: &mut dyn FnMut(&Scope, &[i64]) -> Attempt<()>,
    ) -> Attempt<()> {
        let Some((outer, inner)) = binders.split_first() else { return visit(self, &[]) };
        self.values(outer)?.try_for_each(|(value, scope)| {
            scope.for_each(inner, &mut |scope, values| visit(scope, &[&[value], values].concat()))
        })
    }

    pub(super) fn indices(&self, reference: &Reference) -> Attempt<Vec<i64>> {
        reference.indices.iter().map(|index| self.number(index, None)).collect()
    }

    /// With `sizes`, every production that exists counts as included. Without, naming one is a fault.
    pub(super) fn number(&self, number: &Number, sizes: Option<Sizes>) -> Attempt<i64> {
        self.spend(1)?;
        let value = |number| self.number(number, sizes);
        match number {
            Number::Constant(constant) => Ok(*constant),
            Number::Variable(name) => match self.variables.iter().rposition(|(known, _)| known == name) {
                Some(depth) => self.variables[depth].1.ok_or(Stuck::Variable(depth)),
                None => Err(Stuck::Fault(format!("there is no variable `{name}` here"))),
            },
            Number::Infinity(_) if self.is_unbounded => Err(Stuck::Infinity),
            Number::Infinity(first_round) => Ok(*first_round),
            Number::Add(left, right) => Ok(value(left)?.saturating_add(value(right)?)),
            Number::Subtract(left, right) => Ok(value(left)?.saturating_sub(value(right)?)),
            Number::If(condition, then, otherwise) => {
                value(if self.holds(condition, sizes)? { then } else { otherwise })
            }
            Number::Sum(binder, body) => self
                .values(binder)?
                .try_fold(0, |sum, (_, scope)| Ok(scope.number(body, sizes)?.saturating_add(sum))),
            Number::Productions(instance) => self.size(instance, false, sizes),
        }
    }

    pub(super) fn holds(&self, condition: &Condition, sizes: Option<Sizes>) -> Attempt<bool> {
        self.spend(1)?;
        Ok(match condition {
            Condition::Constant(constant) => *constant,
            Condition::Label(label) => self.size(label, true, sizes)? > 0,
            Condition::Not(inner) => !self.holds(inner, sizes)?,
            Condition::Compare(left, ordering, right) => {
                self.number(left, sizes)?.cmp(&self.number(right, sizes)?) == *ordering
            }
            Condition::Join(left, connective, right) => {
                connective.apply(self.holds(left, sizes)?, self.holds(right, sizes)?)
            }
            Condition::Over(connective, binder, body) => {
                self.values(binder)?.try_fold(*connective == Connective::And, |so_far, (_, scope)| {
                    Ok(connective.apply(so_far, scope.holds(body, sizes)?))
                })?
            }
        })
    }

    fn size(&self, reference: &Reference, is_label: bool, sizes: Option<Sizes>) -> Attempt<i64> {
        let misplaced = || {
            Stuck::Fault(format!(
                "a guard, a range or an index cannot depend on the choice of `{}`",
                reference.name
            ))
        };
        Ok(sizes.ok_or_else(misplaced)?(reference, self.indices(reference)?, is_label))
    }
}

impl Connective {
    fn apply(self, left: bool, right: bool) -> bool {
        match self {
            Connective::And => left && right,
            Connective::Or => left || right,
            Connective::Implies => !left || right,
            Connective::Iff => left == right,
        }
    }
}
