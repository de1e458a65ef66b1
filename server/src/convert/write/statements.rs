//! Writes preferences and emits.

use sag_engine::grammar::quoted;

use super::Writer;
use super::binders::Bound;
use super::expressions::Phrase;
use crate::convert::scope::{Attempt, Scope};
use crate::convert::tree::{Binder, Condition, Emit, Measure, Mention, Number, Piece, Preference, Reference};

impl Writer<'_> {
    pub(super) fn preference(&self, preference: &Preference, scope: &Scope) -> Attempt<Vec<String>> {
        let Preference { binders, weight, measure, included } = preference;
        let weight = weight.digits * 10_i64.pow(self.decimals - weight.decimals);
        if *measure == Measure::Each {
            return self.for_each_included(weight, included, binders, scope);
        }
        self.needs_sizes.set(true);
        let mut lines = Vec::new();
        scope.for_each(binders, &mut |scope, _| {
            let all = scope.number(
                included,
                Some(&|reference, indices, is_label| self.census.size(reference, indices, is_label)),
            )?;
            let included = self.index(included, scope)?;
            lines.push(match measure {
                Measure::Bundle => format!("prefer {weight} {included} = {all}."),
                _ => format!(
                    "prefer {weight} count (parsimony : [1, {all}]) : parsimony * ({included} + 1) <= {all}."
                ),
            });
            Ok(())
        })?;
        Ok(lines)
    }

    /// One statement for each member of a list.
    fn for_each_included(
        &self,
        weight: i64,
        included: &Number,
        binders: &[Binder],
        scope: &Scope,
    ) -> Attempt<Vec<String>> {
        let part = |included, binders| self.for_each_included(weight, included, binders, scope);
        match (included, included.as_condition()) {
            (Number::Add(first, rest), _) => Ok([part(first, binders)?, part(rest, binders)?].concat()),
            (Number::Sum(binder, body), _) => part(body, &[binders, std::slice::from_ref(binder)].concat()),
            (_, Some(Condition::Label(label))) if !self.census.has_label(label) => {
                Ok(vec![format!("// No production is named {}, so its preference is left out.", label.name)])
            }
            (_, Some(condition)) => self.statement(binders, condition, scope, &|condition, _| {
                Ok(format!("prefer {weight} {}.", condition.text))
            }),
            (_, None) => self.expand(scope, binders, &|scope, bounds| match bounds
                .iter()
                .find(|it| it.floor().is_some())
            {
                Some(bound) => Err(bound.stuck()),
                None => Ok(format!("{}prefer {weight} {}.", foralls(bounds), self.index(included, scope)?)),
            }),
        }
    }

    pub(super) fn emit(&self, emit: &Emit, scope: &Scope) -> Attempt<Vec<String>> {
        self.statement(&emit.binders, &emit.condition, scope, &|condition, scope| {
            let piece = |piece: &Piece| match piece {
                Piece::Text(text) => scope.spend(text.len()).map(|()| quoted(text)),
                Piece::Number(number) => Ok(format!("str({})", self.index(number, scope)?)),
            };
            let text = emit.pieces.iter().map(piece).collect::<Attempt<Vec<_>>>()?.join(" + ");
            Ok(if condition.is_true() {
                format!("emit {text}.")
            } else {
                format!("emit {text} if {}.", condition.text)
            })
        })
    }

    /// A `forall` passes over the values at which a label does not exist, where the prototype takes that label for
    /// false. That comes to the same for a label alone. Otherwise the `forall` must not see its indices.
    fn statement(
        &self,
        binders: &[Binder],
        condition: &Condition,
        scope: &Scope,
        write: &dyn Fn(Phrase, &Scope) -> Attempt<String>,
    ) -> Attempt<Vec<String>> {
        let is_exposed =
            !matches!(condition, Condition::Label(_)) && self.has_missing_label(binders, condition, scope)?;
        self.expand(scope, binders, &|scope, bounds| {
            let is_repeated = bounds.iter().any(Bound::is_open);
            let label = |label: &Reference, scope: &Scope| match label.indices.split_first() {
                Some((first, others)) if is_exposed && is_repeated && self.census.has_label(label) => {
                    let (first, name) = (self.index(first, scope)?, self.labels.of(&label.family()));
                    let label = self.indexed(format!("{name}{{where}}"), others, scope)?;
                    Ok(Phrase::atom(format!("(any (where : [{first}, {first}]) : {label})")))
                }
                _ => self.label(label, scope),
            };
            if let Some(bound) =
                bounds.iter().find(|bound| bound.is_open() && is_exposed && counts_labels(condition))
            {
                return Err(bound.stuck());
            }
            Ok(foralls(bounds)
                + &write(self.condition_with(condition, scope, &label)?.within(bounds), scope)?)
        })
    }

    fn has_missing_label(&self, binders: &[Binder], condition: &Condition, scope: &Scope) -> Attempt<bool> {
        let (mentions, mut found) = (condition.mentions(), false);
        scope.bounded().for_each(binders, &mut |scope, _| {
            found |= mentions.iter().any(|mention| match mention {
                // Indices that need an inner variable are out of a `forall`'s sight.
                Mention::Label(label) if self.census.has_label(label) => {
                    scope.indices(label).is_ok_and(|indices| self.census.size(label, indices, true) == 0)
                }
                _ => false,
            });
            scope.spend(mentions.len())
        })?;
        Ok(found)
    }
}

fn counts_labels(condition: &Condition) -> bool {
    match condition {
        Condition::Constant(_) | Condition::Label(_) => false,
        Condition::Not(inner) | Condition::Over(_, _, inner) => counts_labels(inner),
        Condition::Join(left, _, right) => counts_labels(left) || counts_labels(right),
        Condition::Compare(..) => condition.mentions().iter().any(|it| matches!(it, Mention::Label(_))),
    }
}

fn foralls(bounds: &[Bound]) -> String {
    bounds
        .iter()
        .filter(|bound| bound.is_open())
        .map(|bound| format!("forall ({}) : ", bound.declared()))
        .collect()
}
