//! Finds productions that their rule already has.

use std::hash::{Hash, Hasher};

use rustc_hash::{FxHashMap, FxHasher};
use sag_syntax::{SyntaxKind, SyntaxNode};

use super::{Diagnostic, Tables};
use crate::model::{NonterminalId, Production, Program, Reference, Rule, Site};
use crate::{Code, Hint, Term};

/// The warnings for the root.
pub(super) fn find(program: &Program, tables: &Tables) -> Vec<Diagnostic> {
    let mut sketched = Vec::new();
    for rule in program.rules.iter().filter(|rule| tables.root_range(rule.site).is_some()) {
        let plain = rule.productions.iter().filter(|production| production.comprehension.is_none());
        sketched.extend(plain.map(|production| (sketch(program, rule, production), rule, production)));
    }
    sketched.sort_unstable_by_key(|&(sketch, _, production)| (sketch, production.site));

    let mut warnings = Vec::new();
    for similar in sketched.chunk_by(|left, right| left.0 == right.0).filter(|similar| similar.len() > 1) {
        let mut seen = FxHashMap::default();
        for &(_, rule, production) in similar {
            let first: &Production =
                seen.entry((list(rule), likeness(program, production, tables))).or_insert(production);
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
fn sketch(program: &Program, rule: &Rule, production: &Production) -> u64 {
    let mut hasher = FxHasher::default();
    list(rule).hash(&mut hasher);
    for term in &production.terms {
        match term {
            Term::Text(_) | Term::Class(_) => term.hash(&mut hasher),
            _ => term.for_each_reference(&mut |used| written_rule(program, used).hash(&mut hasher)),
        }
    }
    hasher.finish()
}

/// The rule that a reference names, unless it stands for a construct, each of which has a name of its own.
fn written_rule(program: &Program, reference: &Reference<NonterminalId>) -> Option<NonterminalId> {
    Some(reference.target).filter(|target| !program.nonterminals[target.index()].synthetic)
}

/// All that can tell two productions apart, without their sites. Guards and constructs count as they are written.
fn likeness(program: &Program, production: &Production, tables: &Tables) -> impl Hash + Eq + use<> {
    let mut has_construct = false;
    let mut plain = |used: &Reference<_>| {
        let rule = written_rule(program, used);
        has_construct |= rule.is_none();
        Term::Rule((rule, used.indices.clone()))
    };
    let terms: Vec<_> = production.terms.iter().map(|term| term.map(&mut plain)).collect();
    let tree = tables.root().source.parse().syntax();
    let parts = {
        let mut around = tree.covering_element(tables.sites[production.site.index()].1).ancestors();
        around.find(|it| it.kind() == SyntaxKind::Production).into_iter().flat_map(|it| it.children())
    };
    let is_compared = |part: &SyntaxNode| match part.kind() {
        SyntaxKind::Guard => true,
        SyntaxKind::Label => false,
        _ => has_construct,
    };
    let tokens = parts
        .filter(is_compared)
        .flat_map(|part| part.descendants_with_tokens().filter_map(|it| it.into_token()));
    let written: Vec<_> = tokens.filter(|it| !it.kind().is_trivia()).map(|it| it.text().to_owned()).collect();
    (terms, written, production.label.as_ref().map(|label| (label.target, label.indices.clone())))
}
