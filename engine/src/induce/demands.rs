//! Sorts what the examples demand into what must hold and what an outlier may break.
//!
//! Take 5,000 dates, of which 3 may be wrong. Their conditions are only a few different formulas:
//!
//! ```text
//! DayFirst && Slash                  3,010 times
//! (DayFirst || MonthFirst) && Slash  1,987 times
//! MonthFirst && Slash                  2 times
//! false ("n/a")                        once
//! ```
//!
//! The last is an outlier of every grammar, which leaves room for 2. Whatever more than 2 examples need
//! must hold, be it a whole condition or, like `Slash`, a factor of several. Only `MonthFirst`, with a weight
//! of 2, is left for the solver to weigh.

use indexmap::IndexMap;
use rustc_hash::FxBuildHasher;
use smallvec::{SmallVec, smallvec};

use crate::logic::{Formula, Inequality, Lit, Node};

type Weights = IndexMap<Lit, usize, FxBuildHasher>;

#[derive(Debug, Default)]
pub(crate) struct Demands {
    pub(crate) hard: Vec<Lit>,
    /// Each literal, when true, makes so many outliers.
    pub(crate) breaches: Vec<(Lit, i64)>,
    /// How many outliers the breaches may make together.
    room: i64,
}

impl Demands {
    /// Each of the `conditions` comes with the number of its examples. `None` if too many are false.
    ///
    /// Interchangeable slots stay so under whole conditions, but need not under some of their factors; so a
    /// `symmetric` problem does without that shortcut.
    pub(crate) fn new(
        formula: &mut Formula,
        conditions: impl IntoIterator<Item = (Lit, usize)>,
        tolerated: usize,
        symmetric: bool,
    ) -> Option<Demands> {
        let mut whole = merged(conditions);
        let room = tolerated.checked_sub(whole.swap_remove(&Lit::FALSE).unwrap_or(0))?;
        let counted = whole.iter().filter(|&(_, &count)| !symmetric || count > room);
        let mut hard = merged(
            counted.flat_map(|(&lit, &count)| factors(formula, lit).into_iter().map(move |it| (it, count))),
        );
        hard.retain(|_, count| *count > room);
        let open = whole.into_iter().filter(|&(_, count)| count <= room).map(|(lit, count)| {
            let rest = factors(formula, lit).into_iter().filter(|factor| !hard.contains_key(factor));
            (formula.and(rest), count)
        });
        let breaches = merged(open).into_iter().map(|(lit, count)| (!lit, count as i64)).collect();
        Some(Demands { hard: hard.into_keys().collect(), breaches, room: room as i64 })
    }

    /// Also demands that there are no more outliers than tolerated.
    pub(crate) fn cap(&mut self, formula: &mut Formula) {
        let sum = Inequality { bits: self.breaches.clone(), naturals: Vec::new(), bound: self.room };
        self.hard.push(formula.at_most(sum));
    }
}

fn merged(conditions: impl IntoIterator<Item = (Lit, usize)>) -> Weights {
    let mut weights = Weights::default();
    for (lit, count) in conditions.into_iter().filter(|&(lit, _)| lit != Lit::TRUE) {
        *weights.entry(lit).or_default() += count;
    }
    weights
}

fn factors(formula: &Formula, lit: Lit) -> SmallVec<[Lit; 16]> {
    match formula.node(lit.node()) {
        Node::And(children) if lit.is_positive() => SmallVec::from_slice(children),
        _ => smallvec![lit],
    }
}
