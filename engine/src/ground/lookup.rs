//! What references mean: the truth of labels, counts of productions, and whether either exists.

use super::tables::{Family, constants};
use super::{Cause, Certainty, Grounder, Horizon, Part, visit_program};
use crate::Error;
use crate::logic::{Linear, Lit};
use crate::model::{Binder, IntExpr, LabelId, NonterminalId, Parameter, Reference, Site};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Subject {
    Label(LabelId),
    Count(NonterminalId),
}

impl Grounder<'_> {
    pub(super) fn label(&mut self, reference: &Reference<LabelId>) -> Result<Lit, Error> {
        let indices = self.integers(&reference.indices)?;
        let value = self.look_up(Subject::Label(reference.target), indices)?;
        Ok(!self.formula.is_at_most_zero(&value))
    }

    pub(super) fn production_count(&mut self, reference: &Reference<NonterminalId>) -> Result<Linear, Error> {
        let indices = self.integers(&reference.indices)?;
        match self.start_of_copy(reference.target, &indices) {
            Some(start) => self.production_count(start),
            None => self.look_up(Subject::Count(reference.target), indices),
        }
    }

    fn look_up(&mut self, subject: Subject, indices: Vec<Linear>) -> Result<Linear, Error> {
        let key = (subject, indices);
        if let Some(known) = self.known.get(&key).cloned() {
            self.spend(known.term_count())?;
            return Ok(known);
        }
        let tables = self.tables.clone();
        let (family, name) = match subject {
            Subject::Label(label) => (&tables.labels[label.index()], &self.program.labels[label.index()]),
            Subject::Count(id) => (&tables.nonterminals[id.index()], &self.program.nonterminals[id.index()]),
        };
        let mut bits = Vec::new();
        for (values, member) in family.near.matches(&key.1) {
            let named = self.all_equal(&key.1, values)?;
            self.spend(member.productions.len())?;
            for &production in &member.productions {
                let included =
                    *self.included[production].get_or_insert_with(|| self.formula.fresh_variable());
                bits.push(self.formula.and([named, included]));
            }
        }
        let open = if name.damaged { Lit::TRUE } else { self.is_far(family, &key.1)? };
        if open != Lit::FALSE {
            self.far_indices.extend(key.1.iter().cloned());
        }
        let value = match subject {
            Subject::Label(_) => {
                bits.push(self.unknown_when(open));
                Linear::count([self.formula.or(bits)])
            }
            Subject::Count(nonterminal) => {
                let rest = self.far_count(nonterminal, open)?;
                self.sum([(&Linear::count(bits), 1), (&rest, 1)])?
            }
        };
        self.known.insert(key, value.clone());
        Ok(value)
    }

    fn unknown_when(&mut self, open: Lit) -> Lit {
        if open == Lit::FALSE {
            return open;
        }
        let unknown = self.formula.fresh_variable();
        self.formula.and([open, unknown])
    }

    /// How many productions that were not spelt out an instance includes: none unless `open` holds.
    fn far_count(&mut self, nonterminal: NonterminalId, open: Lit) -> Result<Linear, Error> {
        if open == Lit::FALSE {
            return Ok(Linear::default());
        }
        let count = self.formula.natural_from(0);
        let none = self.formula.is_at_most_zero(&count);
        let definition = self.formula.or([open, none]);
        self.add_fact(Cause::Definition, definition);
        let rules = self.heads.of_nonterminal(nonterminal).iter();
        let written: Vec<_> = rules.flat_map(|&rule| &rule.productions).collect();
        if !self.program.nonterminals[nonterminal.index()].damaged
            && written.iter().all(|it| it.comprehension.is_none())
        {
            let capped = self.at_most(&count, &Linear::from(written.len() as i64))?;
            self.add_fact(Cause::Definition, capped);
        }
        Ok(count)
    }

    pub(super) fn all_equal(&mut self, indices: &[Linear], values: &[i64]) -> Result<Lit, Error> {
        let each = indices.iter().zip(values).map(|(index, &value)| self.equal(index, &Linear::from(value)));
        let each: Vec<Lit> = each.collect::<Result<_, _>>()?;
        Ok(self.formula.and(each))
    }

    fn is_far(&mut self, family: &Family, indices: &[Linear]) -> Result<Lit, Error> {
        let mut members = Vec::new();
        for far in family.far_matches(indices) {
            let mut within = Vec::new();
            for (interval, index) in far.indices.iter().zip(indices) {
                let end = |end: Option<i64>| end.map_or_else(|| index.clone(), Linear::from);
                within.push(self.between(&end(interval.low), index, &end(interval.high))?);
            }
            members.push(self.formula.and(within));
        }
        self.spend(family.far.len())?;
        Ok(self.formula.or(members))
    }

    pub(super) fn instance_exists(
        &mut self,
        nonterminal: NonterminalId,
        indices: &[Linear],
    ) -> Result<Lit, Error> {
        if self.program.nonterminals[nonterminal.index()].damaged {
            return Ok(self.formula.fresh_variable());
        }
        if let Some(key) =
            constants(indices).filter(|key| key.is_empty() || matches!(self.horizon, Horizon::Bound(_)))
        {
            return Ok(Lit::constant(self.tables.nonterminals[nonterminal.index()].near.get(&key).is_some()));
        }
        let rules = self.heads.of_nonterminal(nonterminal).to_vec();
        self.spend(rules.len())?;
        let covers: Vec<Lit> =
            rules.iter().map(|rule| self.covers(&rule.parameters, indices)).collect::<Result<_, _>>()?;
        Ok(self.formula.or(covers))
    }

    /// Whether a head has an instance at `indices`.
    pub(super) fn covers(&mut self, parameters: &[Parameter], indices: &[Linear]) -> Result<Lit, Error> {
        let (mut within, mut outer) = (Vec::new(), Vec::new());
        for (parameter, index) in parameters.iter().zip(indices) {
            match parameter {
                Parameter::Constant(value) => within.push(self.equal(index, &Linear::from(*value))?),
                Parameter::Variable(Binder { variable, range }) => {
                    within.push(self.holds_value(range, index)?);
                    outer.push((*variable, self.bind(*variable, index.clone())));
                }
            }
        }
        // The rule may be the one that is being grounded.
        for (variable, value) in outer {
            self.bind(variable, value);
        }
        Ok(self.formula.and(within))
    }

    /// Whether what a reference names exists at `indices`.
    pub(super) fn exists(&mut self, reference: Part, indices: &[Linear]) -> Result<Certainty, Error> {
        let exists = match reference {
            Part::Label(it) => return self.label_exists(it.target, indices),
            Part::Owned(it) => return self.owner_exists(it.target, indices),
            Part::Nonterminal(it) => self.instance_exists(it.target, indices)?,
            Part::Let(it) => self.let_exists(it.target, indices)?,
            Part::Nat | Part::Variable(_) => Lit::TRUE,
        };
        Ok(Certainty { certainly: exists, possibly: exists })
    }

    fn label_exists(&mut self, label: LabelId, indices: &[Linear]) -> Result<Certainty, Error> {
        if self.program.labels[label.index()].damaged {
            return Ok(Certainty { certainly: Lit::FALSE, possibly: Lit::TRUE });
        }
        let tables = self.tables.clone();
        let family = &tables.labels[label.index()];
        let mut ways = Vec::new();
        for (values, member) in family.near.matches(indices) {
            let (named, exists) =
                (self.all_equal(indices, values)?, self.formula.or(member.exists.iter().copied()));
            ways.push(self.formula.and([named, exists]));
        }
        let far = self.is_far(family, indices)?;
        if far != Lit::FALSE {
            for rule in self.heads.of_label(label).to_vec() {
                ways.push(self.covers(&rule.parameters, indices)?);
            }
        }
        let certainly = self.formula.or(ways);
        Ok(Certainty { certainly, possibly: self.formula.or([certainly, far]) })
    }

    /// The references that name nothing because of an index written as a constant.
    pub(super) fn dangling_references(&mut self) -> Result<Vec<Site>, Error> {
        let mut references = Vec::new();
        if matches!(self.horizon, Horizon::Open { .. }) {
            visit_program(self.program, &mut |part| references.extend(part.site().map(|site| (part, site))));
        }
        let mut dangling = Vec::new();
        for (part, site) in references.into_iter().filter(|it| it.0.indices().iter().any(is_literal)) {
            self.site = Some(site);
            let written = part.indices();
            let indices =
                written.iter().map(|it| if is_literal(it) { self.integer(it) } else { self.far_value(None) });
            let indices: Vec<Linear> = indices.collect::<Result<_, _>>()?;
            if self.exists(part, &indices)?.possibly == Lit::FALSE {
                dangling.push(site);
            }
        }
        Ok(dangling)
    }
}

fn is_literal(expression: &IntExpr) -> bool {
    match expression {
        IntExpr::Constant(_) => true,
        IntExpr::Negate(operand) => is_literal(operand),
        IntExpr::Sum(operands) => operands.iter().all(is_literal),
        IntExpr::Product(left, right) => is_literal(left) && is_literal(right),
        _ => false,
    }
}
