//! Writes a binder as a range, or spells it out.

use super::{Writer, names};
use crate::convert::scope::{Attempt, Scope, Stuck};
use crate::convert::tree::{Binder, Number};

/// A binder as it is written.
#[derive(Clone)]
pub(super) struct Bound {
    pub(super) variable: String,
    depth: usize,
    pub(super) extent: Extent,
}

#[derive(Clone)]
pub(super) enum Extent {
    /// It is spelt out, and this is its present value.
    Only(i64),
    Between(String, String),
    /// Upwards without an end.
    From(i64),
}

impl Bound {
    pub(super) fn is_open(&self) -> bool {
        !matches!(self.extent, Extent::Only(_))
    }

    /// Asks for it to be spelt out.
    pub(super) fn stuck(&self) -> Stuck {
        Stuck::Variable(self.depth)
    }

    /// `i : [0, 7]`, `i : nat`, or a value.
    pub(super) fn declared(&self) -> String {
        match &self.extent {
            Extent::Only(value) => value.to_string(),
            Extent::Between(first, last) => format!("{} : [{first}, {last}]", self.variable),
            Extent::From(_) => format!("{} : nat", self.variable),
        }
    }

    /// The condition that keeps out the values that `nat` has and the range has not.
    pub(super) fn floor(&self) -> Option<String> {
        let Extent::From(first @ 1..) = self.extent else { return None };
        Some(format!("{} >= {first}", self.variable))
    }
}

impl Writer<'_> {
    /// Calls `write` once with all the `binders` open. Each that it gets stuck on is given its values in turn.
    pub(super) fn expand<T>(
        &self,
        scope: &Scope,
        binders: &[Binder],
        write: &dyn Fn(&Scope, &[Bound]) -> Attempt<T>,
    ) -> Attempt<Vec<T>> {
        let Some((binder, inner)) = binders.split_first() else { return Ok(vec![write(scope, &[])?]) };
        let depth = scope.depth();
        let within = |scope: &Scope, extent| {
            scope.spend(binder.variable.len())?;
            let bound = [Bound { variable: names::variable(&binder.variable), depth, extent }];
            self.expand(scope, inner, &|scope, bounds| write(scope, &[&bound, bounds].concat()))
        };
        match within(&scope.with(&binder.variable, None), self.extent(binder, scope)?) {
            Err(Stuck::Variable(wanted)) if wanted == depth => {
                let mut all = Vec::new();
                for (value, scope) in scope.values(binder)? {
                    all.extend(within(&scope, Extent::Only(value))?);
                }
                Ok(all)
            }
            written => written,
        }
    }

    fn extent(&self, binder: &Binder, scope: &Scope) -> Attempt<Extent> {
        let [lower, upper] = scope.ends();
        let is_endless = matches!(&*binder.last, Number::Add(end, _) if matches!(**end, Number::Infinity(_)));
        if !(is_endless && scope.is_unbounded) {
            return Ok(Extent::Between(
                self.index(&binder.first, &lower)?,
                self.index(&binder.last, &upper)?,
            ));
        }
        let first =
            lower.number(&binder.first, None).ok().filter(|&first| first >= 0).ok_or(Stuck::Infinity)?;
        self.bound.set(self.bound.get().max(upper.bounded().number(&binder.last, None)? + 1));
        Ok(Extent::From(first))
    }
}
