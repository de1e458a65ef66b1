//! What can be said of a metagrammar without examples, by grounding it and asking Z3.
//!
//! Nothing here is a false alarm: each finding is a refutation under an open horizon, so it holds for every
//! bound from the first on.

mod conflicts;
mod lints;
mod reasons;

use crate::ground::{Ground, Horizon, visit_program};
use crate::model::{IntExpr, Program, Site};
use crate::solve::is_satisfiable;
use crate::{Budget, Code, Error, Finding, Options, Stop};

/// Indices up to this are spelt out when the source names them; higher ones are reasoned about as far.
const MAX_NEAR: i64 = 128;

/// The errors of [`check_satisfiable`], or if there are none, the warnings that need grounding or a solver.
pub fn analyze(program: &Program, budget: &Budget) -> Result<Vec<Finding>, Stop> {
    let errors = check_satisfiable(program, budget)?;
    if !errors.is_empty() || program.damaged_name().is_some() {
        return Ok(errors);
    }
    conclude(open_ground(program, budget).and_then(|ground| lints::find(program, ground, budget)))
}

/// Finds constraints that cannot hold together at any bound, one finding per independent conflict, or else
/// the declaration that is too large to ground.
pub fn check_satisfiable(program: &Program, budget: &Budget) -> Result<Vec<Finding>, Stop> {
    let mut first = match Ground::new(program, Horizon::Bound(first_bound(program)), budget) {
        Err(Error::Limit { message, site: Some(site) }) => {
            return Ok(vec![Finding::new(Code::Limit, site, message)]);
        }
        Err(error) => return conclude(Err(error)),
        Ok(ground) => ground,
    };
    let requirements = first.requirements();
    conclude(is_satisfiable(&first.formula, &requirements, budget, &mut 0).and_then(|satisfiable| {
        if satisfiable {
            Ok(Vec::new())
        } else {
            conflicts::find(program, open_ground(program, budget)?, budget)
        }
    }))
}

fn first_bound(program: &Program) -> u32 {
    program.bound.unwrap_or(Options::default().bound)
}

/// Reasoning about every bound that runs into a limit has proved nothing. Any other failure must not pass for
/// a clean check.
fn conclude(findings: Result<Vec<Finding>, Error>) -> Result<Vec<Finding>, Stop> {
    match findings {
        Err(Error::Stopped(stop)) => Err(stop),
        Err(Error::Limit { .. }) => Ok(Vec::new()),
        findings => findings.map_err(|_| Stop::GaveUp),
    }
}

fn open_ground(program: &Program, budget: &Budget) -> Result<Ground, Error> {
    let lowest = first_bound(program);
    let mut near = lowest;
    visit_program(program, &mut |part| {
        for index in part.indices() {
            if let IntExpr::Constant(value @ 0..MAX_NEAR) = index {
                near = near.max(*value as u32 + 1);
            }
        }
    });
    match Ground::new(program, Horizon::Open { lowest, near }, budget) {
        Err(Error::Limit { .. }) if near > lowest => {
            Ground::new(program, Horizon::Open { lowest, near: lowest }, budget)
        }
        ground => ground,
    }
}

impl Finding {
    fn new(code: Code, site: Site, message: String) -> Finding {
        Finding { code, site, message, related: Vec::new(), hint: None }
    }
}
