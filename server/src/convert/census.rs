//! Which instances and labels exist in the prototype's first round, and which rules lead where.

use std::collections::BTreeMap;

use rustc_hash::{FxHashMap, FxHashSet};

use super::Fault;
use super::scope::{Attempt, Scope};
use super::tree::{Kind, Mention, Name, Problem, Reference, Rule};

/// A name and its number of indices.
pub(super) type Family = (Name, usize);

/// How many productions there are at each combination of indices.
type Members = BTreeMap<Family, FxHashMap<Vec<i64>, i64>>;

#[derive(Default)]
pub(super) struct Census {
    instances: Members,
    labels: Members,
    /// The instances that productions name.
    named: BTreeMap<Family, FxHashSet<Vec<i64>>>,
    /// The rules whose productions a statement counts.
    pub(super) counted: FxHashSet<Family>,
    /// The rules that the start or a statement leads to.
    pub(super) used: FxHashSet<Family>,
}

impl Census {
    pub(super) fn take(problem: &Problem, scope: &Scope) -> Result<Census, Fault> {
        let mut census = Census::default();
        for declaration in &problem.declarations {
            if let Kind::Rule(rule) = &declaration.kind {
                census.enter(rule, scope).map_err(|stuck| stuck.at(declaration.place))?;
            }
        }
        census.trace(problem);
        Ok(census)
    }

    fn enter(&mut self, rule: &Rule, scope: &Scope) -> Attempt<()> {
        // Also those behind a guard that never holds, since they will be written.
        rule.references().for_each(|reference| _ = self.named.entry(reference.family()).or_default());
        scope.for_each(&rule.parameters, &mut |scope, indices| {
            let size = self.instances.entry(rule.family()).or_default().entry(indices.to_vec()).or_default();
            rule.candidates.iter().try_for_each(|candidate| {
                scope.for_each(&candidate.binders, &mut |scope, _| {
                    if !scope.holds(&candidate.guard, None)? {
                        return Ok(());
                    }
                    *size += 1;
                    if let Some(label) = &candidate.label {
                        *self
                            .labels
                            .entry(label.family())
                            .or_default()
                            .entry(scope.indices(label)?)
                            .or_default() += 1;
                    }
                    for reference in candidate.term.references() {
                        scope.spend(1)?;
                        self.named.entry(reference.family()).or_default().insert(scope.indices(reference)?);
                    }
                    Ok(())
                })
            })
        })
    }

    fn trace(&mut self, problem: &Problem) {
        let mut labels = FxHashSet::default();
        for mention in problem.declarations.iter().flat_map(|it| it.kind.mentions()) {
            match mention {
                Mention::Label(label) => _ = labels.insert(label.family()),
                Mention::Productions(instance) => _ = self.counted.insert(instance.family()),
                Mention::Variable(_) => {}
            }
        }
        let mut pending: Vec<Family> =
            self.counted.iter().cloned().chain([(problem.start.0.clone(), 0)]).collect();
        pending.iter().for_each(|family| _ = self.named.entry(family.clone()).or_default());
        let mut successors: FxHashMap<Family, Vec<Family>> = FxHashMap::default();
        for rule in problem.rules() {
            successors.entry(rule.family()).or_default().extend(rule.references().map(Reference::family));
            if rule.candidates.iter().flat_map(|it| &it.label).any(|label| labels.contains(&label.family())) {
                pending.push(rule.family());
            }
        }
        while let Some(family) = pending.pop() {
            pending.extend(successors.remove(&family).into_iter().flatten());
            self.used.insert(family);
        }
    }

    /// How many productions a label or an instance has. Of several with one label, the prototype sees one.
    pub(super) fn size(&self, reference: &Reference, indices: Vec<i64>, is_label: bool) -> i64 {
        let members = if is_label { &self.labels } else { &self.instances };
        let size = members.get(&reference.family()).and_then(|it| it.get(&indices)).copied().unwrap_or(0);
        if is_label { size.min(1) } else { size }
    }

    pub(super) fn has_label(&self, label: &Reference) -> bool {
        self.labels.contains_key(&label.family())
    }

    /// The labels that several productions bear.
    pub(super) fn shared_labels(&self) -> impl Iterator<Item = &Name> {
        self.labels
            .iter()
            .filter(|(_, sizes)| sizes.values().any(|&size| size > 1))
            .map(|((name, _), _)| name)
    }

    /// For each rule that is named but lacks instances: whether it has any, and the indices of those that it lacks.
    pub(super) fn gaps(&self) -> impl Iterator<Item = (&Family, bool, Vec<&Vec<i64>>)> {
        let gaps = self.named.iter().map(|(family, named)| {
            let instances = self.instances.get(family);
            let missing =
                named.iter().filter(|indices| instances.is_none_or(|it| !it.contains_key(*indices)));
            (family, instances.is_some(), missing.collect::<Vec<_>>())
        });
        gaps.filter(|(_, is_declared, missing)| !is_declared || !missing.is_empty())
    }
}
