//! The state that grounding works on, and its limits.

use std::sync::Arc;

use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use super::heads::Heads;
use super::helpers::Helpers;
use super::lookup::Subject;
use super::named::Owners;
use super::{Cause, Horizon, Tables};
use crate::limits::{MAX_FORMULA_BYTES, MAX_GROUNDING_STEPS, grouped};
use crate::logic::{Formula, Linear, Lit};
use crate::model::{Program, Site, VariableId};
use crate::{Budget, Error};

pub(super) struct Grounder<'a> {
    pub(super) program: &'a Program,
    pub(super) heads: Heads<'a>,
    pub(super) horizon: Horizon,
    pub(super) formula: Formula,
    pub(super) facts: Vec<(Cause, Lit)>,
    pub(super) tables: Arc<Tables>,
    /// Per production; `None` until it is grounded or a guard asks for it.
    pub(super) included: Vec<Option<Lit>>,
    /// The bound on `nat`.
    pub(super) bound: Linear,
    /// The labels and counts looked up so far, as 0 or 1 for a label.
    pub(super) known: FxHashMap<(Subject, Vec<Linear>), Linear>,
    /// Indices at which something far was looked up.
    pub(super) far_indices: IndexSet<Linear, FxBuildHasher>,
    /// Per scope: whether it is in use.
    pub(super) in_use: Vec<Lit>,
    pub(super) owners: Owners,
    pub(super) helpers: Helpers,
    /// The `let`s evaluated since an existential was last given a value of its own.
    pub(super) let_values: FxHashMap<(VariableId, Vec<Linear>), Linear>,
    /// The declaration being grounded, for errors.
    pub(super) site: Option<Site>,
    variables: Vec<Linear>,
    budget: &'a Budget,
    pub(super) steps: usize,
    next_check: usize,
}

impl<'a> Grounder<'a> {
    pub(super) fn new(program: &'a Program, horizon: Horizon, budget: &'a Budget) -> Grounder<'a> {
        let mut formula = Formula::default();
        let bound = match horizon {
            Horizon::Bound(bound) => Linear::from(i64::from(bound)),
            Horizon::Open { lowest, .. } => formula.natural_from(i64::from(lowest)),
        };
        Grounder {
            program,
            heads: Heads::new(program),
            horizon,
            formula,
            facts: Vec::new(),
            tables: Arc::default(),
            included: Vec::new(),
            bound,
            known: FxHashMap::default(),
            far_indices: IndexSet::default(),
            in_use: Vec::new(),
            owners: Owners::default(),
            helpers: Helpers::default(),
            let_values: FxHashMap::default(),
            site: None,
            variables: vec![Linear::default(); program.variables.len()],
            budget,
            steps: 0,
            next_check: 0,
        }
    }

    pub(super) fn value_of(&self, variable: VariableId) -> &Linear {
        &self.variables[variable.index()]
    }

    /// Gives a variable a value, and returns the one it had.
    pub(super) fn bind(&mut self, variable: VariableId, value: Linear) -> Linear {
        std::mem::replace(&mut self.variables[variable.index()], value)
    }

    pub(super) fn add_fact(&mut self, cause: Cause, fact: Lit) {
        if fact != Lit::TRUE {
            self.facts.push((cause, fact));
        }
    }

    /// Accounts for work, and stops when there is too much of it or the budget has ended.
    pub(super) fn spend(&mut self, steps: usize) -> Result<(), Error> {
        self.steps = self.steps.saturating_add(steps);
        if self.steps < self.next_check {
            return Ok(());
        }
        self.next_check = self.steps.saturating_add(4096);
        self.budget.check()?;
        if self.steps > MAX_GROUNDING_STEPS || self.formula.bytes() > MAX_FORMULA_BYTES {
            let limit = grouped(MAX_GROUNDING_STEPS);
            return Err(self.limit(format!(
                "expanding this takes more than the limit of {limit} steps; narrow its ranges"
            )));
        }
        Ok(())
    }

    pub(super) fn limit(&self, message: String) -> Error {
        Error::Limit { message, site: self.site }
    }

    /// A weighted sum, or the error for one that overflows.
    pub(super) fn sum<'b>(
        &self,
        parts: impl IntoIterator<Item = (&'b Linear, i64)>,
    ) -> Result<Linear, Error> {
        Linear::sum(parts)
            .ok_or_else(|| self.limit("an integer here can exceed the limit of 2^60".to_owned()))
    }

    /// `value` where `condition` holds, and else zero.
    pub(super) fn only_if(&mut self, condition: Lit, value: Linear) -> Result<Linear, Error> {
        if condition.is_constant() {
            return Ok(if condition == Lit::TRUE { value } else { Linear::default() });
        }
        let sum = self.formula.expand(&value);
        if !sum.naturals.is_empty() {
            return self.far_value(None);
        }
        self.spend(sum.bits.len())?;
        let weighted = sum.bits.into_iter().chain([(Lit::TRUE, -sum.bound)]);
        let parts: Vec<_> = weighted
            .map(|(bit, weight)| (Linear::count([self.formula.and([condition, bit])]), weight))
            .collect();
        self.sum(parts.iter().map(|(part, weight)| (part, *weight)))
    }

    pub(super) fn at_most(&mut self, left: &Linear, right: &Linear) -> Result<Lit, Error> {
        let difference = self.sum([(left, 1), (right, -1)])?;
        Ok(self.formula.is_at_most_zero(&difference))
    }

    pub(super) fn equal(&mut self, left: &Linear, right: &Linear) -> Result<Lit, Error> {
        let difference = self.sum([(left, 1), (right, -1)])?;
        Ok(self.formula.is_zero(&difference))
    }

    pub(super) fn between(&mut self, low: &Linear, value: &Linear, high: &Linear) -> Result<Lit, Error> {
        if low == high {
            return self.equal(value, low);
        }
        let ends = [self.at_most(low, value)?, self.at_most(value, high)?];
        Ok(self.formula.and(ends))
    }
}
