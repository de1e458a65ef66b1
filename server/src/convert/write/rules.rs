//! Writes rules, and declares the instances that they name in vain.

use sag_engine::grammar::quoted;

use super::Writer;
use super::binders::{Bound, Extent};
use super::expressions::Phrase;
use crate::convert::scope::{Attempt, Scope};
use crate::convert::tree::{Candidate, Rule, Term};

impl Writer<'_> {
    /// One declaration, or one for each value of the parameters that are spelt out.
    pub(super) fn rule(&self, rule: &Rule, scope: &Scope) -> Attempt<Vec<String>> {
        let family = rule.family();
        let declarations = self.expand(scope, &rule.parameters, &|scope, parameters| {
            scope.spend(rule.name.len())?;
            let indices: String = parameters.iter().map(|it| format!("{{{}}}", it.declared())).collect();
            let mut productions = Vec::new();
            for candidate in &rule.candidates {
                let write =
                    |scope: &Scope, bounds: &[Bound]| self.production(candidate, scope, parameters, bounds);
                productions.extend(self.expand(scope, &candidate.binders, &write)?.into_iter().flatten());
            }
            Ok((self.rules.of(&family) + &indices, productions))
        })?;

        // Files that are merged often repeat a rule. Only a count can tell that it is there once.
        let is_new = |head: &String, production: &String| {
            self.census.counted.contains(&family)
                || self.written.borrow_mut().insert((head.clone(), production.clone()))
        };
        let remark =
            if self.census.used.contains(&family) { "" } else { "/// Nothing leads to this rule.\n" };
        let declare = |(head, mut productions): (String, Vec<String>)| {
            let had_none = productions.is_empty();
            productions.retain(|production| is_new(&head, production));
            (had_none || !productions.is_empty())
                .then(|| format!("{remark}{head} -> {}.", productions.join(" ")))
        };
        Ok(declarations.into_iter().filter_map(declare).collect())
    }

    /// `None` if its guard never holds.
    fn production(
        &self,
        candidate: &Candidate,
        scope: &Scope,
        parameters: &[Bound],
        bounds: &[Bound],
    ) -> Attempt<Option<String>> {
        let open: Vec<&Bound> = bounds.iter().filter(|bound| bound.is_open()).collect();
        if open.len() > 1 {
            let finite = open.iter().find(|bound| matches!(bound.extent, Extent::Between(..)));
            return Err(finite.unwrap_or(&open[0]).stuck());
        }
        let guard = match scope.holds(&candidate.guard, None) {
            Ok(false) => return Ok(None),
            Ok(true) => Phrase::atom(true),
            Err(_) => self.condition(&candidate.guard, scope)?,
        };
        let guard = guard.within(parameters.iter().chain(bounds));
        let mut text = if guard.is_true() { "? ".to_owned() } else { format!("? if ({}) then ", guard.text) };
        text += &self.sequence(&candidate.term, scope)?;
        if let Some(label) = &candidate.label {
            text += &format!(" as {}", self.indexed(self.labels.of(&label.family()), &label.indices, scope)?);
        }
        Ok(Some(match open.first().map(|bound| (&bound.variable, &bound.extent)) {
            Some((variable, Extent::Between(first, last))) => {
                format!("[{text} for {variable} = {first} to {last}]")
            }
            Some((variable, Extent::From(_))) => format!("[{text} for {variable} in nat]"),
            _ => text,
        }))
    }

    fn sequence(&self, term: &Term, scope: &Scope) -> Attempt<String> {
        let character = |character: &char| quoted(&character.to_string());
        scope.spend(1)?;
        Ok(match term {
            Term::Text(text) => scope.spend(text.len()).map(|()| quoted(text))?,
            Term::Range(first, last) => {
                if !last.is_ascii() {
                    self.note("a range beyond ASCII matches one character, not one byte of it".to_owned());
                }
                format!("[{}-{}]", character(first), character(last))
            }
            Term::Rule(instance) => self.instance(instance, scope)?,
            Term::Repeat(inner) if matches!(**inner, Term::Sequence(_)) => {
                format!("({})*", self.sequence(inner, scope)?)
            }
            Term::Repeat(inner) => self.sequence(inner, scope)? + "*",
            Term::Sequence(terms) => self.sequences(terms, scope)?.join(" "),
            Term::Choice(terms) => format!("({})", self.sequences(terms, scope)?.join(" | ")),
        })
    }

    fn sequences(&self, terms: &[Term], scope: &Scope) -> Attempt<Vec<String>> {
        terms.iter().map(|term| self.sequence(term, scope)).collect()
    }

    /// To the prototype a missing instance merely matches nothing. Here it would take away the whole production
    /// that names it, other alternatives and label included, so it is declared with no productions.
    pub(super) fn gaps(&self) -> String {
        let bound = self.bound.get();
        let mut lines = String::new();
        for (family, is_declared, mut missing) in self.census.gaps() {
            // Those move with the bound.
            missing
                .retain(|indices| bound == 0 || !is_declared || indices.iter().all(|&index| index < bound));
            if is_declared && missing.is_empty() {
                continue;
            }
            let parameter = |position: usize| {
                let values = || missing.iter().map(|indices| indices[position]);
                match (values().min().unwrap_or(0), values().max().unwrap_or(0)) {
                    (first, last) if first == last => format!("{{{first}}}"),
                    (0.., last) if bound > 0 && last >= bound - 1 => format!("{{i{position} : nat}}"),
                    (first, last) => format!("{{i{position} : [{first}, {last}]}}"),
                }
            };
            lines += &format!(
                "{}{} -> .\n",
                self.rules.of(family),
                String::from_iter((0..family.1).map(parameter))
            );
        }
        if lines.is_empty() {
            lines
        } else {
            format!("\n// Named above but not defined, so they match nothing.\n{lines}")
        }
    }
}
