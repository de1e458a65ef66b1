//! Goes through the values of indices that depend on existentials.

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashSet};

use super::ranges::Value;
use super::visit::visit_integer;
use super::{Grounder, Part};
use crate::Error;
use crate::limits::MAX_PRODUCTIONS;
use crate::logic::{Linear, Lit};
use crate::model::{Body, IntExpr, Parameter, VariableId};

/// Each unknown is a level of recursion. Far fewer, with two values each, exceed [`MAX_PRODUCTIONS`].
const MAX_UNKNOWNS: usize = 200;

/// Takes the condition of a case, and the value of each index in it.
type Visit<'v, 'a> = &'v mut dyn FnMut(&mut Grounder<'a>, Lit, &[Linear]) -> Result<(), Error>;

struct Cases<'c, 'a> {
    indices: &'c [&'c IntExpr],
    /// Per index: whether it may use the existential of one instance of a copy, which no variable holds.
    is_owned: Vec<bool>,
    given: Vec<Lit>,
    visit: Visit<'c, 'a>,
}

impl<'a> Grounder<'a> {
    /// Visits each way for `indices` to have values, with the condition that they do and all `given` holds.
    pub(super) fn each_case_of<'c>(
        &mut self,
        indices: &'c [&'c IntExpr],
        given: &[Lit],
        visit: Visit<'c, 'a>,
    ) -> Result<(), Error> {
        let mut variables = IndexSet::default();
        let is_owned =
            indices.iter().map(|index| self.gather(index, &mut variables)).collect::<Result<_, _>>()?;
        let cases = &mut Cases { indices, is_owned, given: given.to_vec(), visit };
        self.pin_variables(&Vec::from_iter(variables), cases)
    }

    /// Adds the unknown variables of an index and of the `let`s in it, and says whether it has an owned one.
    fn gather(
        &mut self,
        index: &IntExpr,
        variables: &mut IndexSet<VariableId, FxBuildHasher>,
    ) -> Result<bool, Error> {
        let (program, mut is_owned, mut seen) = (self.program, false, FxHashSet::default());
        let (mut next, mut pending) = (Some((index, &[][..])), Vec::new());
        while let Some((expression, parameters)) = next {
            let binds =
                |it: &Parameter, variable| matches!(it, Parameter::Variable(it) if it.variable == variable);
            let mut steps = 0;
            visit_integer(expression, &mut |part| {
                steps += 1;
                match part {
                    Part::Variable(variable)
                        if self.value_of(variable).as_constant().is_none()
                            && !parameters.iter().any(|it| binds(it, variable)) =>
                    {
                        variables.insert(variable);
                    }
                    Part::Let(it) if seen.insert(it.target) && program.is_chosen(it.target) => {
                        pending.extend(program.lets[&it.target].iter().filter_map(|case| match &case.body {
                            Body::Integer(value) | Body::Character(value) => {
                                Some((value, &case.parameters[..]))
                            }
                            Body::Condition(_) | Body::Text(_) => None,
                        }));
                    }
                    Part::Owned(_) => is_owned = true,
                    _ => {}
                }
            });
            self.spend(steps)?;
            next = pending.pop();
        }
        Ok(is_owned)
    }

    fn pin_variables(&mut self, variables: &[VariableId], cases: &mut Cases<'_, 'a>) -> Result<(), Error> {
        let Some((&variable, rest)) = variables.split_first() else {
            let values: Vec<_> = cases.indices.iter().map(|it| self.integer(it)).collect::<Result<_, _>>()?;
            return self.pin_indices(&values, 0, cases);
        };
        let (unknown, general) = (self.value_of(variable).clone(), std::mem::take(&mut self.let_values));
        self.split(&unknown, cases, &mut |grounder, value, cases| {
            grounder.bind(variable, value);
            grounder.let_values.clear();
            grounder.pin_variables(rest, cases)
        })?;
        self.bind(variable, unknown);
        self.let_values = general;
        Ok(())
    }

    /// Splits by the indices from `first` on that are still unknown.
    fn pin_indices(
        &mut self,
        values: &[Linear],
        first: usize,
        cases: &mut Cases<'_, 'a>,
    ) -> Result<(), Error> {
        let is_open = |&place: &usize| cases.is_owned[place] && values[place].as_constant().is_none();
        let Some(place) = (first..values.len()).find(is_open) else {
            let condition = self.formula.and(cases.given.iter().copied());
            return (cases.visit)(self, condition, values);
        };
        let unknown = &values[place];
        self.split(unknown, cases, &mut |grounder, value, cases| {
            grounder.spend(values.len())?;
            // `n - 1` follows `n`.
            let pinned = |other: &Linear| match grounder.sum([(other, 1), (unknown, -1)])? {
                offset if offset.as_constant().is_some() => grounder.sum([(&value, 1), (&offset, 1)]),
                _ => Ok(other.clone()),
            };
            let values: Vec<Linear> = values.iter().map(pinned).collect::<Result<_, _>>()?;
            grounder.pin_indices(&values, place + 1, cases)
        })
    }

    /// Calls `then` with each value of `unknown` that the conditions so far leave possible.
    fn split<'c>(
        &mut self,
        unknown: &Linear,
        cases: &mut Cases<'c, 'a>,
        then: &mut impl FnMut(&mut Self, Linear, &mut Cases<'c, 'a>) -> Result<(), Error>,
    ) -> Result<(), Error> {
        if cases.given.len() > MAX_UNKNOWNS {
            return self.check_production_count(MAX_PRODUCTIONS);
        }
        for Value { value, exists } in self.cases_of(unknown)? {
            let is_possible =
                |&earlier: &Lit| !self.formula.has_two_values(&[earlier.min(exists), earlier.max(exists)]);
            if exists != Lit::FALSE
                && cases.given.iter().filter(|&&earlier| earlier != exists).all(is_possible)
            {
                cases.given.push(exists);
                then(self, value, cases)?;
                cases.given.pop();
            }
        }
        Ok(())
    }
}
