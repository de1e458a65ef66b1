//! The values of `let`s, and of the existentials that `::` reaches.

use rustc_hash::FxHashMap;

use super::ranges::Value;
use super::tables::{Near, constants};
use super::{Certainty, Grounder};
use crate::Error;
use crate::logic::{Linear, Lit};
use crate::model::{Body, Parameter, Program, Reference, VariableId};

/// The existentials of instances of rules and copies.
#[derive(Debug, Default)]
pub(super) struct Owners(FxHashMap<VariableId, Owned>);

#[derive(Debug, Default)]
struct Owned {
    near: Near<Value>,
    has_far: bool,
}

impl Owners {
    /// Keeps the value of an existential at some indices, or at far ones, if anything can ask for it.
    pub(super) fn add(
        &mut self,
        program: &Program,
        variable: VariableId,
        at: Option<Vec<i64>>,
        value: Value,
    ) {
        let in_copy = program.variables[variable.index()].copy.map(|_| variable);
        let Some(variable) = program.reached_existentials.get(&variable).copied().or(in_copy) else { return };
        let owned = self.0.entry(variable).or_default();
        match at {
            Some(indices) => _ = owned.near.add(indices, value),
            None => owned.has_far = true,
        }
    }

    /// Its near values that `indices` may name, and whether they may name a far one.
    fn matches(&self, variable: VariableId, indices: &[Linear]) -> (Vec<(Vec<i64>, Value)>, bool) {
        let Some(Owned { near, has_far }) = self.0.get(&variable) else { return (Vec::new(), false) };
        let found: Vec<_> =
            near.matches(indices).into_iter().map(|(at, it)| (at.clone(), it.clone())).collect();
        let is_near = !found.is_empty() && constants(indices).is_some();
        (found, *has_far && !is_near)
    }
}

type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Grounder<'a>, Lit, &Body) -> Result<(), Error>;

impl<'a> Grounder<'a> {
    pub(super) fn owned(&mut self, reference: &Reference<VariableId>) -> Result<Linear, Error> {
        let indices = self.integers(&reference.indices)?;
        let (near, may_be_far) = self.owners.matches(reference.target, &indices);
        if may_be_far || self.program.variables[reference.target.index()].damaged {
            return self.far_value(None);
        }
        self.spend(near.len())?;
        let mut parts = Vec::new();
        for (key, Value { value, exists }) in near {
            let named = self.all_equal(&indices, &key)?;
            let meant = self.formula.and([named, exists]);
            parts.push(self.only_if(meant, value)?);
        }
        self.sum(parts.iter().map(|part| (part, 1)))
    }

    pub(super) fn owner_exists(
        &mut self,
        variable: VariableId,
        indices: &[Linear],
    ) -> Result<Certainty, Error> {
        let (near, may_be_far) = self.owners.matches(variable, indices);
        self.spend(near.len())?;
        let mut ways = Vec::new();
        for (key, Value { exists, .. }) in near {
            let named = self.all_equal(indices, &key)?;
            ways.push(self.formula.and([named, exists]));
        }
        let certainly = self.formula.or(ways);
        Ok(Certainty { certainly, possibly: if may_be_far { Lit::TRUE } else { certainly } })
    }

    /// The integer that a `let` holds, or 1 or 0 for its condition. Without such an instance it is 0.
    pub(super) fn let_value(&mut self, reference: &Reference<VariableId>) -> Result<Linear, Error> {
        let key = (reference.target, self.integers(&reference.indices)?);
        if let Some(known) = self.let_values.get(&key).cloned() {
            self.spend(known.term_count())?;
            return Ok(known);
        }
        let (mut integers, mut ways) = (Vec::new(), Vec::new());
        self.each_meaning(reference.target, &key.1, &mut |grounder, meant, body| {
            match body {
                Body::Integer(value) | Body::Character(value) => {
                    let value = grounder.integer(value)?;
                    integers.push(grounder.only_if(meant, value)?);
                }
                Body::Condition(condition) => {
                    let holds = grounder.condition(condition)?;
                    ways.push(grounder.formula.and([meant, holds]));
                }
                Body::Text(_) => {}
            }
            Ok(())
        })?;
        integers.push(Linear::count([self.formula.or(ways)]));
        let value = self.sum(integers.iter().map(|part| (part, 1)))?;
        self.let_values.insert(key, value.clone());
        Ok(value)
    }

    pub(super) fn let_exists(&mut self, name: VariableId, indices: &[Linear]) -> Result<Lit, Error> {
        let cases = self.program.lets.get(&name).into_iter().flatten();
        self.spend(cases.clone().count())?;
        let covers: Vec<Lit> =
            cases.map(|it| self.covers(&it.parameters, indices)).collect::<Result<_, _>>()?;
        Ok(self.formula.or(covers))
    }

    /// Visits each declaration of a `let` that `indices` may mean, with its parameters bound and the
    /// condition that they do mean it.
    pub(super) fn each_meaning(
        &mut self,
        name: VariableId,
        indices: &[Linear],
        visit: Visit<'_, 'a>,
    ) -> Result<(), Error> {
        self.each_meaning_given(name, &mut indices.to_vec(), Lit::TRUE, visit)
    }

    fn each_meaning_given(
        &mut self,
        name: VariableId,
        indices: &mut [Linear],
        given: Lit,
        visit: Visit<'_, 'a>,
    ) -> Result<(), Error> {
        // A parameter may be used where an existential may not, so it takes one value at a time.
        let is_open = |index: &Linear| {
            index.as_constant().is_none() && index.interval().low.and(index.interval().high).is_some()
        };
        if let Some(place) = indices.iter().position(is_open) {
            let unknown = indices[place].clone();
            for Value { value, exists } in self.cases_of(&unknown)? {
                indices[place] = value;
                let given = self.formula.and([given, exists]);
                if given != Lit::FALSE {
                    self.each_meaning_given(name, indices, given, visit)?;
                }
            }
            indices[place] = unknown;
            return Ok(());
        }
        let mut unmatched = given;
        for case in self.program.lets.get(&name).into_iter().flatten() {
            self.spend(1)?;
            let covers = self.covers(&case.parameters, indices)?;
            let meant = self.formula.and([unmatched, covers]);
            if meant != Lit::FALSE {
                let mut outer = Vec::new();
                for (parameter, index) in case.parameters.iter().zip(&*indices) {
                    if let Parameter::Variable(binder) = parameter {
                        outer.push((binder.variable, self.bind(binder.variable, index.clone())));
                    }
                }
                visit(self, meant, &case.body)?;
                outer.into_iter().for_each(|(variable, value)| _ = self.bind(variable, value));
            }
            unmatched = self.formula.and([unmatched, !covers]);
            if unmatched == Lit::FALSE {
                break;
            }
        }
        Ok(())
    }
}
