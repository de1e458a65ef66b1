//! Finds productions that their rule already has.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};

use super::{Diagnostic, Tables};
use crate::model::{NonterminalId, Production, Program, Reference, Rule, Site};
use crate::{Code, Hint, Term};

/// The warnings for the root.
pub(super) fn find(program: &Program, tables: &Tables) -> Vec<Diagnostic> {
    let mut sketched = Vec::new();
    for rule in program.rules.iter().filter(|rule| tables.root_range(rule.site).is_some()) {
        let plain = rule.productions.iter().filter(|production| production.comprehension.is_none());
        sketched.extend(plain.map(|production| (sketch(rule, production), rule, production)));
    }
    sketched.sort_unstable_by_key(|&(sketch, _, production)| (sketch, production.site));

    let mut warnings = Vec::new();
    for similar in sketched.chunk_by(|left, right| left.0 == right.0).filter(|similar| similar.len() > 1) {
        let mut seen = FxHashMap::default();
        for &(_, rule, production) in similar {
            let first: &Production =
                seen.entry((list(rule), likeness(production, tables))).or_insert(production);
            if first.site != production.site {
                let span = tables.span(production.site);
                // Removing the mandatory one of the two would make the text optional.
                let hint = (production.optional || !first.optional).then_some(Hint::Remove(span.range));
                let name = &program.nonterminals[rule.nonterminal.index()].text;
                let message = format!("`{name}` already has this production");
                let warning = Diagnostic::new(Code::DuplicateProduction, span, message);
                warnings.push(Diagnostic {
                    hint,
                    ..warning.with_related(tables.span(first.site), "the first one")
                });
            }
        }
    }
    warnings
}

/// Rules without variables add up to one list of productions; others are compared one by one.
fn list(rule: &Rule) -> (NonterminalId, Option<Site>) {
    (rule.nonterminal, (!rule.parameters.is_empty() || !rule.existentials.is_empty()).then_some(rule.site))
}

/// A hash that duplicates share, and that takes no copying, unlike their [`likeness`].
fn sketch(rule: &Rule, production: &Production) -> u64 {
    let mut hasher = FxHasher::default();
    list(rule).hash(&mut hasher);
    for term in &production.terms {
        match term {
            Term::Text(_) | Term::Class(_) => term.hash(&mut hasher),
            _ => term.for_each_reference(&mut |used| used.target.hash(&mut hasher)),
        }
    }
    hasher.finish()
}

/// All that can tell two productions apart, without their sites.
fn likeness(production: &Production, tables: &Tables) -> impl Hash + Eq + use<> {
    let plain =
        |term: &Term<_>| term.map(&mut |used: &Reference<_>| Term::Rule((used.target, used.indices.clone())));
    let guard = production.guard.as_ref().map(|guard| {
        let written = &tables.root().source.text()[tables.sites[guard.site.index()].1];
        written.split_whitespace().collect::<Vec<_>>().join(" ")
    });
    let label = production.label.as_ref().map(|label| (label.target, label.indices.clone()));
    (production.terms.iter().map(plain).collect::<Vec<_>>(), guard, label)
}
