//! Writes conditions and numbers, with the parentheses that keep the prototype's grouping.

use std::cmp::Ordering;

use super::binders::Bound;
use super::{Writer, names};
use crate::convert::scope::{Attempt, Scope, Stuck};
use crate::convert::tree::{Condition, Connective, Mention, Number, Reference};

/// A written condition.
#[derive(Clone)]
pub(super) struct Phrase {
    pub(super) text: String,
    shape: Shape,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Shape {
    Atom,
    /// A comparison or a negation, which binds tighter than any connective.
    Tight,
    Joined(Connective),
    Quantified,
}

impl Phrase {
    pub(super) fn atom(text: impl ToString) -> Phrase {
        Phrase { text: text.to_string(), shape: Shape::Atom }
    }

    pub(super) fn is_true(&self) -> bool {
        self.text == "true"
    }

    /// Mixed connectives get parentheses even where `.sag` would need none, for readers who know the prototype.
    pub(super) fn joined(connective: Connective, mut parts: Vec<Phrase>) -> Phrase {
        let (sign, is_associative) = match connective {
            Connective::And => (" && ", true),
            Connective::Or => (" || ", true),
            Connective::Implies => (" => ", false),
            Connective::Iff => (" <=> ", false),
        };
        parts.retain(|part| connective != Connective::And || !part.is_true());
        if parts.len() <= 1 {
            return parts.pop().unwrap_or_else(|| Phrase::atom(connective == Connective::And));
        }
        let operand = |Phrase { text, shape }| match shape {
            Shape::Atom | Shape::Tight => text,
            Shape::Joined(inner) if inner == connective && is_associative => text,
            _ => format!("({text})"),
        };
        Phrase {
            text: parts.into_iter().map(operand).collect::<Vec<_>>().join(sign),
            shape: Shape::Joined(connective),
        }
    }

    /// This, for the values that the `bounds` really have.
    pub(super) fn within<'a>(self, bounds: impl IntoIterator<Item = &'a Bound>) -> Phrase {
        let floors = bounds.into_iter().filter_map(Bound::floor).map(Phrase::tight);
        Phrase::joined(Connective::And, floors.chain([self]).collect())
    }

    fn tight(text: String) -> Phrase {
        Phrase { text, shape: Shape::Tight }
    }
}

/// A written number: some terms, each with whether it is subtracted, and a constant.
#[derive(Default)]
pub(super) struct Total {
    terms: Vec<(bool, String)>,
    constant: i64,
}

impl Total {
    fn term(text: String) -> Total {
        Total { terms: vec![(false, text)], constant: 0 }
    }

    fn add(mut self, other: Total) -> Total {
        self.terms.extend(other.terms);
        Total { constant: self.constant.saturating_add(other.constant), ..self }
    }

    fn negated(self) -> Total {
        let terms = self.terms.into_iter().map(|(is_subtracted, text)| (!is_subtracted, text)).collect();
        Total { terms, constant: self.constant.saturating_neg() }
    }

    pub(super) fn text(mut self) -> String {
        if self.constant != 0 || self.terms.is_empty() {
            // `9 - i` reads better than `-i + 9`.
            let at = if matches!(self.terms[..], [(true, _), ..]) && self.constant > 0 {
                0
            } else {
                self.terms.len()
            };
            self.terms.insert(at, (self.constant < 0, self.constant.unsigned_abs().to_string()));
        }
        let signed = |(position, (is_subtracted, text)): (usize, &(bool, String))| {
            let signs = if position == 0 { ["", "-"] } else { [" + ", " - "] };
            format!("{}{text}", signs[usize::from(*is_subtracted)])
        };
        self.terms.iter().enumerate().map(signed).collect()
    }
}

impl Writer<'_> {
    pub(super) fn condition(&self, condition: &Condition, scope: &Scope) -> Attempt<Phrase> {
        self.condition_with(condition, scope, &|label, scope| self.label(label, scope))
    }

    /// `label` writes the labels that stand outside of any count.
    pub(super) fn condition_with(
        &self,
        condition: &Condition,
        scope: &Scope,
        label: &dyn Fn(&Reference, &Scope) -> Attempt<Phrase>,
    ) -> Attempt<Phrase> {
        scope.spend(1)?;
        let inner = |condition| self.condition_with(condition, scope, label);
        Ok(match condition {
            Condition::Constant(constant) => Phrase::atom(constant),
            Condition::Label(reference) => label(reference, scope)?,
            Condition::Not(operand) => Phrase::tight(match inner(operand)? {
                Phrase { text, shape: Shape::Atom } => format!("!{text}"),
                Phrase { text, .. } => format!("!({text})"),
            }),
            Condition::Compare(left, ordering, right) => {
                let sign = match ordering {
                    Ordering::Less => "<",
                    Ordering::Equal => "=",
                    Ordering::Greater => ">",
                };
                Phrase::tight(format!("{} {sign} {}", self.index(left, scope)?, self.index(right, scope)?))
            }
            Condition::Join(left, connective, right) => {
                Phrase::joined(*connective, vec![inner(left)?, inner(right)?])
            }
            Condition::Over(connective, binder, body) => {
                let quantified = |scope: &Scope, bounds: &[Bound]| {
                    let (bound, body) = (&bounds[0], self.condition_with(body, scope, label)?);
                    let (word, body) = match (connective, bound.floor()) {
                        _ if !bound.is_open() => return Ok(body),
                        (Connective::Or, _) => ("any", body.within(bounds)),
                        (_, Some(floor)) => {
                            ("all", Phrase::joined(Connective::Implies, vec![Phrase::tight(floor), body]))
                        }
                        (_, None) => ("all", body),
                    };
                    Ok(Phrase {
                        text: format!("{word} ({}) : {}", bound.declared(), body.text),
                        shape: Shape::Quantified,
                    })
                };
                Phrase::joined(*connective, self.expand(scope, std::slice::from_ref(binder), &quantified)?)
            }
        })
    }

    /// One that no production bears is false.
    pub(super) fn label(&self, label: &Reference, scope: &Scope) -> Attempt<Phrase> {
        if !self.census.has_label(label) {
            self.note(format!("no production is named `{}`, so it counts as false", label.name));
            return Ok(Phrase::atom(false));
        }
        self.indexed(self.labels.of(&label.family()), &label.indices, scope).map(Phrase::atom)
    }

    pub(super) fn instance(&self, instance: &Reference, scope: &Scope) -> Attempt<String> {
        self.indexed(self.rules.of(&instance.family()), &instance.indices, scope)
    }

    pub(super) fn indexed(&self, name: String, indices: &[Number], scope: &Scope) -> Attempt<String> {
        scope.spend(name.len())?;
        indices.iter().try_fold(name, |text, index| Ok(format!("{text}{{{}}}", self.index(index, scope)?)))
    }

    pub(super) fn index(&self, number: &Number, scope: &Scope) -> Attempt<String> {
        self.number(number, scope).map(Total::text)
    }

    fn number(&self, number: &Number, scope: &Scope) -> Attempt<Total> {
        scope.spend(1)?;
        let is_chosen = || number.mentions().iter().any(|it| !matches!(it, Mention::Variable(_)));
        let constant = || scope.number(number, None).map(|constant| Total { terms: Vec::new(), constant });
        match number {
            Number::Variable(name) => match constant() {
                Err(Stuck::Variable(_)) => {
                    scope.spend(name.len()).map(|()| Total::term(names::variable(name)))
                }
                known => known,
            },
            Number::Add(left, right) => Ok(self.number(left, scope)?.add(self.number(right, scope)?)),
            Number::Subtract(left, right) => {
                Ok(self.number(left, scope)?.add(self.number(right, scope)?.negated()))
            }
            Number::Productions(instance) => {
                Ok(Total::term(format!("|productions({})|", self.instance(instance, scope)?)))
            }
            Number::Sum(binder, body) if is_chosen() => {
                let counted = |scope: &Scope, bounds: &[Bound]| match (&bounds[0], body.as_condition()) {
                    (bound, _) if !bound.is_open() => self.number(body, scope),
                    (bound, Some(condition)) => {
                        Ok(count(&bound.declared(), self.condition(condition, scope)?.within(bounds)))
                    }
                    (bound, None) => Err(bound.stuck()),
                };
                let parts = self.expand(scope, std::slice::from_ref(binder), &counted)?;
                Ok(parts.into_iter().fold(Total::default(), Total::add))
            }
            Number::If(..) if is_chosen() => match number.as_condition() {
                Some(condition) => Ok(count("_once : [0, 0]", self.condition(condition, scope)?)),
                None => Err(Stuck::Fault(
                    "an `if` that depends on a choice must end in `then 1 else 0`".to_owned(),
                )),
            },
            Number::Constant(_) | Number::Infinity(_) | Number::Sum(..) | Number::If(..) => constant(),
        }
    }
}

fn count(binder: &str, condition: Phrase) -> Total {
    Total::term(format!("(count ({binder}) : {})", condition.text))
}
