//! Proves that a reference names an instance wherever it stands.
//!
//! A production that refers to a missing instance is unavailable as a whole. Moving such a reference into
//! another rule, or out of one, would change labels, counts and even the language.

use rustc_hash::FxHashMap;

use super::{
    BoolExpr, Comparison, IntExpr, NonterminalId, Parameter, Production, Program, Range, Reference, Rule,
    VariableId,
};

/// Stands for the largest `nat`, whatever the bound. No sum of literals comes near it.
const TOP: i128 = 1 << 100;
/// How many pieces of a reference's indices are looked at before giving up.
const MAX_PIECES: usize = 256;

/// Bounds on the values of an expression, both included.
#[derive(Debug, Clone, Copy)]
struct Extent {
    low: i128,
    high: i128,
}

impl Extent {
    fn grows_with_bound(self) -> bool {
        self.high > TOP / 2
    }
}

impl Program {
    /// Whether some references in a production of a rule each name an instance wherever that production is
    /// available, at every bound. False when in doubt.
    pub fn always_exist<'a>(
        &self,
        rule: &Rule,
        production: &Production,
        references: impl IntoIterator<Item = &'a Reference<NonterminalId>>,
    ) -> bool {
        let values = Values::new(self, rule, production);
        references.into_iter().all(|reference| values.always_exists(reference))
    }

    /// A range, as it is written, that holds every value of a variable for which a production's guard can hold.
    pub fn covering_range(
        &self,
        rule: &Rule,
        production: &Production,
        variable: VariableId,
    ) -> Option<String> {
        Values::new(self, rule, production).range(variable)
    }
}

/// The values of the variables in one production.
struct Values<'a> {
    program: &'a Program,
    variables: FxHashMap<VariableId, Extent>,
}

impl<'a> Values<'a> {
    fn new(program: &'a Program, rule: &Rule, production: &Production) -> Values<'a> {
        let mut values = Values { program, variables: FxHashMap::default() };
        let parameters = rule.parameters.iter().filter_map(|parameter| match parameter {
            Parameter::Variable(binder) => Some(binder),
            Parameter::Constant(_) => None,
        });
        for binder in program.existentials.iter().chain(parameters).chain(&rule.existentials) {
            let extent = match &binder.range {
                Range::Nat => Some(Extent { low: 0, high: TOP }),
                Range::Between(first, last) => values.between(first, last),
                Range::Characters(_) => None,
            };
            values.variables.extend(extent.map(|extent| (binder.variable, extent)));
        }
        if let Some(clause) = &production.comprehension {
            values.variables.extend(values.between(&clause.from, &clause.to).map(|it| (clause.variable, it)));
        }
        if let Some(guard) = &production.guard {
            values.assume(&guard.condition);
        }
        values
    }

    fn range(&self, variable: VariableId) -> Option<String> {
        let extent @ Extent { low, high } = *self.variables.get(&variable)?;
        if extent.grows_with_bound() {
            return (low >= 0 && high <= TOP).then(|| "nat".to_owned());
        }
        Some(format!("[{}, {}]", i64::try_from(low).ok()?, i64::try_from(high).ok()?))
    }

    fn always_exists(&self, reference: &Reference<NonterminalId>) -> bool {
        let Some(whole) = reference.indices.iter().map(|index| self.extent(index)).collect() else {
            return false;
        };
        let mut uncovered: Vec<Vec<Extent>> = vec![whole];
        for _ in 0..MAX_PIECES {
            let Some(mut piece) = uncovered.pop() else { return true };
            let mut rules = self.program.rules.iter().filter(|rule| rule.nonterminal == reference.target);
            let Some(highs) = rules.find_map(|rule| reach(rule, &piece)) else { return false };
            for (axis, high) in highs.into_iter().enumerate() {
                if high < piece[axis].high {
                    let mut rest = piece.clone();
                    rest[axis].low = high + 1;
                    uncovered.push(rest);
                    piece[axis].high = high;
                }
            }
        }
        false
    }

    fn between(&self, first: &IntExpr, last: &IntExpr) -> Option<Extent> {
        Some(Extent { low: self.extent(first)?.low, high: self.extent(last)?.high })
    }

    fn extent(&self, expression: &IntExpr) -> Option<Extent> {
        let scaled = |operand, factor: i64| {
            let Extent { low, high } = self.extent(operand)?;
            let [a, b] = [low.checked_mul(factor.into())?, high.checked_mul(factor.into())?];
            Some(Extent { low: a.min(b), high: a.max(b) })
        };
        match expression {
            &IntExpr::Constant(value) => Some(Extent { low: value.into(), high: value.into() }),
            IntExpr::LastNat => Some(Extent { low: 0, high: TOP }),
            IntExpr::Variable(variable) => self.variables.get(variable).copied(),
            IntExpr::Negate(operand) => scaled(operand, -1),
            IntExpr::Product(left, right) => match (&**left, &**right) {
                (&IntExpr::Constant(factor), operand) | (operand, &IntExpr::Constant(factor)) => {
                    scaled(operand, factor)
                }
                _ => None,
            },
            IntExpr::Sum(operands) => operands.iter().try_fold(Extent { low: 0, high: 0 }, |sum, operand| {
                let Extent { low, high } = self.extent(operand)?;
                Some(Extent { low: sum.low.checked_add(low)?, high: sum.high.checked_add(high)? })
            }),
            _ => None,
        }
    }

    /// Narrows the variables that a condition compares with numbers.
    fn assume(&mut self, condition: &BoolExpr) {
        use Comparison::*;
        let (left, comparison, right) = match condition {
            BoolExpr::And(parts) => return parts.iter().for_each(|part| self.assume(part)),
            BoolExpr::Compare(left, comparison, right) => (&**left, comparison, &**right),
            _ => return,
        };
        let (IntExpr::Variable(variable), &IntExpr::Constant(value)) = (left, right) else { return };
        let (Some(extent), value) = (self.variables.get_mut(variable), i128::from(value)) else { return };
        let (low, high) = match comparison {
            Equal => (value, value),
            Greater => (value + 1, extent.high),
            GreaterOrEqual => (value, extent.high),
            Less => (extent.low, value - 1),
            LessOrEqual => (extent.low, value),
            NotEqual => (extent.low + i128::from(extent.low == value), extent.high),
        };
        extent.low = extent.low.max(low);
        // That a `nat` is below the bound says more than that it is below a number.
        if !extent.grows_with_bound() {
            extent.high = extent.high.min(high);
        }
    }
}

/// How far a rule's instances go along each index, if they include the lowest corner of `piece`.
fn reach(rule: &Rule, piece: &[Extent]) -> Option<Vec<i128>> {
    let along = |(parameter, wanted): (&Parameter, &Extent)| {
        let (low, high) = match parameter {
            &Parameter::Constant(value) => (value.into(), value.into()),
            Parameter::Variable(binder) => match binder.range {
                Range::Between(IntExpr::Constant(first), IntExpr::Constant(last)) => {
                    (first.into(), last.into())
                }
                Range::Between(..) | Range::Characters(_) => return None,
                // The bound may be 1.
                Range::Nat => (0, if wanted.grows_with_bound() { TOP } else { 0 }),
            },
        };
        (low..=high).contains(&wanted.low).then_some(high)
    };
    rule.parameters.iter().zip(piece).map(along).collect()
}
