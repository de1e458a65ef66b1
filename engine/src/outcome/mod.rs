//! What an induction is asked, and what it answers.

mod outlier;
mod task;

use std::time::Duration;

use crate::grammar::Grammar;
use crate::model::{Program, Site, VariableId};
pub use outlier::{Outlier, OutlierGroup};
pub(crate) use outlier::{kind_of, outline};
pub use task::Task;

/// How to search. Start from [`Options::default`] and set fields.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Options {
    /// The first bound on `nat`, unless the metagrammar states one. Each further bound doubles it.
    pub bound: u32,
    /// Whether `bound` holds even against a `bound` declaration.
    pub override_bound: bool,
    /// The last bound on `nat`.
    pub max_bound: u32,
    /// The algorithm. Every one gives the same answer.
    pub strategy: Strategy,
}

impl Default for Options {
    fn default() -> Options {
        Options { bound: 8, override_bound: false, max_bound: 1024, strategy: Strategy::default() }
    }
}

impl Options {
    /// The bound at which the search starts for `program`. A `max_bound` other than the default also caps a
    /// bound that the program states.
    pub fn first_bound(&self, program: &Program) -> u32 {
        match program.bound.filter(|_| !self.override_bound) {
            Some(stated) if self.max_bound == Options::default().max_bound => stated,
            Some(stated) => stated.min(self.max_bound),
            None => self.bound,
        }
    }

    pub(crate) fn last_bound(&self, program: &Program) -> u32 {
        self.max_bound.max(self.first_bound(program))
    }
}

/// The search algorithm.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Strategy {
    /// The fastest one.
    #[default]
    Tuned,
    /// The paper's Algorithm 1: parse every example, then solve one formula.
    Paper,
    /// Guess a grammar, run a plain recogniser, and learn from why it accepts or rejects.
    Prosynth,
    /// The same loop over provenance that is computed once.
    ProsynthPlusPlus,
}

/// The result of one induction job.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Outcome {
    /// Whether a grammar exists.
    pub verdict: Verdict,
    /// The last bound tried; `None` when the metagrammar does not use `nat`.
    pub bound: Option<u32>,
    /// What it cost.
    pub stats: Stats,
    /// How many outliers the job allowed.
    pub tolerated: usize,
    /// Whether the verdict is [`Verdict::None`] because the constraints contradict each other, so that it
    /// would be without any example too.
    pub contradictory: bool,
}

/// Whether a grammar fits the examples.
#[derive(Debug, Clone)]
pub enum Verdict {
    /// One does.
    Found(Box<Answer>),
    /// None does, at any bound. The text says why.
    None(String),
    /// Time or the bounds ran out first. The text says which.
    Unknown(String),
}

/// The chosen solution.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Answer {
    /// False if time ran out before this was proved the best.
    pub optimal: bool,
    /// The sum of the preferences at priority 0.
    pub rank: i64,
    /// Each priority in use with its sum, highest first; 1 and 0 are always there.
    /// Every outlier takes 1 off the sum at priority 1.
    pub ranks: Vec<(i64, i64)>,
    /// The global existentials by name, in source order.
    pub variables: Vec<(String, i64)>,
    /// The same as people know them, with members and characters by name.
    pub shown_variables: Vec<(String, String)>,
    /// The labels that are true in the induced grammar, sorted as strings.
    pub labels: Vec<String>,
    /// The same as people know them, as in `Is{2}{Amount}`.
    pub shown_labels: Vec<String>,
    /// The emits, in source order.
    pub emits: Vec<String>,
    /// What the start instance reaches through included productions.
    pub grammar: Grammar,
    /// Every included production, in source order.
    pub included: Vec<Inclusion>,
    /// The value of every existential, global or a rule's own, in source order.
    pub assignments: Vec<Assignment>,
    /// The examples that the grammar gets wrong, in their order.
    pub outliers: Vec<Outlier>,
}

/// A production that a solution includes.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Inclusion {
    /// The production as written.
    pub site: Site,
    /// The indices of the instance that it belongs to.
    pub indices: Vec<i64>,
    /// The value of its comprehension's variable.
    pub element: Option<i64>,
    /// Whether the start reaches it, which makes it part of the induced grammar.
    pub reached: bool,
}

/// The value that a solution gives to an existential.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Assignment {
    /// The existential.
    pub variable: VariableId,
    /// For a rule's own existential, the indices of the instance.
    pub indices: Vec<i64>,
    /// The value.
    pub value: i64,
    /// Whether it is global or the start reaches its instance.
    pub reached: bool,
}

/// The time and work that a job took, summed over its bounds.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Stats {
    /// Expanding rules and statements into instances and formulas.
    pub ground: Duration,
    /// Turning examples into formulas.
    pub parse: Duration,
    /// Finding the best solution.
    pub solve: Duration,
    /// Trying to prove that no bound can help.
    pub prove: Duration,
    /// Building the induced grammar and checking it against the examples.
    pub verify: Duration,
    /// How many times an example was parsed; one remembered from an earlier job does not count.
    pub examples_parsed: usize,
    /// How many times Z3 was asked.
    pub solver_calls: usize,
}
