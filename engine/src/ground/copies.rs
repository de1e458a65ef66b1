//! The instances of copies, and whether each is in use.

use std::ops::Range;

use super::instances::Layout;
use super::{Cause, Grounder, Variant};
use crate::limits::{MAX_COPY_INSTANCES, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{Binder, CopyId, NonterminalId, Program, Reference, Rule};
use crate::{Error, Term};

/// The scope of all that is in no copy.
pub(super) const ROOT: usize = 0;

/// The root, or one instance of a copy.
#[derive(Debug, Clone)]
pub(super) struct Scope {
    pub(super) copy: Option<CopyId>,
    pub(super) parent: usize,
    pub(super) depth: usize,
    /// The values of the parameters of the copies around it, and of its own.
    pub(super) indices: Vec<Linear>,
    pub(super) exists: Lit,
    children: Vec<usize>,
}

/// Pairs each declaration, by its position, with each scope that has it, in source order: all of a copy's
/// first instance comes before its second. `copies` says which copy each declaration is in.
pub(super) fn in_order(
    program: &Program,
    scopes: &[Scope],
    copies: &[Option<CopyId>],
) -> Vec<(usize, usize)> {
    let mut pairs = Vec::with_capacity(copies.len());
    let mut pending: Vec<(usize, Range<usize>)> = vec![(ROOT, 0..copies.len())];
    while let Some((scope, mut rest)) = pending.pop() {
        let Scope { copy: own, children, .. } = &scopes[scope];
        // The copy directly in this scope that holds a declaration, if any does.
        let inner = |at: usize| {
            let outwards = std::iter::successors(copies[at], |copy| program.copies[copy.0].parent);
            outwards.take_while(|&copy| Some(copy) != *own).last()
        };
        while let Some(at) = rest.next() {
            let Some(copy) = inner(at) else {
                pairs.push((at, scope));
                continue;
            };
            let end = rest.clone().find(|&later| inner(later) != Some(copy)).unwrap_or(rest.end);
            pending.push((scope, end..rest.end));
            let instances = children.iter().rev().filter(|&&child| scopes[child].copy == Some(copy));
            pending.extend(instances.map(|&child| (child, at..end)));
            break;
        }
    }
    pairs
}

impl<'a> Grounder<'a> {
    pub(super) fn scopes(&mut self) -> Result<Vec<Scope>, Error> {
        let root = Scope {
            copy: None,
            parent: ROOT,
            depth: 0,
            indices: Vec::new(),
            exists: Lit::TRUE,
            children: Vec::new(),
        };
        let (program, mut scopes) = (self.program, vec![root]);
        let declarations = program.rules.len() + program.statements.len() + program.existentials.len();
        for (number, copy) in program.copies.iter().enumerate() {
            self.site = Some(program.nonterminals[copy.alias.index()].site);
            for parent in 0..scopes.len() {
                if scopes[parent].copy == copy.parent {
                    self.enter(&scopes[parent]);
                    let Scope { depth, ref indices, exists, .. } = scopes[parent];
                    let (copy_id, indices, children) = (Some(CopyId(number)), indices.clone(), Vec::new());
                    let outline =
                        Scope { copy: copy_id, parent, depth: depth + 1, indices, exists, children };
                    self.each_scope(&copy.parameters, outline, &mut scopes)?;
                }
            }
        }
        // No scope has more than all declarations.
        self.spend((scopes.len() - 1).saturating_mul(declarations / program.copies.len().max(1)))?;
        Ok(scopes)
    }

    fn each_scope(
        &mut self,
        parameters: &[Binder],
        scope: Scope,
        scopes: &mut Vec<Scope>,
    ) -> Result<(), Error> {
        let Some((binder, rest)) = parameters.split_first() else {
            let number = scopes.len();
            if number > MAX_COPY_INSTANCES {
                let limit = grouped(MAX_COPY_INSTANCES);
                return Err(self.limit(format!("the copies have more than the limit of {limit} instances")));
            }
            scopes[scope.parent].children.push(number);
            scopes.push(scope);
            return Ok(());
        };
        for case in self.values(&binder.range)? {
            self.bind(binder.variable, case.value.clone());
            let exists = self.formula.and([scope.exists, case.exists]);
            let indices = scope.indices.iter().cloned().chain([case.value]).collect();
            self.each_scope(rest, Scope { indices, exists, ..scope.clone() }, scopes)?;
        }
        Ok(())
    }

    /// Gives the parameters of a scope's copies their values.
    pub(super) fn enter(&mut self, scope: &Scope) {
        for (binder, value) in self.program.copy_parameters(scope.copy).zip(&scope.indices) {
            self.bind(binder.variable, value.clone());
        }
    }

    /// If `copy` is the name of one, binds its parameters to `indices` and gives its start symbol.
    pub(super) fn start_of_copy(
        &mut self,
        copy: NonterminalId,
        indices: &[Linear],
    ) -> Option<&'a Reference<NonterminalId>> {
        let name = Some(&self.program.nonterminals[copy.index()]).filter(|it| self.program.is_alias(it))?;
        let rule: &'a Rule = self.heads.of_nonterminal(copy).first()?;
        let [Term::Rule(start)] = &rule.productions[0].terms[..] else { return None };
        for (binder, index) in self.program.copy_parameters(name.copy).zip(indices) {
            self.bind(binder.variable, index.clone());
        }
        Some(start)
    }

    /// Adds to `uses`, per scope, the conditions under which some variants refer into it from outside. What
    /// they refer to through a helper counts too, so `helpers` has all that they can reach.
    pub(super) fn note_uses<'v>(
        &mut self,
        variants: impl Iterator<Item = (usize, &'v Variant)>,
        helpers: Range<usize>,
        layout: &Layout,
        uses: &mut [Vec<Lit>],
    ) {
        let made = std::mem::take(&mut self.helpers.made);
        let first = layout.instances.len() + helpers.start;
        let mut leads_to = vec![Vec::new(); helpers.len()];
        let mut follow = |this: &mut Self,
                          from: usize,
                          reached: Lit,
                          it: &Variant,
                          leads_to: &mut [Vec<Lit>]| {
            let mut visit = |&target: &usize| {
                let scope = layout.instances.get(target).map(|instance| instance.scope);
                if scope == Some(from) {
                    return;
                }
                // An inexact variant may name any of its targets without the others.
                let doubt = if it.exact { Lit::TRUE } else { this.formula.fresh_variable() };
                let condition = this.formula.and([reached, it.condition, doubt]);
                let Some(scope) = scope else { return leads_to[target - first].push(condition) };
                let outwards = std::iter::successors(Some(scope), |&it| Some(this.tables.scopes[it].parent));
                outwards.take_while(|&it| it != from && it != ROOT).for_each(|it| uses[it].push(condition));
            };
            it.terms.iter().for_each(|term| term.for_each_reference(&mut visit));
        };
        variants.for_each(|(scope, variant)| follow(self, scope, Lit::TRUE, variant, &mut leads_to));
        // A helper refers only to earlier ones.
        for (place, helper) in made[helpers].iter().enumerate().rev() {
            let reached = self.formula.or(std::mem::take(&mut leads_to[place]));
            helper.variants.iter().for_each(|it| follow(self, helper.scope, reached, it, &mut leads_to));
        }
        self.helpers.made = made;
    }

    /// States that the existentials of a copy have their lowest values while it is not in use.
    pub(super) fn rest_unused(&mut self, layout: &Layout) -> Result<(), Error> {
        for existential in layout.existentials.iter().filter(|it| it.scope != ROOT) {
            if let Some(lowest) = existential.value.interval().low {
                let rests = self.equal(&existential.value, &Linear::from(lowest))?;
                let fact = self.formula.or([self.in_use[existential.scope], rests]);
                self.add_fact(Cause::Definition, fact);
            }
        }
        Ok(())
    }
}
