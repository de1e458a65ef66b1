//! Spells rules out into instances and their productions, before any reference is followed.

use std::rc::Rc;

use super::copies::in_order;
use super::ranges::Value;
use super::tables::{Family, Member, constants};
use super::{Existential, Grounder, Instance, Production, Tables};
use crate::Error;
use crate::limits::{MAX_INSTANCES, MAX_PRODUCTIONS, grouped};
use crate::logic::{Linear, Lit};
use crate::model::{self, IntExpr, Parameter, Rule, VariableId};

/// What is needed to come back to a production and ground its guard and terms.
pub(super) struct Draft<'a> {
    pub(super) written: &'a model::Production,
    /// The parameters and own existentials of its instance.
    pub(super) bindings: Rc<[(VariableId, Linear)]>,
    pub(super) element: Option<Linear>,
}

#[derive(Default)]
pub(super) struct Layout<'a> {
    pub(super) tables: Tables,
    pub(super) instances: Vec<Instance>,
    pub(super) productions: Vec<Production>,
    pub(super) drafts: Vec<Draft<'a>>,
    pub(super) existentials: Vec<Existential>,
    rule_instances: usize,
    /// The scope that is being laid out.
    scope: usize,
}

impl<'a> Grounder<'a> {
    pub(super) fn lay_out(&mut self) -> Result<Layout<'a>, Error> {
        let program = self.program;
        let mut layout = Layout::default();
        layout.tables.nonterminals = vec![Family::default(); program.nonterminals.len()];
        layout.tables.labels = vec![Family::default(); program.labels.len()];
        let scopes = self.scopes()?;
        let copies: Vec<_> =
            program.existentials.iter().map(|it| program.variables[it.variable.index()].copy).collect();
        for (at, scope) in in_order(program, &scopes, &copies) {
            let own = &scopes[scope];
            self.enter(own);
            let existential =
                self.existential(&program.existentials[at], (scope, None), &own.indices, own.exists)?;
            layout.existentials.push(existential);
        }
        let copies: Vec<_> =
            program.rules.iter().map(|it| program.nonterminals[it.nonterminal.index()].copy).collect();
        for (at, scope) in in_order(program, &scopes, &copies) {
            let own = &scopes[scope];
            self.enter(own);
            layout.scope = scope;
            self.each_instance(&program.rules[at], &mut own.indices.clone(), own.exists, &mut layout)?;
        }
        layout.tables.scopes = scopes;
        Ok(layout)
    }

    fn each_instance(
        &mut self,
        rule: &'a Rule,
        indices: &mut Vec<Linear>,
        exists: Lit,
        layout: &mut Layout<'a>,
    ) -> Result<(), Error> {
        self.site = Some(rule.site);
        let Some(parameter) = rule.parameters.get(indices.len()) else {
            return self.instance(rule, indices, exists, layout);
        };
        let values = match parameter {
            Parameter::Constant(value) => {
                vec![Value { value: self.sum([(&Linear::from(*value), 1)])?, exists: Lit::TRUE }]
            }
            Parameter::Variable(binder) => self.values(&binder.range)?,
        };
        for case in values {
            if let Parameter::Variable(binder) = parameter {
                self.bind(binder.variable, case.value.clone());
            }
            indices.push(case.value);
            let exists = self.formula.and([exists, case.exists]);
            self.each_instance(rule, indices, exists, layout)?;
            indices.pop();
        }
        Ok(())
    }

    fn instance(
        &mut self,
        rule: &'a Rule,
        indices: &[Linear],
        exists: Lit,
        layout: &mut Layout<'a>,
    ) -> Result<(), Error> {
        layout.rule_instances += 1;
        if layout.rule_instances > MAX_INSTANCES {
            let limit = grouped(MAX_INSTANCES);
            return Err(self.limit(format!("the rules have more than the limit of {limit} instances")));
        }
        let near = constants(indices);
        let instance = layout.add_instance(rule, indices);
        for binder in &rule.existentials {
            layout.existentials.push(self.existential(
                binder,
                (layout.scope, Some(instance)),
                indices,
                exists,
            )?);
        }
        let parameters = rule.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Constant(_) => None,
            Parameter::Variable(binder) => Some(binder),
        });
        let bound =
            parameters.chain(&rule.existentials).map(|it| (it.variable, self.value_of(it.variable).clone()));
        let bindings: Rc<[_]> = bound.collect();
        for written in &rule.productions {
            self.site = Some(written.site);
            for element in self.elements(written, near.is_some())? {
                let far = near.is_none() || element.as_ref().is_some_and(|it| it.as_constant().is_none());
                let number = layout.productions.len();
                self.check_production_count(number)?;
                let family = &mut layout.tables.nonterminals[rule.nonterminal.index()];
                match &near {
                    Some(_) if far => family.add_far(instance, indices),
                    Some(key) => family.near.add(key.clone(), Member::default()).productions.push(number),
                    None => {}
                }
                let mut exists = exists;
                if let Some((comprehension, value)) = written.comprehension.as_ref().zip(element.clone()) {
                    if comprehension.to == IntExpr::LastNat {
                        let last = self.integer(&comprehension.to)?;
                        let below_bound = self.at_most(&value, &last)?;
                        exists = self.formula.and([exists, below_bound]);
                    }
                    self.bind(comprehension.variable, value);
                }
                let mut production = Production {
                    site: written.site,
                    instance,
                    element: element.as_ref().and_then(Linear::as_constant),
                    optional: written.optional,
                    far,
                    label: None,
                    exists,
                    guard: Lit::TRUE,
                    included: Lit::FALSE,
                    variants: Vec::new(),
                };
                if let Some(label) = &written.label {
                    let indices = self.integers(&label.indices)?;
                    let family = &mut layout.tables.labels[label.target.index()];
                    if let Some(key) = constants(&indices).filter(|_| !far) {
                        let member = family.near.add(key.clone(), Member::default());
                        member.productions.push(number);
                        member.exists.push(exists);
                        production.label = Some((label.target, key));
                    } else {
                        family.add_far(instance, &indices);
                    }
                }
                layout.instances[instance].productions.push(number);
                layout.productions.push(production);
                layout.drafts.push(Draft { written, bindings: bindings.clone(), element });
            }
        }
        Ok(())
    }

    /// One entry per production that `written` stands for in an instance.
    fn elements(&mut self, written: &model::Production, near: bool) -> Result<Vec<Option<Linear>>, Error> {
        self.spend(1)?;
        let Some(comprehension) = &written.comprehension else { return Ok(vec![None]) };
        let (from, to) = (self.integer(&comprehension.from)?, self.integer(&comprehension.to)?);
        let finite = from.interval().low.and(to.interval().high).is_some();
        let values = if near || finite {
            self.clause_values(comprehension, &from, &to)?
        } else {
            vec![self.far_value(from.interval().low)?]
        };
        Ok(values.into_iter().map(Some).collect())
    }

    pub(super) fn check_production_count(&self, count: usize) -> Result<(), Error> {
        if count < MAX_PRODUCTIONS {
            return Ok(());
        }
        Err(self
            .limit(format!("the rules have more than the limit of {} productions", grouped(MAX_PRODUCTIONS))))
    }
}

impl Layout<'_> {
    /// The instance at `indices`, which an earlier rule may have added.
    fn add_instance(&mut self, rule: &Rule, indices: &[Linear]) -> usize {
        let family = &mut self.tables.nonterminals[rule.nonterminal.index()];
        let (fresh, near) = (self.instances.len(), constants(indices));
        let instance = match near.clone() {
            Some(key) => family.near.add(key, Member { instance: fresh, ..Member::default() }).instance,
            None => {
                family.add_far(fresh, indices);
                fresh
            }
        };
        if instance == fresh {
            let indices = near.unwrap_or_default();
            let (nonterminal, scope) = (rule.nonterminal, self.scope);
            self.instances.push(Instance {
                nonterminal,
                indices,
                productions: Vec::new(),
                role: None,
                scope,
            });
        }
        instance
    }
}
